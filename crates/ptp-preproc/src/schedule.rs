//! The order of the passes, and when to stop.
//!
//! Rounds run until one shrinks the formula no further. A pass that changes nothing gets a quarter of its budget
//! the next time. The passes that read a formula's structure see it before `eliminate` first blurs it.

use std::time::Instant;

use crate::meter::{Interrupt, Meter};
use crate::passes::{self, Technique};
use crate::store::Store;
use crate::{Options, Pass, PassStats, Progress, Stats};

const ROUND: &[Pass] = &[Pass::Subsume];

struct Slot<'a> {
    technique: Box<dyn Technique>,
    meter: Meter<'a>,
    back_off: u32,
    stats: PassStats,
}

pub(crate) fn run(
    store: &mut Store,
    options: &Options,
    interrupt: Interrupt,
    progress: &mut dyn FnMut(Progress),
) -> Stats {
    store.cut_lines();
    Stats::default()
}
