//! Small square matrices with no negative entry.
//!
//! Nothing here subtracts, so every entry of a result is accurate relative to its own size, however
//! small. A general solver is accurate only relative to the largest.

use super::vector::add_scaled;

#[derive(Debug, Clone)]
pub(crate) struct Matrix {
    rows: Vec<Vec<f64>>,
}

impl Matrix {
    pub(crate) fn from_fn(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let row = |i| (0..size).map(|j| entry(i, j)).collect();
        Self { rows: (0..size).map(row).collect() }
    }

    pub(crate) fn diagonal(entries: &[f64]) -> Self {
        Self::from_fn(entries.len(), |i, j| if i == j { entries[i] } else { 0.0 })
    }

    pub(crate) fn row_sums(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.iter().sum()).collect()
    }

    pub(crate) fn plus(mut self, other: &Self) -> Self {
        for (row, more) in self.rows.iter_mut().zip(&other.rows) {
            add_scaled(row, 1.0, more);
        }
        self
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        crate::interrupt::check();
        Self { rows: self.rows.iter().map(|row| other.row_times(row)).collect() }
    }

    /// The product of a row vector and this matrix.
    fn row_times(&self, row: &[f64]) -> Vec<f64> {
        let mut product = vec![0.0; self.rows[0].len()];
        for (&by, own) in row.iter().zip(&self.rows) {
            add_scaled(&mut product, by, own);
        }
        product
    }

    /// The mean time that a Markov chain spends in each state before it leaves, from each start.
    ///
    /// The chain moves at the rates off this matrix's diagonal, and leaves at the rates `exits`.
    /// Each pivot is a sum of the rates that remain, as in Grassmann, Taksar and Heyman's method.
    pub(crate) fn sojourns(self, mut exits: Vec<f64>) -> Self {
        let size = self.rows.len();
        let mut moves = self.rows;
        let mut times = Self::diagonal(&vec![1.0; size]).rows;
        // Take out one state at a time, and pass its moves on to the later states that lead to it.
        for k in 0..size {
            let (done, later) = moves.split_at_mut(k + 1);
            let (own, others) = times.split_at_mut(k + 1);
            let pivot = exits[k] + done[k][k + 1..].iter().sum::<f64>();
            done[k][..=k].fill(0.0);
            for entry in done[k].iter_mut().chain(&mut own[k]) {
                *entry /= pivot;
            }
            exits[k] /= pivot;
            for (i, (row, time)) in (k + 1..).zip(later.iter_mut().zip(others)) {
                let rate = row[k];
                add_scaled(row, rate, &done[k]);
                add_scaled(time, rate, &own[k]);
                exits[i] += rate * exits[k];
            }
        }
        // Back again: a state's times include those of the later states that it moves to.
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
        let mut row = row.to_vec();
        let mut ln_sum = 0.0;
        let mut ln_scale = 0.0;
        // By repeated squaring. The entries are rescaled each time, as a high power would
        // underflow.
        loop {
            let scale: f64 = self.row_sums().iter().sum();
            for own in &mut self.rows {
                for entry in own {
                    *entry /= scale;
                }
            }
            ln_scale += scale.ln();
            if power % 2.0 == 1.0 {
                row = self.row_times(&row);
                let sum: f64 = row.iter().sum();
                for entry in &mut row {
                    *entry /= sum;
                }
                ln_sum += ln_scale + sum.ln();
            }
            if power < 2.0 {
                return ln_sum;
            }
            self = self.times(&self);
            ln_scale *= 2.0;
            power = (power / 2.0).floor();
        }
    }
}
