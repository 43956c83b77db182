//! What several formulas say when they are asked something that they were not made for.

use super::Question;
use crate::queue::{Estimate, Measure};
use crate::warning::WarningCode;

impl Estimate {
    /// Adds an `out_of_range` warning if the formula is known to be poor here.
    pub(super) fn poor_if(self, is_poor: bool, message: impl Into<String>) -> Self {
        if is_poor { self.warn(WarningCode::OutOfRange, message) } else { self }
    }

    /// Turns an estimate of overflow into one of the measure asked for. Congestion is at most the
    /// overflow, and loss at most the overflow over the utilization (Addie and others, 2009, 32).
    pub(super) fn for_measure(mut self, question: &Question) -> Self {
        let stand_in = match question.measure {
            Measure::Overflow => return self,
            Measure::Congestion => "the overflow",
            Measure::Loss => {
                let capacity = question.link.capacity.max(question.traffic.mean());
                self.ln_probability += (capacity / question.traffic.mean()).ln();
                "the overflow over the utilization"
            }
        };
        let message = format!(
            "a formula for overflow gives {stand_in}, which is above the {} and can be far above; \
             use simulate",
            question.measure
        );
        self.warn(WarningCode::OutOfRange, message)
    }

    /// Warns if a formula in continuous time owes its answer to windows shorter than a slot.
    /// `gain` is the logarithm of the factor that they bring.
    pub(super) fn within_slots(self, name: &str, gain: f64) -> Self {
        let message = format!(
            "{name} works in continuous time, and here it counts swings within a slot that the \
             slotted queue never sees, so it tends to be too high; use simulate"
        );
        self.poor_if(gain > 3f64.ln(), message)
    }

    /// Warns if a formula for no buffer is asked about one.
    pub(super) fn without_buffer(self, question: &Question) -> Self {
        let message = "the zero-buffer formulas leave the buffer out, so they can be far too high; \
                       use simulate, or --buffer 0";
        self.poor_if(question.link.buffer > 0.0, message)
    }
}
