//! Lists the 92 ways to place eight queens, by ruling out each model as it is found.

use ptp_solve::{ExtendFormula, Lit, Solver, SolverError};

const SIDE: usize = 8;

fn main() -> Result<(), SolverError> {
    let mut solver = Solver::new();
    let queens: Vec<Lit> = solver.new_lit_iter(SIDE * SIDE).collect();
    queens.chunks(SIDE).for_each(|row| solver.add_clause(row));
    let lines = |at: usize| [at / SIDE, at % SIDE, at / SIDE + at % SIDE, SIDE + at / SIDE - at % SIDE];
    for (a, &queen) in queens.iter().enumerate() {
        // Only a hint: without it, the first blocking clause brings back what was eliminated.
        solver.freeze(queen.var());
        for b in (0..a).filter(|&b| lines(a).into_iter().zip(lines(b)).any(|(ours, theirs)| ours == theirs)) {
            solver.add_clause(&[!queen, !queens[b]]);
        }
    }

    let mut count = 0;
    while solver.solve()? {
        let placed: Vec<Lit> = solver.model().into_iter().flatten().filter(|lit| lit.is_positive()).collect();
        println!("{:?}", placed.iter().map(|queen| queen.index() % SIDE + 1).collect::<Vec<_>>());
        solver.add_clause(&placed.iter().map(|&queen| !queen).collect::<Vec<_>>());
        count += 1;
    }
    println!("{count} models");
    Ok(())
}
