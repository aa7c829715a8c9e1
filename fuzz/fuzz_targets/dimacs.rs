//! Any bytes as a problem. Form feeds for spaces keep the fast DIMACS parser out, and must change nothing.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let problem = ptp_fuzz::check_problem(input);
    if input.is_ascii() && !input.contains(&0) {
        let slowed = Vec::from_iter(input.iter().map(|&byte| if byte == b' ' { b'\x0c' } else { byte }));
        let again = ptp_formats::read_problem(&slowed[..], "input", false).ok();
        let outcome = |problem: ptp_formats::Problem| (problem.formula, problem.warnings);
        assert_eq!(problem.map(outcome), again.map(outcome));
    }
});
