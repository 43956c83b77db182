//! The split into long bursts, which span a window, and short ones (section 2.3 of Addie, Neame and
//! Zukerman, 2002).
//!
//! The mean number of bursts that span a window t is λ δ^γ t^(1-γ) / (γ-1). For t below δ it is
//! λ (E d - t), where E d is the mean duration. This follows from equation 9 of 2002.
//!
//! The printed forms agree with it only at δ = 1. Equation 14 of 2002 and equation 11 of 2003 leave
//! out δ^γ. The 2009 paper divides by δ, in section 4.3 and in equations 19 and 27 to 31.

use serde::Serialize;

use super::LONGEST_WINDOW;
use crate::error::{Result, refuse, require_non_negative};
use crate::model::bursts::Bursts;
use crate::model::{Ppbp, Process};

/// Bursts over a window, split into those that span it and the rest. The two are independent.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BurstSplit {
    /// The mean of the Poisson number of bursts that span the window.
    pub long_bursts: f64,
    /// The mean amount that the other bursts send each second.
    pub short_mean_rate: f64,
    /// The variance of the amount that they send in the window.
    pub short_variance: f64,
}

impl Ppbp {
    /// Splits the bursts over a window of so many seconds.
    ///
    /// ```
    /// let split = burstline::Ppbp::new(10.0, 2.0, 1.0, 1.5)?.split(100.0)?;
    /// assert!((split.long_bursts - 2.0).abs() < 1e-12);
    /// assert!((split.short_mean_rate - 56.0).abs() < 1e-12);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn split(&self, window: f64) -> Result<BurstSplit> {
        let Self { arrival_rate: arrivals, burst_rate: rate, min_duration: shortest, shape } =
            *self;
        // The fields are public, so they may have changed since they were checked.
        Self::new(arrivals, rate, shortest, shape)?;
        if require_non_negative("window", window)? > LONGEST_WINDOW {
            refuse!(
                OutOfRange { value: window, low: 0, high: LONGEST_WINDOW },
                "window is beyond {LONGEST_WINDOW:e}; check its unit"
            );
        }
        let short = ShortBursts::new(Bursts { arrivals, rate: 1.0, shortest, shape }, window);
        Ok(BurstSplit {
            long_bursts: short.long,
            short_mean_rate: rate * short.covariance(0.0),
            short_variance: rate * rate * short.variance(window),
        })
    }
}

/// The bursts of rate 1 that do not span a window. Times within it are at most its length.
pub(super) struct ShortBursts {
    bursts: Bursts,
    window: f64,
    /// The mean number of long bursts, β.
    pub long: f64,
}

impl ShortBursts {
    pub(super) fn new(bursts: Bursts, window: f64) -> Self {
        Self { bursts, window, long: bursts.spanning(window) }
    }

    /// In so short a window nearly all bursts are long, and subtracting them would lose the digits.
    fn is_brief(&self) -> bool {
        self.window <= self.bursts.shortest
    }

    pub(super) fn variance(&self, time: f64) -> f64 {
        if self.is_brief() {
            self.bursts.arrivals * time * time * (self.window - time / 3.0)
        } else {
            let whole = self.bursts.variance(time);
            (whole - self.long * time * time).max(f64::EPSILON * whole)
        }
    }

    pub(super) fn variance_slope(&self, time: f64) -> f64 {
        if self.is_brief() {
            self.bursts.arrivals * time * (2.0 * self.window - time)
        } else {
            let whole = self.bursts.variance_slope(time);
            (whole - 2.0 * self.long * time).max(f64::EPSILON * whole)
        }
    }

    /// The covariance of the rate. At lag 0 it is also the mean rate.
    pub(super) fn covariance(&self, lag: f64) -> f64 {
        if self.is_brief() {
            self.bursts.arrivals * (self.window - lag)
        } else {
            (self.bursts.spanning(lag) - self.long).max(0.0)
        }
    }
}
