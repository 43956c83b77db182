//! The periods that a trace is cut into.

use std::ops::Range;

use crate::error::{Result, Setting, refuse};
use crate::trace::Trace;

/// Each fold fits a model, so more would take minutes and tell no more.
const MOST_FOLDS: usize = 100;
/// A period needs enough slots for a fit.
const FEWEST_SLOTS: usize = 30;

/// Periods with equally many known slots, so that none is all gap.
pub(super) struct Periods<'a> {
    pub trace: &'a Trace,
    /// The slots that are not missing.
    known: Vec<usize>,
    pub known_in_each: usize,
}

impl<'a> Periods<'a> {
    /// One more period than there are folds, since the first is only sized.
    pub fn for_folds(trace: &'a Trace, folds: usize) -> Result<Self> {
        if !(1..=MOST_FOLDS).contains(&folds) {
            refuse!(
                OutOfRange { value: folds, low: 1, high: MOST_FOLDS },
                "{} is {folds}; give from 1 to {MOST_FOLDS}",
                Setting::Folds
            );
        }
        let amounts = trace.whole_slots();
        let known: Vec<usize> =
            (0..amounts.len()).filter(|&slot| !amounts[slot].is_nan()).collect();
        let each = known.len() / (folds + 1);
        if each < FEWEST_SLOTS {
            refuse!(
                TooShort { needed: (folds + 1) * FEWEST_SLOTS },
                "{folds} folds leave {each} slots in a period, and it needs {FEWEST_SLOTS} at the \
                 very least; use fewer {}, a finer {} or a longer trace",
                Setting::Folds,
                Setting::Slot
            );
        }
        Ok(Self { trace, known, known_in_each: each })
    }

    pub fn slots(&self, period: usize) -> Range<usize> {
        self.first_slot(period)..self.first_slot(period + 1)
    }

    /// In seconds on the trace's own clock.
    pub fn start_time(&self, period: usize) -> f64 {
        self.trace.origin().start + self.first_slot(period) as f64 * self.trace.slot()
    }

    /// Whether a period is long enough to show a target.
    pub fn show(&self, target: f64) -> bool {
        target == 0.0 || target * self.known_in_each as f64 >= 1.0 - 1e-9
    }

    fn first_slot(&self, period: usize) -> usize {
        let first = self.known.get(period * self.known_in_each);
        first.copied().unwrap_or(self.trace.whole_slots().len())
    }
}
