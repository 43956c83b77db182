//! Pulses, as users give them.

use serde::Serialize;

use super::PulseTrain;
use crate::error::{Result, require_positive};
use crate::model::component::{AMOUNTS, ARRIVALS, DURATIONS, per_slot};

/// Bursts that start at random, send at one rate, and all last the same time. They stand for lumps
/// of bounded size, such as frames or requests, and have no long memory.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Pulses {
    /// Pulses that start each second.
    pub arrival_rate: f64,
    /// The amount that one pulse sends each second.
    pub burst_rate: f64,
    /// The seconds that each lasts.
    pub duration: f64,
}

impl Pulses {
    /// Pulses with these parameters, or an error that names the one out of range.
    ///
    /// ```
    /// use burstline::{Model, Pulses, Unit};
    ///
    /// // Thirty frames a second, each of 4000 bytes sent in a millisecond.
    /// let frames = Pulses::new(30.0, 4e6, 0.001)?;
    /// let model = Model::new(0.01, Unit::bytes(), vec![frames.into()])?;
    /// assert!((model.mean_rate() - 120_000.0).abs() < 1e-6);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(arrival_rate: f64, burst_rate: f64, duration: f64) -> Result<Self> {
        Ok(Self {
            arrival_rate: require_positive("arrival_rate", arrival_rate)?,
            burst_rate: require_positive("burst_rate", burst_rate)?,
            duration: require_positive("duration", duration)?,
        })
    }

    pub(in crate::model) fn in_slots(&self, slot: f64) -> Result<PulseTrain> {
        Ok(PulseTrain {
            arrivals: per_slot("arrival_rate", self.arrival_rate * slot, ARRIVALS)?,
            rate: per_slot("burst_rate", self.burst_rate * slot, AMOUNTS)?,
            duration: per_slot("duration", self.duration / slot, DURATIONS)?,
        })
    }
}
