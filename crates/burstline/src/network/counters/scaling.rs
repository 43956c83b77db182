//! Scales demands through each gauge in turn until they agree with it, eight slots at a time.
//!
//! This is iterative scaling (Darroch and Ratcliff, 1972). Of all demands that give the readings,
//! it tends to those that are nearest to the first guess in relative entropy. Noisy readings
//! contradict each other, so each may give way in proportion to how hard it has had to pull.

use fearless_simd::{f64x8, prelude::*};

use crate::network::routing::Shares;
use crate::numeric::vector::{self, LANES, dispatch, level};

/// This share of the usual reading counts as no traffic. It keeps every logarithm finite.
pub(super) const NEXT_TO_NOTHING: f64 = 1e-9;
/// Shares that differ by less than this are one but for rounding.
const SAME_SHARE: f64 = 1e-12;

/// A value for each of eight slots.
pub(super) type Lanes = [f64; LANES];

/// What each gauge counts of each demand, under one routing.
pub(super) struct Scaling {
    rows: Vec<Row>,
    /// The usual reading.
    unit: f64,
}

struct Row {
    /// The demands by their share, the largest first, so that one exponential serves many.
    runs: Vec<(f64, Vec<u32>)>,
    /// How readily a usual reading gives way.
    softness: f64,
}

/// Eight slots, after scaling.
pub(super) struct Block {
    /// For each demand.
    pub amounts: Vec<Lanes>,
    /// What each gauge would show for them.
    pub shown: Vec<Lanes>,
}

impl Scaling {
    pub fn new(rows: &[Shares], softness: impl Iterator<Item = f64>, unit: f64) -> Self {
        let row = |(shares, softness): (&Shares, f64)| {
            let mut shares = shares.clone();
            shares.sort_by(|a, b| b.1.total_cmp(&a.1));
            let runs = shares.chunk_by(|a, b| a.1 - b.1 < SAME_SHARE * a.1);
            let run = |run: &[(usize, f64)]| (run[0].1, run.iter().map(|it| it.0 as u32).collect());
            Row { runs: runs.map(run).collect(), softness }
        };
        Self { rows: rows.iter().zip(softness).map(row).collect(), unit }
    }

    /// Starts each slot from `guess` times its level. A missing reading is NaN.
    pub fn fit(&self, guess: &[f64], levels: Lanes, readings: &[Lanes], sweeps: usize) -> Block {
        dispatch!(level(), simd => self.fit_with(simd, guess, levels, readings, sweeps))
    }

    #[inline(always)]
    fn fit_with<S: Simd>(
        &self,
        simd: S,
        guess: &[f64],
        levels: Lanes,
        readings: &[Lanes],
        sweeps: usize,
    ) -> Block {
        let zero = f64x8::splat(simd, 0.0);
        let tiny = NEXT_TO_NOTHING * self.unit;
        let mut amounts = vec![f64x8::load_array(simd, levels); guess.len()];
        for (amount, &guess) in amounts.iter_mut().zip(guess) {
            *amount *= guess;
        }
        let mut pulls = vec![zero; self.rows.len()];
        for _ in 0..sweeps {
            crate::interrupt::check();
            for ((row, &reading), pull) in self.rows.iter().zip(readings).zip(&mut pulls) {
                let Some(&(largest, _)) = row.runs.first() else { continue };
                let reading = f64x8::load_array(simd, reading);
                let give = reading * (row.softness / self.unit);
                let short = vector::ln((reading + tiny) / (row.sum(zero, &amounts) + tiny));
                let step = (short - give * *pull) / (give + largest);
                let step = reading.simd_ge(0.0).select(step, zero);
                *pull += step;
                for (share, demands) in &row.runs {
                    let factor = vector::exp(step * *share);
                    for &demand in demands {
                        amounts[demand as usize] *= factor;
                    }
                }
            }
        }
        let mut block = Block {
            amounts: Vec::with_capacity(amounts.len()),
            shown: Vec::with_capacity(self.rows.len()),
        };
        for row in &self.rows {
            block.shown.push(row.sum(zero, &amounts).to_array());
        }
        for amount in amounts {
            block.amounts.push(amount.to_array());
        }
        block
    }
}

impl Row {
    #[inline(always)]
    fn sum<S: Simd>(&self, zero: f64x8<S>, amounts: &[f64x8<S>]) -> f64x8<S> {
        let mut total = zero;
        for (share, demands) in &self.runs {
            // Two running sums, so that an addition need not wait for the last.
            let mut even = zero;
            let mut odd = zero;
            let (pairs, rest) = demands.as_chunks::<2>();
            for &[first, second] in pairs {
                even += amounts[first as usize];
                odd += amounts[second as usize];
            }
            for &last in rest {
                even += amounts[last as usize];
            }
            total += (even + odd) * *share;
        }
        total
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_totals_of_a_table_give_the_products_of_its_margins() {
        let rows = [[0, 1], [2, 3], [0, 2], [1, 3]].map(|row| row.map(|cell| (cell, 1.0)).to_vec());
        let mut readings = [30.0, 70.0, 40.0, 60.0].map(|total| [total; LANES]);
        readings[3][1] = f64::NAN;
        let scaling = Scaling::new(&rows, std::iter::repeat(0.0), 50.0);
        let block = scaling.fit(&[1.0; 4], [1.0; LANES], &readings, 60);
        for (cell, product) in block.amounts.iter().zip([12.0, 18.0, 28.0, 42.0]) {
            assert_near(cell[0], product, 1e-6);
            // The other three totals fix the one that is missing.
            assert_near(cell[1], product, 1e-6);
        }
    }

    #[test]
    fn two_readings_that_disagree_meet_between_them() {
        let scaling =
            Scaling::new(&[vec![(0, 0.5)], vec![(0, 0.5)]], std::iter::repeat(0.01), 10.0);
        let block = scaling.fit(&[20.0], [1.0; LANES], &[[9.8; LANES], [10.2; LANES]], 400);
        assert_near(block.shown[0][0], 10.0, 2e-3);
    }
}
