//! The map file: what is written can be read, version 1 keeps opening, and all else is refused with its cause.

mod common;

use common::generate::{mixture, options};
use common::{seeds, simplify, solve};
use ptp_core::{Lit, Var};
use ptp_preproc::{Map, MapError};

/// Users have maps like this one. Never change it: a new version gets a file of its own.
const VERSION_1: &str = include_str!("fixtures/version-1.map");

fn version_1() -> Map {
    Map::read(VERSION_1.as_bytes()).unwrap()
}

fn extend(solution: &[i32]) -> Result<Vec<bool>, MapError> {
    version_1().extend(&solution.iter().copied().map(Lit::from_dimacs).collect::<Vec<_>>())
}

fn refusal(bytes: impl AsRef<[u8]>) -> String {
    Map::read(bytes.as_ref()).unwrap_err().to_string()
}

#[test]
fn a_map_that_was_written_and_read_extends_models() {
    let mut extended = 0;
    for seed in seeds(400) {
        let input = mixture(seed, 40);
        let simplified = simplify(&input, &options(seed));
        let (map, mut bytes) = (Map::new(simplified.reconstruction, simplified.formula.cnf), Vec::new());
        map.write(&mut bytes).unwrap();
        let read = Map::read(&bytes[..]).unwrap();
        assert_eq!(read, map, "seed {seed}");
        if let Some(model) = solve(&map.simplified, &[], &mut String::new()) {
            let lits: Vec<Lit> = model.iter().enumerate().map(|(at, &value)| Var::from_index(at).lit(value)).collect();
            let model = read.extend(&lits).unwrap();
            assert!(model.len() == input.var_count() && input.is_satisfied_by(&model), "seed {seed}");
            extended += 1;
        }
    }
    assert!(extended > 100);
}

#[test]
fn version_1_keeps_its_meaning() {
    assert_eq!(version_1().names.unwrap(), ["a", "b", "K[1]", "s[1,2]"]);
    assert_eq!(extend(&[1, 2, -3]).unwrap(), [false, true, true, true]);
    assert_eq!(extend(&[-1, 2, 3]).unwrap(), [true, false, true, false]);
    assert_eq!(extend(&[1, -3]).unwrap(), [false, true, false, false]);
}

#[test]
fn the_habits_of_editors_do_no_harm() {
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r", "\r\r\n", " \t\n", " \r\n", "\n\n"] {
            let text = mark.to_owned() + &VERSION_1.replace('\n', line_end);
            for text in [&text, text.trim_end()] {
                assert_eq!(Map::read(text.as_bytes()).unwrap(), version_1(), "{text:?}");
            }
        }
    }
}

#[test]
fn wide_encodings_are_named() {
    for text in [VERSION_1.to_owned(), format!("\u{feff}{VERSION_1}"), VERSION_1.replace('\n', "\r\n")] {
        let encoded: [Vec<u8>; 4] = [
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        encoded.iter().for_each(|bytes| assert!(refusal(bytes).ends_with("save it as UTF-8"), "{bytes:?}"));
    }
}

#[test]
fn only_a_later_version_asks_for_an_upgrade() {
    assert!(refusal(VERSION_1.replace("map 1", "map 2")).contains("version 2, and this ptp reads version 1; upgrade"));
    for text in [VERSION_1.replace("map 1", "map 0"), VERSION_1.replace("map 1", "map I"), VERSION_1.replace('\n', " ")]
    {
        assert!(refusal(&text).starts_with("line 1: the map is damaged"), "{text}");
    }
    for bytes in [&b""[..], b"\n", b"p cnf 1 1\n1 0\n", b"\xff\xfe\0\0\x01"] {
        assert!(refusal(bytes).contains("no ptp map"), "{bytes:?}");
    }
}

#[test]
fn every_cut_and_every_flipped_bit_is_refused() {
    let whole = VERSION_1.trim_end().as_bytes();
    for at in 0..whole.len() {
        assert!(Map::read(&whole[..at]).is_err(), "cut at {at}");
        for bit in 0..8 {
            let mut bytes = whole.to_vec();
            bytes[at] ^= 1 << bit;
            assert!(Map::read(&bytes[..]).is_err(), "bit {bit} of byte {at}");
        }
    }
}

#[test]
fn damage_is_reported_with_its_line() {
    for (text, expected) in [
        (VERSION_1.replace("w -4 0", "w -4"), "line 10: the map is damaged: this line is malformed"),
        (VERSION_1.replace("w -4 0", "w 0"), "line 10: the map is damaged: this line is malformed"),
        (VERSION_1.replace("w -4 0\n", ""), "line 13: the map is damaged: the checksum"),
        (VERSION_1[..VERSION_1.find("end").unwrap()].to_owned(), "line 13: the map is damaged: it is cut short"),
        (VERSION_1.repeat(2), "line 15: the map is damaged: there is text after its end"),
    ] {
        for line_end in ["\n", "\r\n", "\r"] {
            let message = refusal(text.replace('\n', line_end));
            assert!(message.starts_with(expected), "{message}");
        }
    }
}

#[test]
fn foreign_solutions_are_refused() {
    for (solution, cause) in [
        (&[1, 2, 4][..], "sets variable 4"),
        (&[1, 2, -1], "variable 1 both values"),
        (&[1, -2, 3], "clause 2"),
        (&[], "clause 1"),
    ] {
        let refused = extend(solution);
        assert!(matches!(&refused, Err(MapError::ForeignSolution(text)) if text.contains(cause)), "{refused:?}");
    }
}

#[test]
fn a_name_that_could_not_be_read_back_is_not_written() {
    for name in ["", "a\nw 1 0", "a\rb", "a "] {
        let (mut map, mut bytes) = (version_1(), Vec::new());
        map.names.as_mut().unwrap()[0] = name.to_owned();
        assert!(map.write(&mut bytes).is_err() && bytes.is_empty(), "{name:?}");
    }
}
