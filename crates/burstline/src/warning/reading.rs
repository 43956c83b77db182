//! Flaws of the input, and what was done about them.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::show_clock;
use crate::error::{Setting, Text, text};
use crate::units::show_time;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum ReadingWarning {
    /// The last row covers only so many seconds of its slot.
    PartialLastRow { covered: f64 },
    /// So many rows repeat the time of another, and each such slot has the mean of its rows.
    RepeatsAveraged { rows: u64, first_at: f64 },
    /// So many readings of a counter repeat the time of another, and were left out.
    RepeatsDropped { rows: u64, first_at: f64 },
}

impl ReadingWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match *self {
            Self::PartialLastRow { covered } => (
                WarningCode::Gaps,
                text!(
                    "the last row covers only {} of its slot; it counts in the total, and analyses \
                     leave it out. {} can drop it",
                    show_time(covered),
                    Setting::To
                ),
            ),
            Self::RepeatsAveraged { rows, first_at } => (
                WarningCode::RepeatedTimes,
                text!(
                    "{}; each such slot has the mean of its rows. If they should add up, use {}",
                    repeats(rows, first_at),
                    Setting::ReadAs.set_to("events")
                ),
            ),
            Self::RepeatsDropped { rows, first_at } => (
                WarningCode::RepeatedTimes,
                text!("{}; the first reading at each time was kept", repeats(rows, first_at)),
            ),
        }
    }
}

fn repeats(rows: u64, first_at: f64) -> String {
    format!(
        "{rows} of the rows repeat the time of another, first at {}, as after a clock change or \
         where exports overlap",
        show_clock(first_at)
    )
}
