//! Finds how many colours the queen's graph of a board needs, by taking one away after another.

use crate::{ExtendFormula, Lit, Solver};

const SIDE: usize = 5;

fn attack(a: usize, b: usize) -> bool {
    let (rows, columns) = ((a / SIDE).abs_diff(b / SIDE), (a % SIDE).abs_diff(b % SIDE));
    rows == 0 || columns == 0 || rows == columns
}

pub(crate) fn run() -> Result<(), Box<dyn std::error::Error>> {
    let mut solver = Solver::new();
    let allowed: Vec<Lit> = solver.new_lit_iter(2 * SIDE).collect();
    let mut squares: Vec<Vec<Lit>> = Vec::new();
    for square in 0..SIDE * SIDE {
        let has: Vec<Lit> = solver.new_lit_iter(allowed.len()).collect();
        solver.add_clause(&has);
        for colour in 0..allowed.len() {
            solver.add_clause(&[!has[colour], allowed[colour]]);
            for earlier in (0..square).filter(|&earlier| attack(earlier, square)) {
                solver.add_clause(&[!has[colour], !squares[earlier][colour]]);
            }
        }
        squares.push(has);
    }

    for colours in (0..allowed.len()).rev() {
        solver.assume(&[!allowed[colours]]);
        if !solver.solve()? {
            println!("{colours} colours are too few");
            break;
        }
        println!("{colours} colours are enough");
        solver.add_clause(&[!allowed[colours]]);
    }
    Ok(())
}
