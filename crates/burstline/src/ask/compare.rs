//! Methods side by side: how hard each runs, and what becomes of one that refuses.

use crate::effort::Effort;
use crate::error::Error;
use crate::method::Method;
use crate::warning::{SizingWarning, Warning};

/// The share of the budget that each simulation but the engine gets when all methods run. Most of
/// them cannot see a rare event, and would spend the whole budget in finding that out.
const SHARE_OF_BUDGET: f64 = 0.05;

pub(super) fn effort_among_all(method: Method, effort: &Effort) -> Effort {
    let mut effort = effort.clone();
    if method != Method::Simulate {
        effort.budget *= SHARE_OF_BUDGET;
    }
    effort
}

/// One method's refusal must not cost the user the answers of the others.
pub(super) fn left_out(method: Method, error: &Error) -> Warning {
    SizingWarning::left_out(method, error).into()
}
