//! Amounts, rates and times as people type them.

use super::{Unit, amount_in, seconds_in, split_rate};
use crate::error::{Result, Setting, refuse};

impl Unit {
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
        let is_bare_prefix = matches!(amount_in(suffix), Some((_, None)));
        let (amount, seconds) = match split_rate(suffix) {
            Some(parts) => parts,
            // A bare prefix would be read as bit/s by some and as bytes a second by others.
            None if suffix.is_empty() || (self.name() != "bytes" && is_bare_prefix) => {
                (suffix.to_owned(), 1.0)
            }
            None => refuse!(
                BadOption,
                "'{text}' is not a rate; write it like 3.2Mbit/s, 1Gbps, 400kB/s or 600/s"
            ),
        };
        finite(text, number * self.scale_of(&amount, text)? / seconds)
    }

    /// The same for the rate of a link as someone typed it. A bare number is refused for bytes, since
    /// most people mean bits, and a link eight times too fast hides every burst.
    pub(crate) fn parse_link_rate(&self, text: &str) -> Result<f64> {
        if let (number, "") = split_number(text)?
            && number > 0.0
            && *self == Self::bytes()
        {
            refuse!(
                Ambiguous,
                "'{text}' may be bits or bytes a second; give its unit, as in {0}bit/s or {0}B/s",
                text.trim()
            );
        }
        self.parse_rate(text)
    }

    /// How many of this unit the suffix of an amount stands for.
    fn scale_of(&self, suffix: &str, text: &str) -> Result<f64> {
        let without_name = suffix.strip_suffix(self.name()).unwrap_or(suffix);
        if let Some((size, None)) = amount_in(without_name) {
            return Ok(size);
        }
        // Whoever types these seldom means bits, which is what they say.
        let is_unclear = matches!(suffix, "mb" | "gb" | "tb" | "pb");
        let (size, unit) = amount_in(suffix).filter(|_| !is_unclear).unwrap_or((1.0, None));
        if let Some(ratio) = unit.as_ref().and_then(|unit| unit.measured_in(self)) {
            return Ok(size * ratio);
        }
        match unit.and_then(|unit| unit.bits_each()) {
            Some(_) => refuse!(
                BadOption,
                "the unit of '{text}' does not fit this source, whose unit is {self}; give a bare \
                 number, or say that the source is in bytes or bits ({}, or a model's \"unit\")",
                Setting::Unit
            ),
            None => refuse!(
                BadOption,
                "the unit of '{text}' does not fit this source, whose unit is {self}; \
                 give a bare number{}",
                if self.bits_each().is_some() { ", or use kB, KiB, Mbit and the like" } else { "" }
            ),
        }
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

/// Reads the unit of a column of times, such as `ms` or `10ms`, into seconds.
pub(crate) fn parse_time_unit(text: &str) -> Result<f64> {
    seconds_in(text.trim()).map_or_else(|| parse_time(text), Ok)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn suffixes_are_converted_to_the_unit_of_the_source() {
        let bytes = Unit::bytes();
        let bits = Unit::bits();
        let requests = Unit::new("requests");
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
        assert_eq!(["ms", "10 ms"].map(parse_time_unit), [Ok(0.001), Ok(0.01)]);
        assert_eq!(parse_share("100%"), Ok(1.0));
    }

    #[test]
    fn a_suffix_that_does_not_fit_is_refused() {
        let bytes = Unit::bytes();
        assert!(Unit::new("requests").parse_amount("50kB").is_err());
        for text in ["50ms", "1Mbit/s", "NaN", "inf", "", "1e999", "1,5", "5é", "5m", "5mb"] {
            assert!(bytes.parse_amount(text).is_err(), "{text}");
        }
        for text in ["50kB", "100M", "3Mbit/x"] {
            assert!(bytes.parse_rate(text).is_err(), "{text}");
        }
        assert!(parse_time("5m").is_err());
    }
}
