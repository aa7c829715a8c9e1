//! The read-only look at many groups, on all cores. Results come in the order of the seeds on any number of threads.

use std::sync::atomic::{AtomicUsize, Ordering};

use ptp_core::Xor;
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::{Seed, apply};
use crate::group::{Group, TABLE_WIDTH};
use crate::meter::Meter;
use crate::store::{Database, Vars};

/// Fewer seeds do not pay for threads.
const PARALLEL_SEEDS: usize = 2048;
/// Seeds that a thread takes at a time.
const CHUNK: usize = 16;

/// A group whose product shows something.
pub(super) struct Find {
    pub(super) vars: Vars,
    /// Its equations of three or more variables.
    pub(super) equations: Vec<Xor>,
    /// Whether `apply` would change the formula.
    pub(super) simplifies: bool,
}

pub(super) struct Surveyor {
    threads: usize,
    pool: Option<ThreadPool>,
}

impl Surveyor {
    pub(super) fn new(threads: usize) -> Surveyor {
        Surveyor { threads, pool: None }
    }

    /// Scratch space for each thread. Threads start here if they pay, and one does the work if they cannot.
    pub(super) fn groups(&mut self, db: &Database, seeds: usize) -> Vec<Group> {
        if self.pool.is_none() && self.threads != 1 && seeds >= PARALLEL_SEEDS {
            let cores = std::thread::available_parallelism().map_or(1, usize::from);
            let threads = if self.threads == 0 { cores } else { self.threads };
            self.pool = ThreadPoolBuilder::new().num_threads(threads.min(super::MAX_BATCH / CHUNK)).build().ok();
        }
        (0..self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)).map(|_| Group::new(db)).collect()
    }

    pub(super) fn survey(
        &self,
        db: &Database,
        groups: &mut [Group],
        seeds: &[Seed],
        width: usize,
        meter: &mut Meter,
    ) -> impl Iterator<Item = Find> + use<> {
        let next = AtomicUsize::new(0);
        let work = |group: &mut Group| {
            let starts = std::iter::repeat_with(|| next.fetch_add(CHUNK, Ordering::Relaxed));
            let indices = starts.take_while(|&start| start < seeds.len()).flat_map(|start| start..start + CHUNK);
            indices.filter_map(|at| Some((at, examine(db, group, *seeds.get(at)?, width)?))).collect::<Vec<_>>()
        };
        let mut finds: Vec<(usize, Find)> = match &self.pool {
            Some(pool) => pool.install(|| groups.par_iter_mut().flat_map_iter(work).collect()),
            None => work(&mut groups[0]),
        };
        finds.sort_unstable_by_key(|find| find.0);
        meter.spend(groups.iter_mut().map(Group::take_ticks).sum());
        meter.count("groups multiplied", seeds.len());
        finds.into_iter().map(|find| find.1)
    }
}

fn examine(db: &Database, group: &mut Group, seed: Seed, width: usize) -> Option<Find> {
    if Group::is_crowded(db, seed.clause) {
        return None;
    }
    group.gather(db, db.vars_of(seed.clause), width);
    if group.clauses.len() < 2 {
        return None;
    }
    let (mut equations, mut simplifies) = (Vec::new(), false);
    if group.width() <= TABLE_WIDTH {
        group.multiply();
        for equation in group.product.equations() {
            match equation.vars.count_ones() {
                0..=2 => simplifies = true,
                _ => equations.push(group.local.xor(equation)),
            }
        }
    }
    simplifies = simplifies || apply::better_clauses(group).is_some();
    (simplifies || !equations.is_empty()).then(|| Find { vars: group.local.vars.clone(), equations, simplifies })
}
