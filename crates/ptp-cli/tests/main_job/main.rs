//! `ptp simplify`, `extend` and `solve`, from outside. `cadical` and `rate` must be on the PATH.

mod external;
mod faults;
mod inputs;
mod simplify;
mod solve;
mod usage;
mod workspace;
