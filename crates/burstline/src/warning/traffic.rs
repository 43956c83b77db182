//! What the statistics of a trace say against sizing it as steady traffic with long memory.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::Moment;
use crate::error::{Job, Setting, Text, text};
use crate::units::{DAY, Unit, WEEK, show_time};

/// A period is a whole number of slots, so only rounding can part it from a day or a week.
const SAME_PERIOD: f64 = 1e-9;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum TrafficWarning {
    /// No memory shows from this time scale up.
    ShortMemory { time_scale: f64 },
    /// The Hurst parameter needs so many slots in a row.
    TooShortForMemory { needed_slots: usize },
    /// The mean rate starts at one level and jumps to others.
    LevelShifts { first_rate: f64, shifts: Vec<LevelShift>, unit: Unit },
    /// The mean rate moves steadily from the start of the trace to its end.
    Trend { first_rate: f64, last_rate: f64, unit: Unit },
    /// The mean rate wanders.
    RandomWalk { lowest_rate: f64, highest_rate: f64, unit: Unit },
    /// The mean rate has a cycle. `busy_period` gives its times in words, where they were sought.
    Cycle {
        period: f64,
        lowest_rate: f64,
        highest_rate: f64,
        unit: Unit,
        busy_period: Option<String>,
        handling: CycleHandling,
    },
    /// The traffic stays at the rate `level`, and never passes it, for this share of the time.
    Saturated { level: f64, share: f64, unit: Unit },
}

/// A jump of the mean rate to a new level.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct LevelShift {
    pub at: Moment,
    pub rate: f64,
}

/// What a job did about a cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum CycleHandling {
    /// The job takes a trace as a whole.
    Mixed,
    /// The job only describes the busy period.
    Described,
    /// The busy period alone was sized.
    BusyPeriodSized,
    /// The whole trace was sized, since the busy period has too few slots.
    BusyPeriodTooShort,
    /// The whole trace was sized, since the buffer carries traffic into the quiet time.
    BufferTooDeep,
    /// The whole trace was sized, since bursts at other times need more.
    OtherTimesNeedMore,
}

impl TrafficWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::ShortMemory { time_scale } => (
                WarningCode::ShortMemory,
                text!(
                    "the traffic is correlated over short times, but no memory shows from {} up; \
                     go by the wavelet estimate of the Hurst parameter, as other methods take this \
                     for long memory, and expect a long-memory model to overstate large buffers",
                    show_time(*time_scale)
                ),
            ),
            Self::TooShortForMemory { needed_slots } => (
                WarningCode::TooShort,
                text!(
                    "judging the traffic's memory needs {needed_slots} slots in a row, and better \
                     thousands; measure for longer, or use a finer {}",
                    Setting::Slot
                ),
            ),
            Self::LevelShifts { first_rate, shifts, unit } => {
                (WarningCode::NotStationary, level_shifts(*first_rate, shifts, unit))
            }
            Self::Trend { first_rate, last_rate, unit } => {
                (WarningCode::NotStationary, trend(*first_rate, *last_rate, unit))
            }
            Self::RandomWalk { lowest_rate, highest_rate, unit } => (
                WarningCode::NotStationary,
                text!(
                    "the mean rate wanders like a random walk, between {} and {}, and settles at \
                     no level, so the next period may lie outside this range; measure for longer, \
                     or size the busiest stretch with {} and {}",
                    unit.show_rate(*lowest_rate),
                    unit.show_rate(*highest_rate),
                    Setting::From,
                    Setting::To
                ),
            ),
            Self::Cycle { period, lowest_rate, highest_rate, unit, busy_period, handling } => (
                WarningCode::NotStationary,
                text!(
                    "{}: the mean rate swings between {} and {}; {}",
                    cycle_name(*period),
                    unit.show_rate(*lowest_rate),
                    unit.show_rate(*highest_rate),
                    handling.words(busy_period.as_deref().unwrap_or("the top of the cycle"))
                ),
            ),
            Self::Saturated { level, share, unit } => (
                WarningCode::Saturated,
                text!(
                    "the traffic has a flat top at {} for {:.1} % of the time, so it shows the \
                     link and not the demand, and the answer is only a floor; measure where or \
                     when the link is not full",
                    unit.show_rate(*level),
                    100.0 * share
                ),
            ),
        }
    }
}

fn level_shifts(first_rate: f64, shifts: &[LevelShift], unit: &Unit) -> Text {
    let step = |shift: &LevelShift| format!("to {} at {}", unit.show_rate(shift.rate), shift.at);
    text!(
        "a level shift: the mean rate moves from {} {}. One model blurs the levels and takes the \
         shift for long memory; use {} and {} to keep the level that will last",
        unit.show_rate(first_rate),
        shifts.iter().map(step).collect::<Vec<_>>().join(", then "),
        Setting::From,
        Setting::To
    )
}

fn trend(first_rate: f64, last_rate: f64, unit: &Unit) -> Text {
    let rises = last_rate > first_rate;
    let moves = if rises { "rises" } else { "falls" };
    let advice = if rises {
        text!(", and {} or {} to look ahead", Job::Forecast, Job::Plan.with(Setting::Growth))
    } else {
        Text::default()
    };
    text!(
        "a trend: the mean rate {moves} from about {} to {} over the trace, so its past is a poor \
         guide; use {} to keep the latest part{}",
        unit.show_rate(first_rate),
        unit.show_rate(last_rate),
        Setting::From,
        advice
    )
}

fn cycle_name(period: f64) -> String {
    let lasts = |known: f64| (period / known - 1.0).abs() < SAME_PERIOD;
    if lasts(DAY) {
        "a daily cycle".into()
    } else if lasts(WEEK) {
        "a weekly cycle".into()
    } else {
        format!("a cycle of {}", show_time(period))
    }
}

impl CycleHandling {
    fn words(self, when: &str) -> Text {
        let whole =
            |why| text!("the busy period is {when}, but {why}, so the whole trace was sized");
        match self {
            Self::Mixed => text!(
                "this answer mixes busy and quiet times; {} takes the busy period alone",
                Job::Size
            ),
            Self::Described => text!("the busy period, which {} takes alone, is {when}", Job::Size),
            Self::BusyPeriodSized => {
                text!("only the busy period, {when}, was sized, and the target applies to it")
            }
            Self::BusyPeriodTooShort => whole("it has too few slots to be sized alone"),
            Self::BufferTooDeep => {
                whole("the buffer is deep enough to carry its traffic into the quiet time")
            }
            Self::OtherTimesNeedMore => whole("bursts at other times need more"),
        }
    }
}
