//! The slotted queue: what is asked of it, what an answer holds, and replay of real amounts.

mod aim;
mod estimate;
mod no_buffer;
pub(crate) mod replay;

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use self::aim::Given;
pub(crate) use self::aim::{Aim, LARGEST_LINK, Unknown, capacity_per_slot, within_range};
pub use self::estimate::Kind;
pub(crate) use self::estimate::{Estimate, Need};
use crate::error::{Error, Result, Setting, input_error};

/// A queue's capacity, as an amount for each slot, and its buffer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkSize {
    pub capacity: f64,
    pub buffer: f64,
}

/// What counts as the queue's failure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// The probability that a queue with no limit holds more than the buffer.
    #[default]
    Overflow,
    /// The share of slots in which a queue limited to the buffer drops work.
    Congestion,
    /// The share of work that a queue limited to the buffer drops.
    Loss,
}

impl Measure {
    fn name(self) -> &'static str {
        match self {
            Self::Overflow => "overflow",
            Self::Congestion => "congestion",
            Self::Loss => "loss",
        }
    }
}

impl Display for Measure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Measure {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let all = [Self::Overflow, Self::Congestion, Self::Loss];
        all.into_iter().find(|measure| measure.name() == name).ok_or_else(|| {
            input_error!(
                BadOption,
                "there is no measure '{name}'; use overflow, congestion or loss"
            )
            .with_choices(Setting::Measure, all)
        })
    }
}
