//! Methods side by side: which of them run, how hard, and how far each is from the engine.

use std::f64::consts::LN_10;

use super::overflow::Probability;
use crate::effort::Effort;
use crate::error::Error;
use crate::method::Method;
use crate::warning::{SizingWarning, Warning};

/// The share of the budget that each simulation but the engine gets when all methods run. Most of
/// them cannot see a rare event, and would spend the whole budget in finding that out.
const SHARE_OF_BUDGET: f64 = 0.05;

pub(crate) fn effort_among_all(method: Method, effort: &Effort) -> Effort {
    let mut effort = effort.clone();
    if method != Method::Simulate {
        effort.budget *= SHARE_OF_BUDGET;
    }
    effort
}

/// One method's refusal must not cost the user the answers of the others.
pub(crate) fn left_out(method: Method, error: &Error) -> Warning {
    SizingWarning::left_out(method, error).into()
}

/// Gives each result its ratio to the engine's for the same buffer and horizon, if there is one.
pub(crate) fn add_ratios(results: &mut [Probability]) {
    let is_engine = |result: &&Probability| result.method == Method::Simulate;
    let engine: Vec<Probability> = results.iter().filter(is_engine).cloned().collect();
    for result in results {
        let is_alike = |by_engine: &&Probability| {
            by_engine.buffer == result.buffer
                && (by_engine.horizon == result.horizon || result.method.is_replay())
        };
        let mut alike = engine.iter().filter(is_alike);
        if let (Some(by_engine), None) = (alike.next(), alike.next()) {
            let log10_ratio = result.log10_probability - by_engine.log10_probability;
            result.log10_ratio = Some(log10_ratio).filter(|ratio| ratio.is_finite());
            result.ratio = result.log10_ratio.map(|r| (r * LN_10).exp()).filter(|r| r.is_normal());
        }
    }
}
