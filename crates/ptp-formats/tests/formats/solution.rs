//! Solutions in each spelling.

use ptp_core::{Lit, Var};
use ptp_formats::{Solution, read_solution, write_model};

use crate::written;

fn parse(text: &str) -> Result<Solution, String> {
    read_solution(text.as_bytes(), "answer").map_err(|error| error.to_string())
}

#[test]
fn spellings_give_the_same_answer() {
    let sat = Solution::Sat([1, -2, 3].map(Lit::from_dimacs).into());
    for (text, expected) in [
        ("c banner\ns SATISFIABLE\nv 1 -2\nv 3\nv 0\nc statistics", &sat),
        ("s SATISFIABLE: my file.cnf\r\nv 1 -2 3 0\r\n", &sat),
        ("v 1 -2 3 0\ns SATISFIABLE\n", &sat),
        ("SAT\n1 -2 3 0\n", &sat),
        ("1\n-2\n3\n0", &sat),
        ("1 -2 3\n", &sat),
        ("s SATISFIABLE\nv 0\n", &Solution::Sat(Vec::new())),
        ("s UNSATISFIABLE\n", &Solution::Unsat),
        ("UNSAT\n", &Solution::Unsat),
        ("s UNKNOWN\n", &Solution::Unknown),
        ("INDET\n", &Solution::Unknown),
    ] {
        assert_eq!(parse(text).as_ref(), Ok(expected), "{text:?}");
    }
}

#[test]
fn garbage_is_refused() {
    for (text, words) in [
        ("c nothing\n", "empty"),
        ("s SATISFIABLE\n", "no model follows"),
        ("s SATISFIABLE\nv 1 2\n", "line 2: the model does not end in 0"),
        ("1 2", "cut short"),
        ("1\n2\n", "cut short"),
        ("s UNSATISFIABLE\nv 1 0\n", "line 2: there is a model"),
        ("s UNSATISFIABLE\ns SATISFIABLE\n", "line 2: this answer contradicts"),
        ("v 1 0\nv 2 0\n", "line 2: found `2` after the 0"),
        ("v 1 2 -1 0\n", "both 1 and -1"),
        ("v 1 two 0\n", "found `two`"),
        ("v 4294967297 0\n", "past the limit"),
        ("p cnf 1 1\n1 0\n", "line 1: expected an `s` line"),
    ] {
        assert!(parse(text).is_err_and(|error| error.contains(words)), "{text:?} gave {:?}", parse(text));
    }
}

#[test]
fn a_written_model_reads_back_whole_or_not_at_all() {
    let model = Vec::from_iter((0..120).map(|index| index % 3 == 0));
    let text = format!("s SATISFIABLE\n{}", written(|out| write_model(out, &model, None)));
    let lits = model.iter().enumerate().map(|(index, &value)| Var::from_index(index).lit(value));
    assert_eq!(parse(&text), Ok(Solution::Sat(lits.collect())));
    assert!(text.lines().all(|line| line.len() < 80));
    assert!((0..text.trim_end().len()).all(|length| parse(&text[..length]).is_err()));
}
