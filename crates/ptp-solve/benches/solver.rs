//! Times [`ptp_solve::Solver`].
//!
//! ```text
//! cargo bench -p ptp-solve --bench solver                  1,000 small incremental calls, beside plain varisat
//! cargo bench -p ptp-solve --bench solver -- /path/*.cnf   these files, each in one call
//! ```

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::time::Instant;

use fastrand::Rng;
use ptp_solve::{ExtendFormula, Lit};

const CALLS: usize = 1000;
const REPEATS: usize = 5;

type Clauses = Vec<Vec<Lit>>;

/// The clauses to add before a call, and its assumptions.
type Call = (Clauses, Vec<Lit>);

fn lits(rng: &mut Rng, vars: usize, count: usize) -> Vec<Lit> {
    (0..count).map(|_| Lit::from_index(rng.usize(..vars), rng.bool())).collect()
}

/// Defines variable `out` as the AND of two earlier literals.
fn gate(rng: &mut Rng, out: usize) -> Clauses {
    let (inputs, out) = (lits(rng, out, 2), Lit::from_index(out, true));
    vec![vec![!out, inputs[0]], vec![!out, inputs[1]], vec![out, !inputs[0], !inputs[1]]]
}

/// Random 3-SAT, asked under ten assumptions at a time.
fn queries(rng: &mut Rng) -> Vec<Call> {
    let mut clauses: Clauses = (0..700).map(|_| lits(rng, 200, 3)).collect();
    (0..CALLS).map(|_| (std::mem::take(&mut clauses), lits(rng, 200, 10))).collect()
}

/// A circuit of `gates` gates that gains one for each call, and is asked about any three of its wires.
fn circuit(rng: &mut Rng, gates: usize) -> Vec<Call> {
    let first = 64 + gates;
    let mut calls: Vec<Call> = (first..first + CALLS).map(|out| (gate(rng, out), lits(rng, out, 3))).collect();
    calls[0].0.extend((64..first).flat_map(|out| gate(rng, out)));
    calls
}

/// The seconds that a solver takes for the calls, models and cores included, and its answers.
macro_rules! replay {
    ($solver:ty, $calls:expr) => {{
        let started = Instant::now();
        let mut solver = <$solver>::new();
        let mut answers = Vec::new();
        for (clauses, assumptions) in $calls {
            clauses.iter().for_each(|clause| solver.add_clause(clause));
            solver.assume(assumptions);
            answers.push(solver.solve()?);
            black_box((solver.model(), solver.failed_core()));
        }
        (started.elapsed().as_secs_f64(), answers)
    }};
}

fn incremental() -> Result<(), Box<dyn Error>> {
    let rng = &mut Rng::with_seed(1);
    let workloads = [("queries", queries(rng)), ("circuit", circuit(rng, 2000)), ("from nothing", circuit(rng, 0))];
    println!("{CALLS} calls, best of {REPEATS}   satisfiable   varisat        ptp   ratio");
    for (name, calls) in &workloads {
        let (mut plain, mut ours, mut satisfiable) = (f64::INFINITY, f64::INFINITY, 0);
        for _ in 0..REPEATS {
            let (plain_seconds, expected) = replay!(varisat::Solver, calls);
            let (our_seconds, answers) = replay!(ptp_solve::Solver, calls);
            assert_eq!(answers, expected);
            (plain, ours) = (plain.min(plain_seconds), ours.min(our_seconds));
            satisfiable = answers.iter().filter(|&&answer| answer).count();
        }
        println!("{name:24}{satisfiable:11}{:7.1} ms{:8.1} ms{:8.2}", 1e3 * plain, 1e3 * ours, ours / plain);
    }
    Ok(())
}

fn solve_file(path: &str) -> Result<(), Box<dyn Error>> {
    let started = Instant::now();
    let cnf = ptp_formats::read_problem(File::open(path)?, path, false)?.formula.to_cnf();
    let mut solver = ptp_solve::Solver::new();
    for clause in cnf.iter() {
        solver.add_clause(&clause.iter().map(|lit| Lit::from_dimacs(lit.to_dimacs() as isize)).collect::<Vec<_>>());
    }
    let answer = if solver.solve()? { "sat" } else { "unsat" };
    if let Some(model) = solver.model() {
        assert!(cnf.is_satisfied_by(&model.iter().map(|lit| lit.is_positive()).collect::<Vec<_>>()));
    }
    println!("{answer:5} {:8.3} s  {path}", started.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let paths: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if paths.is_empty() { incremental() } else { paths.iter().try_for_each(|path| solve_file(path)) }
}
