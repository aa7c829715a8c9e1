//! Elimination against the textbook's, on every instruction set.

use fastrand::Rng;

use super::BitMatrix;
use crate::simd::for_each_isa;

/// A matrix of some density, with dependent rows and empty columns.
fn random_matrix(rng: &mut Rng, rows: usize, columns: usize) -> BitMatrix {
    let mut matrix = BitMatrix::zero(rows, columns);
    let (density, used) = ([0.5, 0.1, 0.01][rng.usize(..3)], [1.0, 0.7, 0.05][rng.usize(..3)]);
    for column in 0..columns {
        if rng.f64() < used {
            (0..rows).filter(|_| rng.f64() < density).for_each(|row| matrix.flip(row, column));
        }
    }
    for _ in 0..rng.usize(..=rows) {
        let target = rng.usize(..rows);
        for source in [target, rng.usize(..rows), rng.usize(..rows)] {
            matrix.add_row(target, source);
        }
    }
    matrix
}

fn textbook(matrix: &BitMatrix, pivot_columns: usize) -> (Vec<usize>, BitMatrix) {
    let (mut matrix, mut pivots) = (matrix.clone(), Vec::new());
    for column in 0..pivot_columns {
        let rank = pivots.len();
        let Some(found) = (rank..matrix.rows).find(|&row| matrix.get(row, column)) else { continue };
        matrix.swap_rows(rank, found);
        for row in 0..matrix.rows {
            if row != rank && matrix.get(row, column) {
                matrix.add_row(row, rank);
            }
        }
        pivots.push(column);
    }
    (pivots, matrix)
}

fn span_the_same(a: &BitMatrix, b: &BitMatrix) -> bool {
    textbook(a, a.columns) == textbook(b, b.columns)
}

#[test]
fn row_operations_work_entry_by_entry() {
    let mut rng = Rng::with_seed(1);
    for columns in [0, 1, 63, 64, 65, 512, 513, 1500] {
        let matrix = random_matrix(&mut rng, 6, columns);
        for (a, b) in (0..36).map(|pair| (pair / 6, pair % 6)) {
            let expected: Vec<_> = (0..columns).filter(|&c| matrix.get(a, c) != matrix.get(b, c)).collect();
            for_each_isa(|_| {
                let mut sum = matrix.clone();
                sum.add_row(a, b);
                assert_eq!(sum.ones(a).collect::<Vec<_>>(), expected);
                assert_eq!(matrix.sum_weight(a, b), expected.len());
                assert!((0..6).all(|row| row == a || sum.row(row) == matrix.row(row)));
            });
        }
        assert_eq!(matrix.row(5).len(), columns.div_ceil(64));
    }
}

#[test]
fn reduction_agrees_with_the_textbook() {
    let mut rng = Rng::with_seed(2);
    for rows in [0, 1, 3, 63, 64, 65, 200, 600] {
        for columns in [0, 1, 5, 64, 65, 130, 512, 700, 1300, 2100] {
            let matrix = random_matrix(&mut rng, rows, columns);
            for pivot_columns in [columns, rng.usize(..=columns)] {
                let (pivots, expected) = textbook(&matrix, pivot_columns);
                let mut results = Vec::new();
                for_each_isa(|_| {
                    let mut reduced = matrix.clone();
                    assert_eq!(reduced.reduce(pivot_columns, || false).as_ref(), Some(&pivots));
                    results.push(reduced);
                });
                let reduced = &results[0];
                assert!(results.iter().all(|result| result == reduced));
                // The columns that ride along depend on which rows were chosen.
                let left = |&column: &usize| column < pivot_columns;
                assert!(
                    (0..rows).all(|row| reduced.ones(row).take_while(left).eq(expected.ones(row).take_while(left)))
                );
                assert!(span_the_same(reduced, &matrix));
            }
        }
    }
}

#[test]
fn a_stopped_reduction_keeps_the_span() {
    let mut rng = Rng::with_seed(3);
    let mut matrix = BitMatrix::zero(300, 300);
    (0..300 * 300).filter(|_| rng.bool()).for_each(|entry| matrix.flip(entry / 300, entry % 300));
    let (mut stopped, mut answers) = (matrix.clone(), [false, false, true].into_iter());
    assert_eq!(stopped.reduce(300, || answers.next().unwrap()), None);
    assert!(stopped != matrix && span_the_same(&stopped, &matrix));
}

#[test]
#[should_panic(expected = "no column 3 in a matrix of 3 columns")]
fn the_padding_is_out_of_reach() {
    BitMatrix::zero(2, 3).flip(0, 3);
}
