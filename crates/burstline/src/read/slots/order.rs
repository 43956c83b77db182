//! Puts rows that may be polls in order of time, without those that are no part of the series.

use super::assemble::Gathered;
use super::steps::Steps;
use super::strays;
use crate::error::{Result, refuse};
use crate::read::ReadAs;
use crate::trace::bins::MAX_SLOTS;
use crate::trace::clock::{Nanos, SECOND, to_seconds};
use crate::trace::rows::{Row, Rows};
use crate::warning::ReadingWarning;

/// Shuffled rows of unknown meaning are sorted, to see if they are even, up to this many.
pub const MOST_TO_TRY_SORTING: u64 = 200_000;

/// Fewer values than this do not show a step of their own.
const FEWEST_VALUES: u64 = 8;

impl Gathered {
    /// Returns the steps of the rows that are left. `is_series` tells that they are known for polls.
    pub(super) fn put_in_order(&mut self, is_series: bool) -> Result<Steps> {
        let steps = self.sort(is_series)?;
        let steps = self.drop_rows_of_others(steps)?;
        // Idle periods may have no row, so one can lie far from the rest.
        let are_polls = (is_series || steps.are_even()) && !self.facts.is_periodic;
        if are_polls
            && let Some(kept) =
                strays::leave_out(&self.rows, &steps, &self.facts, &mut self.warnings)?
        {
            self.rows = kept;
            return Steps::of(&self.rows);
        }
        Ok(steps)
    }

    /// Series that share a table may each have their own times. A row that is there for another
    /// series is then blank, and is no lost poll of this one.
    fn drop_rows_of_others(&mut self, steps: Steps) -> Result<Steps> {
        let values = self.rows.count.saturating_sub(self.facts.blanks);
        if self.facts.untimed || self.facts.blanks * 4 < self.rows.count || values < FEWEST_VALUES {
            return Ok(steps);
        }
        let filled = self.rows.filtered(|row| !row.value.is_nan())?;
        let own = Steps::of(&filled)?;
        let is_slower = own.are_even() && own.median * 2 >= steps.median * 3;
        if steps.are_even() && !is_slower {
            return Ok(steps);
        }
        self.rows = filled;
        Ok(own)
    }

    /// Sorts the rows if they may be a series, and returns their steps.
    fn sort(&mut self, is_series: bool) -> Result<Steps> {
        let steps = Steps::of(&self.rows)?;
        let is_series = is_series || steps.are_even() || self.facts.hint == Some(ReadAs::Counter);
        if steps.backward == 0 || !(is_series || self.rows.count <= MOST_TO_TRY_SORTING) {
            return Ok(steps);
        }
        if self.rows.count > MAX_SLOTS as u64 {
            refuse!(
                TooLarge { limit: MAX_SLOTS },
                "the rows are out of order, and more than {MAX_SLOTS}; sort them by time"
            );
        }
        if steps.are_even() && steps.backward * 2 < steps.count && self.facts.times_are_local {
            self.undo_clock_changes(steps.nominal())?;
        }
        self.rows = self.rows.sorted()?;
        Steps::of(&self.rows)
    }

    /// Where local time goes back an hour, moves the later rows on so that none is lost.
    fn undo_clock_changes(&mut self, step: Nanos) -> Result<()> {
        const HOUR: Nanos = 3600 * SECOND;
        let mut moved = Rows::default();
        let mut last = None;
        let mut changes = Vec::new();
        self.rows.try_each(|row| {
            let back = last.replace(row.time).map_or(0, |last| last + step - row.time);
            let at_night = row.time.rem_euclid(24 * HOUR) < 4 * HOUR;
            if step < HOUR && (back - HOUR).abs() <= step / 2 && at_night {
                changes.push(row.time);
            }
            moved.push(Row { time: row.time + changes.len() as Nanos * HOUR, ..row })
        })?;
        if let Some(&first) = changes.first() {
            self.warnings
                .push(ReadingWarning::ClockWentBack { first_at: to_seconds(first) }.into());
            self.rows = moved;
        }
        Ok(())
    }
}
