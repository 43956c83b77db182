//! From rows to a trace: decides what the rows stand for, and bins them accordingly.

use std::mem::take;

use super::bunches::{self, Bunches};
use super::cadence::Cadence;
use super::order::MOST_TO_TRY_SORTING;
use super::periods::Periods;
use super::port_speed::PortSpeed;
use super::series::Series;
use super::steps::Steps;
use super::{counter, refusals, steps, strays};
use crate::error::{Result, Setting, refuse};
use crate::read::{Facts, ReadAs, ReadOptions};
use crate::trace::arrivals::Store;
use crate::trace::bins::{Binned, Grid};
use crate::trace::clock::{Nanos, SECOND, to_nanos, to_seconds};
use crate::trace::events::{Filled, Slotting};
use crate::trace::rows::Rows;
use crate::trace::tick::EARLY_ROWS;
use crate::trace::{Origin, Trace, events};
use crate::units::Unit;
use crate::warning::{ReadingWarning, Warning};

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
        refusals::require_sizes(&self.facts, options)?;
        refusals::require_values(&self.facts, &self.rows)?;
        let counted = (options.count || options.overhead.is_some()).then_some(ReadAs::Events);
        let meaning = match options.read_as.or(self.facts.meaning).or(counted) {
            Some(meaning @ (ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)) => meaning,
            None if self.are_plainly_events()? => ReadAs::Events,
            known => {
                let mut steps = self.put_in_order(known.is_some())?;
                if known.is_none() && self.facts.hint == Some(ReadAs::Counter) {
                    // A replica that lags makes a counter seem to fall.
                    steps = self.keep_one_poller(ReadAs::Counter, steps)?;
                }
                refusals::require_clock(&self.facts, &steps)?;
                let periods = self.periods(&steps, known.is_some(), options)?;
                let meaning = known.map_or_else(|| self.infer(&steps, periods.is_some()), Ok)?;
                refusals::require_one_series(&self.facts, meaning, &steps)?;
                if meaning != ReadAs::Events {
                    let binned = self.bin_series(meaning, steps, periods, options)?;
                    return self.finish(meaning, binned, options);
                }
                meaning
            }
        };
        // A stretch that was asked for, and files that lie apart, are meant as they are.
        if options.from.or(options.to).is_none() && self.holes.is_empty() {
            self.warnings.extend(strays::narrow_events(&mut self.rows)?);
        }
        let binned = self.bin_events(options, None)?;
        let slotting = options.slotting(&self.unit(options));
        let store = Store::new(take(&mut self.rows), take(&mut self.holes));
        let trace = self.finish(meaning, binned, options)?;
        Ok(trace.with_events(store, slotting, options.packet_filter()))
    }

    /// The same for events that are kept elsewhere.
    pub fn into_trace_of_events(mut self, options: &ReadOptions, fill: &Fill) -> Result<Trace> {
        let binned = self.bin_events(options, Some(fill))?;
        self.finish(ReadAs::Events, binned, options)
    }

    fn are_plainly_events(&self) -> Result<bool> {
        let is_open =
            self.facts.hint.is_none() && !self.facts.untimed && !self.facts.states_periods;
        Ok(is_open
            && self.rows.count > MOST_TO_TRY_SORTING
            && steps::are_plainly_events(&self.rows)?)
    }

    /// The periods that the rows state. Spans that turn out to be something else are dropped.
    fn periods(
        &mut self,
        steps: &Steps,
        is_series: bool,
        options: &ReadOptions,
    ) -> Result<Option<Periods>> {
        if !self.facts.states_periods && !self.facts.rows_add_up {
            return Ok(None);
        }
        let periods = Periods::of(&self.rows, steps, &self.facts, options)?;
        let periods = periods.filter(|periods| is_series || periods.are_regular);
        if periods.is_none() {
            self.rows = self.rows.without_spans()?;
        }
        Ok(periods)
    }

    /// What the rows stand for, when neither the user nor the format has said.
    fn infer(&mut self, steps: &Steps, has_periods: bool) -> Result<ReadAs> {
        let regular = self.facts.untimed
            || has_periods
            || steps.are_even()
            || Cadence::of(&self.rows, steps, &self.facts)?.is_some();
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
        steps: Steps,
        periods: Option<Periods>,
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
        let periods = periods.filter(|_| meaning != ReadAs::Counter);
        let has_own_steps = periods.is_none() && !self.facts.is_periodic;
        let steps = &if has_own_steps { self.keep_one_poller(meaning, steps)? } else { steps };
        let cadence = Cadence::of(&self.rows, steps, &self.facts)?.filter(|_| has_own_steps);
        if let Some(cadence) = cadence.as_ref().filter(|_| meaning == ReadAs::Amounts) {
            self.facts.times_are_ends |= cadence.shows_ends(&self.rows)?;
        }
        let cadence = cadence.as_ref();
        let series =
            Series { rows: &self.rows, steps, facts: &self.facts, options, speed, cadence };
        let are_rates = meaning == ReadAs::Rates;
        let mut binned = match (meaning, periods) {
            (ReadAs::Counter, _) => counter::bin(&series, &mut self.warnings)?,
            (_, Some(periods)) => periods.bin(&series, are_rates, &mut self.warnings)?,
            (_, None) => series.bin(are_rates, &mut self.warnings)?,
        };
        if let Some(step) = binned.tick.filter(|&step| step > 1.05 * binned.slot) {
            self.warnings.push(ReadingWarning::SpreadRows { step }.into());
        } else if let Some(cadence) = cadence {
            self.warnings
                .extend(cadence.warning(to_nanos(binned.slot), options).map(Warning::from));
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

    /// Keeps one of the replicas that poll together, and returns the steps that are left.
    fn keep_one_poller(&mut self, meaning: ReadAs, steps: Steps) -> Result<Steps> {
        match bunches::find(&self.rows, &steps, &self.facts)? {
            None => Ok(steps),
            Some(Bunches::Replicas(rows)) => {
                self.rows = *rows;
                Steps::of(&self.rows)
            }
            Some(Bunches::Mixed(step)) => {
                Err(refusals::mixed("the rows come in bunches that disagree", meaning, step))
            }
        }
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
            if self.warnings.iter().any(Warning::is_about_speed) {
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
