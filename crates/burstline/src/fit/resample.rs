//! What a trace says of the source behind it, and how surely: a parametric bootstrap.
//!
//! The model that matches a trace's needs is too mild for its source, which now and then sends a
//! worse episode than the trace holds. So the source gets a second fit, which allows for that. It
//! then stands in for the truth: it generates traces as long as the real one, each is fitted in the
//! same way, and their errors are taken for those of the real fit.

use rayon::prelude::*;

use super::capacities::{Table, quick_capacity};
use super::form::{Form, Scales};
use super::needs::{Candidate, Needs};
use crate::effort::Effort;
use crate::error::Result;
use crate::model::Model;
use crate::numeric::random::Random;
use crate::queue::Unknown;
use crate::statistics::moments;
use crate::trace::Trace;

pub(crate) const RESAMPLES: usize = 16;
/// A longer trace is stood for by this many slots, whose fits vary no less.
const MOST_SLOTS: usize = 1 << 17;

/// The likeliest source of a trace, and how a fit errs on traces from that.
pub(crate) struct Bootstrap {
    pub source: Model,
    /// The mean and the standard deviation of ln(a refitted model's capacity / the source's).
    pub bias: f64,
    pub deviation: f64,
}

impl Bootstrap {
    /// For a trace that varies and can be fitted. `unknown` is a capacity, and `horizon` is in slots.
    pub(crate) fn of(
        trace: &Trace,
        unknown: Unknown,
        target: f64,
        horizon: f64,
        effort: &Effort,
    ) -> Result<Self> {
        let amounts = trace.whole_slots();
        let (slots, mean) =
            (moments::known(amounts).count(), moments::mean(amounts).unwrap_or(0.0));
        let deviation = moments::variance(amounts).unwrap_or(0.0).sqrt();
        let scales = Scales { slot: trace.slot(), unit: trace.unit().clone(), mean, deviation };
        let table = Table::for_source(slots, mean / deviation);
        let none = vec![0.0; table.cells().len()];
        // The richest form, so that what the data cannot rule out counts toward the error.
        let source = Needs::of(&table, amounts, mean, deviation).best(Form::Sum, &none);

        let (model, mean, slots) = (source.standard(), mean / deviation, slots.min(MOST_SLOTS));
        let unknown = match unknown {
            Unknown::CapacityForBuffer(buffer) => Unknown::CapacityForBuffer(buffer / deviation),
            for_delay => for_delay,
        };
        let ln_capacity = |found: &Candidate, mean: f64| {
            let capacity =
                quick_capacity(found.standard().traffic(), mean, unknown, target, horizon);
            // A buffer that could hold the whole trace leaves no capacity to take the logarithm of.
            capacity.max(1e-3 * mean.abs().max(1e-3)).ln()
        };
        let (own, table) = (ln_capacity(&source, mean), Table::for_source(slots, mean));
        let samplers = model.traffic().parts.iter().map(|part| part.sampler(slots as u64));
        let samplers = samplers.collect::<Result<Vec<_>>>()?;
        let error = |index: usize| {
            let mut random = Random::new(effort.seed, "resample", index as u64);
            let mut amounts = vec![model.traffic().constant + mean; slots];
            samplers.iter().for_each(|sampler| sampler.start().add_next(&mut amounts, &mut random));
            let mean = moments::mean(&amounts).unwrap_or(0.0);
            let (_, found) =
                Needs::of(&table, &amounts, mean, 1.0).search(&source, &none, |_| true);
            ln_capacity(&found, mean) - own
        };
        effort.report("resampling", 0.0);
        let errors: Vec<f64> = (0..RESAMPLES).into_par_iter().map(error).collect();
        Ok(Self {
            source: source.form.model(&source.point, &scales)?,
            bias: moments::mean(&errors).unwrap_or(0.0),
            deviation: moments::variance(&errors).unwrap_or(0.0).sqrt(),
        })
    }
}
