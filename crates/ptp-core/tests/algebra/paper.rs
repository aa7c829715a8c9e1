//! The paper's examples, numbered in order of appearance, its propositions, and the examples of its appendix.

use ptp_core::{Anf, Formula, Lineariser, Lit, TermError};

use super::table::assert_rule;
use super::*;

fn anf(text: &str) -> Anf {
    ptp(text).to_anf(LIMIT).unwrap()
}

fn clause_set(cnf: &Cnf) -> Vec<Vec<i32>> {
    let sorted = |clause: &[Lit]| {
        let mut clause = clause.to_vec();
        clause.sort();
        clause.iter().map(|lit| lit.to_dimacs()).collect()
    };
    let mut clauses: Vec<Vec<i32>> = cnf.iter().map(sorted).collect();
    clauses.sort();
    clauses
}

fn four_clauses() -> Cnf {
    Cnf::from_dimacs(&[&[1, 2], &[-1, -2, -4], &[-1, -3, 4], &[1, 2, 3]])
}

#[test]
fn example_1_one_function_as_table_cnf_and_anf() {
    let table = TruthTable::from_fn(2, |row| row == 1 || row == 2);
    let cnf = Cnf::from_dimacs(&[&[1, 2], &[-1, -2]]);
    assert_eq!(table.to_cnf(LIMIT), Ok(cnf.clone()));
    assert_eq!(table.to_anf(LIMIT), Ok(anf("x1 + x2")));
    assert_eq!(TruthTable::from_cnf(&cnf), Ok(table.clone()));
    assert_eq!(TruthTable::from_anf(&anf("x1 + x2"), 2), Ok(table));
}

#[test]
fn example_2_cnf_to_anf_directly_and_with_twins() {
    let direct = four_clauses().to_anf(LIMIT).unwrap();
    let last = "x1 + x2 + x3 + x1x2 + x1x3 + x2x3 + x1x2x3";
    assert_eq!(direct, ["x1 + x2 + x1x2", "1 + x1x2x4", "1 + x1x3 + x1x3x4", last].map(anf));

    let twins = four_clauses().to_anf_with_twins();
    let expected = ["1 + x5x6", "1 + x1x2x4", "1 + x1x3x8", "1 + x5x6x7", "x1 + x5", "x2 + x6", "x3 + x7", "x4 + x8"];
    assert_eq!(twins, expected.map(anf));

    let product = |factors: &[Anf]| Ptp::from(factors.iter().fold(anf("1"), |product, factor| &product * factor));
    for with_twins in [product(&twins), product(&twins[..4])] {
        let untwin = |p: Ptp, at: usize| p.substitute(Var::from_index(4 + at), &ptp(&format!("1 + x{}", at + 1)));
        assert_eq!((0..4).fold(with_twins, untwin), product(&direct));
    }
}

#[test]
fn example_3_anf_to_cnf_by_linearising_and_cutting() {
    let p = anf("1 + x1 + x2 + x3 + x1x2");
    // Variable 4 is x1', for x1*x2, and variable 5 is x1'', for x3 + x1'.
    let mut expected = Cnf::from_dimacs(&[&[4, -1, -2], &[-4, 1], &[-4, 2]]);
    for tile in ["1 + x1 + x2 + x5", "1 + x5 + x3 + x4"] {
        anf(tile).to_cnf(LIMIT).unwrap().iter().for_each(|clause| expected.add_clause(clause.iter().copied()));
    }
    assert_eq!(clause_set(&p.to_tiled_cnf(3, 3, LIMIT).unwrap()), clause_set(&expected));
}

#[test]
fn examples_4_to_7_polynomials_that_are_one_power_term() {
    for (polynomial, term, degree) in [
        ("x1", "S_1.P_∅", 0),
        ("x1x2", "S_{1,2}.P_∅", 0),
        ("x1 + x2 + x1x2", "S_∅.P_{1,2}", 2),
        ("x3(x1 + x2 + x1x2)", "S_3.P_{1,2}", 2),
    ] {
        assert_spelled(&anf(polynomial).to_ptp(), term);
        assert_eq!(ptp(term).terms()[0].power().len(), degree);
    }
    assert_eq!(anf("S_∅.P_{1,2}").to_string(), "x1 + x2 + x1*x2");
    assert_eq!(anf("S_3.P_{1,2}").to_string(), "x1*x3 + x2*x3 + x1*x2*x3");
    assert_eq!(anf("S_{1,2}.P_∅").to_string(), "x1*x2");
}

#[test]
fn the_three_conditions_of_a_power_term() {
    assert_eq!(Term::new(vars([1, 2]), vars([2, 3])), Err(TermError::Overlap(Var::from_index(1))));
    assert_eq!(Term::new(vars([1]), vars([2])), Err(TermError::Singleton));
    assert_eq!(Term::new(vars([]), vars([])), Err(TermError::Empty));
}

#[test]
fn example_8_size_and_minimality() {
    let mut pi = ptp("S_I.P_∅ ⊎ S_1.P_∅ ⊎ S_2.P_∅ ⊎ S_{1,2}.P_∅");
    let rho = ptp("S_I.P_∅ ⊎ S_∅.P_{1,2}");
    assert_eq!((pi.size(), rho.size()), (4, 2));
    assert_eq!(pi, rho);
    assert!(pi.minimise());
    assert_eq!(pi.terms(), rho.terms());
}

#[test]
fn minimal_polynomials_are_not_canonical() {
    for (pi, rho) in [("S{1} + S{2}", "P{1,2} + S{1,2}"), ("P{1,2,3} + S{1,2,3} + S{2,3}", "P{1,2} + S{3} + S{1,3}")] {
        let (pi, rho) = (ptp(pi), ptp(rho));
        assert!(pi == rho && pi.terms() != rho.terms());
        let mut minimal = pi.clone();
        assert!(minimal.minimise());
        assert_eq!((pi.size(), rho.size()), (minimal.size(), minimal.size()));
    }
}

#[test]
fn example_9_clauses_in_at_most_three_terms() {
    let expected = ["P{1,2}", "1 + S{1,2,4}", "1 + S{1,3} + S{1,3,4}", "P{1,2,3}"];
    for (clause, expected) in four_clauses().iter().zip(expected) {
        assert_spelled(&Ptp::from_clause(clause.iter().copied()), expected);
    }
}

#[test]
fn example_10_the_three_cases_in_both_directions() {
    for (whole, v, parts) in [
        ("P{1,2}", vars([2]), "S{1} + S{1,2} + S{2}"),
        ("P{1,2,3}", vars([3]), "P{1,2} + S{3}.P{1,2} + S{3}"),
        ("P{1,2,3,4}", vars([3, 4]), "S{3}.P{1,2} + S{4}.P{1,2} + S{3,4}.P{1,2} + P{1,2} + P{3,4}"),
    ] {
        let term = ptp(whole).terms()[0].clone();
        assert_spelled(&term.expand(&v, LIMIT).unwrap(), parts);
        let (mut contracted, mut shortened) = (ptp(parts), ptp(parts));
        assert!(contracted.contract(&term, &v));
        shortened.shorten();
        assert_spelled(&contracted, whole);
        assert_spelled(&shortened, whole);
    }
}

#[test]
fn example_11_the_product_of_seven_clauses() {
    let clauses: [&[i32]; 7] = [&[1, 2], &[2, 3], &[-1, -4, 5], &[-1, 4, 6], &[-1, -5, 6], &[-1, 4, -6], &[-1, -5, -6]];
    let cnf = Cnf::from_dimacs(&clauses);
    let p: Vec<Ptp> = cnf.iter().map(|clause| Ptp::from_clause(clause.iter().copied())).collect();
    let shortened = |mut product: Ptp| {
        product.shorten();
        product
    };
    let (p1, p2, p3) = (&p[0] * &p[2], &p[4] * &p[6], shortened(&p[3] * &p[5]));
    assert_spelled(&p1, "S{1,4} + S{1,4,5} + P{1,2}");
    assert_spelled(&p2, "1 + S{1,5}");
    assert_spelled(&p3, "1 + S{1} + S{1,4}");
    let (left, right) = (&p[1] * &p2, p1 * p3);
    assert_spelled(&left, "P{2,3} + S{1,5}.P{2,3}");
    assert_spelled(&right, "S{1} + S{1,4,5} + P{1,2}");
    let expanded = ptp("P{1,2}").terms()[0].expand(&vars([2]), LIMIT).unwrap();
    let right = right + ptp("P{1,2}") + expanded;
    assert_spelled(&right, "S{2} + S{1,2} + S{1,4,5}");
    assert_spelled(&(left * right), "S{2} + S{1,2}");

    let product = Expr::from_cnf(&cnf).expand(LIMIT).unwrap();
    assert_eq!(product.to_anf(LIMIT).unwrap().to_string(), "x2 + x1*x2");
    assert_eq!(product.size(), 2);
}

#[test]
fn appendix_a_clause_of_any_length_is_three_terms() {
    let lits = (0..10_000).map(|at| Var::from_index(at).lit(at % 2 == 0));
    let mut clause: Ptp = Ptp::from_clause(lits.clone());
    clause.shorten();
    assert_eq!(clause.size(), 3);
    assert_eq!((&clause * &clause).terms(), clause.terms());
    assert_eq!((!clause.clone()).satisfying_assignment(), Some(vars((2..=10_000).step_by(2))));
    assert!(clause.to_cnf(0).iter().eq([lits.collect::<Vec<_>>()]));
    assert_spelled(&clause, &clause.to_string());
}

#[test]
fn appendix_one_auxiliary_variable_against_seven() {
    let polynomial = anf("x1 + x2 + x3 + x4 + x1x2 + x1x3 + x1x4 + x1x2x3 + x1x2x4 + x1x3x4 + x1x2x3x4");
    let grouped = polynomial.to_ptp();
    assert_spelled(&grouped, "S{1} + S{2} + S{3} + S{4} + S{1}.P{2,3,4}");
    let sizes = |ptp: &Ptp| {
        let linearised = Lineariser::new(4).assert(ptp, true);
        (linearised.sum.vars().len(), linearised.definitions.len())
    };
    assert_eq!((sizes(&polynomial.into()), sizes(&grouped)), ((11, 7), (5, 1)));

    let expected = Cnf::from_dimacs(&[&[5, -1, -2], &[5, -1, -3], &[5, -1, -4], &[-5, 1], &[-5, 2, 3, 4]]);
    assert_eq!(clause_set(&Formula::from_ptps(&[grouped], 4).cnf), clause_set(&expected));
}

#[test]
fn appendix_rules_as_subsumption_and_beyond() {
    for (rule, left, right, product) in [
        (7, "S_1.P_∅", "S_∅.P_{1,2,3}", "S_1.P_∅"),
        (10, "S_1.P_{2,3}", "T_4.P_{1,5,6,7}", "S_{1,4}.P_{2,3}"),
        (15, "S_1.P_{2,3,4}", "T_2.P_{1,3,5}", "S_{1,2}.P_∅"),
        (20, "S_∅.P_{1,2,3,4}", "S_∅.P_{1,2}", "S_∅.P_{1,2}"),
        (24, "x1 ∨ x2 ∨ x3", "x1 ∨ x2 ∨ x4", "S_{3,4}.P_{1,2} ⊎ S_∅.P_{1,2} ⊎ S_{3,4}.P_∅"),
    ] {
        assert_rule(rule, left, right, product);
    }
}
