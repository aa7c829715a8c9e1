//! `ptp convert`. That the formats keep models is tested in `ptp-formats`.

use crate::workspace::Workspace;

#[test]
fn each_target_is_written_with_the_projection() {
    let workspace = Workspace::with("p cnf 5 1\nc ind 2 0\n1 -2 0\n");
    for (target, expected) in [
        ("cnf", "p cnf 5 1\nc p show 2 0\n1 -2 0\n"),
        ("xcnf", "p cnf 5 1\nc p show 2 0\n1 -2 0\n"),
        ("anf", "c p show x1 END\nx0*x1 + x1\nx4 + x4\n"),
        ("ptp", "p ptp 1 5 1\nc p show 2 0\nS{2}.P{} + S{1,2}.P{} = 0\n"),
    ] {
        assert_eq!(workspace.expect(0, &format!("ptp convert in.cnf --to {target}")).out, expected);
    }
}

#[test]
fn plain_cnf_has_its_equations_cut() {
    let workspace = Workspace::with("p cnf 6 1\nc p show 1 0\nx 1 2 3 4 5 6 0\n");
    let out = workspace.expect(0, "ptp convert in.cnf --to cnf").out;
    assert!(out.starts_with("p cnf 7 16\nc p show 1 0\n") && !out.contains('x'), "{out}");
}

#[test]
fn the_only_model_survives_a_pipeline_through_every_format() {
    let workspace = Workspace::with("a, b, k[0]\na*b + 1\na + b + k[0]\n");
    workspace.expect(0, "ptp convert in.cnf --to ptp -o one.zst");
    let line = "ptp convert one.zst --to xcnf | ptp convert --to anf | ptp convert --to cnf | cadical -q";
    assert!(workspace.expect(10, line).out.contains("v 1 2 -3 "));
}

#[test]
fn weights_are_not_dropped_in_silence() {
    let workspace = Workspace::with("p cnf 1 0\nc p weight 1 0.5 0\n");
    workspace.expect(0, "ptp convert in.cnf --to anf").says("no place for the input's weights");
    workspace.expect(1, "ptp convert in.cnf --to anf --strict").says("no place for the input's weights");
}

#[test]
fn a_refusal_leaves_the_output_as_it_was() {
    let workspace = Workspace::with("x1 + x2\nx1 +\n");
    workspace.write("out", "kept");
    workspace.expect(1, "ptp convert in.cnf --to cnf -o out").says("in.cnf: line 2");
    workspace.expect(2, "ptp convert out --to cnf -o out").says("the same file");
    assert_eq!((workspace.read("out"), workspace.listing().len()), ("kept".into(), 2));
}
