//! The `queue` fit: a model that needs the capacities that the trace itself needed.

use super::capacities::Table;
use super::form::Scales;
use super::needs::{Candidate, Needs};
use super::{Family, FitCell, FitQuality};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::model::{Constant, Model};
use crate::statistics::moments;
use crate::trace::Trace;
use crate::warning::{Warning, WarningCode};

const FEWEST_SLOTS: usize = 30;
/// With fewer slots than this the fit sees only common events.
const AMPLE_SLOTS: usize = 1000;
/// Median and worst errors beyond which the fit is called poor.
const POOR: (f64, f64) = (0.10, 0.30);
const MOST_ROUNDS: u32 = 3;
/// The engine is not asked again once a search promises less than this share of the cost.
const LEAST_GAIN: f64 = 0.15;

/// The model, how well it fits, and the reasons to doubt it.
pub(crate) fn fit(
    trace: &Trace,
    family: Family,
    effort: &Effort,
) -> Result<(Model, FitQuality, Vec<Warning>)> {
    let (amounts, slot, unit) = (trace.whole_slots(), trace.slot(), trace.unit().clone());
    let (slots, mean) = (moments::known(amounts).count(), moments::mean(amounts).unwrap_or(0.0));
    let peak = moments::known(amounts).fold(f64::NEG_INFINITY, f64::max);
    if slots > 1 && moments::known(amounts).all(|amount| peak - amount <= 1e-9 * peak.abs()) {
        let model = Model::new(slot, unit, vec![Constant::new(peak / slot).into()])?;
        return Ok((model, FitQuality::new(Vec::new()), Vec::new()));
    }
    let deviation = moments::variance(amounts).unwrap_or(0.0).sqrt();
    if slots < FEWEST_SLOTS {
        refuse!(
            "the trace has {slots} whole slots, and a model needs {FEWEST_SLOTS} at the very least; \
             measure for longer, use a finer --slot, or ask for --method replay"
        );
    } else if !(1e-30..1e30).contains(&deviation) {
        refuse!("the trace's amounts vary by less than 1e-30 or more than 1e30; use another unit");
    }
    effort.report("fitting", 0.0);
    let table = Table::for_trace(amounts.len(), slots, mean / deviation);
    let needs = Needs::of(&table, amounts, mean, deviation);
    let uncorrected = vec![0.0; needs.spares.len()];
    let candidates: Vec<_> =
        family.forms().iter().map(|&form| needs.best(form, &uncorrected)).collect();
    let scales = Scales { slot, unit, mean, deviation };
    let favourite = needs.choose(&candidates, &uncorrected);
    let mut best = correct(&needs, favourite.clone(), MOST_ROUNDS, effort);
    // The quick formula may have misled the choice, so the engine gives the others a hearing.
    if quality(&needs, &best.spares, &scales).is_poor() {
        let others = candidates.iter().filter(|&other| other != favourite);
        let others = others.map(|other| correct(&needs, other.clone(), 1, effort));
        best = others.fold(best, Tried::better);
    }
    let (chosen, quality) = (best.candidate, quality(&needs, &best.spares, &scales));
    let (model, warnings) = (chosen.form.model(&chosen.point, &scales)?, doubts(&quality, slots));
    Ok((model, quality, warnings))
}

/// How near the capacities of a model, less the mean and in deviations, come to the trace's.
pub(super) fn quality(needs: &Needs, spares: &[f64], scales: &Scales) -> FitQuality {
    let Scales { slot, mean, deviation, .. } = *scales;
    let cell = |(index, (buffer, target)): (usize, (f64, f64))| FitCell {
        buffer: buffer * deviation,
        target,
        replay: (mean + needs.spares[index] * deviation) / slot,
        capacity: (mean + spares[index] * deviation) / slot,
        error: needs.error(index, spares[index]),
    };
    FitQuality::new(needs.table.cells().into_iter().enumerate().map(cell).collect())
}

/// A candidate, with its capacities and its cost by the engine.
struct Tried {
    candidate: Candidate,
    spares: Vec<f64>,
    cost: f64,
}

impl Tried {
    fn better(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }
}

/// Searches again with the quick formula's bias taken from the engine.
fn correct(needs: &Needs, mut candidate: Candidate, rounds: u32, effort: &Effort) -> Tried {
    let none = vec![0.0; needs.spares.len()];
    let (mut corrections, mut tried) = (none.clone(), Vec::new());
    for round in 1..=rounds {
        let model = candidate.standard();
        let quick = needs.table.quick(model.traffic());
        let guesses: Vec<f64> = quick.iter().zip(&corrections).map(|(q, c)| q + c).collect();
        let spares = needs.table.simulated(model.traffic(), &guesses, 1.0, effort);
        corrections = spares.iter().zip(quick).map(|(truly, quick)| truly - quick).collect();
        let cost = needs.cost(&spares, &none, |_| true);
        let (promised, next) = needs.search(&candidate, &corrections, |_| true);
        tried.push(Tried { candidate: std::mem::replace(&mut candidate, next), spares, cost });
        effort.report("fitting", f64::from(round) / f64::from(rounds));
        if promised > (1.0 - LEAST_GAIN) * cost {
            break;
        }
    }
    tried.into_iter().reduce(Tried::better).expect("there was a round")
}

pub(super) fn doubts(quality: &FitQuality, slots: usize) -> Vec<Warning> {
    let mut warnings = Vec::new();
    if slots < AMPLE_SLOTS {
        let message = format!(
            "a model from only {slots} slots is little more than a guess; measure for longer, or \
             use a finer --slot"
        );
        warnings.push(Warning::new(WarningCode::TooShort, message));
    }
    if quality.is_poor() {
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
    fn is_poor(&self) -> bool {
        self.median_error > POOR.0 || self.worst_error > POOR.1
    }

    fn new(cells: Vec<FitCell>) -> Self {
        let mut errors: Vec<f64> = cells.iter().map(|cell| cell.error.abs()).collect();
        errors.sort_by(f64::total_cmp);
        let at = |index: usize| errors.get(index).copied().unwrap_or(0.0);
        Self { median_error: at(errors.len() / 2), worst_error: at(errors.len().max(1) - 1), cells }
    }
}
