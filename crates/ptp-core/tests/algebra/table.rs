//! The multiplication table, on every pair of terms over six variables.

use ptp_core::Step;

use super::*;

/// The first row of the paper's table whose condition holds, read off the paper row by row.
fn first_matching_rule(left: &Term<u64>, right: &Term<u64>) -> u8 {
    let (s, u, t, v) = (*left.base(), *left.power(), *right.base(), *right.power());
    let [c, a, b] = [u & v, u & !v, v & !u].map(u64::count_ones);
    let (sv, tu) = (s & v != 0, t & u != 0);
    let rows = [
        (2, left.is_one()),
        (3, right.is_one()),
        (4, u == 0 && v == 0),
        (5, u == 0 && !sv),
        (6, v == 0 && !tu),
        (7, u == 0 && sv),
        (8, v == 0 && tu),
        (9, c == 0 && !sv && !tu),
        (10, c == 0 && sv && !tu),
        (11, c == 0 && !sv && tu),
        (12, c == 0 && sv && tu),
        (13, c > 0 && sv && !tu),
        (14, c > 0 && !sv && tu),
        (15, c > 0 && sv && tu),
        (16, c == 1 && a > 1 && b > 1),
        (17, c == 1 && a > 1 && b == 1),
        (18, c == 1 && a == 1 && b > 1),
        (19, c == 1 && a == 1 && b == 1),
        (20, c > 1 && (a == 0 || b == 0)),
        (21, c > 1 && a > 1 && b > 1),
        (22, c > 1 && a > 1 && b == 1),
        (23, c > 1 && a == 1 && b > 1),
        (24, c > 1 && a == 1 && b == 1),
    ];
    rows.into_iter().find(|&(_, holds)| holds).unwrap().0
}

/// The rule and the result of multiplying two terms or constants.
fn apply_rule(left: &Ptp, right: &Ptp) -> (u8, Ptp) {
    let mut applied = Vec::new();
    let report = |step: Step<'_>| {
        if let Step::Rule { number, product, .. } = step {
            applied.push((number, product.clone()));
        }
    };
    (Expr::from(left.clone()) * right.clone().into()).expand_with(1, report).unwrap();
    assert_eq!(applied.len(), 1);
    applied.remove(0)
}

pub(crate) fn assert_rule(rule: u8, left: &str, right: &str, product: &str) {
    let (applied, result) = apply_rule(&ptp(left), &ptp(right));
    assert_eq!(applied, rule);
    assert_spelled(&result, product);
}

/// The truth table on six variables, straight from "all of S and one of U".
fn truth(term: &Term<u64>) -> u64 {
    let (s, u) = (*term.base(), *term.power());
    (0..64).filter(|row| row & s == s && (u == 0 || row & u != 0)).map(|row| 1 << row).sum()
}

#[test]
fn every_pair_of_terms_multiplies_rightly_by_the_rule_that_the_paper_names() {
    let terms = all_terms(6);
    assert_eq!(terms.len(), 536 + 1);
    let truths: std::collections::HashMap<Term<u64>, u64> = terms.iter().map(|term| (*term, truth(term))).collect();
    let terms: Vec<(Term<u64>, Ptp)> = terms.into_iter().map(|term| (term, unbounded(&term.into()))).collect();
    let mut reached = [false; 25];
    for (left, wide_left) in &terms {
        for (right, wide_right) in &terms {
            let product = MaskPtp::from(*left) * MaskPtp::from(*right);
            // Only well-formed terms have an entry.
            let sum = product.terms().iter().fold(0, |sum, term| sum ^ truths[term]);
            assert_eq!(sum, truths[left] & truths[right], "{left} * {right}");

            let (rule, wide_product) = apply_rule(wide_left, wide_right);
            assert_eq!(rule, first_matching_rule(left, right), "{left} * {right}");
            assert_eq!(product.size(), if matches!(rule, 9 | 16..=19 | 21..) { 3 } else { 1 });
            assert_eq!(wide_product.terms(), unbounded(&product).terms());
            reached[usize::from(rule)] = true;
        }
        for (rule, product) in [apply_rule(wide_left, &Ptp::zero()), apply_rule(&Ptp::zero(), wide_left)] {
            assert_eq!((rule, product.size()), (1, 0));
            reached[1] = true;
        }
    }
    assert_eq!(reached[1..], [true; 24]);
}

#[test]
fn rules_with_three_terms_give_the_terms_of_the_table() {
    for (rule, left, right, product) in [
        (9, "S{7}.P{1,2}", "S{8}.P{3,4}", "S{7,8}.P{1,2,3,4} + S{7,8}.P{1,2} + S{7,8}.P{3,4}"),
        (16, "P{1,2,3}", "P{3,4,5}", "P{1,2,3,4,5} + P{1,2,3} + P{3,4,5}"),
        (17, "P{1,2,3}", "P{3,4}", "S{4}.P{1,2} + S{3,4}.P{1,2} + S{3}"),
        (18, "P{1,3}", "P{3,4,5}", "S{1}.P{4,5} + S{1,3}.P{4,5} + S{3}"),
        (19, "P{1,2}", "P{2,3}", "S{1,3} + S{1,2,3} + S{2}"),
        (21, "P{1,2,3,4}", "P{3,4,5,6}", "P{1,2,3,4,5,6} + P{1,2,3,4} + P{3,4,5,6}"),
        (22, "P{1,2,3,4}", "P{3,4,5}", "S{5}.P{1,2,3,4} + S{5}.P{3,4} + P{3,4}"),
        (23, "P{1,3,4}", "P{3,4,5,6}", "S{1}.P{3,4,5,6} + S{1}.P{3,4} + P{3,4}"),
        (24, "P{1,3,4}", "P{3,4,5}", "S{1,5}.P{3,4} + P{3,4} + S{1,5}"),
    ] {
        assert_rule(rule, left, right, product);
    }
}
