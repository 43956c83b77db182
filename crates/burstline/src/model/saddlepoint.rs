//! The tail of the work in one window, from its cumulant.

use super::{Cumulant, Traffic};
use crate::numeric::special::{ln_normal_density, ln_normal_tail, mills_ratio};

/// The exponential tilt that makes a given amount of work the mean of a window.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Saddlepoint {
    /// The amount, less the window's mean.
    pub excess: f64,
    pub tilt: f64,
    pub cumulant: Cumulant,
}

impl Saddlepoint {
    /// The saddlepoint of a given tilt.
    pub(crate) fn at(traffic: &Traffic, window: f64, tilt: f64) -> Self {
        let cumulant = traffic.cumulant(tilt, window);
        Self { excess: cumulant.slope, tilt, cumulant }
    }

    /// Solves for the tilt. Far below the mean, where there may be none, it is the Gaussian one.
    pub(crate) fn solve(traffic: &Traffic, window: f64, excess: f64) -> Self {
        let variance = traffic.variance(window);
        let gaussian = excess / variance;
        // The smallest of the guesses is the one that no part's cumulant overflows at.
        let mut tilt = if excess > 0.0 {
            traffic
                .parts
                .iter()
                .fold(gaussian, |tilt, part| tilt.min(part.ample_tilt(excess, window)))
        } else {
            gaussian
        };
        // Newton's method on the logarithms of the sizes, kept within a bracket.
        let mut small = 0.0;
        let mut large = f64::INFINITY;
        for _ in 0..100 {
            let cumulant = traffic.cumulant(tilt, window);
            let miss = (cumulant.slope / excess).ln();
            if miss.abs() < 1e-9 {
                return Self { excess, tilt, cumulant };
            } else if miss.is_nan() {
                break;
            }
            if miss > 0.0 {
                large = tilt.abs();
            } else {
                small = tilt.abs();
            }
            let step = (-miss * cumulant.slope / (tilt * cumulant.curvature)).clamp(-2.0, 2.0);
            let size = tilt.abs() * step.exp();
            tilt = if small < size && size < large { size } else { (small + large) / 2.0 };
            tilt = tilt.copysign(excess);
        }
        let cumulant =
            Cumulant { value: gaussian * excess / 2.0, slope: excess, curvature: variance };
        Self { excess, tilt: gaussian, cumulant }
    }

    /// The exponent of Chernoff's bound: the tail is at most exp(-exponent).
    pub(crate) fn exponent(&self) -> f64 {
        if self.tilt > 0.0 { self.divergence() } else { 0.0 }
    }

    fn divergence(&self) -> f64 {
        (self.tilt * self.excess - self.cumulant.value).max(0.0)
    }

    fn standard_tilt(&self) -> f64 {
        self.tilt * self.cumulant.curvature.sqrt()
    }

    /// ln P(work > mean + excess) by the formula of Lugannani and Rice (1980).
    pub(crate) fn ln_tail(&self) -> f64 {
        let w = (2.0 * self.divergence()).sqrt().copysign(self.tilt);
        let u = self.standard_tilt();
        // At the mean, the two terms of the correction cancel to noise.
        if w.abs() < 1e-5 {
            return ln_normal_tail(w);
        }
        let correction = u.recip() - w.recip();
        let ln_tail = if w > 0.0 {
            ln_normal_density(w) + (mills_ratio(w) + correction).ln()
        } else {
            (ln_normal_tail(w).exp() + ln_normal_density(w).exp() * correction).ln()
        };
        // For very skewed work the formula leaves [0, 1]; Barndorff-Nielsen's form cannot.
        let ln_tail = if ln_tail <= 0.0 { ln_tail } else { ln_normal_tail(w + (u / w).ln() / w) };
        // Neither may fall far below Chernoff's bound, as both do where rare bursts meet noise.
        let least = -self.exponent() - 2.0 * (u / w).ln_1p() - (2.5 * u).ln_1p();
        let least = if w > 0.0 { least } else { f64::NEG_INFINITY };
        ln_tail.max(least).min(-self.exponent())
    }

    /// The mean amount by which work in the tail passes the level, if the tilted work is normal.
    pub(crate) fn overshoot(&self) -> f64 {
        let u = self.standard_tilt();
        // Far out the difference cancels, and 1/u is its limit.
        let standard = if u > 1e3 { u.recip() } else { mills_ratio(u).recip() - u };
        standard * self.cumulant.curvature.sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Part;
    use crate::model::bursts::Bursts;
    use crate::testing::assert_near;

    #[test]
    fn bursts_that_all_span_the_window_have_a_poisson_tail() {
        // Thirty bursts are active. A smooth tail meets the steps of a count halfway between them.
        let bursts = Bursts { arrivals: 1e-8, rate: 2.0, shortest: 1e9, shape: 1.5 };
        let traffic = Traffic { slot: 1.0, constant: 0.0, parts: vec![Part::Bursts(bursts)] };
        for count in [20.0, 35.0, 60.0] {
            let point = Saddlepoint::solve(&traffic, 1.0, 2.0 * (count - 0.5 - 30.0));
            assert_near(point.tilt, ((count - 0.5) / 30.0f64).ln() / 2.0, 1e-6);
            assert_near(point.ln_tail().exp(), xsf::pdtrc(count - 1.0, 30.0), 0.03);
        }
    }
}
