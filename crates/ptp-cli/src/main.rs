//! The `ptp` command: arguments, messages and progress.
//!
//! Each subcommand is a module with `Args` and `run`. Results go to standard output and all else to standard error.

mod compare;
mod completions;
mod logging;
mod options;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// A SAT preprocessor built on power term polynomials over GF(2)
#[derive(Parser)]
#[command(name = "ptp", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    verbosity: logging::Verbosity,
}

const EXAMPLES: &str = "\
Examples:
  ptp solve problem.cnf
  ptp simplify problem.cnf -o small.cnf --map problem.map
  kissat small.cnf | ptp extend problem.map";

#[derive(Subcommand)]
enum Command {
    Compare(compare::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    cli.verbosity.start_logging();
    let outcome = match cli.command {
        Command::Compare(args) => compare::run(args),
        Command::Completions(args) => completions::run(args),
    };
    outcome.unwrap_or_else(|error| logging::report(&error))
}
