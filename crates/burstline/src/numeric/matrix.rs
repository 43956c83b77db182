//! Small square matrices with no negative entry.
//!
//! Nothing here subtracts, so every entry of a result is accurate relative to its own size, however
//! small. A general solver is accurate only relative to the largest.

use fearless_simd::{f64x8, prelude::*};

use super::vector::{self, LANES, dispatch};

#[derive(Debug, Clone)]
pub(crate) struct Matrix {
    /// Each row is padded with zeros to a whole number of vectors.
    rows: Vec<Vec<f64>>,
}

impl Matrix {
    pub(crate) fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let columns = 0..size.next_multiple_of(LANES);
        let row = |i| columns.clone().map(|j| if j < size { entry(i, j) } else { 0.0 }).collect();
        Self { rows: (0..size).map(row).collect() }
    }

    pub(crate) fn diagonal(entries: &[f64]) -> Self {
        Self::from_fn(entries.len(), |i, j| if i == j { entries[i] } else { 0.0 })
    }

    pub(crate) fn row_sums(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.iter().sum()).collect()
    }

    pub(crate) fn plus(mut self, other: &Self) -> Self {
        self.rows.iter_mut().zip(&other.rows).for_each(|(row, more)| add_scaled(row, 1.0, more));
        self
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        crate::interrupt::check();
        Self { rows: self.rows.iter().map(|row| other.row_times(row)).collect() }
    }

    /// The product of a row vector and this matrix.
    fn row_times(&self, row: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.rows[0].len()];
        row.iter().zip(&self.rows).for_each(|(&by, own)| add_scaled(&mut product, by, own));
        product
    }

    /// The mean time that a Markov chain spends in each state before it leaves, from each start.
    ///
    /// The chain moves at the rates off this matrix's diagonal, and leaves at the rates `exits`.
    /// Each pivot is a sum of the rates that remain, as in Grassmann, Taksar and Heyman's method.
    pub(crate) fn sojourns(self, mut exits: Vec<f64>) -> Self {
        let (size, mut moves) = (self.rows.len(), self.rows);
        let mut times = Self::diagonal(&vec![1.0; size]).rows;
        for k in 0..size {
            let ((done, later), (own, others)) =
                (moves.split_at_mut(k + 1), times.split_at_mut(k + 1));
            let pivot = exits[k] + done[k][k + 1..].iter().sum::<f64>();
            done[k][..=k].fill(0.0);
            done[k].iter_mut().chain(&mut own[k]).for_each(|entry| *entry /= pivot);
            exits[k] /= pivot;
            for (i, (row, time)) in (k + 1..).zip(later.iter_mut().zip(others)) {
                let rate = row[k];
                add_scaled(row, rate, &done[k]);
                add_scaled(time, rate, &own[k]);
                exits[i] += rate * exits[k];
            }
        }
        for k in (0..size).rev() {
            let (own, later) = times.split_at_mut(k + 1);
            for (&chance, time) in moves[k][k + 1..].iter().zip(&*later) {
                add_scaled(&mut own[k], chance, time);
            }
        }
        Self { rows: times }
    }

    /// The logarithm of the sum of `row` times this matrix to a whole `power`.
    pub(crate) fn ln_power_sum(mut self, row: &[f64], mut power: f64) -> f64 {
        let (mut row, mut ln_sum, mut ln_scale) = (row.to_vec(), 0.0, 0.0);
        loop {
            let scale: f64 = self.row_sums().iter().sum();
            self.rows.iter_mut().flatten().for_each(|entry| *entry /= scale);
            ln_scale += scale.ln();
            if power % 2.0 == 1.0 {
                row = self.row_times(&row);
                let sum: f64 = row.iter().sum();
                row.iter_mut().for_each(|entry| *entry /= sum);
                ln_sum += ln_scale + sum.ln();
            }
            if power < 2.0 {
                return ln_sum;
            }
            (self, ln_scale, power) = (self.times(&self), 2.0 * ln_scale, (power / 2.0).floor());
        }
    }
}

fn add_scaled(sum: &mut [f64], by: f64, more: &[f64]) {
    #[inline(always)]
    fn with<S: Simd>(simd: S, sum: &mut [f64], by: f64, more: &[f64]) {
        for (sum, more) in sum.chunks_exact_mut(LANES).zip(more.chunks_exact(LANES)) {
            (f64x8::from_slice(simd, sum) + f64x8::from_slice(simd, more) * by).store_slice(sum);
        }
    }
    if by != 0.0 {
        dispatch!(vector::level(), simd => with(simd, sum, by, more));
    }
}
