//! The conversions between truth tables, CNF, ANF and power term polynomials.

mod classic;
mod linearise;
mod masks;

pub use linearise::{Linearised, Lineariser};
