//! Prints a Markdown table of the CNF that three routes give for one polynomial equation, as its clauses widen.
//!
//! The equation says that exactly one of two clauses holds. They share no variable, and in each the first literal
//! is negative and the others positive. One clause alone would show little: it converts back to itself.
//!
//! Run with `cargo run -p ptp-core --example linearisation_sizes`.

use ptp_core::{Anf, Cnf, Formula, Ptp, Var};

/// The most monomials that the direct ANF may have.
const LIMIT: usize = 100_000;

fn main() {
    println!("| clause width | power terms | twin variables | monomials |");
    println!("| ---: | ---: | ---: | ---: |");
    for width in [2, 3, 4, 6, 8, 12, 16, 32, 100, 1000, 10_000] {
        let mut clauses = Cnf::new();
        for first in [0, width] {
            clauses.add_clause((first..first + width).map(|at| Var::from_index(at).lit(at > first)));
        }
        let power_terms = clauses.iter().map(|clause| Ptp::from_clause(clause.iter().copied())).collect();
        let ungrouped = |factors: Vec<Anf>| factors.into_iter().map(Ptp::from).collect();
        let routes =
            [Ok(power_terms), Ok(ungrouped(clauses.to_anf_with_twins())), clauses.to_anf(LIMIT).map(ungrouped)];
        let cells = routes.map(|route| route.map_or("refused".into(), |factors| sizes(factors, clauses.var_count())));
        println!("| {width} | {} |", cells.join(" | "));
    }
}

/// New variables, clauses and literals, to say that the first two polynomials sum to 1 and that any others are 1.
fn sizes(mut polynomials: Vec<Ptp>, var_count: usize) -> String {
    let first = polynomials.remove(0);
    polynomials[0] += &first;
    let system: Vec<Ptp> = polynomials.into_iter().map(|ptp| !ptp).collect();
    let cnf = Formula::from_ptps(&system, var_count).to_cnf();
    format!("{} / {} / {}", cnf.var_count() - var_count, cnf.len(), cnf.lit_count())
}
