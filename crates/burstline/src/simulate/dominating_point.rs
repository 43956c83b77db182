//! Importance sampling along the likeliest path to overflow (Huang and others, section 4.3.2).
//!
//! A simulation, for Gaussian traffic. Each slot is biased by its covariance with the work up to
//! the likeliest time of overflow, so that the mean path just reaches the buffer then. The paper
//! aims at the horizon, which is that time only while the queue is short of its steady state.

use super::biased_runs::Runs;
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::Question;
use crate::model::Process;
use crate::queue::Estimate;

pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    let runs = Runs::new("dominating-point", question, effort)?;
    let window = runs.window;
    let tilt = question.excess(window).max(0.0) / question.traffic.variance(window);
    let bias = runs.bias(|source, slot| {
        tilt * (source.window_covariance(slot + 1.0, window)
            - source.window_covariance(slot, window))
    });
    Ok(runs.estimate(&bias, effort).with("window", window * question.traffic.slot))
}
