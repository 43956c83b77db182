//! Gaussian traffic, with time in slots.
//!
//! Independent Gaussian sources add up to one Gaussian process, so a model has at most one such
//! part, however many `fgn` and `farima` components it lists.

mod circulant;
mod curve;
mod farima;
mod fgn;
pub(crate) mod hosking;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;

use self::curve::Curve;
pub use self::farima::Farima;
pub use self::fgn::Fgn;
use super::component::{LARGEST_AMOUNT, per_slot};
use super::sample::Sampler;
use super::{Cumulant, Part, Process, Traffic};
use crate::error::{Result, require_between};

/// A sum of independent, stationary Gaussian sources of mean zero.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Gaussian {
    /// The variance of one slot of each source, and how that grows with the window.
    sources: Vec<(f64, Arc<Curve>)>,
}

impl Gaussian {
    fn new(variance: f64, curve: Curve) -> Result<Self> {
        require_between("variance", variance, 0.0, f64::INFINITY)?;
        let largest = LARGEST_AMOUNT * LARGEST_AMOUNT;
        let variance = per_slot("variance", variance, largest.recip()..=largest)?;
        Ok(Self { sources: vec![(variance, Arc::new(curve))] })
    }

    /// Joins the traffic's Gaussian part. Sources with one correlation become one source.
    pub(super) fn add_to(self, traffic: &mut Traffic) {
        let part = traffic.parts.iter_mut().find(|part| part.gaussian().is_some());
        let Some(Part::Gaussian(known)) = part else {
            traffic.parts.push(Part::Gaussian(self));
            return;
        };
        for (variance, curve) in self.sources {
            match known.sources.iter_mut().find(|(_, known_curve)| *known_curve == curve) {
                Some((known_variance, _)) => *known_variance += variance,
                None => known.sources.push((variance, curve)),
            }
        }
    }

    /// Each source as a process of its own.
    pub(crate) fn sources(&self) -> impl Iterator<Item = Self> {
        self.sources.iter().map(|source| Self { sources: vec![source.clone()] })
    }

    fn sum(&self, figure: impl Fn(&Curve) -> f64) -> f64 {
        self.sources.iter().map(|(variance, curve)| variance * figure(curve)).sum()
    }

    /// The covariances at lags from zero to `last`.
    pub(crate) fn covariances(&self, last: usize) -> Vec<f64> {
        const RUN: usize = 1 << 14;
        let mut covariances = vec![0.0; last + 1];
        covariances.par_chunks_mut(RUN).enumerate().for_each(|(run, sums)| {
            for (variance, curve) in &self.sources {
                curve.add_covariances(*variance, run * RUN, sums);
            }
        });
        covariances
    }

    /// How much the variance grows when a window grows by `more`, with no digits lost.
    pub(crate) fn growth(&self, window: f64, more: f64) -> f64 {
        self.sum(|curve| curve.growth(window, more))
    }

    /// The factor a of the variance a t^2H of very long windows.
    pub(crate) fn long_run_variance(&self) -> f64 {
        let hurst = self.hurst();
        self.sum(|curve| if curve.hurst() == hurst { curve.long_run_variance() } else { 0.0 })
    }
}

impl Process for Gaussian {
    fn mean(&self) -> f64 {
        0.0
    }

    fn variance(&self, window: f64) -> f64 {
        self.sum(|curve| curve.variance(window))
    }

    fn variance_slope(&self, window: f64) -> f64 {
        self.sum(|curve| curve.variance_slope(window))
    }

    fn covariance(&self, lag: f64) -> f64 {
        self.sum(|curve| curve.covariance(lag))
    }

    fn hurst(&self) -> f64 {
        self.sources.iter().map(|(_, curve)| curve.hurst()).fold(0.0, f64::max)
    }

    fn cumulant(&self, tilt: f64, window: f64) -> Cumulant {
        let variance = self.variance(window);
        let slope = tilt * variance;
        Cumulant { value: tilt * slope / 2.0, slope, curvature: variance }
    }

    fn ample_tilt(&self, excess: f64, window: f64) -> f64 {
        excess / self.variance(window)
    }

    fn sampler(&self, slots: u64) -> Result<Box<dyn Sampler>> {
        circulant::sampler(self, slots)
    }

    fn window_covariance(&self, one: f64, other: f64) -> f64 {
        let short = one.min(other);
        let long = one.max(other);
        (self.variance(short) + self.growth(long - short, short)) / 2.0
    }
}

impl Traffic {
    /// The random part of traffic that is Gaussian and nothing else.
    pub(crate) fn only_gaussian(&self) -> Option<&Gaussian> {
        match &self.parts[..] {
            [part] => part.gaussian(),
            _ => None,
        }
    }
}
