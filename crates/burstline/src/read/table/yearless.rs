//! Dates with no year, such as `Mar 24 10:00:00`.
//!
//! They are first read into a calendar in which every year is a leap year. When all are known, they
//! are moved to the latest years that have passed and whose leap days fit.

use std::time::SystemTime;

use super::date::{self, Moment, UNKNOWN_YEAR};
use super::durations::DAY;
use crate::error::Result;
use crate::trace::clock::{Nanos, to_nanos};
use crate::trace::rows::{Row, Rows};

const LEAP_YEAR: Nanos = 366 * DAY;
/// When [`UNKNOWN_YEAR`] starts.
const FIRST_NEW_YEAR: Nanos = 2 * 365 * DAY;
/// When the 29th of February starts, after New Year.
const LEAP_DAY: Nanos = 59 * DAY;
/// Leap years come round within so many years.
const YEARS_TRIED: i64 = 8;

/// Reads a date that lacks its year, in this year of the calendar of leap years.
pub fn parse(cell: &[u8], year: i64) -> Option<Moment> {
    let moment = date::parse(cell).filter(|moment| moment.lacks_year)?;
    let later = Nanos::from(year - UNKNOWN_YEAR) * LEAP_YEAR;
    Some(Moment { readings: moment.readings.map(|time| Some(time? + later)), ..moment })
}

pub fn now() -> Nanos {
    to_nanos(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs_f64())
}

/// Adds these rows to `dated`, in true years that end by `now`.
pub fn date(rows: &Rows, now: Nanos, dated: &mut Rows) -> Result<()> {
    if rows.count == 0 {
        return Ok(());
    }
    let last_year = last_year(rows, now)?;
    let last = year_number(rows.latest);
    rows.try_each(|row| {
        let year = last_year - (last - year_number(row.time));
        dated.push(Row { time: in_year(row.time, year), ..row })
    })
}

/// The true year of the latest row.
fn last_year(rows: &Rows, now: Nanos) -> Result<i64> {
    let mut with_leap_day = Vec::new();
    rows.each(|row| {
        let is_leap_day = (LEAP_DAY..LEAP_DAY + DAY).contains(&since_new_year(row.time));
        if is_leap_day && with_leap_day.last() != Some(&year_number(row.time)) {
            with_leap_day.push(year_number(row.time));
        }
    })?;
    let last = year_number(rows.latest);
    let misfits = |&last_year: &i64| {
        let misfit = |&number: &i64| {
            let leap_day = FIRST_NEW_YEAR + Nanos::from(number) * LEAP_YEAR + LEAP_DAY;
            let is_seen = with_leap_day.contains(&number);
            let is_known = is_seen || (rows.earliest..rows.latest).contains(&leap_day);
            is_known && is_seen != is_leap(last_year - (last - number))
        };
        // The leap days of the last years settle the choice.
        (last - YEARS_TRIED..=last).filter(misfit).count()
    };
    // A local time may be most of a day ahead of UTC.
    let today = now + DAY;
    let this_year = date::year_of(today).unwrap_or(UNKNOWN_YEAR);
    let latest = this_year - i64::from(in_year(rows.latest, this_year) > today);
    Ok((latest - YEARS_TRIED..=latest).rev().min_by_key(misfits).unwrap_or(latest))
}

/// The years from [`UNKNOWN_YEAR`] to this time.
fn year_number(time: Nanos) -> i64 {
    (time - FIRST_NEW_YEAR).div_euclid(LEAP_YEAR) as i64
}

fn since_new_year(time: Nanos) -> Nanos {
    (time - FIRST_NEW_YEAR).rem_euclid(LEAP_YEAR)
}

fn is_leap(year: i64) -> bool {
    date::days(year, 2, 29).is_some()
}

/// The same day and time in a true year.
fn in_year(time: Nanos, year: i64) -> Nanos {
    let since = since_new_year(time);
    let skipped = if since >= LEAP_DAY + DAY && !is_leap(year) { DAY } else { 0 };
    Nanos::from(date::days(year, 1, 1).unwrap_or(0)) * DAY + since - skipped
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::trace::clock::show_moment;

    /// The true dates of these, each with its year of the calendar of leap years, on this day.
    fn dated(dates: &[(&str, i64)], today: &str) -> Vec<String> {
        let mut rows = Rows::default();
        for (day, year) in dates {
            let moment = parse(format!("{day} 10:00").as_bytes(), UNKNOWN_YEAR + year).unwrap();
            rows.push(Row::new(moment.readings[0].unwrap(), 1.0)).unwrap();
        }
        let mut found = Rows::default();
        date(&rows, date::unambiguous_moment(today.as_bytes()).unwrap(), &mut found).unwrap();
        let times = found.first_times(dates.len()).unwrap();
        times.into_iter().map(|time| show_moment(time)[..10].to_owned()).collect()
    }

    #[test]
    fn dates_lie_in_the_latest_years_that_have_passed() {
        assert_eq!(dated(&[("May 1", 0)], "2025-06-01"), ["2025-05-01"]);
        assert_eq!(dated(&[("Jul 1", 0)], "2025-06-01"), ["2024-07-01"]);
        let winter = [("Dec 31", 0), ("Jan 1", 1)];
        assert_eq!(dated(&winter, "2025-06-01"), ["2024-12-31", "2025-01-01"]);
    }

    #[test]
    fn a_year_has_a_leap_day_if_the_dates_do() {
        let common = [("Feb 28", 0), ("Mar 1", 0)];
        assert_eq!(dated(&common, "2024-06-01"), ["2023-02-28", "2023-03-01"]);
        let leap = [("Dec 1", 0), ("Feb 29", 1), ("Mar 1", 1)];
        assert_eq!(dated(&leap, "2026-06-01"), ["2023-12-01", "2024-02-29", "2024-03-01"]);
    }
}
