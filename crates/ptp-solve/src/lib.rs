//! SAT solvers behind the ptp preprocessor, and a drop-in front end to varisat.

#[cfg(feature = "compare")]
pub mod compare;
