//! Dates and times of day, in the spellings that exports use.
//!
//! One pass over the cell takes any of them, where trying a list of patterns would take many.

use crate::read::bytes::encoding::decode;
use crate::trace::clock::{Nanos, SECOND};

/// A moment, as far as its cell alone can tell.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Moment {
    /// The time since 1970 if the day comes first, and if the month does. Both may be the same.
    pub readings: [Option<Nanos>; 2],
    pub has_date: bool,
    pub lacks_year: bool,
    pub has_zone: bool,
}

/// The year that a date with none is read in at first. It is a leap year, so that every day fits.
pub const UNKNOWN_YEAR: i64 = 1972;

/// The starts of the months' names in English, German, French, Spanish, Italian, Dutch and Portuguese.
/// A code page loses the letters with accents, and the rest still tell the month.
const MONTHS: [&[&str]; 12] = [
    &["jan", "jän", "j\u{fffd}n", "ene", "gen"],
    &["feb", "fév", "f\u{fffd}v", "fev"],
    &["mar", "mär", "m\u{fffd}r", "mrz", "mrt", "maa"],
    &["apr", "avr", "abr"],
    &["may", "mai", "mag", "mei"],
    &["jun", "juin", "giu"],
    &["jul", "juil", "lug"],
    &["aug", "aoû", "ao\u{fffd}", "ago"],
    &["sep", "set"],
    &["oct", "okt", "ott", "out"],
    &["nov"],
    &["dec", "dez", "déc", "d\u{fffd}c", "dic"],
];

const FILLERS: [&str; 20] = [
    "t", "at", "st", "nd", "rd", "th", "of", "de", "uhr", "年", "月", "日", "mon", "tue", "wed",
    "thu", "fri", "sat", "sun", "m",
];

/// Zones whose short name has one usual meaning, with their hours ahead of UTC.
const ZONES: [(&str, i64); 20] = [
    ("z", 0),
    ("utc", 0),
    ("gmt", 0),
    ("wet", 0),
    ("west", 1),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("eet", 2),
    ("eest", 3),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
    ("aest", 10),
    ("aedt", 11),
];

#[derive(Default)]
struct Parts {
    /// The numbers of the date, each with its count of digits.
    fields: [(i64, usize); 3],
    count: usize,
    month: Option<i64>,
    is_dotted: bool,
    is_dashed: bool,
    /// Hours, minutes, seconds and nanoseconds.
    clock: Option<[i64; 4]>,
    /// A day and a month came before the time of day.
    has_day_first: bool,
    afternoon: Option<bool>,
    /// Seconds ahead of UTC.
    zone: Option<i64>,
}

struct Cursor<'a>(&'a [u8]);

impl Cursor<'_> {
    /// The next digits, up to `most`, and their count.
    fn number(&mut self, most: usize) -> (i64, usize) {
        let mut value = 0;
        let mut length = 0;
        while let [digit @ b'0'..=b'9', rest @ ..] = self.0
            && length < most
        {
            value = value * 10 + i64::from(digit - b'0');
            length += 1;
            self.0 = rest;
        }
        (value, length)
    }

    fn digits_ahead(&self) -> usize {
        self.0.iter().take_while(|byte| byte.is_ascii_digit()).count()
    }

    /// Takes one of these marks if a digit follows it.
    fn mark(&mut self, marks: &[u8]) -> bool {
        let found = matches!(self.0, [mark, b'0'..=b'9', ..] if marks.contains(mark));
        self.0 = &self.0[usize::from(found)..];
        found
    }

    /// `10:00`, `10:00:00.25`, `10.00.00`, `100000` or `10`.
    fn clock(&mut self) -> Option<[i64; 4]> {
        let mut clock = [self.number(2).0, 0, 0, 0];
        let mut parts = 1;
        let mark = self.0.first().copied().filter(|mark| b":.-".contains(mark));
        while parts < 3 && mark.map_or(self.digits_ahead() > 1, |mark| self.mark(&[mark])) {
            clock[parts] = self.number(2).0;
            parts += 1;
        }
        if parts == 3 && self.mark(b".,:") {
            let (fraction, length) = self.number(9);
            clock[3] = fraction * 10i64.pow(9 - length as u32);
            self.0 = &self.0[self.digits_ahead()..];
        }
        (clock[0] <= 24 && clock[1] < 60 && clock[2] <= 60 && self.digits_ahead() == 0)
            .then_some(clock)
    }
}

/// Reads a date, a time of day, or both. Of a range such as `1:00 AM - 2:00 AM` it reads the start.
pub fn parse(cell: &[u8]) -> Option<Moment> {
    parse_in(cell, UNKNOWN_YEAR)
}

/// The same, with the year for a date such as `14-05 13:53:20`.
pub fn parse_in(cell: &[u8], year: i64) -> Option<Moment> {
    if cell.len() > 80 {
        return None;
    }
    let mut parts = Parts::default();
    let mut cursor = Cursor(cell);
    while let Some(&byte) = cursor.0.first() {
        let has_date = parts.count + usize::from(parts.month.is_some()) >= 3;
        match cursor.0 {
            [b'0'..=b'9', ..] => parts.number(&mut cursor, has_date)?,
            [b' ', b'-', b' ', ..] | [b' ', 0xe2, 0x80, 0x93, ..] if parts.clock.is_some() => break,
            // A browser adds the zone's long name after its offset.
            [b'(', ..] if parts.zone.is_some() => break,
            [b'+' | b'-', b'0'..=b'9', ..]
                if parts.clock.is_some()
                    && (has_date || parts.count < 2 && parts.month.is_some()) =>
            {
                cursor.0 = &cursor.0[1..];
                let hours = cursor.number(2).0;
                cursor.mark(b":");
                let seconds = hours * 3600 + cursor.number(2).0 * 60;
                parts.zone = Some(if byte == b'-' { -seconds } else { seconds });
            }
            [0xc2, 0xa0, rest @ ..] | [0xe2, 0x80, 0xaf, rest @ ..] => cursor.0 = rest,
            [
                b' ' | b'-' | b'/' | b'.' | b',' | b':' | b'_' | b'[' | b']' | b'(' | b')',
                rest @ ..,
            ]
            | [b'T', rest @ ..]
                if byte != b'T' || rest.first().is_some_and(u8::is_ascii_digit) =>
            {
                parts.is_dotted |= byte == b'.' && parts.count == 1;
                parts.is_dashed |= byte == b'-' && parts.count == 1;
                cursor.0 = rest;
            }
            [b'Z'] if parts.clock.is_some() => {
                parts.zone = Some(0);
                cursor.0 = &[];
            }
            _ => {
                let length = cursor
                    .0
                    .iter()
                    .take_while(|byte| byte.is_ascii_alphabetic() || **byte > 127)
                    .count();
                let (word, rest) = cursor.0.split_at(length);
                parts.word(&decode(word).to_lowercase())?;
                cursor.0 = rest;
            }
        }
    }
    parts.moment(year)
}

/// The time since 1970 of a date that can be read in only one way.
pub fn unambiguous_moment(text: &[u8]) -> Option<Nanos> {
    match parse(text).filter(|moment| moment.has_date && !moment.lacks_year)?.readings {
        [Some(time), Some(other)] => (time == other).then_some(time),
        [time, other] => time.or(other),
    }
}

pub fn year_of(time: Nanos) -> Option<i64> {
    let since = jiff::SignedDuration::from_secs((time / SECOND).try_into().ok()?);
    Some(jiff::civil::date(1970, 1, 1).checked_add(since).ok()?.year().into())
}

impl Parts {
    fn number(&mut self, cursor: &mut Cursor, has_date: bool) -> Option<()> {
        let length = cursor.digits_ahead();
        if self.clock.is_none()
            && (has_date || (length <= 2 && cursor.0.get(length) == Some(&b':')))
        {
            self.clock = Some(cursor.clock()?);
            self.has_day_first = self.count + usize::from(self.month.is_some()) >= 2;
        } else if self.count == 0 && matches!(length, 8 | 12 | 14) {
            self.fields = [4, 2, 2].map(|most| cursor.number(most));
            self.count = 3;
        } else if !has_date && matches!(length, 1 | 2 | 4) {
            self.fields[self.count] = cursor.number(4);
            self.count += 1;
        } else {
            return None;
        }
        Some(())
    }

    fn word(&mut self, word: &str) -> Option<()> {
        let word = word.trim();
        let month = MONTHS.iter().position(|names| names.iter().any(|name| word.starts_with(name)));
        let zone = ZONES.iter().find(|zone| zone.0 == word);
        match (word, month, zone) {
            ("am" | "pm" | "a" | "p", ..) if self.clock.is_some() => {
                self.afternoon = Some(word.starts_with('p'))
            }
            (_, Some(month), _) if self.month.is_none() && self.count < 3 => {
                self.month = Some(month as i64 + 1)
            }
            (.., Some(zone)) if self.clock.is_some() => {
                self.zone = self.zone.or(Some(zone.1 * 3600))
            }
            _ if FILLERS.contains(&word) || (word.ends_with("day") && word.len() >= 6) => {}
            // Some other zone, such as JST.
            _ if self.clock.is_some() && (3..=4).contains(&word.len()) && word.ends_with('t') => {}
            _ => return None,
        }
        Some(())
    }

    fn moment(&self, given_year: i64) -> Option<Moment> {
        let [hours, minutes, seconds, nanos] = self.clock.unwrap_or_default();
        let hours = match self.afternoon {
            Some(_) if hours > 12 => return None,
            Some(afternoon) => hours % 12 + 12 * i64::from(afternoon),
            None => hours,
        };
        let seconds = hours * 3600 + minutes * 60 + seconds - self.zone.unwrap_or(0);
        let year = |(year, digits)| match digits {
            4 => Some(year),
            2 => Some(year + if year < 70 { 2000 } else { 1900 }),
            _ => None,
        };
        let [a, b, c] = self.fields;
        let lacks_year = self.has_day_first
            && self.count + usize::from(self.month.is_some()) == 2
            && a.1.max(b.1) <= 2;
        let days = match (self.count, self.month) {
            (_, Some(month)) if lacks_year => [days(given_year, month, a.0); 2],
            _ if lacks_year && self.is_dotted => [days(given_year, b.0, a.0); 2],
            _ if lacks_year => [days(given_year, b.0, a.0), days(given_year, a.0, b.0)],
            (0, None) => [Some(self.clock.map(|_| 0)?); 2],
            (2, Some(month)) if a.1 == 4 => [days(a.0, month, b.0); 2],
            (2, Some(month)) => [days(year(b)?, month, a.0); 2],
            (3, None) if a.1 == 4 => [days(a.0, b.0, c.0); 2],
            (3, None) if self.is_dotted => [days(year(c)?, b.0, a.0); 2],
            // In 24-03-05 even the year could be at either end.
            (3, None) if self.is_dashed && c.1 != 4 => return None,
            (3, None) => [days(year(c)?, b.0, a.0), days(year(c)?, a.0, b.0)],
            _ => return None,
        };
        let time = |days: i64| Nanos::from(days * 86_400 + seconds) * SECOND + Nanos::from(nanos);
        let readings = days.map(|days| days.map(time));
        (readings != [None; 2]).then_some(Moment {
            readings,
            has_date: self.count > 0,
            lacks_year,
            has_zone: self.zone.is_some(),
        })
    }
}

/// The days since 1970.
pub fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    let date =
        jiff::civil::Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?);
    Some(date.ok()?.duration_since(jiff::civil::date(1970, 1, 1)).as_secs() / 86_400)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_one_moment_agrees() {
        // date -ud '2024-03-25 14:30' +%s
        let truth = 1_711_377_000 * SECOND;
        for text in [
            "2024-03-25T14:30:00Z",
            "2024-03-25 15:30:00.000+01:00",
            "2024-03-25 09:30:00 -0500 CDT",
            "2024/3/25 14:30",
            "25.03.2024 14:30:00",
            "25.3.24 14.30",
            "3/25/2024 2:30:00 PM - 3:30:00 PM",
            "3/25/24, 2:30\u{202f}p.m.",
            "25-03-2024 14:30",
            "[25/Mar/2024:15:30:00 +0100]",
            "Mon, 25 Mar 2024 14:30:00 GMT",
            "Mon Mar 25 15:30:00 CET 2024",
            "Mon Mar 25 2024 15:30:00 GMT+0100 (Central European Standard Time)",
            "Mar 25, 2024 14:30:00.000000000 UTC",
            "Monday, March 25th, 2024 at 2:30pm",
            "25. März 2024 14:30 Uhr",
            "25-MAR-24 14:30",
            "20240325T143000Z",
            "20240325143000",
            "2024年3月25日 14:30",
        ] {
            let readings = parse(text.as_bytes()).unwrap_or_else(|| panic!("{text}")).readings;
            assert!(readings.iter().flatten().all(|&time| time == truth), "{text}");
        }
    }

    #[test]
    fn other_things_are_not_dates() {
        for text in [
            "",
            "Total",
            "192.0.2.1",
            "1.5",
            "2024-02-30",
            "24-03-05",
            "15:46.7",
            "10:61",
            "00:00:5e:00:53:01",
            "May",
        ] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
