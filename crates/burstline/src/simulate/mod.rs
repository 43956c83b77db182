//! Simulation: the rare-event engine, and one file for each other estimator.
//!
//! Looking back from now, the queue passes its buffer x when the work A(t) of the last t slots
//! passes x + Ct for some t. The engine draws such histories from a mixture of laws, each of which
//! makes one window t overflow, and weights them back. docs/engine.md gives the whole method.

mod biased_runs;
mod boost;
mod burst_paths;
mod canvas;
pub(crate) mod dominating_point;
mod engine;
mod extras;
mod gaussian_paths;
mod gaussian_rule;
#[cfg(test)]
mod gaussian_tests;
mod grid;
pub(crate) mod long_burst_weighted;
mod mixture;
pub(crate) mod monte_carlo;
mod on_off;
mod rounds;
mod score;
pub(crate) mod searched_bias;
mod spared;
mod survey;
mod tally;
#[cfg(test)]
mod tests;
mod tilted_bursts;
pub(crate) mod uniform_bias;

use self::engine::Engine;
use self::survey::Survey;
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::{Question, one_window};
use crate::queue::{Estimate, Kind, Link};
use crate::warning::WarningCode;

/// The logarithm of the least probability worth simulating, 1e-1000. A path's cost grows with it.
const LN_RAREST: f64 = -2303.0;

/// The engine's estimate, with its standard error.
pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    if let Some(sources) = question.traffic.at_exponential_server() {
        return Ok(on_off::exponential::estimate(question, sources, true, effort));
    }
    let estimate = nearby(question, &[question.link], effort).swap_remove(0);
    if estimate.ln_probability.is_finite() {
        return Ok(estimate);
    }
    let message = "no simulated path showed the event within the work budget, so this is the \
                   one-window formula; raise --budget";
    Ok(one_window::estimate(question).warn(WarningCode::Imprecise, message))
}

/// Estimates for up to seven links near the question's own, all from the same paths.
pub(crate) fn nearby(question: &Question, links: &[Link], effort: &Effort) -> Vec<Estimate> {
    let survey = Survey::new(question, effort.precision);
    if survey.ln_reference >= LN_RAREST {
        return Engine::new(question, &survey, links, effort.precision).run(effort);
    }
    links.iter().map(|&link| too_rare(&Question { link, ..*question })).collect()
}

/// The answer where the probability is too small to simulate.
fn too_rare(question: &Question) -> Estimate {
    let message = "the probability is below 1e-1000, where the engine gives way to the one-window \
                   formula; for any real purpose it is zero";
    Estimate::new(Kind::Approximation, one_window::likeliest(question).1)
        .warn(WarningCode::OutOfRange, message)
}
