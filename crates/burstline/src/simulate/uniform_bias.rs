//! Importance sampling with one constant bias (Huang and others, sections 4.2 and 4.3.1).
//!
//! A simulation, for Gaussian traffic. The work less the service drifts down at μ; the bias makes it
//! drift up at c = μ/H - μ (equation 16), which fills a buffer x at the likeliest time, x/c.
//!
//! For FARIMA and for sums of sources, H is the slope of the variance-time curve at that time. If
//! the horizon is well below x/c, no run overflows, and we give the `one-window` bound as
//! `imprecise`. For H below ½ a constant bias comes out low by more than its error, and we warn of
//! that.

use super::biased_runs::{RUNS_IN_A_BATCH, Runs};
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::{Question, one_window};
use crate::numeric::special::ln_normal_tail;
use crate::queue::Estimate;

pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    let runs = Runs::new("uniform-bias", question, effort)?;
    let traffic = question.traffic;
    let spare = question.spare();
    // An overloaded queue needs no bias.
    let mut lift = 0.0;
    let mut window = runs.window;
    if spare > 0.0 {
        // For sums and for FARIMA, H is that of the variance-time curve at the likeliest time.
        (window, _) = one_window::likeliest(&Question { horizon: None, ..*question });
        let slope = traffic.sum(|part| part.variance_slope(window));
        let hurst = window * slope / (2.0 * traffic.variance(window));
        lift = spare / hurst.max(1e-3);
    }
    // If the sum over all windows shows that no run is likely to overflow, none is drawn.
    let ln_chance =
        |t: f64| ln_normal_tail((question.excess(t) - lift * t) / traffic.variance(t).sqrt());
    let chance_at_most: f64 = (1..=runs.slots).map(|t| ln_chance(t as f64).exp()).sum();
    let affordable = effort.budget / runs.batch_cost() * RUNS_IN_A_BATCH as f64;
    let estimate = if chance_at_most * affordable.max(1e3) < 1.0 {
        runs.saw_nothing()
    } else {
        runs.estimate_uniform(runs.uniform_bias(lift, window), effort)
    };
    Ok(estimate.with("bias", (lift - spare) / traffic.slot))
}
