//! ANF in either dialect. The last line makes most inputs that have no header ANF.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    ptp_fuzz::check_problem(&[input, b"\n1 + 1"].concat());
});
