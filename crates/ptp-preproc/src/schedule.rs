//! The order of the passes, and when to stop.
//!
//! Rounds run until one hardly shrinks the formula. A pass that changes nothing gets a quarter of its budget the
//! next time. The passes that read a formula's structure see it before `eliminate` first blurs it.

use std::time::Instant;

use crate::meter::{Interrupt, Meter, tune};
use crate::passes::{self, Technique};
use crate::store::Store;
use crate::{Encoding, Options, Pass, PassStats, Progress, Stats, encoder};

const FIRST_ROUND: &[Pass] =
    &[Pass::Subsume, Pass::Probe, Pass::Product, Pass::Linear, Pass::Factor, Pass::Subsume, Pass::Eliminate];
const LATER_ROUND: &[Pass] = &[Pass::Subsume, Pass::Probe, Pass::Product, Pass::Linear, Pass::Eliminate];

/// The passes whose budgets shrink from run to run.
const STRUCTURAL: &[Pass] = &[Pass::Probe, Pass::Product, Pass::Linear];
const LARGE: u64 = 200_000;

/// A pass that is switched on.
struct Slot<'a> {
    technique: Box<dyn Technique>,
    meter: Meter<'a>,
    back_off: u32,
    stats: PassStats,
}

struct Schedule<'a> {
    slots: Vec<Slot<'a>>,
    round: usize,
    interrupt: Interrupt<'a>,
    progress: &'a mut dyn FnMut(Progress),
}

pub(crate) fn run<'a>(
    store: &mut Store,
    options: &Options,
    interrupt: Interrupt<'a>,
    progress: &'a mut dyn FnMut(Progress),
) -> Stats {
    let slot = |&pass: &Pass| Slot {
        technique: passes::technique(pass, options),
        meter: Meter::new(interrupt, options.effort),
        back_off: 0,
        stats: PassStats { pass, runs: 0, ticks: 0, seconds: 0.0, counters: Vec::new() },
    };
    let slots = Pass::ALL.iter().filter(|pass| options.effort > 0 && !options.disabled.contains(pass)).map(slot);
    let mut schedule = Schedule { slots: slots.collect(), round: 1, interrupt, progress };
    if store.line_count() > 0 {
        schedule.run(Pass::Linear, store);
        store.cut_lines();
        schedule.slots.iter_mut().for_each(|slot| slot.back_off = 0);
    }
    schedule.run_rounds(store, tune("rounds", 2) + options.effort.max(1).ilog2() as usize);
    if options.encoding == Encoding::Linearised {
        encoder::linearise_all(store, interrupt);
    }
    let passes = schedule.slots.into_iter().map(|Slot { meter, stats, .. }| PassStats {
        ticks: meter.ticks(),
        counters: meter.into_counters(),
        ..stats
    });
    let interrupted = store.answer().is_none() && interrupt.is_due();
    Stats { rounds: schedule.round, interrupted, passes: passes.collect(), ..Stats::default() }
}

fn size(store: &Store) -> (usize, usize, usize) {
    (store.active_count(), store.clause_count(), store.lit_count())
}

impl Schedule<'_> {
    fn run_rounds(&mut self, store: &mut Store, max_rounds: usize) {
        let letters = |name: &str, default: &[Pass]| -> Vec<Pass> {
            match tune(name, 0) {
                0 => default.to_vec(),
                n => n.to_string().bytes().map(|b| Pass::ALL[(b - b'1') as usize]).collect(),
            }
        };
        letters("first", FIRST_ROUND).iter().for_each(|&pass| self.run(pass, store));
        while self.round < max_rounds && store.answer().is_none() {
            self.round += 1;
            let vars = store.active_count();
            letters("later", LATER_ROUND).iter().for_each(|&pass| self.run(pass, store));
            if 100 * store.active_count() >= 99 * vars {
                break;
            }
        }
        self.run(Pass::Subsume, store);
    }

    fn run(&mut self, pass: Pass, store: &mut Store) {
        let Some(slot) = self.slots.iter_mut().find(|slot| slot.stats.pass == pass) else { return };
        if store.answer().is_some() || self.interrupt.is_due() {
            return;
        }
        if slot.back_off > 1 && store.lit_count() as u64 > slot.meter.effort() * (2 * LARGE >> slot.back_off) {
            return;
        }
        (self.progress)(Progress {
            round: self.round,
            pass,
            vars: store.active_count(),
            clauses: store.clause_count(),
        });
        let (started, before) = (Instant::now(), store.active_count());
        slot.meter.begin(store.lit_count() + store.line_size(), slot.back_off);
        slot.technique.run(store, &mut slot.meter);
        store.tidy();
        if STRUCTURAL.contains(&pass) {
            slot.back_off += if 100 * store.active_count() > 98 * before { 2 } else { 1 };
        }
        slot.stats.runs += 1;
        slot.stats.seconds += started.elapsed().as_secs_f64();
        let (vars, clauses, literals) = size(store);
        log::debug!(
            "round {} {pass:9} {:7.3} s: {vars} variables, {clauses} clauses, {literals} literals",
            self.round,
            started.elapsed().as_secs_f64()
        );
    }
}
