//! The quasi-stationary sum (section 4.1 of Addie, Neame and Zukerman, 2002).
//!
//! An approximation for one kind of bursts. The bursts that span a window take a Poisson number of
//! shares of the capacity, the Gaussian formula serves for the rest, and the window is the one that
//! gives the largest sum. It holds over the whole range of buffers, mostly within a factor of ten.
//!
//! It is poor where swings within one slot decide the answer.
//!
//! The paper takes a term as 1 whenever the long bursts overload the link. We do so only if their
//! mean work also fills the buffer within the window, since the queue has only that long to build.
//!
//! In the 242 cases of the example `method_errors`, this was 1.2 times the answer of `simulate` in
//! the median, and ranged from 0.074 to 105 times. In the 238 cases where it gave no warning, the
//! median was 1.2 and the range 0.074 to 15.

use std::cell::Cell;

use super::burst_queue::BurstQueue;
use super::scan::{Point, higher};
use super::split::ShortBursts;
use super::{Question, gaussian, many_sources, window_search};
use crate::numeric::poisson::{self, ln_add};
use crate::numeric::search::peak;
use crate::queue::{Estimate, Kind};

/// Terms this far below the largest, in their logarithm, end the sum.
const NEGLIGIBLE: f64 = 14.0;
/// Terms are sampled at a stride over which they fall by about this much from the largest. That is
/// a sixth of their width, and leaves an error below 1e-3.
const FALL_PER_STRIDE: f64 = 0.015;
const MOST_TERMS: usize = 1000;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let Point { place: window, height: ln_probability } = likeliest(question);
    let seconds = window.is_finite().then_some(window * question.traffic.slot);
    Estimate::new(Kind::Approximation, ln_probability)
        .with("duration", seconds)
        .with("mean_long_bursts", queue.bursts.spanning(window))
        .within_slots("quasi-stationary", many_sources::gain_within_slot(question))
        .for_measure(question)
}

/// The best window and its sum. As the window grows without end, the sum becomes `gaussian`.
pub(crate) fn likeliest(question: &Question) -> Point {
    let queue = BurstQueue::of(question);
    let best = window_search::likeliest(question, |window| Terms::new(&queue, window).ln_sum());
    match question.horizon {
        Some(_) => best,
        None => higher(best, Point { place: f64::INFINITY, ..gaussian::likeliest(question) }),
    }
}

/// The terms of the sum for one window, by the number of long bursts.
pub(super) struct Terms<'a> {
    queue: &'a BurstQueue,
    short: ShortBursts,
    window: f64,
    /// The deviation of the short bursts' mean rate over the window.
    deviation: f64,
    /// With less spare capacity than this, the queue takes the whole window to fill.
    least_spare: f64,
    /// The time that the last term's queue took to fill, from which the next search starts.
    time: Cell<f64>,
}

impl<'a> Terms<'a> {
    pub(super) fn new(queue: &'a BurstQueue, window: f64) -> Self {
        let short = ShortBursts::new(queue.bursts, window);
        let variance = short.variance(window);
        let reach = (2.0 * variance / short.variance_slope(window) - window).max(0.1 * window);
        let deviation = variance.sqrt() / window;
        let least_spare = queue.buffer / reach;
        Self { queue, short, window, deviation, least_spare, time: Cell::new(window) }
    }

    /// The terms are log-concave, so the sum spreads from their one peak.
    pub(super) fn ln_sum(&self) -> f64 {
        // From this many long bursts on, overflow is certain, and the terms are a Poisson tail.
        let enough = self.queue.enough(self.window);
        let certain = poisson::ln_tail(enough, self.short.long);
        let last = enough - 1.0;
        if last < 0.0 {
            return certain;
        }
        let first = (self.short.long - 1.0).clamp(0.0, last);
        let (middle, _) = peak((first, last), 2.0, |count| self.ln_term(count));
        let middle = middle.round();
        let top = self.ln_term(middle);
        let is_flat = |stride: f64| top - self.ln_term(middle - stride) < FALL_PER_STRIDE;
        let mut stride = 1.0;
        while 2.0 * stride < middle && is_flat(2.0 * stride) {
            stride *= 2.0;
        }
        // Each sample stands for the counts around it, and the blocks end with the last count.
        let highest = last - (stride - 1.0) / 2.0;
        let start = highest - ((highest - middle) / stride).round().max(0.0) * stride;
        let mut sum = f64::NEG_INFINITY;
        for (from, step) in [(start, -stride), (start + stride, stride)] {
            let counts = (0..MOST_TERMS).map(|index| from + index as f64 * step);
            let terms = counts.take_while(|n| (0.0..=highest).contains(n)).map(|n| self.ln_term(n));
            sum = terms.take_while(|&term| term > top - NEGLIGIBLE).fold(sum, ln_add);
        }
        ln_add((sum + stride.ln()).max(top), certain).min(0.0)
    }

    fn ln_term(&self, count: f64) -> f64 {
        poisson::ln_mass(count, self.short.long) - 0.5 * self.score(count).powi(2)
    }

    /// The fewest deviations by which the short bursts can fill the buffer within the window.
    fn score(&self, count: f64) -> f64 {
        let buffer = self.queue.buffer;
        let spare = (self.queue.spare - count) + self.short.long;
        let mut score = (spare + buffer / self.window).max(0.0) / self.deviation;
        if spare <= self.least_spare {
            return score;
        } else if buffer == 0.0 {
            return score.min(spare / self.short.covariance(0.0).sqrt());
        }
        // Newton's method on the logarithms in 2v/v' - t = buffer/spare, within a bracket.
        let mut low = buffer / spare;
        let mut high = self.window;
        let mut time = self.time.get().max(low).min(high);
        for _ in 0..40 {
            let variance = self.short.variance(time);
            let slope = self.short.variance_slope(time);
            score = score.min((buffer + spare * time) / variance.sqrt());
            let reach = 2.0 * variance / slope - time;
            let growth = 1.0 - 4.0 * (variance / slope) * (self.short.covariance(time) / slope);
            let step = (buffer / (spare * reach)).ln() * reach / (time * growth);
            if step.abs() < 1e-4 || high < 1.0001 * low {
                break;
            }
            if reach * spare > buffer {
                high = time;
            } else {
                low = time;
            }
            let next = time * step.exp();
            time = if low < next && next < high { next } else { low.sqrt() * high.sqrt() };
        }
        self.time.set(time);
        score
    }
}
