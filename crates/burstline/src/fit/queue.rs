//! The `queue` fit: bursts that need the capacities that the trace itself needed.

use argmin::core::{CostFunction, Executor, State};
use argmin::solver::neldermead::NelderMead;
use rayon::prelude::*;

use super::capacities::Table;
use super::{FitCell, FitQuality};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::model::bursts::Bursts;
use crate::model::{Constant, Model, Part, Ppbp, Process, Traffic};
use crate::numeric::special::normal_tail_inverse;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::warning::{Warning, WarningCode};

const FEWEST_SLOTS: usize = 30;
/// With fewer slots than this the fit sees only common events.
const AMPLE_SLOTS: usize = 1000;
/// A target is fitted only if the trace passes the buffer in this many slots at it.
const FEWEST_OVER: f64 = 5.0;
const SHAPES: (f64, f64) = (1.05, 1.95);
/// Errors in ln capacity beyond this count in proportion, not squared, so one cell cannot rule.
const ORDINARY_ERROR: f64 = 0.05;
/// Median and worst errors beyond which the fit is called poor.
const POOR: (f64, f64) = (0.10, 0.30);

/// The model, how well it fits, and the reasons to doubt it.
pub(crate) fn fit(trace: &Trace, effort: &Effort) -> Result<(Model, FitQuality, Vec<Warning>)> {
    let (amounts, slot) = (trace.whole_slots(), trace.slot());
    let (slots, mean) = (moments::known(amounts).count(), moments::mean(amounts).unwrap_or(0.0));
    let peak = moments::known(amounts).fold(f64::NEG_INFINITY, f64::max);
    if slots > 1 && moments::known(amounts).all(|amount| peak - amount <= 1e-9 * peak.abs()) {
        let model =
            Model::new(slot, trace.unit().clone(), vec![Constant::new(peak / slot).into()])?;
        return Ok((model, FitQuality::new(Vec::new()), Vec::new()));
    }
    if slots < FEWEST_SLOTS {
        refuse!(
            "the trace has {slots} whole slots, and a model needs {FEWEST_SLOTS} at the very least; \
             measure for longer, use a finer --slot, or ask for --method replay"
        );
    }
    effort.report("fitting", 0.0);
    let deviation = moments::variance(amounts).unwrap_or(0.0).sqrt();
    let problem = Problem::new(amounts, slots, mean, deviation);
    let (bursts, spares) = problem.solve(effort);

    let Bursts { arrivals, rate, shortest, shape } = bursts;
    let ppbp = Ppbp::new(arrivals / slot, rate * deviation / slot, shortest * slot, shape)?;
    let constant = Constant::new((mean - bursts.mean() * deviation) / slot);
    let model = Model::new(slot, trace.unit().clone(), vec![ppbp.into(), constant.into()])?;
    let cells = problem.table.cells().into_iter().zip(&problem.needed).zip(spares);
    let cells = cells.map(|(((buffer, target), &needed), spare)| FitCell {
        buffer: buffer * deviation,
        target,
        replay: (mean + needed * deviation) / slot,
        capacity: (mean + spare * deviation) / slot,
        error: (spare - needed) / problem.size(needed),
    });
    let quality = FitQuality::new(cells.collect());
    let warnings = doubts(&quality, slots);
    Ok((model, quality, warnings))
}

fn doubts(quality: &FitQuality, slots: usize) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if slots < AMPLE_SLOTS {
        let message = format!(
            "a model from only {slots} slots is little more than a guess; measure for longer, or \
             use a finer --slot"
        );
        warnings.push(Warning::new(WarningCode::TooShort, message));
    }
    if quality.median_error > POOR.0 || quality.worst_error > POOR.1 {
        let message = format!(
            "the model's capacities miss the trace's own by {:.0} % in the median and {:.0} % at \
             worst; trust the replay where there is one, or size a steadier stretch of the trace",
            100.0 * quality.median_error,
            100.0 * quality.worst_error
        );
        warnings.push(Warning::new(WarningCode::PoorFit, message));
    }
    warnings
}

impl FitQuality {
    fn new(cells: Vec<FitCell>) -> Self {
        let mut errors: Vec<f64> = cells.iter().map(|cell| cell.error.abs()).collect();
        errors.sort_by(f64::total_cmp);
        let at = |index: usize| errors.get(index).copied().unwrap_or(0.0);
        Self { median_error: at(errors.len() / 2), worst_error: at(errors.len().max(1) - 1), cells }
    }
}

/// What the fit must match. Amounts are in standard deviations of a slot, and capacities are given
/// less the mean, so that the unit cannot matter.
struct Problem {
    table: Table,
    mean: f64,
    needed: Vec<f64>,
}

/// The search, with the engine's correction to the quick formula for each cell.
struct Search<'a> {
    problem: &'a Problem,
    corrections: &'a [f64],
}

impl Problem {
    fn new(amounts: &[f64], slots: usize, mean: f64, deviation: f64) -> Self {
        // Four targets, from the rarest that the trace shows well to about thirty times commoner.
        let rarest = (FEWEST_OVER / slots as f64).clamp(1e-4, 0.05);
        let commonest = (30.0 * rarest).clamp(0.02, 0.2);
        let targets = (0..4).map(|i| commonest * (rarest / commonest).powf(f64::from(i) / 3.0));
        // Buffers from none to one that holds a hundred mean slots, or many of the traffic's swings.
        let largest = (100.0 * mean / deviation).clamp(30.0, 300.0).min(slots as f64 / 10.0);
        let buffers = (0..6).map(|i| 0.3 * (largest / 0.3).powf(f64::from(i) / 5.0));
        let buffers = std::iter::once(0.0).chain(buffers).collect();
        let table = Table { buffers, targets: targets.collect(), horizon: amounts.len() as f64 };
        // The traffic is lifted clear of zero, where the search for a capacity stops.
        let lift = (deviation - mean).max(0.0);
        let lifted: Vec<f64> = amounts
            .iter()
            .take(usize::from(lift > 0.0) * amounts.len())
            .map(|a| a + lift)
            .collect();
        let amounts = if lift > 0.0 { &lifted } else { amounts };
        let needed = table.cells().into_par_iter().map(|(buffer, target)| {
            let unknown = Unknown::CapacityForBuffer(buffer * deviation);
            (replay::least(amounts, Measure::Overflow, unknown, target) - lift - mean) / deviation
        });
        Self { needed: needed.collect(), table, mean: mean / deviation }
    }

    /// What an error in this capacity is measured against: the capacity itself, as a rule.
    fn size(&self, spare: f64) -> f64 {
        (self.mean.max(0.0) + spare).max(if self.mean > 0.0 {
            self.mean.min(1.0) / 2.0
        } else {
            0.2
        })
    }

    /// The best bursts, and their capacities by the engine.
    fn solve(&self, effort: &Effort) -> (Bursts, Vec<f64>) {
        let mut corrections = vec![0.0; self.needed.len()];
        let mut starts = self.starts();
        let mut best: Option<(f64, Bursts, Vec<f64>)> = None;
        for round in 0..3 {
            let search = Search { problem: self, corrections: &corrections };
            let found = starts
                .par_iter()
                .map(|start| search.from(start, if round == 0 { 0.8 } else { 0.3 }));
            let mut found: Vec<_> = found.collect();
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            starts = found.into_iter().take(2).map(|(_, point)| point).collect();
            let bursts = self.bursts(&starts[0]);
            let traffic = alone(bursts);
            let quick = self.table.quick(&traffic);
            let guesses: Vec<f64> = quick.iter().zip(&corrections).map(|(q, c)| q + c).collect();
            let spares = self.table.simulated(&traffic, &guesses, 1.0, effort);
            corrections = spares.iter().zip(quick).map(|(truly, quick)| truly - quick).collect();
            let cost = self.cost(spares.iter().copied());
            if best.as_ref().is_none_or(|best| cost < best.0) {
                best = Some((cost, bursts, spares));
            }
            effort.report("fitting", f64::from(round + 1) / 3.0);
        }
        best.map(|(_, bursts, spares)| (bursts, spares)).expect("there was a round")
    }

    fn starts(&self) -> Vec<Vec<f64>> {
        let score = normal_tail_inverse(self.table.targets[0].ln());
        let deviation = (self.needed[0] / score).clamp(0.1, 3.0).ln();
        let start = |(active, shortest, shape): (f64, f64, f64)| {
            vec![active.ln(), shortest.ln(), shape, deviation]
        };
        [
            (0.3, 0.5, 0.5),
            (0.3, 5.0, 0.0),
            (3.0, 0.2, -0.5),
            (3.0, 3.0, 0.5),
            (50.0, 0.2, 0.0),
            (50.0, 20.0, 0.0),
        ]
        .map(start)
        .into()
    }

    /// The bursts at a point of the search: the logarithms of the number that meet a slot and of the
    /// shortest duration, the shape on a logistic scale, and the logarithm of a slot's deviation.
    fn bursts(&self, point: &[f64]) -> Bursts {
        let shortest = point[1].exp().clamp(1e-3, self.table.horizon);
        let shape = SHAPES.0 + (SHAPES.1 - SHAPES.0) / (1.0 + (-point[2]).exp());
        let one = Bursts { arrivals: 1.0, rate: 1.0, shortest, shape };
        let arrivals = point[0].exp().clamp(1e-4, 1e5) / (1.0 + one.mean_duration());
        let rate = point[3].clamp(-7.0, 7.0).exp() / (arrivals * one.variance(1.0)).sqrt();
        Bursts { arrivals, rate, shortest, shape }
    }

    fn cost(&self, spares: impl Iterator<Item = f64>) -> f64 {
        let errors = spares.zip(&self.needed).map(|(spare, &needed)| {
            let share = (spare - needed) / self.size(needed);
            // Like ln(1 + share), but defined however low the capacity is.
            if share > -0.5 { share.ln_1p() } else { 2.0 * share + 1.0 - std::f64::consts::LN_2 }
        });
        errors.map(|error| error.hypot(ORDINARY_ERROR) - ORDINARY_ERROR).sum()
    }
}

fn alone(bursts: Bursts) -> Traffic {
    Traffic { parts: vec![Part::Bursts(bursts)], ..Traffic::empty(1.0) }
}

impl Search<'_> {
    /// The cost and the place of the best point near `start`, by Nelder and Mead's method.
    fn from(&self, start: &[f64], step: f64) -> (f64, Vec<f64>) {
        let mut simplex = vec![start.to_vec(); start.len() + 1];
        (0..start.len())
            .for_each(|axis| simplex[axis][axis] += if axis == 3 { step / 3.0 } else { step });
        let run = || {
            let solver = NelderMead::new(simplex).with_sd_tolerance(1e-5)?;
            Executor::new(self, solver).configure(|state| state.max_iters(200)).run()
        };
        let found = run().ok().and_then(|done| {
            Some((done.state.get_best_cost(), done.state.get_best_param()?.clone()))
        });
        found.unwrap_or((f64::INFINITY, start.to_vec()))
    }
}

impl CostFunction for &Search<'_> {
    type Param = Vec<f64>;
    type Output = f64;

    fn cost(&self, point: &Vec<f64>) -> std::result::Result<f64, argmin::core::Error> {
        let quick = self.problem.table.quick(&alone(self.problem.bursts(point)));
        let cost = self.problem.cost(quick.iter().zip(self.corrections).map(|(q, c)| q + c));
        Ok(if cost.is_nan() { f64::MAX } else { cost })
    }
}
