//! How far off an answer may be because its sample is short.

use super::Swings;
use super::doubts::busy_poll;
use crate::statistics::drift::drift;
use crate::statistics::moments;
use crate::trace::Trace;

/// The weight that cost least on real traffic, rounded; benches/accuracy/sample_rule.py finds it.
const WEIGHT: f64 = 0.35;
/// A sample shorter than this share of a poll has seen too little of what a poll holds. It gets a
/// warning, and no more margin than one of this length.
pub(super) const SHORT: f64 = 0.1;
/// On bursty real traffic, the logarithm of an answer deviates about this much with a long sample.
const METHOD_ERROR: f64 = 0.1;

impl Swings {
    /// The logarithm of the margin for the sample being short, at 90 % confidence.
    ///
    /// It grows with how much the sample's parts differ, once they are as busy as the busy polls.
    /// Like the error of a mean, it falls as the square root of the sample's length.
    pub(crate) fn allowance(&self, polls: &Trace) -> f64 {
        let busy = self.busy_level(polls);
        let mut rates = Vec::new();
        for run in &self.runs {
            let at_busy = |amount: f64| busy + self.scale(busy) * (amount / run.slot - self.level);
            rates.extend(moments::known(&run.amounts).map(at_busy));
        }
        WEIGHT * (drift(&rates).unwrap_or(0.0) / self.length.max(SHORT)).sqrt()
    }

    /// The standard deviation of the logarithm of a need that rests on this sample. Traffic that
    /// hardly swings leaves the method little to get wrong.
    pub(crate) fn error(&self, polls: &Trace) -> f64 {
        let busy = self.busy_level(polls);
        self.allowance(polls).hypot(METHOD_ERROR.min(self.deviation_at(busy) / busy))
    }

    fn busy_level(&self, polls: &Trace) -> f64 {
        busy_poll(polls).map_or(self.level, |(_, level)| level.max(self.level))
    }
}
