//! Messages on standard error.
//!
//! `log::info!` is the summary that `-q` silences, `log::debug!` needs `-v`, and `log::trace!` needs `-vv`.

use std::io::Write;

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
