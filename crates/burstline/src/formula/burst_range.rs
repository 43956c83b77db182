//! Where the formulas for one kind of bursts are known to be poor.

use super::burst_queue::BurstQueue;
use super::power_law_onset::power_law_onset;
use super::{Question, quasi_stationary_max};
use crate::queue::Estimate;
use crate::warning::FormulaWarning;

impl Estimate {
    /// Warns if a formula that knows no horizon is given one that is short beside `window`.
    pub(super) fn in_steady_state(self, name: &str, question: &Question, window: f64) -> Self {
        let is_early = question.spare() <= 0.0 || question.longest_window() < 10.0 * window;
        self.poor_if(
            is_early && question.horizon.is_some(),
            FormulaWarning::NotYetSteady { method: name.into() },
        )
    }

    /// Warns if the tail of the queue is not yet a power law at this buffer.
    pub(super) fn for_power_law(self, name: &str, question: &Question) -> Self {
        let queue = BurstQueue::of(question);
        let window = queue.buffer / queue.surplus();
        // The published onset is only a lower limit, and can be short by many powers of ten.
        let steady = Question { horizon: None, ..*question };
        let has_set_in = queue.bursts.spanning(window) < 0.5
            && window > 10.0 * queue.bursts.shortest
            && power_law_onset(&queue).is_some_and(|onset| question.link.buffer >= onset)
            && quasi_stationary_max::likeliest(&steady, &queue).long_bursts
                == queue.bursts_to_overload();
        self.poor_if(!has_set_in, FormulaWarning::BeforePowerLaw)
            .in_steady_state(name, question, window)
    }
}
