//! What has been learnt of a source that does not depend on the question.

use std::sync::Arc;

use super::busy_period::BusyTraffic;
use super::diagnosis::Diagnosis;
use super::kept::Kept;
use super::{Source, Study, diagnosis};
use crate::effort::Effort;
use crate::error::Result;
use crate::fit::resample::Resamples;
use crate::fit::{self, Family, FitQuality};
use crate::method::Method;
use crate::model::Model;
use crate::queue::Measure;
use crate::trace::Trace;
use crate::warning::{SizingWarning, Warning};

/// The diagnosis and the fits of one source, each made when it is first needed.
#[derive(Default)]
pub(super) struct Findings {
    diagnosis: Kept<(), Diagnosis>,
    busy: Kept<(), Option<BusyTraffic>>,
    queues: Kept<(), Vec<Study>>,
    /// By the family, and by the budget, which is all of an effort that a fit uses.
    fits: Kept<(Family, f64), StandIn>,
    /// The same events in finer slots, by the slot.
    pub finer: Kept<f64, Study>,
}

/// The model that answers for a source.
pub(crate) struct StandIn {
    pub model: Model,
    /// The slots after an empty start at which it is taken, unless a horizon is given.
    pub horizon: Option<f64>,
    pub fit: Option<FitQuality>,
    pub warnings: Vec<Warning>,
    /// By the seed.
    resamples: Kept<u64, Resamples>,
}

impl StandIn {
    fn of(source: &Source, family: Family, effort: &Effort) -> Result<Self> {
        let resamples = Kept::default();
        Ok(match source {
            Source::Model(model) => Self {
                model: model.clone(),
                horizon: None,
                fit: None,
                warnings: Vec::new(),
                resamples,
            },
            Source::Trace(trace) => {
                let (model, quality, warnings) = fit::queue::fit(trace, family, effort)?;
                let horizon = Some(trace.whole_slots().len() as f64);
                Self { model, horizon, fit: Some(quality), warnings, resamples }
            }
        })
    }

    /// Traces of the model, as long as the one that it was fitted to.
    pub(crate) fn resamples(&self, seed: u64) -> Result<Arc<Resamples>> {
        let slots = self.horizon.unwrap_or(0.0) as usize;
        self.resamples.try_get(seed, || Resamples::of(&self.model, slots, seed))
    }
}

impl Study {
    pub(crate) fn diagnosis(&self) -> Arc<Diagnosis> {
        self.findings.diagnosis.get((), || Diagnosis::of(&self.source))
    }

    /// A study of each queue that the traffic meets. With none, this one stands for its own.
    pub(crate) fn queues(&self) -> Arc<Vec<Study>> {
        self.findings.queues.get((), || {
            let traces = self.source.trace().map_or(&[][..], Trace::queues);
            traces.iter().map(|trace| Study::new(Source::Trace(trace.clone()))).collect()
        })
    }

    /// The direction that it is of, if its link has two.
    pub(crate) fn direction(&self) -> Option<&str> {
        self.source.trace()?.direction()
    }

    /// The diagnosis in words, for a question that takes a trace as a whole.
    pub(crate) fn warnings_for_whole(&self) -> Vec<Warning> {
        let in_words = |trace| diagnosis::for_whole(trace, &self.diagnosis());
        self.source.trace().map_or_else(Vec::new, in_words)
    }

    /// The busy part of the trace's cycle, if it has one.
    pub(crate) fn busy(&self) -> Arc<Option<BusyTraffic>> {
        self.findings.busy.get((), || {
            Some(BusyTraffic::of(self.source.trace()?, self.diagnosis().cycle.as_ref()?))
        })
    }

    /// The source itself, or a model of this family fitted to it. That is taken at the trace's own
    /// length, since the data say nothing of longer bursts.
    pub(crate) fn stand_in(&self, family: Family, effort: &Effort) -> Result<Arc<StandIn>> {
        let key = (family, effort.budget);
        self.findings.fits.try_get(key, || StandIn::of(&self.source, family, effort))
    }

    /// The model on which a method answers, and a warning if that is not the usual one.
    ///
    /// The papers' methods for bursts know only Pareto bursts. Where the usual fit to a trace has
    /// pulses too, they get a fit without.
    pub(crate) fn stand_in_for(
        &self,
        method: Method,
        measure: Measure,
        effort: &Effort,
    ) -> Result<(Arc<StandIn>, Option<Warning>)> {
        let usual = self.stand_in(Family::Auto, effort)?;
        let traffic = usual.model.traffic();
        let mut bursts_alone = traffic.clone();
        bursts_alone.parts.truncate(1);
        if usual.fit.is_none()
            || method.applies(traffic, measure)
            || !method.applies(&bursts_alone, measure)
        {
            return Ok((usual, None));
        }
        let simpler = SizingWarning::SimplerModel { components: usual.model.components().len() };
        Ok((self.stand_in(Family::Ppbp, effort)?, Some(simpler.into())))
    }
}
