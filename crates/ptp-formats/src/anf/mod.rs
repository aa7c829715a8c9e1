//! Polynomials in algebraic normal form, one a line, each meaning `= 0`.
//!
//! There are two dialects. Bosphorus's numbers its variables from `x0`; the other lists their names first.

mod read;
mod syntax;
mod write;

pub(crate) use read::read;
pub(crate) use syntax::{is_no_comment, resembles};
pub use write::write_anf;
