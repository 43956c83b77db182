//! The Poisson Pareto burst process, with time in slots (Addie, Neame and Zukerman, 2002).
//!
//! Bursts start at the rate λ and send at the rate r. One outlasts a time y ≥ δ with probability
//! (y/δ)^-γ. The mean rate is λ r δ γ / (γ - 1), and the Hurst parameter is (3 - γ) / 2.

use super::overlap::Overlaps;
use super::sample::{BurstSampler, Sampler};
use super::{Cumulant, Process};
use crate::error::Result;
use crate::numeric::random::Random;
use crate::numeric::special::power_integral;

/// Below this tilt of a whole window's work, the alternating series loses too many digits.
const LOWEST_TILT: f64 = -20.0;
/// Above this the exponential overflows.
pub(super) const HIGHEST_TILT: f64 = 700.0;

/// Bursts that start at random and last a Pareto time.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Bursts {
    /// Bursts that start in a slot, λ.
    pub arrivals: f64,
    /// One burst's work in a slot, r.
    pub rate: f64,
    /// The shortest duration, δ.
    pub shortest: f64,
    /// The Pareto shape, γ.
    pub shape: f64,
}

impl Bursts {
    pub(crate) fn mean_duration(&self) -> f64 {
        self.shortest * self.shape / (self.shape - 1.0)
    }

    /// The bursts that last longer than `cut`, which are again Poisson Pareto bursts.
    pub(crate) fn longer_than(&self, cut: f64) -> Self {
        let shortest = cut.max(self.shortest);
        let arrivals = self.arrivals * (self.shortest / shortest).powf(self.shape);
        Self { arrivals, shortest, ..*self }
    }

    /// The mean number of bursts that span a whole window, β. At zero, the mean number active.
    pub(crate) fn spanning(&self, window: f64) -> f64 {
        let Self { arrivals: lambda, shortest: delta, shape: gamma, .. } = *self;
        if window > delta {
            lambda * delta * (window / delta).powf(1.0 - gamma) / (gamma - 1.0)
        } else {
            lambda * (self.mean_duration() - window)
        }
    }

    /// The window that `count` bursts span on average: the inverse of [`Self::spanning`].
    pub(crate) fn window_spanned_by(&self, count: f64) -> f64 {
        let at_shortest = self.spanning(self.shortest);
        if count < at_shortest {
            self.shortest * (at_shortest / count).powf((self.shape - 1.0).recip())
        } else {
            (self.mean_duration() - count / self.arrivals).max(0.0)
        }
    }

    /// The integral of [`Self::spanning`] from zero to `window`.
    pub(crate) fn spanning_integral(&self, window: f64) -> f64 {
        let Self { arrivals: lambda, shortest: delta, shape: gamma, .. } = *self;
        let t = window.min(delta);
        let beyond = if window > delta { power_integral(2.0 - gamma, window / delta) } else { 0.0 };
        lambda * (t * (self.mean_duration() - t / 2.0) + delta * delta * beyond / (gamma - 1.0))
    }

    /// Draws the whole duration of a burst that has lasted `age` already.
    pub(crate) fn draw_duration_beyond(&self, age: f64, random: &mut Random) -> f64 {
        age.max(self.shortest) * random.pareto(self.shape)
    }

    /// Draws the end of a burst that spans the window from zero to `window`.
    pub(crate) fn draw_end_beyond(&self, window: f64, random: &mut Random) -> f64 {
        self.window_spanned_by(self.spanning(window) * random.uniform())
    }
}

impl Process for Bursts {
    fn mean(&self) -> f64 {
        self.rate * self.spanning(0.0)
    }

    /// Equation 4 of the paper, arranged to keep its digits for a shape near 1 or 2.
    fn variance(&self, window: f64) -> f64 {
        let Self { arrivals: lambda, shortest: delta, shape: gamma, rate } = *self;
        let t = window.min(delta);
        let mut variance = lambda * t * t * (self.mean_duration() - t / 3.0);
        if window > delta {
            let s = window / delta;
            let first = power_integral(2.0 - gamma, s);
            let second = (s * (1.0 + (2.0 - gamma) * first) - 1.0) / (3.0 - gamma);
            variance += 2.0 * self.spanning_integral(delta) * (window - delta)
                + 2.0 * lambda * delta.powi(3) * (s * first - second) / (gamma - 1.0);
        }
        rate * rate * variance
    }

    fn variance_slope(&self, window: f64) -> f64 {
        2.0 * self.rate * self.rate * self.spanning_integral(window)
    }

    fn covariance(&self, lag: f64) -> f64 {
        self.rate * self.rate * self.spanning(lag)
    }

    fn hurst(&self) -> f64 {
        (3.0 - self.shape) / 2.0
    }

    fn cumulant(&self, tilt: f64, window: f64) -> Cumulant {
        // The cumulant is taken about the mean, which is the term of order 1.
        let overlaps = Overlaps::new(self, window, 0.0).skip(2);
        cumulant_by_moments(tilt, self.rate * window, overlaps.map(|it| (it.order, it.total())))
    }

    /// The tilt at which the bursts that span the window would give the excess alone.
    fn ample_tilt(&self, excess: f64, window: f64) -> f64 {
        let full = self.rate * window;
        (excess / (full * self.spanning(window))).ln_1p().min(HIGHEST_TILT - 1.0) / full
    }

    fn sampler(&self, slots: u64) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(BurstSampler::new(*self, slots)))
    }
}

/// The cumulant of a Poisson sum of jumps, as a power series in the tilt.
///
/// No jump is above `full`. `moments` gives each order from 2 up, with the mean sum over the jumps
/// of their shares of `full` to that power.
pub(super) fn cumulant_by_moments(
    tilt: f64,
    full: f64,
    moments: impl Iterator<Item = (f64, f64)>,
) -> Cumulant {
    let alpha = tilt * full;
    if !(LOWEST_TILT..=HIGHEST_TILT).contains(&alpha) {
        let beyond = if alpha > 0.0 { f64::INFINITY } else { f64::NAN };
        return Cumulant { value: beyond, slope: beyond, curvature: beyond };
    }
    let mut sums = Cumulant::default();
    // alpha^k / k! for k = n - 2 and n - 1.
    let mut older = 1.0;
    let mut old = alpha;
    for (order, mass) in moments {
        // In this order, no division waits for the term before.
        let new = old * (alpha / order);
        sums = sums + Cumulant { value: new * mass, slope: old * mass, curvature: older * mass };
        // The terms can grow until the order passes alpha, so a small one before that says nothing.
        if order > alpha.abs() && (older * mass).abs() <= 1e-14 * sums.curvature.abs() {
            break;
        }
        older = old;
        old = new;
    }
    Cumulant { slope: sums.slope * full, curvature: sums.curvature * full * full, ..sums }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::assert_near;

    /// Simpson's rule on a logarithmic scale, split at the kink that every integrand has at δ.
    fn integrate(bursts: &Bursts, limit: f64, f: impl Fn(f64) -> f64) -> f64 {
        let kink = bursts.shortest.min(limit);
        let piece = |low: f64, high: f64| {
            let step = (high / low).ln() / 4000.0;
            let at = |i: f64| low * (i.clamp(1e-9, 4000.0 - 1e-9) * step).exp();
            let g = |i: f64| f(at(i)) * at(i);
            let sum = (0..4000).map(f64::from).map(|i| g(i) + 4.0 * g(i + 0.5) + g(i + 1.0));
            sum.sum::<f64>() * step / 6.0
        };
        piece(kink * 1e-10, kink) + piece(kink, limit)
    }

    proptest! {
        #![proptest_config(crate::testing::cases(40))]

        #[test]
        fn closed_forms_match_their_defining_integrals(
            shortest in 0.05..5.0f64, shape in 1.02..1.98f64,
            ln_t in -1.0..12.0f64, alpha in -5.0..30.0f64,
        ) {
            let b = Bursts { arrivals: 2.0, rate: 0.3, shortest, shape };
            let t = ln_t.exp();
            let variance = integrate(&b, t, |u| 2.0 * (t - u) * b.covariance(u));
            assert_near(b.variance(t), variance, 1e-7);
            assert_near(b.variance_slope(t), integrate(&b, t, |u| 2.0 * b.covariance(u)), 1e-7);
            assert_near(b.cumulant(0.0, t).curvature, variance, 1e-7);
            assert_near(b.window_spanned_by(b.spanning(t)), t, 1e-9);

            let tail = |y: f64| (shortest / y).powf(shape).min(1.0);
            let density = |y: f64| if y > shortest { shape * tail(y) / y } else { 0.0 };
            let over_bursts = |f: &dyn Fn(f64) -> f64| {
                integrate(&b, t, |y| f(y) * b.arrivals * ((t - y) * density(y) + 2.0 * tail(y)))
                    + f(t) * b.spanning(t)
            };
            let a = alpha / t;
            let cumulant = b.cumulant(alpha / t / b.rate, t);
            assert_near(cumulant.value, over_bursts(&|y| (a * y).exp_m1() - a * y), 1e-6);
            assert_near(cumulant.slope, over_bursts(&|y| b.rate * y * (a * y).exp_m1()), 1e-6);
        }
    }

    #[test]
    fn the_covariance_of_unlike_windows_keeps_its_digits() {
        let bursts = Bursts { arrivals: 2.0, rate: 0.3, shortest: 0.7, shape: 1.3 };
        assert_near(bursts.window_covariance(1e3, 1e3), bursts.variance(1e3), 1e-12);
        let at = |long: f64| bursts.window_covariance(1.0, long);
        assert_near(at(0.999_99e5), at(1.000_01e5), 2e-5);
        assert_near(at(1e40), bursts.variance_slope(1e40) / 2.0, 1e-9);
    }
}
