//! The linear equations that hold on every model of a table.
//!
//! One model satisfies an equation `x = value` for each variable. These candidates are tried one by one. If a model
//! violates one, it is added to every other candidate that the model violates, and dropped. That takes one scan for
//! each variable, and only the scan of a true equation reads the whole table.
//!
//! Invariant: every candidate has a variable that no other has, and otherwise only those of dropped candidates. That
//! makes the basis unique, whichever models the scans find.

use smallvec::SmallVec;

use super::{MaskXor, TruthTable, kernels};
use crate::simd::Vector;

/// Up to this many equations, units aside, all their sums are tried.
const EXACT_DIMENSION: usize = 10;

/// A basis of the equations that hold on every model. It is `0 = 1` alone if there is no model.
#[inline(always)]
pub(super) fn basis<V: Vector>(table: &[u64], vars: usize) -> Vec<MaskXor> {
    let contradiction = MaskXor { vars: 0, parity: true };
    let Some(first) = kernels::violation::<V>(table, contradiction, 0) else { return vec![contradiction] };
    // A candidate is a mask of variables. Its right-hand side is what they sum to in the first model.
    let mut candidates: [u32; TruthTable::MAX_VARS] = std::array::from_fn(|var| 1 << var);
    let mut basis = Vec::new();
    for var in 0..vars {
        let sum = candidates[var];
        let candidate = MaskXor { vars: sum.into(), parity: is_odd(sum & first as u32) };
        // The first model with `var` flipped would violate the candidate, and models tend to lie close together.
        let Some(model) = kernels::violation::<V>(table, candidate, first ^ 1 << var) else {
            basis.push(candidate);
            continue;
        };
        let difference = (model ^ first) as u32;
        for other in &mut candidates[var + 1..vars] {
            *other ^= sum * u32::from(is_odd(*other & difference));
        }
    }
    basis
}

#[inline(always)]
fn is_odd(mask: u32) -> bool {
    mask.count_ones() % 2 == 1
}

fn weight(equation: MaskXor) -> u32 {
    equation.vars.count_ones()
}

fn sort(equations: &mut [MaskXor]) {
    equations.sort_unstable_by_key(|&equation| (weight(equation), equation.vars));
}

/// Makes the result of [`basis`] as light as it can, and sorts it by weight.
pub(super) fn lighten(basis: &mut [MaskXor]) {
    sort(basis);
    // By the invariant a unit shares no variable, and a sum of two or more equations weighs at least two.
    let units = basis.partition_point(|&equation| weight(equation) <= 1);
    let basis = &mut basis[units..];
    if basis.len() < 2 || basis.iter().all(|&equation| weight(equation) == 2) {
        return;
    }
    if basis.len() <= EXACT_DIMENSION { lighten_exactly(basis) } else { lighten_greedily(basis) }
}

/// Takes the lightest independent sums, which is optimal since they form a matroid. `basis` must be sorted.
fn lighten_exactly(basis: &mut [MaskXor]) {
    let mut sums = SmallVec::<[MaskXor; 64]>::from_slice(basis);
    let mut sum = MaskXor::default();
    // In Gray code order. A sum is of use only if it is lighter than its heaviest member.
    for step in 1_usize..1 << basis.len() {
        sum = sum.plus(basis[step.trailing_zeros() as usize]);
        if weight(sum) < weight(basis[step.ilog2() as usize]) {
            sums.push(sum);
        }
    }
    sort(&mut sums);
    let mut echelon = [0_u64; EXACT_DIMENSION];
    let mut rank = 0;
    for &sum in &sums {
        let rest = echelon[..rank].iter().fold(sum.vars, |rest, &row| rest.min(rest ^ row));
        if rest != 0 {
            (echelon[rank], basis[rank]) = (rest, sum);
            rank += 1;
            if rank == basis.len() {
                return;
            }
        }
    }
}

/// Adds one equation to another for as long as that makes it lighter.
fn lighten_greedily(basis: &mut [MaskXor]) {
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for target in 0..basis.len() {
            for source in 0..basis.len() {
                let sum = basis[target].plus(basis[source]);
                if source != target && weight(sum) < weight(basis[target]) {
                    basis[target] = sum;
                    changed = true;
                }
            }
        }
    }
    sort(basis);
}
