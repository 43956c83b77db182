//! Simulation: the rare-event engine, and one file for each other estimator.
//!
//! Looking back from now, the queue passes its buffer x when the work A(t) of the last t slots
//! passes x + Ct for some t. The engine draws such histories from a mixture of laws, each of which
//! makes one window t overflow, and weights them back.
//!
//! # The weight
//!
//! To tilt a window is to multiply the chance of each history by exp(θA(t)), with θ at the
//! saddlepoint for x + Ct. A path's weight is 1 / Σ w exp(θA(t) - Λ(θ)). The sum is over all the
//! laws, w is a law's chance of being drawn, and Λ is the exact cumulant of its window.
//!
//! The chances follow the saddlepoint tails, and 5 % is spread evenly over the octaves in case
//! those mislead. Pilot runs move the chances toward the laws that earn the answer, and are then
//! thrown away. Where a few rare, long bursts cause the overflow, `boost` and `partial_tilt` add
//! further laws.
//!
//! One path serves all three measures, and `score` tries it on eight links at once. That lets
//! `size` solve on a ladder of capacities from a single sample. A limited queue is scored over
//! several `last_slots`.
//!
//! # The cost
//!
//! Drawing every burst would cost their rate times the horizon, and a shape of 1.05 needs horizons
//! beyond 1e50. Three steps remove both factors.
//!
//! - The `grid` has single slots near the present, and ever wider cells further back. A window is
//!   left out only when a Chernoff or Chebyshev bound on it is below 3 % of the precision.
//! - In `burst_paths`, a few stand-ins take the place of the many short bursts. The weight still
//!   uses the exact cumulant, which corrects the far tail.
//! - A grid misses the peaks between its times, so `score` extrapolates from coarser grids to a
//!   cell of one slot.
//!
//! Cells get finer and stand-ins more numerous as the precision tightens, so their bias shrinks
//! with the noise.
//!
//! # Where it stops
//!
//! It stops when the precision is reached and at least 30 paths have shown the event. If the budget
//! runs out first, the answer keeps its real error and is marked `imprecise`. Windows end at 1e100
//! slots, and the answer is marked in the same way if longer ones would still matter.
//!
//! No law aims at one very rare, large burst together with a rare swing of another component. Where
//! only that pair overflows the buffer, the answer can be too low.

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
mod last_slots;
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
use crate::queue::{Estimate, LinkSize};

/// The engine's estimate, with its standard error.
pub(crate) fn estimate(question: &Question, effort: &Effort) -> Result<Estimate> {
    if let Some(sources) = question.traffic.at_exponential_server() {
        return Ok(on_off::exponential::estimate(question, sources, true, effort));
    }
    let estimate = nearby(question, &[question.link], effort).swap_remove(0);
    Ok(if estimate.ln_probability.is_finite() { estimate } else { fall_back::never_seen(question) })
}

/// Estimates for up to seven links near the question's own, all from the same paths.
pub(crate) fn nearby(question: &Question, links: &[LinkSize], effort: &Effort) -> Vec<Estimate> {
    let survey = Survey::new(question, effort.precision);
    if !fall_back::is_worth_simulating(&survey) {
        let too_rare = |&link| fall_back::too_rare(&Question { link, ..*question });
        return links.iter().map(too_rare).collect();
    }
    let last_slots = last_slots::count(question, &survey, effort.precision);
    // The slots that are scored lie on both sides of the horizon.
    let horizon = question.horizon.map(|slots| slots + (last_slots / 2.0).floor());
    let is_longer = horizon != question.horizon && question.horizon == Some(survey.horizon());
    let question = &Question { horizon, ..*question };
    let survey = if is_longer { Survey::new(question, effort.precision) } else { survey };
    Engine::new(question, &survey, links, effort.precision, last_slots).run(effort)
}
