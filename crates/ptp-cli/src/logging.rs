//! Messages on standard error, and the exit status of a failure.
//!
//! `log::info!` is the summary that `-q` silences, `log::debug!` needs `-v`, and `log::trace!` needs `-vv`.

use std::fmt;
use std::io::Write;
use std::process::ExitCode;

use clap::ArgAction;
use log::{Level, LevelFilter};

/// How much is said on standard error.
#[derive(clap::Args)]
#[command(next_display_order = 1000)]
pub(crate) struct Verbosity {
    /// Say more on standard error; twice for still more
    #[arg(short, long, global = true, action = ArgAction::Count)]
    verbose: u8,
    /// Print no summary, progress or warnings
    #[arg(short, long, global = true, conflicts_with = "verbose")]
    quiet: bool,
}

impl Verbosity {
    /// Installs the logger. `PTP_LOG` refines the choice, in `env_logger`'s syntax.
    pub(crate) fn start_logging(&self) {
        let (ours, libraries) = match (self.quiet, self.verbose) {
            (true, _) => (LevelFilter::Error, LevelFilter::Error),
            (_, 0) => (LevelFilter::Info, LevelFilter::Warn),
            (_, 1) => (LevelFilter::Debug, LevelFilter::Info),
            _ => (LevelFilter::Trace, LevelFilter::Info),
        };
        env_logger::Builder::new()
            .filter_level(libraries)
            .filter_module("ptp", ours)
            .parse_env("PTP_LOG")
            .format(|out, record| match record.level() {
                Level::Error => writeln!(out, "ptp: error: {}", record.args()),
                Level::Warn => writeln!(out, "ptp: warning: {}", record.args()),
                _ => writeln!(out, "c {}", record.args()),
            })
            .init();
    }
}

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
