//! Proofs by case analysis.
//!
//! To derive a clause `C`, derive `C or l` for one literal `l` after another. Each makes its `l` true once `C` is
//! falsified, until propagation meets a conflict. The helpers are deleted again.

use ptp_core::{Lit, MaskClause, Var};

use super::Proof;
use crate::store::{Lits, Vars};

impl Proof<'_> {
    /// Adds a clause that follows by propagation under every assignment to `vars`, in `2^vars` steps.
    pub(crate) fn add_by_cases(&mut self, lits: &[Lit], vars: impl Iterator<Item = Var>) {
        let vars: Vars = vars.filter(|&var| lits.iter().all(|lit| lit.var() != var)).collect();
        self.split(&mut Lits::from_slice(lits), &vars);
    }

    fn split(&mut self, lemma: &mut Lits, vars: &[Var]) {
        for (at, var) in vars.iter().enumerate() {
            lemma.push(var.positive());
            self.split(lemma, &vars[at + 1..]);
            lemma.pop();
        }
        self.close(lemma, vars.iter().map(|var| var.positive()));
    }

    /// Adds a clause that `premises` imply. Together they have at most 64 variables.
    pub(crate) fn add_by_search(&mut self, lits: &[Lit], premises: impl Iterator<Item = Lits>) {
        let mut vars = Vec::new();
        let mut mask = |lits: &[Lit]| {
            let mut clause = MaskClause { positive: 0, negative: 0 };
            for lit in lits {
                let at = vars.iter().position(|&var| var == lit.var()).unwrap_or_else(|| {
                    vars.push(lit.var());
                    vars.len() - 1
                });
                assert!(at < 64, "a product has too many variables for its proof");
                *if lit.is_positive() { &mut clause.positive } else { &mut clause.negative } |= 1 << at;
            }
            clause
        };
        let falsified = mask(lits);
        let premises: Vec<MaskClause> = premises.map(|clause| mask(&clause)).collect();
        self.search(&mut Lits::from_slice(lits), falsified, &premises, &vars);
    }

    /// `falsified` holds the literals that are false once `lemma` is.
    fn search(&mut self, lemma: &mut Lits, mut falsified: MaskClause, premises: &[MaskClause], vars: &[Var]) {
        let mut helpers = Lits::new();
        while let Some(open) = propagate(&mut falsified, premises) {
            let (at, mut deeper) = (open.trailing_zeros() as usize, falsified);
            deeper.positive |= 1 << at;
            lemma.push(vars[at].positive());
            self.search(lemma, deeper, premises, vars);
            helpers.extend(lemma.pop());
            falsified.negative |= 1 << at;
        }
        self.close(lemma, helpers.into_iter());
    }

    fn close(&mut self, lemma: &mut Lits, helpers: impl Iterator<Item = Lit>) {
        self.add(lemma);
        for helper in helpers {
            lemma.push(helper);
            self.delete(lemma);
            lemma.pop();
        }
    }
}

/// Propagates units. Returns the open variables of a shortest unsatisfied premise, or `None` on a conflict.
fn propagate(falsified: &mut MaskClause, premises: &[MaskClause]) -> Option<u64> {
    loop {
        let (before, mut shortest) = (*falsified, u64::MAX);
        for premise in premises {
            if premise.positive & falsified.negative == 0 && premise.negative & falsified.positive == 0 {
                let open = (premise.positive | premise.negative) & !(falsified.positive | falsified.negative);
                match open.count_ones() {
                    0 => return None,
                    1 if open & premise.positive != 0 => falsified.negative |= open,
                    1 => falsified.positive |= open,
                    length if length < shortest.count_ones() => shortest = open,
                    _ => {}
                }
            }
        }
        if *falsified == before {
            assert!(shortest != u64::MAX, "a pass derived a clause that its premises do not imply");
            return Some(shortest);
        }
    }
}
