//! The sizes of many links.

use super::goal::Promise;
use super::page::{Summarize, Summary};
use super::words::{self, cell, percent};
use crate::error::{Error, Spelling};
use crate::jobs::{LinkRow, Links};
use crate::sizing::Sizing;
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Links {
    fn summary(&self, spelling: Spelling) -> Summary {
        let sized =
            || self.rows.iter().filter_map(|row| Some((&row.name, row.sizing.as_ref().ok()?)));
        // A default goal may differ from link to link, and a model has no confidence.
        let promises: Vec<_> = sized().map(|(_, found)| Promise::of(found)).collect();
        let fullest = promises.iter().find(|it| it.confidence.is_some()).or(promises.first());
        let shared = fullest.filter(|one| promises.iter().all(|it| it.given() == one.given()));
        let share =
            format!("{} of {}", promises.len(), words::count(self.rows.len() as u64, "link"));
        let answer = match shared {
            Some(promise) => format!("sized {share}, so that {}", promise.clause()),
            None if promises.is_empty() => "no link could be sized".into(),
            None => format!("sized {share}, each for the goal that its row gives"),
        };
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let header =
            ["link", "recommended", "link rate", "needs", "kind", "goal", "read as", "warnings"];
        let row = |row| brief_row(row, shared.is_none(), spelling);
        summary.brief.table(header, self.rows.iter().map(row));
        shared.into_iter().for_each(|promise| promise.note_default(&mut summary.brief));
        let header = ["link", "mean rate", "capacity", "buffer", "utilization", "trace needed"];
        summary.details.table(header, sized().map(|(name, found)| detailed_row(name, found)));
        summary
    }
}

fn brief_row(row: &LinkRow, shows_goal: bool, spelling: Spelling) -> [String; 8] {
    let found = match &row.sizing {
        Ok(found) => found,
        Err(error) => return failed_row(&row.name, error, spelling),
    };
    let promise = Promise::of(found);
    let no_link_rate = if found.link_rates.is_empty() { "" } else { "none is enough" };
    let error = cell(found.relative_error, |error| format!(" ± {}", percent(error)));
    let read_as = found.source.as_ref().map(|it| format!("{}, {}", it.read_as, show_time(it.slot)));
    [
        row.name.clone(),
        cell(found.recommended, |size| promise.show(size)),
        found.link_rate.map_or(no_link_rate.into(), |rate| found.unit.rate(rate)),
        promise.show(super::microbursts::needed(found)) + &error,
        found.kind.to_string(),
        if shows_goal { promise.given() } else { String::new() },
        read_as.unwrap_or("model".into()),
        code_list(found.warnings.iter().map(|warning| warning.code)),
    ]
}

/// A link's name, and its error in the last column, where a long text displaces nothing.
pub(super) fn failed_row<const N: usize>(
    name: &str,
    error: &Error,
    spelling: Spelling,
) -> [String; N] {
    let mut cells = std::array::from_fn(|_| String::new());
    (cells[0], cells[N - 1]) = (name.into(), format!("error: {}", error.message_in(spelling)));
    cells
}

fn detailed_row(name: &str, found: &Sizing) -> [String; 6] {
    [
        name.into(),
        found.unit.rate(found.mean_rate),
        found.unit.rate(found.capacity),
        found.unit.amount(found.buffer),
        cell(found.utilization, percent),
        cell(found.replay, |size| Promise::of(found).show(size)),
    ]
}
