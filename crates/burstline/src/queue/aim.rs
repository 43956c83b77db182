//! What a link must meet, and which of its sizes is sought.

use serde::{Deserialize, Serialize};

use super::{LinkSize, Measure};
use crate::error::{Result, Setting, refuse, require_non_negative, require_positive};

/// The largest buffer, or capacity for one slot, that the arithmetic is safe for.
pub(crate) const LARGEST_LINK: f64 = 1e60;

/// A goal as a load sees it, with time in the load's own slots.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Aim {
    pub measure: Measure,
    pub unknown: Unknown,
    /// The most that the measure may be.
    pub target: f64,
}

/// The figure that was held fixed while the size was sought.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Given {
    /// The seconds that a full buffer may take to drain. The capacity was sought.
    Delay(f64),
    /// The buffer. The capacity was sought.
    Buffer(f64),
    /// The amount served each second. The buffer was sought.
    Capacity(f64),
}

impl Given {
    pub(crate) fn finds_buffer(self) -> bool {
        matches!(self, Self::Capacity(_))
    }

    /// The same with time in slots of so many seconds.
    pub(crate) fn in_slots(self, slot: f64) -> Result<Unknown> {
        Ok(match self {
            Self::Delay(delay) => Unknown::CapacityForDelay(delay / slot),
            Self::Buffer(buffer) => {
                Unknown::CapacityForBuffer(within_range(Setting::Buffer, buffer)?)
            }
            Self::Capacity(rate) => Unknown::BufferForCapacity(capacity_per_slot(rate, slot)?),
        })
    }

    /// A size that was found in such slots, as a capacity per second or as a buffer.
    pub(crate) fn in_seconds(self, size: f64, slot: f64) -> f64 {
        if self.finds_buffer() { size } else { size / slot }
    }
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

/// A capacity per second, as the amount served in a slot.
pub(crate) fn capacity_per_slot(capacity: f64, slot: f64) -> Result<f64> {
    within_range(Setting::Capacity, require_positive(Setting::Capacity, capacity)? * slot)
}

/// Refuses a buffer, a delay or a capacity that is negative or absurdly large.
pub(crate) fn within_range(name: Setting, value: f64) -> Result<f64> {
    if require_non_negative(name, value)? > LARGEST_LINK {
        refuse!(
            OutOfRange { value: value, low: 0, high: LARGEST_LINK },
            "{} is beyond {LARGEST_LINK:e}; check its unit",
            name
        );
    }
    Ok(value)
}
