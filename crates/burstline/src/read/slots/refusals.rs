//! Rows that would give a wrong answer if they were read as one series, or as events.

use super::steps::Steps;
use crate::error::{Error, Result, Setting, Text, input_error, refuse, text};
use crate::read::{Facts, ReadAs, ReadOptions};
use crate::trace::clock::{Nanos, SECOND, to_seconds};
use crate::trace::rows::{Row, Rows};

/// Labelled rows that differ at the same times for longer than this, and in so many rows, are not
/// the hour that repeats in autumn.
const LONGEST_CLASH: Nanos = 6 * 3600 * SECOND;
const MOST_CLASHES: u64 = 24;
/// A monitoring system polls no more often than this, while events may be stamped to the second.
const SHORTEST_POLL: Nanos = 10 * SECOND;
/// Fewer steps may be alike by chance.
const FEWEST_STEPS: u64 = 8;
/// Bare times are told from polls by so many of the first.
const PROBED_ROWS: usize = 1000;

/// Refuses to add up what the file says are rates or running totals.
pub fn require_sizes(facts: &Facts, options: &ReadOptions) -> Result<()> {
    let held = match facts.meaning {
        Some(ReadAs::Rates) => "rates",
        Some(ReadAs::Counter) => "running totals",
        _ => return Ok(()),
    };
    match options.read_as {
        Some(given @ (ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)) if !options.count => refuse!(
            BadOption,
            "the values are {held}, which do not add up as the sizes of {given} do; leave out {}, \
             and read one series at a time",
            Setting::ReadAs
        ),
        _ => Ok(()),
    }
}

/// Refuses to count rows that come as regularly as polls, whose values must have been missed.
pub fn require_values(facts: &Facts, rows: &Rows) -> Result<()> {
    if !facts.lacks_values {
        return Ok(());
    }
    let mut first = Rows::default();
    for time in rows.first_times(PROBED_ROWS)? {
        first.push(Row::new(time, 1.0))?;
    }
    let steps = Steps::of(&first)?;
    if steps.repeated == 0 && are_polls(&steps) {
        refuse!(
            Unreadable,
            "the rows come as regularly as polls, but no column of values was found; name it with \
             {}, or count the rows with {}",
            Setting::Column,
            Setting::Count
        );
    }
    Ok(())
}

/// Refuses a column of times that never moves.
pub fn require_clock(facts: &Facts, steps: &Steps) -> Result<()> {
    if steps.median == 0 && steps.count >= 2 && !facts.rows_add_up {
        refuse!(
            Ambiguous,
            "all the rows have the same time, so that column is no clock; name the times with {}, \
             or take the rows in order with {} and {}",
            Setting::TimeColumn,
            Setting::TimeColumn.set_to("none"),
            Setting::Slot
        );
    }
    Ok(())
}

/// Refuses rows that are of several series, unless they are events, which add up.
pub fn require_one_series(facts: &Facts, meaning: ReadAs, steps: &Steps) -> Result<()> {
    let is_series = meaning != ReadAs::Events;
    if let Some(error) = facts.mixture.as_ref().filter(|_| is_series || are_polls(steps)) {
        return Err(error.clone());
    }
    // A tool that prints whole seconds may take several readings in one. Amounts would have to be
    // added up, and a repeated row must not be.
    let shares_seconds =
        facts.is_one_series && steps.median == SECOND && meaning != ReadAs::Amounts;
    let clashes = steps.clashes();
    let are_most = clashes >= 3 && clashes * 5 >= steps.count * 2;
    let last_long = clashes > MOST_CLASHES && Nanos::from(clashes) * steps.median > LONGEST_CLASH;
    let is_mixed = are_most || (facts.has_labels && last_long);
    if is_series && is_mixed && !shares_seconds && !facts.rows_add_up {
        return Err(mixed("many times occur more than once", meaning, steps.nominal()));
    }
    Ok(())
}

/// The refusal of several series with this step, which `sign` gives away.
pub fn mixed(sign: &str, meaning: ReadAs, step: Nanos) -> Error {
    // Only amounts add up, and only in slots that are as long as their step.
    let sum = match meaning {
        ReadAs::Amounts => text!(
            ", or add the rows up with {} and {}",
            Setting::ReadAs.set_to("events"),
            Setting::Slot.set_to(to_seconds(step))
        ),
        _ => Text::default(),
    };
    input_error!(
        Ambiguous,
        "{sign}, as if several series were mixed; choose one with {}, or give one file at a time{}",
        Setting::Column,
        sum
    )
}

/// Whether the rows come at even steps, though several may share a time.
fn are_polls(steps: &Steps) -> bool {
    let distinct = steps.count - steps.repeated;
    steps.median >= SHORTEST_POLL
        && distinct >= FEWEST_STEPS
        && steps.usual_count() * 10 >= distinct * 9
}
