//! What the statistics say of a trace, as figures and as warnings.

use serde::Serialize;

use super::Source;
use crate::statistics::wavelet::{self, Scaling};
use crate::statistics::{Change, FlatTop, Interval, Profile, Stationarity, log_scale, whittle};
use crate::trace::Trace;
use crate::units::show_time;
use crate::warning::{TrafficWarning, Warning, WarningCode};

pub(super) const DAY: f64 = 86_400.0;
const WEEK: f64 = 7.0 * DAY;

/// The Hurst parameter: ½ for traffic with no long memory, and near 1 for the burstiest.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hurst {
    /// The wavelet estimate of Abry and Veitch, for a trace. It assumes least about the traffic.
    pub wavelet: Option<Interval>,
    /// The time scales behind the wavelet estimate.
    pub scales: Option<Scales>,
    /// Whittle's estimate, for a trace: the most precise if the traffic is like FGN at every
    /// scale, and biased if not. It is `None` too for traffic steeper than any FGN.
    pub whittle: Option<Interval>,
    /// The exact value, for a model.
    pub model: Option<f64>,
}

/// The time scales over which a trace was taken to be self-similar.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Scales {
    /// The shortest, in seconds.
    pub shortest: f64,
    /// The longest, in seconds.
    pub longest: f64,
    /// The test of fit: the chance that self-similar traffic would stray so far from a power law.
    pub p_value: f64,
}

impl Hurst {
    pub(super) fn of(source: &Source) -> Self {
        match source {
            Source::Trace(trace) => memory(trace).0,
            Source::Model(model) => Self { model: model.hurst(), ..Self::default() },
        }
    }
}

/// A trace's memory, its stationarity and whether its link was full.
pub(super) struct Diagnosis {
    pub hurst: Hurst,
    pub cycle: Option<Profile>,
    /// Every warning but the cycle's, whose remedy depends on the question.
    pub warnings: Vec<Warning>,
}

impl Diagnosis {
    pub(super) fn of(source: &Source) -> Self {
        let Some(trace) = source.trace() else {
            return Self { hurst: Hurst::of(source), cycle: None, warnings: Vec::new() };
        };
        let expected = [DAY, WEEK].map(|period| period / trace.slot());
        let ((hurst, of_memory), Stationarity { cycle, change }) =
            rayon::join(|| memory(trace), || Stationarity::of(trace.whole_slots(), &expected));
        let is_steady = cycle.is_none() && change.is_none();
        let of_memory = of_memory.filter(|found| is_steady || found.code == WarningCode::TooShort);
        let warnings = of_memory.into_iter().chain(change.map(|change| changed(trace, &change)));
        let full = FlatTop::of(trace.whole_slots()).map(|top| saturated(trace, top));
        Self { hurst, cycle, warnings: full.into_iter().chain(warnings).collect() }
    }
}

/// The warnings for a question that takes a trace as a whole.
pub(super) fn for_whole(trace: &Trace, diagnosis: &Diagnosis) -> Vec<Warning> {
    let remedy = "this answer mixes busy and quiet times; `size` takes the busy period alone";
    let of_cycle = diagnosis.cycle.as_ref().map(|cycle| cycled(trace, cycle, remedy));
    diagnosis.warnings.iter().cloned().chain(of_cycle).collect()
}

fn saturated(trace: &Trace, top: FlatTop) -> Warning {
    let (level, unit) = (top.level / trace.slot(), trace.unit().clone());
    TrafficWarning::Saturated { level, share: top.share, unit }.into()
}

fn memory(trace: &Trace) -> (Hurst, Option<Warning>) {
    let amounts = trace.whole_slots();
    let octaves = log_scale::diagram(amounts);
    let (scaling, time) = (Scaling::of(&octaves), |octave| trace.slot() * (octave as f64).exp2());
    let hurst = Hurst {
        wavelet: scaling.map(|line| line.interval()),
        scales: scaling.map(|line| Scales {
            shortest: time(line.finest),
            longest: time(line.coarsest),
            p_value: line.p_value,
        }),
        whittle: whittle::hurst(amounts),
        model: None,
    };
    let warning = match scaling {
        Some(line) if line.shows_short_memory(&octaves) => {
            let message = format!(
                "the traffic is correlated over short times, but no memory shows from {} up; go by \
                 the wavelet estimate of the Hurst parameter, as other methods take this for long \
                 memory, and expect a long-memory model to overstate large buffers",
                show_time(time(line.finest))
            );
            Some(Warning::new(WarningCode::ShortMemory, message))
        }
        None if !wavelet::is_long_enough(amounts) => {
            let message = format!(
                "judging the traffic's memory needs {} slots in a row, and better thousands; \
                 measure for longer, or use a finer --slot",
                wavelet::FEWEST_SLOTS
            );
            Some(Warning::new(WarningCode::TooShort, message))
        }
        _ => None,
    };
    (hurst, warning)
}

fn rate(trace: &Trace, amount: f64) -> String {
    trace.unit().show_rate(amount / trace.slot())
}

fn changed(trace: &Trace, change: &Change) -> Warning {
    let rate = |amount| rate(trace, amount);
    let message = match change {
        Change::Shifts { at, levels } => {
            let step = |(&slot, &level)| format!("to {} at {}", rate(level), trace.show_slot(slot));
            let steps: Vec<String> = at.iter().zip(&levels[1..]).map(step).collect();
            format!(
                "a level shift: the mean rate moves from {} {}. One model blurs the levels and takes \
                 the shift for long memory; use --from and --to to keep the level that will last",
                rate(levels[0]),
                steps.join(", then ")
            )
        }
        &Change::Trend { from, to } => format!(
            "a trend: the mean rate {} from about {} to {} over the trace, so its past is a poor \
             guide; use --from to keep the latest part{}",
            if to > from { "rises" } else { "falls" },
            rate(from),
            rate(to),
            if to > from { ", and `plan --growth` to look ahead" } else { "" }
        ),
        &Change::Walk { lowest, highest } => format!(
            "the mean rate wanders like a random walk, between {} and {}, and settles at no level, \
             so the next period may lie outside this range; measure for longer, or size the \
             busiest stretch with --from and --to",
            rate(lowest),
            rate(highest)
        ),
    };
    Warning::new(WarningCode::NotStationary, message)
}

/// The warning of a cycle, ending in what was done about it.
pub(super) fn cycled(trace: &Trace, cycle: &Profile, remedy: &str) -> Warning {
    let (period, (low, high)) = (cycle.period * trace.slot(), cycle.swing());
    let name = match [DAY, WEEK].map(|known| (period / known - 1.0).abs() < 1e-9) {
        [true, _] => "a daily cycle".into(),
        [_, true] => "a weekly cycle".into(),
        _ => format!("a cycle of {}", show_time(period)),
    };
    let (low, high) = (rate(trace, low), rate(trace, high));
    Warning::new(
        WarningCode::NotStationary,
        format!("{name}: the mean rate swings between {low} and {high}; {remedy}"),
    )
}
