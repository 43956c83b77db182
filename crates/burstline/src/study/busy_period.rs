//! The busy part of a cycle, which is what a link must carry.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::diagnosis::Hurst;
use super::kept::Kept;
use super::{Source, Study};
use crate::statistics::{Profile, moments};
use crate::trace::Trace;
use crate::units::{DAY, show_time};

/// The part of each cycle in which the mean rate is in the top quarter of its swing.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BusyPeriod {
    /// When it starts in the trace's first cycle, in seconds on the trace's own clock.
    pub start: f64,
    /// When that one ends.
    pub end: f64,
    /// The seconds after which it comes again.
    pub period: f64,
    /// The mean amount per second over all the busy periods.
    pub mean_rate: f64,
    /// The times in words, such as `09:00 to 17:30 UTC each day`.
    pub description: String,
}

/// The busy periods as a trace of their own, with a missing slot between one and the next.
pub(crate) struct BusyTraffic {
    pub period: BusyPeriod,
    /// The busy slots of the whole trace.
    pub stretches: Vec<Range<usize>>,
    pub study: Study,
    hurst: Kept<(), Hurst>,
}

impl BusyTraffic {
    pub(crate) fn of(trace: &Trace, cycle: &Profile) -> Self {
        let period = BusyPeriod::of(trace, cycle);
        let stretches = stretches(trace, cycle);
        let source = Source::Trace(trace.with_amounts(joined(trace, &stretches)));
        Self { period, stretches, study: Study::new(source), hurst: Kept::default() }
    }

    pub(crate) fn amounts(&self) -> &[f64] {
        self.study.source.trace().map_or(&[], Trace::whole_slots)
    }

    /// The place in the whole trace of a slot of the busy periods.
    pub(super) fn in_whole(&self, mut slot: usize) -> usize {
        for stretch in &self.stretches {
            // A missing slot follows each stretch.
            match slot.checked_sub(stretch.len() + 1) {
                Some(later) => slot = later,
                None => return stretch.start + slot,
            }
        }
        slot
    }

    pub(super) fn hurst(&self) -> Hurst {
        Hurst::clone(&self.hurst.get((), || Hurst::of(&self.study.source)))
    }
}

impl BusyPeriod {
    pub(crate) fn of(trace: &Trace, cycle: &Profile) -> Self {
        let slot = trace.slot();
        let busy = cycle.busy();
        let start = busy.start.round() * slot;
        let end = busy.end.round() * slot;
        let period = cycle.period * slot;
        let origin = trace.origin().start;
        let is_daily = (period / DAY - 1.0).abs() < 1e-9;
        let description = if trace.is_dated() && is_daily {
            format!("{} to {} UTC each day", time_of_day(origin + start), time_of_day(origin + end))
        } else {
            let first = trace.moment(busy.start.round() as usize);
            format!("{} in every {}, first from {first}", show_time(end - start), show_time(period))
        };
        let stretches = stretches(trace, cycle);
        let mean = moments::mean(&joined(trace, &stretches)).unwrap_or(0.0);
        Self {
            start: origin + start,
            end: origin + end,
            period,
            mean_rate: mean / slot,
            description,
        }
    }
}

/// Seconds since 1970 as `09:30`, to the nearest minute.
fn time_of_day(time: f64) -> String {
    let minutes = (time / 60.0).round() as u64 % (24 * 60);
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// The busy slots of every cycle, with those of the cycle that was under way at the start.
fn stretches(trace: &Trace, cycle: &Profile) -> Vec<Range<usize>> {
    let slots = trace.whole_slots().len() as f64;
    let busy = cycle.busy();
    let stretch = |repeat: i64| {
        let edge =
            |phase: f64| (phase + repeat as f64 * cycle.period).round().clamp(0.0, slots) as usize;
        edge(busy.start)..edge(busy.end)
    };
    (-1..=(slots / cycle.period) as i64)
        .map(stretch)
        .filter(|stretch| !stretch.is_empty())
        .collect()
}

/// The missing slot between stretches keeps any statistic from taking them for neighbours.
fn joined(trace: &Trace, stretches: &[Range<usize>]) -> Vec<f64> {
    let parts: Vec<&[f64]> =
        stretches.iter().map(|slots| &trace.whole_slots()[slots.clone()]).collect();
    parts.join(&f64::NAN)
}
