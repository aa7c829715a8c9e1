//! Seeded formulas, as DIMACS text.

use fastrand::Rng;

pub(crate) fn dimacs(vars: i32, clauses: &[Vec<i32>]) -> String {
    let line = |clause: &Vec<i32>| clause.iter().map(|lit| format!("{lit} ")).collect::<String>() + "0\n";
    format!("p cnf {vars} {}\n{}", clauses.len(), clauses.iter().map(line).collect::<String>())
}

/// Random clauses of three literals.
pub(crate) fn clauses(seed: u64, vars: i32, count: usize) -> Vec<Vec<i32>> {
    let mut rng = Rng::with_seed(seed);
    let mut lit = move || rng.i32(1..=vars) * if rng.bool() { 1 } else { -1 };
    (0..count).map(|_| vec![lit(), lit(), lit()]).collect()
}

/// A small formula, about as often satisfiable as not, with a unit and two unused variables.
pub(crate) fn borderline(seed: u64) -> String {
    dimacs(62, &[clauses(seed, 60, 245), vec![vec![7]]].concat())
}

pub(crate) fn satisfiable() -> String {
    dimacs(100, &clauses(1, 100, 330))
}

pub(crate) fn unsatisfiable() -> String {
    dimacs(100, &clauses(1, 100, 600))
}

/// A formula that no solver finishes.
pub(crate) fn hopeless() -> String {
    dimacs(1500, &clauses(1, 1500, 7000))
}

/// An unsatisfiable formula whose proof starts with more than a pipe holds.
pub(crate) fn with_long_proof() -> String {
    let satisfied = clauses(2, 100, 100_000).into_iter().map(|clause| [clause, vec![101]].concat());
    dimacs(101, &satisfied.chain([vec![101]]).chain(clauses(1, 100, 600)).collect::<Vec<_>>())
}
