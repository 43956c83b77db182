//! The slotted queue: what is asked of it, what an answer holds, and replay of real amounts.

mod estimate;
mod no_buffer;
pub(crate) mod replay;

use std::fmt::{self, Display};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub(crate) use self::estimate::Estimate;
pub use self::estimate::Kind;
use crate::error::{Error, Result, Setting, input_error};

/// A queue's capacity, as an amount for each slot, and its buffer.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkSize {
    pub capacity: f64,
    pub buffer: f64,
}

/// A family of links with one free value, which sizing finds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unknown {
    /// The capacity, with this buffer.
    CapacityForBuffer(f64),
    /// The capacity, with a buffer that takes this many slots to drain.
    CapacityForDelay(f64),
    /// The buffer, at this capacity.
    BufferForCapacity(f64),
}

impl Unknown {
    /// The link at which the free value is `value`.
    pub(crate) fn link(self, value: f64) -> LinkSize {
        match self {
            Self::CapacityForBuffer(buffer) => LinkSize { capacity: value, buffer },
            Self::CapacityForDelay(slots) => LinkSize { capacity: value, buffer: value * slots },
            Self::BufferForCapacity(capacity) => LinkSize { capacity, buffer: value },
        }
    }

    /// Whether a capacity is sought for a link that can hold nothing back.
    pub(crate) fn has_no_buffer(self) -> bool {
        matches!(self, Self::CapacityForBuffer(0.0) | Self::CapacityForDelay(0.0))
    }

    /// The measure for a need that is a plain percentile where there is no buffer. Nothing then waits
    /// for the next slot, so overflow is counted as congestion.
    pub(crate) fn counted_measure(self, asked: Measure) -> Measure {
        match asked {
            Measure::Overflow if self.has_no_buffer() => Measure::Congestion,
            other => other,
        }
    }

    /// The same family with the buffer, where that is given, multiplied by `factor`.
    pub(crate) fn with_buffer_times(self, factor: f64) -> Self {
        match self {
            Self::CapacityForBuffer(buffer) => Self::CapacityForBuffer(factor * buffer),
            Self::CapacityForDelay(slots) => Self::CapacityForDelay(factor * slots),
            Self::BufferForCapacity(_) => self,
        }
    }
}

/// What counts as the queue's failure.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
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
