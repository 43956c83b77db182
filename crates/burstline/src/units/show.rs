//! Amounts, rates and times for people to read.

use super::{DAY, Unit, YEAR};

impl Unit {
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
    let trim = |digits: &str| {
        if digits.contains('.') {
            digits.trim_end_matches('0').trim_end_matches('.').to_owned()
        } else {
            digits.to_owned()
        }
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

#[cfg(test)]
mod tests {
    use super::*;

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
