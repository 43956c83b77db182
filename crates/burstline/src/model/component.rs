//! The components of a model, as users give them.

use std::ops::RangeInclusive;

use serde::Serialize;

use super::bursts::Bursts;
use super::{Farima, Fgn, OnOff, OnOffSeries, Part, Pulses, Traffic};
use crate::error::{Result, refuse, require_between, require_positive};

/// The largest amount in a slot, and the inverse of the smallest, that the arithmetic is safe for.
pub(crate) const LARGEST_AMOUNT: f64 = 1e30;
/// The same ranges for a burst's amount in a slot, the bursts that start in one, and their slots.
pub(super) const AMOUNTS: RangeInclusive<f64> = 1.0 / LARGEST_AMOUNT..=LARGEST_AMOUNT;
pub(super) const ARRIVALS: RangeInclusive<f64> = 1e-15..=1e12;
pub(super) const DURATIONS: RangeInclusive<f64> = 1e-12..=1e12;

/// One of the independent parts of a [`Model`](super::Model).
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Component {
    /// Poisson Pareto bursts.
    Ppbp(Ppbp),
    /// A constant rate.
    Constant(Constant),
    /// Fractional Gaussian noise.
    Fgn(Fgn),
    /// Fractional ARIMA.
    Farima(Farima),
    /// An on/off source of Poisson jobs.
    #[serde(rename = "onoff")]
    OnOff(OnOff),
    /// A series of such sources, with long memory.
    #[serde(rename = "onoff-series")]
    OnOffSeries(OnOffSeries),
    /// Bursts of one fixed length.
    Pulses(Pulses),
}

/// Makes each of these types into the variant of its own name.
macro_rules! into_component {
    ($($kind:ident),*) => {$(
        impl From<$kind> for Component {
            fn from(component: $kind) -> Self {
                Self::$kind(component)
            }
        }
    )*};
}
into_component!(Ppbp, Constant, Fgn, Farima, OnOff, OnOffSeries, Pulses);

impl Component {
    /// Checks the parameters, which are public and may have changed, and adds them in slots.
    pub(super) fn add_to(&self, traffic: &mut Traffic) -> Result<()> {
        let slot = traffic.slot;
        match self {
            Self::Ppbp(ppbp) => traffic.add(Part::Bursts(ppbp.in_slots(slot)?)),
            Self::Pulses(pulses) => traffic.add(Part::Pulses(pulses.in_slots(slot)?)),
            Self::Fgn(fgn) => fgn.in_slots()?.add_to(traffic),
            Self::Farima(farima) => farima.in_slots()?.add_to(traffic),
            Self::OnOff(source) => source.in_slots(slot)?.add_to(traffic)?,
            Self::OnOffSeries(series) => series.in_slots(slot)?.add_to(traffic)?,
            Self::Constant(Constant { rate }) => {
                traffic.constant +=
                    per_slot("rate", rate * slot, -LARGEST_AMOUNT..=LARGEST_AMOUNT)?;
            }
        }
        Ok(())
    }
}

/// Refuses a parameter whose value in slots is beyond the range of the arithmetic.
pub(super) fn per_slot(name: &str, value: f64, range: RangeInclusive<f64>) -> Result<f64> {
    if !range.contains(&value) {
        let (low, high) = range.into_inner();
        refuse!(
            OutOfRange { value: value, low: low, high: high },
            "{name} comes to {value:e} with time in slots, outside {low:e} to {high:e}; check its \
             unit, or choose another slot"
        );
    }
    Ok(value)
}

/// The Poisson Pareto burst process: bursts start at random, send at one rate, and last a
/// heavy-tailed time. Its Hurst parameter is (3 - shape) / 2.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Ppbp {
    /// Bursts that start each second, λ.
    pub arrival_rate: f64,
    /// The amount that one burst sends each second, r.
    pub burst_rate: f64,
    /// The shortest burst in seconds, δ.
    pub min_duration: f64,
    /// The Pareto shape γ, between 1 and 2: a burst outlasts y with probability (y/δ)^-γ.
    pub shape: f64,
}

impl Ppbp {
    /// Bursts with these parameters, or an error that names the one out of range.
    ///
    /// ```
    /// use burstline::{Model, Ppbp, Unit};
    ///
    /// // Ten bursts a second, each of 1000 bytes a second for 0.3 s on average.
    /// let bursts = Ppbp::new(10.0, 1000.0, 0.1, 1.5)?;
    /// let model = Model::new(0.01, Unit::bytes(), vec![bursts.into()])?;
    /// assert!((model.mean_rate() - 3000.0).abs() < 1e-9);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(arrival_rate: f64, burst_rate: f64, min_duration: f64, shape: f64) -> Result<Self> {
        Ok(Self {
            arrival_rate: require_positive("arrival_rate", arrival_rate)?,
            burst_rate: require_positive("burst_rate", burst_rate)?,
            min_duration: require_positive("min_duration", min_duration)?,
            shape: require_between("shape", shape, 1.0, 2.0)?,
        })
    }

    fn in_slots(&self, slot: f64) -> Result<Bursts> {
        Ok(Bursts {
            arrivals: per_slot("arrival_rate", self.arrival_rate * slot, ARRIVALS)?,
            rate: per_slot("burst_rate", self.burst_rate * slot, AMOUNTS)?,
            shortest: per_slot("min_duration", self.min_duration / slot, DURATIONS)?,
            shape: require_between("shape", self.shape, 1.0, 2.0)?,
        })
    }
}

/// A constant rate. It may be negative, to take the mean of other components down.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Constant {
    /// The amount each second.
    pub rate: f64,
}

impl Constant {
    /// This amount each second.
    ///
    /// ```
    /// use burstline::{Constant, Model, Unit};
    ///
    /// let model = Model::new(1.0, Unit::bytes(), vec![Constant::new(500.0).into()])?;
    /// assert_eq!(model.mean_rate(), 500.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(rate: f64) -> Self {
        Self { rate }
    }
}
