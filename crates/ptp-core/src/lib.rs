//! Power term polynomials over GF(2), with CNF, ANF and truth tables.

mod bits;
mod cnf;
mod formula;
mod lit;
mod simd;
mod table;
mod xor;

pub use cnf::Cnf;
pub use formula::{Counting, Formula};
pub use lit::{Lit, Var};
pub use table::{MaskClause, MaskXor, TruthTable};
pub use xor::Xor;
