//! Parts of a trace, and places in it.

use super::{Trace, clock};
use crate::warning::Moment;

/// Readings that are closer than so many seconds are a fine measurement, and not polls.
const SHORTEST_POLL: f64 = 10.0;

impl Trace {
    /// Other amounts with this trace's slot, unit, clock and account of how it was read.
    pub(crate) fn with_amounts(&self, amounts: Vec<f64>) -> Self {
        let origin = self.origin.clone();
        let warnings = self.warnings.clone();
        Self {
            amounts,
            last_is_partial: false,
            origin,
            warnings,
            behind: Default::default(),
            ..*self
        }
    }

    /// Other amounts with this trace's slot and unit, which start when their own `origin` says.
    pub(crate) fn with_origin(&self, amounts: Vec<f64>, origin: &super::Origin) -> Self {
        let mut other = self.with_amounts(amounts);
        other.start += clock::to_nanos(origin.start - self.origin.start);
        other.origin = origin.clone();
        other.warnings.clear();
        other
    }

    /// These whole slots alone, with their own times.
    pub(crate) fn stretch(&self, slots: std::ops::Range<usize>) -> Self {
        let later = slots.start as f64 * self.slot();
        let mut part = self.with_amounts(self.whole_slots()[slots].to_vec());
        part.start += clock::to_nanos(later);
        part.origin.start += later;
        part
    }

    /// Whether it is what a monitoring system keeps: readings many seconds apart, and not events.
    pub(crate) fn is_polls(&self) -> bool {
        let is_readings = ["amounts", "rates", "counter"].contains(&self.origin.read_as.as_str());
        is_readings && self.slot() >= SHORTEST_POLL
    }

    /// Whether the trace's times are dates.
    pub(crate) fn is_dated(&self) -> bool {
        self.start >= clock::EPOCH_LIKE
    }

    /// When a slot starts, for people to read: a date, or the time since the trace began.
    pub(crate) fn moment(&self, slot: usize) -> Moment {
        let elapsed = slot as f64 * self.slot();
        Moment { time: clock::to_seconds(self.start) + elapsed, elapsed }
    }
}
