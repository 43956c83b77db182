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
mod fall_back;
mod gaussian_paths;
mod gaussian_rule;
#[cfg(test)]
mod gaussian_tests;
mod grid;
pub(crate) mod long_burst_weighted;
mod mixture;
pub(crate) mod monte_carlo;
mod on_off;
mod partial_tilt;
mod pulse_paths;
#[cfg(test)]
mod pulse_tests;
mod rounds;
mod score;
pub(crate) mod searched_bias;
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
use crate::formula::Question;
use crate::queue::{Estimate, Link};

/// The engine's estimate, with its standard error.
pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    if let Some(sources) = question.traffic.at_exponential_server() {
        return Ok(on_off::exponential::estimate(question, sources, true, effort));
    }
    let estimate = nearby(question, &[question.link], effort).swap_remove(0);
    Ok(if estimate.ln_probability.is_finite() { estimate } else { fall_back::never_seen(question) })
}

/// Estimates for up to seven links near the question's own, all from the same paths.
pub(crate) fn nearby(question: &Question, links: &[Link], effort: &Effort) -> Vec<Estimate> {
    let survey = Survey::new(question, effort.precision);
    if fall_back::is_worth_simulating(&survey) {
        return Engine::new(question, &survey, links, effort.precision).run(effort);
    }
    links.iter().map(|&link| fall_back::too_rare(&Question { link, ..*question })).collect()
}
