//! Traffic that the counters show, and that shortest paths with these weights cannot give.

use super::gauges::{Gauge, Gauges};
use super::places::Place;
use crate::network::demands::Demand;
use crate::network::topology::Topology;

/// A gauge is explained if its mean is met within this share.
const EXPLAINED: f64 = 0.05;
/// A miss of less than this share of a usual port's traffic is worth no warning.
const TRIFLE: f64 = 0.01;

/// A gauge's mean, beside what the estimate gives for the same slots.
#[derive(Clone, Copy)]
pub(super) struct Miss {
    pub counted: f64,
    pub routed: f64,
}

impl Miss {
    /// `shown` is what the estimate gives for each slot.
    pub fn of(gauge: &Gauge, shown: &[f64]) -> Self {
        let pairs =
            gauge.readings.iter().zip(shown).filter(|&(own, shown)| !(own + shown).is_nan());
        let slots = pairs.clone().count().max(1) as f64;
        Self {
            counted: pairs.clone().map(|(own, _)| own).sum::<f64>() / slots,
            routed: pairs.map(|(_, shown)| shown).sum::<f64>() / slots,
        }
    }

    pub fn size(self) -> f64 {
        (self.counted - self.routed).abs()
    }

    /// As a share of the larger of the two, or of a trifle.
    pub fn share(self, unit: f64) -> f64 {
        self.size() / self.counted.max(self.routed).max(TRIFLE * unit)
    }

    pub fn is_grave(self, unit: f64) -> bool {
        self.share(unit) > EXPLAINED && self.size() > TRIFLE * unit
    }
}

/// A link carries what it counted, whatever the weights say. So the traffic that the estimate lacks
/// there becomes a demand between the link's own ends, which is held to it.
pub(super) fn held_demands(
    topology: &Topology,
    gauges: &Gauges,
    shown: &[Vec<f64>],
    misses: &[Miss],
) -> Vec<Demand> {
    let mut demands = Vec::new();
    for ((gauge, shown), miss) in gauges.all.iter().zip(shown).zip(misses) {
        let Place::Arcs(arcs) = &gauge.place else { continue };
        if miss.routed >= (1.0 - EXPLAINED) * miss.counted {
            continue;
        }
        let lacking = |slot: usize| {
            if shown[slot].is_nan() {
                return f64::NAN;
            }
            let own = gauge.readings[slot] - shown[slot];
            let amount = if own.is_nan() { miss.size() * gauges.levels[slot] } else { own };
            amount.max(0.0) / arcs.len() as f64
        };
        for &arc in arcs {
            let ends = [topology.arcs[arc].source, topology.arcs[arc].target];
            let demand = Demand::estimated(ends, (0..shown.len()).map(lacking).collect());
            demands.push(Demand { held_to: Some(arc), ..demand });
        }
    }
    demands
}
