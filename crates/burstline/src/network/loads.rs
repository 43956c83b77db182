//! The traffic on each arc, slot by slot. A slot that one of its demands lacks is missing.

use std::borrow::Cow;

use rayon::prelude::*;

use super::routing::{Change, Routing};
use crate::numeric::vector::add_all_scaled;

/// The load of each arc with nothing failed, from which those after an outage are made.
pub(super) struct Loads<'a> {
    pub routing: &'a Routing<'a>,
    normal: Vec<Vec<f64>>,
}

impl<'a> Loads<'a> {
    pub fn new(routing: &'a Routing<'a>, slots: usize) -> Self {
        let load = |shares: &Vec<_>| add(routing, vec![0.0; slots], shares.iter().copied());
        Self { routing, normal: routing.carried.par_iter().map(load).collect() }
    }

    /// The load of an arc after these changes to it.
    pub fn of(&self, arc: usize, changes: &[Change]) -> Cow<'_, [f64]> {
        let routing = self.routing;
        let normal = &self.normal[arc];
        if changes.is_empty() {
            return Cow::Borrowed(normal);
        }
        // To take away a demand does not bring back the slots that it lacked.
        let hid_slots = |it: &Change| it.after == 0.0 && !routing.demands[it.demand].is_plain;
        Cow::Owned(if changes.iter().any(hid_slots) {
            add(routing, vec![0.0; normal.len()], routing.carried_after(arc, changes))
        } else {
            add(routing, normal.clone(), steps(changes))
        })
    }

    /// The same `load`, with the demands that are known put into its missing slots. The real load
    /// was at least that. A slot in which none is known stays missing.
    pub fn with_known_parts(&self, arc: usize, changes: &[Change], load: &[f64]) -> Vec<f64> {
        let missing: Vec<usize> = (0..load.len()).filter(|&slot| load[slot].is_nan()).collect();
        let mut filled = load.to_vec();
        for (demand, share) in self.routing.carried_after(arc, changes) {
            crate::interrupt::check();
            let amounts = &self.routing.demands[demand].amounts;
            for &slot in missing.iter().filter(|&&slot| !amounts[slot].is_nan()) {
                let sum = if filled[slot].is_nan() { 0.0 } else { filled[slot] };
                filled[slot] = sum + share * amounts[slot];
            }
        }
        filled
    }

    /// Whether these changes only take traffic away, in every slot.
    pub fn only_fall(&self, changes: &[Change]) -> bool {
        changes.iter().all(|it| it.after < it.before && self.routing.demands[it.demand].is_plain)
    }

    /// The load of an arc after these changes, if all its demands had their peaks in one slot.
    pub fn sum_of_peaks(&self, arc: usize, changes: &[Change]) -> f64 {
        let shares = self.routing.carried[arc].iter().copied().chain(steps(changes));
        shares.fold(0.0, |sum, (demand, share)| sum + share * self.routing.demands[demand].peak)
    }
}

fn steps(changes: &[Change]) -> impl Iterator<Item = (usize, f64)> {
    changes.iter().map(|change| (change.demand, change.after - change.before))
}

fn add(
    routing: &Routing,
    mut load: Vec<f64>,
    shares: impl IntoIterator<Item = (usize, f64)>,
) -> Vec<f64> {
    let rows = shares.into_iter().map(|(it, share)| (share, &routing.demands[it].amounts[..]));
    add_all_scaled(&mut load, &rows.filter(|&(share, _)| share != 0.0).collect::<Vec<_>>());
    load
}
