//! The goal of `size`, for a job that only replays.

use super::Goal;
use crate::ask::size::SizeOptions;
use crate::error::Result;
use crate::queue::Unknown;
use crate::study::{Source, doubts};
use crate::warning::Warning;

/// The goal that `size` would take for this source, the same with time in slots, and the warning
/// if the slots are too coarse for it.
pub(crate) fn replay_goal(
    source: &Source,
    options: &SizeOptions,
) -> Result<(Goal, Unknown, Option<Warning>)> {
    let goal = Goal::of(source, options)?;
    let too_coarse = options.delay.and_then(|delay| doubts::below_resolution(source, delay));
    Ok((goal, goal.unknown(source)?, too_coarse))
}
