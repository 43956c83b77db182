//! Cholesky's factor of a covariance matrix.

use super::dot;

/// The lower triangle L for which L Lᵀ is the matrix, as rows of length 1, 2, and so on.
///
/// `covariance(i, j)` is asked only for j ≤ i. Row i regresses variable i on what is new in each
/// earlier one, and its last entry is the deviation that is left. A variable that keeps no more than
/// `least_share` of its variance counts as fixed by the earlier ones. Its column is then zero, so
/// that rounding errors are not magnified.
pub(crate) fn factor(
    size: usize,
    least_share: f64,
    covariance: impl Fn(usize, usize) -> f64,
) -> Vec<Vec<f64>> {
    let mut rows: Vec<Vec<f64>> = Vec::with_capacity(size);
    for i in 0..size {
        let mut row = Vec::with_capacity(i + 1);
        for (j, above) in rows.iter().enumerate() {
            let left = covariance(i, j) - dot(&row, above);
            row.push(if above[j] > 0.0 { left / above[j] } else { 0.0 });
        }
        let variance = covariance(i, i);
        let left = variance - dot(&row, &row);
        row.push(if left > least_share * variance { left.sqrt() } else { 0.0 });
        rows.push(row);
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_known_factor_is_found() {
        let matrix = [[4.0, 12.0, -16.0], [12.0, 37.0, -43.0], [-16.0, -43.0, 98.0]];
        let rows = factor(3, 0.0, |i, j| matrix[i][j]);
        assert_eq!(rows, [vec![2.0], vec![6.0, 1.0], vec![-8.0, 5.0, 3.0]]);
    }

    #[test]
    fn a_variable_that_repeats_another_gets_a_column_of_zeros() {
        let matrix = [[1.0, 1.0, 3.0], [1.0, 1.0 + 1e-14, 3.0], [3.0, 3.0, 25.0]];
        let rows = factor(3, 1e-11, |i, j| matrix[i][j]);
        assert_eq!(rows, [vec![1.0], vec![1.0, 0.0], vec![3.0, 0.0, 4.0]]);
    }
}
