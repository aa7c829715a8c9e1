//! `ptp completions`: a completion script for a shell.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::CommandFactory;
use clap_complete::Shell;

use crate::output::CANNOT_PRINT;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ptp completions bash > ~/.local/share/bash-completion/completions/ptp")]
pub(crate) struct Args {
    /// The shell
    shell: Shell,
}

pub(crate) fn run(args: Args) -> Result<ExitCode> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut crate::Cli::command(), "ptp", &mut script);
    io::stdout().write_all(&script).context(CANNOT_PRINT)?;
    Ok(ExitCode::SUCCESS)
}
