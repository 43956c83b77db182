//! Packets, requests and flows, put into slots.

use serde::{Deserialize, Serialize};

use super::bins::{Binned, Bins, Grid, MAX_SLOTS};
use super::clock::{Nanos, SECOND, Window, to_nanos, to_seconds};
use super::rows::{Row, Rows};
use super::tick::tick;
use crate::error::{Result, Setting, refuse};
use crate::warning::{ReadingWarning, Warning};

const FEWEST_DEFAULT_SLOTS: Nanos = 16_000;

/// How events become slots. Times are in seconds.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Slotting {
    /// `None` leaves the choice to the length of the trace, and to `delay`.
    pub slot: Option<f64>,
    /// The shortest time that the slots should resolve.
    pub delay: Option<f64>,
    pub window: Window,
    /// What is added to the size of each event.
    pub extra: f64,
    /// Each event counts as 1, whatever its size.
    pub counts: bool,
}

/// Events in the slots of a grid.
#[derive(Default, Serialize, Deserialize)]
pub(crate) struct Filled {
    pub amounts: Vec<f64>,
    pub events: u64,
    pub total: f64,
    /// The first times, which show the tick of the clock.
    pub early: Vec<Nanos>,
}

impl Filled {
    /// Adds the events of a later file, whose grid starts at the slot `first`.
    pub fn add(&mut self, first: usize, part: Self) {
        for (all, own) in self.amounts[first..].iter_mut().zip(part.amounts) {
            *all += own;
        }
        self.events += part.events;
        self.total += part.total;
        self.early.extend(part.early);
    }
}

/// Bins events that reach as far as `rows` do. Slots that touch a `hole` are missing.
pub(crate) fn bin(
    rows: &Rows,
    holes: &[(Nanos, Nanos)],
    slotting: Slotting,
    fill: impl FnOnce(Grid) -> Result<Filled>,
) -> Result<Binned> {
    // The last event needs a slot of its own even when it falls on an edge; a flow's end does not.
    let (start, end) =
        slotting.window.within(rows.earliest, rows.latest_end.max(rows.latest + 1))?;
    let length = end - start - Nanos::from(end == rows.latest + 1 && end != rows.latest_end);
    let slot = slotting.slot.map_or_else(|| default_slot(length, slotting.delay), to_nanos);
    let grid = Grid::new(start, end, slot)?;
    let Filled { mut amounts, events, total, early } = fill(grid)?;
    if events == 0 {
        refuse!(Empty, "no event lies between {} and {}; widen them", Setting::From, Setting::To);
    }
    // A sum this large is rounded, and would depend on how the files were shared out.
    let total = if total < 2f64.powi(53) { total } else { amounts.iter().sum() };
    for &(from, to) in holes.iter().filter(|hole| hole.0 < end && hole.1 > start) {
        let first = if from < start { 0 } else { grid.index(from) + 1 };
        let last = if to >= end { grid.slots } else { grid.index(to) };
        amounts[first.min(last)..last].fill(f64::NAN);
    }
    Ok(Binned {
        amounts,
        start,
        slot: to_seconds(slot),
        last_is_partial: grid.last_is_partial(),
        events,
        total,
        duration: to_seconds(length),
        tick: tick(&early),
    })
}

/// Puts rows in slots, and keeps the times of so many `early` ones.
pub(crate) fn fill(rows: &Rows, grid: Grid, slotting: Slotting, early: usize) -> Result<Filled> {
    let Grid { start, end, .. } = grid;
    let Slotting { extra, counts, .. } = slotting;
    let mut bins = Bins::new(grid);
    let mut events = 0;
    let mut total = 0.0;
    let size_of = |count: u64, sum: f64| {
        if counts { count as f64 } else { sum + count as f64 * extra }
    };
    // Packets in the same slot as the last one come as a sum, which saves a division for each.
    let mut open = 0;
    let last_run = rows.each_run(|(count, sum), Row { time, value, span, .. }| {
        let run = size_of(count, sum as f64);
        let size = size_of(1, value);
        bins.add(open, run);
        events += count;
        total += run;
        let is_spread = span > 0 && !counts;
        if size.is_nan() || !(is_spread || (start..end).contains(&time)) {
            return 0..0;
        } else if is_spread {
            let kept = bins.spread(time, time + span, size);
            events += u64::from(kept.is_some());
            total += kept.unwrap_or(0.0);
            return 0..0;
        }
        open = grid.index(time);
        bins.add(open, size);
        events += 1;
        total += size;
        grid.edge(open)..grid.edge(open + 1).min(end)
    })?;
    let run = size_of(last_run.0, last_run.1 as f64);
    bins.add(open, run);
    events += last_run.0;
    total += run;
    Ok(Filled { amounts: bins.into_amounts(), events, total, early: rows.first_times(early)? })
}

/// Doubts a silence that takes up much of a trace, as after a wrong time or a pause in logging.
pub(crate) fn long_silence(binned: &Binned) -> Option<Warning> {
    // A silence that is any doubt holds one of the places that cut the trace into fifths.
    let slots = binned.amounts.len();
    let around = |fifth: usize| {
        let (before, after) = binned.amounts.split_at(fifth * slots / 5);
        let start = before.iter().rposition(|&it| it != 0.0).map_or(0, |last| last + 1);
        start..before.len() + after.iter().take_while(|&&it| it == 0.0).count()
    };
    let longest = (1..5).rev().map(around).max_by_key(ExactSizeIterator::len)?;
    let share = longest.len() as f64 / slots as f64;
    let length = longest.len() as f64 * binned.slot;
    // A few events leave long silences by chance.
    let is_odd = (share > 0.25 && binned.events >= 1000) || (share > 0.99 && length > 86_400.0);
    let start = to_seconds(binned.start + to_nanos(longest.start as f64 * binned.slot));
    is_odd.then(|| ReadingWarning::LongSilence { start, duration: length }.into())
}

/// The longest round slot that gives enough slots, or a quarter of the delay if that is finer.
fn default_slot(length: Nanos, delay: Option<f64>) -> Nanos {
    let short = (0..10).flat_map(|power| [1, 2, 5].map(|digit| digit * Nanos::pow(10, power)));
    let minutes = [10, 30, 60, 120, 300, 600, 1800, 3600, 10_800, 21_600, 43_200];
    let days =
        (0..12).flat_map(|power| [1, 2, 5].map(|digit| digit * Nanos::pow(10, power) * 86_400));
    let round = short.chain(minutes.into_iter().chain(days).map(|seconds| seconds * SECOND));
    let enough = round.take_while(|slot| length / slot >= FEWEST_DEFAULT_SLOTS).last();
    let slot = enough.unwrap_or(if length == 0 { SECOND } else { 1 });
    let quarter = delay.map(|delay| to_nanos(delay / 4.0));
    quarter
        .filter(|&fine| fine > 0 && length / fine < MAX_SLOTS as Nanos)
        .map_or(slot, |fine| fine.min(slot))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_slot_gives_a_workable_number_of_slots() {
        for tenth in 45..180 {
            let length = 10f64.powf(f64::from(tenth) / 10.0) as Nanos;
            assert!(
                (16_000..=130_000).contains(&(length / default_slot(length, None))),
                "{length}"
            );
        }
        assert_eq!(default_slot(252 * SECOND, Some(0.05)), SECOND / 100);
        assert_eq!(default_slot(252 * SECOND, Some(0.01)), SECOND / 400);
        assert_eq!(default_slot(252 * SECOND, Some(1e-6)), SECOND / 100);
        assert_eq!(default_slot(252 * SECOND, Some(0.0)), SECOND / 100);
    }
}
