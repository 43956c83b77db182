//! Where the formulas for one kind of bursts are known to be poor.

use super::Question;
use super::burst_queue::BurstQueue;
use super::power_law_onset::power_law_onset;
use crate::queue::Estimate;
use crate::units::show_number;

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
        let onset = power_law_onset(&queue).map(|onset| onset.max(left_alone(&queue)));
        let place = match onset.filter(|onset| onset.is_finite()) {
            Some(onset) => format!("only beyond a buffer of about {}", show_number(onset)),
            None => "at no buffer within reach".into(),
        };
        let message = format!(
            "large-buffer and the Tsybakov-Georganas bounds describe the power-law tail of the \
             queue, which sets in {place}; use simulate"
        );
        self.poor_if(onset.is_none_or(|onset| question.link.buffer < onset), message)
            .in_steady_state(name, question, queue.buffer / queue.surplus())
    }
}

/// The buffer from which the bursts that overload the link are rare, well past the shortest, and
/// likelier to fill it than one more would be. The published onset asks none of these, and the last
/// can put it off by many powers of ten when those bursts only just overload the link.
fn left_alone(queue: &BurstQueue) -> f64 {
    let (bursts, surplus) = (queue.bursts, queue.surplus());
    let rare = bursts.window_spanned_by(0.5).max(10.0 * bursts.shortest);
    let gain = (queue.decay() * surplus.recip().ln_1p()).exp();
    let outrun = bursts.window_spanned_by((queue.bursts_to_overload() + 1.0) / gain);
    queue.rate * (rare * surplus).max(outrun * (surplus + 1.0))
}
