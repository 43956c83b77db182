//! What several formulas say when they are asked something that they were not made for.

use super::Question;
use crate::queue::{Estimate, Measure};
use crate::warning::FormulaWarning;

/// Windows shorter than a slot may raise an answer by this factor before we warn. A smaller one is
/// lost in the formulas' usual error.
const MOST_GAIN: f64 = 3.0;

impl Estimate {
    /// Adds an `out_of_range` warning if the formula is known to be poor here.
    pub(super) fn poor_if(self, is_poor: bool, doubt: FormulaWarning) -> Self {
        if is_poor { self.warn(doubt) } else { self }
    }

    /// Turns an estimate of overflow into one of the measure asked for. Congestion is at most the
    /// overflow, and loss at most the overflow over the utilization (Addie and others, 2009, 32).
    pub(super) fn for_measure(mut self, question: &Question) -> Self {
        match question.measure {
            Measure::Overflow => self,
            Measure::Congestion => self.warn(FormulaWarning::OverflowForCongestion),
            Measure::Loss => {
                let capacity = question.link.capacity.max(question.traffic.mean());
                self.ln_probability += (capacity / question.traffic.mean()).ln();
                self.warn(FormulaWarning::OverflowForLoss)
            }
        }
    }

    /// Warns if a formula in continuous time owes its answer to windows shorter than a slot.
    /// `gain` is the logarithm of the factor that they bring.
    pub(super) fn within_slots(self, name: &str, gain: f64) -> Self {
        self.poor_if(gain > MOST_GAIN.ln(), FormulaWarning::ContinuousTime { method: name.into() })
    }

    /// Warns if a formula for no buffer is asked about one.
    pub(super) fn without_buffer(self, question: &Question) -> Self {
        self.poor_if(question.link.buffer > 0.0, FormulaWarning::BufferIgnored)
    }
}
