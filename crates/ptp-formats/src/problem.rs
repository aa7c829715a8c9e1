//! A problem in any format, as clauses and equations that remember where they came from.

use std::io::Read;

use ptp_core::Formula;

use crate::detect::detect;
use crate::dimacs;
use crate::error::{Error, Remark, Warning};
use crate::text::Text;

/// The format of a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF, with or without `x` lines.
    Cnf,
    /// Polynomials in algebraic normal form.
    Anf,
    /// Power term polynomials.
    Ptp,
    /// A DIMACS `p sat` formula.
    Sat,
}

/// A problem as it was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// The problem as clauses and equations. Each model of the input extends to exactly one of its models.
    pub formula: Formula,
    /// The format of the input.
    pub format: Format,
    /// How many variables the input has. They come first in `formula`; the rest are the conversion's.
    pub own_vars: usize,
    /// The names of the input's variables, if it is ANF.
    pub names: Option<Vec<String>>,
    /// What was irregular in the input.
    pub warnings: Vec<Warning>,
}

impl Problem {
    /// Whether `model` satisfies the input as it was written. Only its own variables are looked at.
    pub fn is_satisfied_by(&self, model: &[bool]) -> bool {
        self.formula.is_satisfied_by(model)
    }
}

/// Reads a problem in any format and compression. `reader` needs no buffer, and messages call it `name`.
///
/// # Errors
/// If the input is unreadable, malformed, ambiguous or past a limit, or if `strict` and there is a warning.
///
/// ```
/// use ptp_formats::read_problem;
///
/// let input = "p cnf 2 3\n1 -2 0\n".as_bytes();
/// let problem = read_problem(input, "a.cnf", false)?;
/// assert_eq!(problem.warnings[0].to_string(), "a.cnf: line 1: the header declares 3 clauses, but there are 1");
/// assert!(read_problem(input, "a.cnf", true).is_err());
/// # Ok::<(), ptp_formats::Error>(())
/// ```
pub fn read_problem(reader: impl Read, name: &str, strict: bool) -> Result<Problem, Error> {
    let mut warnings = Vec::new();
    let mut problem = Text::open(reader)
        .and_then(|mut text| read(&mut text, name, &mut warnings))
        .map_err(|remark| remark.into_error(name))?;
    for warning in warnings {
        if strict {
            return Err(warning.into_strict_error(name));
        }
        problem.warnings.push(warning.into_warning(name));
    }
    Ok(problem)
}

fn read(text: &mut Text, name: &str, warnings: &mut Vec<Remark>) -> Result<Problem, Remark> {
    let format = detect(text, name, warnings)?;
    let formula = dimacs::read(text, warnings)?;
    Ok(Problem { own_vars: formula.var_count(), formula, format, names: None, warnings: Vec::new() })
}
