//! The number of jobs N that on/off sources keep at an exponential server (Jacquet, 1998).
//!
//! Each formula gives P(N > n) in the steady state, where n is the whole part of the buffer.
//!
//! N counts the job in service too. The paper's theorem 3 swaps the two switching rates, and we
//! swap them back.

pub(crate) mod exact;
pub(crate) mod multi_server;
pub(crate) mod polynomial_tail;
#[cfg(test)]
mod tests;

use super::Question;
use crate::error::{Result, Setting, refuse};
use crate::model::Traffic;
use crate::model::on_off::{Source, Sources, Switch};
use crate::queue::Measure;

/// The whole jobs that fit in a buffer. One that a delay gave may fall short by a rounding error.
pub(crate) fn jobs(buffer: f64) -> f64 {
    (buffer + (1e-14 * buffer).min(0.1)).floor()
}

/// The sources, if these formulas can answer for this measure of this traffic.
fn served(traffic: &Traffic, measure: Measure) -> Option<&Sources> {
    traffic.at_exponential_server().filter(|_| measure == Measure::Overflow)
}

fn in_steady_state<'a>(question: &Question<'a>, method: &str) -> Result<&'a Sources> {
    match served(question.traffic, question.measure).filter(|_| question.horizon.is_none()) {
        Some(sources) => Ok(sources),
        None => refuse!(
            NotApplicable,
            "{method} gives only the steady state; leave out {}, or simulate",
            Setting::Horizon
        ),
    }
}

/// The queue of one source with a server to itself: P(N > n) = load (1 + gap)^-n.
#[derive(Debug, Clone, Copy)]
struct Alone {
    load: f64,
    /// z - 1 for the pole z of equation 11.
    gap: f64,
}

impl Alone {
    /// The source's mean rate must be below the capacity.
    fn new(source: &Source, capacity: f64) -> Self {
        let Switch { up, down } = source.switch;
        let peak = source.peak / capacity;
        let up = up / capacity;
        let down = down / capacity;
        let load = source.mean() / capacity;
        // The positive root of a quadratic in z - 1, which keeps its digits where z is near 1.
        let a = peak * (1.0 + up);
        let c = (up + down) * (1.0 - load);
        let b = (peak - 1.0) + 2.0 * peak * up - (up + down);
        let root = b.hypot(2.0 * (a * c).sqrt());
        let gap = if b > 0.0 { 2.0 * c / (b + root) } else { (root - b) / (2.0 * a) };
        Self { load, gap }
    }

    fn ln_tail(&self, jobs: f64) -> f64 {
        self.load.ln() - jobs * self.gap.ln_1p()
    }
}
