//! How far a fitted model's capacity may be from the truth: a parametric bootstrap.
//!
//! The fitted model stands in for the truth. It generates traces as long as the real one, and each
//! is fitted as that was, the choice of form included.

use rayon::prelude::*;

use super::capacities::{Table, quick_capacity};
use super::form::Scales;
use super::needs::{Candidate, Needs};
use crate::effort::Effort;
use crate::error::Result;
use crate::model::Traffic;
use crate::numeric::random::Random;
use crate::queue::Unknown;
use crate::statistics::moments;

pub(crate) const RESAMPLES: usize = 16;
/// A longer trace is stood for by this many slots, whose fits vary no less.
const MOST_SLOTS: usize = 1 << 17;

/// What a fit knew.
pub(crate) struct Refit {
    pub(super) table: Table,
    pub(super) scales: Scales,
    pub(super) slots: usize,
    /// The best point of each form.
    pub(super) candidates: Vec<Candidate>,
    pub(super) chosen: Candidate,
    /// The chosen model's capacities by the engine.
    pub(super) spares: Vec<f64>,
}

/// By how much the capacities of the refitted models pass the model's own, for each slot.
pub(crate) struct Misses {
    /// At the target.
    pub at_target: Vec<f64>,
    /// The part of that which comes from going beyond the targets that were fitted.
    pub beyond_data: Vec<f64>,
}

impl Refit {
    pub(crate) fn misses(
        &self,
        unknown: Unknown,
        target: f64,
        horizon: Option<f64>,
        effort: &Effort,
    ) -> Result<Misses> {
        let Scales { mean, deviation, .. } = self.scales;
        let unknown = match unknown {
            Unknown::CapacityForBuffer(buffer) => Unknown::CapacityForBuffer(buffer / deviation),
            other => other,
        };
        let rarest_fitted = self.table.targets[self.table.targets.len() - 1];
        let horizon = horizon.unwrap_or(self.table.horizon);
        let capacities = |traffic: &Traffic, mean: f64| {
            let at = |target| quick_capacity(traffic, mean / deviation, unknown, target, horizon);
            [target, target.max(rarest_fitted)].map(|target| at(target) * deviation)
        };
        let model = self.chosen.standard();
        let quick = self.table.quick(model.traffic());
        let corrections: Vec<f64> = self.spares.iter().zip(quick).map(|(s, q)| s - q).collect();
        let own = capacities(model.traffic(), mean);

        let slots = self.slots.min(MOST_SLOTS);
        let samplers = model.traffic().parts.iter().map(|part| part.sampler(slots as u64));
        let samplers = samplers.collect::<Result<Vec<_>>>()?;
        let is_chosen = |other: &&Candidate| other.form == self.chosen.form;
        let starts = self.candidates.iter().map(|c| if is_chosen(&c) { &self.chosen } else { c });
        let starts: Vec<Candidate> = starts.cloned().collect();
        let resample = |index: usize| {
            let mut random = Random::new(effort.seed, "resample", index as u64);
            let mut amounts = vec![model.traffic().constant + mean / deviation; slots];
            samplers.iter().for_each(|sampler| sampler.start().add_next(&mut amounts, &mut random));
            let mean = moments::mean(&amounts).unwrap_or(0.0);
            let needs = Needs::of(&self.table, &amounts, mean, 1.0);
            let (_, found) =
                needs.search(needs.choose(&starts, &corrections), &corrections, |_| true);
            let [rare, fitted] = capacities(found.standard().traffic(), mean * deviation);
            (rare - own[0], rare - own[0] - (fitted - own[1]))
        };
        effort.report("resampling", 0.0);
        let (at_target, beyond_data) = (0..RESAMPLES).into_par_iter().map(resample).unzip();
        Ok(Misses { at_target, beyond_data })
    }
}
