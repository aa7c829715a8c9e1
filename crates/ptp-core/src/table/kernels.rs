//! The loops over a truth table, for registers of any width.
//!
//! The variables below `V::VARS` choose a bit within a register, and the others choose the register.
//! Invariant: a table is a power of two of whole registers, and every variable named is one of the table's.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{MaskClause, MaskXor, pattern};
use crate::simd::Vector;

/// The indices, among `len` registers, of those in which `clause` can be false.
#[inline(always)]
fn falsifiable<V: Vector>(len: usize, clause: MaskClause) -> impl Iterator<Item = usize> {
    let fixed = (clause.negative >> V::VARS) as usize;
    let free = (len - 1) & !(clause.vars() >> V::VARS) as usize;
    let first = (clause.positive & clause.negative == 0).then_some(free);
    std::iter::successors(first, move |&subset| subset.checked_sub(1).map(|below| below & free))
        .map(move |subset| subset | fixed)
}

#[inline(always)]
pub(super) fn mul_clause<V: Vector>(table: &mut [u64], clause: MaskClause) {
    let table = cast_slice_mut::<_, V>(table);
    let keep = !pattern::falsifying::<V>(clause);
    for index in falsifiable::<V>(table.len(), clause) {
        table[index] = table[index] & keep;
    }
}

#[inline(always)]
pub(super) fn implies<V: Vector>(table: &[u64], clause: MaskClause) -> bool {
    let table = cast_slice::<_, V>(table);
    let falsifying = pattern::falsifying::<V>(clause);
    for index in falsifiable::<V>(table.len(), clause) {
        if !(table[index] & falsifying).is_zero() {
            return false;
        }
    }
    true
}

/// The index of the `pair`-th register in which the variable of weight `stride` is false.
#[inline(always)]
fn lower_index(pair: usize, stride: usize) -> usize {
    pair + (pair & !(stride - 1))
}

/// Replaces the cofactors `p0` and `p1` of `var` by `update(p0, p1)`, which must work bit by bit and keep zeros.
#[inline(always)]
fn update_cofactors<V: Vector>(table: &mut [V], var: usize, update: impl Fn(V, V) -> (V, V)) {
    if var < V::VARS {
        let high = pattern::variable::<V>(var);
        for register in table {
            let (p0, p1) = update(*register & !high, (*register & high).lower(var));
            *register = p0 | p1.raise(var);
        }
    } else {
        let stride = 1 << (var - V::VARS);
        for block in table.chunks_exact_mut(2 * stride) {
            let (low, high) = block.split_at_mut(stride);
            for (p0, p1) in low.iter_mut().zip(high) {
                (*p0, *p1) = update(*p0, *p1);
            }
        }
    }
}

#[inline(always)]
pub(super) fn cofactor<V: Vector>(table: &mut [u64], var: usize, value: bool) {
    if value {
        update_cofactors::<V>(cast_slice_mut(table), var, |_, p1| (p1, p1));
    } else {
        update_cofactors::<V>(cast_slice_mut(table), var, |p0, _| (p0, p0));
    }
}

#[inline(always)]
pub(super) fn project<V: Vector>(table: &mut [u64], var: usize) {
    update_cofactors::<V>(
        cast_slice_mut(table),
        var,
        #[inline(always)]
        |p0, p1| (p0 | p1, p0 | p1),
    );
}

#[inline(always)]
pub(super) fn moebius<V: Vector>(table: &mut [u64], vars: usize) {
    for var in 0..vars {
        update_cofactors::<V>(
            cast_slice_mut(table),
            var,
            #[inline(always)]
            |p0, p1| (p0, p0 ^ p1),
        );
    }
}

#[inline(always)]
pub(super) fn defines<V: Vector>(table: &[u64], var: usize) -> bool {
    let table = cast_slice::<_, V>(table);
    if var < V::VARS {
        let high = pattern::variable::<V>(var);
        for &register in table {
            if !(register & (register & high).lower(var)).is_zero() {
                return false;
            }
        }
    } else {
        let stride = 1 << (var - V::VARS);
        for pair in 0..table.len() / 2 {
            let index = lower_index(pair, stride);
            if !(table[index] & table[index + stride]).is_zero() {
                return false;
            }
        }
    }
    true
}

/// A model that violates `equation`. The search spreads outwards from the word of the assignment `near`.
#[inline(always)]
pub(super) fn violation<V: Vector>(table: &[u64], equation: MaskXor, near: u64) -> Option<u64> {
    // Most searches end in that word, where a vector would only add latency.
    match scan::<u64>(table, equation, near, 1) {
        None => scan::<V>(table, equation, near, usize::MAX),
        found => found,
    }
}

#[inline(always)]
fn scan<V: Vector>(table: &[u64], equation: MaskXor, near: u64, limit: usize) -> Option<u64> {
    let table = cast_slice::<_, V>(table);
    let odd = pattern::sum::<V>(equation.vars);
    let outer = MaskXor { vars: equation.vars >> V::VARS, parity: equation.parity };
    for step in 0..table.len().min(limit) {
        let index = step ^ (near >> V::VARS) as usize;
        let inner_must_be_odd = V::splat(u64::from(!outer.holds(index as u64)).wrapping_neg());
        let models = table[index] & (odd ^ inner_must_be_odd);
        if !models.is_zero() {
            return Some((index << V::VARS | models.first_one()) as u64);
        }
    }
    None
}
