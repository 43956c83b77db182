//! What the engine answers when it cannot simulate: the one-window formula, with a warning.

use super::survey::Survey;
use crate::formula::{Question, one_window};
use crate::queue::{Estimate, Kind};
use crate::warning::SimulationWarning;

/// The logarithm of the least probability worth simulating, 1e-1000. A path's cost grows with it.
const LN_RAREST: f64 = -2303.0;

pub(super) fn is_worth_simulating(survey: &Survey) -> bool {
    survey.ln_reference >= LN_RAREST
}

/// The answer where the probability is too small to simulate.
pub(super) fn too_rare(question: &Question) -> Estimate {
    let (_, ln_probability) = one_window::likeliest(question);
    Estimate::new(Kind::Approximation, ln_probability).warn(SimulationWarning::TooRare)
}

/// The answer where no path showed the event within the budget.
pub(super) fn never_seen(question: &Question) -> Estimate {
    one_window::estimate(question).warn(SimulationWarning::EventNeverSeen)
}
