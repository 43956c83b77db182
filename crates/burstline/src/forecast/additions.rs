//! Traffic that is known to come or to leave.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Known traffic that comes on a date, or leaves. It counts in each direction, and does not grow.
///
/// ```
/// let mut options = burstline::ForecastOptions::default();
/// options.additions.push(burstline::Addition::new(500e6, 1_803_859_200.0));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Addition {
    /// What it adds to the need, per second. It is negative for traffic that leaves.
    pub rate: f64,
    /// When, in seconds on the trace's own clock.
    pub start: f64,
}

impl Addition {
    /// So much more from this time on. See [`Addition`] for an example.
    pub fn new(rate: f64, start: f64) -> Self {
        Self { rate, start }
    }
}

/// The most that they add at any moment of a stretch. Those before `now` are in the data already.
pub(super) fn highest(additions: &[Addition], now: f64, time: Range<f64>) -> f64 {
    let at = |moment: f64| {
        additions.iter().filter(|it| (now..=moment).contains(&it.start)).map(|it| it.rate).sum()
    };
    let changes = additions.iter().map(|it| it.start).filter(|start| time.contains(start));
    changes.map(at).fold(at(time.start), f64::max)
}
