//! Linearises the power terms that clauses share.
//!
//! Clauses that differ in one literal multiply to one term: `(R or a)(R or b) = 1 + (not R).P{not a, not b}`. Where
//! many such stars have the same `P`, one variable stands for it. Cliques of binary clauses are the nested case.

mod bicliques;
mod chains;
mod cliques;
mod pigeons;

use super::Technique;
use crate::meter::{Meter, tune};
use crate::store::{Epoch, Store};
use crate::{Encoding, Options};

pub(super) struct Factor {
    may_add_vars: bool,
    runs: usize,
    last_run: Epoch,
}

impl Factor {
    pub(super) fn new(options: &Options) -> Factor {
        Factor { may_add_vars: options.encoding != Encoding::Direct, runs: 0, last_run: Epoch::default() }
    }
}

impl Technique for Factor {
    fn run(&mut self, store: &mut Store, meter: &mut Meter) {
        self.runs += 1;
        let since = store.renew(&mut self.last_run);
        if self.runs == 1 {
            let cover = cliques::Cover::find(store, meter);
            if tune("pigeons", 1) == 1 && pigeons::refute(&cover, store, meter) {
                return;
            }
            if self.may_add_vars && tune("chains", 1) == 1 {
                chains::chain_all(&cover, store, meter);
            }
        }
        if self.may_add_vars && self.runs <= tune("bva", 1) {
            bicliques::factor_all(since, store, meter);
        }
    }
}
