//! Random problems keep their models, one for one, through any chain of formats.

use fastrand::Rng;
use ptp_core::{Counting, Formula, Var, Xor};
use ptp_formats::{Problem, write_anf, write_dimacs, write_ptp};

use crate::{assignments, models, projected, read, written};

/// Brute force stops here. Conversions add variables, so a chain may end early.
const MOST_VARS: usize = 13;

fn random_formula(rng: &mut Rng) -> Formula {
    let vars = Vec::from_iter((0..rng.usize(..=6)).map(Var::from_index));
    let some = |rng: &mut Rng| {
        let share = rng.choice([0.3, 0.6, 1.0]).unwrap();
        Vec::from_iter(vars.iter().chain(vars.first()).copied().filter(|_| rng.f64() < share))
    };
    let mut formula = Formula::default();
    formula.cnf.declare_vars(vars.len() + rng.usize(..2));
    for _ in 0..rng.usize(..4) {
        let positive = rng.choice([0.5, 1.0]).unwrap();
        formula.cnf.add_clause(some(rng).into_iter().map(|var| var.lit(rng.f64() < positive)));
    }
    formula.xors = (0..rng.usize(..3)).map(|_| Xor::new(some(rng), rng.bool())).collect();
    if rng.bool() {
        let counting: &mut Counting = formula.counting.insert(Counting::default());
        counting.shown = Some(vars.iter().copied().filter(|_| rng.bool()).collect());
    }
    formula
}

fn random_problem(rng: &mut Rng) -> Problem {
    match rng.u8(..4) {
        0 => read(format!("p satex 4\n{}", crate::sat::random_formula(rng, 2).0)),
        1 => {
            let factors = ["1", "c", "c1", "p", "K[1,2]"];
            let product = |rng: &mut Rng| rng.choose_multiple(factors, rng.clone().usize(1..4)).join("*");
            let sum = |rng: &mut Rng| Vec::from_iter((0..rng.usize(1..6)).map(|_| product(rng))).join(" + ");
            read(format!("c, c1, p, K[1,2]\n{}\n{} + p", sum(rng), sum(rng)))
        }
        _ => random_formula(rng).into(),
    }
}

fn convert(problem: &Problem, to: u8) -> String {
    written(|out| match to {
        0 => write_dimacs(out, &problem.formula),
        1 => {
            let mut plain = Formula::from(problem.formula.to_cnf());
            plain.counting = problem.formula.counting.clone();
            write_dimacs(out, &plain)
        }
        2 => write_anf(out, problem),
        _ => write_ptp(out, problem),
    })
}

#[test]
fn models_and_projections_survive_every_chain_of_formats() {
    let mut rng = Rng::with_seed(1);
    let mut checked = 0;
    for _ in 0..1000 {
        let first = random_problem(&mut rng);
        let expected = assignments(first.own_vars, |model| first.is_satisfied_by(model));
        let mut problem = first.clone();
        for _ in 0..3 {
            let text = convert(&problem, rng.u8(..4));
            problem = read(&text);
            if problem.formula.var_count() > MOST_VARS {
                break;
            }
            assert_eq!(projected(models(&problem), first.own_vars), expected, "{first:?} became\n{text}");
            assert_eq!(problem.formula.counting, first.formula.counting, "{text}");
            checked += 1;
        }
    }
    assert!(checked > 2000, "only {checked} conversions were small enough to check");
}
