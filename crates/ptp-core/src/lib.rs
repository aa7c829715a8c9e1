//! Power term polynomials over GF(2), with CNF, ANF and truth tables.

mod bits;
mod cnf;
mod formula;
mod lit;
mod matrix;
mod simd;
mod table;
mod xor;

pub use cnf::Cnf;
pub use formula::{Counting, Formula};
pub use lit::{Lit, Var};
pub use matrix::BitMatrix;
#[cfg(any(test, feature = "twins"))]
#[doc(hidden)]
pub use simd::for_each_isa;
pub use table::{MaskClause, MaskXor, TruthTable};
pub use xor::Xor;
