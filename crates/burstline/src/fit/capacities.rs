//! A model's capacities over a table of buffers and targets: quickly, and then truly.

use rayon::prelude::*;

use crate::effort::Effort;
use crate::formula::Question;
use crate::model::Traffic;
use crate::model::saddlepoint::Saddlepoint;
use crate::numeric::search::whole_ladder;
use crate::numeric::special::normal_tail_inverse;
use crate::queue::{Link, Measure, Unknown};
use crate::simulate;

/// About how much the likeliest window falls short of the whole queue.
const SHORTFALL: f64 = 2.5;
const WINDOWS_PER_OCTAVE: f64 = 1.5;
/// The precision of the engine's probabilities. That of the capacities is several times finer.
const PRECISION: f64 = 0.1;
/// A target is fitted only if the trace passes the buffer in this many slots at it.
const FEWEST_OVER: f64 = 5.0;

/// Buffers and targets at a horizon. Cells are listed by target, and then by buffer.
pub(super) struct Table {
    pub buffers: Vec<f64>,
    pub targets: Vec<f64>,
    pub horizon: f64,
}

impl Table {
    /// The cells for a trace of `length` slots, of which `known` have data, with amounts in
    /// standard deviations of a slot.
    pub(super) fn for_trace(length: usize, known: usize, mean: f64) -> Self {
        // Four targets, from the rarest that the trace shows well to about thirty times commoner.
        let rarest = rarest_target(known);
        let commonest = (30.0 * rarest).clamp(0.02, 0.2);
        let targets = (0..4).map(|i| commonest * (rarest / commonest).powf(f64::from(i) / 3.0));
        // Buffers from none to one that holds a hundred mean slots, or many of the traffic's swings.
        let largest = (100.0 * mean).clamp(30.0, 300.0).min(known as f64 / 10.0);
        let buffers = (0..6).map(|i| 0.3 * (largest / 0.3).powf(f64::from(i) / 5.0));
        let buffers = std::iter::once(0.0).chain(buffers).collect();
        Self { buffers, targets: targets.collect(), horizon: length as f64 }
    }

    /// The buffer and the target of each cell.
    pub(super) fn cells(&self) -> Vec<(f64, f64)> {
        self.targets.iter().flat_map(|&p| self.buffers.iter().map(move |&x| (x, p))).collect()
    }

    /// The capacities, less the mean, by the one-window formula.
    ///
    /// A window's quantile serves every buffer, and the capacity is the steepest line under them.
    pub(super) fn quick(&self, traffic: &Traffic) -> Vec<f64> {
        let mut spares = vec![f64::NEG_INFINITY; self.targets.len() * self.buffers.len()];
        let scores: Vec<f64> = self.targets.iter().copied().map(score).collect();
        for window in whole_ladder(WINDOWS_PER_OCTAVE, self.horizon) {
            let mut tilt = None;
            for (&score, row) in scores.iter().zip(spares.chunks_mut(self.buffers.len())) {
                let point = Saddlepoint::for_score(traffic, window, score, tilt);
                tilt = Some(point.tilt);
                for (spare, buffer) in row.iter_mut().zip(&self.buffers) {
                    *spare = spare.max((point.excess - buffer) / window);
                }
            }
        }
        spares
    }

    /// The capacities, less the mean, by the engine, from guesses at them and a typical `scale`.
    pub(super) fn simulated(
        &self,
        traffic: &Traffic,
        guesses: &[f64],
        scale: f64,
        effort: &Effort,
    ) -> Vec<f64> {
        let (mean, effort) = (traffic.mean(), effort.step(PRECISION, 0.002));
        let solve = |((buffer, target), &guess): ((f64, f64), &f64)| {
            let (mut middle, mut step) = (guess, 0.04 * guess.abs().max(0.05 * scale));
            for _ in 0..5 {
                let spares =
                    [-6.0, -3.0, -1.0, 0.0, 1.0, 3.0, 6.0].map(|rung| middle + rung * step);
                let links = spares.map(|spare| Link { capacity: mean + spare, buffer });
                let (measure, horizon) = (Measure::Overflow, Some(self.horizon));
                let question = Question { traffic, link: links[3], measure, horizon };
                let misses = simulate::nearby(&question, &links, &effort);
                let misses: Vec<_> =
                    misses.iter().map(|e| e.ln_probability - target.ln()).collect();
                match misses.iter().rposition(|&miss| miss > 0.0) {
                    None => (middle, step) = (middle - 10.0 * step, 1.5 * step),
                    Some(6) => (middle, step) = (middle + 10.0 * step, 1.5 * step),
                    Some(rung) => {
                        let share = misses[rung] / (misses[rung] - misses[rung + 1]);
                        middle = spares[rung] + share * (spares[rung + 1] - spares[rung]);
                        if misses[3].abs() < 1.5 {
                            break;
                        }
                        step /= 2.0;
                    }
                }
            }
            middle
        };
        self.cells().into_par_iter().zip(guesses).map(solve).collect()
    }
}

/// The rarest target that is fitted in a trace of so many slots.
pub(crate) fn rarest_target(slots: usize) -> f64 {
    (FEWEST_OVER / slots as f64).clamp(1e-4, 0.05)
}

fn score(target: f64) -> f64 {
    normal_tail_inverse((target / SHORTFALL).ln())
}

/// One capacity by the one-window formula, for `traffic` moved to the given `mean`.
pub(super) fn quick_capacity(
    traffic: &Traffic,
    mean: f64,
    unknown: Unknown,
    target: f64,
    horizon: f64,
) -> f64 {
    // The buffer is an amount plus so many slots of the capacity.
    let amount = unknown.link(0.0).buffer;
    let delay = unknown.link(1.0).buffer - amount;
    let for_window = |window: f64| {
        let excess = Saddlepoint::for_score(traffic, window, score(target), None).excess;
        (mean * window + excess - amount) / (window + delay)
    };
    whole_ladder(2.0 * WINDOWS_PER_OCTAVE, horizon)
        .map(for_window)
        .fold(f64::NEG_INFINITY, f64::max)
}
