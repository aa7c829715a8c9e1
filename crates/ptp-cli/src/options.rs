//! The options of the preprocessor, shared by the subcommands that run it.

use std::ops::RangeInclusive;
use std::time::Duration;

use ptp_core::Var;

/// What the preprocessor may do, and for how long.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Preprocessing")]
pub(crate) struct Preprocessing {
    /// Passes to leave out
    #[arg(long, value_name = "PASS,...", value_delimiter = ',',
          value_parser = ["subsume", "probe", "product", "linear", "eliminate", "factor"])]
    pub(crate) disable: Vec<String>,
    /// How products become clauses again
    #[arg(long, value_name = "HOW", default_value = "auto", value_parser = ["auto", "linearised", "direct"])]
    pub(crate) encode: String,
    /// Variables that keep their meaning, as in 1-20,35 or all
    #[arg(long, value_name = "VARS", value_delimiter = ',', value_parser = variables)]
    pub(crate) freeze: Vec<RangeInclusive<Var>>,
    /// What the output shares with the input [default: count for simplify on input with counting lines, else sat]
    #[arg(long, value_name = "WHAT", value_parser = ["sat", "count"])]
    pub(crate) preserve: Option<String>,
    /// Multiplies every pass's budget; 0 only propagates units
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub(crate) effort: u32,
    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub(crate) time_limit: Option<Duration>,
    /// Threads for the preprocessor; 0 takes all cores
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024))]
    pub(crate) threads: u16,
}

/// Parses a length of time.
pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    let parsed = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    parsed.ok_or_else(|| "expected a number of seconds, such as 60 or 0.5".into())
}

/// Parses `7`, `1-20` or `all`.
fn variables(text: &str) -> Result<RangeInclusive<Var>, String> {
    let variable = |text: &str| match text.trim().parse::<usize>() {
        Ok(number @ 1..=Var::MAX_COUNT) => Ok(Var::from_index(number - 1)),
        _ => Err(format!("expected `all`, a variable from 1 to {}, or a range such as 1-20", Var::MAX_COUNT)),
    };
    if text == "all" {
        return Ok(Var::from_index(0)..=Var::from_index(Var::MAX_COUNT - 1));
    }
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    let range = variable(first)?..=variable(last)?;
    if range.is_empty() { Err("the range runs backwards".into()) } else { Ok(range) }
}
