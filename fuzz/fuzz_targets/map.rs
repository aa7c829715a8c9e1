//! Map files, as they are and with a right checksum appended. One that is accepted can be written and used.

#![no_main]

use ptp_core::Lit;
use ptp_preproc::Map;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let sealed = [input, format!("end {:08x}\n", crc32fast::hash(input)).as_bytes()].concat();
    let Ok(map) = Map::read(input).or_else(|_| Map::read(&sealed[..])) else { return };
    let mut out = Vec::new();
    map.write(&mut out).unwrap();
    assert_eq!(Map::read(&out[..]).unwrap().simplified, map.simplified);
    // A model takes a byte for each variable that the map speaks of.
    let is_small = input.split(|byte| !byte.is_ascii_digit()).all(|digits| digits.len() < 6);
    let solution: Vec<Lit> = map.simplified.iter().filter_map(|clause| clause.first().copied()).collect();
    if is_small && let Ok(model) = map.extend(&solution) {
        assert_eq!(model.len(), map.own_vars);
    }
});
