//! Fractional Gaussian noise (Mandelbrot and Van Ness, 1968).

use serde::Serialize;

use super::Gaussian;
use super::curve::{Curve, Series};
use crate::error::{Result, require_between};

/// From this lag on, the series for the covariance is right to rounding.
const NEAR_LAGS: u32 = 16;

/// Fractional Gaussian noise of mean zero: the amount in t slots has variance `variance` × t^2H.
///
/// ```
/// use burstline::{Constant, Fgn, Model, Unit};
///
/// let components = vec![Fgn::new(0.75, 4.0)?.into(), Constant::new(100.0).into()];
/// let model = Model::new(1.0, Unit::bytes(), components)?;
/// assert_eq!(model.variance(16.0), 4.0 * 64.0);
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fgn {
    /// The Hurst parameter H, between 0 and 1. At ½ the slots are independent.
    pub hurst: f64,
    /// The variance of one slot's amount.
    pub variance: f64,
}

impl Fgn {
    /// Noise with these parameters, or an error that names the one out of range.
    ///
    /// ```
    /// assert_eq!(burstline::Fgn::new(0.8, 4.0)?.hurst, 0.8);
    /// assert!(burstline::Fgn::new(1.0, 4.0).is_err());
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(hurst: f64, variance: f64) -> Result<Self> {
        let fgn = Self { hurst, variance };
        fgn.in_slots()?;
        Ok(fgn)
    }

    pub(crate) fn in_slots(&self) -> Result<Gaussian> {
        let power = 2.0 * require_between("hurst", self.hurst, 0.0, 1.0)?;
        let variance = |window: f64| window.abs().powf(power);
        let covariance =
            |lag: f64| (variance(lag + 1.0) + variance(lag - 1.0)) / 2.0 - variance(lag);
        let covariances = (0..=NEAR_LAGS).map(f64::from).map(covariance).collect();
        let curve = Curve::new(Series::new(power, &[1.0]), vec![0.0, 1.0], covariances);
        Gaussian::new(self.variance, curve)
    }
}
