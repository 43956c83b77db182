//! What the gauges count of each demand, and the demands that give their readings.

use std::collections::HashMap;

use rayon::prelude::*;

use super::gauges::{Gauge, Gauges};
use super::places::Place;
use super::scaling::{Block, Lanes, NEXT_TO_NOTHING, Scaling, WIDTH};
use super::swings::Swings;
use crate::network::routing::{Routing, Shares};

/// A usual reading gives way by so many times the square of its noise.
const SOFTNESS: f64 = 5.0;
/// Flow records are sampled, so they are never taken for more exact than this.
const NOISE_OF_FLOWS: f64 = 0.02;
/// The sweeps through all gauges: for a slot, for a stand-in for a missing reading, and for means.
pub(super) const SWEEPS: usize = 40;
const ROUGH_SWEEPS: usize = 8;
const SWEEPS_FOR_MEANS: usize = 150;
/// So many slots are scaled before they are stored.
const BATCH: usize = 16 * WIDTH;

/// All that the estimate rests on, whichever links are up.
pub(super) struct Basis<'a> {
    pub routing: &'a Routing<'a>,
    /// The ends of each of the routing's demands, and then of the traffic that stays at each node.
    pub pairs: &'a [[usize; 2]],
    pub gauges: &'a Gauges,
    pub noise: f64,
}

/// The same under one routing.
pub(super) struct Model<'a> {
    basis: &'a Basis<'a>,
    /// The demands of each gauge.
    pub rows: Vec<Shares>,
    scaling: Scaling,
}

impl Basis<'_> {
    /// The model while these links are down.
    pub fn without(&self, links: &[usize]) -> Model<'_> {
        let carried = self.routing.carried_without(links);
        let numbers: HashMap<_, usize> = self.pairs.iter().zip(0..).collect();
        let with_end = |end: usize, node: usize| {
            let own = (0..self.pairs.len()).filter(|&pair| self.pairs[pair][end] == node);
            own.map(|pair| (pair, 1.0)).collect()
        };
        let row = |gauge: &Gauge| match &gauge.place {
            Place::Demand(ends) => numbers.get(ends).map(|&pair| (pair, 1.0)).into_iter().collect(),
            Place::Arcs(arcs) => added_up(arcs.iter().flat_map(|&arc| &carried[arc]).copied()),
            Place::Entry(node) => with_end(0, *node),
            Place::Exit(node) => with_end(1, *node),
        };
        let rows: Vec<Shares> = self.gauges.all.iter().map(row).collect();
        let softness = |gauge: &Gauge| {
            let noise = if gauge.is_port() { self.noise } else { self.noise.max(NOISE_OF_FLOWS) };
            SOFTNESS * noise * noise
        };
        let scaling = Scaling::new(&rows, self.gauges.all.iter().map(softness), self.gauges.unit);
        Model { basis: self, rows, scaling }
    }
}

impl Model<'_> {
    /// The demands nearest to `guess` that give each of up to sixteen sets of the gauges' means.
    pub fn fit_means(&self, guess: &[f64], sets: &[Vec<f64>]) -> Block {
        let lanes = |gauge: usize| in_lanes(sets, |set| set[gauge]);
        let readings: Vec<Lanes> = (0..self.rows.len()).map(lanes).collect();
        self.scaling.fit(guess, [1.0; WIDTH], &readings, SWEEPS_FOR_MEANS)
    }

    /// The same for one set. No demand is zero, so that any can grow again.
    pub fn means(&self, guess: &[f64], of_gauges: &[f64]) -> Vec<f64> {
        let least = NEXT_TO_NOTHING * self.basis.gauges.unit;
        let block = self.fit_means(guess, &[of_gauges.to_vec()]);
        block.amounts.iter().map(|lanes| lanes[0].max(least)).collect()
    }

    /// The demands' means, by the gauges' means in these slots and by their swings. With them comes
    /// how far the swings moved them, by Hellinger's distance.
    pub fn learn(&self, guess: &[f64], slots: &[usize]) -> (Vec<f64>, f64) {
        let Basis { gauges, noise, .. } = *self.basis;
        let of_gauges = gauges.means(slots);
        let means = self.means(guess, &of_gauges);

        // A covariance needs every reading, so the others of its slot stand in for a missing one.
        let is_used = |gauge: &Gauge| gauge.is_port() && !gauge.is_coarse;
        let used: Vec<usize> =
            (0..self.rows.len()).filter(|&it| is_used(&gauges.all[it])).collect();
        let mut filled: Vec<Vec<f64>> =
            used.iter().map(|&it| gauges.all[it].readings.clone()).collect();
        let mut gaps = slots.to_vec();
        gaps.retain(|&slot| filled.iter().any(|own| own[slot].is_nan()));
        self.fit_slots(&means, &gaps, ROUGH_SWEEPS, |slots, blocks| {
            for (own, &gauge) in filled.iter_mut().zip(&used) {
                let shown = blocks.iter().flat_map(|block| block.shown[gauge]);
                for (&slot, shown) in slots.iter().zip(shown) {
                    if own[slot].is_nan() {
                        own[slot] = shown;
                    }
                }
            }
        });
        let readings: Vec<&[f64]> = filled.iter().map(Vec::as_slice).collect();
        let swings = Swings { readings: &readings, slots, columns: &self.columns(&used), noise };
        let Some(better) = swings.improve(&means) else { return (means, 0.0) };
        let better = self.means(&better, &of_gauges);
        let moved: f64 =
            better.iter().zip(&means).map(|(a, b)| (a.sqrt() - b.sqrt()).powi(2)).sum();
        let surprise = (moved / better.iter().sum::<f64>()).sqrt();
        (better, surprise)
    }

    /// For each demand, its share of each of these gauges, which are numbered as they come.
    pub fn columns(&self, gauges: &[usize]) -> Vec<Shares> {
        let mut columns = vec![Shares::new(); self.basis.pairs.len()];
        for (number, &gauge) in gauges.iter().enumerate() {
            for &(demand, share) in &self.rows[gauge] {
                columns[demand].push((number, share));
            }
        }
        columns
    }

    /// Hands `keep` some of the slots at a time, with a block for each sixteen of them.
    pub fn fit_slots(
        &self,
        means: &[f64],
        slots: &[usize],
        sweeps: usize,
        mut keep: impl FnMut(&[usize], &[Block]),
    ) {
        let gauges = self.basis.gauges;
        let block = |slots: &[usize]| {
            let lanes = |gauge: &Gauge| in_lanes(slots, |&slot| gauge.in_slot(slot));
            let readings: Vec<Lanes> = gauges.all.iter().map(lanes).collect();
            self.scaling.fit(means, in_lanes(slots, |&slot| gauges.levels[slot]), &readings, sweeps)
        };
        for batch in slots.chunks(BATCH) {
            keep(batch, &batch.par_chunks(WIDTH).map(block).collect::<Vec<_>>());
        }
    }
}

/// A value for each of up to sixteen items. The last fills the lanes that are left.
fn in_lanes<T>(items: &[T], value: impl Fn(&T) -> f64) -> Lanes {
    std::array::from_fn(|lane| value(&items[lane.min(items.len() - 1)]))
}

/// Each number once, with the sum of its shares.
fn added_up(shares: impl Iterator<Item = (usize, f64)>) -> Shares {
    let mut shares: Shares = shares.collect();
    shares.sort_by_key(|&(number, _)| number);
    let sum = |own: &[(usize, f64)]| (own[0].0, own.iter().map(|&(_, share)| share).sum());
    shares.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}
