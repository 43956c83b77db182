//! The inverse of the covariance of a stationary series, in time that goes as its entries.

use super::dot;
use super::vector::add_scaled;

pub(crate) struct Inverse {
    size: usize,
    entries: Vec<f64>,
    /// That of the covariance.
    pub ln_determinant: f64,
}

impl Inverse {
    /// For as many values as there are `covariances`, which start at a lag of zero.
    pub(crate) fn new(covariances: &[f64]) -> Self {
        let size = covariances.len();
        // Durbin's recursion finds the filter that leaves only what is new in the last value.
        let mut filter = vec![1.0];
        let mut reversed = vec![1.0];
        let mut variance = covariances[0];
        let mut ln_determinant = variance.ln();
        for _ in 1..size {
            let reflection = -dot(&reversed, &covariances[1..]) / variance;
            filter.push(0.0);
            reversed.insert(0, 0.0);
            for (forward, backward) in filter.iter_mut().zip(&mut reversed) {
                let before = *forward;
                *forward += reflection * *backward;
                *backward += reflection * before;
            }
            variance *= 1.0 - reflection * reflection;
            ln_determinant += variance.ln();
        }
        // By Gohberg and Semencul's formula, each entry follows from the one diagonally before it.
        let mut entries: Vec<f64> = filter.iter().map(|weight| weight / variance).collect();
        entries.resize(size * size, 0.0);
        for row in 1..size {
            let (above, own) = entries[(row - 1) * size..].split_at_mut(size);
            let forward = filter[row] / variance;
            let backward = reversed[row - 1] / variance;
            own[0] = forward;
            let terms = above.iter().zip(&filter[1..]).zip(&reversed);
            for (entry, ((before, ahead), behind)) in own[1..].iter_mut().zip(terms) {
                *entry = before + forward * ahead - backward * behind;
            }
        }
        Self { size, entries, ln_determinant }
    }

    pub(crate) fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.size..][..self.size]
    }

    /// Its product with a vector, which is quick where that is mostly zeros.
    pub(crate) fn times(&self, vector: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.size];
        for (row, &weight) in vector.iter().enumerate() {
            add_scaled(&mut product, weight, self.row(row));
        }
        product
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::cholesky;
    use crate::testing::assert_near;

    #[test]
    fn it_undoes_the_covariance_and_has_choleskys_determinant() {
        for size in [1, 2, 3, 40] {
            let covariances: Vec<f64> = (1..=size).map(|lag| 3.0 / (lag as f64).sqrt()).collect();
            let between = |a: usize, b: usize| covariances[a.abs_diff(b)];
            let inverse = Inverse::new(&covariances);
            for column in 0..size {
                let own: Vec<f64> = (0..size).map(|row| between(row, column)).collect();
                for (row, entry) in inverse.times(&own).into_iter().enumerate() {
                    assert!((entry - f64::from(row == column)).abs() < 1e-12);
                }
            }
            let factor = cholesky::factor(size, 0.0, between);
            let ln_determinant = factor.iter().map(|row| 2.0 * row[row.len() - 1].ln()).sum();
            assert_near(inverse.ln_determinant, ln_determinant, 1e-12);
        }
    }
}
