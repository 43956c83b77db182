//! The sizes of many links.

mod csv;

use super::{LinkRow, Links};
use crate::ask::size::Sizing;
use crate::ask::size::document::columns;
use crate::error::{Error, Spelling};
use crate::present::Table;
use crate::present::goal::Promise;
use crate::present::summary::{Summarize, Summary};
use crate::present::words::{self, cell, percent};
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Links {
    fn table(&self) -> Option<Table<'_>> {
        let rows = || self.rows().map(|row| (row.name, row.sizing));
        Some(columns().for_links(Spelling::Command).table(rows))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        // A default goal may differ from link to link, and a model has no confidence.
        let all = || self.sized().map(|(_, found)| found);
        let fullest = all().find(|found| found.recommended.is_some()).or_else(|| all().next());
        let is_shared = |one: &Promise| all().all(|it| Promise::of(&it).given() == one.given());
        let shared = fullest.as_ref().map(Promise::of).filter(is_shared);
        let links = self.rows().len();
        let share = format!("{} of {}", links - self.failed, words::count(links as u64, "link"));
        let answer = match shared {
            Some(promise) => format!("sized {share}, so that {}", promise.clause()),
            None if fullest.is_none() => "no link could be sized".into(),
            None => format!("sized {share}, each for the goal that its row gives"),
        };
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let header =
            ["link", "recommended", "link rate", "needs", "kind", "goal", "read as", "warnings"];
        let (links, shows_goal) = (self.clone(), shared.is_none());
        let row = move |row| brief_row(&row, shows_goal, spelling);
        summary.brief.long_table(header, move || links.rows().map(row));
        shared.into_iter().for_each(|promise| promise.note_default(&mut summary.brief));
        let header = ["link", "mean rate", "capacity", "buffer", "utilization", "trace needed"];
        let (links, row) = (self.clone(), |(name, found): (String, _)| detailed_row(&name, &found));
        summary.details.long_table(header, move || links.sized().map(row));
        summary
    }
}

impl Links {
    fn sized(&self) -> impl Iterator<Item = (String, Sizing)> + use<> {
        self.rows().filter_map(|row| Some((row.name, row.sizing.ok()?)))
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
        promise.show(crate::ask::microbursts::document::needed(found)) + &error,
        found.kind.to_string(),
        if shows_goal { promise.given() } else { String::new() },
        read_as.unwrap_or("model".into()),
        code_list(found.warnings.iter().map(|warning| warning.code)),
    ]
}

/// A link's name, and its error in the last column, where a long text displaces nothing.
pub(crate) fn failed_row<const N: usize>(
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
