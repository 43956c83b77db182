//! What long bursts mean for a given link.

use serde::Serialize;

use crate::error::{Job, Result, Setting, refuse};
use crate::formula::burst_queue::BurstQueue;
use crate::formula::minimum_run::minimum_run;
use crate::formula::power_law_onset::power_law_onset;
use crate::queue::{LinkSize, capacity_per_slot};
use crate::study::Source;

/// The figures of Addie, Neame and Zukerman (2002 and 2009) for bursts at one capacity.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BurstLimits {
    /// The fewest endless bursts that overload the link, on top of the mean rate.
    pub bursts_to_overload: u64,
    /// The seconds that a plain simulation must last for the chance that long bursts overload all
    /// of it to be 1e-9. No run is long enough for a link with less than one burst to spare.
    pub minimum_run: Option<f64>,
    /// A buffer below which the tail of the queue is not yet a power law, or `None` if the link is
    /// overloaded or the buffer is beyond the range of the arithmetic.
    pub power_law_onset: Option<f64>,
}

impl BurstLimits {
    pub(super) fn of(source: &Source, capacity: f64) -> Result<Self> {
        let link = LinkSize { capacity: capacity_per_slot(capacity, source.slot())?, buffer: 0.0 };
        let Source::Model(model) = source else {
            refuse!(
                WrongSource,
                "{} is for a model of bursts; make one with {}",
                Setting::Capacity,
                Job::Fit.with_value(Setting::Family, "ppbp")
            );
        };
        let Some(queue) = BurstQueue::new(model.traffic(), link) else {
            refuse!(
                NotApplicable,
                "{} is for one ppbp component and a constant; leave it out, or make one with {}",
                Setting::Capacity,
                Job::Fit.with_value(Setting::Family, "ppbp")
            );
        };
        Ok(Self {
            bursts_to_overload: queue.bursts_to_overload() as u64,
            minimum_run: minimum_run(&queue).map(|slots| slots * model.slot()),
            power_law_onset: power_law_onset(&queue),
        })
    }
}
