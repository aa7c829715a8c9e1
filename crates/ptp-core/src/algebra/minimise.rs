//! The search for a spelling with the fewest terms.
//!
//! Greedy shortening stops at the first spelling that no rule shortens. From there, a local search trades two terms
//! for the other two of a shortening identity and shortens again. On few variables an exhaustive search follows.
//!
//! Every term is 1 when all variables are, so all spellings of a function have sizes of the same parity.

use super::shorten::split_off;
use super::{Ptp, Set, Term, VarSet};
use crate::Var;

/// How many terms the local search may visit.
const LOCAL_BUDGET: usize = 1 << 22;
/// The largest ANF that is grouped afresh.
const REGROUP_LIMIT: usize = 1 << 14;
/// The most variables, and terms, for which variables are tested for having any effect.
const PRUNE_LIMIT: usize = 64;
/// The most variables of the exhaustive search, in which a function's ANF is one word.
const EXACT_VARS: usize = 6;
/// The largest size that the exhaustive search tries on more than 4 variables.
const EXACT_SIZE: usize = 5;

impl<S: VarSet> Ptp<S> {
    /// Looks much harder than [`Ptp::shorten`] for a short spelling, and returns whether it proved the result minimal.
    ///
    /// It always does on up to 4 variables, and on up to 6 if 5 terms are enough.
    ///
    /// ```
    /// use ptp_core::Ptp;
    ///
    /// let mut ptp: Ptp = "x1 + x2 + x3 + x1*x2 + x1*x3".parse()?;
    /// assert!(ptp.minimise());
    /// assert_eq!(ptp.size(), 3);
    /// # Ok::<(), ptp_core::ParseError>(())
    /// ```
    pub fn minimise(&mut self) -> bool {
        if self.is_zero() {
            *self = Ptp::zero();
        }
        self.shorten();
        self.drop_idle_vars();
        self.regroup();
        let mut budget = LOCAL_BUDGET;
        while let Some(shorter) = self.trade(&mut budget) {
            *self = shorter;
        }
        self.size() <= 2 || self.search_exhaustively()
    }

    /// Sets variables that have no effect to 0, which never adds a term.
    fn drop_idle_vars(&mut self) {
        let vars = self.vars();
        if vars.count().max(self.size()) <= PRUNE_LIMIT {
            for var in vars.vars() {
                let low = self.cofactor(var, false);
                if low == *self {
                    *self = low;
                }
            }
        }
    }

    /// Expands every term and shortens from scratch, if that ends shorter.
    fn regroup(&mut self) {
        if let Ok(mut regrouped) = self.ungrouped(REGROUP_LIMIT) {
            regrouped.shorten();
            if regrouped.size() < self.size() {
                *self = regrouped;
            }
        }
    }

    /// A shorter spelling that one trade of two terms for two leads to.
    fn trade(&self, budget: &mut usize) -> Option<Ptp<S>> {
        let vars = self.vars();
        for (whole, v) in self.terms.iter().flat_map(|term| identities(term, &vars)) {
            *budget = budget.checked_sub(1 + whole.width() / 8)?;
            let zero: Ptp<S> = split_off(&whole, v).into_iter().chain([whole]).collect();
            if zero.terms.iter().filter(|term| self.terms.binary_search(term).is_ok()).count() >= 2 {
                *budget = budget.checked_sub(self.terms.iter().map(Term::width).sum())?;
                let mut traded = self + &zero;
                traded.shorten();
                if traded.size() < self.size() {
                    return Some(traded);
                }
            }
        }
        None
    }

    /// Tries all smaller sizes that it can afford, and returns whether the result is known to be minimal.
    ///
    /// No variable from outside can help: setting it to 0 would leave a spelling that is no longer.
    fn search_exhaustively(&mut self) -> bool {
        let vars: Vec<Var> = self.vars().vars().collect();
        if vars.len() > EXACT_VARS {
            return false;
        }
        let to_mask = |set: &S| (0..vars.len()).filter(|&at| set.has(vars[at])).map(|at| 1 << at).sum();
        let from_mask = |mask: u64| S::collect(mask.vars().map(|at| vars[at.index()]));
        let anf = self.terms.iter().fold(0, |anf, term| anf ^ monomials(to_mask(&term.base), to_mask(&term.power)));
        let catalogue = Catalogue::new(vars.len());
        for size in (self.size() % 2..self.size()).step_by(2) {
            if size > EXACT_SIZE && vars.len() > 4 {
                return false;
            }
            if let Some(terms) = catalogue.spell(anf, size) {
                *self = terms.iter().map(|term| Term::of(from_mask(term.base), from_mask(term.power))).collect();
                break;
            }
        }
        true
    }
}

/// The identities of cases 1 and 2 that hold `term` as the whole or as a part with the rest of the power set,
/// each as the whole and the variable split off it.
fn identities<S: VarSet>(term: &Term<S>, vars: &S) -> impl Iterator<Item = (Term<S>, Var)> {
    let as_whole = term.power.vars().map(|v| (term.clone(), v));
    // A monomial can pass for a term with any one of its variables as the power set.
    let lent = term.base.vars().filter(|_| term.power.is_void());
    let readings = lent.map(|t| (term.base.without(t), term.power.with(t)));
    let readings = readings.chain((!term.power.is_void()).then(|| (term.base.clone(), term.power.clone())));
    as_whole.chain(readings.flat_map(|(base, power)| {
        let wholes = vars.vars().map(move |v| (!power.has(v)).then(|| (Term::of(base.without(v), power.with(v)), v)));
        wholes.flatten()
    }))
}

/// The ANF of a term on at most 6 variables: bit `m` is the coefficient of the monomial with mask `m`.
fn monomials(base: u64, power: u64) -> u64 {
    let with_base = power.vars().fold(1 << base, |anf: u64, var| anf | anf << (1 << var.index()));
    if power == 0 { with_base } else { with_base ^ 1 << base }
}

/// For each monomial, the terms that hold it, with their ANFs in ascending order.
struct Catalogue(Vec<Vec<(u64, Term<u64>)>>);

impl Catalogue {
    fn new(vars: usize) -> Catalogue {
        let mut holders = vec![Vec::new(); 1 << vars];
        for base in 0..1u64 << vars {
            for power in (0..1u64 << vars).filter(|power| power & base == 0 && power.count() != 1) {
                let anf = monomials(base, power);
                anf.vars().for_each(|monomial| holders[monomial.index()].push((anf, Term { base, power })));
            }
        }
        holders.iter_mut().for_each(|terms| terms.sort_unstable());
        Catalogue(holders)
    }

    /// At most `size` terms that sum to `anf`. One of them has to hold its lowest monomial.
    fn spell(&self, anf: u64, size: usize) -> Option<Vec<Term<u64>>> {
        let Some(lowest) = anf.vars().next() else { return Some(Vec::new()) };
        let holders = &self.0[lowest.index()];
        match size {
            0 => None,
            1 => holders.binary_search_by_key(&anf, |&(anf, _)| anf).ok().map(|at| vec![holders[at].1]),
            _ => holders.iter().find_map(|&(held, term)| {
                let mut terms = self.spell(anf ^ held, size - 1)?;
                terms.push(term);
                Some(terms)
            }),
        }
    }
}
