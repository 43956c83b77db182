//! Amounts, rates and times as people type them and read them.

mod parse;
mod show;
mod words;

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

pub(crate) use self::parse::parse_time_unit;
pub use self::parse::{parse_share, parse_time};
pub(crate) use self::show::show_number;
pub use self::show::show_time;
pub(crate) use self::words::{amount_in, seconds_in, split_rate};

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

    /// The bits in one, if this is bytes or bits.
    pub(crate) fn bits_each(&self) -> Option<f64> {
        match self.name() {
            "bytes" => Some(8.0),
            "bits" => Some(1.0),
            _ => None,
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
