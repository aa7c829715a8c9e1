//! A SAT preprocessor built on power term polynomials, with DRAT proofs.
