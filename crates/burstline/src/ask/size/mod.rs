//! How big a link, or its buffer, must be.

pub(crate) mod advice;
pub(crate) mod all_methods;
pub(crate) mod answer;
pub(crate) mod by_packets;
pub(crate) mod document;
pub(crate) mod each;
pub(crate) mod links;
pub(crate) mod with_sample;

use serde::Serialize;

use self::advice::Adviser;
use self::answer::Answer;
pub use self::with_sample::Alert;
use crate::advice::{Goal, Margin, RulesOfThumb};
use crate::effort::Effort;
use crate::error::Result;
use crate::fit::FitQuality;
use crate::load::packets::PacketReplay;
use crate::load::sample::Sample;
use crate::method::{Method, Service};
use crate::model::Model;
use crate::queue::{Kind, Measure};
use crate::statistics::Interval;
use crate::study::Study;
use crate::study::busy_period::BusyPeriod;
use crate::study::diagnosis::Hurst;
use crate::study::interval::interval;
use crate::study::sized_part::SizedPart;
use crate::study::{Source, doubts, episode};
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`size`] is asked, in seconds and the source's unit. Give one of `delay`, `buffer` and
/// `capacity`. With none, the default [`Goal`] is taken.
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
    /// A short, fine measurement of the link, if the source is its polls. The answer is then a
    /// replay of the sample over the polls, and no model is fitted.
    pub sample: Option<Sample>,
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
            sample: None,
            effort: Effort::default(),
        }
    }
}

impl SizeOptions {
    /// The slowest link on offer that reaches `capacity`.
    pub(crate) fn least_link_for(&self, capacity: f64) -> Option<f64> {
        self.link_rates.iter().copied().filter(|&rate| rate >= capacity).reduce(f64::min)
    }
}

/// What [`size`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Sizing {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// How the sample was read, if there was one. Several are added up.
    pub sample: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// What the link was sized for.
    pub goal: Goal,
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
    /// By the method `packets`, their drops and their delays at the size that was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub packets: Option<PacketReplay>,
    /// For a model fitted to a trace, the 95 % interval for the capacity that the trace's source
    /// truly needs, if that source is a steady one of the kinds that are fitted.
    pub capacity_interval: Option<Interval>,
    /// For a trace, the size to buy. It should also hold in a next period of the same length, or
    /// in the long run if the target is too rare for one such period to show.
    pub recommended: Option<f64>,
    /// The chance that it does.
    pub confidence: f64,
    /// What the margin in the recommended size is made of.
    pub margin: Option<Margin>,
    /// The capacities that were on offer.
    pub link_rates: Vec<f64>,
    /// The least of the capacities on offer that reaches the recommended one, or else the model's.
    pub link_rate: Option<f64>,
    /// For a trace, the capacities that rules of thumb give.
    pub rules_of_thumb: Option<RulesOfThumb>,
    /// The mean amount that arrives each second.
    pub mean_rate: f64,
    /// The mean rate over the capacity, or `None` if no capacity is needed.
    pub utilization: Option<f64>,
    /// With a sample, the highest share of `capacity` that a poll may show while the goal holds
    /// within that poll.
    pub safe_utilization: Option<f64>,
    /// With a sample, the same for the link to buy.
    pub alert: Option<Alert>,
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
    Study::new(source.clone()).size(options)
}

impl Study {
    /// Like [`size`], with what this study has found already.
    pub fn size(&self, options: &SizeOptions) -> Result<Sizing> {
        if let Some(sample) = &options.sample {
            return self.size_with_sample(sample, options);
        }
        if options.method == Method::Packets {
            return self.size_by_packets(options);
        }
        let finer = self.finer_for(options, crate::study::finer::MOST_SLOTS)?;
        finer.as_deref().unwrap_or(self).size_in_slots(options)
    }

    /// The size from the slots that the source has now.
    pub(crate) fn size_in_slots(&self, options: &SizeOptions) -> Result<Sizing> {
        let (source, slot) = (&self.source, self.source.slot());
        let goal = Goal::of(source, options)?;
        let options = &goal.applied_to(options);
        let SizeOptions { target, measure, service, method, confidence, .. } = *options;
        let (unknown, mean_rate) = (goal.unknown(source)?, source.required_mean_rate()?);
        service.check(source)?;
        doubts::check_measure(measure, mean_rate)?;

        let subject = SizedPart::of(self, measure, unknown, target);
        let found = Answer::find(subject.studied(), unknown, options, subject.needed)?;
        let adviser = Adviser::new(&subject, options, &found);
        let advice = adviser.map(|adviser| adviser.advise(unknown)).transpose()?;
        let Answer { solution, stand_in, horizon } = found;
        let interval = match stand_in.as_ref().filter(|_| !goal.finds_buffer()) {
            Some(used) => {
                interval(used, (measure, unknown, target), solution.value, options.effort.seed)?
            }
            None => None,
        };

        let link = unknown.link(solution.value);
        let capacity = options.capacity.unwrap_or(link.capacity / slot);
        let in_seconds = |size: f64| if goal.finds_buffer() { size } else { size / slot };
        let sized = subject.studied().source.trace();
        let shown = sized.filter(|trace| doubts::shows(trace, target));
        let recommended = advice.map(|advice| in_seconds(advice.size));
        let by_rule = source.trace().filter(|_| !goal.finds_buffer());

        let mut warnings = [source.warnings(), subject.warnings.clone()].concat();
        warnings.extend(doubts::unresolved(source, goal.given, capacity, link.buffer));
        warnings.extend(sized.filter(|_| shown.is_none()).map(doubts::beyond_data));
        warnings.extend(episode::warning(&subject, options, unknown, solution.value));
        warnings.extend(stand_in.iter().flat_map(|used| used.warnings.clone()));
        warnings.extend(solution.warnings);
        if mean_rate > capacity * (1.0 + 1e-6) || goal.finds_buffer() {
            warnings.extend(doubts::overloaded(source, capacity));
        }
        let drain = if link.buffer > 0.0 { link.buffer / capacity } else { 0.0 };
        Ok(Sizing {
            source: source.origin(),
            sample: None,
            unit: source.unit().clone(),
            goal,
            capacity,
            buffer: link.buffer,
            delay: options.delay.unwrap_or(drain),
            kind: solution.kind,
            relative_error: solution.relative_error,
            replay: shown.and(subject.needed).map(in_seconds),
            packets: None,
            capacity_interval: interval.map(|Interval { low, high, .. }| Interval {
                estimate: capacity,
                low: low / slot,
                high: high / slot,
            }),
            recommended,
            confidence,
            margin: advice.map(|advice| advice.margin),
            link_rates: options.link_rates.clone(),
            link_rate: options.least_link_for(recommended.unwrap_or(capacity)),
            rules_of_thumb: by_rule
                .and_then(|trace| RulesOfThumb::of(trace, measure, unknown, target)),
            mean_rate,
            utilization: (capacity > 0.0).then(|| mean_rate / capacity),
            safe_utilization: None,
            alert: None,
            busy_period: subject.busy_period().cloned(),
            hurst: subject.hurst(),
            target,
            measure,
            service,
            horizon: horizon.map(|slots| slots * slot),
            method,
            model: stand_in.as_ref().map(|used| used.model.clone()),
            fit: stand_in.and_then(|used| used.fit.clone()),
            warnings,
        })
    }
}
