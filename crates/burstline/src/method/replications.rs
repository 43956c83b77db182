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
use crate::queue::{Estimate, LinkSize};
use crate::simulate;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Replications {
    model: String,
    service: String,
    method: String,
    measure: String,
    link: LinkSize,
    horizon: Option<f64>,
    /// The links that the engine scores on the same paths, if it is asked for several.
    nearby: Vec<LinkSize>,
    precision: f64,
    budget: f64,
    seed: u64,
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
            model: self.model.to_json(),
            service: self.service.to_string(),
            method: self.method.to_string(),
            measure: question.measure.to_string(),
            link: question.link,
            horizon: question.horizon,
            nearby: nearby.to_vec(),
            precision: effort.precision,
            budget: effort.budget,
            seed: effort.seed,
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
    let Replications { link, horizon, precision, budget, seed, .. } = unit;
    let (model, summaries) = (Model::from_json(&unit.model)?, Arc::new(OnceLock::new()));
    let traffic = &*unit.service.parse::<Service>()?.traffic(&model)?;
    let question = Question { traffic, link, measure: unit.measure.parse()?, horizon };
    let mut effort = Effort::default();
    (effort.precision, effort.budget, effort.seed) = (precision, budget, seed);
    effort.batches = Batches::Only(unit.batches, summaries.clone());
    match &unit.nearby[..] {
        [] => drop(unit.method.parse::<Method>()?.estimate(&question, &effort)?),
        links => drop(simulate::nearby(&question, links, &effort)),
    }
    Ok(summaries.get().cloned().unwrap_or_default())
}
