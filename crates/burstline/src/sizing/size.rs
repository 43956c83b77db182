//! How big a link, or its buffer, must be.

use serde::Serialize;

use super::advice::{Advice, Case};
use super::answer::Answer;
use super::busy_period::{BusyPeriod, Subject};
use super::diagnosis::Hurst;
use super::source::within_range;
use super::{Method, RulesOfThumb, Service, Source, doubts};
use crate::effort::Effort;
use crate::error::{Result, refuse, require_between, require_positive};
use crate::fit::FitQuality;
use crate::model::Model;
use crate::queue::{Kind, Measure, Unknown};
use crate::statistics::Interval;
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

const ONE_UNKNOWN: &str =
    "give --delay or --buffer to find a capacity, or --capacity to find a buffer";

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
    /// How sure to be that the recommended size holds in the next period; 0.9 by default.
    pub confidence: f64,
    /// The capacities that are on offer, to choose among.
    pub link_rates: Vec<f64>,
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
            confidence: 0.9,
            link_rates: Vec::new(),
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
    /// For a model fitted to a trace, the 95 % interval for the capacity that the trace's source
    /// truly needs, if that source is a steady one of the kinds that are fitted.
    pub capacity_interval: Option<Interval>,
    /// For a trace, the size that should also hold in a next period of the same length.
    pub recommended: Option<f64>,
    /// The chance that it does.
    pub confidence: f64,
    /// The least of the capacities on offer that reaches the recommended one, or else the model's.
    pub link_rate: Option<f64>,
    /// For a trace, the capacities that rules of thumb give.
    pub rules_of_thumb: Option<RulesOfThumb>,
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
    let SizeOptions { target, measure, service, method, confidence, .. } = *options;
    let (unknown, mean_rate) = (unknown(source, options)?, source.required_mean_rate()?);
    check_goal(options)?;
    service.check(source)?;
    doubts::check_measure(measure, mean_rate)?;

    let subject = Subject::of(source, measure, unknown, target);
    let found = Answer::find(&subject.source, unknown, options)?;
    let case = |whole| Case { whole, subject: &subject, options, unknown, found: &found };
    let advice = source.trace().map(|trace| case(trace).advise()).transpose()?;
    let Advice { recommended, interval, warning } = advice.unwrap_or_default();
    let Answer { solution, stand_in, horizon } = found;

    let (link, slot) = (unknown.link(solution.value), source.slot());
    let capacity = options.capacity.unwrap_or(link.capacity / slot);
    let in_seconds = |size: f64| if options.capacity.is_some() { size } else { size / slot };
    let sized = subject.source.trace();
    let shown = sized.filter(|trace| doubts::shows(trace, target));
    let replay = shown.and(subject.needed);
    let recommended = recommended.map(in_seconds);
    let enough = options.link_rates.iter().filter(|&&rate| rate >= recommended.unwrap_or(capacity));
    let by_rule = source.trace().filter(|_| options.capacity.is_none());

    let mut warnings = [source.warnings(), subject.warnings].concat();
    warnings.extend(options.delay.and_then(|delay| doubts::below_resolution(source, delay)));
    warnings.extend(sized.filter(|_| shown.is_none()).map(doubts::beyond_data));
    warnings.extend(warning);
    warnings.extend(stand_in.iter().flat_map(|stand_in| stand_in.warnings.clone()));
    warnings.extend(solution.warnings);
    if mean_rate > capacity * (1.0 + 1e-6) || options.capacity.is_some() {
        warnings.extend(doubts::overloaded(source, capacity));
    }
    let (model, fit) = stand_in.map_or((None, None), |used| (Some(used.model), used.fit));
    let drain = if link.buffer > 0.0 { link.buffer / capacity } else { 0.0 };
    Ok(Sizing {
        source: source.origin(),
        unit: source.unit().clone(),
        capacity,
        buffer: link.buffer,
        delay: options.delay.unwrap_or(drain),
        kind: solution.kind,
        relative_error: solution.relative_error,
        replay: replay.map(in_seconds),
        capacity_interval: interval.map(|Interval { low, high, .. }| Interval {
            estimate: capacity,
            low: low / slot,
            high: high / slot,
        }),
        recommended,
        confidence,
        link_rate: enough.copied().reduce(f64::min),
        rules_of_thumb: by_rule.and_then(|trace| RulesOfThumb::of(trace, measure, unknown, target)),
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

/// Refuses options that no source could be sized with.
pub fn check_goal(options: &SizeOptions) -> Result<()> {
    if [options.delay, options.buffer, options.capacity].iter().flatten().count() != 1 {
        refuse!("{ONE_UNKNOWN}");
    }
    options.delay.map(|delay| within_range("delay", delay)).transpose()?;
    require_between("target", options.target, 0.0, 1.0)?;
    if !(0.5..=0.999).contains(&options.confidence) {
        refuse!(
            "confidence is {}; give from 0.5 to 0.999, or from 50% to 99.9%",
            options.confidence
        );
    } else if options.capacity.is_some() && !options.link_rates.is_empty() {
        refuse!("--link-rates chooses a capacity; give --delay or --buffer in place of --capacity");
    }
    options
        .link_rates
        .iter()
        .try_for_each(|&rate| require_positive("a link rate", rate).map(drop))?;
    options.effort.check()
}

pub(super) fn unknown(source: &Source, options: &SizeOptions) -> Result<Unknown> {
    Ok(match (options.delay, options.buffer, options.capacity) {
        (Some(delay), None, None) => {
            Unknown::CapacityForDelay(within_range("delay", delay)? / source.slot())
        }
        (None, Some(buffer), None) => Unknown::CapacityForBuffer(within_range("buffer", buffer)?),
        (None, None, Some(rate)) => Unknown::BufferForCapacity(source.capacity_per_slot(rate)?),
        _ => refuse!("{ONE_UNKNOWN}"),
    })
}
