//! Times as whole nanoseconds, and the stretch of them that is kept.

use serde::{Deserialize, Serialize};

use crate::error::{Result, Setting, refuse};
use crate::units::show_time;
use crate::warning::show_clock;

/// A time or a duration in nanoseconds. A float would lose them beside an epoch.
pub(crate) type Nanos = i128;

pub(crate) const SECOND: Nanos = 1_000_000_000;

/// Times from here up, September 2001, are taken to count from 1970.
pub(crate) const EPOCH_LIKE: Nanos = 1_000_000_000 * SECOND;

pub(crate) fn to_seconds(time: Nanos) -> f64 {
    match i64::try_from(time) {
        Ok(small) if small.unsigned_abs() < 1 << 53 => small as f64 / 1e9,
        _ => (time / SECOND) as f64 + (time % SECOND) as f64 / 1e9,
    }
}

pub(crate) fn to_nanos(seconds: f64) -> Nanos {
    let seconds = seconds.clamp(-1e19, 1e19);
    // Beside an epoch a float holds microseconds, and what lies below them is noise.
    let grain = if seconds.abs() > 1e6 { 1000 } else { 1 };
    let fraction = (seconds.fract() * (SECOND / grain) as f64).round() as Nanos;
    seconds.trunc() as Nanos * SECOND + fraction * grain
}

/// Adds a time in seconds, with every digit that it has, to the end of `text`.
pub(crate) fn push_decimal(text: &mut String, time: Nanos) {
    const NANOS: u64 = SECOND as u64;
    const MILLISECOND: u64 = NANOS / 1000;
    let size = time.unsigned_abs();
    let mut digits = itoa::Buffer::new();
    if time < 0 {
        text.push('-');
    }
    let (whole, fraction) = match u64::try_from(size) {
        Ok(size) => (digits.format(size / NANOS), size % NANOS),
        Err(_) => (digits.format(size / u128::from(NANOS)), (size % u128::from(NANOS)) as u64),
    };
    text.push_str(whole);
    if fraction > 0 {
        text.push('.');
        // Most times are whole milliseconds, whose zeros need not be written to be trimmed.
        let padded = NANOS + fraction;
        let padded = if padded.is_multiple_of(MILLISECOND) { padded / MILLISECOND } else { padded };
        text.push_str(digits.format(padded)[1..].trim_end_matches('0'));
    }
}

/// A moment for people to read: a date in UTC if it counts from 1970.
pub(crate) fn show_moment(time: Nanos) -> String {
    show_clock(to_seconds(time))
}

/// The stretch of a trace that is kept, in seconds after its start or, from 1e9 up, since 1970.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Window {
    pub from: Option<f64>,
    pub to: Option<f64>,
}

impl Window {
    /// The part of the time from `start` to `end` that is kept.
    pub fn within(self, start: Nanos, end: Nanos) -> Result<(Nanos, Nanos)> {
        let place = |seconds: f64| match to_nanos(seconds) {
            moment if moment >= EPOCH_LIKE => moment,
            // A date before 2001 is still a date when it falls within the trace.
            moment if moment > end - start && moment >= start && start >= EPOCH_LIKE / 10 => moment,
            offset => start + offset,
        };
        let from = self.from.map_or(start, place);
        let to = self.to.map_or(end, place);
        if from.max(start) >= to.min(end) {
            refuse!(
                Empty,
                "{} and {} keep nothing of this trace, which starts at {} and lasts {}; give dates, or \
             times counted from its start, with {} before {}",
                Setting::From,
                Setting::To,
                show_moment(start),
                show_time(to_seconds(end - start)),
                Setting::From,
                Setting::To
            );
        }
        Ok((from.max(start), to.min(end)))
    }
}
