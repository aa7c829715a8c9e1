//! An incremental program on varisat. `after.rs` differs in one line.

use varisat::{ExtendFormula, Lit, Solver};

mod program;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    program::run()
}
