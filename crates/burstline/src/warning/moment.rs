//! Points in time, as a warning gives them.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::units::{DAY, show_time};

/// A trace that starts after so many seconds, in September 2001, is taken to count from 1970.
const DATED_START: f64 = 1e9;
/// A time in a file is shown as a date from so many seconds up, which is March 1973.
const DATED_TIME: f64 = 1e8;
/// A day is shown as a date from 1989 up, which no forecast reaches from a clock that starts at 0.
const DATED_DAY: f64 = 6e8;
/// Beside an epoch, a float may fall short of a whole second by this much through rounding alone.
const ROUNDING: f64 = 1e-6;

/// A moment within a trace. It is shown as a date, or else as the time since the trace began.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Moment {
    /// The seconds on the trace's own clock.
    pub time: f64,
    /// The seconds since the trace began.
    pub elapsed: f64,
}

impl Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.time - self.elapsed >= DATED_START {
            f.write_str(&show_clock(self.time))
        } else {
            write!(f, "{} into the trace", show_time(self.elapsed))
        }
    }
}

/// Seconds on a trace's clock, shown as a date in UTC, or as a day's number if the clock has no dates.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Day(pub f64);

impl Day {
    pub(crate) fn date(self) -> Option<jiff::civil::Date> {
        let time = jiff::Timestamp::from_second((self.0 + ROUNDING) as i64).ok()?;
        (self.0 >= DATED_DAY).then(|| jiff::tz::Offset::UTC.to_datetime(time).date())
    }
}

impl Display for Day {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.date() {
            Some(date) => write!(f, "{date}"),
            None => write!(f, "day {}", (self.0 / DAY).floor()),
        }
    }
}

/// A time as its file has it: a date in UTC if it counts from 1970, or else seconds.
pub(crate) fn show_clock(seconds: f64) -> String {
    match jiff::Timestamp::from_second((seconds + ROUNDING) as i64) {
        Ok(date) if seconds >= DATED_TIME => date.strftime("%Y-%m-%d %H:%M:%S").to_string(),
        _ => format!("{seconds} s"),
    }
}
