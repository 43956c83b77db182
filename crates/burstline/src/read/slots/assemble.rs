//! From rows to a trace: decides what the rows stand for, and bins them accordingly.

use std::mem::take;

use super::port_speed::PortSpeed;
use super::series::Series;
use super::steps::Steps;
use super::{counter, steps};
use crate::error::{Result, Setting, refuse};
use crate::read::{Facts, ReadAs, ReadOptions};
use crate::trace::arrivals::Place;
use crate::trace::bins::{Binned, Grid, MAX_SLOTS};
use crate::trace::clock::{Nanos, SECOND, to_nanos, to_seconds};
use crate::trace::events::{Filled, Slotting};
use crate::trace::rows::{Row, Rows};
use crate::trace::tick::EARLY_ROWS;
use crate::trace::{Origin, Trace, events};
use crate::units::Unit;
use crate::warning::{ReadingWarning, Warning};

/// Shuffled rows of unknown meaning are sorted, to see if they are even, up to this many.
const MOST_TO_TRY_SORTING: u64 = 200_000;

/// The statistics square amounts and add them up, which must not overflow a float.
const LARGEST_AMOUNT: f64 = 1e100;

/// Fewer amounts than this may add up to the next one by chance.
const FEWEST_IN_TOTAL: usize = 8;

/// Puts events that are kept elsewhere in a grid.
type Fill<'a> = dyn Fn(Grid, Slotting) -> Result<Filled> + 'a;

/// Everything that was read from the files.
pub struct Gathered {
    pub rows: Rows,
    pub facts: Facts,
    /// Stretches of time between files, of which nothing is known.
    pub holes: Vec<(Nanos, Nanos)>,
    pub warnings: Vec<Warning>,
}

impl Gathered {
    pub fn into_trace(mut self, options: &ReadOptions) -> Result<Trace> {
        let counted = (options.count || options.overhead.is_some()).then_some(ReadAs::Events);
        let (meaning, steps) = match options.read_as.or(self.facts.meaning).or(counted) {
            Some(meaning @ (ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)) => (meaning, None),
            None if self.are_plainly_events()? => (ReadAs::Events, None),
            known => {
                let steps = self.put_in_order(known.is_some())?;
                if steps.median == 0 && steps.count >= 2 {
                    refuse!(
                        Ambiguous,
                        "all the rows have the same time, so that column is no clock; name the \
                         times with {}, take the rows in order with {}, or add them up with {}",
                        Setting::TimeColumn,
                        Setting::TimeColumn.set_to("none"),
                        Setting::ReadAs.set_to("events")
                    );
                }
                let meaning = known.map_or_else(|| self.infer(&steps), Ok)?;
                (meaning, (meaning != ReadAs::Events).then_some(steps))
            }
        };
        if let Some(steps) = steps {
            let binned = self.bin_series(meaning, &steps, options)?;
            return self.finish(meaning, binned, options);
        }
        let binned = self.bin_events(options, None)?;
        let slotting = options.slotting(&self.unit(options));
        let place = Place::here(take(&mut self.rows), take(&mut self.holes));
        let trace = self.finish(meaning, binned, options)?;
        Ok(trace.with_events(place, slotting, options.packet_filter()))
    }

    /// The same for events that are kept elsewhere.
    pub fn into_trace_of_events(mut self, options: &ReadOptions, fill: &Fill) -> Result<Trace> {
        let binned = self.bin_events(options, Some(fill))?;
        self.finish(ReadAs::Events, binned, options)
    }

    fn are_plainly_events(&self) -> Result<bool> {
        let is_open = self.facts.hint.is_none() && !self.facts.untimed;
        Ok(is_open
            && self.rows.count > MOST_TO_TRY_SORTING
            && steps::are_plainly_events(&self.rows)?)
    }

    /// Sorts the rows if they may be a series, and returns their steps.
    fn put_in_order(&mut self, is_series: bool) -> Result<Steps> {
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

    /// What the rows stand for, when neither the user nor the format has said.
    fn infer(&mut self, steps: &Steps) -> Result<ReadAs> {
        let regular = self.facts.untimed || steps.are_even();
        let never_falls = steps.rises > 0 && steps.falls == 0;
        match self.facts.hint {
            Some(ReadAs::Counter) if steps.falls * 4 <= steps.value_steps => {
                return Ok(ReadAs::Counter);
            }
            Some(ReadAs::Counter) => refuse!(
                Ambiguous,
                "the column is named like a counter, but its values often fall; say what they are \
                 with {}, {} or {}",
                Setting::ReadAs.set_to("counter"),
                Setting::ReadAs.set_to("amounts"),
                Setting::ReadAs.set_to("rates")
            ),
            Some(ReadAs::Amounts) if regular || steps.count == 0 || steps.are_mostly_even() => {
                return Ok(ReadAs::Amounts);
            }
            _ => {}
        }
        // Sizes of events do not keep rising for long either, but a few may by chance.
        if (regular && never_falls) || (steps.mostly_rise() && (regular || steps.value_steps >= 12))
        {
            refuse!(
                Ambiguous,
                "the values keep rising, so they may be a running total or a list of times; say \
                 which with {} or {}, or else {} or {}",
                Setting::ReadAs.set_to("counter"),
                Setting::ReadAs.set_to("events"),
                Setting::ReadAs.set_to("amounts"),
                Setting::ReadAs.set_to("rates")
            );
        }
        let step = to_seconds(steps.nominal());
        if regular && !self.facts.untimed {
            self.warnings.push(ReadingWarning::AssumedAmounts { step }.into());
        }
        if !regular && steps.are_mostly_even() && steps.count >= 8 {
            self.warnings.push(ReadingWarning::AssumedEvents { step }.into());
        }
        Ok(if regular { ReadAs::Amounts } else { ReadAs::Events })
    }

    fn bin_events(&mut self, options: &ReadOptions, elsewhere: Option<&Fill>) -> Result<Binned> {
        if self.facts.untimed {
            refuse!(
                BadOption,
                "events need times, and these rows have none; name them with {}",
                Setting::TimeColumn
            );
        }
        if let Some(error) = self.facts.negative.take().filter(|_| !options.count) {
            return Err(error);
        }
        if self.facts.blanks > 0 && !options.count {
            self.warnings
                .push(ReadingWarning::EventsWithoutSize { events: self.facts.blanks }.into());
        }
        let slotting = options.slotting(&self.unit(options));
        let mut binned = events::bin(&self.rows, &self.holes, slotting, |grid| match elsewhere {
            Some(fill) => fill(grid, slotting),
            None => events::fill(&self.rows, grid, slotting, EARLY_ROWS),
        })?;
        self.warnings.extend(events::long_silence(&binned));
        let speed = PortSpeed::new(options, &self.unit(options))?;
        speed.admit_slots(&mut binned);
        self.warnings.extend(speed.warning());
        Ok(binned)
    }

    fn bin_series(
        &mut self,
        meaning: ReadAs,
        steps: &Steps,
        options: &ReadOptions,
    ) -> Result<Binned> {
        if options.count || options.overhead.is_some() {
            refuse!(
                BadOption,
                "{} and {} are for events, and these rows are read as {meaning}; leave them out, \
                 or change {}",
                Setting::Count,
                Setting::Overhead,
                Setting::ReadAs
            );
        }
        // A tool that prints whole seconds may take several readings in one. Amounts would have
        // to be added up, and a repeated row must not be.
        let shares_seconds =
            self.facts.is_one_series && steps.median == SECOND && meaning != ReadAs::Amounts;
        if steps.repeated >= 3 && steps.repeated * 5 >= steps.count * 2 && !shares_seconds {
            refuse!(
                Ambiguous,
                "most times occur more than once, as if several series were mixed; choose one with \
                 {}, give one file at a time, or add the rows up with {}",
                Setting::Column,
                Setting::ReadAs.set_to("events")
            );
        }
        let numbered =
            self.facts.time_is_guessed && steps.median == SECOND && self.rows.earliest <= SECOND;
        if numbered && options.slot.is_some_and(|slot| to_nanos(slot) % SECOND != 0) {
            refuse!(
                Ambiguous,
                "the first column may number the rows or give their times; use {} with {} to make \
                 each row a slot, or {} if it is in seconds",
                Setting::TimeColumn.set_to("none"),
                Setting::Column,
                Setting::TimeColumn.set_to("1")
            );
        }
        let speed = &PortSpeed::new(options, &self.unit(options))?;
        let series = Series { rows: &self.rows, steps, facts: &self.facts, options, speed };
        let mut binned = match meaning {
            ReadAs::Counter => counter::bin(&series, &mut self.warnings)?,
            _ => series.bin(meaning == ReadAs::Rates, &mut self.warnings)?,
        };
        if let Some(step) = binned.tick.filter(|&step| step > 1.05 * binned.slot) {
            self.warnings.push(ReadingWarning::SpreadRows { step }.into());
        }
        if let Some(window) = self.facts.window.filter(|&window| window > 1.05 * binned.slot) {
            self.warnings.push(ReadingWarning::MovingMean { window }.into());
        }
        self.warnings.extend(speed.warning());
        self.turn_over(&mut binned);
        if self.facts.untimed && meaning != ReadAs::Counter {
            self.drop_total(&mut binned);
        }
        Ok(binned)
    }

    /// Some tools write sent traffic negative, to draw it below the axis.
    fn turn_over(&mut self, binned: &mut Binned) {
        if binned.total < 0.0 && !binned.amounts.iter().any(|&amount| amount > 0.0) {
            for amount in &mut binned.amounts {
                *amount = amount.abs();
            }
            binned.total = -binned.total;
            self.warnings.push(ReadingWarning::TurnedOver {}.into());
        }
    }

    /// A bare column may end in its own sum, with no label to tell it by.
    fn drop_total(&mut self, binned: &mut Binned) {
        let Some((&last, rest)) = binned.amounts.split_last() else { return };
        let is_sum = (binned.total - 2.0 * last).abs() < 1e-9 * last;
        if is_sum && rest.iter().filter(|&&amount| amount > 0.0).count() >= FEWEST_IN_TOTAL {
            binned.amounts.pop();
            binned.total -= last;
            binned.events -= 1;
            binned.duration -= binned.slot;
            self.facts.skipped_rows += 1;
        }
    }

    fn unit(&self, options: &ReadOptions) -> Unit {
        if options.count {
            Unit::new(options.unit.as_deref().or(self.facts.row_name).unwrap_or("events"))
        } else {
            self.facts.unit.clone().unwrap_or_default()
        }
    }

    fn finish(mut self, meaning: ReadAs, binned: Binned, options: &ReadOptions) -> Result<Trace> {
        let Binned { ref amounts, start, slot, events, total, duration, .. } = binned;
        let missing_slots = binned.missing_slots();
        if missing_slots == amounts.len() {
            if self.warnings.iter().any(|warning| warning.data().contains_key("speed")) {
                refuse!(Empty, "every slot is above {}; check it and its unit", Setting::Speed);
            }
            refuse!(
                Empty,
                "no slot has a value; check {}, {} and {}, or give a shorter {}",
                Setting::Column,
                Setting::From,
                Setting::To,
                Setting::Slot
            );
        }
        if !total.is_finite() || amounts.iter().any(|amount| amount.abs() > LARGEST_AMOUNT) {
            refuse!(
                TooLarge { limit: LARGEST_AMOUNT },
                "the values are too large, beyond {LARGEST_AMOUNT:e}; check {} and {}",
                Setting::Column,
                Setting::Unit
            );
        }
        self.warnings.extend(binned.warning_of_gaps());
        let unit = self.unit(options);
        let facts = self.facts;
        let origin = Origin {
            format: facts.format.into(),
            read_as: meaning.to_string(),
            unit,
            events,
            total,
            duration,
            slot,
            slots: amounts.len(),
            missing_slots,
            start: to_seconds(start),
            column: facts.column.filter(|_| !options.count),
            selection: facts.selection,
            skipped_rows: facts.skipped_rows,
        };
        Ok(Trace::from_binned(binned, origin, self.warnings))
    }
}
