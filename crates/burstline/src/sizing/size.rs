//! How big a link, or its buffer, must be.

use serde::Serialize;

use super::busy_period::{BusyPeriod, Subject};
use super::diagnosis::Hurst;
use super::solve::{Goal, Solution};
use super::source::{StandIn, within_range};
use super::{Method, Service, Source, doubts};
use crate::effort::Effort;
use crate::error::{Result, refuse, require_between};
use crate::fit::FitQuality;
use crate::model::Model;
use crate::queue::{Kind, Measure, Unknown, replay};
use crate::trace::Origin;
use crate::units::{Unit, show_number};
use crate::warning::Warning;

/// What [`size`] is asked, in seconds and the source's unit. Give one of `delay`, `buffer` and
/// `capacity`.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct SizeOptions {
    /// Find the capacity, with a buffer that takes this long to drain.
    pub delay: Option<f64>,
    /// Find the capacity, with this buffer.
    pub buffer: Option<f64>,
    /// Find the buffer, at this capacity.
    pub capacity: Option<f64>,
    /// The most that the measure may be; 1e-3 by default.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// The time after an empty start. With none, a model is taken in its steady state, and one
    /// fitted to a trace at the length of that trace.
    pub horizon: Option<f64>,
    /// How the measure is found.
    pub method: Method,
    /// How simulations are run. The precision is that of the measure, not of the size.
    pub effort: Effort,
}

impl Default for SizeOptions {
    fn default() -> Self {
        Self {
            delay: None,
            buffer: None,
            capacity: None,
            target: 1e-3,
            measure: Measure::default(),
            service: Service::default(),
            horizon: None,
            method: Method::default(),
            effort: Effort::default(),
        }
    }
}

/// What [`size`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sizing {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// The amount served each second: found, or as given.
    pub capacity: f64,
    /// The buffer: found, or as given.
    pub buffer: f64,
    /// The seconds that a full buffer takes to drain.
    pub delay: f64,
    /// What kind of answer the size that was found is.
    pub kind: Kind,
    /// A simulation's standard error over that size. It does not cover the choice of model.
    pub relative_error: Option<f64>,
    /// The size that the trace itself needed, where it is long enough to show the target.
    pub replay: Option<f64>,
    /// The mean amount that arrives each second.
    pub mean_rate: f64,
    /// The mean rate over the capacity, or `None` if no capacity is needed.
    pub utilization: Option<f64>,
    /// The part of a cycle that was sized, if the trace has one.
    pub busy_period: Option<BusyPeriod>,
    /// The Hurst parameter of the traffic that was sized.
    pub hurst: Hurst,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// How the queue is served.
    pub service: Service,
    /// The seconds since an empty start, or `None` for the steady state and for a replay.
    pub horizon: Option<f64>,
    /// How the measure was found.
    pub method: Method,
    /// The model that was used, if any was.
    pub model: Option<Model>,
    /// How well that model fits the trace, if it was fitted to one.
    pub fit: Option<FitQuality>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// The least capacity, or the least buffer, that meets a target.
///
/// ```
/// use burstline::{Model, Ppbp, SizeOptions, Source, Unit, size};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(10.0, 1.0, 1.0, 1.5)?.into()])?;
/// let mut options = SizeOptions::default();
/// options.delay = Some(3.0);
/// options.target = 1e-9;
/// let answer = size(&Source::Model(model), &options)?;
/// assert!((45.0..50.0).contains(&answer.capacity));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn size(source: &Source, options: &SizeOptions) -> Result<Sizing> {
    let SizeOptions { target, measure, service, method, ref effort, .. } = *options;
    let (unknown, mean_rate) = (unknown(source, options)?, source.required_mean_rate()?);
    let mut horizon = options.horizon.map(|time| source.horizon_in_slots(time)).transpose()?;
    require_between("target", target, 0.0, 1.0)?;
    effort.check()?;
    service.check(source)?;
    doubts::check_measure(measure, mean_rate)?;

    let subject = Subject::of(source, measure, unknown, target);
    let source = &*subject.source;
    let mut warnings = [source.warnings(), subject.warnings].concat();
    warnings.extend(options.delay.and_then(|delay| doubts::below_resolution(source, delay)));
    let shown = source.trace().filter(|trace| target * (1.0 + 1e-9) >= doubts::rarest_seen(trace));
    let replay = shown.map(|trace| replay::least(trace.whole_slots(), measure, unknown, target));
    let (solution, model, fit) = match (method, source.trace(), replay) {
        (Method::Replay, _, Some(value)) => {
            horizon = None;
            (Solution::new(value, Kind::Measurement), None, None)
        }
        (Method::Replay, Some(trace), None) => refuse!(
            "replay cannot show a target below {} in this trace; leave out --method to use a model",
            show_number(doubts::rarest_seen(trace))
        ),
        _ => {
            let StandIn { model, horizon: own, fit, warnings: more, .. } =
                source.stand_in(effort)?;
            let traffic = &*service.traffic(&model)?;
            method.check(traffic, measure)?;
            warnings.extend(source.trace().filter(|_| shown.is_none()).map(doubts::beyond_data));
            warnings.extend(more);
            horizon = horizon.or(own);
            let goal = Goal { traffic, unknown, measure, horizon, target };
            (goal.solve(method, effort)?, Some(model), fit)
        }
    };

    let (link, slot) = (unknown.link(solution.value), source.slot());
    let capacity = options.capacity.unwrap_or(link.capacity / slot);
    warnings.extend(solution.warnings);
    if mean_rate > capacity * (1.0 + 1e-6) || options.capacity.is_some() {
        warnings.extend(doubts::overloaded(source, capacity));
    }
    let drain = if link.buffer > 0.0 { link.buffer / capacity } else { 0.0 };
    Ok(Sizing {
        source: source.origin(),
        unit: source.unit().clone(),
        capacity,
        buffer: link.buffer,
        delay: options.delay.unwrap_or(drain),
        kind: solution.kind,
        relative_error: solution.relative_error,
        replay: replay.map(|value| if options.capacity.is_some() { value } else { value / slot }),
        mean_rate,
        utilization: (capacity > 0.0).then(|| mean_rate / capacity),
        busy_period: subject.busy_period,
        hurst: subject.hurst,
        target,
        measure,
        service,
        horizon: horizon.map(|slots| slots * slot),
        method,
        model,
        fit,
        warnings,
    })
}

fn unknown(source: &Source, options: &SizeOptions) -> Result<Unknown> {
    Ok(match (options.delay, options.buffer, options.capacity) {
        (Some(delay), None, None) => {
            Unknown::CapacityForDelay(within_range("delay", delay)? / source.slot())
        }
        (None, Some(buffer), None) => Unknown::CapacityForBuffer(within_range("buffer", buffer)?),
        (None, None, Some(rate)) => Unknown::BufferForCapacity(source.capacity_per_slot(rate)?),
        _ => refuse!("give --delay or --buffer to find a capacity, or --capacity to find a buffer"),
    })
}
