//! The `s` and `v` lines and the exit statuses of the SAT competition.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use ptp_formats::write_model;

use crate::output::{self, Output, Ready};

/// What `solve` and `extend` print.
pub(crate) enum Verdict<'a> {
    Sat { model: &'a [bool], names: Option<&'a [String]> },
    Unsat,
    Unknown,
}

impl Verdict<'_> {
    /// Publishes `companions`, prints the verdict and gives its exit status.
    pub(crate) fn print(&self, companions: Vec<Ready>) -> Result<ExitCode> {
        output::publish_with(Path::new("-"), |out| self.write(out), companions)?;
        Ok(ExitCode::from(match self {
            Verdict::Sat { .. } => 10,
            Verdict::Unsat => 20,
            Verdict::Unknown => 0,
        }))
    }

    fn write(&self, out: &mut Output) -> io::Result<()> {
        match *self {
            Verdict::Sat { model, names } => {
                writeln!(out, "s SATISFIABLE").and_then(|()| write_model(out, model, names))
            }
            Verdict::Unsat => writeln!(out, "s UNSATISFIABLE"),
            Verdict::Unknown => writeln!(out, "s UNKNOWN"),
        }
    }
}
