//! Fractional ARIMA (Hosking, 1981): fractionally integrated noise, passed through an ARMA filter.

use serde::Serialize;

use super::Gaussian;
use super::curve::{Curve, Series, TERMS};
use crate::error::{Result, refuse, require_between};

const MOST_COEFFICIENTS: usize = 64;
/// The longest that the filter's answer to one impulse may last, in slots.
const LONGEST_MEMORY: usize = 1 << 19;
/// From this window on, the series for the plain process is right to rounding.
const FEWEST_NEAR: usize = 256;

/// Fractional ARIMA of mean zero: long memory with Hurst parameter `d` + ½, and short memory of
/// any shape beside it.
///
/// With W the fractionally integrated noise, the amount in slot t is
/// `X[t] = ar[0] X[t-1] + ar[1] X[t-2] + … + W[t] + ma[0] W[t-1] + …`, scaled to `variance`.
///
/// ```
/// use burstline::{Farima, Model, Unit};
///
/// let ar1 = Farima::new(0.0, 1.0, vec![0.5], vec![])?;
/// let model = Model::new(1.0, Unit::default(), vec![ar1.into()])?;
/// assert!((model.covariance(3.0) - 0.125).abs() < 1e-12);
/// assert!(Farima::new(0.3, 1.0, vec![1.01], vec![]).is_err());
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Farima {
    /// The order of integration, between -½ and ½.
    pub d: f64,
    /// The variance of one slot's amount.
    pub variance: f64,
    /// The autoregressive coefficients, for lags from one slot on. They must be stationary.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ar: Vec<f64>,
    /// The moving-average coefficients, for lags from one slot on.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ma: Vec<f64>,
}

impl Farima {
    /// A process with these parameters, or an error that names the one out of range.
    ///
    /// ```
    /// // Long memory with H = 0.8, and one term of short memory.
    /// let process = burstline::Farima::new(0.3, 4.0, vec![0.5], vec![])?;
    /// assert_eq!(process.d + 0.5, 0.8);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(d: f64, variance: f64, ar: Vec<f64>, ma: Vec<f64>) -> Result<Self> {
        let farima = Self { d, variance, ar, ma };
        farima.in_slots()?;
        Ok(farima)
    }

    pub(crate) fn in_slots(&self) -> Result<Gaussian> {
        let d = require_between("d", self.d, -0.5, 0.5)?;
        self.check_filter()?;
        let memory = self.memory()?;
        let near = FEWEST_NEAR.max(2 * memory);
        // The correlations of the noise before the filter, by Hosking's ratio of each to the last.
        let mut plain = vec![1.0; near + memory + 1];
        for lag in 1..plain.len() {
            plain[lag] = plain[lag - 1] * (lag as f64 - 1.0 + d) / (lag as f64 - d);
        }
        let mut covariances = self.both_ways(&plain, memory);
        covariances.truncate(near + 1);
        let scale = covariances[0].recip();
        for covariance in &mut covariances {
            *covariance *= scale;
        }

        // One more slot adds its own variance, and twice its covariance with each slot before it.
        // Starting from -1 makes lag zero count once.
        let mut variances = vec![0.0];
        let mut step = -1.0;
        for window in 0..near {
            step += 2.0 * covariances[window];
            variances.push(variances[window] + step);
        }
        let moments = self.moments(memory).map(|moment| moment * scale);
        let far = plain_variance(d).smoothed(&moments);
        Gaussian::new(self.variance, Curve::new(far, variances, covariances))
    }

    fn check_filter(&self) -> Result<()> {
        for (name, list) in [("ar", &self.ar), ("ma", &self.ma)] {
            if list.len() > MOST_COEFFICIENTS {
                refuse!(
                    TooLarge { limit: MOST_COEFFICIENTS },
                    "{name} has {} numbers; give at most {MOST_COEFFICIENTS}",
                    list.len()
                );
            }
            for &coefficient in list {
                require_between(name, coefficient, -1e6, 1e6)?;
            }
        }
        // Levinson's recursion, run backward, finds the partial correlations.
        let mut ar = self.ar.clone();
        while let Some(last) = ar.pop() {
            if last.abs() >= 1.0 {
                refuse!(
                    BadModel,
                    "ar is not stationary: 1 - ar[0] z - ar[1] z² - … has a root on or inside the \
                     unit circle; make the coefficients smaller, or check their signs"
                );
            }
            let step_down = |(one, other)| (one + last * other) / (1.0 - last * last);
            ar = ar.iter().copied().zip(ar.iter().copied().rev()).map(step_down).collect();
        }
        let size = 1.0 + self.ma.iter().map(|c| c.abs()).sum::<f64>();
        if (1.0 + self.ma.iter().sum::<f64>()).abs() < 1e-4 * size {
            refuse!(
                BadModel,
                "ma sums to about -1, which differences the series and takes d below -0.5; change \
                 the coefficients, or check their signs"
            );
        }
        Ok(())
    }

    /// The slots that the filter takes to forget an impulse, to rounding.
    fn memory(&self) -> Result<usize> {
        let mut length = 4 * MOST_COEFFICIENTS;
        loop {
            let response = self.filtered(&impulse(length));
            let faint = 1e-17 * response.iter().fold(0.0, |most, x| x.abs().max(most));
            let memory = response.iter().rposition(|x| x.abs() > faint).unwrap_or(0);
            // A response that stays faint for as long as the filter reaches back cannot revive.
            if memory + MOST_COEFFICIENTS < length {
                return Ok(memory);
            } else if length >= LONGEST_MEMORY {
                refuse!(
                    BadModel,
                    "ar is so nearly not stationary that it remembers over {LONGEST_MEMORY} slots; \
                     move it further from a unit root (one coefficient may reach 0.9999), or use a \
                     longer slot"
                );
            }
            length *= 2;
        }
    }

    fn filtered(&self, input: &[f64]) -> Vec<f64> {
        let recent = |weights: &[f64], past: &[f64]| -> f64 {
            weights.iter().zip(past.iter().rev()).map(|(weight, x)| weight * x).sum()
        };
        let mut output = Vec::with_capacity(input.len());
        for (t, x) in input.iter().enumerate() {
            output.push(x + recent(&self.ma, &input[..t]) + recent(&self.ar, &output));
        }
        output
    }

    /// The covariances after the filter, from those before. The last `memory` are not settled.
    fn both_ways(&self, covariances: &[f64], memory: usize) -> Vec<f64> {
        // Covariances pass through the filter twice: once forward in time, and once backward.
        let negative_lags = covariances[1..=memory].iter().rev();
        let mut once =
            self.filtered(&negative_lags.chain(covariances).copied().collect::<Vec<_>>());
        once.reverse();
        once.truncate(covariances.len());
        let mut twice = self.filtered(&once);
        twice.reverse();
        twice
    }

    /// The even moments of the covariances that the filter gives to white noise.
    fn moments(&self, memory: usize) -> [f64; TERMS] {
        let covariances = self.both_ways(&impulse(2 * memory + 1), memory);
        let mut moments = [0.0; TERMS];
        for (lag, covariance) in covariances[..=memory].iter().enumerate() {
            let mut term = 2.0 * covariance;
            for moment in &mut moments {
                *moment += term;
                term *= (lag as f64).powi(2);
            }
        }
        // The sum of all the covariances has a closed form, in which nothing is cut off.
        let gain = (1.0 + self.ma.iter().sum::<f64>()) / (1.0 - self.ar.iter().sum::<f64>());
        moments[0] = gain * gain;
        moments
    }
}

fn impulse(length: usize) -> Vec<f64> {
    (0..length).map(|t| if t == 0 { 1.0 } else { 0.0 }).collect()
}

/// With no filter, t slots have variance (d + Γ(1-d) Γ(t+1+d) / (Γ(1+d) Γ(t-d))) / (1+2d).
/// This is Stirling's series for the part that grows.
fn plain_variance(d: f64) -> Series {
    let scale = xsf::gamma(1.0 - d) / xsf::gamma(1.0 + d) / (1.0 + 2.0 * d);
    let bernoulli_3 = d * (d + 0.5) * (d + 1.0);
    let bernoulli_5 = bernoulli_3 * (d * d + d - 1.0 / 3.0);
    let first = -bernoulli_3 / 3.0;
    let second = -bernoulli_5 / 10.0;
    Series::new(1.0 + 2.0 * d, &[1.0, first, second + first * first / 2.0].map(|c| c * scale))
}
