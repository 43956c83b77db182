//! Square matrices with a row for each gauge, and the few products that the estimate takes of them.

use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;

use crate::network::routing::Shares;
use crate::numeric::cholesky;
use crate::numeric::vector::{LANES, add_scaled, dispatch, level};

/// A product is found in tiles of so many rows and columns, whose sums stay in registers.
const TILE: usize = LANES;
/// A row that keeps no more than this share of its variance is fixed by the others.
const LEAST_SHARE: f64 = 1e-12;

/// Its rows and columns are padded with zeros to whole tiles.
#[derive(Clone)]
pub(super) struct Square {
    size: usize,
    width: usize,
    entries: Vec<f64>,
}

impl Square {
    pub fn zeros(size: usize) -> Self {
        let width = size.next_multiple_of(TILE).max(TILE);
        Self { size, width, entries: vec![0.0; width * width] }
    }

    /// The covariance of gauges that count these shares of independent variables.
    pub fn covariance(size: usize, variables: &[Shares], variances: &[f64]) -> Self {
        let mut sum = Self::zeros(size);
        for (shares, variance) in variables.iter().zip(variances) {
            for &(row, one) in shares {
                let row = sum.row_mut(row);
                for &(column, other) in shares {
                    row[column] += variance * one * other;
                }
            }
        }
        sum
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.width..][..self.size]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.width..][..self.size]
    }

    /// vᵀ M v, for a symmetric matrix and a vector that is mostly zeros.
    pub fn form(&self, vector: &[(usize, f64)]) -> f64 {
        let with_row = |(place, &(own, one)): (usize, &(usize, f64))| {
            let row = self.row(own);
            let earlier = vector[..place].iter().map(|&(column, other)| row[column] * other);
            one * (2.0 * earlier.sum::<f64>() + row[own] * one)
        };
        vector.iter().enumerate().map(with_row).sum()
    }

    /// Adds u vᵀ for each pair of these vectors, which follow each other at the padded width.
    /// Of a sum that `is_symmetric`, only half is worked out.
    fn add_products(&mut self, left: &[f64], right: &[f64], is_symmetric: bool) {
        let width = self.width;
        let (left, _) = left.as_chunks::<TILE>();
        let (right, _) = right.as_chunks::<TILE>();
        self.entries.par_chunks_mut(TILE * width).enumerate().for_each(|(band, rows)| {
            crate::interrupt::check();
            let own: Vec<[f64; TILE]> =
                left[band..].iter().step_by(width / TILE).copied().collect();
            let wanted = if is_symmetric { band + 1 } else { width / TILE };
            dispatch!(level(), simd => add_band(simd, rows, &own, right, wanted));
        });
        if is_symmetric {
            for row in 0..self.size {
                for column in 0..row {
                    self.entries[column * width + row] = self.entries[row * width + column];
                }
            }
        }
    }

    /// Adds v vᵀ for the vector that `fill` writes for each of these items.
    pub fn add_outer<T: Sync>(&mut self, items: &[T], fill: impl Fn(&T, &mut [f64]) + Sync) {
        const AT_ONCE: usize = 256;
        for batch in items.chunks(AT_ONCE) {
            let mut vectors = vec![0.0; batch.len() * self.width];
            let rooms = vectors.par_chunks_mut(self.width).zip(batch);
            rooms.for_each(|(vector, item)| fill(item, &mut vector[..self.size]));
            self.add_products(&vectors, &vectors, true);
        }
    }

    /// M N M, where both are symmetric.
    pub fn around(&self, inner: &Self) -> Self {
        self.transposed_times(&inner.transposed_times(self, false), true)
    }

    /// Mᵀ N.
    fn transposed_times(&self, other: &Self, is_symmetric: bool) -> Self {
        let mut product = Self::zeros(self.size);
        product.add_products(&self.entries, &other.entries, is_symmetric);
        product
    }

    /// The inverse of a covariance. A row that the others fix is left out of it.
    pub fn inverse(&self) -> Self {
        let factor = cholesky::factor(self.size, LEAST_SHARE, |row, column| self.row(row)[column]);
        let mut lower = Self::zeros(self.size);
        for (row, weights) in factor.iter().enumerate().filter(|(row, it)| it[*row] > 0.0) {
            crate::interrupt::check();
            let (above, own) = lower.entries.split_at_mut(row * self.width);
            own[row] = 1.0 / weights[row];
            for (earlier, other) in above.chunks(self.width).enumerate() {
                add_scaled(own, -weights[earlier] / weights[row], &other[..=earlier]);
            }
        }
        lower.transposed_times(&lower, true)
    }
}

/// Adds the products to the first `wanted` tiles of one band of rows. `left` holds that band's part of
/// each vector.
#[inline(always)]
fn add_band<S: Simd>(
    simd: S,
    rows: &mut [f64],
    left: &[[f64; TILE]],
    right: &[[f64; TILE]],
    wanted: usize,
) {
    let (rows, _) = rows.as_chunks_mut::<TILE>();
    let tiles = rows.len() / TILE;
    for tile in 0..wanted {
        let mut sums = [f64x8::splat(simd, 0.0); TILE];
        for (weights, vector) in left.iter().zip(right.chunks_exact(tiles)) {
            let part = f64x8::load_array(simd, vector[tile]);
            for row in 0..TILE {
                sums[row] += part * weights[row];
            }
        }
        for row in 0..TILE {
            let entries = &mut rows[row * tiles + tile];
            *entries = (f64x8::load_array(simd, *entries) + sums[row]).to_array();
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::cases;

    proptest! {
        #![proptest_config(cases(16))]

        #[test]
        fn a_covariance_times_its_inverse_is_the_identity(
            size in 1..20usize, values in prop::collection::vec(-1.0..1.0f64, 600),
        ) {
            let units: Vec<Shares> = (0..size).map(|row| vec![(row, 1.0)]).collect();
            let mut matrix = Square::covariance(size, &units, &vec![0.5; size]);
            let vectors: Vec<&[f64]> = values.chunks_exact(size).collect();
            matrix.add_outer(&vectors, |vector, into| into.copy_from_slice(vector));
            let corner: f64 = vectors.iter().map(|it| it[0] * it[0]).sum();
            prop_assert!((matrix.form(&[(0, 2.0)]) - 4.0 * (corner + 0.5)).abs() < 1e-9);

            let product = matrix.transposed_times(&matrix.inverse(), false);
            for row in 0..size {
                for (column, entry) in product.row(row).iter().enumerate() {
                    prop_assert!((entry - f64::from(row == column)).abs() < 1e-9);
                }
            }
        }
    }
}
