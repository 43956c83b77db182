//! Statistics of a series in which NaN marks a missing slot.

pub(crate) mod blocks;
mod cycle;
pub(crate) mod drift;
mod flat_top;
pub(crate) mod hurst;
mod level;
pub(crate) mod lilliefors;
pub(crate) mod moments;
mod noise;
pub(crate) mod normality;
mod periodogram;
mod profile;
#[cfg(test)]
pub(crate) mod samples;
mod stationarity;

use serde::{Deserialize, Serialize};

pub(crate) use self::flat_top::FlatTop;
pub(crate) use self::level::Change;
pub(crate) use self::profile::Profile;
pub(crate) use self::stationarity::Stationarity;
use crate::numeric::special::NORMAL_95;

/// The chance of a false alarm that each test of stationarity is allowed.
const LEVEL: f64 = 0.005;

/// An estimate with its 95 % confidence interval.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Interval {
    /// The estimate.
    pub estimate: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end of the interval.
    pub high: f64,
}

impl Interval {
    fn normal(estimate: f64, error: f64) -> Self {
        Self { estimate, low: estimate - NORMAL_95 * error, high: estimate + NORMAL_95 * error }
    }
}
