//! Rows that each state the time that they cover.

use super::cadence::Cadence;
use super::series::{Repeats, Series};
use super::steps::Steps;
use super::stretches::Stretches;
use crate::error::Result;
use crate::read::{Facts, ReadOptions};
use crate::trace::bins::{Binned, Grid};
use crate::trace::clock::{Nanos, to_nanos, to_seconds};
use crate::trace::rows::{Row, Rows};
use crate::warning::Warning;

/// Periods cover the time of their rows about once for each poller. Far less or more shows that
/// they are in another unit, or are something else.
const COVER: std::ops::RangeInclusive<f64> = 0.25..=32.0;

/// What the spans of the rows show.
pub struct Periods {
    /// The usual one, which is the slot.
    usual: Nanos,
    /// They are as alike as the steps of polls are.
    pub are_regular: bool,
    /// A row's time is the end of its span.
    end_at_times: bool,
}

impl Periods {
    /// `None` if the spans are no periods of these rows, or say nothing that their steps do not.
    pub fn of(
        rows: &Rows,
        steps: &Steps,
        facts: &Facts,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let laid_out = end_to_end(rows)?;
        let spans = Steps::of(&laid_out)?;
        let cadence = Cadence::of(&laid_out, &spans, &Facts::default())?;
        let usual = cadence.as_ref().map_or(spans.nominal(), |cadence| cadence.slot(options));
        let cover = to_seconds(laid_out.latest) / to_seconds(rows.latest - rows.earliest + usual);
        let only_repeat_step = spans.are_equal() && steps.are_even() && steps.nominal() == usual;
        if !facts.rows_add_up && (only_repeat_step || !COVER.contains(&cover)) {
            return Ok(None);
        }
        Ok(Some(Self {
            usual,
            are_regular: spans.are_even() || cadence.is_some(),
            end_at_times: facts.times_are_ends || follow_gaps(rows)?,
        }))
    }

    /// Amounts whose periods overlap add up. Of rates, the first holds for as long as it lasts.
    pub fn bin(
        &self,
        series: &Series,
        are_rates: bool,
        warnings: &mut Vec<Warning>,
    ) -> Result<Binned> {
        let Series { rows, facts, options, speed, .. } = *series;
        let mut first = Nanos::MAX;
        let mut last = Nanos::MIN;
        rows.each(|row| {
            let (start, end) = self.stretch(row);
            first = first.min(start);
            last = last.max(end);
        })?;
        let (from, to) = options.window().within(first, last)?;
        let slot = options.slot.map_or(self.usual, to_nanos);
        let mut stretches = Stretches::new(Grid::new(from, to, slot)?);

        let mut repeats = Repeats::default();
        let mut before = None;
        let mut reached = first;
        rows.each(|row| {
            // Two streams may well send the same, where two polls of one time are one poll.
            if before.replace(row) == Some(row) && !facts.rows_add_up {
                return repeats.note(row.time);
            }
            let (start, end) = self.stretch(row);
            let start = if are_rates && !facts.rows_add_up { start.max(reached) } else { start };
            if start < end && !row.value.is_nan() {
                let seconds = to_seconds(end - start);
                let amount = if are_rates { row.value * seconds } else { row.value };
                stretches.add(start, end, speed.admit(amount, start, seconds));
                reached = end;
            }
        })?;
        repeats.report_dropped(warnings);
        Ok(stretches.finish(self.usual, warnings))
    }

    fn stretch(&self, row: Row) -> (Nanos, Nanos) {
        let length = if row.span > 0 { row.span } else { self.usual };
        let start = if self.end_at_times { row.time - length } else { row.time };
        (start, start + length)
    }
}

/// Rows whose steps are the spans of these.
fn end_to_end(rows: &Rows) -> Result<Rows> {
    let mut laid_out = Rows::default();
    laid_out.push(Row::default())?;
    rows.try_each(|row| match row.span {
        1.. => laid_out.push(Row::new(laid_out.latest + row.span, 0.0)),
        _ => Ok(()),
    })?;
    Ok(laid_out)
}

/// Whether the spans are clearly the steps before their rows, and not those after them.
fn follow_gaps(rows: &Rows) -> Result<bool> {
    let mut before = 0;
    let mut after = 0;
    let mut last = None::<Row>;
    rows.each(|row| {
        let Some(last) = last.replace(row) else { return };
        let miss = |span: Nanos| (span - (row.time - last.time)).abs();
        before += u64::from(miss(row.span) < miss(last.span));
        after += u64::from(miss(row.span) > miss(last.span));
    })?;
    Ok(before > 2 * after)
}
