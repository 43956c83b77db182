//! The traffic at each place, from all the counters there.

use rayon::prelude::*;

use super::places::{Counter, Place};
use crate::statistics::moments;

/// A slot is left out if its readings usually make up less than this share of what is counted.
const LEAST_KNOWN: f64 = 0.5;
/// Means and levels depend on each other only through the gaps, so they soon settle.
const ROUNDS: usize = 3;

/// What is known of one place.
pub(super) struct Gauge {
    pub place: Place,
    /// One for each slot, or NaN.
    pub readings: Vec<f64>,
    /// It speaks only for means over many slots.
    pub is_coarse: bool,
}

/// The gauges in the order of their places, and how busy the network was in each slot.
pub(super) struct Gauges {
    pub all: Vec<Gauge>,
    /// About 1 in a usual slot, and NaN in one that is left out.
    pub levels: Vec<f64>,
    /// The usual reading of a port.
    pub unit: f64,
}

impl Gauge {
    fn of(counters: &[Counter], slots: usize) -> Self {
        let place = counters[0].place.clone();
        if !matches!(place, Place::Arcs(_)) {
            let sum = |slot: usize| counters.iter().map(|it| it.amounts[slot]).sum();
            let is_coarse = counters.iter().any(|counter| counter.is_coarse);
            return Self { place, readings: (0..slots).map(sum).collect(), is_coarse };
        }
        let is_coarse = counters.iter().all(|counter| counter.is_coarse);
        let mean = |slot: usize| {
            let finest = counters.iter().filter(|counter| counter.is_coarse == is_coarse);
            let known = finest.map(|it| it.amounts[slot]).filter(|amount| !amount.is_nan());
            known.clone().sum::<f64>() / known.count() as f64
        };
        Self { place, readings: (0..slots).map(mean).collect(), is_coarse }
    }

    pub fn is_port(&self) -> bool {
        !matches!(self.place, Place::Demand(_))
    }

    /// What it says of a single slot, or NaN.
    pub fn in_slot(&self, slot: usize) -> f64 {
        if self.is_coarse { f64::NAN } else { self.readings[slot] }
    }

    /// Its mean in these slots if their level were 1, or NaN. So a gap at night does not raise it.
    fn mean(&self, levels: &[f64], slots: &[usize]) -> f64 {
        let mut traffic = 0.0;
        let mut level = 0.0;
        for &slot in slots.iter().filter(|&&slot| !(self.readings[slot] + levels[slot]).is_nan()) {
            traffic += self.readings[slot];
            level += levels[slot];
        }
        if level > 0.0 { traffic / level } else { f64::NAN }
    }
}

impl Gauges {
    /// The counters come in the order of their places. A place with no reading gets no gauge.
    pub fn new(counters: &[Counter], slots: usize) -> Self {
        let places = counters.par_chunk_by(|a, b| a.place == b.place);
        let mut all: Vec<Gauge> = places.map(|own| Gauge::of(own, slots)).collect();
        all.retain(|gauge| moments::known(&gauge.readings).next().is_some());
        let ports: Vec<&Gauge> = all.iter().filter(|it| it.is_port() && !it.is_coarse).collect();

        let every_slot: Vec<usize> = (0..slots).collect();
        let mut levels = vec![1.0; slots];
        let mut expected = Vec::new();
        let mut means = Vec::new();
        for _ in 0..ROUNDS {
            means = ports.par_iter().map(|port| port.mean(&levels, &every_slot).max(0.0)).collect();
            let mut counted = vec![0.0; slots];
            expected = vec![0.0; slots];
            for (port, mean) in ports.iter().zip(&means) {
                let sums = counted.iter_mut().zip(&mut expected);
                for ((counted, expected), &reading) in sums.zip(&port.readings) {
                    *counted += if reading.is_nan() { 0.0 } else { reading };
                    *expected += if reading.is_nan() { 0.0 } else { *mean };
                }
            }
            levels =
                counted.iter().zip(&expected).map(|(counted, usual)| counted / usual).collect();
        }
        let fullest = expected.iter().copied().fold(0.0, f64::max);
        for (level, _) in levels.iter_mut().zip(expected).filter(|it| it.1 < LEAST_KNOWN * fullest)
        {
            *level = f64::NAN;
        }
        Self { unit: moments::mean(&means).unwrap_or(0.0), all, levels }
    }

    /// The slots that are not left out.
    pub fn known_slots(&self) -> Vec<usize> {
        (0..self.levels.len()).filter(|&slot| !self.levels[slot].is_nan()).collect()
    }

    /// Each gauge's mean in these slots if their level were 1, or NaN.
    pub fn means(&self, slots: &[usize]) -> Vec<f64> {
        self.all.par_iter().map(|gauge| gauge.mean(&self.levels, slots)).collect()
    }

    pub fn at(&self, place: &Place) -> Option<usize> {
        self.all.binary_search_by(|gauge| gauge.place.cmp(place)).ok()
    }
}
