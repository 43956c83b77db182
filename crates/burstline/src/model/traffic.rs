//! A model with time in slots, as the mathematics sees it.

use std::ops::{Add, Deref};

use super::bursts::Bursts;
use super::gaussian::Gaussian;
use super::on_off::Sources;
use super::pulses::PulseTrain;
use super::sample::Sampler;
use crate::error::Result;
use crate::numeric::jet::Jet;

/// The cumulant ln E exp(θX) of the work X in a window, less its mean, with two derivatives in θ.
///
/// The slope is the mean of X under the tilt θ, and the curvature is its variance.
pub(crate) type Cumulant = Jet;

/// A stationary stream of work. Windows and lags are in slots.
pub(crate) trait Process {
    /// The mean work in a slot.
    fn mean(&self) -> f64;
    /// The variance of the work in a window.
    fn variance(&self, window: f64) -> f64;
    /// The derivative of [`Self::variance`].
    fn variance_slope(&self, window: f64) -> f64;
    /// The covariance of the rate.
    fn covariance(&self, lag: f64) -> f64;
    /// The Hurst parameter.
    fn hurst(&self) -> f64;
    /// The centred cumulant of the work in a window. It is NaN where it cannot be computed.
    fn cumulant(&self, tilt: f64, window: f64) -> Cumulant;
    /// A tilt that raises the mean work in a window by about `excess`, or more, without overflow.
    fn ample_tilt(&self, excess: f64, window: f64) -> f64;
    /// Prepares to draw `slots` consecutive amounts.
    fn sampler(&self, slots: u64) -> Result<Box<dyn Sampler>>;

    /// The covariance of the work in two windows that start together.
    fn window_covariance(&self, one: f64, other: f64) -> f64 {
        let short = one.min(other);
        let long = one.max(other);
        // The difference of two nearly equal variances would be lost in rounding.
        let growth = if short < 1e-5 * long {
            short * self.variance_slope(long - short / 2.0)
        } else {
            self.variance(long) - self.variance(long - short)
        };
        (self.variance(short) + growth) / 2.0
    }
}

/// One random part of the traffic.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Part {
    Bursts(Bursts),
    Pulses(PulseTrain),
    Gaussian(Gaussian),
    OnOff(Sources),
}

impl Part {
    pub(crate) fn gaussian(&self) -> Option<&Gaussian> {
        match self {
            Self::Gaussian(gaussian) => Some(gaussian),
            _ => None,
        }
    }

    pub(crate) fn on_off(&self) -> Option<&Sources> {
        match self {
            Self::OnOff(sources) => Some(sources),
            _ => None,
        }
    }

    pub(crate) fn pulses(&self) -> Option<&PulseTrain> {
        match self {
            Self::Pulses(pulses) => Some(pulses),
            _ => None,
        }
    }

    /// The mean number of bursts or pulses that start in a slot, if the part is made of those.
    pub(crate) fn arrivals(&self) -> Option<f64> {
        self.bursts().map(|bursts| bursts.arrivals).or(self.pulses().map(|pulses| pulses.arrivals))
    }

    /// The mean number of them that meet a window.
    pub(crate) fn meeting(&self, window: f64) -> Option<f64> {
        let duration =
            self.bursts().map(Bursts::mean_duration).or(self.pulses().map(|it| it.duration));
        Some(self.arrivals()? * (window + duration?))
    }

    pub(crate) fn bursts(&self) -> Option<&Bursts> {
        match self {
            Self::Bursts(bursts) => Some(bursts),
            _ => None,
        }
    }
}

impl Deref for Part {
    type Target = dyn Process;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Bursts(bursts) => bursts,
            Self::Pulses(pulses) => pulses,
            Self::Gaussian(gaussian) => gaussian,
            Self::OnOff(sources) => sources,
        }
    }
}

/// Independent random parts and a constant.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Traffic {
    /// The length of a slot in seconds, for answers that name a time.
    pub slot: f64,
    /// The constant amount in each slot.
    pub constant: f64,
    pub parts: Vec<Part>,
}

impl Traffic {
    pub(crate) fn empty(slot: f64) -> Self {
        Self { slot, constant: 0.0, parts: Vec::new() }
    }

    /// Adds a part. Bursts of one kind merge, as their sum is again such bursts.
    pub(crate) fn add(&mut self, part: Part) {
        for known in &mut self.parts {
            if let (Part::Bursts(old), Part::Bursts(new)) = (known, &part)
                && *old == (Bursts { arrivals: old.arrivals, ..*new })
            {
                old.arrivals += new.arrivals;
                return;
            }
        }
        self.parts.push(part);
    }

    /// The sum of a figure over the random parts.
    pub(crate) fn sum(&self, figure: impl Fn(&Part) -> f64) -> f64 {
        self.parts.iter().fold(0.0, |sum, part| sum + figure(part))
    }

    pub(crate) fn mean(&self) -> f64 {
        self.constant + self.sum(|part| part.mean())
    }

    pub(crate) fn variance(&self, window: f64) -> f64 {
        self.sum(|part| part.variance(window))
    }

    pub(crate) fn cumulant(&self, tilt: f64, window: f64) -> Cumulant {
        self.parts
            .iter()
            .map(|part| part.cumulant(tilt, window))
            .fold(Cumulant::default(), Add::add)
    }
}
