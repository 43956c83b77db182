//! Amounts that each cover a known stretch of time, put into slots that need not match.

use crate::trace::bins::{Binned, Bins, Grid};
use crate::trace::clock::{Nanos, to_seconds};
use crate::warning::{ReadingWarning, Warning};

/// A slot with data for less than this share of its time is missing.
const LEAST_COVER: f64 = 0.9;

/// A step longer than so many usual ones is a gap in the record.
pub const LONGEST_STEP: Nanos = 5;

/// Collects stretches in order of time. Those that overlap add up, and time that none of them
/// covers is missing.
pub struct Stretches {
    grid: Grid,
    amounts: Bins,
    covered: Bins,
    /// The latest end so far.
    reached: Nanos,
    events: u64,
    total: f64,
}

impl Stretches {
    pub fn new(grid: Grid) -> Self {
        Self {
            grid,
            amounts: Bins::new(grid),
            covered: Bins::new(grid),
            reached: grid.start,
            events: 0,
            total: 0.0,
        }
    }

    pub fn add(&mut self, start: Nanos, end: Nanos, amount: f64) {
        if !amount.is_nan()
            && let Some(kept) = self.amounts.spread(start, end, amount)
        {
            let fresh = start.max(self.reached);
            self.covered.spread(fresh, end, to_seconds(end - fresh));
            self.reached = self.reached.max(end);
            self.events += 1;
            self.total += kept;
        }
    }

    /// `step` is the usual length of a stretch.
    pub fn finish(self, step: Nanos, warnings: &mut Vec<Warning>) -> Binned {
        let Self { grid, events, total, .. } = self;
        let mut amounts = self.amounts.into_amounts();
        let mut scaled = 0;
        for (index, (amount, covered)) in
            amounts.iter_mut().zip(self.covered.into_amounts()).enumerate()
        {
            let cover = covered / to_seconds(grid.slot.min(grid.end - grid.edge(index)));
            if cover < LEAST_COVER {
                *amount = f64::NAN;
            } else if cover < 1.0 - 1e-9 {
                *amount /= cover;
                scaled += 1;
            }
        }
        if scaled > 0 {
            warnings.push(ReadingWarning::ScaledSlots { slots: scaled }.into());
        }
        Binned {
            amounts,
            start: grid.start,
            slot: to_seconds(grid.slot),
            last_is_partial: grid.last_is_partial(),
            events,
            total,
            duration: to_seconds(grid.end - grid.start),
            tick: (step > grid.slot).then(|| to_seconds(step)),
        }
    }
}
