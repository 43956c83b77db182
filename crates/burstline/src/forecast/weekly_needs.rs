//! How a week's need is measured: by a replay of its polls, with a sample's bursts if there is one.

use super::history::History;
use crate::advice::{Goal, SizeOptions};
use crate::error::Result;
use crate::load::Load;
use crate::load::Slots;
use crate::load::sample::{Sample, Swings};
use crate::queue::{Aim, LinkSize};
use crate::study::{Source, doubts};
use crate::trace::{Origin, Trace};
use crate::units::WEEK;
use crate::warning::{ForecastWarning, StoreWarning, Warning};

/// The bursts within a poll are judged by so many of the latest weeks.
const RECENT_WEEKS: f64 = 4.0;

/// A trace and its goal.
pub(super) struct WeeklyNeeds<'a> {
    source: &'a Source,
    trace: &'a Trace,
    size: &'a SizeOptions,
    pub goal: Goal,
    pub aim: Aim,
    swings: Option<Swings>,
}

impl<'a> WeeklyNeeds<'a> {
    pub(super) fn new(source: &'a Source, size: &'a SizeOptions) -> Result<Self> {
        let trace = source.required_trace()?;
        let goal = Goal::weekly(source, size)?;
        let aim = goal.percentile_aim(size, trace.slot())?;
        let swings_of = |sample: &Sample| sample.swings_for_goal(trace, aim);
        let swings = size.sample.as_ref().map(swings_of).transpose()?;
        Ok(Self { source, trace, size, goal, aim, swings })
    }

    /// What each week needed.
    pub(super) fn history(&self) -> Result<History> {
        let need = |week: &dyn Load| Ok(week.least(self.aim)?.value / self.trace.slot());
        // A store that keeps no peaks has measured how much of them its averages show.
        let shown = StoreWarning::share_of_peaks(self.trace.warnings());
        History::measure(self.trace, |polls| match &self.swings {
            Some(swings) => need(&swings.rebuild(polls)),
            None => Ok(need(&Slots(polls))? / shown),
        })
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
        let swings = self.swings.as_ref()?;
        let polls = self.trace.whole_slots();
        let first = polls.len().saturating_sub((RECENT_WEEKS * WEEK / self.trace.slot()) as usize);
        let rebuilt = swings.rebuild(&polls[first..]);
        rebuilt.safe_utilization(self.aim.measure, self.link(capacity), self.size.target)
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
        self.aim.unknown.link(capacity * self.trace.slot())
    }
}
