//! DIMACS CNF, with CryptoMiniSat's `x` lines and the counting lines of the model counting competition.

pub(crate) mod counting;
mod number;
mod read;
mod write;

pub(crate) use number::{is_integer, literal, var_count};
pub(crate) use read::read;
pub use write::write_dimacs;
