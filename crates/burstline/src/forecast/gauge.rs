//! How a week's need is measured: by a replay of its polls, with a sample's bursts if there is one.

use super::ForecastOptions;
use super::ceiling::Ceiling;
use super::history::History;
use crate::advice::Goal;
use crate::ask::size::SizeOptions;
use crate::error::Result;
use crate::load::sample::{Sample, Swings};
use crate::queue::{LinkSize, Measure, Unknown, replay};
use crate::study::{Source, doubts};
use crate::trace::{Origin, Trace};
use crate::units::WEEK;
use crate::warning::{ForecastWarning, Warning};

/// The bursts within a poll are judged by so many of the latest weeks.
const RECENT_WEEKS: f64 = 4.0;

/// A trace and its goal.
pub(super) struct Gauge<'a> {
    source: &'a Source,
    trace: &'a Trace,
    size: &'a SizeOptions,
    pub goal: Goal,
    unknown: Unknown,
    pub measure: Measure,
    swings: Option<Swings>,
}

impl<'a> Gauge<'a> {
    pub(super) fn new(source: &'a Source, options: &'a ForecastOptions) -> Result<Self> {
        let (trace, size, goal) = (source.required_trace()?, &options.size, options.goal()?);
        let unknown = goal.unknown(source)?;
        let measure = unknown.counted_measure(size.measure);
        let swings = |sample: &Sample| sample.swings_for_goal(trace, measure, unknown, size.target);
        let swings = size.sample.as_ref().map(swings).transpose()?;
        Ok(Self { source, trace, size, goal, unknown, measure, swings })
    }

    /// What each week needed, and the ceiling that holds some of them down, if there is one.
    pub(super) fn weeks(&self) -> Result<(History, Option<Ceiling>)> {
        let (trace, measure, target) = (self.trace, self.measure, self.size.target);
        let alone = |polls: &[f64]| replay::least(polls, measure, self.unknown, target);
        let history = History::measure(trace, |polls| alone(polls) / trace.slot())?;
        // A flat top is in the polls, and the sample's bursts would lift the needs off it.
        let ceiling = Ceiling::of(trace, &history);
        let Some(swings) = &self.swings else { return Ok((history, ceiling)) };
        let need = |polls: &[f64]| swings.rebuild(polls).least(measure, self.unknown, target);
        Ok((History::measure(trace, |polls| need(polls) / trace.slot())?, ceiling))
    }

    /// How the sample was read, if there is one.
    pub(super) fn sample(&self) -> Option<Origin> {
        self.swings.as_ref().map(|swings| swings.sample.origin())
    }

    /// The deviation of the error that the logarithms of all the needs share.
    pub(super) fn error(&self) -> f64 {
        self.swings.as_ref().map_or(0.0, |swings| swings.error(self.trace))
    }

    /// With a sample, the share of a link of this capacity that a poll may show.
    pub(super) fn safe_utilization(&self, capacity: f64) -> Option<f64> {
        let (swings, polls) = (self.swings.as_ref()?, self.trace.whole_slots());
        let first = polls.len().saturating_sub((RECENT_WEEKS * WEEK / self.trace.slot()) as usize);
        let rebuilt = swings.rebuild(&polls[first..]);
        rebuilt.safe_utilization(self.measure, self.link(capacity), self.size.target)
    }

    /// The reasons to doubt that the data can show the goal on a link of this capacity.
    pub(super) fn warnings(&self, capacity: f64) -> Vec<Warning> {
        let &SizeOptions { delay, target, .. } = self.size;
        let drain = Some(self.link(capacity).buffer / capacity).filter(|&drain| drain > 0.0);
        let mut warnings = Vec::new();
        if let Some(swings) = &self.swings {
            warnings.extend(swings.warnings(self.trace));
            warnings.extend(drain.and_then(|drain| swings.below_resolution(drain)));
            warnings.extend(swings.beyond_data(target));
        } else {
            warnings.extend(delay.and_then(|delay| doubts::below_resolution(self.source, delay)));
            let slots = (WEEK / self.trace.slot()).ceil();
            if target > 0.0 && target * slots < 1.0 {
                warnings.push(ForecastWarning::BeyondWeek { slots: slots as usize }.into());
            }
        }
        warnings
    }

    fn link(&self, capacity: f64) -> LinkSize {
        self.unknown.link(capacity * self.trace.slot())
    }
}
