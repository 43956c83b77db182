//! The size that meets a target, by replay or through a model, before any margin.

use std::sync::Arc;

use super::SizeOptions;
use crate::error::{Result, Setting, refuse};
use crate::method::Method;
use crate::method::replications::Estimator;
use crate::method::solve::{Search, Solution};
use crate::model::Model;
use crate::queue::{Kind, Unknown};
use crate::study::doubts;
use crate::study::{Study, findings::StandIn};
use crate::units::show_number;

pub(crate) struct Answer {
    pub solution: Solution,
    /// The model behind it, unless it is a replay.
    pub stand_in: Option<Arc<StandIn>>,
    /// In slots.
    pub horizon: Option<f64>,
}

impl Answer {
    /// `needed` is what a replay needs, if the source is a trace.
    pub(crate) fn find(
        studied: &Study,
        unknown: Unknown,
        options: &SizeOptions,
        needed: Option<f64>,
    ) -> Result<Self> {
        let source = &studied.source;
        let &SizeOptions { target, measure, method, ref effort, .. } = options;
        let horizon = options.horizon.map(|time| source.horizon_in_slots(time)).transpose()?;
        if let (Method::Replay, Some(trace), Some(value)) = (method, source.trace(), needed) {
            if !doubts::shows(trace, target) {
                refuse!(
                    TooShort { needed: target.recip().ceil() },
                    "replay cannot show a target below {} in this trace; leave out {} to use a model",
                    show_number(doubts::rarest_seen(trace)),
                    Setting::Method
                );
            }
            let solution = Solution::new(value, Kind::Measurement);
            return Ok(Self { solution, stand_in: None, horizon: None });
        }
        let (stand_in, simpler) = studied.stand_in_for(method, measure, effort)?;
        let horizon = horizon.or(stand_in.horizon);
        let mut solution = solve(&stand_in.model, unknown, horizon, options)?;
        solution.warnings.extend(simpler);
        Ok(Self { solution, stand_in: Some(stand_in), horizon })
    }
}

pub(crate) fn solve(
    model: &Model,
    unknown: Unknown,
    horizon: Option<f64>,
    options: &SizeOptions,
) -> Result<Solution> {
    let &SizeOptions { target, measure, service, method, ref effort, .. } = options;
    let traffic = &*service.traffic(model)?;
    method.check(traffic, measure)?;
    let estimator = Estimator { model, service, method };
    Search { estimator, traffic, unknown, measure, horizon, target }.solve(effort)
}
