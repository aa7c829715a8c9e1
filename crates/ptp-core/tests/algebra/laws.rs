//! Properties on random polynomials, with truth tables as the judge.

use ptp_core::{MaskClause, VarSet};

use super::*;

fn assert_ring_laws<S: VarSet>(a: &Ptp<S>, b: &Ptp<S>, c: &Ptp<S>) {
    let (zero, one) = (&Ptp::zero(), &Ptp::one());
    // These hold term for term.
    for (left, right) in [
        (a + b, b + a),
        (&(a + b) + c, a + &(b + c)),
        (a + zero, a.clone()),
        (a + a, zero.clone()),
        (a * b, b * a),
        (a * one, a.clone()),
        (a * zero, zero.clone()),
        (a * &(b + c), a * b + a * c),
        (&(a + b) * c, a * c + b * c),
        (a * a, a.clone()),
        (!a.clone(), a + one),
    ] {
        assert_eq!(left.terms(), right.terms());
    }
    assert_eq!(&(a * b) * c, a * &(b * c));
}

#[test]
fn polynomials_form_a_boolean_ring() {
    let mut rng = Rng::with_seed(1);
    for round in 0..500 {
        let [a, b, c] = [(); 3].map(|()| random_ptp(&mut rng, [4, 8, 20, 63][round % 4], 4));
        assert_ring_laws(&a, &b, &c);
        assert_ring_laws(&unbounded(&a), &unbounded(&b), &unbounded(&c));
    }
}

#[test]
fn expressions_mean_the_same_unexpanded_expanded_and_printed() {
    fn random_expr(rng: &mut Rng, depth: usize) -> (Expr, TruthTable) {
        if depth == 0 {
            let leaf = random_ptp(rng, 6, 3);
            return (unbounded(&leaf).into(), leaf.to_table(6));
        }
        let ((a, a_table), (b, b_table)) = (random_expr(rng, depth - 1), random_expr(rng, depth / 2));
        match rng.u8(..3) {
            0 => (a + b, &a_table + &b_table),
            1 => (a * b, &a_table * &b_table),
            _ => (!a, !a_table),
        }
    }
    let mut rng = Rng::with_seed(2);
    for _ in 0..300 {
        let (expr, table) = random_expr(&mut rng, 4);
        let expanded = expr.expand(LIMIT).unwrap();
        assert_eq!(tabulate(6, |model| expr.evaluate(model)), table);
        assert_eq!(tabulate(6, |model| expanded.evaluate(model)), table);
        assert_eq!(expr.expand_with(LIMIT, |_| ()).unwrap().terms(), expanded.terms());
        assert_eq!(ptp(&expr.to_string()), expanded);
    }
}

#[test]
fn a_very_deep_expression_needs_no_stack() {
    let x = || Expr::from(ptp("x1"));
    let deep = (0..100_001).fold(x(), |expr, _| !(expr * x()));
    assert!(deep.evaluate(&[false]) && !deep.evaluate(&[true]));
    assert_eq!(deep.expand(LIMIT), Ok(ptp("!x1")));
}

#[test]
fn symbolic_and_table_products_agree() {
    let mut rng = Rng::with_seed(3);
    let mut hidden_zeros = 0;
    for round in 0..1500 {
        let var_count = rng.usize(1..=10);
        let random_clause = |rng: &mut Rng| {
            let vars = (0..3).fold(0, |vars, _| vars | 1 << rng.usize(..var_count));
            let positive = vars & rng.u64(..);
            MaskClause { positive, negative: vars & !positive }
        };
        let (mut product, mut table) = (MaskPtp::one(), TruthTable::one(var_count));
        for _ in 0..rng.usize(..6 * var_count) {
            let clause = random_clause(&mut rng);
            product *= &MaskPtp::from_mask_clause(clause);
            table.mul_clause(clause);
            if round % 2 == 0 {
                product.shorten();
            }
        }
        assert_eq!(product.to_table(var_count), table);
        assert_eq!(MaskPtp::from_table(&table), product);
        assert_eq!(product.is_zero(), table.is_zero());
        hidden_zeros += usize::from(table.is_zero() && product.size() > 0);
        let query = random_clause(&mut rng);
        assert_eq!(product.implies(query), table.implies(query));
    }
    assert!(hidden_zeros > 10, "only {hidden_zeros} zero products had terms left");
}

#[test]
fn the_only_model_is_found_among_terms_that_cancel() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..300 {
        let ptp = random_ptp(&mut rng, 9, 30);
        let mut table = ptp.to_table(9);
        assert_eq!(tabulate(9, |model| ptp.evaluate(model)), table);
        assert!((&ptp + &MaskPtp::from_table(&table)).is_zero());

        let only = rng.usize(..1 << 9);
        table.flip(only);
        let needle = ptp + MaskPtp::from_table(&table);
        assert_eq!(needle.satisfying_assignment(), Some(only as u64));
        assert_eq!(unbounded(&needle).satisfying_assignment(), Some(unmask(only as u64)));
    }
}

#[test]
fn equality_is_exact_on_hundreds_of_variables() {
    let whole = Term::new(vars([]), vars(1..=300)).unwrap();
    let mut parts = Ptp::from(whole.clone());
    for v in 1..=100 {
        let term = parts.terms().last().unwrap().clone();
        parts += &(term.expand(&vars([v]), 3).unwrap() + term.into());
    }
    assert_eq!(parts.size(), 201);
    assert_eq!(parts, whole.clone().into());
    assert_ne!(parts + Term::monomial(vars(1..=300)).into(), whole.into());
}

#[test]
fn cofactors_projection_and_substitution_agree_with_tables() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..1000 {
        let (ptp, replacement) = (random_ptp(&mut rng, 6, 6), random_ptp(&mut rng, 6, 3));
        let (at, value) = (rng.usize(..6), rng.bool());
        let (var, table, replaced) = (Var::from_index(at), ptp.to_table(6), replacement.to_table(6));
        let with = |row: usize, value: bool| table.get(row & !(1 << at) | usize::from(value) << at);
        assert_eq!(ptp.cofactor(var, value).to_table(6), TruthTable::from_fn(6, |row| with(row, value)));
        assert_eq!(ptp.project(var).to_table(6), TruthTable::from_fn(6, |row| with(row, false) || with(row, true)));
        let substituted = ptp.substitute(var, &replacement);
        assert_eq!(substituted.to_table(6), TruthTable::from_fn(6, |row| with(row, replaced.get(row))));
        assert_eq!(unbounded(&ptp).project(var), unbounded(&ptp.project(var)));
        assert_eq!(ptp.project(var).vars() >> at & 1, 0);
    }
}
