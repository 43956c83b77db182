//! Traces that a fitted model generates, which show how much one trace can differ from the next.

use rayon::prelude::*;

use crate::error::Result;
use crate::model::Model;
use crate::numeric::random::Random;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::moments;

/// Enough to know a standard deviation to a fifth.
const RESAMPLES: u64 = 16;
/// A longer trace is stood for by this many slots, whose needs vary no less.
const MOST_SLOTS: usize = 1 << 16;
/// Needs are compared to this share of themselves, which is far less than they differ by.
const TOLERANCE: f64 = 1e-3;

/// Independent traces of one model.
pub(crate) struct Resamples(Vec<Vec<f64>>);

impl Resamples {
    /// Traces that stand for one of so many `slots`.
    pub(crate) fn of(model: &Model, slots: usize, seed: u64) -> Result<Self> {
        let traffic = model.traffic();
        let slots = slots.min(MOST_SLOTS);
        let samplers = traffic.parts.iter().map(|part| part.sampler(slots as u64));
        let samplers = samplers.collect::<Result<Vec<_>>>()?;
        let draw = |index: u64| {
            let mut random = Random::new(seed, "resample", index);
            let mut amounts = vec![traffic.constant; slots];
            for sampler in &samplers {
                sampler.start().add_next(&mut amounts, &mut random);
            }
            amounts
        };
        Ok(Self((0..RESAMPLES).into_par_iter().map(draw).collect()))
    }

    pub(crate) fn count(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn slots(&self) -> usize {
        self.0[0].len()
    }

    /// The geometric mean of the capacities that the traces need for a goal, and the standard
    /// deviation of their logarithms.
    pub(crate) fn needs(&self, measure: Measure, unknown: Unknown, target: f64) -> (f64, f64) {
        let ln_need = |amounts: &Vec<f64>| {
            replay::least_for_each(amounts, measure, unknown, &[target], TOLERANCE)[0].ln()
        };
        let needs: Vec<f64> = self.0.par_iter().map(ln_need).collect();
        let variance = moments::variance(&needs).unwrap_or(f64::INFINITY);
        (moments::mean(&needs).unwrap_or(0.0).exp(), variance.sqrt())
    }
}
