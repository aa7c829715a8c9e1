//! An irredundant set of prime clauses between two tables, by the method of Minato and Morreale.
//!
//! The recursion covers the assignments that `must` be excluded by cubes of assignments that `may` be; a clause is
//! the negation of a cube. It splits on the top variable, so that tables halve until they fit a word.
//!
//! Invariant: `must <= may`, and `prefix` holds the literals of the splits above.

use smallvec::{SmallVec, smallvec};

use super::{MaskClause, pattern};
use crate::simd::{Vector, WORD_VARS};

/// At most `limit` clauses whose product lies between two tables over `vars` variables, if the method finds them.
pub(super) fn cover(lower: &[u64], upper: &[u64], vars: usize, limit: usize) -> Option<Vec<MaskClause>> {
    if lower.iter().zip(upper).any(|(lower, upper)| lower & !upper != 0) {
        return None;
    }
    let mut cover = Cover { clauses: SmallVec::new(), limit };
    if let ([lower], [upper]) = (lower, upper) {
        let repeat = |word| (vars..WORD_VARS).fold(word, |word: u64, var| word | word.raise(var));
        cover.word(!repeat(*upper), !repeat(*lower), vars, MaskClause::default())?;
    } else {
        // Three tables for this level, and three of half the size for each one below.
        let mut scratch: SmallVec<[u64; 96]> = smallvec![0; 6 * lower.len()];
        let ([must, may, covered], scratch) = carve(&mut scratch, lower.len());
        combine(must, upper, upper, |upper, _| !upper);
        combine(may, lower, lower, |lower, _| !lower);
        cover.words(must, may, covered, scratch, MaskClause::default())?;
    }
    Some(cover.clauses.into_vec())
}

/// Three tables of `len` words from the start of `scratch`, and the rest of it.
fn carve(scratch: &mut [u64], len: usize) -> ([&mut [u64]; 3], &mut [u64]) {
    let (first, scratch) = scratch.split_at_mut(len);
    let (second, scratch) = scratch.split_at_mut(len);
    let (third, scratch) = scratch.split_at_mut(len);
    ([first, second, third], scratch)
}

#[inline]
fn combine(target: &mut [u64], left: &[u64], right: &[u64], operation: impl Fn(u64, u64) -> u64) {
    for ((target, &left), &right) in target.iter_mut().zip(left).zip(right) {
        *target = operation(left, right);
    }
}

/// The prefixes of the clauses that are false only if `var` is false, and only if it is true.
fn branches(prefix: MaskClause, var: usize) -> (MaskClause, MaskClause) {
    (
        MaskClause { positive: prefix.positive | 1 << var, ..prefix },
        MaskClause { negative: prefix.negative | 1 << var, ..prefix },
    )
}

struct Cover {
    clauses: SmallVec<[MaskClause; 32]>,
    limit: usize,
}

impl Cover {
    fn push(&mut self, clause: MaskClause) -> Option<()> {
        (self.clauses.len() < self.limit).then(|| self.clauses.push(clause))
    }

    /// Covers a word that depends only on the first `vars` variables, and returns what the new cubes cover.
    #[inline]
    fn word(&mut self, must: u64, may: u64, vars: usize, prefix: MaskClause) -> Option<u64> {
        if must == 0 {
            Some(0)
        } else if may == !0 {
            self.push(prefix).map(|()| !0)
        } else {
            self.split_word(must, may, vars, prefix)
        }
    }

    fn split_word(&mut self, must: u64, may: u64, vars: usize, prefix: MaskClause) -> Option<u64> {
        // `must` is not zero and `may` is not one, so one of them depends on some variable.
        let mut var = vars - 1;
        while ((must ^ must << (1 << var)) | (may ^ may << (1 << var))) & pattern::variable::<u64>(var) == 0 {
            var -= 1;
        }
        let high = pattern::variable::<u64>(var);
        let cofactors = |word: u64| (word & !high | (word & !high).raise(var), word & high | (word & high).lower(var));
        let ((must0, must1), (may0, may1)) = (cofactors(must), cofactors(may));
        let (prefix0, prefix1) = branches(prefix, var);
        let covered0 = self.word(must0 & !may1, may0, var, prefix0)?;
        let covered1 = self.word(must1 & !may0, may1, var, prefix1)?;
        let shared = self.word(must0 & !covered0 | must1 & !covered1, may0 & may1, var, prefix)?;
        Some(covered0 & !high | covered1 & high | shared)
    }

    /// Covers a table of any size, and writes what the new cubes cover to `covered`.
    fn words(
        &mut self,
        must: &[u64],
        may: &[u64],
        covered: &mut [u64],
        scratch: &mut [u64],
        prefix: MaskClause,
    ) -> Option<()> {
        if let ([must], [may]) = (must, may) {
            covered[0] = self.word(*must, *may, WORD_VARS, prefix)?;
            return Some(());
        }
        if must.iter().all(|&word| word == 0) {
            covered.fill(0);
            return Some(());
        }
        if may.iter().all(|&word| word == !0) {
            covered.fill(!0);
            return self.push(prefix);
        }
        let half = must.len() / 2;
        let ((must0, must1), (may0, may1)) = (must.split_at(half), may.split_at(half));
        let (covered0, covered1) = covered.split_at_mut(half);
        let ([next_must, next_may, shared], scratch) = carve(scratch, half);
        let (prefix0, prefix1) = branches(prefix, WORD_VARS + half.ilog2() as usize);

        combine(next_must, must0, may1, |must, may| must & !may);
        self.words(next_must, may0, covered0, scratch, prefix0)?;
        combine(next_must, must1, may0, |must, may| must & !may);
        self.words(next_must, may1, covered1, scratch, prefix1)?;

        for i in 0..half {
            next_must[i] = must0[i] & !covered0[i] | must1[i] & !covered1[i];
        }
        combine(next_may, may0, may1, |may0, may1| may0 & may1);
        self.words(next_must, next_may, shared, scratch, prefix)?;
        for i in 0..half {
            covered0[i] |= shared[i];
            covered1[i] |= shared[i];
        }
        Some(())
    }
}
