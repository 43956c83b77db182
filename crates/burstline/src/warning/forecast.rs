//! What a history of weeks says against its forecast.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::Day;
use crate::error::{Setting, Text, text};
use crate::units::Unit;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum ForecastWarning {
    /// The forecast rests on only so many weeks.
    FewWeeks { weeks: usize },
    /// A week has so many slots, and the target is rarer than one of them.
    BeyondWeek { slots: usize },
    /// The need changed by this share from one week to the next.
    Step { at: Day, change: f64, is_settled: bool },
    /// The weeks follow those of the year before.
    Seasons,
    /// So many weeks were set aside as too high. The highest of them needed this.
    HighWeeks { weeks: usize, highest_at: Day, need: f64, unit: Unit },
    /// So many weeks at the end have little or no traffic, or no data.
    QuietEnd { weeks: usize, from: Day },
    /// So many of the last weeks needed more than the share of the link that counts as full. The
    /// latest of them needed this.
    OverCapacity {
        weeks: usize,
        of_weeks: usize,
        latest_at: Day,
        need: f64,
        capacity: f64,
        unit: Unit,
    },
    /// The traffic has a flat top at this rate, which holds down the need of so many weeks.
    FullLink { level: f64, weeks: usize, from: Option<Day>, unit: Unit },
}

impl ForecastWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::FewWeeks { weeks } => (
                WarningCode::TooShort,
                text!(
                    "only {weeks} of the weeks can be used, which says little of growth, so the \
                     range is wide; give two months or more, or a known {}",
                    Setting::Growth
                ),
            ),
            Self::BeyondWeek { slots } => (
                WarningCode::BeyondData,
                text!(
                    "a week has {slots} slots, and the target is rarer than one of them, so each \
                     week's need is what it takes never to fail; give a larger {}, or finer polls",
                    Setting::Target
                ),
            ),
            Self::Step { at, change, is_settled } => {
                (WarningCode::NotStationary, step(*at, *change, *is_settled))
            }
            Self::Seasons => (
                WarningCode::NotStationary,
                text!(
                    "the traffic has followed last year's, so the forecast expects the same dips \
                     and rises at the same times; if they will not come again, leave them out with {}",
                    Setting::From
                ),
            ),
            Self::HighWeeks { weeks, highest_at, need, unit } => (
                WarningCode::SetAside,
                text!(
                    "the week of {highest_at} needed {}, far more than any other, and was \
                     set aside{}; if that was real traffic and may come again, the link must carry \
                     it too",
                    unit.show_rate(*need),
                    match weeks - 1 {
                        0 => String::new(),
                        more => format!(" with {more} more"),
                    }
                ),
            ),
            Self::QuietEnd { weeks, from } => (
                WarningCode::SetAside,
                text!(
                    "the last {weeks} weeks, from {from}, have little traffic or no data, and were \
                     set aside, so the forecast takes it that the traffic returns; check that the \
                     link is still in use and polled"
                ),
            ),
            Self::OverCapacity { weeks, of_weeks, latest_at, need, capacity, unit } => (
                WarningCode::Overloaded,
                text!(
                    "{weeks} of the last {of_weeks} weeks needed more than the {} that counts as \
                     full, most lately {} in the week of {latest_at}; move traffic off the link \
                     until it is upgraded",
                    unit.show_rate(*capacity),
                    unit.show_rate(*need)
                ),
            ),
            Self::FullLink { level, weeks, from, unit } => (
                WarningCode::Saturated,
                text!(
                    "the traffic has a flat top at {}{}. A full link hides its own growth, so those \
                     weeks count only as a floor; give a known {}, or look for a policer \
                     or a slower hop if this is not the link's own speed",
                    unit.show_rate(*level),
                    from.map_or(String::new(), |from| {
                        format!(", which holds down {weeks} of the weeks from {from} on")
                    }),
                    Setting::Growth
                ),
            ),
        }
    }
}

fn step(at: Day, change: f64, is_settled: bool) -> Text {
    let moved = if change > 0.0 { "rose" } else { "fell" };
    let percent = 100.0 * change.abs();
    let meaning = if is_settled {
        "That was taken for a step to a new level, and the weeks before it count at that level"
    } else if change > 0.0 {
        "One week cannot tell a step from an odd week, so the range allows for it to last"
    } else {
        "It may be a break, as a summer is, so the range allows for the traffic to return"
    };
    text!("the need {moved} by {percent:.0} % in the week of {at}. {meaning}")
}
