//! The expressions of `ptp algebra`. An error points into the text, and expanding keeps the value.

#![no_main]

use ptp_core::{Expr, Ptp};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let expr = match text.parse::<Expr>() {
        Ok(expr) => expr,
        Err(error) => return assert!((1..=text.chars().count() + 1).contains(&error.column)),
    };
    if let Ok(ptp) = expr.expand(1000) {
        assert_eq!(ptp.to_string().parse::<Ptp>().unwrap().terms(), ptp.terms());
        for mask in 0..16 {
            let model = [1, 2, 4, 8].map(|bit| mask & bit != 0);
            assert_eq!(ptp.evaluate(&model), expr.evaluate(&model));
        }
    }
});
