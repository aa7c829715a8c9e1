//! Power term polynomials over GF(2), with CNF, ANF and truth tables.

mod cnf;
mod formula;
mod lit;
mod xor;

pub use cnf::Cnf;
pub use formula::{Counting, Formula};
pub use lit::{Lit, Var};
pub use xor::Xor;
