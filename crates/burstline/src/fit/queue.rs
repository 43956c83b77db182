//! The `queue` fit: a model that needs the capacities that the trace itself needed.
//!
//! The trace is replayed for the capacity that it needs at seven buffers, and at five targets in
//! each decade that it shows. The model is chosen to need the same, and to have about the same
//! variance over 1, 8 and 64 slots. The search uses the exact distribution of the work in single
//! windows, and the engine then corrects that.
//!
//! Pareto bursts carry the long memory, and up to six kinds of pulse carry the frames and spikes.
//! A kind is added only if it helps. The constant is not negative unless the trace is, so that what
//! the model generates can stand in for the traffic.
//!
//! One trace holds nothing worse than its worst episode, so a model that only matched it would be
//! too mild. At the rarest target, the model is therefore held to the trace's need times exp(1.5 ×
//! drift). It still runs somewhat low there, because it must match the commoner targets too.

use super::correction::Correction;
use super::form::{Form, Scales};
use super::needs::Needs;
use super::quick::Quick;
use super::search::{Scored, Search};
use super::{Family, FitQuality};
use crate::effort::Effort;
use crate::error::{Job, Result, Setting, refuse};
use crate::model::{Constant, Model};
use crate::statistics::moments;
use crate::statistics::normality::looks_gaussian;
use crate::trace::Trace;
use crate::warning::Warning;

/// Fewer slots than this do not show even the commonest target.
const FEWEST_SLOTS: usize = 30;
/// Amounts that differ by less than this share of themselves differ only by rounding.
const ROUNDING: f64 = 1e-9;
/// The deviations of a slot for which the arithmetic is safe.
const LEAST_DEVIATION: f64 = 1e-30;
const MOST_DEVIATION: f64 = 1e30;
/// More kinds of pulse than this gain little, and each slows the search and the engine.
const MOST_PULSES: usize = 6;
/// Bursts with a mean of more deviations than this are so many as to be Gaussian.
const MOST_MEAN: f64 = 100.0;
/// The search knows the mean to within so many deviations, and must leave no negative constant.
const ROUNDING_OF_MEAN: f64 = 1e-7;
/// Noise whose mean is so many of its deviations is negative in 0.6 % of its slots.
const SELDOM_NEGATIVE: f64 = 2.5;
/// A trace that looks Gaussian gets noise if its cost for each cell is below this, which is an error
/// of 5 %, or below so many times that of bursts.
const GOOD_NOISE: f64 = 2e-3;
const NOISE_HANDICAP: f64 = 3.0;

/// The model, how well it fits, and the reasons to doubt it.
pub(crate) fn fit(
    trace: &Trace,
    family: Family,
    effort: &Effort,
) -> Result<(Model, FitQuality, Vec<Warning>)> {
    let amounts = trace.whole_slots();
    let slot = trace.slot();
    let unit = trace.unit().clone();
    let slots = moments::known(amounts).count();
    let mean = moments::mean(amounts).unwrap_or(0.0);
    let peak = moments::peak(amounts).unwrap_or(0.0);
    if slots > 1 && moments::known(amounts).all(|amount| peak - amount <= ROUNDING * peak.abs()) {
        let model = Model::new(slot, unit, vec![Constant::new(peak / slot).into()])?;
        return Ok((model, FitQuality::new(Vec::new()), Vec::new()));
    }
    let deviation = moments::variance(amounts).unwrap_or(0.0).sqrt();
    if slots < FEWEST_SLOTS {
        refuse!(
            TooShort { needed: FEWEST_SLOTS },
            "the trace has {slots} whole slots, and a model needs {FEWEST_SLOTS} at the very least; \
             measure for longer, use a finer {}, or size it with {}",
            Setting::Slot,
            Job::Size.with_value(Setting::Method, "replay")
        );
    } else if !(LEAST_DEVIATION..MOST_DEVIATION).contains(&deviation) {
        refuse!(
            OutOfRange { value: deviation, low: LEAST_DEVIATION, high: MOST_DEVIATION },
            "the trace's amounts vary by less than {LEAST_DEVIATION:e} or more than \
             {MOST_DEVIATION:e}; use another unit"
        );
    }
    effort.report("fitting", 0.0);
    let scales = Scales { slot, unit, mean, deviation };
    let needs = Needs::of(amounts, &scales);
    let quick = Quick::new(&needs);
    let search = Search { needs: &needs, quick: &quick };
    let Scored { candidate, .. } = match family {
        Family::Auto => automatic(&search, amounts, &scales),
        Family::Ppbp => search.bursts(MOST_MEAN, 0),
        Family::Fgn => search.noise(Form::Noise),
        Family::Farima => search.noise(Form::Farima),
    };
    effort.report("fitting", 0.5);
    let found = candidate.standard()?;
    let correction =
        Correction::new(&needs, found.traffic(), &quick.spares(found.traffic()), effort);
    let candidate = search.adjusted(&candidate, &correction);
    let spares = correction.apply(quick.spares(candidate.standard()?.traffic()));
    let quality = needs.quality(&spares, &scales);
    let warnings = quality.doubts(slots);
    Ok((candidate.model(&scales)?, quality, warnings))
}

/// FGN for a trace that looks Gaussian and that it fits, or else bursts. A trace that is never
/// negative gets a model that is seldom or never negative.
fn automatic(search: &Search, amounts: &[f64], scales: &Scales) -> Scored {
    let mean = search.needs.mean;
    let may_be_negative = moments::known(amounts).any(|x| x < 0.0);
    let most_mean =
        if may_be_negative { MOST_MEAN } else { (mean - ROUNDING_OF_MEAN).min(MOST_MEAN) };
    let bursts = || search.bursts(most_mean, MOST_PULSES);
    if !looks_gaussian(amounts, scales.mean, scales.deviation) {
        return bursts();
    }
    let noise = search.noise(Form::Noise);
    let deviation =
        noise.candidate.standard().map_or(f64::INFINITY, |model| model.variance(1.0).sqrt());
    if !may_be_negative && mean < SELDOM_NEGATIVE * deviation {
        return bursts();
    } else if noise.cost < GOOD_NOISE * search.needs.spares.len() as f64 {
        return noise;
    }
    let bursts = bursts();
    if NOISE_HANDICAP * bursts.cost < noise.cost { bursts } else { noise }
}

/// Holds a model from another fit, given with mean 0 and variance 1, to the same capacities.
pub(super) fn judge(
    standard: &Model,
    amounts: &[f64],
    scales: &Scales,
    effort: &Effort,
) -> (FitQuality, Vec<Warning>) {
    let needs = Needs::of(amounts, scales);
    let traffic = standard.traffic();
    let spares = Quick::new(&needs).spares(traffic);
    let spares = Correction::new(&needs, traffic, &spares, effort).apply(spares);
    let quality = needs.quality(&spares, scales);
    let warnings = quality.doubts(moments::known(amounts).count());
    (quality, warnings)
}
