//! The built-in solvers on untidy random formulas, with and without preprocessing, against brute force.

use fastrand::Rng;
use ptp_core::{Formula, Lit, Var, Xor};
use ptp_solve::{Answer, Backend, Pipeline};

/// Has units, repeated literals, tautologies, unused variables and equations.
fn formula(rng: &mut Rng) -> Formula {
    let vars = rng.usize(1..=11);
    let lits = |rng: &mut Rng| -> Vec<Lit> {
        let length = if rng.u8(..20) == 0 { 1 } else { rng.usize(2..=6) };
        (0..length).map(|_| Var::from_index(rng.usize(..vars)).lit(rng.bool())).collect()
    };
    let mut formula = Formula::default();
    formula.cnf.declare_vars(vars + rng.usize(..2));
    (0..rng.usize(..7 * vars)).for_each(|_| formula.cnf.add_clause(lits(rng)));
    formula.xors = (0..rng.usize(..3)).map(|_| Xor::from_lits(lits(rng))).collect();
    formula
}

fn is_satisfiable(formula: &Formula) -> bool {
    let vars = formula.var_count();
    (0..1 << vars).any(|bits| formula.is_satisfied_by(&(0..vars).map(|var| bits >> var & 1 == 1).collect::<Vec<_>>()))
}

#[test]
fn incremental_options_are_taken() {
    let mut options = ptp_preproc::Options::default();
    options.incremental = true;
    let formula = ptp_core::Cnf::from_dimacs(&[&[1, 2], &[-1]]).into();
    let outcome = Pipeline::new(Backend::Varisat).preprocess(options).solve(&formula).unwrap();
    assert_eq!(outcome.answer, Answer::Sat(vec![false, true]));
}

#[test]
fn answers_match_brute_force() {
    for seed in 0..500 {
        let formula = formula(&mut Rng::with_seed(seed));
        let expected = is_satisfiable(&formula);
        for backend in [Backend::Varisat, Backend::Splr] {
            let raw = || Pipeline::new(backend.clone());
            for pipeline in [raw(), raw().preprocess(Default::default())] {
                match pipeline.solve(&formula).map(|outcome| outcome.answer) {
                    Ok(Answer::Sat(model)) if model.len() == formula.var_count() && formula.is_satisfied_by(&model) => {
                    }
                    Ok(Answer::Unsat) if !expected => {}
                    other => panic!("seed {seed}, {backend}: {other:?} on {formula:?}"),
                }
            }
        }
    }
}
