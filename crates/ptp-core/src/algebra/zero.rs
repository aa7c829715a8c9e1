//! The exact zero test, in polynomial time, and a model of a polynomial that fails it.
//!
//! This is the identity test of Raz and Shpilka. A term is the sum of at most two cubes, `S` and "`S` and none of
//! `U`". A partial assignment is seen only through the vector of cubes that it leaves alive, and the polynomial's
//! value is linear in that vector. So, variable by variable, it is enough to keep assignments whose vectors form a
//! basis of all that can be reached, and there are no more of those than cubes.

use super::{Ptp, VarSet};
use crate::Var;
use crate::cancel::cancel;

/// How many assignments are tried before the search.
const GUESSES: usize = 16;

impl<S: VarSet> Ptp<S> {
    /// Whether the value is 0 under every assignment. That can be so while terms remain.
    ///
    /// The time is at worst linear in the variables and cubic in the terms.
    ///
    /// ```
    /// use ptp_core::{MaskPtp, Term};
    ///
    /// let ptp: MaskPtp = (1..4).map(Term::monomial).chain(Term::new(0, 0b11)).collect();
    /// assert!(ptp.size() == 4 && ptp.is_zero());
    /// ```
    pub fn is_zero(&self) -> bool {
        self.satisfying_assignment().is_none()
    }

    /// The true variables of an assignment under which the value is 1, if there is one. All others are false.
    ///
    /// ```
    /// use ptp_core::{Lit, MaskPtp};
    ///
    /// let clause = |numbers: &[i32]| MaskPtp::from_clause(numbers.iter().map(|&number| Lit::from_dimacs(number)));
    /// assert_eq!((clause(&[1, 2]) * clause(&[-1])).satisfying_assignment(), Some(0b10));
    /// ```
    pub fn satisfying_assignment(&self) -> Option<S> {
        let cubes = self.cubes();
        if cubes.is_empty() {
            return None;
        }
        // Most polynomials that are not zero are 1 on one of their lowest monomials.
        let lowest = |cube: &Cube<S>| cube.zeros.vars().next().map_or(cube.ones.clone(), |var| cube.ones.with(var));
        let mut guesses = cubes.iter().take(GUESSES).map(lowest);
        guesses.find(|ones| self.value(|var| ones.has(var))).or_else(|| search(&cubes))
    }

    /// Sorted, distinct cubes with the same sum.
    fn cubes(&self) -> Vec<Cube<S>> {
        let mut cubes = Vec::with_capacity(2 * self.size());
        for term in &self.terms {
            cubes.push(Cube { ones: term.base.clone(), zeros: S::default() });
            if !term.power.is_void() {
                cubes.push(Cube { ones: term.base.clone(), zeros: term.power.clone() });
            }
        }
        cancel(&mut cubes);
        cubes
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cube<S> {
    ones: S,
    zeros: S,
}

/// A partial assignment, by its true variables, and a bit for each cube that it does not falsify.
#[derive(Clone)]
struct Branch<S> {
    ones: S,
    alive: Vec<u64>,
}

fn search<S: VarSet>(cubes: &[Cube<S>]) -> Option<S> {
    // Each entry says which value of a variable falsifies which cube.
    let mut kills: Vec<(Var, bool, usize)> = Vec::new();
    let mut all = vec![0u64; cubes.len().div_ceil(64)];
    for (at, cube) in cubes.iter().enumerate() {
        kills.extend(cube.ones.vars().map(|var| (var, false, at)).chain(cube.zeros.vars().map(|var| (var, true, at))));
        all[at / 64] |= 1 << (at % 64);
    }
    kills.sort_unstable();

    let mut span = Span::new(all.len());
    let mut basis = vec![Branch { ones: S::default(), alive: all.clone() }];
    for kills in kills.chunk_by(|a, b| a.0 == b.0) {
        let mut spared = [all.clone(), all.clone()];
        for &(_, value, at) in kills {
            spared[usize::from(value)][at / 64] &= !(1 << (at % 64));
        }
        span.clear();
        let mut next = Vec::with_capacity(basis.len());
        for branch in basis {
            for (value, spared) in [false, true].into_iter().zip(&spared) {
                let alive: Vec<u64> = branch.alive.iter().zip(spared).map(|(alive, spared)| alive & spared).collect();
                if span.insert(&alive) {
                    let ones = if value { branch.ones.with(kills[0].0) } else { branch.ones.clone() };
                    next.push(Branch { ones, alive });
                }
            }
        }
        basis = next;
    }
    let is_odd = |bits: &[u64]| bits.iter().fold(0, |sum, word| sum ^ word).count_ones() % 2 == 1;
    basis.into_iter().find(|branch| is_odd(&branch.alive)).map(|branch| branch.ones)
}

/// Independent bit vectors in echelon form.
struct Span {
    words: usize,
    rows: Vec<u64>,
    /// For each bit, where the row starts that has it as its lowest.
    pivots: Vec<Option<usize>>,
}

impl Span {
    fn new(words: usize) -> Span {
        Span { words, rows: Vec::new(), pivots: vec![None; 64 * words] }
    }

    fn clear(&mut self) {
        self.rows.clear();
        self.pivots.fill(None);
    }

    /// Adds `vector` unless the rows span it already, and says whether it did.
    fn insert(&mut self, vector: &[u64]) -> bool {
        let start = self.rows.len();
        self.rows.extend_from_slice(vector);
        let (rows, new) = self.rows.split_at_mut(start);
        for word in 0..self.words {
            while new[word] != 0 {
                let pivot = &mut self.pivots[64 * word + new[word].trailing_zeros() as usize];
                let Some(row) = *pivot else {
                    *pivot = Some(start);
                    return true;
                };
                new[word..].iter_mut().zip(&rows[row + word..]).for_each(|(new, old)| *new ^= old);
            }
        }
        self.rows.truncate(start);
        false
    }
}
