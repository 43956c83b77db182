//! The batches of one simulation, as units of work for other machines.
//!
//! A worker is sent the whole question. It prepares the same simulation, pilot runs included, and
//! then runs only the batches that it was asked for.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::{Method, Service};
use crate::cluster::{Batches, FOR_REPLICATIONS, encode};
use crate::effort::Effort;
use crate::error::Result;
use crate::formula::Question;
use crate::model::Model;
use crate::queue::{Estimate, LinkSize, Measure};
use crate::simulate;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Replications {
    model: Model,
    service: Service,
    method: Method,
    measure: Measure,
    link: LinkSize,
    horizon: Option<f64>,
    /// The links that the engine scores on the same paths, if it is asked for several.
    nearby: Vec<LinkSize>,
    effort: Effort,
    batches: Range<u64>,
}

/// A method, and the model and the queue that its questions are about.
#[derive(Clone, Copy)]
pub(crate) struct Estimator<'a> {
    pub model: &'a Model,
    pub service: Service,
    pub method: Method,
}

impl Estimator<'_> {
    pub(crate) fn estimate(&self, question: &Question, effort: &Effort) -> Result<Estimate> {
        self.method.estimate(question, &self.shared(question, &[], effort))
    }

    /// The engine's estimates for links near the question's own.
    pub(crate) fn nearby(
        &self,
        question: &Question,
        links: &[LinkSize],
        effort: &Effort,
    ) -> Vec<Estimate> {
        simulate::nearby(question, links, &self.shared(question, links, effort))
    }

    /// The effort, with a way to fetch this question's batches if it has a cluster.
    fn shared(&self, question: &Question, nearby: &[LinkSize], effort: &Effort) -> Effort {
        let mut effort = effort.clone();
        let Some(cluster) = effort.cluster.clone() else { return effort };
        let whole = Replications {
            model: self.model.clone(),
            service: self.service,
            method: self.method,
            measure: question.measure,
            link: question.link,
            horizon: question.horizon,
            nearby: nearby.to_vec(),
            effort: effort.step(effort.precision, 1.0),
            batches: 0..0,
        };
        effort.batches = Batches::Elsewhere(Arc::new(move |runs| {
            let part = |run: &Range<u64>| Replications { batches: run.clone(), ..whole.clone() };
            cluster(runs.iter().map(|run| encode(&(FOR_REPLICATIONS, part(run)))).collect())
        }));
        effort
    }
}

/// The summaries of the batches that a unit asks for.
pub(crate) fn replicate(unit: Replications) -> Result<Vec<u8>> {
    let Replications { link, measure, horizon, mut effort, .. } = unit;
    let traffic = &*unit.service.traffic(&unit.model)?;
    let question = Question { traffic, link, measure, horizon };
    // The simulation leaves the summaries of its batches here, and its own estimate is of no use.
    let summaries = Arc::new(OnceLock::new());
    effort.batches = Batches::Only(unit.batches, summaries.clone());
    if unit.nearby.is_empty() {
        unit.method.estimate(&question, &effort)?;
    } else {
        simulate::nearby(&question, &unit.nearby, &effort);
    }
    Ok(summaries.get().cloned().unwrap_or_default())
}
