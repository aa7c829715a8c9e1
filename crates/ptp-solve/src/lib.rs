//! SAT solvers behind the ptp preprocessor, and a drop-in front end to varisat.
