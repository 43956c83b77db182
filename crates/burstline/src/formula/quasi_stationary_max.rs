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
use super::scan::{self, Point};
use super::split::ShortBursts;
use super::{Question, many_sources, quasi_stationary, window_search};
use crate::numeric::poisson;
use crate::numeric::search::peak;
use crate::numeric::special::ln_normal_tail;
use crate::queue::{Estimate, Kind};
use crate::warning::FormulaWarning;

pub(crate) fn estimate(question: &Question) -> Estimate {
    let queue = BurstQueue::of(question);
    let way = likeliest(question, &queue);
    let ln_all_ways = quasi_stationary::likeliest(question).height;
    Estimate::new(Kind::Approximation, way.ln_probability)
        .with("long_bursts", way.long_bursts as u64)
        .with("duration", way.window * question.traffic.slot)
        .poor_if(ln_all_ways - way.ln_probability > LN_10, FormulaWarning::OneOfManyWays)
        .within_slots("quasi-stationary-max", many_sources::gain_within_slot(question))
        .for_measure(question)
}

/// One way to overflow: so many long bursts, which span this window.
pub(super) struct Way {
    pub long_bursts: f64,
    pub window: f64,
    pub ln_probability: f64,
}

impl Way {
    fn new(long_bursts: f64, point: Point) -> Self {
        Self { long_bursts, window: point.place, ln_probability: point.height }
    }
}

pub(super) fn likeliest(question: &Question, queue: &BurstQueue) -> Way {
    let unaided = scan::likeliest(question, |window| {
        ln_normal_tail(question.excess(window) / question.traffic.variance(window).sqrt())
    });
    let rough =
        window_search::likeliest(question, |window| Ways::new(queue, window).likeliest().height);
    let count = Ways::new(queue, rough.place).likeliest().place;
    // The search may have ended on the flank of a neighbouring count's peak.
    let around = (rough.place / 4.0, (4.0 * rough.place).min(question.longest_window()));
    let neighbours = [count - 1.0, count, count + 1.0].into_iter().filter(|&count| count >= 1.0);
    let polish = |count: f64| {
        let height = |window| Ways::new(queue, window).ln_probability(count);
        Way::new(count, scan::climb(around, height))
    };
    let mut best = Way::new(0.0, unaided);
    for way in neighbours.map(polish).chain([Way::new(count, rough)]) {
        if way.ln_probability > best.ln_probability {
            best = way;
        }
    }
    best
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

    /// The likeliest count. Both tails are log-concave in it, so their product has one peak.
    fn likeliest(&self) -> Point {
        let most = self.queue.enough(self.window) + 4.0 * self.deviation + 1.0;
        let fewest = (self.long.min(most) - 4.0 * (self.long.sqrt() + self.deviation)).max(1.0);
        let (middle, _) = peak((fewest, most), 4.0, |count| self.ln_probability(count.round()));
        let near = (-3..=3).map(|offset| middle.round() + f64::from(offset)).filter(|&n| n >= 1.0);
        let points = near.map(|count| Point { place: count, height: self.ln_probability(count) });
        points.fold(Point { place: 1.0, height: f64::NEG_INFINITY }, scan::higher)
    }
}
