//! Rows that each give the amount or the mean rate of a stretch of time.

use super::cadence::Cadence;
use super::port_speed::PortSpeed;
use super::steps::{Steps, common_step};
use super::stretches::{LONGEST_STEP, Stretches};
use crate::error::Result;
use crate::read::{Facts, ReadOptions};
use crate::trace::bins::{Binned, Grid, MAX_SLOTS};
use crate::trace::clock::{Nanos, SECOND, to_nanos, to_seconds};
use crate::trace::rows::{Row, Rows};
use crate::warning::{ReadingWarning, Warning};

/// Rows in order of time, and what is known of them.
pub struct Series<'a> {
    pub rows: &'a Rows,
    pub steps: &'a Steps,
    pub facts: &'a Facts,
    pub options: &'a ReadOptions,
    pub speed: &'a PortSpeed,
    /// The step at each time, if it changes.
    pub cadence: Option<&'a Cadence>,
}

impl Series<'_> {
    pub fn bin(&self, are_rates: bool, warnings: &mut Vec<Warning>) -> Result<Binned> {
        let Self { rows, steps, options, .. } = *self;
        let step = self.step()?;
        // Only the part between `from` and `to` need fit, so that they can cut off a wrong time.
        let is_vast = (rows.latest - rows.earliest) / step >= MAX_SLOTS as Nanos;
        if is_vast || self.cadence.is_some() || (!steps.are_even() && !self.lie_on_grid(step)?) {
            return self.uneven(step, are_rates, warnings);
        }
        let own = self.even(step, are_rates, warnings)?;
        let slot = options.slot.map_or(step, to_nanos);
        let whole = own.start + own.amounts.len() as Nanos * step;
        let (from, to) = options.window().within(own.start, whole)?;
        if slot == step && (from, to) == (own.start, whole) {
            return Ok(own);
        }
        // Rows are kept whole: those that start between `from` and `to`.
        let edge = |time: Nanos| own.start + (time - own.start + step - 1) / step * step;
        let end = if own.last_is_partial { own.start + to_nanos(own.duration) } else { whole };
        let mut stretches =
            Stretches::new(Grid::new(edge(from).min(end), edge(to).min(end), slot)?);
        for (index, &amount) in own.amounts.iter().enumerate() {
            let start = own.start + index as Nanos * step;
            stretches.add(start, end.min(start + step), amount);
        }
        let binned = stretches.finish(step, warnings);
        Ok(Binned { slot: if slot == step { own.slot } else { binned.slot }, ..binned })
    }

    /// The time that one row covers.
    fn step(&self) -> Result<Nanos> {
        let Self { rows, steps, facts, options, .. } = *self;
        if let Some(cadence) = self.cadence {
            return Ok(cadence.slot(options));
        }
        Ok(match (steps.median, facts.stated_step) {
            (0, _) if rows.latest_end > rows.latest => rows.latest_end - rows.latest,
            (0, stated) => options.slot.map(to_nanos).or(stated).unwrap_or(SECOND),
            _ if steps.are_even() => steps.nominal(),
            // Where many rows are absent, the median step is several rows long.
            (_, Some(stated)) if self.lie_on_grid(stated)? => stated,
            _ if facts.is_periodic => common_step(rows)?,
            _ => steps.nominal(),
        })
    }

    /// Whether every step is a whole number of `step`s, as when many rows are absent.
    fn lie_on_grid(&self, step: Nanos) -> Result<bool> {
        let mut last = self.rows.earliest;
        let mut all = true;
        self.rows.each(|Row { time, .. }| {
            all &= (time - last + step / 100) % step <= step / 50;
            last = time;
        })?;
        Ok(all)
    }

    /// One slot for each row.
    fn even(&self, step: Nanos, are_rates: bool, warnings: &mut Vec<Warning>) -> Result<Binned> {
        let Self { rows, facts, .. } = *self;
        let slot = facts.exact_step.filter(|&exact| (to_nanos(exact) - step).abs() <= 1);
        let slot = slot.unwrap_or(to_seconds(step));
        let expected = Grid::new(rows.earliest, rows.latest + 1, step)?.slots;
        let mut amounts: Vec<f64> = Vec::with_capacity(expected + 1);
        let usual = self.steps.usual();
        let factor = if are_rates { slot } else { 1.0 };
        // Where most rows are absent, the usual step is several rows long.
        let usual = if step * 3 < self.steps.median * 2 { step..=step } else { usual };
        let mut last = rows.earliest;
        let mut anchor = (rows.earliest, 0);
        let mut repeats = Repeats::default();
        rows.each(|Row { time, value, .. }| {
            // Counting from the last regular row keeps a slow drift from opening false gaps.
            let index = if time > last && usual.contains(&(time - last)) {
                anchor = (time, amounts.len());
                amounts.len()
            } else {
                anchor.1 + ((time - anchor.0 + step / 2) / step) as usize
            };
            last = time;
            let amount = self.speed.admit(value * factor, time, slot);
            if index < amounts.len() {
                if let Some(mean) = amounts.last_mut() {
                    repeats.merge(mean, amount, time);
                }
            } else {
                amounts.resize(index, f64::NAN);
                amounts.push(amount);
                repeats.in_this_slot = 0;
            }
        })?;
        repeats.report(warnings);
        let known = amounts.iter().filter(|amount| !amount.is_nan());
        let (events, total) =
            known.fold((0, 0.0), |(count, sum), amount| (count + 1, sum + amount));
        let last_span = rows.latest_end.saturating_sub(rows.latest);
        let last_is_partial = (1..step * 9 / 10).contains(&last_span);
        if last_is_partial {
            warnings.push(ReadingWarning::PartialLastRow { covered: to_seconds(last_span) }.into());
        }
        let lacking = if last_is_partial { to_seconds(step - last_span) } else { 0.0 };
        Ok(Binned {
            start: rows.earliest - if facts.times_are_ends { step } else { 0 },
            duration: amounts.len() as f64 * slot - lacking,
            amounts,
            slot,
            last_is_partial,
            events,
            total,
            tick: None,
        })
    }

    /// Each row lasts until the next, or since the last if times mark the ends of rows.
    fn uneven(&self, step: Nanos, are_rates: bool, warnings: &mut Vec<Warning>) -> Result<Binned> {
        let Self { rows, facts, options, .. } = *self;
        let step_at = |time: Nanos| self.cadence.map_or(step, |cadence| cadence.step_at(time));
        let first_step = step_at(rows.earliest);
        let last_step = step_at(rows.latest);
        let end =
            if rows.latest_end > rows.latest { rows.latest_end } else { rows.latest + last_step };
        let (from, to) = if facts.times_are_ends {
            options.window().within(rows.earliest - first_step, end - last_step)?
        } else {
            options.window().within(rows.earliest, end)?
        };
        let mut stretches =
            Stretches::new(Grid::new(from, to, options.slot.map_or(step, to_nanos))?);
        let mut add = |row: Row, before: Nanos, after: Nanos| {
            let room = if facts.times_are_ends { row.time - before } else { after - row.time };
            let usual = step_at(if facts.times_are_ends { before } else { row.time });
            // Where the step is known for each time, one row that is absent already shows.
            let longest = if self.cadence.is_some() { usual * 3 / 2 } else { LONGEST_STEP * usual };
            let length = match row.span {
                1.. if after > rows.latest => row.span,
                1.. => row.span.min(room),
                _ if room > longest => usual,
                _ => room,
            };
            let start = if facts.times_are_ends { row.time - length } else { row.time };
            let factor = if are_rates { to_seconds(length) } else { 1.0 };
            let amount = self.speed.admit(row.value * factor, start, to_seconds(length));
            stretches.add(start, start + length, amount);
        };
        let mut before = rows.earliest - first_step;
        let mut held = None::<Row>;
        let mut repeats = Repeats::default();
        rows.each(|row| match &mut held {
            Some(same) if same.time == row.time => {
                repeats.merge(&mut same.value, row.value, row.time)
            }
            _ => {
                if let Some(done) = held.replace(row) {
                    add(done, before, row.time);
                    before = done.time;
                }
                repeats.in_this_slot = 0;
            }
        })?;
        if let Some(last) = held {
            add(last, before, last.time + last_step);
        }
        repeats.report(warnings);
        Ok(stretches.finish(step, warnings))
    }
}

/// Rows that claim a slot which another has taken. Adding them up would invent a burst.
#[derive(Default)]
pub struct Repeats {
    count: u64,
    first: Nanos,
    in_this_slot: u32,
}

impl Repeats {
    pub fn note(&mut self, time: Nanos) {
        if self.count == 0 {
            self.first = time;
        }
        self.count += 1;
    }

    fn merge(&mut self, mean: &mut f64, value: f64, time: Nanos) {
        self.note(time);
        if mean.is_nan() {
            *mean = value;
        } else if !value.is_nan() {
            self.in_this_slot += 1;
            *mean += (value - *mean) / f64::from(self.in_this_slot + 1);
        }
    }

    fn report(&self, warnings: &mut Vec<Warning>) {
        let rows = self.count;
        let first_at = to_seconds(self.first);
        if rows > 0 {
            warnings.push(ReadingWarning::RepeatsAveraged { rows, first_at }.into());
        }
    }

    /// The warning for a counter, of which only the first reading at each time is kept.
    pub fn report_dropped(&self, warnings: &mut Vec<Warning>) {
        let rows = self.count;
        let first_at = to_seconds(self.first);
        if rows > 0 {
            warnings.push(ReadingWarning::RepeatsDropped { rows, first_at }.into());
        }
    }
}
