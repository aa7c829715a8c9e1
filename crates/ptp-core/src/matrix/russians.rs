//! The Method of the Four Russians: many sums of the same 64 rows, by table look-up.
//!
//! The rows are split into groups, and all sums within each group are tabulated, so that any sum takes one addition
//! for each group. The sweep goes in strips of columns, narrow enough for the tables to stay in the nearest caches and
//! for a row's part to stay in registers.
//!
//! Invariant: entry `i` of a table is the sum of the group's rows in the mask `i`.

use std::ops::Range;

use bytemuck::cast_slice_mut;

use super::BitMatrix;
use crate::simd::{LINE_WORDS, Vector, Words};

const GROUP: usize = 4;
const ENTRIES: usize = 1 << GROUP;
const STRIP_WORDS: usize = 2 * LINE_WORDS;

/// A sum to be added to one row.
pub(super) struct Update {
    pub(super) row: usize,
    /// A mask of the sweep's sources.
    pub(super) sources: u64,
}

/// Updates that happen at once: each reads the sources as they were before any of them.
pub(super) struct Sweep<'a> {
    /// At most 64 rows.
    pub(super) sources: Range<usize>,
    pub(super) updates: &'a [Update],
    /// The first word of a line. The sources are zero before it.
    pub(super) start: usize,
}

/// Applies a sweep. `tables` is scratch space.
#[inline(always)]
pub(super) fn add_sums<V: Vector>(matrix: &mut BitMatrix, sweep: &Sweep, tables: &mut Words) {
    for start in (sweep.start..matrix.stride).step_by(STRIP_WORDS) {
        if start + STRIP_WORDS <= matrix.stride {
            add_in_strip::<V, STRIP_WORDS>(matrix, sweep, start, tables);
        } else {
            add_in_strip::<V, LINE_WORDS>(matrix, sweep, start, tables);
        }
    }
}

#[inline(always)]
fn add_in_strip<V: Vector, const WORDS: usize>(
    matrix: &mut BitMatrix,
    sweep: &Sweep,
    start: usize,
    tables: &mut Words,
) {
    let width = WORDS * size_of::<u64>() / size_of::<V>();
    let stride = matrix.stride * width / WORDS;
    let rows = cast_slice_mut::<_, V>(&mut matrix.words[start..]);
    tables.set_len(sweep.sources.len().div_ceil(GROUP) * ENTRIES * WORDS);
    let tables = cast_slice_mut::<_, V>(tables);

    for (source, row) in sweep.sources.clone().enumerate() {
        let table = &mut tables[source / GROUP * ENTRIES * width..];
        extend_table(table, source % GROUP, &rows[row * stride..][..width]);
    }
    for update in sweep.updates {
        let row = &mut rows[update.row * stride..][..width];
        let mut sum = [V::splat(0); WORDS];
        let sum = &mut sum[..width];
        sum.copy_from_slice(row);
        let mut sources = update.sources;
        for table in tables.chunks_exact(ENTRIES * width) {
            let entry = &table[entry_index(sources) * width..][..width];
            for i in 0..width {
                sum[i] = sum[i] ^ entry[i];
            }
            sources >>= GROUP;
        }
        row.copy_from_slice(sum);
    }
}

/// Doubles the table of a group's first `known` rows by the sums that hold `row`.
#[inline(always)]
fn extend_table<V: Vector>(table: &mut [V], known: usize, row: &[V]) {
    let (without, with) = table.split_at_mut(row.len() << known);
    without[..row.len()].fill(V::splat(0));
    for (without, with) in without.chunks_exact(row.len()).zip(with.chunks_exact_mut(row.len())) {
        for i in 0..row.len() {
            with[i] = without[i] ^ row[i];
        }
    }
}

/// The same tables for rows of a single word.
pub(super) struct WordSums([[u64; ENTRIES]; 64_usize.div_ceil(GROUP)]);

impl WordSums {
    pub(super) fn new(rows: &[u64; 64]) -> Self {
        let mut sums = WordSums([[0; ENTRIES]; _]);
        for (source, &row) in rows.iter().enumerate() {
            extend_table(&mut sums.0[source / GROUP], source % GROUP, &[row]);
        }
        sums
    }

    /// The sum of the rows in `mask`.
    #[inline]
    pub(super) fn sum(&self, mask: u64) -> u64 {
        self.0.iter().enumerate().fold(0, |sum, (group, table)| sum ^ table[entry_index(mask >> (group * GROUP))])
    }
}

/// The entry for the lowest group of `mask`.
#[inline(always)]
fn entry_index(mask: u64) -> usize {
    mask as usize % ENTRIES
}
