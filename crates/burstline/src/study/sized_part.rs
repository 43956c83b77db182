//! The traffic that is sized: a trace's busy periods if it has a cycle, or else the whole source.

use std::sync::Arc;

use super::Study;
use super::busy_period::{BusyPeriod, BusyTraffic};
use super::diagnosis::{self, Hurst};
use crate::queue::{Aim, replay};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::warning::{CycleHandling, Moment, Warning};

/// With fewer busy slots than this, too little is left to fit a model to.
const FEWEST_SLOTS: usize = 100;
/// A buffer that holds more than this share of one busy period's traffic carries it into the quiet
/// time, which must then stay in the trace.
const DEEPEST_BUFFER: f64 = 0.1;

/// Needs are found to seven digits, so two that differ by less than this share are the same.
const SAME_NEED: f64 = 1e-6;

/// What is sized for one goal.
pub(crate) struct SizedPart<'a> {
    whole: &'a Study,
    /// The busy periods, if they are sized alone.
    busy: Arc<Option<BusyTraffic>>,
    /// What the diagnostics found, without the flaws of reading.
    pub warnings: Vec<Warning>,
    /// What a replay needs for the goal, if the source is a trace.
    pub needed: Option<f64>,
}

impl<'a> SizedPart<'a> {
    /// All of the source, for a load that has no use for its slots.
    pub(crate) fn whole(whole: &'a Study) -> Self {
        let warnings = whole.diagnosis().warnings.clone();
        Self { whole, busy: Arc::new(None), warnings, needed: None }
    }

    /// Diagnoses the source and chooses what to size for this goal.
    pub(crate) fn of(whole: &'a Study, aim: Aim) -> Self {
        let Aim { measure, unknown, target } = aim;
        let diagnosis = whole.diagnosis();
        let traffic = whole.busy();
        let trace = whole.source.trace();
        let needs = |amounts: &[f64]| replay::least(amounts, measure, unknown, target);
        let mut sized = Self {
            whole,
            busy: Arc::new(None),
            warnings: diagnosis.warnings.clone(),
            needed: trace.map(|trace| needs(trace.whole_slots())),
        };
        let (Some(trace), Some(cycle), Some(busy)) = (trace, &diagnosis.cycle, &*traffic) else {
            return sized;
        };
        let period = &busy.period;
        let need = needs(busy.amounts());
        let deepest = DEEPEST_BUFFER * period.mean_rate.abs() * (period.end - period.start);
        let handling = if moments::known(busy.amounts()).count() < FEWEST_SLOTS {
            CycleHandling::BusyPeriodTooShort
        } else if unknown.link(need).buffer > deepest {
            CycleHandling::BufferTooDeep
        } else if sized.needed > Some(need * (1.0 + SAME_NEED)) {
            CycleHandling::OtherTimesNeedMore
        } else {
            CycleHandling::BusyPeriodSized
        };
        sized.warnings.push(diagnosis::cycled(trace, cycle, Some(period), handling));
        match handling {
            CycleHandling::BusyPeriodSized => Self { busy: traffic, needed: Some(need), ..sized },
            _ => sized,
        }
    }

    fn busy(&self) -> Option<&BusyTraffic> {
        Option::as_ref(&self.busy)
    }

    pub(crate) fn study(&self) -> &Study {
        self.busy().map_or(self.whole, |busy| &busy.study)
    }

    pub(crate) fn trace(&self) -> Option<&Trace> {
        self.study().source.trace()
    }

    pub(crate) fn busy_period(&self) -> Option<&BusyPeriod> {
        self.busy().map(|busy| &busy.period)
    }

    pub(crate) fn hurst(&self) -> Hurst {
        match self.busy() {
            Some(busy) => busy.hurst(),
            None => self.whole.diagnosis().hurst.clone(),
        }
    }

    /// A slot that was sized, as a moment of the whole trace.
    pub(crate) fn moment(&self, slot: usize) -> Option<Moment> {
        let slot = self.busy().map_or(slot, |busy| busy.in_whole(slot));
        Some(self.whole.source.trace()?.moment(slot))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::queue::{Measure, Unknown};
    use crate::statistics::samples::white;
    use crate::study::Source;
    use crate::testing::assert_near;
    use crate::units::{DAY, Unit};

    /// Ten days of five-minute slots, at 300 from 09:00 to 17:00 and at 100 otherwise.
    fn office(spoil: impl Fn(&mut [f64])) -> Source {
        let level = |slot: usize| if (108..204).contains(&(slot % 288)) { 300.0 } else { 100.0 };
        let mut amounts: Vec<f64> =
            white(1, 2880).iter().enumerate().map(|(at, x)| level(at) + 10.0 * x).collect();
        spoil(&mut amounts);
        Source::Trace(Trace::from_amounts(amounts, 300.0, Unit::default()).unwrap())
    }

    fn sized(study: &Study, buffer: f64) -> SizedPart<'_> {
        let unknown = Unknown::CapacityForBuffer(buffer);
        SizedPart::of(study, Aim { measure: Measure::Overflow, unknown, target: 1e-2 })
    }

    #[test]
    fn office_hours_are_found_and_kept_apart() {
        let study = Study::new(office(|_| {}));
        let found = sized(&study, 0.0);
        let busy = found.busy_period().unwrap();
        assert_eq!([busy.start, busy.end, busy.period], [9.0 * 3600.0, 17.0 * 3600.0, DAY]);
        assert_near(busy.mean_rate, 1.0, 0.005);
        let kept = found.study().source.trace().unwrap().whole_slots();
        assert_eq!((kept.len(), moments::known(kept).count()), (969, 960));
        assert!(found.warnings[0].message().starts_with("a daily cycle"));
    }

    #[test]
    fn the_whole_trace_is_sized_when_the_busy_period_would_mislead() {
        let nights = office(|amounts| {
            for at in [300, 1190, 2020] {
                amounts[at..at + 15].fill(900.0);
            }
        });
        for (source, buffer, reason) in
            [(nights, 0.0, "other times"), (office(|_| {}), 9000.0, "deep")]
        {
            let study = Study::new(source);
            let found = sized(&study, buffer);
            assert!(found.busy_period().is_none() && found.study().source == study.source);
            assert!(
                found.warnings.iter().any(|it| it.message().contains(reason)),
                "{:?}",
                found.warnings
            );
        }
    }
}
