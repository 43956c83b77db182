//! A model's capacities over a table of buffers and targets: quickly, and then truly.

use rayon::prelude::*;

use crate::effort::Effort;
use crate::formula::Question;
use crate::model::saddlepoint::Saddlepoint;
use crate::model::{Part, Process, Traffic};
use crate::numeric::search::whole_ladder;
use crate::numeric::special::normal_tail_inverse;
use crate::queue::{Link, Measure};
use crate::simulate;

/// About how much the likeliest window falls short of the whole queue.
const SHORTFALL: f64 = 2.5;
const WINDOWS_PER_OCTAVE: f64 = 1.5;
/// The precision of the engine's probabilities. That of the capacities is several times finer.
const PRECISION: f64 = 0.1;
const MOST_LADDERS: usize = 6;
/// The worst of the windows in a trace is typically as rare as this over the number that fit in it.
const WORST_WINDOW: f64 = 0.15;
/// A target is fitted only if the trace passes the buffer in this many slots at it.
const FEWEST_OVER: f64 = 5.0;

/// Buffers and targets at a horizon. Cells are listed by target, and then by buffer.
pub(super) struct Table {
    pub buffers: Vec<f64>,
    pub targets: Vec<f64>,
    pub horizon: f64,
    /// Whether the quick capacities are those that one trace of that length would typically need,
    /// in place of those that the model needs in the long run.
    pub for_one_trace: bool,
}

impl Table {
    /// The cells for a trace of `length` slots, of which `known` have data, with amounts in
    /// standard deviations of a slot.
    pub(super) fn for_trace(length: usize, known: usize, mean: f64) -> Self {
        let rarest = rarest_target(known);
        let targets = targets((30.0 * rarest).clamp(0.02, 0.2), rarest);
        // Buffers from none to one that holds a hundred mean slots, or many of the traffic's swings.
        let largest = (100.0 * mean).clamp(30.0, 300.0).min(known as f64 / 10.0);
        let buffers = (0..6).map(|i| 0.3 * (largest / 0.3).powf(f64::from(i) / 5.0));
        let buffers = std::iter::once(0.0).chain(buffers).collect();
        Self { buffers, targets, horizon: length as f64, for_one_trace: false }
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
        for window in whole_ladder(WINDOWS_PER_OCTAVE, self.horizon) {
            // One trace holds nothing rarer than its worst window, however rare the target.
            let unseen =
                if self.for_one_trace { WORST_WINDOW * window / self.horizon } else { 0.0 };
            let mut tilt = None;
            for (target, row) in self.targets.iter().zip(spares.chunks_mut(self.buffers.len())) {
                let excess = quantile(traffic, window, target + SHORTFALL * unseen, &mut tilt);
                for (spare, buffer) in row.iter_mut().zip(&self.buffers) {
                    *spare = spare.max((excess - buffer) / window);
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
            for _ in 0..MOST_LADDERS {
                let spares =
                    [-6.0, -3.0, -1.0, 0.0, 1.0, 3.0, 6.0].map(|rung| middle + rung * step);
                let links = spares.map(|spare| Link { capacity: mean + spare, buffer });
                let (measure, horizon) = (Measure::Overflow, Some(self.horizon));
                let question = Question { traffic, link: links[3], measure, horizon };
                let misses = simulate::nearby(&question, &links, &effort);
                let misses: Vec<_> =
                    misses.iter().map(|e| e.ln_probability - target.ln()).collect();
                match misses.iter().rposition(|&miss| miss > 0.0) {
                    None => (middle, step) = (middle - 10.0 * step, 2.0 * step),
                    Some(6) => (middle, step) = (middle + 10.0 * step, 2.0 * step),
                    Some(rung) => {
                        let share = misses[rung] / (misses[rung] - misses[rung + 1]);
                        middle = spares[rung] + share * (spares[rung + 1] - spares[rung]);
                        if misses[3].abs() < 1.5 {
                            break;
                        }
                        step /= 4.0;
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

fn targets(commonest: f64, rarest: f64) -> Vec<f64> {
    (0..4).map(|i| commonest * (rarest / commonest).powf(f64::from(i) / 3.0)).collect()
}

/// How far a window's work must be allowed above its mean, for the queue to meet `target`. `tilt`
/// carries the saddlepoint from one target to the next.
fn quantile(traffic: &Traffic, window: f64, target: f64, tilt: &mut Option<f64>) -> f64 {
    let score = normal_tail_inverse((target / SHORTFALL).ln());
    let point = Saddlepoint::for_score(traffic, window, score, *tilt);
    *tilt = Some(point.tilt);
    // The saddlepoint gives bursts their weight even when they are rarer than the target, and a
    // search would make the most of that.
    let Some(bursts) = traffic.parts.iter().find_map(Part::bursts) else { return point.excess };
    let weight = bursts.arrivals * (window + bursts.mean_duration()) / target - 1.0;
    if weight >= 1.0 {
        return point.excess;
    }
    let noise = traffic.sum(|part| part.bursts().map_or_else(|| part.variance(window), |_| 0.0));
    let without = score * noise.sqrt() - bursts.mean() * window;
    without + weight.max(0.0) * (point.excess - without)
}
