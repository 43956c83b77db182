//! Importance sampling along the likeliest path to overflow (Huang and others, section 4.3.2).
//!
//! A simulation, for Gaussian traffic. Each slot is biased by its covariance with the work in a
//! window, so that the mean path just reaches the buffer at that window's end.
//!
//! The paper aims every run at one window. Overflow much sooner or later is then seen too seldom to
//! show in the error, and the estimate is usually low. So half of the runs here aim at other
//! windows, as Sadowsky and Bucklew's theory asks of an event with several dominating points.

use rayon::prelude::*;

use super::biased_runs::Runs;
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::Question;
use crate::model::Process;
use crate::numeric::special::ln_normal_tail;
use crate::queue::Estimate;

const OTHER_WINDOWS: u32 = 32;
const LIKELIEST_SHARE: f64 = 0.5;

pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    let runs = Runs::new("dominating-point", question, effort)?;
    let aim = |(window, share): (f64, f64)| {
        let tilt = question.excess(window).max(0.0) / question.traffic.variance(window);
        let mut bias = runs.bias(|source, slot| {
            let by = |time: f64| source.window_covariance(time, window);
            tilt * (by(slot + 1.0) - by(slot))
        });
        bias.share = share;
        bias
    };
    let biases: Vec<_> = windows(question, &runs).into_par_iter().map(aim).collect();
    Ok(runs.estimate(&biases, effort).with("window", runs.window * question.traffic.slot))
}

/// The windows to aim at, and their shares. Each octave's share follows its chance of overflow:
/// half of that by how closely its windows stand, which reaches further out, and half by theirs.
fn windows(question: &Question, runs: &Runs) -> Vec<(f64, f64)> {
    let root_of_chance = |window: f64| {
        let score = question.excess(window) / question.traffic.variance(window).sqrt();
        ((ln_normal_tail(score) - runs.ln_scale) / 2.0).exp()
    };
    let totals = (1..=runs.slots).scan(0.0, |total, window| {
        *total += root_of_chance(window as f64) / window as f64;
        Some(*total)
    });
    let totals: Vec<f64> = totals.collect();
    let quantile = |index: u32| {
        let total = totals[runs.slots - 1] * (f64::from(index) + 0.5) / f64::from(OTHER_WINDOWS);
        (totals.partition_point(|&below| below < total) + 1) as f64
    };
    let others: Vec<f64> = (0..OTHER_WINDOWS).map(quantile).collect();
    let scale = (1.0 - LIKELIEST_SHARE) / others.iter().copied().map(root_of_chance).sum::<f64>();
    let others = others.into_iter().map(|window| (window, scale * root_of_chance(window)));
    others.chain([(runs.window, LIKELIEST_SHARE)]).collect()
}
