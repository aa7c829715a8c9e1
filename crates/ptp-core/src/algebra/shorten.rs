//! Expansion and greedy shortening by the paper's three identities. For disjoint `S`, `T` and `V`:
//!
//! ```text
//! case 1   S.P{t,v} = (S∪t) + (S∪v) + (S∪t∪v)
//! case 2   S.P_T∪v  = S.P_T + (S∪v).P_T + (S∪v)
//! case 3   S.P_T∪V  = S.P_T + S.P_V + the sum of (S∪W).P_T over all non-empty W ⊆ V
//! ```
//!
//! Cases 1 and 2 say that four terms sum to zero, so any three of them give way to the fourth. Every step
//! removes at least two terms, which bounds the number of sweeps.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{Ptp, Term, VarSet};
use crate::cancel::cancel;
use crate::limit::non_empty_subsets;
use crate::{TooLarge, Var};

impl<S: VarSet> Term<S> {
    /// Expands the term by the paper's identities. `V` is the part of the power set that is in `v`, and `T` is the
    /// rest; their sizes choose the case. If either is empty, the term stays whole.
    ///
    /// # Errors
    /// If that gives more than `limit` terms. Cases 1 and 2 give three, and case 3 gives `2^|V| + 1`.
    ///
    /// ```
    /// use ptp_core::Term;
    ///
    /// let parts = Term::new(0u64, 0b111)?.expand(&0b100, 3)?;
    /// assert_eq!(parts.to_string(), "S{3}.P{} + S{}.P{1,2} + S{3}.P{1,2}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expand(&self, v: &S, limit: usize) -> Result<Ptp<S>, TooLarge> {
        let (t, v) = (self.power.difference(v), self.power.intersection(v));
        if t.is_void() || v.is_void() {
            return Ok(self.clone().into());
        }
        let (t, v) = if t.count() == 1 { (v, t) } else { (t, v) };
        let size = non_empty_subsets(v.count()).saturating_add(2);
        TooLarge::check("the expansion", size, "terms", limit)?;
        let with_t = v.subsets().map(|w| Term::of(self.base.union(&w), t.clone()));
        Ok(with_t.chain([Term::of(self.base.clone(), v.clone())]).collect())
    }
}

impl<S: VarSet> Ptp<S> {
    /// The reverse of [`Term::expand`]: puts `term` in place of its parts if all are present, and says if they were.
    pub fn contract(&mut self, term: &Term<S>, v: &S) -> bool {
        let is_present = |parts: &Ptp<S>| parts.terms.iter().all(|part| self.terms.binary_search(part).is_ok());
        let Some(parts) = term.expand(v, self.size()).ok().filter(is_present) else { return false };
        *self += &(parts + term.clone().into());
        true
    }

    /// Merges terms by the paper's shortening rules, greedily, until it finds no more. The function stays the same.
    ///
    /// ```
    /// use ptp_core::{MaskPtp, Term};
    ///
    /// let mut ptp: MaskPtp = (1..8).map(Term::monomial).collect();
    /// ptp.shorten();
    /// assert_eq!(ptp.to_string(), "S{}.P{1,2,3}");
    /// ```
    pub fn shorten(&mut self) {
        while self.size() >= 3 {
            let mut sweep = Sweep::new(&self.terms);
            // Supersets come first, so that the largest family that a term heads is still whole.
            let merged: Vec<Term<S>> = (0..self.size()).rev().filter_map(|at| sweep.merge(at)).collect();
            if merged.is_empty() {
                return;
            }
            let mut gone = sweep.gone.into_iter();
            self.terms.retain(|_| gone.next() == Some(false));
            self.terms.extend(merged);
            cancel(&mut self.terms);
        }
    }
}

/// The three terms that sum to `term` by case 1 or 2, with `v` split off its power set.
pub(super) fn split_off<S: VarSet>(term: &Term<S>, v: Var) -> [Term<S>; 3] {
    let (with_v, rest) = (term.base.with(v), term.power.without(v));
    [Term::of(term.base.clone(), rest.clone()), Term::of(with_v.clone(), rest), Term::monomial(with_v)]
}

/// Positions in the list of terms.
type Places = SmallVec<[usize; 8]>;

/// What a variable adds to the fingerprint of a term that has it in its base.
#[inline]
fn in_base(var: Var) -> u64 {
    let spread = (var.index() as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93)
}

/// The same for the power set.
#[inline]
fn in_power(var: Var) -> u64 {
    in_base(var).rotate_left(29)
}

/// A hash that changes in constant time when one variable moves, so that a term's neighbours can be ruled out
/// without building them. A collision can only hide a merge.
fn fingerprint<S: VarSet>(term: &Term<S>) -> u64 {
    term.base.vars().map(in_base).chain(term.power.vars().map(in_power)).fold(0, |print, part| print ^ part)
}

/// One pass over sorted terms, in which each takes part in at most one merge.
struct Sweep<'a, S> {
    terms: &'a [Term<S>],
    /// Where the term with each fingerprint is.
    places: FxHashMap<u64, usize>,
    gone: SmallVec<[bool; 64]>,
}

impl<'a, S: VarSet> Sweep<'a, S> {
    fn new(terms: &'a [Term<S>]) -> Sweep<'a, S> {
        let places = terms.iter().map(fingerprint).zip(0..terms.len()).collect();
        Sweep { terms, places, gone: smallvec::smallvec![false; terms.len()] }
    }

    /// Takes out the term at `at` and some others, if they sum to one term, and returns that.
    fn merge(&mut self, at: usize) -> Option<Term<S>> {
        if self.gone[at] {
            return None;
        }
        let term = &self.terms[at];
        let print = fingerprint(term);
        let (sum, others) = if term.power.is_void() {
            self.group_monomials(&term.base, print)?
        } else {
            self.absorb(term, print).or_else(|| self.widen(term, print))?
        };
        for place in others.into_iter().chain([at]) {
            self.gone[place] = true;
        }
        Some(sum)
    }

    /// Where a remaining term with this fingerprint is.
    #[inline]
    fn guess(&self, print: u64) -> Option<usize> {
        self.places.get(&print).copied().filter(|&at| !self.gone[at])
    }

    fn find(&self, term: &Term<S>) -> Option<usize> {
        self.guess(fingerprint(term)).filter(|&at| self.terms[at] == *term)
    }

    /// The term with the most monomials, all present, whose largest is `top`: case 1, then case 2 repeatedly.
    fn group_monomials(&self, top: &S, print: u64) -> Option<(Term<S>, Places)> {
        let find = |vars: S| self.find(&Term::monomial(vars));
        let mut power = S::default();
        let mut members = Places::new();
        for v in top.vars().filter(|&v| self.guess(print ^ in_base(v)).is_some()) {
            if !power.is_void() {
                // With `v`, the family gains the old base, and each of its members without `v`.
                let without_v = members.iter().map(|&at| &self.terms[at].base).chain([top]).map(|vars| vars.without(v));
                let gained: Option<Places> = without_v.chain([top.difference(&power)]).map(find).collect();
                let Some(gained) = gained else { continue };
                members.extend(gained);
            }
            power = power.with(v);
        }
        (power.count() > 1).then(|| (Term { base: top.difference(&power), power }, members))
    }

    /// `term` and two of the three parts that it splits into, for the third.
    fn absorb(&self, term: &Term<S>, print: u64) -> Option<(Term<S>, Places)> {
        // One of the two has the rest of the power set, unless that is a lone variable and has moved into the base.
        let is_promising = |&v: &Var| {
            let rest = print ^ in_power(v);
            term.power.count() == 2 || self.guess(rest).or_else(|| self.guess(rest ^ in_base(v))).is_some()
        };
        term.power.vars().filter(is_promising).find_map(|v| {
            let [a, b, c] = split_off(term, v);
            let (sum, others) = match (self.find(&a), self.find(&b)) {
                (Some(at_a), Some(at_b)) => (c, [at_a, at_b]),
                (Some(at_a), None) => (b, [at_a, self.find(&c)?]),
                (None, Some(at_b)) => (a, [at_b, self.find(&c)?]),
                (None, None) => return None,
            };
            Some((sum, Places::from_slice(&others)))
        })
    }

    /// Cases 2 and 3 from right to left, with `term` as `(S∪V).P_T`.
    fn widen(&self, term: &Term<S>, print: u64) -> Option<(Term<S>, Places)> {
        let with_base = |base: S| self.find(&Term { base, power: term.power.clone() });
        let movable = S::collect(term.base.vars().filter(|&v| self.guess(print ^ in_base(v)).is_some()));
        let merge = |v: &S| {
            // A family larger than the polynomial cannot be present.
            if v.is_void() || v.count() > self.terms.len().ilog2() as usize {
                return None;
            }
            let s = term.base.difference(v);
            let mut others = Places::from_elem(self.find(&Term::of(s.clone(), v.clone()))?, 1);
            for dropped in v.subsets().skip(1) {
                others.push(with_base(term.base.difference(&dropped))?);
            }
            Some((Term { base: s, power: term.power.union(v) }, others))
        };
        merge(&movable).or_else(|| movable.vars().find_map(|v| merge(&S::default().with(v))))
    }
}
