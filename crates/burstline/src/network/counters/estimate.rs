//! The demands in every slot, and what they rest on.

use rayon::prelude::*;

use super::down::Spell;
use super::gauges::Gauge;
use super::model::{Basis, Model, SWEEPS};
use super::places::Place;
use super::range::Evidence;
use super::scaling::{Block, Lanes, WIDTH};
use super::to_measure::LEFT_BY_RECORDS;
use super::unexplained::{Miss, held_demands};
use crate::network::demands::Demand;
use crate::network::routing::Shares;

/// Each spell has a routing of its own. The slots of more than so many are left out.
const MOST_SPELLS: usize = 256;
/// Scaling never quite reaches zero. Less than this share of a usual port's traffic is none.
const NOTHING: f64 = 1e-7;
/// A gauge that speaks only for means leaves this share of its variance unseen.
const LEFT_BY_COARSE: f64 = 0.05;

pub(super) struct Estimate {
    /// Those that have any traffic.
    pub demands: Vec<Demand>,
    pub evidence: Evidence,
    /// For each gauge.
    pub misses: Vec<Miss>,
}

impl Estimate {
    /// The demands' means are learnt in the first spell, which is the longest.
    pub fn new(basis: &Basis, guess: &[f64], spells: &[Spell]) -> Self {
        let Basis { routing, pairs, gauges, noise } = *basis;
        let main = basis.without(&spells[0].down);
        let unknown = |count: usize| vec![vec![f64::NAN; gauges.levels.len()]; count];
        // Learning starts on one thread, and so leaves another free to fetch the memory.
        let ((means, surprise), (mut amounts, mut shown)) = rayon::join(
            || main.learn(guess, &spells[0].slots),
            || (unknown(pairs.len()), unknown(gauges.all.len())),
        );
        let least = NOTHING * gauges.unit;
        for Spell { down, slots } in spells.iter().take(MOST_SPELLS) {
            basis.without(down).fit_slots(&means, slots, SWEEPS, |slots, blocks| {
                store(&mut amounts, slots, blocks, |block| &block.amounts, least);
                store(&mut shown, slots, blocks, |block| &block.shown, least);
            });
        }
        let misses: Vec<Miss> =
            gauges.all.par_iter().zip(&shown).map(|(it, shown)| Miss::of(it, shown)).collect();

        let slots = gauges.known_slots();
        let ports: Vec<usize> =
            (0..gauges.all.len()).filter(|&it| gauges.all[it].is_port()).collect();
        let mut evidence = Evidence {
            columns: Vec::new(),
            unrecorded: Vec::new(),
            local: Vec::new(),
            unseen: ports.iter().map(|&port| unseen(&gauges.all[port], &slots)).collect(),
            noise,
            surprise,
            misses: misses_of_arcs(basis, &main, &misses),
        };
        // What is held to a link was counted there, so no more doubt goes with it.
        let mut demands = held_demands(routing.topology, gauges, &shown, &misses);
        evidence.columns.resize(demands.len(), Shares::new());
        evidence.unrecorded.resize(demands.len(), 0.0);
        for ((&ends, own), column) in pairs.iter().zip(amounts).zip(main.columns(&ports)) {
            if ends[0] == ends[1] {
                evidence.local.push(own);
            } else if own.iter().any(|&amount| amount > 0.0) {
                demands.push(Demand::estimated(ends, own));
            } else {
                continue;
            }
            let records = gauges.at(&Place::Demand(ends)).map(|gauge| &gauges.all[gauge]);
            evidence
                .unrecorded
                .push(records.map_or(1.0, |it| unseen(it, &slots) + LEFT_BY_RECORDS));
            evidence.columns.push(column);
        }
        Self { demands, evidence, misses }
    }
}

/// Writes a part of each block into the series that it belongs to.
fn store(
    series: &mut [Vec<f64>],
    slots: &[usize],
    blocks: &[Block],
    part: fn(&Block) -> &[Lanes],
    least: f64,
) {
    series.par_iter_mut().enumerate().for_each(|(number, own)| {
        for (slots, block) in slots.chunks(WIDTH).zip(blocks) {
            for (&slot, &amount) in slots.iter().zip(&part(block)[number]) {
                own[slot] = if amount < least { 0.0 } else { amount };
            }
        }
    });
}

/// The share of a gauge's variance that it leaves unseen in these slots.
fn unseen(gauge: &Gauge, slots: &[usize]) -> f64 {
    let missing = slots.iter().filter(|&&slot| gauge.readings[slot].is_nan()).count();
    let for_gaps = (missing as f64 / slots.len() as f64).powi(2);
    if gauge.is_coarse { for_gaps.max(LEFT_BY_COARSE) } else { for_gaps }
}

/// Each arc's own miss, with that of all ports together, since a wrong routing misplaces all detours.
fn misses_of_arcs(basis: &Basis, model: &Model, misses: &[Miss]) -> Vec<f64> {
    let gauges = basis.gauges;
    let ports = gauges.all.iter().zip(misses).filter(|(gauge, _)| gauge.is_port());
    let missed: f64 = ports.clone().map(|(_, miss)| miss.size()).sum();
    let overall = missed / ports.map(|(_, miss)| miss.counted.max(miss.routed)).sum::<f64>();
    let mut shares = vec![overall; basis.routing.topology.arcs.len()];
    for ((gauge, miss), row) in gauges.all.iter().zip(misses).zip(&model.rows) {
        // A link that is on no path has all its own traffic held to it, and so misses none.
        if let Place::Arcs(arcs) = &gauge.place
            && !row.is_empty()
        {
            arcs.iter().for_each(|&arc| shares[arc] = overall.hypot(miss.share(gauges.unit)));
        }
    }
    shares
}
