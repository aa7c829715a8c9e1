//! What must hold of any problem that is accepted, whatever its format.

use std::io;

use ptp_formats::{Problem, read_problem, write_anf, write_dimacs, write_ptp};

/// Problems with more variables are only read and written as DIMACS.
const FEW_VARS: usize = 8;

/// Reads `input`. If it is a problem, every writer's output must read back without warning and mean the same.
pub fn check_problem(input: &[u8]) -> Option<Problem> {
    let problem = read_problem(input, "input", false).ok()?;
    let dimacs = rewritten(|out| write_dimacs(out, &problem.formula));
    assert_eq!(dimacs.own_vars, problem.formula.var_count());
    assert_eq!(dimacs.formula.counting, problem.formula.counting);
    if dimacs.own_vars <= FEW_VARS {
        let expected = models(&problem, problem.own_vars);
        for copy in [dimacs, rewritten(|out| write_ptp(out, &problem)), rewritten(|out| write_anf(out, &problem))] {
            if copy.own_vars <= FEW_VARS {
                assert_eq!(models(&copy, problem.own_vars), expected, "as {:?}", copy.format);
            }
        }
    }
    Some(problem)
}

fn rewritten(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> Problem {
    let mut out = Vec::new();
    write(&mut out).expect("memory takes any write");
    read_problem(&out[..], "output", true).expect("our output is regular")
}

/// The models as bit masks of their first `vars` variables, sorted, with repeats kept.
fn models(problem: &Problem, vars: usize) -> Vec<usize> {
    let holds =
        |mask: &usize| problem.is_satisfied_by(&std::array::from_fn::<_, FEW_VARS, _>(|at| mask >> at & 1 == 1));
    let mut models: Vec<usize> = (0..1 << problem.own_vars).filter(holds).map(|mask| mask % (1 << vars)).collect();
    models.sort_unstable();
    models
}
