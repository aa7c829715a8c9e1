//! The message and the exit status of a command that fails.

use std::fmt;
use std::process::ExitCode;

/// A mistake in the command line that clap cannot see. It exits 2, where other errors exit 1.
#[derive(Debug)]
pub(crate) struct Usage(pub(crate) String);

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Prints an error with its causes, and gives its exit status.
pub(crate) fn report(error: &anyhow::Error) -> ExitCode {
    let mut message = error.to_string();
    for cause in error.chain().skip(1).map(ToString::to_string) {
        if !message.ends_with(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    log::error!("{message}");
    ExitCode::from(if error.is::<Usage>() { 2 } else { 1 })
}
