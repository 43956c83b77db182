//! The capacities that a trace needed, and the search for a model that needs the same.
//!
//! Amounts are in standard deviations of a slot, and capacities are given less the mean, so that
//! the unit cannot matter.

use rayon::prelude::*;

use super::capacities::Table;
use super::form::{Form, Scales};
use crate::model::Model;
use crate::numeric::least_squares::minimise;
use crate::queue::{Measure, Unknown, replay};

/// Errors in ln capacity beyond this count in proportion, not squared, so one cell cannot rule.
const ORDINARY_ERROR: f64 = 0.05;
/// The error that one unit of distance from a form's first start costs. It settles what the cells
/// leave open, and is too small to move what they do not.
const LEANING: f64 = 0.004;
/// A richer form is taken only if its cost on cells that it has not seen is below this share of
/// the simpler one's.
const WORTH_IT: f64 = 0.8;
/// It must also gain this much, which is an error of 1.6 % in each cell. Less is fitting the noise.
const LEAST_GAIN: f64 = 0.01;

pub(super) struct Needs<'a> {
    pub table: &'a Table,
    mean: f64,
    /// For each cell, the capacity less the mean.
    pub spares: Vec<f64>,
}

/// A form, and a point of its search.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Candidate {
    pub form: Form,
    pub point: Vec<f64>,
}

impl Candidate {
    pub(super) fn standard(&self) -> Model {
        standard(self.form, &self.point)
    }
}

fn standard(form: Form, point: &[f64]) -> Model {
    let point: Vec<f64> = point.iter().map(|&at| if at.is_nan() { 0.0 } else { at }).collect();
    form.model(&point, &Scales::standard()).expect("every point is clamped to a valid model")
}

impl<'a> Needs<'a> {
    /// What `amounts` need, with their own `mean` taken off and in units of `deviation`.
    pub(super) fn of(table: &'a Table, amounts: &[f64], mean: f64, deviation: f64) -> Self {
        // A mean of one deviation keeps every capacity above zero, where the search stops.
        let shifted: Vec<f64> = amounts.iter().map(|a| (a - mean) / deviation + 1.0).collect();
        let by_buffer = table.buffers.par_iter().map(|&buffer| {
            let unknown = Unknown::CapacityForBuffer(buffer);
            replay::least_for_each(&shifted, Measure::Overflow, unknown, &table.targets, 3e-4)
        });
        let by_buffer: Vec<Vec<f64>> = by_buffer.collect();
        let row = |target: usize| by_buffer.iter().map(move |needs| needs[target] - 1.0);
        let spares = (0..table.targets.len()).flat_map(row).collect();
        Self { table, mean: mean / deviation, spares }
    }

    /// What an error in this capacity is measured against: the capacity itself, as a rule. Where
    /// the mean dwarfs the swings, it is the swings that must be matched.
    fn size(&self, spare: f64) -> f64 {
        let least = if self.mean > 0.0 { self.mean.min(1.0) / 2.0 } else { 0.2 };
        (self.mean.clamp(0.0, 3.0) + spare).max(least)
    }

    /// How far `spare` is above a cell's need, as a share of that capacity.
    pub(super) fn error(&self, cell: usize, spare: f64) -> f64 {
        let need = self.spares[cell];
        (spare - need) / self.size(need).max(self.mean + need)
    }

    /// For each cell, a number whose square is the cost of its error.
    fn residuals(&self, spares: &[f64], corrections: &[f64]) -> Vec<f64> {
        let residual = |((spare, correction), &need): ((&f64, &f64), &f64)| {
            let share = (spare + correction - need) / self.size(need);
            // Like ln(1 + share), but defined however low the capacity is.
            let error = if share > -0.5 {
                share.ln_1p()
            } else {
                2.0 * share + 1.0 - std::f64::consts::LN_2
            };
            error * (2.0 / (1.0 + (error / ORDINARY_ERROR).hypot(1.0))).sqrt()
        };
        spares.iter().zip(corrections).zip(&self.spares).map(residual).collect()
    }

    /// The cost, over the cells that `counts`, of these capacities.
    pub(super) fn cost(
        &self,
        spares: &[f64],
        corrections: &[f64],
        counts: impl Fn(usize) -> bool,
    ) -> f64 {
        let residuals = self.residuals(spares, corrections).into_iter().enumerate();
        residuals.filter(|&(cell, _)| counts(cell)).map(|(_, residual)| residual * residual).sum()
    }

    /// The best point near `start` for the cells that `counts`, and its cost. `corrections` take
    /// the quick formula's capacities to the true ones.
    pub(super) fn search(
        &self,
        start: &Candidate,
        corrections: &[f64],
        counts: impl Fn(usize) -> bool,
    ) -> (f64, Candidate) {
        let (form, home) = (start.form, start.form.starts().swap_remove(0));
        let (cost, point) = minimise(&start.point, |point| {
            let quick = self.table.quick(standard(form, point).traffic());
            let cells = self.residuals(&quick, corrections).into_iter().enumerate();
            let cells = cells.filter(|&(cell, _)| counts(cell)).map(|(_, residual)| residual);
            cells.chain(point.iter().zip(&home).map(|(at, home)| LEANING * (at - home))).collect()
        });
        (cost, Candidate { form, point })
    }

    /// The best of a form's starts, on all the cells.
    pub(super) fn best(&self, form: Form, corrections: &[f64]) -> Candidate {
        let from = |point| self.search(&Candidate { form, point }, corrections, |_| true);
        let found = form.starts().into_par_iter().map(from).min_by(|a, b| a.0.total_cmp(&b.0));
        found.expect("every form has a start").1
    }

    /// The candidate that best predicts the rarest target and every other buffer, once it is
    /// fitted without them, for both halves of the buffers. They are listed from the simplest.
    pub(super) fn choose<'c>(
        &self,
        candidates: &'c [Candidate],
        corrections: &[f64],
    ) -> &'c Candidate {
        if let [only] = candidates {
            return only;
        }
        let (buffers, cells) = (self.table.buffers.len(), self.spares.len());
        let unseen_cost = |candidate| {
            let fold = |parity: usize| {
                let is_seen = |cell: usize| cell < cells - buffers && cell % buffers % 2 == parity;
                let fitted = self.search(candidate, corrections, is_seen).1.standard();
                self.cost(&self.table.quick(fitted.traffic()), corrections, |cell| !is_seen(cell))
            };
            fold(0) + fold(1)
        };
        let costs: Vec<f64> = candidates.par_iter().map(unseen_cost).collect();
        let better = |best: usize, next: usize| match costs[next]
            < (WORTH_IT * costs[best]).min(costs[best] - LEAST_GAIN)
        {
            true => next,
            false => best,
        };
        &candidates[(1..costs.len()).fold(0, better)]
    }
}
