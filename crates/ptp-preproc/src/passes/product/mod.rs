//! Multiplies groups of clauses and learns from the products.
//!
//! Every distinct set of variables that a clause has is a seed. Seeds are grown to one width after another, for as
//! long as that gives new equations. This survey only reads, so it runs on all cores. The groups that showed
//! something are then multiplied again, one by one, to apply it; those with equations go on to `linear`.

mod apply;
mod survey;
mod whole;

use ptp_core::{Var, Xor};
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::{BuildHasher, Hasher};

use self::survey::Surveyor;
use super::Technique;
use crate::Options;
use crate::group::{Group, TABLE_WIDTH};
use crate::meter::{Budget, Meter};
use crate::store::{ClauseRef, Database, Epoch, Store, Vars};

/// The widths that seeds are grown to, each with its budget. At the first they stay as they are.
const STAGES: [(usize, Budget); 4] = [
    (0, Budget::linear(1_000_000, 1)),
    (8, Budget::fixed(700_000)),
    (12, Budget::fixed(700_000)),
    (TABLE_WIDTH, Budget::fixed(700_000)),
];
/// For each new equation: enough that a stage goes on for as long as most of its groups give one.
const REWARD: usize = 500;
const APPLYING: Budget = Budget::linear(5_000_000, 20);
/// Seeds between two looks at the budget. Batches grow, so that threads wait less.
const MIN_BATCH: usize = 256;
const MAX_BATCH: usize = 8192;
/// The longest clause that is a seed: the width of the masks that power terms multiply on.
const MAX_SEED: usize = 64;

/// A clause that stands for all those with the same variables.
#[derive(Clone, Copy)]
struct Seed {
    clause: ClauseRef,
    siblings: usize,
}

pub(super) struct Product {
    surveyor: Surveyor,
    runs: usize,
    last_run: Epoch,
}

impl Product {
    pub(super) fn new(options: &Options) -> Product {
        Product { surveyor: Surveyor::new(options.threads), runs: 0, last_run: Epoch::default() }
    }
}

impl Technique for Product {
    fn run(&mut self, store: &mut Store, meter: &mut Meter) {
        self.runs += 1;
        if self.runs == 1 && whole::multiply_all(store, meter) {
            return;
        }
        let since = store.renew(&mut self.last_run);
        let fruitful = self.survey(store, since, meter);
        meter.allow(APPLYING);
        let mut group = Group::new(store);
        for vars in fruitful {
            if store.is_refuted() || meter.is_spent() {
                break;
            }
            group.gather(store, vars.iter().filter_map(|&var| store.representative(var)), 0);
            apply::apply(&mut group, store, meter);
            store.settle();
            meter.spend(group.take_ticks());
        }
    }
}

impl Product {
    /// Hands the groups with equations to the store, and returns those whose clauses can be simplified.
    pub(super) fn survey(&mut self, store: &mut Store, since: Epoch, meter: &mut Meter) -> Vec<Vars> {
        let seeds = seeds(store, since, meter);
        let mut groups = self.surveyor.groups(store, seeds.len());
        let mut known: FxHashSet<Xor> = FxHashSet::default();
        let mut fruitful = Vec::new();
        for (width, budget) in STAGES {
            meter.allow(budget);
            let due: Vec<Seed> = seeds.iter().copied().filter(|&seed| is_due(store, seed, width)).collect();
            let known_before = known.len();
            let mut done = 0;
            while done < due.len() && !meter.is_spent() {
                let batch = &due[done..due.len().min(done + (done / 4).clamp(MIN_BATCH, MAX_BATCH))];
                done += batch.len();
                for find in self.surveyor.survey(store, &mut groups, batch, width, meter) {
                    let new = find.equations.into_iter().filter(|xor| known.insert(xor.clone())).count();
                    meter.count("equations", new);
                    meter.reward(new * REWARD);
                    if new > 0 {
                        store.groups.push(find.vars.clone());
                    }
                    if find.simplifies {
                        fruitful.push(find.vars);
                    }
                }
            }
            if width > 8 && known.len() == known_before {
                break;
            }
        }
        fruitful
    }
}

fn is_due(db: &Database, seed: Seed, width: usize) -> bool {
    let len = db.len(seed.clause);
    match width {
        0 => seed.siblings > 1 || len >= 8,
        // A complete XOR has told all that it knows.
        _ => len < width && seed.siblings < 1 << (len - 1),
    }
}

fn seeds(db: &Database, since: Epoch, meter: &mut Meter) -> Vec<Seed> {
    let is_seed = |&clause: &ClauseRef| {
        (3..=MAX_SEED).contains(&db.len(clause)) && db.vars_of(clause).any(|var| db.gained_since(var, since))
    };
    let support = |clause| {
        let mut hasher = FxBuildHasher.build_hasher();
        db.vars_of(clause).for_each(|var: Var| hasher.write_usize(var.index()));
        // Sorting by the last variable first keeps neighbours together.
        (db.vars_of(clause).last(), hasher.finish() as u32, clause)
    };
    let mut supports: Vec<_> = db.clauses().filter(is_seed).map(support).collect();
    supports.sort_unstable();
    meter.spend(db.clause_count() + 4 * supports.len());
    let runs = supports.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
    runs.map(|run| Seed { clause: run[0].2, siblings: run.len() }).collect()
}
