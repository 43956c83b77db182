//! What the engine shows of the quick formula's bias, for traffic near one model.

use rayon::prelude::*;

use super::needs::Needs;
use crate::effort::Effort;
use crate::formula::Question;
use crate::model::Traffic;
use crate::queue::{Estimate, LinkSize, Measure};
use crate::simulate;

/// The engine measures the bias at one target in so many. It changes slowly between them.
const TARGETS_PER_RUN: usize = 5;
/// The precision of each run, and its share of the budget.
const PRECISION: f64 = 0.1;
const BUDGET_SHARE: f64 = 4e-4;
/// It always draws the same random numbers, so that a trace has one model, whatever seed the
/// questions about it have.
const SEED: u64 = 0;
/// A run tries links that are larger than the formula's by these shares of its spare. No correction
/// goes beyond them.
const NEARBY: [f64; 7] = [-0.36, -0.2, -0.08, 0.0, 0.08, 0.2, 0.45];
/// A spare counts there as at least this share of the capacity.
const LEAST_SPARE: f64 = 0.1;
/// A link that no path overflowed is taken to be so many e-folds within the target.
const LN_UNSEEN: f64 = -5.0;
/// Runs are noisy, so each gives this share of its say to each buffer beside it.
const NEIGHBOURS: f64 = 0.2;

/// For each cell, the share of the formula's capacity that the engine adds.
pub(super) struct Correction<'a> {
    needs: &'a Needs,
    shares: Vec<f64>,
}

impl<'a> Correction<'a> {
    /// For traffic to which the formula gives these `spares`.
    pub(super) fn new(
        needs: &'a Needs,
        traffic: &Traffic,
        spares: &[f64],
        effort: &Effort,
    ) -> Self {
        let mut effort = effort.step(PRECISION, BUDGET_SHARE);
        effort.seed = SEED;
        let cells = needs.table.cells();
        let rows = needs.table.targets.len();
        let columns = needs.table.buffers.len();
        // Runs start from the rarest target that the trace shows well, which is the last but one.
        let first = (rows - 2) % TARGETS_PER_RUN;
        let measured_rows = (first..rows).step_by(TARGETS_PER_RUN);
        let run: Vec<usize> =
            measured_rows.flat_map(|row| row * columns..(row + 1) * columns).collect();
        let measure = |&cell: &usize| measure(needs, traffic, cells[cell], spares[cell], &effort);
        let measured: Vec<f64> = run.par_iter().with_max_len(1).map(measure).collect();
        let runs: Vec<Vec<f64>> = measured.chunks(columns).map(smoothed).collect();

        // Each cell's correction lies on the line between the two nearest runs at its buffer.
        let of_row = |row: usize| {
            let place = row.saturating_sub(first) as f64 / TARGETS_PER_RUN as f64;
            let place = place.min((runs.len() - 1) as f64);
            let pairs = runs[place.floor() as usize].iter().zip(&runs[place.ceil() as usize]);
            pairs.map(move |(before, after)| before + place.fract() * (after - before))
        };
        Self { needs, shares: (0..rows).flat_map(of_row).collect() }
    }

    pub(super) fn apply(&self, mut spares: Vec<f64>) -> Vec<f64> {
        for (spare, share) in spares.iter_mut().zip(&self.shares) {
            *spare += share * self.needs.size(*spare);
        }
        spares
    }
}

/// The share by which the formula's capacity must grow for the engine to find the target met.
fn measure(
    needs: &Needs,
    traffic: &Traffic,
    (buffer, target): (f64, f64),
    spare: f64,
    effort: &Effort,
) -> f64 {
    let size = needs.size(spare);
    let reach = (spare.abs() / size).clamp(LEAST_SPARE, 1.0);
    let shares = NEARBY.map(|share| share * reach);
    let link = |share: f64| LinkSize { capacity: traffic.mean() + spare + share * size, buffer };
    let horizon = Some(needs.table.horizon);
    let question = Question { traffic, link: link(0.0), measure: Measure::Overflow, horizon };
    let miss = |found: &Estimate| (found.ln_probability - target.ln()).max(LN_UNSEEN);
    let misses: Vec<f64> =
        simulate::nearby(&question, &shares.map(link), effort).iter().map(miss).collect();
    match misses.iter().position(|&miss| miss <= 0.0) {
        None => shares[NEARBY.len() - 1],
        Some(0) => shares[0],
        Some(met) => {
            let between = misses[met - 1] / (misses[met - 1] - misses[met]);
            shares[met - 1] + between * (shares[met] - shares[met - 1])
        }
    }
}

fn smoothed(row: &[f64]) -> Vec<f64> {
    let blend = |(place, own): (usize, &f64)| {
        let beside = row[place.saturating_sub(1)] + row[(place + 1).min(row.len() - 1)];
        own + NEIGHBOURS * (beside - 2.0 * own)
    };
    row.iter().enumerate().map(blend).collect()
}
