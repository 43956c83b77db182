//! Amounts, rates and times as people type them and read them.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::error::{Result, Setting, refuse};

/// Lengths of time in seconds. A year has its share of the leap days.
pub(crate) const DAY: f64 = 86_400.0;
pub(crate) const WEEK: f64 = 7.0 * DAY;
pub(crate) const YEAR: f64 = 365.25 * DAY;

/// What amounts are counted in: bytes, bits, or any word such as `requests`.
///
/// ```
/// use burstline::{Unit, parse_time};
///
/// assert_eq!(parse_time("50ms")?, 0.05);
/// assert_eq!(Unit::bytes().parse_rate("3.2Mbit/s")?, 400_000.0);
/// assert_eq!(Unit::bytes().show_rate(400_000.0), "3.2 Mbit/s");
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "String")]
pub struct Unit(String);

impl Unit {
    /// The unit of this name. Usual spellings of bytes and bits become `bytes` and `bits`.
    ///
    /// ```
    /// use burstline::Unit;
    ///
    /// assert_eq!(Unit::new("Octets"), Unit::bytes());
    /// ```
    pub fn new(name: &str) -> Self {
        let name = name.trim();
        match (name.to_lowercase().as_str(), name) {
            ("" | "units", _) => Self::default(),
            ("byte" | "bytes" | "octet" | "octets", _) | (_, "B") => Self::bytes(),
            ("bit" | "bits", _) | (_, "b") => Self::bits(),
            _ => Self(name.to_owned()),
        }
    }

    /// Bytes.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::bytes().name(), "bytes");
    /// ```
    pub fn bytes() -> Self {
        Self("bytes".into())
    }

    /// Bits.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::bits().name(), "bits");
    /// ```
    pub fn bits() -> Self {
        Self("bits".into())
    }

    /// The unit's name.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::new(" requests ").name(), "requests");
    /// ```
    pub fn name(&self) -> &str {
        &self.0
    }

    /// How many of `other` one of this unit is, if the two count the same thing.
    pub(crate) fn measured_in(&self, other: &Self) -> Option<f64> {
        if self == other { Some(1.0) } else { Some(self.bits_each()? / other.bits_each()?) }
    }

    fn bits_each(&self) -> Option<f64> {
        match self.name() {
            "bytes" => Some(8.0),
            "bits" => Some(1.0),
            _ => None,
        }
    }

    /// Reads an amount such as `50kB`, `64KiB` or `2k` into this unit.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::bits().parse_amount("1kB")?, 8000.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn parse_amount(&self, text: &str) -> Result<f64> {
        let (number, suffix) = split_number(text)?;
        if split_rate(suffix).is_some() {
            refuse!(
                BadOption,
                "'{text}' is a rate, and an amount is wanted here, such as 50kB or 2000"
            );
        }
        finite(text, number * self.scale_of(suffix, text)?)
    }

    /// Reads a rate such as `3.2Mbit/s`, `1Gbps` or `600/min` into this unit per second.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::new("requests").parse_rate("600/min")?, 10.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn parse_rate(&self, text: &str) -> Result<f64> {
        let (number, suffix) = split_number(text)?;
        let (amount, seconds) = match split_rate(suffix) {
            Some(parts) => parts,
            // A bare prefix would be read as bit/s by some and as bytes a second by others.
            None if suffix.is_empty() || (self.name() != "bytes" && prefix(suffix).is_some()) => {
                (suffix, 1.0)
            }
            None => refuse!(
                BadOption,
                "'{text}' is not a rate; write it like 3.2Mbit/s, 1Gbps or 400kB/s, \
                 or as a bare number of {self} per second"
            ),
        };
        finite(text, number * self.scale_of(amount, text)? / seconds)
    }

    /// How many of this unit the suffix of an amount stands for.
    fn scale_of(&self, suffix: &str, text: &str) -> Result<f64> {
        if let Some(factor) = prefix(suffix.strip_suffix(self.name()).unwrap_or(suffix).trim()) {
            return Ok(factor);
        }
        match (bits_in(suffix), self.bits_each()) {
            (Some(bits), Some(each)) => Ok(bits / each),
            (Some(_), None) => refuse!(
                BadOption,
                "the unit of '{text}' does not fit this source, whose unit is {self}; give a bare \
                 number, or say that the source is in bytes or bits ({}, or a model's \"unit\")",
                Setting::Unit
            ),
            (None, _) => refuse!(
                BadOption,
                "the unit of '{text}' does not fit this source, whose unit is {self}; \
                 give a bare number{}",
                if self.bits_each().is_some() { ", or use kB, KiB, Mbit and the like" } else { "" }
            ),
        }
    }

    /// An amount for people to read, such as `50 kB`.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::bytes().show_amount(65_536.0), "65.54 kB");
    /// ```
    pub fn show_amount(&self, amount: f64) -> String {
        match self.name() {
            "bytes" => with_prefix(amount, "B"),
            "bits" => with_prefix(amount, "bit"),
            name => format!("{} {name}", show_number(amount)),
        }
    }

    /// A rate per second for people to read. Traffic in bytes is shown in bit/s.
    ///
    /// ```
    /// assert_eq!(burstline::Unit::bytes().show_rate(125e6), "1 Gbit/s");
    /// ```
    pub fn show_rate(&self, rate: f64) -> String {
        match self.bits_each() {
            Some(bits) => with_prefix(rate * bits, "bit/s"),
            None => format!("{} {self}/s", show_number(rate)),
        }
    }
}

impl Default for Unit {
    /// `units`, for a source that does not say what it counts.
    fn default() -> Self {
        Self("units".into())
    }
}

impl From<String> for Unit {
    fn from(name: String) -> Self {
        Self::new(&name)
    }
}

impl Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

/// Reads a time such as `1ns`, `50ms`, `10min` or `1h` into seconds. A bare number is seconds.
///
/// ```
/// assert_eq!(burstline::parse_time("10min")?, 600.0);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn parse_time(text: &str) -> Result<f64> {
    let (number, suffix) = split_number(text)?;
    match seconds_in(if suffix.is_empty() { "s" } else { suffix }) {
        // Dividing by a whole number gives 0.05 for 50ms, where multiplying by 0.001 may not.
        Some(seconds) if seconds < 1.0 => Ok(number / seconds.recip().round()),
        Some(seconds) => finite(text, number * seconds),
        None => {
            refuse!(
                BadOption,
                "'{text}' is not a time; use ns, us, ms, s, min, h, d, w or y, as in 50ms"
            )
        }
    }
}

/// Reads a share such as `1e-6` or `5%`.
///
/// ```
/// assert_eq!(burstline::parse_share("5%")?, 0.05);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn parse_share(text: &str) -> Result<f64> {
    match split_number(text)? {
        (number, "") => Ok(number),
        (number, "%") => Ok(number / 100.0),
        _ => refuse!(BadOption, "'{text}' is not a share; write it like 0.05, 1e-6 or 5%"),
    }
}

/// A time for people to read, such as `50 ms`.
///
/// ```
/// assert_eq!(burstline::show_time(5400.0), "1.5 h");
/// ```
pub fn show_time(seconds: f64) -> String {
    // Each step has the least time that it is used for, its seconds and its name.
    const STEPS: [(f64, f64, &str); 7] = [
        (2.0 * YEAR, YEAR, "years"),
        (2.0 * DAY, DAY, "days"),
        (3600.0, 3600.0, "h"),
        (300.0, 60.0, "min"),
        (1.0, 1.0, "s"),
        (1e-3, 1e-3, "ms"),
        (1e-6, 1e-6, "us"),
    ];
    let smallest = if seconds == 0.0 { (0.0, 1.0, "s") } else { (0.0, 1e-9, "ns") };
    let (_, size, name) = STEPS.into_iter().find(|s| seconds.abs() >= s.0).unwrap_or(smallest);
    format!("{} {name}", show_number(seconds / size))
}

/// A number to four significant digits or its whole part, with an exponent when far from 1.
pub(crate) fn show_number(value: f64) -> String {
    let size = value.abs();
    if size == 0.0 || !size.is_finite() {
        return format!("{}", value + 0.0);
    }
    let trim = |digits: &str| match digits.contains('.') {
        true => digits.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => digits.to_owned(),
    };
    if (1e-2..1e9).contains(&size) {
        let decimals = (3.0 - size.log10().floor()).max(0.0) as usize;
        return trim(&format!("{value:.decimals$}"));
    }
    let written = format!("{value:.3e}");
    let (digits, exponent) = written.split_once('e').unwrap_or((&written, "0"));
    format!("{}e{exponent}", trim(digits))
}

fn with_prefix(value: f64, symbol: &str) -> String {
    // A value that four digits would round up to 1000 takes the next prefix.
    const ROUNDING: f64 = 1.00005;
    let step = ((value.abs() * ROUNDING).log10() / 3.0).floor().clamp(0.0, 5.0);
    let prefix = ["", "k", "M", "G", "T", "P"][step as usize];
    format!("{} {prefix}{symbol}", show_number(value / 1000f64.powf(step)))
}

/// The longest start of `text` that is a number, and the rest.
fn split_number(text: &str) -> Result<(f64, &str)> {
    let text = text.trim();
    let longest = text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c));
    for end in (1..=longest.unwrap_or(text.len())).rev() {
        if let Ok(number) = text[..end].parse() {
            return Ok((finite(text, number)?, text[end..].trim_start()));
        }
    }
    refuse!(BadOption, "'{text}' is not a number; write it like 0.5 or 1e-6")
}

fn finite(text: &str, value: f64) -> Result<f64> {
    if !value.is_finite() {
        refuse!(BadOption, "'{text}' is too large for a number");
    }
    Ok(value)
}

/// The amount's suffix and the length of time in the suffix of a rate.
fn split_rate(suffix: &str) -> Option<(&str, f64)> {
    match suffix.split_once('/') {
        Some((amount, time)) => Some((amount.trim(), seconds_in(time.trim())?)),
        None => suffix.strip_suffix("ps").filter(|s| bits_in(s).is_some()).map(|s| (s, 1.0)),
    }
}

fn seconds_in(suffix: &str) -> Option<f64> {
    Some(match suffix {
        "ns" => 1e-9,
        "us" | "µs" | "μs" => 1e-6,
        "ms" => 1e-3,
        "s" | "sec" => 1.0,
        "min" => 60.0,
        "h" => 3600.0,
        "d" | "day" | "days" => DAY,
        "w" | "week" | "weeks" => WEEK,
        "y" | "year" | "years" => YEAR,
        _ => return None,
    })
}

/// The bits in a suffix such as `kB` or `Mbit`.
fn bits_in(suffix: &str) -> Option<f64> {
    const WORDS: [(&str, f64); 8] = [
        ("bytes", 8.0),
        ("Bytes", 8.0),
        ("byte", 8.0),
        ("Byte", 8.0),
        ("bits", 1.0),
        ("bit", 1.0),
        ("B", 8.0),
        ("b", 1.0),
    ];
    WORDS.iter().find_map(|(word, bits)| Some(prefix(suffix.strip_suffix(word)?)? * bits))
}

fn prefix(text: &str) -> Option<f64> {
    let (letter, base) = text.strip_suffix('i').map_or((text, 1000f64), |letter| (letter, 1024.0));
    let power = match letter {
        "" if text.is_empty() => 0,
        "k" | "K" => 1,
        "M" => 2,
        "G" => 3,
        "T" => 4,
        "P" => 5,
        _ => return None,
    };
    Some(base.powi(power))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_are_converted_to_the_unit_of_the_source() {
        let (bytes, bits, requests) = (Unit::bytes(), Unit::bits(), Unit::new("requests"));
        assert_eq!(bytes.parse_amount("50kB"), Ok(50_000.0));
        assert_eq!(bytes.parse_amount("64 KiB"), Ok(65_536.0));
        assert_eq!(bytes.parse_amount("1e3"), Ok(1000.0));
        assert_eq!(bits.parse_amount("1kB"), Ok(8000.0));
        assert_eq!(bytes.parse_rate("1Gbps"), Ok(125e6));
        assert_eq!(bytes.parse_rate("2MB/s"), Ok(2e6));
        assert_eq!(requests.parse_rate("600 requests/min"), Ok(10.0));
        assert_eq!(requests.parse_rate("2k"), Ok(2000.0));
        assert_eq!(parse_time("10min"), Ok(600.0));
        assert_eq!(parse_time("1ns"), Ok(1e-9));
        assert_eq!(parse_share("100%"), Ok(1.0));
    }

    #[test]
    fn a_suffix_that_does_not_fit_is_refused() {
        let bytes = Unit::bytes();
        assert!(Unit::new("requests").parse_amount("50kB").is_err());
        for text in ["50ms", "1Mbit/s", "NaN", "inf", "", "1e999", "1,5", "5é"] {
            assert!(bytes.parse_amount(text).is_err(), "{text}");
        }
        for text in ["50kB", "100M", "3Mbit/x"] {
            assert!(bytes.parse_rate(text).is_err(), "{text}");
        }
        assert!(parse_time("5m").is_err());
    }

    #[test]
    fn figures_are_shown_with_a_sensible_prefix() {
        assert_eq!(Unit::bytes().show_rate(184_138.0), "1.473 Mbit/s");
        assert_eq!(Unit::bytes().show_amount(999_999.0), "1 MB");
        assert_eq!(Unit::bytes().show_amount(0.0), "0 B");
        assert_eq!(Unit::default().show_rate(2.5), "2.5 units/s");
        assert_eq!(show_time(0.05), "50 ms");
        assert_eq!([12.3456, 7.9e-9].map(show_number), ["12.35", "7.9e-9"]);
    }
}
