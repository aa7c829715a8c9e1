//! Every operation against its definition, and every vector kernel against its scalar twin.

use fastrand::Rng;

use super::*;

fn random_clause(rng: &mut Rng, vars: usize) -> MaskClause {
    let mut clause = MaskClause::default();
    for _ in 0..if vars == 0 { 0 } else { rng.usize(1..=5) } {
        *if rng.bool() { &mut clause.positive } else { &mut clause.negative } |= 1 << rng.usize(..vars);
    }
    clause
}

/// Noise of some density, cut by some clauses and equations.
fn random_table(rng: &mut Rng, vars: usize) -> TruthTable {
    let clauses: Vec<_> = (0..rng.usize(..=vars)).map(|_| random_clause(rng, vars)).collect();
    let count = if rng.bool() { 0 } else { rng.usize(..=vars) };
    let xors: Vec<_> = (0..count).map(|_| MaskXor { vars: rng.u64(..1 << vars), parity: rng.bool() }).collect();
    let density = [1.0, 1.0, 0.9, 0.5, 0.02][rng.usize(..5)];
    TruthTable::from_fn(vars, |a| {
        rng.f64() < density && clauses.iter().all(|c| c.holds(a as u64)) && xors.iter().all(|x| x.holds(a as u64))
    })
}

fn for_random_tables(vars: std::ops::RangeInclusive<usize>, each: usize, mut test: impl FnMut(&mut Rng, TruthTable)) {
    let mut rng = Rng::with_seed(1);
    for vars in vars {
        for _ in 0..each {
            let table = random_table(&mut rng, vars);
            test(&mut rng, table);
        }
    }
}

fn product(vars: usize, clauses: impl IntoIterator<Item = MaskClause>) -> TruthTable {
    let mut table = TruthTable::one(vars);
    clauses.into_iter().for_each(|clause| table.mul_clause(clause));
    table
}

fn is_below(lower: &TruthTable, upper: &TruthTable) -> bool {
    &(lower * upper) == lower
}

#[test]
fn operators_and_counts_work_bit_by_bit() {
    for_random_tables(0..=11, 20, |rng, p| {
        let (vars, q) = (p.vars, random_table(rng, p.vars));
        assert_eq!(&p + &q, TruthTable::from_fn(vars, |a| p.get(a) ^ q.get(a)));
        assert_eq!(&p * &q, TruthTable::from_fn(vars, |a| p.get(a) & q.get(a)));
        assert_eq!(!&p, TruthTable::from_fn(vars, |a| !p.get(a)));
        assert!(p.ones().eq((0..1 << vars).filter(|&a| p.get(a))));
        assert_eq!(p.count_ones(), p.ones().count());
        assert_eq!(p.is_zero(), p.count_ones() == 0);
        let mut flipped = p.clone();
        p.ones().for_each(|a| flipped.flip(a));
        assert_eq!(flipped, TruthTable::zero(vars));
    });
}

#[test]
fn a_reused_buffer_keeps_nothing() {
    let mut reused = TruthTable::zero(12);
    for_random_tables(0..=13, 5, |rng, p| {
        reused.clone_from(&p);
        assert_eq!(reused, p);
        let vars = rng.usize(..=13);
        reused.reset(vars);
        assert_eq!(reused.clone(), TruthTable::from_fn(vars, |_| true));
    });
}

#[test]
fn clauses_multiply_and_are_implied() {
    for_random_tables(0..=12, 60, |rng, p| {
        let clause = random_clause(rng, p.vars);
        let mut q = p.clone();
        q.mul_clause(clause);
        assert_eq!(q, TruthTable::from_fn(p.vars, |a| p.get(a) && clause.holds(a as u64)));
        assert_eq!(p.implies(clause), p == q);
        assert!(q.implies(clause));
    });
}

#[test]
fn cofactors_give_projections_and_definitions() {
    for_random_tables(1..=12, 12, |_, p| {
        for var in 0..p.vars {
            let [p0, p1] = [false, true].map(|value| {
                let mut q = p.clone();
                q.cofactor(var, value);
                assert_eq!(q, TruthTable::from_fn(p.vars, |a| p.get(a & !(1 << var) | usize::from(value) << var)));
                q
            });
            let mut projected = p.clone();
            projected.project(var);
            assert_eq!(projected, &(&p0 + &p1) + &(&p0 * &p1));
            assert_eq!(p.defines(var), (&p0 * &p1).is_zero());
        }
    });
}

#[test]
fn moebius_sums_over_subsets() {
    for_random_tables(0..=11, 5, |_, p| {
        let mut q = p.clone();
        q.moebius();
        assert_eq!(q, TruthTable::from_fn(p.vars, |m| p.ones().filter(|a| a & !m == 0).count() % 2 == 1));
    });
}

/// The equations that do not lie in the span of those before them.
fn independent(equations: &[MaskXor]) -> Vec<MaskXor> {
    let mut span = std::collections::HashSet::from([0]);
    let mut kept = equations.to_vec();
    kept.retain(|equation| {
        let new = !span.contains(&equation.vars);
        if new {
            span.extend(span.clone().iter().map(|sum| sum ^ equation.vars));
        }
        new
    });
    kept
}

#[test]
fn equations_are_a_lightest_basis() {
    let weights = |basis: &[MaskXor]| basis.iter().map(|equation| equation.vars.count_ones()).collect::<Vec<_>>();
    for_random_tables(0..=10, 150, |_, p| {
        let found = p.equations();
        if p.is_zero() {
            return assert_eq!(found, [MaskXor { vars: 0, parity: true }]);
        }
        let mut valid: Vec<_> = (0..2 << p.vars)
            .map(|code| MaskXor { vars: code / 2, parity: code % 2 == 1 })
            .filter(|equation| p.ones().all(|a| equation.holds(a as u64)))
            .collect();
        valid.sort_by_key(|equation| equation.vars.count_ones());
        assert!(found.iter().all(|equation| valid.contains(equation)));
        assert_eq!(independent(&found), found);
        assert_eq!(weights(&found), weights(&independent(&valid)));
    });
}

#[test]
fn many_equations_are_lightened_in_pairs() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..20 {
        let mut p = TruthTable::zero(17);
        (0..6).for_each(|_| p.flip(rng.usize(..1 << 17)));
        let found = p.equations();
        assert!(found.len() >= 12);
        assert_eq!(independent(&found), found);
        for &equation in &found {
            assert!(p.ones().all(|a| equation.holds(a as u64)));
            let shortens =
                |other: &MaskXor| (1..equation.vars.count_ones()).contains(&equation.plus(*other).vars.count_ones());
            assert!(!found.iter().any(shortens));
        }
    }
}

#[test]
fn covers_are_prime_irredundant_and_within_bounds() {
    for_random_tables(0..=10, 40, |rng, upper| {
        let vars = upper.vars;
        let lower = if rng.bool() { upper.clone() } else { &upper * &random_table(rng, vars) };
        let clauses = lower.cover(&upper, usize::MAX).unwrap();
        let all = product(vars, clauses.iter().copied());
        assert!(is_below(&lower, &all) && is_below(&all, &upper));
        for &clause in &clauses {
            assert!(!is_below(&product(vars, clauses.iter().copied().filter(|&other| other != clause)), &upper));
            for keep in bits::ones(&[clause.vars()]).map(|var| !(1 << var)) {
                assert!(
                    !lower.implies(MaskClause { positive: clause.positive & keep, negative: clause.negative & keep })
                );
            }
        }
        if let Some(fewer) = clauses.len().checked_sub(1) {
            assert_eq!(lower.cover(&upper, fewer), None);
        }
        assert_eq!(lower.cover(&upper, clauses.len()), Some(clauses));
        assert_eq!(upper.cover(&lower, usize::MAX).is_some(), lower == upper);
    });
}

#[test]
fn vector_kernels_equal_their_scalar_twins() {
    for_random_tables(9..=13, 60, |rng, p| {
        let (clause, var, value) = (random_clause(rng, p.vars), rng.usize(..p.vars), rng.bool());
        let other = random_table(rng, p.vars);
        let mut results = Vec::new();
        crate::simd::for_each_isa(|_| {
            let mut tables = [p.clone(), p.clone(), p.clone(), p.clone(), &p + &other, &p * &other];
            tables[0].mul_clause(clause);
            tables[1].cofactor(var, value);
            tables[2].project(var);
            tables[3].moebius();
            results.push((
                tables,
                p.is_zero(),
                p.count_ones(),
                p.implies(clause),
                p.defines(var),
                p.equations(),
                p.cover(&p, 500),
            ));
        });
        assert!(results.iter().all(|result| *result == results[0]));
    });
}

#[test]
fn the_widest_table_works() {
    let (vars, ends) = (TruthTable::MAX_VARS, 1 | 1 << (TruthTable::MAX_VARS - 1));
    let clauses = [MaskClause { positive: ends, negative: 0 }, MaskClause { positive: 0, negative: ends }];
    let p = product(vars, clauses);
    assert_eq!(p.count_ones(), 1 << (vars - 1));
    assert_eq!(p.equations(), [MaskXor { vars: ends, parity: true }]);
    assert_eq!(p.cover(&p, 2).unwrap(), clauses);
}

#[test]
#[should_panic(expected = "too wide for a table of 3 variables")]
fn a_foreign_variable_is_refused() {
    TruthTable::one(3).mul_clause(MaskClause { positive: 0b1000, negative: 0 });
}
