//! Statistics of a series in which NaN marks a missing slot.

pub(crate) mod lilliefors;
pub(crate) mod moments;
pub(crate) mod wavelet;

use serde::Serialize;

/// An estimate with its 95 % confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Interval {
    /// The estimate.
    pub estimate: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}
