//! Whatever can be sent through a queue: slots, packets, transfers, polls with a sample, or a model.
//!
//! A load answers two questions. All else about sizing is written once, on top of those.

mod model;
pub(crate) mod packets;
pub(crate) mod sample;
mod slots;
pub(crate) mod transfers;

pub(crate) use self::model::ModelLoad;
pub(crate) use self::slots::Slots;
use crate::error::Result;
use crate::queue::{Aim, Estimate, Kind, LinkSize, Measure, Need};

/// Traffic on its way to a queue. Capacities and delays are in the load's own slots.
pub(crate) trait Load: Sync {
    /// How often this link fails.
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing>;

    /// The least link that meets the aim.
    fn least(&self, aim: Aim) -> Result<Need>;

    /// How often each of several links fails. A load may know a quicker way than one by one.
    fn failures(&self, measure: Measure, links: &[LinkSize]) -> Result<Vec<Failing>> {
        links.iter().map(|&link| self.failure(measure, link)).collect()
    }
}

/// How often one link fails.
pub(crate) struct Failing {
    /// The measure. One that was counted has every digit here, which its logarithm would lose.
    pub share: f64,
    pub estimate: Estimate,
}

impl Failing {
    fn counted(kind: Kind, share: f64) -> Self {
        Self { share, estimate: Estimate::new(kind, share.ln()) }
    }

    /// The same, with the fields of what the traffic met for its details.
    fn with_details(mut self, met: &impl serde::Serialize) -> Self {
        if let serde_json::Value::Object(details) = serde_json::json!(met) {
            self.estimate.details = details;
        }
        self
    }
}
