//! Checks of a number's range. The name is a [`Setting`](super::Setting) or a plain word.

use super::{Phrase, Result, refuse};

/// Refuses a parameter that is not a finite number above zero.
pub(crate) fn require_positive(name: impl Phrase, value: f64) -> Result<f64> {
    if !(value > 0.0 && value.is_finite()) {
        refuse!(
            OutOfRange { value: value, low: 0, high: f64::MAX },
            "{} is {value}; it must be a finite number above 0",
            name
        );
    }
    Ok(value)
}

/// Refuses a parameter that is not a finite number of at least zero.
pub(crate) fn require_non_negative(name: impl Phrase, value: f64) -> Result<f64> {
    if !(value >= 0.0 && value.is_finite()) {
        refuse!(
            OutOfRange { value: value, low: 0, high: f64::MAX },
            "{} is {value}; it must be a finite number, 0 or more",
            name
        );
    }
    Ok(value)
}

/// Refuses a parameter that does not lie strictly between two limits.
pub(crate) fn require_between(name: impl Phrase, value: f64, low: f64, high: f64) -> Result<f64> {
    if !(value > low && value < high) {
        refuse!(
            OutOfRange { value: value, low: low, high: high.min(f64::MAX) },
            "{} is {value}; it must lie strictly between {low} and {high}",
            name
        );
    }
    Ok(value)
}
