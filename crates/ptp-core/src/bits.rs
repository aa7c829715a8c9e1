//! Kernels on plain bit vectors, shared by truth tables and matrix rows.
//!
//! Invariant: a slice handed to a kernel starts on a register's boundary and holds whole registers.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::Vector;

/// Registers for each turn of a loop that is too short to keep the processor busy otherwise.
const UNROLL: usize = 4;

/// The positions of the ones in `mask`, in increasing order.
#[inline]
pub fn mask_ones(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lowest)
    })
}

/// The positions of the ones in `words`, in increasing order.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| mask_ones(word).map(move |bit| index * 64 + bit))
}

#[inline]
pub(crate) fn get(words: &[u64], position: usize) -> bool {
    words[position / 64] >> (position % 64) & 1 != 0
}

#[inline]
pub(crate) fn flip(words: &mut [u64], position: usize) {
    words[position / 64] ^= 1 << (position % 64);
}

#[inline(always)]
fn update<V: Vector>(target: &mut [u64], source: &[u64], operation: impl Fn(V, V) -> V) {
    let (targets, target_rest) = cast_slice_mut::<_, V>(target).as_chunks_mut::<UNROLL>();
    let (sources, source_rest) = cast_slice::<_, V>(source).as_chunks::<UNROLL>();
    for (target, source) in targets.iter_mut().zip(sources) {
        for i in 0..UNROLL {
            target[i] = operation(target[i], source[i]);
        }
    }
    for (target, &source) in target_rest.iter_mut().zip(source_rest) {
        *target = operation(*target, source);
    }
}

#[inline(always)]
pub(crate) fn add<V: Vector>(target: &mut [u64], source: &[u64]) {
    update(target, source, V::bitxor);
}

#[inline(always)]
pub(crate) fn mul<V: Vector>(target: &mut [u64], source: &[u64]) {
    update(target, source, V::bitand);
}

#[inline(always)]
pub(crate) fn unite<V: Vector>(target: &mut [u64], source: &[u64]) {
    update(target, source, V::bitor);
}

#[inline(always)]
pub(crate) fn is_zero<V: Vector>(words: &[u64]) -> bool {
    for register in cast_slice::<_, V>(words) {
        if !register.is_zero() {
            return false;
        }
    }
    true
}

#[inline(always)]
pub(crate) fn weight<V: Vector>(words: &[u64]) -> usize {
    let mut counts = V::splat(0);
    for &register in cast_slice(words) {
        counts = counts.add_ones(register);
    }
    counts.total()
}

#[inline(always)]
pub(crate) fn sum_weight<V: Vector>(left: &[u64], right: &[u64]) -> usize {
    let mut counts = V::splat(0);
    for (&left, &right) in cast_slice::<_, V>(left).iter().zip(cast_slice(right)) {
        counts = counts.add_ones(left ^ right);
    }
    counts.total()
}
