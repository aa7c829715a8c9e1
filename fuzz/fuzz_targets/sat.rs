//! `p sat` formulas, from the middle of the header on.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    ptp_fuzz::check_problem(&[b"p sat", input].concat());
});
