//! The program of `before.rs` with preprocessing. Only the `use` line has changed.

use ptp_solve::{ExtendFormula, Lit, Solver};

mod program;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    program::run()
}
