//! `ptp-preproc` in front of a solver that it knows nothing about: here splr, through its own interface.
//!
//! The formula is the DIMACS file that is named on the command line, or else a small one.

use std::error::Error;
use std::{env, fs};

use ptp_preproc::{Options, Preprocessor};
use splr::Certificate;

const SAMPLE: &str = "p cnf 5 5\n1 2 3 0\n-1 -2 4 0\n-3 -4 5 0\nx 1 4 5 0\nx -2 3 5 0\n";

fn main() -> Result<(), Box<dyn Error>> {
    let text = env::args_os().nth(1).map_or(Ok(SAMPLE.into()), fs::read)?;
    let input = ptp_formats::read_problem(text.as_slice(), "the input", false)?.formula;

    let mut options = Options::default();
    options.compact = true;
    let simplified = Preprocessor::new(options).run(&input)?;
    let clauses = &simplified.formula.cnf;
    println!("{} clauses are left", clauses.len());

    let certificate = match simplified.answer {
        Some(true) => Certificate::SAT(Vec::new()),
        Some(false) => Certificate::UNSAT,
        None => {
            let numbers = clauses.iter().map(|clause| clause.iter().map(|lit| lit.to_dimacs()).collect());
            Certificate::try_from(numbers.collect::<Vec<Vec<i32>>>()).map_err(|error| format!("splr: {error}"))?
        }
    };
    match certificate {
        Certificate::SAT(numbers) => {
            let values: Vec<bool> = numbers.iter().map(|&number| number > 0).collect();
            let model = simplified.reconstruction.extend(&values);
            assert!(input.is_satisfied_by(&model));
            println!("satisfiable: {model:?}");
        }
        Certificate::UNSAT => println!("unsatisfiable"),
    }
    Ok(())
}
