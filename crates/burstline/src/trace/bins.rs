//! Slots of equal length, into which amounts are dropped or spread.

use serde::{Deserialize, Serialize};

use super::clock::{Nanos, show_moment, to_nanos, to_seconds};
use crate::error::{Result, Setting, refuse};
use crate::units::{show_number, show_time};
use crate::warning::{ReadingWarning, Warning};

/// The most slots that a trace may have. A fuzzer would spend all its time filling so many.
pub(crate) const MAX_SLOTS: usize = if cfg!(fuzzing) { 40_000 } else { 50_000_000 };

/// Where the slots lie. Each is closed on the left.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Grid {
    pub start: Nanos,
    pub end: Nanos,
    pub slot: Nanos,
    pub slots: usize,
}

impl Grid {
    /// The slots from `start` that reach `end`. The last may be partial.
    pub fn new(start: Nanos, end: Nanos, slot: Nanos) -> Result<Self> {
        let slots = (end - start + slot - 1) / slot;
        if slots > MAX_SLOTS as Nanos {
            refuse!(
                TooLarge { limit: MAX_SLOTS },
                "the times run from {} to {}, which is {} slots of {}, and the limit is \
                 {MAX_SLOTS}; give a longer {}, or leave out a wrong time with {} or {}",
                show_moment(start),
                show_moment(end),
                show_number(slots as f64),
                show_time(to_seconds(slot)),
                Setting::Slot,
                Setting::From,
                Setting::To
            );
        }
        crate::memory::require(size_of::<f64>() * slots as usize)?;
        Ok(Self { start, end, slot, slots: slots as usize })
    }

    #[inline]
    pub fn index(&self, time: Nanos) -> usize {
        match (u64::try_from(time - self.start), u64::try_from(self.slot)) {
            (Ok(offset), Ok(slot)) => (offset / slot) as usize,
            _ => ((time - self.start) / self.slot) as usize,
        }
    }

    pub fn edge(&self, index: usize) -> Nanos {
        self.start + index as Nanos * self.slot
    }

    /// The slots that hold these times, or the nearest one, and the index of the first.
    pub fn around(&self, earliest: Nanos, latest: Nanos) -> (usize, Self) {
        let [first, last] =
            [earliest, latest].map(|time| self.index(time.clamp(self.start, self.end - 1)));
        let start = self.edge(first);
        let end = self.edge(last + 1).min(self.end);
        (first, Self { start, end, slot: self.slot, slots: last + 1 - first })
    }

    pub fn last_is_partial(&self) -> bool {
        self.edge(self.slots) > self.end
    }
}

/// Amounts in the slots of a grid.
pub(crate) struct Bins {
    grid: Grid,
    amounts: Vec<f64>,
    /// For long stretches: the change at each slot in the amount that they put in a slot, and in
    /// their number. A stretch then costs the same however many slots it crosses.
    changes: Vec<(f64, i64)>,
}

impl Bins {
    pub fn new(grid: Grid) -> Self {
        Self { grid, amounts: vec![0.0; grid.slots], changes: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, slot: usize, amount: f64) {
        self.amounts[slot] += amount;
    }

    /// Spreads an amount evenly over a stretch of time. Returns the part that lies in the grid.
    pub fn spread(&mut self, start: Nanos, end: Nanos, amount: f64) -> Option<f64> {
        let from = start.max(self.grid.start);
        let to = end.min(self.grid.end);
        if from >= to {
            return None;
        }
        let share = |part: Nanos| {
            if part == end - start {
                amount
            } else {
                amount * to_seconds(part) / to_seconds(end - start)
            }
        };
        let first = self.grid.index(from);
        let last = self.grid.index(to - 1);
        if first == last {
            self.amounts[first] += share(to - from);
            return Some(share(to - from));
        }
        self.amounts[first] += share(self.grid.edge(first + 1) - from);
        self.amounts[last] += share(to - self.grid.edge(last));
        let each = share(self.grid.slot);
        if last - first <= 64 {
            for slot in &mut self.amounts[first + 1..last] {
                *slot += each;
            }
        } else {
            self.changes.resize(self.grid.slots, (0.0, 0));
            for (index, sign) in [(first + 1, 1), (last, -1)] {
                self.changes[index].0 += each * sign as f64;
                self.changes[index].1 += sign;
            }
        }
        Some(share(to - from))
    }

    pub fn into_amounts(mut self) -> Vec<f64> {
        let mut each = 0.0;
        let mut open = 0;
        for (amount, (change, opened)) in self.amounts.iter_mut().zip(self.changes) {
            open += opened;
            // Rounding must not leave a trickle in an idle slot.
            each = if open == 0 { 0.0 } else { each + change };
            *amount += each;
        }
        self.amounts
    }
}

/// Rows turned into slots.
pub(crate) struct Binned {
    pub amounts: Vec<f64>,
    pub start: Nanos,
    pub slot: f64,
    pub last_is_partial: bool,
    pub events: u64,
    pub total: f64,
    pub duration: f64,
    /// The finest time that the data resolve, where it is not the slot.
    pub tick: Option<f64>,
}

impl Binned {
    pub fn missing_slots(&self) -> usize {
        self.amounts.iter().filter(|amount| amount.is_nan()).count()
    }

    /// The warning that some slots have no data, if that is so.
    pub fn warning_of_gaps(&self) -> Option<Warning> {
        let first = self.amounts.iter().position(|amount| amount.is_nan())?;
        let warning = ReadingWarning::MissingSlots {
            missing: self.missing_slots(),
            slots: self.amounts.len(),
            first_at: to_seconds(self.start + to_nanos(first as f64 * self.slot)),
        };
        Some(warning.into())
    }
}
