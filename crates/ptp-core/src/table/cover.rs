//! An irredundant set of prime clauses between two tables, by the method of Minato and Morreale.
//!
//! The recursion covers the assignments that `must` be excluded by cubes of assignments that `may` be; a clause is
//! the negation of a cube. It splits on the top variable, so that tables halve until they fit a word.
//!
//! Invariant: `must <= may`, and `prefix` holds the literals of the splits above.

use bytemuck::{Zeroable, cast_slice, cast_slice_mut};
use smallvec::{SmallVec, smallvec};

use super::{MaskClause, pattern};
use crate::bits;
use crate::simd::{Isa, LINE_WORDS, Line, Vector, WORD_VARS, dispatch};

/// At most `limit` clauses whose product lies between two tables over `vars` variables, if the method finds them.
pub(super) fn cover(lower: &[u64], upper: &[u64], vars: usize, limit: usize) -> Option<Vec<MaskClause>> {
    let mut cover = Cover { clauses: SmallVec::new(), limit };
    if let (&[lower], &[upper]) = (lower, upper) {
        let repeat = |word| (vars..WORD_VARS).fold(word, |word: u64, var| word | word.raise(var));
        if lower & !upper != 0 {
            return None;
        }
        cover.word(!repeat(upper), !repeat(lower), vars, MaskClause::default())?;
    } else {
        dispatch!(Isa::for_words(lower.len()), cover_tables(&mut cover, lower, upper))?;
    }
    Some(cover.clauses.into_vec())
}

#[inline(always)]
fn cover_tables<V: Vector>(cover: &mut Cover, lower: &[u64], upper: &[u64]) -> Option<()> {
    // Three tables for this level, and three of half the size for each one below.
    let mut scratch: SmallVec<[Line; 12]> = smallvec![Line::zeroed(); (6 * lower.len()).div_ceil(LINE_WORDS)];
    let ([must, may, covered], scratch) = carve(cast_slice_mut(&mut scratch), lower.len());
    map::<V, _>(must, [lower, upper], without);
    if !bits::is_zero::<V>(must) {
        return None;
    }
    map::<V, _>(must, [upper], outside);
    map::<V, _>(may, [lower], outside);
    cover.table::<V>(Bounds { must, may }, covered, scratch, MaskClause::default())
}

/// Three tables of `len` words from the start of `scratch`, and the rest of it.
fn carve(scratch: &mut [u64], len: usize) -> ([&mut [u64]; 3], &mut [u64]) {
    let (first, scratch) = scratch.split_at_mut(len);
    let (second, scratch) = scratch.split_at_mut(len);
    let (third, scratch) = scratch.split_at_mut(len);
    ([first, second, third], scratch)
}

/// Writes `operation` of the `sources` to `target`, register by register.
#[inline(always)]
fn map<V: Vector, const N: usize>(target: &mut [u64], sources: [&[u64]; N], operation: impl Fn([V; N]) -> V) {
    let target = cast_slice_mut::<_, V>(target);
    let sources = sources.map(|source| &cast_slice::<_, V>(source)[..target.len()]);
    for (i, register) in target.iter_mut().enumerate() {
        *register = operation(std::array::from_fn(|source| sources[source][i]));
    }
}

#[inline(always)]
fn outside<V: Vector>([set]: [V; 1]) -> V {
    !set
}

#[inline(always)]
fn both<V: Vector>([a, b]: [V; 2]) -> V {
    a & b
}

#[inline(always)]
fn without<V: Vector>([a, b]: [V; 2]) -> V {
    a & !b
}

#[inline(always)]
fn uncovered<V: Vector>([must0, covered0, must1, covered1]: [V; 4]) -> V {
    must0 & !covered0 | must1 & !covered1
}

/// The prefixes of the clauses that are false only if `var` is false, and only if it is true.
fn branches(prefix: MaskClause, var: usize) -> (MaskClause, MaskClause) {
    (
        MaskClause { positive: prefix.positive | 1 << var, ..prefix },
        MaskClause { negative: prefix.negative | 1 << var, ..prefix },
    )
}

#[derive(Clone, Copy)]
struct Bounds<'a> {
    must: &'a [u64],
    may: &'a [u64],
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
        let shared = self.word(uncovered([must0, covered0, must1, covered1]), may0 & may1, var, prefix)?;
        Some(covered0 & !high | covered1 & high | shared)
    }

    /// Covers a table of whole registers, and writes what the new cubes cover to `covered`.
    #[inline(always)]
    fn table<V: Vector>(
        &mut self,
        bounds: Bounds,
        covered: &mut [u64],
        scratch: &mut [u64],
        prefix: MaskClause,
    ) -> Option<()> {
        if let (&[must], &[may]) = (bounds.must, bounds.may) {
            covered[0] = self.word(must, may, WORD_VARS, prefix)?;
        } else if bits::is_zero::<V>(bounds.must) {
            covered.fill(0);
        } else if bounds.may.iter().all(|&word| word == !0) {
            covered.fill(!0);
            self.push(prefix)?;
        } else {
            self.split_table(bounds, covered, scratch, prefix)?;
        }
        Some(())
    }

    fn split_table(
        &mut self,
        bounds: Bounds,
        covered: &mut [u64],
        scratch: &mut [u64],
        prefix: MaskClause,
    ) -> Option<()> {
        dispatch!(Isa::for_words(covered.len() / 2), Self::cover_halves(self, bounds, covered, scratch, prefix))
    }

    #[inline(always)]
    fn cover_halves<V: Vector>(
        &mut self,
        bounds: Bounds,
        covered: &mut [u64],
        scratch: &mut [u64],
        prefix: MaskClause,
    ) -> Option<()> {
        let half = covered.len() / 2;
        let ((must0, must1), (may0, may1)) = (bounds.must.split_at(half), bounds.may.split_at(half));
        let (covered0, covered1) = covered.split_at_mut(half);
        let ([must, may, shared], scratch) = carve(scratch, half);
        let (prefix0, prefix1) = branches(prefix, WORD_VARS + half.ilog2() as usize);

        map::<V, _>(must, [must0, may1], without);
        self.table::<V>(Bounds { must, may: may0 }, covered0, scratch, prefix0)?;
        map::<V, _>(must, [must1, may0], without);
        self.table::<V>(Bounds { must, may: may1 }, covered1, scratch, prefix1)?;

        map::<V, _>(must, [must0, covered0, must1, covered1], uncovered);
        map::<V, _>(may, [may0, may1], both);
        self.table::<V>(Bounds { must, may }, shared, scratch, prefix)?;
        bits::unite::<V>(covered0, shared);
        bits::unite::<V>(covered1, shared);
        Some(())
    }
}
