//! Where the formulas for one kind of bursts are known to be poor.

use super::burst_queue::BurstQueue;
use super::power_law_onset::power_law_onset;
use super::{Question, quasi_stationary_max};
use crate::queue::Estimate;

impl Estimate {
    /// Warns if a formula that knows no horizon is given one that is short beside `window`.
    pub(super) fn in_steady_state(self, name: &str, question: &Question, window: f64) -> Self {
        let message = format!(
            "{name} is for the steady state, which the queue is far from at this horizon; use \
             simulate"
        );
        let is_early = question.spare() <= 0.0 || question.longest_window() < 10.0 * window;
        self.poor_if(is_early && question.horizon.is_some(), message)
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
            && quasi_stationary_max::likeliest(&steady, &queue).0 == queue.bursts_to_overload();
        let message = "large-buffer and the Tsybakov-Georganas bounds describe the power-law tail \
                       of the queue, which sets in only at larger buffers; use simulate";
        self.poor_if(!has_set_in, message).in_steady_state(name, question, window)
    }
}
