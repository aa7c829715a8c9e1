//! `ptp simplify`, `extend`, `solve` and `convert`, from outside. `cadical` and `rate` must be on the PATH.

mod convert;
mod external;
mod faults;
mod inputs;
mod simplify;
mod solve;
mod usage;
mod workspace;
