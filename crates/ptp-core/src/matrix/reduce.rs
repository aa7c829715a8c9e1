//! Gauss-Jordan elimination, a panel of 64 columns at a time.
//!
//! A panel is one word of each row. It is eliminated on its own, which tells for each row which of the panel's pivot
//! rows it needs added. Those sums are then applied to the full width in one sweep.
//!
//! Invariant: the rows that have no pivot yet are zero to the left of the panel.

use super::BitMatrix;
use super::russians::{self, Sweep, Update};
use crate::bits::mask_ones;
use crate::simd::{LINE_WORDS, Words, dispatch};

pub(super) fn reduce(
    matrix: &mut BitMatrix,
    pivot_columns: usize,
    stop: &mut dyn FnMut() -> bool,
) -> Option<Vec<usize>> {
    let mut pivots = Vec::new();
    let (mut updates, mut tables) = (Vec::new(), Words::default());
    for word in 0..pivot_columns.div_ceil(64) {
        if pivots.len() == matrix.rows {
            break;
        }
        if stop() {
            return None;
        }
        let eligible = !0 >> ((word + 1) * 64).saturating_sub(pivot_columns);
        let panel = Panel::eliminate(matrix, word, eligible, pivots.len());
        if panel.pivots == 0 {
            continue;
        }
        pivots.extend(mask_ones(panel.pivots).map(|bit| word * 64 + bit));
        panel.list_updates(matrix, &mut updates);
        let sweep =
            Sweep { sources: panel.first_row..pivots.len(), updates: &updates, start: word - word % LINE_WORDS };
        dispatch!(matrix.isa(), russians::add_sums(matrix, &sweep, &mut tables));
    }
    Some(pivots)
}

/// The reduced echelon form of one word of the rows that have no pivot yet.
struct Panel {
    word: usize,
    /// From here on stand the sources: as many independent rows as there are pivots.
    first_row: usize,
    /// The pivot columns, as a mask.
    pivots: u64,
    /// For each pivot column, the sources that sum to its reduced row, as a mask. Zero for the other columns.
    recipes: [u64; 64],
}

impl Panel {
    /// Finds the pivots among the `eligible` columns and swaps the sources into place.
    fn eliminate(matrix: &mut BitMatrix, word: usize, eligible: u64, first_row: usize) -> Panel {
        let mut panel = Panel { word, first_row, pivots: 0, recipes: [0; 64] };
        let mut reduced = [0; 64];
        for row in first_row..matrix.rows {
            let (mut rest, mut recipe) = (matrix.padded(row)[word] & eligible, 0);
            for pivot in mask_ones(rest & panel.pivots) {
                rest ^= reduced[pivot];
                recipe ^= panel.recipes[pivot];
            }
            if rest == 0 {
                continue;
            }
            let (source, pivot) = (panel.pivots.count_ones() as usize, rest.trailing_zeros() as usize);
            matrix.swap_rows(first_row + source, row);
            recipe |= 1 << source;
            for other in mask_ones(panel.pivots) {
                let meets = (reduced[other] >> pivot & 1).wrapping_neg();
                reduced[other] ^= rest & meets;
                panel.recipes[other] ^= recipe & meets;
            }
            (reduced[pivot], panel.recipes[pivot]) = (rest, recipe);
            panel.pivots |= 1 << pivot;
            if panel.pivots == eligible {
                break;
            }
        }
        panel
    }

    /// Lists the sums that turn the sources into the reduced rows and clear the pivot columns in all other rows.
    fn list_updates(&self, matrix: &BitMatrix, updates: &mut Vec<Update>) {
        updates.clear();
        for (source, pivot) in mask_ones(self.pivots).enumerate() {
            updates.push(Update { row: self.first_row + source, sources: self.recipes[pivot] ^ 1 << source });
        }
        let recipes = russians::WordSums::new(&self.recipes);
        for row in (0..self.first_row).chain(self.first_row + updates.len()..matrix.rows) {
            let pivots = matrix.padded(row)[self.word] & self.pivots;
            if pivots != 0 {
                updates.push(Update { row, sources: recipes.sum(pivots) });
            }
        }
    }
}
