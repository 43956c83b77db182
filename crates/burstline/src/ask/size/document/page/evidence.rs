//! What the charts are drawn from: the traffic that was sized, its model, and runs of the engine.

use std::borrow::Cow;

use crate::ask::overflow::{OverflowOptions, Probability, overflow};
use crate::ask::size::{SizeOptions, Sizing, size};
use crate::load::sample::Swings;
use crate::load::transfers::TransferLoad;
use crate::method::Method;
use crate::model::Model;
use crate::queue::Kind;
use crate::study::{Source, Study};
use crate::trace::Trace;

/// The precision of one point. A capacity moves by far less than the probability does, so it can do
/// with less.
const PROBABILITY_PRECISION: f64 = 0.1;
const CAPACITY_PRECISION: f64 = 0.2;
/// The share of the budget that one point may take.
const BUDGET_SHARE: f64 = 0.005;
/// The most random draws that go into the samples for one chart.
const SAMPLE_WORK: f64 = 3e7;

pub(super) struct Evidence<'a> {
    pub options: &'a SizeOptions,
    pub found: &'a Sizing,
    pub slot: f64,
    pub trace: Option<&'a Trace>,
    /// The amounts that were sized, which are the busy periods if there is a cycle.
    pub amounts: Option<Cow<'a, [f64]>>,
    /// The busy slots of the trace, if those were sized.
    pub stretches: Vec<std::ops::Range<usize>>,
    /// The swings of the sample, if the trace is polls that have one.
    pub swings: Option<Swings>,
    /// The transfers, if those were sized.
    pub transfers: Option<TransferLoad<'a>>,
    /// The model, and the seconds after an empty start at which it is taken.
    model: Option<(Source, Option<f64>)>,
}

impl<'a> Evidence<'a> {
    pub(super) fn new(study: &'a Study, options: &'a SizeOptions, found: &'a Sizing) -> Self {
        let source = &study.source;
        let trace = match source {
            Source::Trace(trace) => Some(trace),
            Source::Model(_) => None,
        };
        let busy = found.busy_period.as_ref().map(|_| study.busy());
        let busy = busy.as_deref().and_then(Option::as_ref);
        let stretches = busy.map(|busy| busy.stretches.clone()).unwrap_or_default();
        let amounts = trace.map(|trace| match busy {
            Some(busy) => Cow::Owned(busy.amounts().to_vec()),
            None => Cow::Borrowed(trace.whole_slots()),
        });
        let model_of = |found: &Sizing| Some((Source::Model(found.model.clone()?), found.horizon));
        // An answer by replay has no model, and the charts want one beside it.
        let fitted = || study.size(&SizeOptions { method: Method::OneWindow, ..options.clone() });
        let transfers =
            found.transfers.and_then(|_| TransferLoad::of(trace, found.goal.slowdown, 1.0).ok());
        let wants_model = options.sample.is_none() && transfers.is_none();
        let model =
            wants_model.then(|| model_of(found).or_else(|| model_of(&fitted().ok()?))).flatten();
        let swings = options.sample.as_ref().and_then(|sample| {
            let as_sized = sample.in_finer_slots(found.sample.as_ref()?.slot).ok()?;
            Swings::of(&as_sized, trace?).ok()
        });
        Self {
            options,
            found,
            slot: source.slot(),
            trace,
            amounts,
            stretches,
            swings,
            transfers,
            model,
        }
    }

    pub(super) fn model(&self) -> Option<&Model> {
        match &self.model {
            Some((Source::Model(model), _)) => Some(model),
            _ => None,
        }
    }

    /// The delay that the charts are centred on: the answer's own, or a slot where that is none.
    pub(super) fn delay(&self) -> f64 {
        Some(self.found.delay).filter(|delay| delay.is_normal()).unwrap_or(self.slot)
    }

    /// The model's measure on one link, or `None` where the engine has no answer.
    pub(super) fn probability(&self, capacity: f64, buffer: f64) -> Option<Probability> {
        let (model, horizon) = self.model.as_ref()?;
        let options = OverflowOptions {
            capacity,
            buffers: vec![buffer],
            measure: self.found.measure,
            service: self.found.service,
            horizons: horizon.iter().copied().collect(),
            effort: self.options.effort.step(PROBABILITY_PRECISION, BUDGET_SHARE),
            ..OverflowOptions::default()
        };
        overflow(model, &options).ok()?.results.pop().filter(|result| is_sure(result.kind))
    }

    /// The capacity for so many copies of the model, with this delay or else the user's buffer.
    pub(super) fn capacity(&self, copies: f64, delay: Option<f64>, target: f64) -> Option<f64> {
        let options = SizeOptions {
            delay,
            buffer: self.options.buffer.filter(|_| delay.is_none()),
            target,
            measure: self.found.measure,
            service: self.found.service,
            horizon: self.model.as_ref()?.1,
            effort: self.options.effort.step(CAPACITY_PRECISION, BUDGET_SHARE),
            ..SizeOptions::default()
        };
        let model = self.model()?.copies(copies).ok()?;
        let found = size(&Source::Model(model), &options).ok()?;
        is_sure(found.kind).then_some(found.capacity)
    }

    /// So many independent samples of the model, end to end, shortened if they would take long.
    pub(super) fn samples(&self, count: u64, slots: usize) -> Option<Vec<f64>> {
        let model = self.model()?;
        let work = model
            .traffic()
            .sum(|part| part.sampler(slots as u64).map_or(f64::INFINITY, |s| s.cost()));
        let affordable = (SAMPLE_WORK / (count as f64 * work)).min(1.0);
        let slots = (slots as f64 * affordable) as usize;
        let mut amounts = Vec::new();
        for index in 0..count {
            let seed = self.options.effort.seed.wrapping_add(index);
            amounts.extend(model.sample(slots, seed).ok()?.amounts());
        }
        Some(amounts)
    }
}

/// The engine falls back on a formula when it runs out of work, and such a point is not drawn.
fn is_sure(kind: Kind) -> bool {
    matches!(kind, Kind::Simulation | Kind::Exact)
}

/// So many values from `low` to `high`, evenly spaced on a log scale.
pub(super) fn log_grid(low: f64, high: f64, count: usize) -> Vec<f64> {
    (0..count).map(|step| low * (high / low).powf(step as f64 / (count - 1) as f64)).collect()
}
