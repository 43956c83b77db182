//! The likeliest way to overflow (equation 9 of Addie, Neame and Zukerman, 2009): so many long
//! bursts of such a length, with help from the short ones.
//!
//! An approximation for one kind of bursts. It would be a lower bound but for its Gaussian short
//! bursts. It has the right slope for any buffer, and is low by the ways that it leaves out.
//!
//! The paper calls it a lower bound, but its time is also continuous, and it can lie above the
//! truth. We take exact logarithms of the Poisson and normal tails in place of equations 15 and 16,
//! so we need no switch between formulas. Equation 16 has a misprint: ln 2 stands for ½ ln 2π.
//!
//! In the 242 cases of the example `method_errors`, this was 0.24 times the answer of `simulate` in
//! the median, and ranged from 1e-2 to 27 times. In the 198 cases where it gave no warning, the
//! median was 0.29 and the range 0.037 to 3.5.

use std::f64::consts::LN_10;

use super::burst_queue::BurstQueue;
use super::scan;
use super::split::ShortBursts;
use super::{Question, many_sources, quasi_stationary, window_search};
use crate::numeric::poisson;
use crate::numeric::search::peak;
use crate::numeric::special::ln_normal_tail;
use crate::queue::{Estimate, Kind};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let (count, (window, ln_probability)) = likeliest(question, &queue);
    Estimate::new(Kind::Approximation, ln_probability)
        .with("long_bursts", count as u64)
        .with("duration", window * question.traffic.slot)
        .poor_if(
            quasi_stationary::likeliest(question).1 - ln_probability > LN_10,
            FormulaWarning::OneOfManyWays,
        )
        .within_slots("quasi-stationary-max", many_sources::gain_within_slot(question))
        .for_measure(question)
}

/// The number of long bursts, their length and the logarithm of the probability.
pub(super) fn likeliest(question: &Question, queue: &BurstQueue) -> (f64, scan::Point) {
    let unaided = scan::likeliest(question, |window| {
        ln_normal_tail(question.excess(window) / question.traffic.variance(window).sqrt())
    });
    let rough = window_search::likeliest(question, |window| Ways::new(queue, window).likeliest().1);
    let count = Ways::new(queue, rough.0).likeliest().0;
    // The search may have ended on the flank of a neighbouring count's peak.
    let around = (rough.0 / 4.0, (4.0 * rough.0).min(question.longest_window()));
    let neighbours = [count - 1.0, count, count + 1.0].into_iter().filter(|&count| count >= 1.0);
    let polished = neighbours
        .map(|n| (n, scan::climb(around, |window| Ways::new(queue, window).ln_probability(n))));
    let ways = polished.chain([(count, rough)]);
    ways.fold((0.0, unaided), |best, other| if other.1.1 > best.1.1 { other } else { best })
}

/// The ways to overflow within one window, by the number of long bursts.
pub(super) struct Ways<'a> {
    queue: &'a BurstQueue,
    window: f64,
    long: f64,
    /// The deviation of the short bursts' mean rate over the window.
    deviation: f64,
}

impl<'a> Ways<'a> {
    pub(super) fn new(queue: &'a BurstQueue, window: f64) -> Self {
        let short = ShortBursts::new(queue.bursts, window);
        Self { queue, window, long: short.long, deviation: short.variance(window).sqrt() / window }
    }

    fn ln_probability(&self, count: f64) -> f64 {
        let score = self.queue.shortfall(count, self.window, self.long) / self.deviation;
        poisson::ln_tail(count, self.long) + ln_normal_tail(score)
    }

    /// Both tails are log-concave in the count, so their product has one peak.
    fn likeliest(&self) -> (f64, f64) {
        let most = self.queue.enough(self.window) + 4.0 * self.deviation + 1.0;
        let fewest = (self.long.min(most) - 4.0 * (self.long.sqrt() + self.deviation)).max(1.0);
        let middle = peak((fewest, most), 4.0, |count| self.ln_probability(count.round())).0;
        let near = (-3..=3).map(|offset| middle.round() + f64::from(offset)).filter(|&n| n >= 1.0);
        near.map(|n| (n, self.ln_probability(n))).fold((1.0, f64::NEG_INFINITY), scan::higher)
    }
}
