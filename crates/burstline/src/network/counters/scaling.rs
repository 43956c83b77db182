//! Scales demands through each gauge in turn until they agree with it, sixteen slots at a time.
//!
//! This is iterative scaling (Darroch and Ratcliff, 1972). Of all demands that give the readings,
//! it tends to those that are nearest to the first guess in relative entropy. Noisy readings
//! contradict each other, so each may give way in proportion to how hard it has had to pull.
//!
//! Most of the time goes to fetching demands, so they are kept to seven digits, as shares of the
//! usual reading. No counter is that exact, and each sweep mends the rounding of the last.

use fearless_simd::{f32x16, f64x8, prelude::*};

use crate::network::routing::Shares;
use crate::numeric::vector::{self, LANES, dispatch, level};

/// This share of the usual reading counts as no traffic. It keeps every logarithm finite.
pub(super) const NEXT_TO_NOTHING: f64 = 1e-9;
/// Shares that differ by less than this are one but for rounding.
const SAME_SHARE: f64 = 1e-12;
/// A smaller step would only chase the rounding, and make the demands drift from sweep to sweep.
const LEAST_STEP: f64 = 2.0 * f32::EPSILON as f64;

/// The slots that are scaled at once.
pub(super) const WIDTH: usize = 2 * LANES;

/// A value for each of those slots.
pub(super) type Lanes = [f64; WIDTH];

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

/// Those slots, after scaling.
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
        let in_units = |lanes: &Lanes| halves(simd, lanes.map(|amount| amount / self.unit));
        let readings: Vec<_> = readings.iter().map(in_units).collect();
        let mut amounts = vec![narrowed(halves(simd, levels)); guess.len()];
        for (amount, &guess) in amounts.iter_mut().zip(guess) {
            *amount *= (guess / self.unit) as f32;
        }
        let zero = f64x8::splat(simd, 0.0);
        let mut pulls = vec![[zero; 2]; self.rows.len()];
        for _ in 0..sweeps {
            crate::interrupt::check();
            for ((row, reading), pull) in self.rows.iter().zip(&readings).zip(&mut pulls) {
                let Some(&(largest, _)) = row.runs.first() else { continue };
                let sum = halves(simd, row.sum(simd, &amounts));
                let mut steps = [zero; 2];
                for half in 0..2 {
                    let give = reading[half] * row.softness;
                    let ratio = (reading[half] + NEXT_TO_NOTHING) / (sum[half] + NEXT_TO_NOTHING);
                    let step = (vector::rough_ln(ratio) - give * pull[half]) / (give + largest);
                    let is_due = reading[half].simd_ge(0.0) & step.abs().simd_ge(LEAST_STEP);
                    steps[half] = is_due.select(step, zero);
                    pull[half] += steps[half];
                }
                for &(share, ref demands) in &row.runs {
                    let [first, second] = steps;
                    let factor = narrowed([
                        vector::rough_exp(first * share),
                        vector::rough_exp(second * share),
                    ]);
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
            block.shown.push(row.sum(simd, &amounts).map(|sum| sum * self.unit));
        }
        for amount in amounts {
            block.amounts.push(amount.to_array().map(|amount| f64::from(amount) * self.unit));
        }
        block
    }
}

#[inline(always)]
fn halves<S: Simd>(simd: S, lanes: Lanes) -> [f64x8<S>; 2] {
    [f64x8::from_slice(simd, &lanes[..LANES]), f64x8::from_slice(simd, &lanes[LANES..])]
}

#[inline(always)]
fn narrowed<S: Simd>([first, second]: [f64x8<S>; 2]) -> f32x16<S> {
    let mut lanes = [0.0; WIDTH];
    for lane in 0..LANES {
        lanes[lane] = first[lane] as f32;
        lanes[LANES + lane] = second[lane] as f32;
    }
    f32x16::load_array(first.token(), lanes)
}

impl Row {
    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, amounts: &[f32x16<S>]) -> Lanes {
        let zero = f32x16::splat(simd, 0.0);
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
            total += (even + odd) * *share as f32;
        }
        total.to_array().map(f64::from)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn the_totals_of_a_table_give_the_products_of_its_margins() {
        let rows = [[0, 1], [2, 3], [0, 2], [1, 3]].map(|row| row.map(|cell| (cell, 1.0)).to_vec());
        let mut readings = [30.0, 70.0, 40.0, 60.0].map(|total| [total; WIDTH]);
        readings[3][1] = f64::NAN;
        let scaling = Scaling::new(&rows, std::iter::repeat(0.0), 50.0);
        let block = scaling.fit(&[1.0; 4], [1.0; WIDTH], &readings, 60);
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
        let block = scaling.fit(&[20.0], [1.0; WIDTH], &[[9.8; WIDTH], [10.2; WIDTH]], 400);
        assert_near(block.shown[0][0], 10.0, 2e-3);
    }
}
