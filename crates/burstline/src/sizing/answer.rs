//! The size that meets a target, by replay or through a model, before any margin.

use super::replications::Asked;
use super::size::SizeOptions;
use super::solve::{Goal, Solution};
use super::source::StandIn;
use super::{Method, Source, doubts};
use crate::error::{Result, refuse};
use crate::model::Model;
use crate::queue::{Kind, Unknown, replay};
use crate::units::show_number;

pub(super) struct Answer {
    pub solution: Solution,
    /// The model behind it, unless it is a replay.
    pub stand_in: Option<StandIn>,
    /// In slots.
    pub horizon: Option<f64>,
}

impl Answer {
    pub(super) fn find(source: &Source, unknown: Unknown, options: &SizeOptions) -> Result<Self> {
        let &SizeOptions { target, measure, method, ref effort, .. } = options;
        let horizon = options.horizon.map(|time| source.horizon_in_slots(time)).transpose()?;
        if let (Method::Replay, Some(trace)) = (method, source.trace()) {
            if !doubts::shows(trace, target) {
                refuse!(
                    "replay cannot show a target below {} in this trace; leave out --method to \
                     use a model",
                    show_number(doubts::rarest_seen(trace))
                );
            }
            let value = replay::least(trace.whole_slots(), measure, unknown, target);
            let solution = Solution::new(value, Kind::Measurement);
            return Ok(Self { solution, stand_in: None, horizon: None });
        }
        let stand_in = source.stand_in(effort)?;
        let horizon = horizon.or(stand_in.horizon);
        let solution = solve(&stand_in.model, unknown, horizon, options)?;
        Ok(Self { solution, stand_in: Some(stand_in), horizon })
    }
}

pub(super) fn solve(
    model: &Model,
    unknown: Unknown,
    horizon: Option<f64>,
    options: &SizeOptions,
) -> Result<Solution> {
    let &SizeOptions { target, measure, service, method, ref effort, .. } = options;
    let traffic = &*service.traffic(model)?;
    method.check(traffic, measure)?;
    let asked = Asked { model, service, method };
    Goal { asked, traffic, unknown, measure, horizon, target }.solve(effort)
}
