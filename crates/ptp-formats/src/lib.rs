//! Readers and writers for DIMACS, ANF, power term polynomials and solutions.
