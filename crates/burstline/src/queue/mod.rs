//! The slotted queue: what is asked of it, what an answer holds, and replay of real amounts.

mod aim;
mod estimate;
mod no_buffer;
pub(crate) mod replay;

use serde::{Deserialize, Serialize};

pub use self::aim::Given;
pub(crate) use self::aim::{Aim, LARGEST_LINK, Unknown, capacity_per_slot, within_range};
pub use self::estimate::Kind;
pub(crate) use self::estimate::{Estimate, Need};
use crate::error::{Setting, words};

/// A queue's capacity, as an amount for each slot, and its buffer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkSize {
    pub capacity: f64,
    pub buffer: f64,
}

words! {
    /// What counts as the queue's failure.
    #[derive(Default)]
    Measure for Setting::Measure, "measure" {
        /// The probability that a queue with no limit holds more than the buffer.
        #[default]
        Overflow = "overflow",
        /// The share of slots in which a queue limited to the buffer drops work.
        Congestion = "congestion",
        /// The share of work that a queue limited to the buffer drops.
        Loss = "loss",
    }
}
