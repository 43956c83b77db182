//! What the statistics say of a trace, as figures and as warnings.

use serde::{Deserialize, Serialize};

use super::{BusyPeriod, Source};
use crate::statistics::hurst::wavelet::{self, Scaling};
use crate::statistics::hurst::{log_scale, whittle};
use crate::statistics::{Change, FlatTop, Interval, Profile, Stationarity};
use crate::trace::Trace;
use crate::units::{DAY, WEEK};
use crate::warning::{CycleHandling, LevelShift, TrafficWarning, Warning, WarningCode};

/// The Hurst parameter: ½ for traffic with no long memory, and near 1 for the burstiest.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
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
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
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
    pub(crate) fn of(source: &Source) -> Self {
        match source {
            Source::Trace(trace) => memory(trace).0,
            Source::Model(model) => Self { model: model.hurst(), ..Self::default() },
        }
    }
}

/// A trace's memory, its stationarity and whether its link was full.
pub(crate) struct Diagnosis {
    pub hurst: Hurst,
    pub cycle: Option<Profile>,
    /// Every warning but the cycle's, whose remedy depends on the question.
    pub warnings: Vec<Warning>,
}

impl Diagnosis {
    pub(crate) fn of(source: &Source) -> Self {
        let Some(trace) = source.trace() else {
            return Self { hurst: Hurst::of(source), cycle: None, warnings: Vec::new() };
        };
        let expected = [DAY, WEEK].map(|period| period / trace.slot());
        let of_slots =
            || rayon::join(|| memory(trace), || Stationarity::of(trace.whole_slots(), &expected));
        let (top, ((hurst, of_memory), Stationarity { cycle, change })) =
            rayon::join(|| flat_top(trace), of_slots);
        // A cycle or a change distorts the estimate of memory, so only its lack of data is then told.
        let is_steady = cycle.is_none() && change.is_none();
        let of_memory = of_memory.filter(|found| is_steady || found.code == WarningCode::TooShort);
        let mut warnings = Vec::new();
        warnings.extend(top.map(|top| saturated(trace, top)));
        warnings.extend(of_memory);
        warnings.extend(change.map(|change| changed(trace, &change)));
        Self { hurst, cycle, warnings }
    }
}

/// The warnings for a question that takes a trace as a whole.
pub(super) fn for_whole(trace: &Trace, diagnosis: &Diagnosis) -> Vec<Warning> {
    let mut warnings = diagnosis.warnings.clone();
    if let Some(cycle) = &diagnosis.cycle {
        warnings.push(cycled(trace, cycle, None, CycleHandling::Mixed));
    }
    warnings
}

fn flat_top(trace: &Trace) -> Option<FlatTop> {
    // A fine slot holds whole packets, so its top may lie well above the link's speed.
    match trace.full_link() {
        Some(full) => Some(FlatTop { level: full.speed * trace.slot(), share: full.share }),
        None => FlatTop::of(trace.whole_slots()),
    }
}

fn saturated(trace: &Trace, top: FlatTop) -> Warning {
    let level = top.level / trace.slot();
    let unit = trace.unit().clone();
    TrafficWarning::Saturated { level, share: top.share, unit }.into()
}

fn memory(trace: &Trace) -> (Hurst, Option<Warning>) {
    let amounts = trace.whole_slots();
    let octaves = log_scale::diagram(amounts);
    let scaling = Scaling::of(&octaves);
    let time = |octave| trace.slot() * (octave as f64).exp2();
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
            Some(TrafficWarning::ShortMemory { time_scale: time(line.finest) })
        }
        None if !wavelet::is_long_enough(amounts) => {
            Some(TrafficWarning::TooShortForMemory { needed_slots: wavelet::FEWEST_SLOTS })
        }
        _ => None,
    };
    (hurst, warning.map(Warning::from))
}

fn changed(trace: &Trace, change: &Change) -> Warning {
    let rate = |amount: f64| amount / trace.slot();
    let unit = trace.unit().clone();
    Warning::from(match *change {
        Change::Shifts { ref at, ref levels } => {
            let shift = |(&slot, &level)| LevelShift { at: trace.moment(slot), rate: rate(level) };
            let shifts = at.iter().zip(&levels[1..]).map(shift).collect();
            TrafficWarning::LevelShifts { first_rate: rate(levels[0]), shifts, unit }
        }
        Change::Trend { from, to } => {
            TrafficWarning::Trend { first_rate: rate(from), last_rate: rate(to), unit }
        }
        Change::Walk { lowest, highest } => TrafficWarning::RandomWalk {
            lowest_rate: rate(lowest),
            highest_rate: rate(highest),
            unit,
        },
    })
}

/// The warning of a cycle, with what was done about it.
pub(crate) fn cycled(
    trace: &Trace,
    cycle: &Profile,
    busy: Option<&BusyPeriod>,
    handling: CycleHandling,
) -> Warning {
    let slot = trace.slot();
    let (lowest, highest) = cycle.swing();
    Warning::from(TrafficWarning::Cycle {
        period: cycle.period * slot,
        lowest_rate: lowest / slot,
        highest_rate: highest / slot,
        unit: trace.unit().clone(),
        busy_period: busy.map(|busy| busy.description.clone()),
        handling,
    })
}
