//! Questions and answers as the bytes that pass between the machines of a cluster.
//!
//! Their JSON will not do, since it has no infinity and leaves some fields out. A link that was
//! sized elsewhere must equal one that was sized here, so every field is listed, and the compiler
//! refuses a list that lacks one.

use std::ops::Range;

use crate::ask::size::links::SizeJob;
use crate::cluster::{encode, garbled};
use crate::effort::Effort;
use crate::error::Result;
use crate::*;

/// A value that can be sent to another machine with the same version of burstline.
pub(crate) trait Wire: Sized {
    fn to_wire(&self) -> Vec<u8>;

    /// Takes the value from the front of `bytes`.
    fn from_wire(bytes: &mut &[u8]) -> Result<Self>;
}

/// Types that serde reads back whole.
macro_rules! by_serde {
    ($($type:ty),*) => {$(
        impl Wire for $type {
            fn to_wire(&self) -> Vec<u8> {
                encode(self)
            }

            fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
                let (value, rest) = postcard::take_from_bytes(bytes).map_err(|_| garbled())?;
                *bytes = rest;
                Ok(value)
            }
        }
    )*};
}

/// Structs, field by field.
macro_rules! by_fields {
    ($($type:ident { $($field:ident),* })*) => {$(
        impl Wire for $type {
            fn to_wire(&self) -> Vec<u8> {
                [$(self.$field.to_wire()),*].concat()
            }

            fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
                Ok(Self { $($field: Wire::from_wire(bytes)?),* })
            }
        }
    )*};
}
pub(crate) use {by_fields, by_serde};

/// Enums, by the name of the variant and then its figure, if it has one.
macro_rules! by_variant {
    ($($type:ident { $($variant:ident $(($figure:ident))?),* })*) => {$(
        impl Wire for $type {
            fn to_wire(&self) -> Vec<u8> {
                match self {
                    $(Self::$variant $(($figure))? => encode(&(stringify!($variant), $($figure)?)),)*
                }
            }

            fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
                match &*String::from_wire(bytes)? {
                    $(stringify!($variant) => {
                        $(let $figure = Wire::from_wire(bytes)?;)?
                        Ok(Self::$variant $(($figure))?)
                    })*
                    _ => Err(garbled()),
                }
            }
        }
    )*};
}

/// Types that have a form as text.
macro_rules! by_text {
    ($($type:ident: $write:ident, $read:path;)*) => {$(
        impl Wire for $type {
            fn to_wire(&self) -> Vec<u8> {
                self.$write().to_wire()
            }

            fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
                $read(&String::from_wire(bytes)?)
            }
        }
    )*};
}

by_serde!(bool, u64, usize, f64, String, Range<usize>, Unit, Origin, Warning, crate::PacketReplay);

by_text! {
    Measure: to_string, str::parse;
    Service: to_string, str::parse;
    Method: to_string, str::parse;
    Model: to_json, Model::from_json;
}

by_variant! {
    Kind { Exact, Simulation, Measurement, Approximation, Asymptote, LowerBound, UpperBound, Forecast }
    Basis { Replay, Model, Sample }
    Given { Delay(seconds), Buffer(amount), Capacity(rate) }
}

by_fields! {
    SizeJob { options, figures }
 Figures { buffer, capacity, link_rates }
    SizeOptions {
        delay, buffer, capacity, target, measure, service, horizon, method, confidence, link_rates,
        sample, effort
    }
    Sizing {
        source, unit, goal, capacity, buffer, delay, kind, relative_error, replay,
        capacity_interval, recommended, margin, confidence, link_rate, link_rates, rules_of_thumb,
        mean_rate, utilization, busy_period, hurst, target, measure, service, horizon, method, model,
        fit, warnings, sample, safe_utilization, alert, packets
    }
    Alert { capacity, buffer, safe_utilization }
    Goal { given, is_default }
    Margin { basis, total, floor, drift, longer_bursts, rare_target, short_sample }
    Interval { estimate, low, high }
    RulesOfThumb { percentile_95, peak, mean_plus_k_sigma, window, k, achieved }
    Achieved { percentile_95, peak, mean_plus_k_sigma }
    BusyPeriod { start, end, period, mean_rate, description }
    Hurst { wavelet, scales, whittle, model }
    Scales { shortest, longest, p_value }
    FitQuality { median_error, worst_error, cells }
    FitCell { buffer, target, replay, capacity, error }
}

/// The listener and the cluster stay behind.
impl Wire for Effort {
    fn to_wire(&self) -> Vec<u8> {
        encode(&(self.precision, self.budget, self.seed))
    }

    fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
        let mut effort = Self::default();
        effort.precision = Wire::from_wire(bytes)?;
        effort.budget = Wire::from_wire(bytes)?;
        effort.seed = Wire::from_wire(bytes)?;
        Ok(effort)
    }
}

/// A sample is of one link, and the jobs that a cluster shares refuse one before they start.
impl Wire for Sample {
    fn to_wire(&self) -> Vec<u8> {
        Vec::new()
    }

    fn from_wire(_: &mut &[u8]) -> Result<Self> {
        Err(garbled())
    }
}

impl<T: Wire> Wire for Option<T> {
    fn to_wire(&self) -> Vec<u8> {
        [self.is_some().to_wire(), self.as_ref().map(T::to_wire).unwrap_or_default()].concat()
    }

    fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
        bool::from_wire(bytes)?.then(|| T::from_wire(bytes)).transpose()
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn to_wire(&self) -> Vec<u8> {
        self.len().to_wire().into_iter().chain(self.iter().flat_map(T::to_wire)).collect()
    }

    fn from_wire(bytes: &mut &[u8]) -> Result<Self> {
        (0..usize::from_wire(bytes)?).map(|_| T::from_wire(bytes)).collect()
    }
}
