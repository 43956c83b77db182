//! Importance sampling with a constant bias that pilot runs choose (Huang and others, section 5.1).
//!
//! A simulation, for Gaussian traffic. The normalized variance has a valley around the best bias.
//! The pilot runs are thrown away, so that the search cannot bias the answer.

use serde_json::{Value, json};

use super::biased_runs::{RUNS_IN_A_BATCH, Runs, normalized_variance};
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::Question;
use crate::queue::Estimate;

/// The biases tried, as the standard deviations by which each passes the buffer at the likeliest
/// time. The valley is about as wide in these at any probability.
const TRIED: [f64; 9] = [-3.0, -2.0, -1.2, -0.6, 0.0, 0.6, 1.2, 2.0, 3.0];
/// The share of the budget that the search may take.
const SEARCH_SHARE: f64 = 0.3;

pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    let runs = Runs::new("searched-bias", question, effort)?;
    let traffic = question.traffic;
    let window = runs.window;
    let deviation = traffic.variance(window).sqrt();
    let mut lifts =
        TRIED.map(|z| (question.excess(window) + z * deviation).max(0.0) / window).to_vec();
    // Several may have been raised to zero.
    lifts.dedup();

    let wanted = (0.6 / effort.precision.powi(2)).clamp(128.0, 4096.0) / RUNS_IN_A_BATCH as f64;
    let affordable = SEARCH_SHARE * effort.budget / runs.batch_cost() / lifts.len() as f64;
    let batches = wanted.min(affordable).ceil() as u64;
    // The bias is linear in the lift, so one recursion serves them all.
    let unit = runs.uniform_bias(1.0, window);
    let pilot = |(index, &lift): (usize, &f64)| {
        effort.report("searching", index as f64 / lifts.len() as f64);
        runs.pilot(&unit.scaled(lift), 0..batches, effort.seed)
    };
    let pilots: Vec<_> = lifts.iter().enumerate().map(pilot).collect();
    // A pilot that saw nothing is as bad as one that saw a single run, which is the worst there is.
    let heights: Vec<f64> =
        pilots.iter().map(|p| normalized_variance(p).min(p.count).ln()).collect();
    let lift = lifts[valley(&heights)];

    let drift = |lift: f64| (lift - question.spare()) / traffic.slot;
    let described = lifts.iter().zip(&pilots).map(|(&lift, pilot)| {
        json!({
            "bias": drift(lift),
            "log10_probability": (pilot.mean().ln() + runs.ln_scale) / std::f64::consts::LN_10,
            "normalized_variance": normalized_variance(pilot),
            "paths": pilot.count as u64,
        })
    });
    let mut rest = effort.clone();
    rest.budget *= 1.0 - SEARCH_SHARE;
    Ok(runs
        .estimate_uniform(unit.scaled(lift), &rest)
        .with("bias", drift(lift))
        .with("pilots", described.collect::<Value>()))
}

/// The lowest place, with each height eased by its neighbours', since one alone is noisy.
fn valley(heights: &[f64]) -> usize {
    let eased = |i: usize| {
        heights[i.saturating_sub(1)] + 2.0 * heights[i] + heights[(i + 1).min(heights.len() - 1)]
    };
    (0..heights.len()).min_by(|&a, &b| eased(a).total_cmp(&eased(b))).unwrap_or(0)
}
