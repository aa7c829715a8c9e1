//! The PTP text format, from the middle of the header on.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    ptp_fuzz::check_problem(&[b"p ptp ", input].concat());
});
