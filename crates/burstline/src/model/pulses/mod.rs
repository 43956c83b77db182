//! Pulses: bursts that start at random and all last the same time, with time in slots.
//!
//! Frames, requests and other lumps of bounded size make most of real traffic's fast swings. Pareto
//! bursts cannot stand for them, since some of those would last for a very long time.

pub(crate) mod component;
mod sample;

use super::bursts::{HIGHEST_TILT, cumulant_by_moments};
use super::sample::Sampler;
use super::{Cumulant, Process};
use crate::error::Result;

/// A Poisson process of pulses.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PulseTrain {
    /// Pulses that start in a slot.
    pub arrivals: f64,
    /// One pulse's work in a slot.
    pub rate: f64,
    pub duration: f64,
}

impl PulseTrain {
    /// The mean number of pulses that span a whole window. At zero, the mean number active.
    pub(crate) fn spanning(&self, window: f64) -> f64 {
        self.arrivals * (self.duration - window).max(0.0)
    }

    /// The integral of (window - y) × `spanning`(y) over y from zero to `limit`.
    pub(crate) fn overlap_integral(&self, window: f64, limit: f64) -> f64 {
        let t = window;
        let d = self.duration;
        let y = limit.min(window).min(self.duration);
        self.arrivals * y * (t * d - (t + d) * y / 2.0 + y * y / 3.0)
    }

    /// How pulses overlap a window: the longest overlap, the mean number of pulses that have it,
    /// and the mean number over either end of the window, whose overlaps are even up to it.
    pub(crate) fn overlaps(&self, window: f64) -> (f64, f64, f64) {
        let longest = window.min(self.duration);
        let whole = self.arrivals * (window - self.duration).abs();
        let partial = 2.0 * self.arrivals * longest;
        (longest, whole, partial)
    }
}

impl Process for PulseTrain {
    fn mean(&self) -> f64 {
        self.rate * self.spanning(0.0)
    }

    fn variance(&self, window: f64) -> f64 {
        2.0 * self.rate * self.rate * self.overlap_integral(window, window)
    }

    fn variance_slope(&self, window: f64) -> f64 {
        let longest = window.min(self.duration);
        self.rate * self.rate * self.arrivals * longest * (2.0 * self.duration - longest)
    }

    fn covariance(&self, lag: f64) -> f64 {
        self.rate * self.rate * self.spanning(lag)
    }

    fn hurst(&self) -> f64 {
        0.5
    }

    fn cumulant(&self, tilt: f64, window: f64) -> Cumulant {
        let (longest, whole, partial) = self.overlaps(window);
        let moments = (2..).map(f64::from).map(|order| (order, whole + partial / (order + 1.0)));
        cumulant_by_moments(tilt, self.rate * longest, moments)
    }

    /// The tilt at which the pulses with at least half the longest overlap give the excess alone.
    fn ample_tilt(&self, excess: f64, window: f64) -> f64 {
        let (longest, whole, partial) = self.overlaps(window);
        let half = self.rate * longest / 2.0;
        (excess / (half * (whole + partial / 2.0))).ln_1p().min((HIGHEST_TILT - 1.0) / 2.0) / half
    }

    fn sampler(&self, slots: u64) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(sample::PulseSampler::new(*self, slots)?))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, cases};

    proptest! {
        #![proptest_config(cases(40))]

        #[test]
        fn closed_forms_match_sums_over_the_starts_of_pulses(
            duration in 0.05..20.0f64, window in 1.0..30.0f64, alpha in -3.0..12.0f64,
        ) {
            const STEPS: u32 = 200_000;
            let pulses = PulseTrain { arrivals: 2.0, rate: 0.3, duration };
            let step = (window + duration) / f64::from(STEPS);
            let over_pulses = |of_work: &dyn Fn(f64) -> f64| -> f64 {
                let starts = (0..STEPS).map(|at| (f64::from(at) + 0.5) * step - duration);
                let works = starts.map(|s| 0.3 * ((s + duration).min(window) - s.max(0.0)));
                works.map(of_work).sum::<f64>() * 2.0 * step
            };
            let tilt = alpha / (0.3 * window.min(duration));
            let found = pulses.cumulant(tilt, window);
            assert_near(pulses.mean() * window, over_pulses(&|y| y), 1e-5);
            assert_near(pulses.variance(window), over_pulses(&|y| y * y), 1e-5);
            assert_near(found.value, over_pulses(&|y| (tilt * y).exp_m1() - tilt * y), 1e-4);
            assert_near(found.slope, over_pulses(&|y| y * (tilt * y).exp_m1()), 1e-4);
            let slope = (pulses.variance(window + 1e-5) - pulses.variance(window - 1e-5)) / 2e-5;
            assert_near(pulses.variance_slope(window), slope, 1e-5);
            prop_assert!(pulses.cumulant(pulses.ample_tilt(9.0, window), window).slope >= 9.0);
        }
    }
}
