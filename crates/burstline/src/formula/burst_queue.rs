//! A queue fed by one kind of bursts and a constant, with the rate of a burst as the unit of rate.

use super::Question;
use crate::model::bursts::Bursts;
use crate::model::{Part, Traffic};
use crate::queue::{LinkSize, Measure};

/// Whether the formulas of the burst papers apply.
pub(crate) fn applies(traffic: &Traffic, _: Measure) -> bool {
    matches!(&traffic.parts[..], [only] if only.bursts().is_some())
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct BurstQueue {
    /// The bursts, with a rate of 1.
    pub bursts: Bursts,
    /// Their true rate.
    pub rate: f64,
    /// The capacity less the constant, in bursts.
    pub room: f64,
    /// The capacity less the mean rate, in bursts.
    pub spare: f64,
    /// The slots that one burst takes to fill the buffer.
    pub buffer: f64,
}

impl BurstQueue {
    pub(crate) fn new(traffic: &Traffic, link: LinkSize) -> Option<Self> {
        let [Part::Bursts(bursts)] = traffic.parts[..] else { return None };
        let rate = bursts.rate;
        // A capacity of just so many bursts must not lose one of them to rounding.
        let rounding = 1e-14 * (link.capacity.abs() + traffic.constant.abs()) / rate;
        let in_bursts = |amount: f64| {
            let count = amount / rate;
            let whole = count.round();
            if whole != 0.0 && (count - whole).abs() <= rounding { whole } else { count }
        };
        Some(Self {
            bursts: Bursts { rate: 1.0, ..bursts },
            rate,
            room: in_bursts(link.capacity - traffic.constant),
            spare: in_bursts(link.capacity - traffic.mean()),
            buffer: link.buffer / rate,
        })
    }

    /// The queue of a question to which the burst formulas apply.
    pub(crate) fn of(question: &Question) -> Self {
        Self::new(question.traffic, question.link).expect("the method was checked to apply")
    }

    /// The fewest endless bursts that overload the link, η.
    pub(crate) fn bursts_to_overload(&self) -> f64 {
        (self.spare.floor() + 1.0).max(0.0)
    }

    /// The rate at which those bursts fill the buffer: above 0, and at most 1.
    pub(super) fn surplus(&self) -> f64 {
        1.0 - (self.spare - self.spare.floor())
    }

    /// The exponent of the power law that the tail of the queue ends in.
    pub(super) fn decay(&self) -> f64 {
        self.bursts_to_overload() * (self.bursts.shape - 1.0)
    }
}
