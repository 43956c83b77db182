//! The port's speed, above which a reading cannot be traffic.

use std::cell::Cell;

use crate::error::{Result, Setting};
use crate::read::ReadOptions;
use crate::trace::bins::Binned;
use crate::trace::clock::{Nanos, to_nanos, to_seconds};
use crate::units::Unit;
use crate::warning::{ReadingWarning, Warning};

/// A full port must not pass its own speed by a float's rounding.
const ROUNDING: f64 = 1.0 + 1e-9;

/// Makes impossible readings missing, and counts them.
pub struct PortSpeed {
    /// Infinite where none is given.
    rate: f64,
    /// How many readings were above it, and the time of the first.
    refused: Cell<Option<(u64, Nanos)>>,
}

impl PortSpeed {
    pub fn new(options: &ReadOptions, unit: &Unit) -> Result<Self> {
        let rate = match &options.speed {
            Some(text) => {
                let rate = unit.parse_link_rate(text).map_err(|e| e.at_option(Setting::Speed))?;
                crate::error::require_positive(Setting::Speed, rate)?
            }
            None => f64::INFINITY,
        };
        Ok(Self { rate, refused: Cell::new(None) })
    }

    /// The amount that came in so many seconds from `start`, or NaN if the port cannot carry it.
    #[inline]
    pub fn admit(&self, amount: f64, start: Nanos, seconds: f64) -> f64 {
        if amount.abs() > self.rate * seconds * ROUNDING {
            let (count, first) = self.refused.get().unwrap_or((0, start));
            self.refused.set(Some((count + 1, first)));
            return f64::NAN;
        }
        amount
    }

    /// Judges whole slots, since a single event has no rate.
    pub fn admit_slots(&self, binned: &mut Binned) {
        if self.rate.is_infinite() {
            return;
        }
        let slot = to_nanos(binned.slot);
        for (index, amount) in (0..).zip(&mut binned.amounts) {
            *amount = self.admit(*amount, binned.start + index * slot, binned.slot);
        }
        if self.refused.get().is_some() {
            binned.total = binned.amounts.iter().filter(|amount| !amount.is_nan()).sum();
        }
    }

    pub fn warning(&self) -> Option<Warning> {
        let (readings, first) = self.refused.get()?;
        let first_at = to_seconds(first);
        Some(ReadingWarning::AboveSpeed { readings, speed: self.rate, first_at }.into())
    }
}
