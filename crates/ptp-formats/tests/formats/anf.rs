//! Both dialects of ANF.

use ptp_core::{Cnf, Formula};
use ptp_formats::{Format, write_anf};

use crate::{assert_refused, models, read, written};

#[test]
fn numbered_variables_count_from_zero() {
    for (text, last) in [("c: log\nx0*x2 + x1 + 1\nx1\n", "x2"), ("x(1)\n# note\n1+x(0) * x(2)+x(1)*1+0*x(0)", "x(2)")]
    {
        let problem = read(text);
        assert_eq!((problem.format, models(&problem)), (Format::Anf, vec![0b101]));
        assert_eq!(problem.names.unwrap().last().unwrap(), last);
    }
}

#[test]
fn named_variables_keep_their_names_and_order() {
    let problem = read("c key first\nK[1],  s[1, 2], unused\ns[1,2] +1\nK[1]*s[1, 2]\nc p show K[1] unused END\n");
    assert_eq!(models(&problem), [0b010, 0b110]);
    let expected = "K[1], s[1,2], unused\nc p show K[1] unused END\ns[1,2] + 1\nK[1]*s[1,2]\nunused + unused\n";
    assert_eq!(written(|out| write_anf(out, &problem)), expected);
}

#[test]
fn names_may_look_like_comments_and_headers() {
    assert_eq!(models(&read("c, p, c1, carry\nc a comment\nc\np + 1\nc1 + p\ncarry + c*p\n")), [0b0110]);
    assert_eq!(models(&read("c1, c2\nc1\n")), [0b00, 0b10]);
    assert_eq!(models(&read("x1, x0\nx1 + 1\nx0\n")), [0b01]);
}

#[test]
fn sums_stay_uncut() {
    let formula = read("x0 + x1 + x2 + x3 + x4 + x5 + x6*x7 + 1").formula;
    assert_eq!((formula.xors.len(), formula.xors[0].vars().len(), formula.var_count()), (1, 7, 9));
}

#[test]
fn bad_files_are_refused_with_cause_and_line() {
    for (text, words) in [
        ("x1 + x2\nx1 +", "line 2: expected a variable, 0 or 1, found the end"),
        ("x1 + x2\nx1 x2", "line 2: expected `+`, `*` or the end"),
        ("x1 + 2", "line 1: expected a variable, 0 or 1, found `2`"),
        ("x1 + x(2", "line 1: unknown variable `x`"),
        ("x1 + x2\n1 -2 0\n", "line 2"),
        ("x1 + x2\nc + x1\n", "line 2: unknown variable `c`"),
        ("x1 + x2\nc1\n", "line 2: unknown variable `c1`"),
        ("c1 + c2\n", "line 1: unknown variable `c1`"),
        ("a, b\na + d\n", "line 2: `d` is not in the first line's list"),
        ("a, b, a\na + b\n", "`a` is listed twice"),
        ("x1 + x2\nc p show x1\n", "line 2: expected a projection"),
        ("x1 + x99999999999999999999", "past the limit of 1073741824"),
        ("x1\nx1000000000", "line 2: x1000000000 leaves more than the limit of 1048576 numbers unused"),
    ] {
        assert_refused(text, words);
    }
}

#[test]
fn a_wide_clause_takes_twins_and_stays_small() {
    let clause = Vec::from_iter(1..=1000);
    let text = written(|out| write_anf(out, &Formula::from(Cnf::from_dimacs(&[&clause, &clause[..500]])).into()));
    assert_eq!((text.lines().count(), read(&text).own_vars), (1002, 2000));
    assert_eq!(text.lines().last(), Some("x1999 + x999 + 1"));
}
