//! The sizes of many links.

use super::{LinkRow, Links};
use crate::ask::size::Sizing;
use crate::ask::size::document::columns;
use crate::error::Spelling;
use crate::present::goal::{Promise, link_on_offer};
use crate::present::words::{self, cell, percent};
use crate::present::{Cell, Listing, Quantity, Summarize, Summary, Table, survey};
use crate::text::code_list;
use crate::units::show_time;

impl Summarize for Links {
    fn table(&self) -> Option<Table<'_>> {
        let rows = || self.rows().map(|row| (row.name, row.sizing));
        // All the links are asked for a capacity, or all for a buffer.
        let first = self.sized().next();
        let sought = first.map_or(Quantity::Rate, |(_, found)| Quantity::sought_for(found.goal));
        Some(columns(sought).for_links().table(rows))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        // A default goal may differ from link to link, and a model has no confidence.
        let all = || self.sized().map(|(_, found)| found);
        let fullest = all().find(|found| found.recommended.is_some()).or_else(|| all().next());
        let is_shared = |one: &Promise| all().all(|it| it.promise().given() == one.given());
        let shared = fullest.as_ref().map(Sizing::promise).filter(is_shared);
        let links = self.rows().len();
        let share = words::some_of(links - self.failed, links, "link");
        let answer = match shared {
            Some(promise) => format!("sized {share}, so that {}", promise.clause()),
            None if fullest.is_none() => "no link could be sized".into(),
            None => format!("sized {share}, each for the goal that its row gives"),
        };
        let mut summary = Summary::new(&answer, &self.warnings, spelling);
        let header = [
            "link",
            "recommended",
            "direction",
            "link rate",
            "cost",
            "needs",
            "kind",
            "goal",
            "read as",
            "warnings",
        ];
        let links = self.clone();
        let shows_goal = shared.is_none();
        let row = move |row| brief_row(&row, shows_goal, spelling);
        summary.brief.listing(Listing::streamed(header, move || links.rows().map(row)));
        if let Some(promise) = shared {
            promise.note_default(&mut summary.brief);
        }
        let header = ["link", "mean rate", "capacity", "buffer", "utilization", "trace needed"];
        let links = self.clone();
        let row = |(name, found): (String, _)| detailed_row(&name, &found);
        summary.details.listing(Listing::streamed(header, move || links.sized().map(row)));
        survey::add(&mut summary, self.survey.as_ref());
        summary
    }
}

impl Links {
    fn sized(&self) -> impl Iterator<Item = (String, Sizing)> + use<> {
        self.rows().filter_map(|row| Some((row.name, row.sizing.ok()?)))
    }
}

fn brief_row(row: &LinkRow, shows_goal: bool, spelling: Spelling) -> [Cell; 10] {
    let found = match &row.sizing {
        Ok(found) => found,
        Err(error) => return Cell::failed_row(&row.name, error, spelling),
    };
    let promise = found.promise();
    let error = cell(found.relative_error, |error| format!(" ± {}", percent(error)));
    let read_as = found.source.as_ref().map(|it| format!("{}, {}", it.read_as, show_time(it.slot)));
    [
        row.name.clone(),
        cell(found.recommended, |size| promise.show(size)),
        found.direction.clone().unwrap_or_default(),
        link_on_offer(&found.unit, found.link_rate, &found.link_rates),
        cell(found.cost, words::money),
        promise.show(found.shown_size()) + &error,
        found.kind.to_string(),
        if shows_goal { promise.given() } else { String::new() },
        read_as.unwrap_or("model".into()),
        code_list(found.warnings.iter().map(|warning| warning.code)),
    ]
    .map(Cell::from)
}

fn detailed_row(name: &str, found: &Sizing) -> [String; 6] {
    [
        name.into(),
        found.unit.rate(found.mean_rate),
        found.unit.rate(found.capacity),
        found.unit.amount(found.buffer),
        cell(found.utilization, percent),
        cell(found.replay, |size| found.promise().show(size)),
    ]
}
