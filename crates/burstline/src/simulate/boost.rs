//! A change of measure for windows that only a few rare, long bursts can overflow.
//!
//! An exponential tilt then draws nothing but bursts that span the window, and misses the shorter
//! ones that would do. A boost multiplies the intensity of all long bursts by gain × exp(αw), where
//! w is the share that they cover, so that their count and their work are both what is needed.

use super::canvas::LongBurst;
use super::extras::Extras;
use crate::formula::Question;
use crate::model::bursts::Bursts;
use crate::model::overlap::Overlaps;
use crate::numeric::search::least_where;

/// With more long bursts than this on average, the exponential tilt does well enough.
const MOST_ORDINARY: f64 = 0.5;
/// So it does when more than this many are needed.
const MOST_NEEDED: f64 = 60.0;
/// A boost serves crossings from this share of its window on.
const REACH: f64 = 0.75;

#[derive(Debug, Clone, Copy)]
pub(super) struct Boost {
    pub part: usize,
    bursts: Bursts,
    pub window: f64,
    least_share: f64,
    gain: f64,
    alpha: f64,
    /// The mean number of long bursts without the boost.
    pub ordinary: f64,
    /// The mean number with it.
    needed: f64,
    /// About ln P that enough long bursts bring enough work.
    pub ln_tail: f64,
}

/// The mean count and the mean summed share of the long bursts under the tilt exp(`alpha` w).
fn tilted(bursts: &Bursts, window: f64, least_share: f64, alpha: f64) -> (f64, f64) {
    let mut count = 0.0;
    let mut share = 0.0;
    let mut previous = 0.0;
    let mut coefficient = 1.0;
    // The exponential as a power series: `coefficient` is alpha^n / n!, and `previous` the
    // one before.
    for moment in Overlaps::new(bursts, window, least_share) {
        let mass = moment.total();
        count += coefficient * mass;
        share += previous * mass;
        if moment.order > alpha && previous * mass <= 1e-12 * share {
            break;
        }
        previous = coefficient;
        coefficient *= alpha / (moment.order + 1.0);
    }
    (count, share)
}

impl Boost {
    /// The boost of one part of the traffic for one window, if that needs one.
    pub(super) fn new(question: &Question, part: usize, window: f64) -> Option<Self> {
        let bursts = *question.traffic.parts[part].bursts()?;
        let spanning = bursts.spanning(window);
        // The work that long bursts must bring by some time, in windows' worth.
        let work_by = |time: f64| (question.excess(time) / bursts.rate + spanning * time) / window;
        let work = work_by(window);
        let needed = work.floor() + 1.0;
        if spanning > MOST_ORDINARY || question.excess(window) <= 0.0 || needed > MOST_NEEDED {
            return None;
        }
        // Each must bring what the others leave, even if they all span the window.
        let left = |share: f64| work_by(share * window) - (needed - 1.0) * share;
        let least_share = (0.7 * left(1.0).min(left(REACH))).max(1e-9);
        let at = |alpha| tilted(&bursts, window, least_share, alpha);
        let (ordinary, _) = at(0.0);
        if ordinary > MOST_ORDINARY {
            return None;
        }
        // The tilt need only make each burst long enough, as the gain makes up their number.
        let enough = |alpha| {
            let (count, share) = at(alpha);
            share / count >= work / needed || count >= needed
        };
        let steepest = (needed / spanning).ln();
        let alpha = if enough(0.0) { 0.0 } else { least_where((0.0, steepest), 0.05, enough) };
        let (count, _) = at(alpha);
        let gain = (needed / count).max(1.0);
        let needed = needed.max(count);
        // Chernoff's bound, and then Stirling's prefactor for a Poisson count.
        let ln_tail = needed - ordinary - needed * gain.ln() - alpha * work;
        let ln_tail = ln_tail - 0.5 * (std::f64::consts::TAU * needed).ln();
        Some(Self { part, bursts, window, least_share, gain, alpha, ordinary, needed, ln_tail })
    }

    /// The shortest burst that can count.
    pub(super) fn shortest(&self) -> f64 {
        self.least_share * self.window
    }

    pub(super) fn extras(&self) -> Extras {
        Extras::new(&self.bursts, self.window, self.least_share, (self.gain, self.alpha), &[1.0])
    }

    /// The logarithm of how much likelier the boost makes a path with these long bursts.
    pub(super) fn ln_likelihood_ratio(&self, long: &[LongBurst]) -> f64 {
        let own = long.iter().filter(|burst| burst.part == self.part);
        let shares = own.map(|burst| (burst.end.min(self.window) - burst.start) / self.window);
        let counted = shares.filter(|&share| share > self.least_share);
        let (count, sum) = counted.fold((0.0, 0.0), |(n, sum), share| (n + 1.0, sum + share));
        let gained = if count > 0.0 { count * self.gain.ln() } else { 0.0 };
        gained + self.alpha * sum - (self.needed - self.ordinary)
    }
}
