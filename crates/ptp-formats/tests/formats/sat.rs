//! `p sat` formulas, and the guards round their parser.

use fastrand::Rng;

use crate::{assert_refused, models, read, read_warned};

const VARS: usize = 4;

/// A formula, and its truth table with one bit for each assignment.
pub(crate) fn random_formula(rng: &mut Rng, depth: usize) -> (String, u16) {
    if depth == 0 || rng.u8(..4) == 0 {
        let var = rng.usize(..VARS);
        let table = [0xaaaa, 0xcccc, 0xf0f0, 0xff00][var];
        return if rng.bool() { (format!("{}", var + 1), table) } else { (format!("-{}", var + 1), !table) };
    }
    let (texts, tables): (Vec<_>, Vec<_>) = (0..rng.usize(..4)).map(|_| random_formula(rng, depth - 1)).unzip();
    let (all, any) = (tables.iter().fold(!0, |a, b| a & b), tables.iter().fold(0, |a, b| a | b));
    let operators = [("*", all), ("+", any), ("xor", tables.iter().fold(0, |a, b| a ^ b)), ("=", all | !any)];
    let (operator, table) = rng.choice(operators).unwrap();
    let text = format!("{operator}({})", texts.join(if rng.bool() { " " } else { "\nc (\n" }));
    if rng.bool() { (text, table) } else { (format!("-({text})"), !table) }
}

#[test]
fn random_formulas_have_the_models_of_their_truth_tables() {
    let mut rng = Rng::with_seed(1);
    let mut checked = 0;
    while checked < 1000 {
        let (text, table) = random_formula(&mut rng, 3);
        let problem = read(format!("p satex {VARS}\n({text})\n"));
        if problem.formula.var_count() <= 12 {
            assert_eq!(models(&problem), Vec::from_iter((0..16).filter(|mask| table >> mask & 1 == 1)), "{text}");
            checked += 1;
        }
    }
}

#[test]
fn variants_and_layouts_are_read() {
    assert_eq!(models(&read("p sate 2\n=(1 2)")), [0b00, 0b11]);
    assert_eq!(models(&read("P SATX 2 (XOR(1\t2)) c note")), [0b01, 0b10]);
    assert_eq!(models(&read_warned("p sat 2\n(xor(1 2))", "line 2: `xor` needs the header")), [0b01, 0b10]);
    assert_eq!(models(&read_warned("p sat 1\n(-2)", "variable 2 occurs")), [0b00, 0b01]);
    assert_eq!(models(&read(format!("p sat 1\n{}(1)", "c\n".repeat(200_000)))), [1]);
}

#[test]
fn nesting_is_taken_up_to_the_limit() {
    let nested = |depth| format!("p satex 2\n{}1{}", "xor(2 ".repeat(depth), ")".repeat(depth));
    let problem = read(nested(1000)).clone();
    assert!(problem.is_satisfied_by(&[true, true]) && !problem.is_satisfied_by(&[false, true]));
    assert_refused(nested(1001), "line 2: parentheses nest past the limit of 1000");
}

#[test]
fn bad_files_are_refused_with_cause_and_line() {
    for (text, words) in [
        ("p sat 3\n(+(1\n18446744073709551619))", "line 3: `18446744073709551619` is past the limit"),
        ("p sat 3\n(+(1 0))", "line 2: expected a variable"),
        ("p sat 3\n(and(1 2))", "found `and`"),
        ("p sat 3\n(*(1\n2", "line 3: the input ends before the formula does"),
        ("p sat 3\n", "ends before"),
        ("p sat 3\n(1))(", "line 2: this `)` closes nothing"),
        ("p sat 3\nc\n(1)\n\n(2)\n", "line 5: unexpected `(2)`"),
        ("p sat 3\n(*(1\n  + 2))", "line 3: unexpected `2))`"),
        ("p sat 3\n-", "line 2: the formula is incomplete"),
        ("p sat\n(1)", "p sat VARIABLES"),
    ] {
        assert_refused(text, words);
    }
}
