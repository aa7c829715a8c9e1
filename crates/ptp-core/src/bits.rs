//! Kernels on plain bit vectors, shared by truth tables and matrix rows.
//!
//! Invariant: a slice handed to a kernel starts on a register's boundary and holds whole registers.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::simd::Vector;

/// The positions of the ones, in increasing order.
pub(crate) fn ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(index, &word)| {
        let mut rest = word;
        std::iter::from_fn(move || {
            let bit = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some(index * 64 + bit)
        })
    })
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
pub(crate) fn add<V: Vector>(target: &mut [u64], source: &[u64]) {
    for (target, &source) in cast_slice_mut::<_, V>(target).iter_mut().zip(cast_slice(source)) {
        *target = *target ^ source;
    }
}

#[inline(always)]
pub(crate) fn mul<V: Vector>(target: &mut [u64], source: &[u64]) {
    for (target, &source) in cast_slice_mut::<_, V>(target).iter_mut().zip(cast_slice(source)) {
        *target = *target & source;
    }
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
