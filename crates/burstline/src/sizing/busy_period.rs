//! The busy part of a cycle, which is what a link must carry.

use std::borrow::Cow;
use std::ops::Range;

use serde::Serialize;

use super::Source;
use super::diagnosis::{self, DAY, Diagnosis, Hurst};
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::{Profile, moments};
use crate::trace::Trace;
use crate::units::show_time;
use crate::warning::Warning;

/// With fewer busy slots than this, too little is left to fit a model to.
const FEWEST_SLOTS: usize = 100;
/// A buffer that holds more than this share of one busy period's traffic carries it into the quiet
/// time, which must then stay in the trace.
const DEEPEST_BUFFER: f64 = 0.1;

/// The part of each cycle in which the mean rate is in the top quarter of its swing.
#[derive(Debug, Clone, PartialEq, Serialize)]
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
    /// The busy slots of the trace.
    #[serde(skip)]
    pub(crate) stretches: Vec<Range<usize>>,
}

/// The traffic that is sized: a trace's busy periods if it has a cycle, or else the whole source.
pub(crate) struct Subject<'a> {
    /// The busy periods follow one another, with a missing slot after each.
    pub source: Cow<'a, Source>,
    pub busy_period: Option<BusyPeriod>,
    /// The Hurst parameter of `source`.
    pub hurst: Hurst,
    /// What the diagnostics found, without the flaws of reading.
    pub warnings: Vec<Warning>,
    /// The slots of the whole trace that were kept; none if all were.
    pub stretches: Vec<Range<usize>>,
    /// What a replay of `source` needs for the goal, if it is a trace.
    pub needed: Option<f64>,
}

impl<'a> Subject<'a> {
    /// Diagnoses the source and chooses what to size for this goal.
    pub(crate) fn of(source: &'a Source, measure: Measure, unknown: Unknown, target: f64) -> Self {
        let Diagnosis { hurst, cycle, warnings } = Diagnosis::of(source);
        let needs = |amounts: &[f64]| replay::least(amounts, measure, unknown, target);
        let mut sized = Self {
            needed: source.trace().map(|trace| needs(trace.whole_slots())),
            source: Cow::Borrowed(source),
            busy_period: None,
            hurst,
            warnings,
            stretches: Vec::new(),
        };
        let (Some(trace), Some(cycle)) = (source.trace(), cycle) else { return sized };
        let period = BusyPeriod::of(trace, &cycle);
        let (busy, stretches) = (period.amounts(trace), period.stretches.clone());
        let need = needs(&busy);
        let obstacle = if moments::known(&busy).count() < FEWEST_SLOTS {
            Some("it has too few slots to be sized alone")
        } else if unknown.link(need).buffer
            > DEEPEST_BUFFER * period.mean_rate.abs() * (period.end - period.start)
        {
            Some("the buffer is deep enough to carry its traffic into the quiet time")
        } else if sized.needed > Some(need * (1.0 + 1e-6)) {
            Some("bursts at other times need more")
        } else {
            None
        };
        let when = &period.description;
        let remedy = match obstacle {
            Some(reason) => {
                format!("the busy period is {when}, but {reason}, so the whole trace was sized")
            }
            None => {
                format!("only the busy period, {when}, was sized, and the target applies to it")
            }
        };
        sized.warnings.push(diagnosis::cycled(trace, &cycle, &remedy));
        if obstacle.is_some() {
            return sized;
        }
        let source = Source::Trace(trace.with_amounts(busy));
        Self {
            hurst: Hurst::of(&source),
            source: Cow::Owned(source),
            busy_period: Some(period),
            needed: Some(need),
            stretches,
            ..sized
        }
    }
}

impl BusyPeriod {
    pub(super) fn of(trace: &Trace, cycle: &Profile) -> Self {
        let (slot, Range { start, end }) = (trace.slot(), cycle.busy());
        let [start, end, period] =
            [start.round(), end.round(), cycle.period].map(|slots| slots * slot);
        let origin = trace.origin().start;
        let description = if trace.is_dated() && (period / DAY - 1.0).abs() < 1e-9 {
            let [start, end] =
                [start, end].map(|time| ((origin + time) / 60.0).round() as u64 % 1440);
            format!(
                "{:02}:{:02} to {:02}:{:02} UTC each day",
                start / 60,
                start % 60,
                end / 60,
                end % 60
            )
        } else {
            let first = trace.show_slot(cycle.busy().start.round() as usize);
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
            stretches,
        }
    }

    /// The amounts of the busy periods, with a missing slot between one and the next.
    pub(crate) fn amounts(&self, trace: &Trace) -> Vec<f64> {
        joined(trace, &self.stretches)
    }
}

/// The busy slots of every cycle, with those of the cycle that was under way at the start.
fn stretches(trace: &Trace, cycle: &Profile) -> Vec<Range<usize>> {
    let (slots, busy) = (trace.whole_slots().len() as f64, cycle.busy());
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::samples::white;
    use crate::testing::assert_near;
    use crate::units::Unit;

    /// Ten days of five-minute slots, at 300 from 09:00 to 17:00 and at 100 otherwise.
    fn office(spoil: impl Fn(&mut [f64])) -> Source {
        let level = |slot: usize| if (108..204).contains(&(slot % 288)) { 300.0 } else { 100.0 };
        let mut amounts: Vec<f64> =
            white(1, 2880).iter().enumerate().map(|(at, x)| level(at) + 10.0 * x).collect();
        spoil(&mut amounts);
        Source::Trace(Trace::from_amounts(amounts, 300.0, Unit::default()).unwrap())
    }

    fn sized(source: &Source, buffer: f64) -> Subject<'_> {
        Subject::of(source, Measure::Overflow, Unknown::CapacityForBuffer(buffer), 1e-2)
    }

    #[test]
    fn office_hours_are_found_and_kept_apart() {
        let source = office(|_| {});
        let found = sized(&source, 0.0);
        let busy = found.busy_period.unwrap();
        assert_eq!([busy.start, busy.end, busy.period], [9.0 * 3600.0, 17.0 * 3600.0, DAY]);
        assert_near(busy.mean_rate, 1.0, 0.005);
        let kept = found.source.trace().unwrap().whole_slots();
        assert_eq!((kept.len(), moments::known(kept).count()), (969, 960));
        assert!(found.warnings[0].message.starts_with("a daily cycle"));
    }

    #[test]
    fn the_whole_trace_is_sized_when_the_busy_period_would_mislead() {
        let nights = office(|amounts| {
            [300, 1190, 2020].into_iter().for_each(|at| amounts[at..at + 15].fill(900.0))
        });
        for (source, buffer, reason) in
            [(nights, 0.0, "other times"), (office(|_| {}), 9000.0, "deep")]
        {
            let found = sized(&source, buffer);
            assert!(found.busy_period.is_none() && *found.source == source);
            assert!(found.warnings[0].message.contains(reason), "{:?}", found.warnings);
        }
    }
}
