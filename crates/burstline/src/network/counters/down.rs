//! Finds the slots in which a link was down, so that its traffic took other paths.
//!
//! Such a link shows no traffic, or no polls. So does one that is idle or whose poller has failed.
//! The other gauges decide: the routing wins under which the demands need to change less.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rayon::prelude::*;

use super::gauges::Gauge;
use super::model::Basis;
use super::places::Place;
use super::scaling::Block;
use super::scaling::WIDTH;
use crate::statistics::moments;

/// Below this share of its own mean, or of a usual port's, a link carries only its routers' chatter.
const IDLE: [f64; 2] = [2e-3, 1e-5];
/// A shorter gap in a link's polls is taken for lost polls.
const SHORTEST_GAP: usize = 3;
/// To miss a reading costs so many times as much as to change the demands by that amount.
const COST_OF_MISSING: f64 = 20.0;
/// The detour must save this share of the link's usual traffic, so that a tie leaves the link up.
const CLEARLY: f64 = 0.05;

/// The slots in which the same links were down.
pub(super) struct Spell {
    pub down: Vec<usize>,
    pub slots: Vec<usize>,
}

/// The known slots by the links that were down in them, the longest spell first.
pub(super) fn spells(basis: &Basis, guess: &[f64]) -> Vec<Spell> {
    let known = basis.gauges.known_slots();
    let links = (0..basis.routing.topology.links.len()).into_par_iter();
    let outages: Vec<Vec<usize>> =
        links.map(|link| slots_down(basis, guess, &known, link)).collect();
    let mut down = vec![Vec::new(); basis.gauges.levels.len()];
    for (link, slots) in outages.iter().enumerate() {
        for &slot in slots {
            down[slot].push(link);
        }
    }
    let mut alike = BTreeMap::<_, Vec<usize>>::new();
    for slot in known {
        alike.entry(std::mem::take(&mut down[slot])).or_default().push(slot);
    }
    let mut spells: Vec<Spell> =
        alike.into_iter().map(|(down, slots)| Spell { down, slots }).collect();
    spells.sort_by_key(|spell| Reverse(spell.slots.len()));
    spells
}

fn slots_down(basis: &Basis, guess: &[f64], known: &[usize], link: usize) -> Vec<usize> {
    let Basis { routing, gauges, .. } = *basis;
    let arcs = routing.topology.links[link];
    let own = arcs.iter().filter_map(|&arc| gauges.at(&Place::Arcs(vec![arc])));
    let own: Vec<&Gauge> = own.map(|gauge| &gauges.all[gauge]).collect();
    if own.is_empty() || arcs.iter().all(|&arc| routing.carried[arc].is_empty()) {
        return Vec::new();
    }
    let (busy, doubtful) = sort_slots(&own, known, gauges.unit);
    if doubtful.is_empty() {
        return Vec::new();
    }

    let up = basis.without(&[]);
    let usual =
        if busy.is_empty() { guess.to_vec() } else { up.means(guess, &gauges.means(&busy)) };
    let carried = arcs.iter().flat_map(|&arc| &routing.carried[arc]);
    let traffic: f64 = carried.map(|&(demand, share)| share * usual[demand]).sum();
    let sets: Vec<Vec<f64>> = doubtful.iter().map(|slots| gauges.means(slots)).collect();
    let if_up = up.fit_means(&usual, &sets);
    let if_down = basis.without(&[link]).fit_means(&usual, &sets);
    let was_down = |&lane: &usize| {
        let cost = |block| cost(block, lane, &usual, &sets[lane]);
        cost(&if_down) + CLEARLY * traffic < cost(&if_up)
    };
    (0..doubtful.len()).filter(was_down).flat_map(|lane| doubtful[lane].clone()).collect()
}

/// The slots in which a link has traffic, and up to sixteen sets in which it may have been down: all
/// the idle ones, and its longest gaps.
fn sort_slots(own: &[&Gauge], known: &[usize], unit: f64) -> (Vec<usize>, Vec<Vec<usize>>) {
    let means = own.iter().filter_map(|gauge| moments::mean(&gauge.readings));
    let chatter = means.fold(IDLE[1] * unit, |most, mean| most.max(IDLE[0] * mean));
    let mut busy = Vec::new();
    let mut idle = Vec::new();
    let mut silent = Vec::new();
    for &slot in known {
        // This is NaN only if both directions are.
        let most = own.iter().map(|gauge| gauge.readings[slot]).fold(f64::NAN, f64::max);
        if most.is_nan() {
            silent.push(slot);
        } else if most > chatter {
            busy.push(slot);
        } else {
            idle.push(slot);
        }
    }
    let gaps = silent.chunk_by(|a, b| a + 1 == *b).filter(|gap| gap.len() >= SHORTEST_GAP);
    let mut doubtful: Vec<Vec<usize>> = gaps.map(<[usize]>::to_vec).collect();
    doubtful.sort_by_key(|gap| Reverse(gap.len()));
    doubtful.truncate(WIDTH - 1);
    if !idle.is_empty() {
        doubtful.push(idle);
    }
    (busy, doubtful)
}

/// How far one lane's demands are from the usual ones and from the readings, by Hellinger's distance.
fn cost(block: &Block, lane: usize, usual: &[f64], readings: &[f64]) -> f64 {
    let distance = |found: &[[f64; WIDTH]], wanted: &[f64]| -> f64 {
        let terms =
            found.iter().zip(wanted).map(|(own, it)| (own[lane].sqrt() - it.sqrt()).powi(2));
        terms.filter(|term| !term.is_nan()).sum()
    };
    distance(&block.amounts, usual) + COST_OF_MISSING * distance(&block.shown, readings)
}
