//! The column of times: numbers in some unit, dates, or times of day.

use super::cells::quote;
use super::durations::{DAY, Durations, unit_in_name};
use super::number::{Notation, POWERS_OF_TEN, simple};
use super::ranges::Ranges;
use super::{Layout, date, yearless};
use crate::error::{Result, Setting, refuse};
use crate::read::{DateOrder, ReadOptions};
use crate::trace::clock::{Nanos, SECOND, to_nanos};

const HALF_YEAR: Nanos = 183 * DAY;

/// What a cell's time is.
pub enum Stamp {
    Known(Nanos),
    /// If the day comes first, and if the month does.
    Either(Nanos, Nanos),
}

/// How the times of a column are written.
pub enum Times {
    Numbers(Durations),
    /// Days since the end of 1899, as spreadsheets and PRTG count them, and what to add to each.
    Serial(Durations, Nanos),
    Ranges(Ranges),
    Dates(Dates),
}

pub struct Dates {
    pub order: Option<DateOrder>,
    pub are_local: bool,
    /// For times with no day or no year: the last one, with the midnights that have passed.
    last: Option<Nanos>,
    /// The day of the first time of day, counted from 1970, and the year of a date that has none.
    first_day: Nanos,
    year: i64,
    /// Nothing gives the year, so the dates are put in the calendar of [`yearless`].
    awaits_year: bool,
    /// The last date like `2024-03-05T10:00:00Z` up to its seconds, and the start of that minute.
    minute: Option<([u8; 17], Nanos)>,
}

impl Times {
    /// `first` is a moment on the day of the first row, where the file gives one.
    pub fn dates(order: Option<DateOrder>, first: Option<Nanos>) -> Self {
        Self::Dates(Dates::new(order, first))
    }

    /// Dates such as `Mar 24 10:00`, whose year is chosen once all of them are known.
    pub fn dates_awaiting_year(order: Option<DateOrder>) -> Self {
        Self::Dates(Dates { awaits_year: true, ..Dates::new(order, None) })
    }

    pub fn await_year(&self) -> bool {
        matches!(self, Self::Dates(dates) if dates.awaits_year)
    }

    /// `sorted` holds the numbers in `sample`, or nothing if they are not moments.
    pub fn numbers(
        name: &str,
        sample: &[&str],
        sorted: &[f64],
        notation: Notation,
        layout: &Layout,
        options: &ReadOptions,
    ) -> Result<Self> {
        let typical = sorted.get(sorted.len() / 2).copied().unwrap_or(0.0);
        let unit = options.time_unit.map(to_nanos);
        let lower = name.to_lowercase();
        let is_compact = |cell: &&str| {
            (cell.len() == 14 || cell.len() == 12 || (cell.len() == 8 && lower.contains("da")))
                && (cell.starts_with("19") || cell.starts_with("20"))
                && date::parse(cell.as_bytes()).is_some()
        };
        if unit.is_none() && sample.iter().all(is_compact) {
            return Ok(Self::dates(None, None));
        }
        let unit = unit.or_else(|| unit_in_name(name));
        let is_dated = || lower.contains("date") || lower.contains("datum") || fit_seconds(sorted);
        if (25_569.0..73_050.0).contains(&typical) && unit.map_or_else(is_dated, |unit| unit == DAY)
        {
            return Ok(Self::Serial(
                Durations::new(notation, DAY),
                Nanos::from(layout.serial_shift) * DAY,
            ));
        }
        // The years 2010 to 2035, or the seconds of a day around noon.
        let is_recent = |days: &f64| (40_179.0..49_675.0).contains(days);
        if unit.is_none() && is_recent(&typical) && sorted.iter().all(is_recent) {
            refuse!(
                Ambiguous,
                "times such as {typical} may be seconds or a spreadsheet's dates; say which with \
                 {} or {}",
                Setting::TimeUnit.set_to("s"),
                Setting::TimeUnit.set_to("d")
            );
        }
        let by_size =
            [(1e17, 1), (1e14, 1000), (1e11, 1_000_000)].into_iter().find(|size| typical >= size.0);
        let unit = unit.or(by_size.map(|size| size.1));
        Ok(Self::Numbers(Durations::new(notation, unit.unwrap_or(SECOND))))
    }

    /// `None` if the cell is not a time.
    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Result<Option<Stamp>> {
        match self {
            Self::Numbers(numbers) => Ok(numbers.read(cell)?.map(Stamp::Known)),
            Self::Serial(days, shift) => {
                Ok(days.read(cell)?.map(|days| Stamp::Known(from_serial(days) + *shift)))
            }
            Self::Ranges(ranges) => Ok(ranges.read(cell).map(Stamp::Known)),
            Self::Dates(dates) => dates.read(cell),
        }
    }

    /// The time of a date in the same minute as the last, which needs no calendar.
    #[inline(always)]
    pub fn in_same_minute(&self, cell: &[u8]) -> Option<Nanos> {
        let Self::Dates(Dates { minute: Some((text, start)), .. }) = self else { return None };
        Some(start + seconds_of(cell.strip_prefix(text)?)?)
    }
}

/// The nanoseconds in the end of a date, such as `07.25Z`.
#[inline(always)]
fn seconds_of(end: &[u8]) -> Option<Nanos> {
    let end = end.strip_suffix(b"Z").unwrap_or(end);
    let (digits, decimals) = simple(end, b'.').filter(|found| found.1 <= 9)?;
    let is_usual = end.len() == if decimals == 0 { 2 } else { decimals + 3 };
    (is_usual && end[0] < b'6').then(|| (digits * POWERS_OF_TEN[9 - decimals]).into())
}

/// Whether long fractions all turn out to be whole seconds when they are taken for parts of a day.
fn fit_seconds(days: &[f64]) -> bool {
    let is_whole = |number: f64, slack: f64| (number - number.round()).abs() < slack;
    let long = days.iter().filter(|&&days| !is_whole(days * 1e4, 1e-3)).count();
    long >= 2
        && days.iter().all(|days| is_whole(days * 86_400.0, if long < 8 { 1e-3 } else { 0.05 }))
}

/// A serial date has too few digits for anything finer than a millisecond.
pub fn from_serial(since_1899: Nanos) -> Nanos {
    (since_1899 + 500_000) / 1_000_000 * 1_000_000 - 25_569 * DAY
}

impl Dates {
    fn new(order: Option<DateOrder>, first: Option<Nanos>) -> Self {
        Self {
            order,
            are_local: false,
            last: None,
            first_day: first.unwrap_or(0).div_euclid(DAY),
            year: first.and_then(date::year_of).unwrap_or(date::UNKNOWN_YEAR),
            awaits_year: false,
            minute: None,
        }
    }

    fn read(&mut self, cell: &[u8]) -> Result<Option<Stamp>> {
        let moment = if self.awaits_year {
            yearless::parse(cell, self.year)
        } else {
            date::parse_in(cell, self.year)
        };
        let Some(moment) = moment else { return Ok(None) };
        self.are_local |= !moment.has_zone;
        let time = match (moment.readings, self.order) {
            ([Some(time), _], _) if !moment.has_date => {
                // The day that puts this time nearest to the last.
                let days = self
                    .last
                    .map_or(self.first_day, |last| (last - time + DAY / 2).div_euclid(DAY));
                *self.last.insert(time + days * DAY)
            }
            ([Some(time), Some(same)], _) if time == same => time,
            ([Some(day_first), Some(month_first)], None) => {
                return Ok(Some(Stamp::Either(day_first, month_first)));
            }
            ([Some(time), _], None | Some(DateOrder::DayFirst)) => {
                self.order = Some(DateOrder::DayFirst);
                time
            }
            ([_, Some(time)], None | Some(DateOrder::MonthFirst)) => {
                self.order = Some(DateOrder::MonthFirst);
                time
            }
            _ => refuse!(
                Unreadable,
                "{} does not have its day and month in the order of the other dates or of {}; \
                 correct it, or the option",
                quote(cell),
                Setting::DateOrder
            ),
        };
        if moment.lacks_year {
            // A step of more than half a year has crossed New Year.
            let years = self.last.map_or(0, |last| (last - time) / HALF_YEAR).signum();
            if years != 0 {
                self.year += years as i64;
                self.last = None;
                return self.read(cell);
            }
            self.last = Some(time);
        }
        if let Some((text @ [_, _, _, _, b'-' | b'/', .., b':', _, _, b':'], end)) =
            cell.split_first_chunk::<17>()
            && text[..4].iter().all(u8::is_ascii_digit)
            && moment.has_date
        {
            self.minute = seconds_of(end).map(|seconds| (*text, time - seconds));
        }
        Ok(Some(Stamp::Known(time)))
    }
}

impl ReadOptions {
    /// Reads a value for `from` or `to`: a time such as `10min`, or a date, in UTC unless it says.
    ///
    /// ```
    /// use burstline::ReadOptions;
    ///
    /// assert_eq!(ReadOptions::parse_moment("10min")?, 600.0);
    /// assert_eq!(ReadOptions::parse_moment("2024-03-05 10:00")?, 1_709_632_800.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn parse_moment(text: &str) -> Result<f64> {
        match (crate::units::parse_time(text), date::unambiguous_moment(text.as_bytes())) {
            (Ok(seconds), _) => Ok(seconds),
            (_, Some(time)) => Ok(crate::trace::clock::to_seconds(time)),
            _ => refuse!(
                BadOption,
                "'{text}' is not a moment; give a time after the start, such as 10min, or a date, \
                 such as 2024-03-05T10:00"
            ),
        }
    }
}
