//! The PTP text format.

use ptp_formats::{Format, write_anf, write_ptp};

use crate::{assert_refused, models, read, read_warned, written};

const VERSION_1: &str = include_str!("../fixtures/version-1.ptp");

#[test]
fn version_1_keeps_its_meaning_and_spelling() {
    let problem = read(VERSION_1);
    assert_eq!(problem.format, Format::Ptp);
    assert_eq!(models(&problem), [0b00111, 0b01001, 0b01010, 0b10111, 0b11001, 0b11010]);
    assert_eq!(written(|out| write_ptp(out, &problem)), VERSION_1);
}

#[test]
fn monomials_are_grouped_and_expanded_again() {
    let anf = "x0*x1*x2 + x0*x2 + x0*x1 + 1\n";
    let ptp = written(|out| write_ptp(out, &read(anf)));
    assert_eq!(ptp, "p ptp 1 3 1\nS{1}.P{2,3} = 1\n");
    assert_eq!(written(|out| write_anf(out, &read(&ptp))), anf);
}

#[test]
fn wrong_counts_give_warnings() {
    assert_eq!(read_warned("p ptp 1 1 1\nS{2}.P{} = 1\n", "variable 2 occurs").own_vars, 2);
    assert_eq!(models(&read_warned("p ptp 1 1 2\nS{1}.P{} = 1\n", "declares 2 equations, but there are 1")), [1]);
}

#[test]
fn bad_files_are_refused_with_cause_and_line() {
    for (text, words) in [
        ("p ptp 2 1 0\n", "line 1: this is version `2`"),
        ("p ptp 1 1\n", "p ptp 1 VARIABLES EQUATIONS"),
        ("p ptp 1 2 1\nS{1}.P{} + S{2}.P{}", "line 2: expected an equation that ends in"),
        ("p ptp 1 2 1\nS{1}.P{2} = 0", "line 2: in the term `S{1}.P{2}`"),
        ("p ptp 1 2 1\nS{0}.P{} = 0", "line 2: in the term"),
        ("p ptp 1 2 1\n1 + = 0", "line 2: in the term"),
        ("p ptp 1 2 1\nS{1}.P{} * S{2}.P{} = 0", "line 2: expected 0, 1 or a term"),
        ("p ptp 1 2 0\np ptp 1 2 0\n", "line 2"),
    ] {
        assert_refused(text, words);
    }
}
