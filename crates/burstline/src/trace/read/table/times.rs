//! The column of times: numbers in some unit, dates, or times of day.

use super::cells::quote;
use super::date;
use super::number::{Notation, POWERS_OF_TEN, simple};
use crate::error::{Result, refuse};
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::trace::options::{DateOrder, ReadOptions};
use crate::trace::read::encoding::decode;
use crate::trace::read::quantity::{seconds_in, words_of};

const DAY: Nanos = 86_400 * SECOND;

/// What a cell's time is.
pub enum Stamp {
    Known(Nanos),
    /// If the day comes first, and if the month does.
    Either(Nanos, Nanos),
}

/// Reads numbers of some unit of time, without rounding them through a float.
pub struct Durations {
    notation: Notation,
    unit: Nanos,
    /// For each count of decimals, the nanoseconds in the last digit, or 0 if not a whole number.
    last_digit: [u64; 20],
}

impl Durations {
    pub fn new(notation: Notation, unit: Nanos) -> Self {
        let whole = |power: u64| {
            u64::try_from(unit).ok().filter(|unit| unit % power == 0).map_or(0, |unit| unit / power)
        };
        Self { notation, unit, last_digit: POWERS_OF_TEN.map(whole) }
    }

    #[inline(always)]
    pub fn read(&mut self, cell: &[u8]) -> Result<Option<Nanos>> {
        match simple(cell, self.notation.byte()) {
            Some((digits, decimals)) => Ok(self.of_digits(digits, decimals)),
            None => self.read_slowly(cell),
        }
    }

    #[inline(always)]
    pub fn mark(&self, separator: u8) -> u8 {
        self.notation.byte_before(separator)
    }

    #[inline(always)]
    pub fn of_digits(&self, digits: u64, decimals: usize) -> Option<Nanos> {
        match self.last_digit[decimals] {
            0 => scaled(digits.into(), -(decimals as i32), self.unit),
            nanos => Some((u128::from(digits) * u128::from(nanos)) as Nanos)
                .filter(|&time| time >> 96 == 0),
        }
    }

    fn read_slowly(&mut self, cell: &[u8]) -> Result<Option<Nanos>> {
        let text = decode(cell);
        let Some((plain, unit)) = self.notation.read(&text)? else { return Ok(None) };
        let unit =
            if matches!(unit, "" | ":") { Some(self.unit) } else { seconds_in(unit).map(to_nanos) };
        Ok(unit.and_then(|unit| exactly(&plain, unit)))
    }
}

/// A well-formed number of `unit`s in nanoseconds.
pub fn exactly(plain: &str, unit: Nanos) -> Option<Nanos> {
    let (digits, exponent) = plain.split_once(['e', 'E']).unwrap_or((plain, "0"));
    let (mut value, mut exponent, mut in_fraction): (Nanos, _, _) =
        (0, i32::from(exponent.parse::<i16>().ok()?), false);
    for byte in digits.trim_start_matches('-').bytes() {
        match byte {
            b'.' => in_fraction = true,
            b'0'..=b'9' if value < 10i128.pow(19) => {
                value = value * 10 + Nanos::from(byte - b'0');
                exponent -= i32::from(in_fraction);
            }
            b'0'..=b'9' => exponent += i32::from(!in_fraction),
            _ => return None,
        }
    }
    scaled(value, exponent, unit).map(|size| if plain.starts_with('-') { -size } else { size })
}

fn scaled(digits: Nanos, exponent: i32, unit: Nanos) -> Option<Nanos> {
    let (product, power) =
        (digits.checked_mul(unit)?, Nanos::checked_pow(10, exponent.unsigned_abs()));
    let time = match power {
        Some(power) if exponent < 0 => product.checked_add(power / 2)? / power,
        None if exponent < 0 => 0,
        _ => product.checked_mul(power?)?,
    };
    (time >> 96 == 0).then_some(time)
}

/// The unit of time that a column's name gives, as in `time_ms` or `Time (min)`.
pub fn unit_in_name(name: &str) -> Option<Nanos> {
    let words = words_of(name);
    let is_unit = |word: &&String| words.len() > 1 || word.len() > 1;
    words.last().filter(is_unit).and_then(|word| seconds_in(word)).map(to_nanos)
}

/// How the times of a column are written.
pub enum Times {
    Numbers(Durations),
    /// Days since the end of 1899, as spreadsheets and PRTG count them.
    Serial(Durations),
    Dates(Dates),
}

pub struct Dates {
    pub order: Option<DateOrder>,
    pub are_local: bool,
    /// For times of day: the last one, with the midnights that have passed.
    last: Option<Nanos>,
    /// The last date like `2024-03-05T10:00:00Z` up to its seconds, and the start of that minute.
    minute: Option<([u8; 17], Nanos)>,
}

impl Times {
    pub fn dates(order: Option<DateOrder>) -> Self {
        Self::Dates(Dates { order, are_local: false, last: None, minute: None })
    }

    /// `sorted` holds the numbers in `sample`, or nothing if they are not moments.
    pub fn numbers(
        name: &str,
        sample: &[&str],
        sorted: &[f64],
        notation: Notation,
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
            return Ok(Self::dates(None));
        }
        let unit = unit.or_else(|| unit_in_name(name));
        let is_dated = || lower.contains("date") || lower.contains("datum") || fit_seconds(sorted);
        if (25_569.0..73_050.0).contains(&typical) && unit.map_or_else(is_dated, |unit| unit == DAY)
        {
            return Ok(Self::Serial(Durations::new(notation, DAY)));
        }
        // The years 2010 to 2035, or the seconds of a day around noon.
        let is_recent = |days: &f64| (40_179.0..49_675.0).contains(days);
        if unit.is_none() && is_recent(&typical) && sorted.iter().all(is_recent) {
            refuse!(
                "times such as {typical} may be seconds or a spreadsheet's dates; say which with \
                 --time-unit s or --time-unit d"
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
            Self::Serial(days) => Ok(days.read(cell)?.map(from_serial).map(Stamp::Known)),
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
    fn read(&mut self, cell: &[u8]) -> Result<Option<Stamp>> {
        let Some(moment) = date::parse(cell) else { return Ok(None) };
        self.are_local |= !moment.has_zone;
        let time = match (moment.readings, self.order) {
            ([Some(time), _], _) if !moment.has_date => {
                // The day that puts this time nearest to the last.
                let days = self.last.map_or(0, |last| (last - time + DAY / 2).div_euclid(DAY));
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
                "{} does not have its day and month in the order of the other dates or of \
                 --date-order; correct it, or the option",
                quote(cell)
            ),
        };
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
                "'{text}' is not a moment; give a time after the start, such as 10min, \
                 or a date, such as 2024-03-05T10:00"
            ),
        }
    }
}

/// A duration written like a clock, as nfdump does: `00:01:02.500`, or `2d 00:01:02.500`.
pub fn clock_duration(cell: &[u8]) -> Option<Nanos> {
    let text = str::from_utf8(cell).ok()?;
    let (days, clock) = text.split_once('d').unwrap_or(("0", text));
    let parts: Vec<&str> = [days].into_iter().chain(clock.trim().split(':')).collect();
    let units = [DAY, 3600 * SECOND, 60 * SECOND, SECOND];
    (parts.len() == 4)
        .then(|| parts.iter().zip(units).map(|(part, unit)| exactly(part, unit)).sum())?
}
