//! One link on a fleet's page: its row, and the sheet that its name opens.

use std::sync::Arc;

use super::spark::small_plot;
use crate::ask::forecast::fleet::FleetRow;
use crate::ask::forecast::fleet::document::{growth, likely_full, sorted};
use crate::error::Spelling;
use crate::forecast::Forecast;
use crate::present::page::Html;
use crate::present::warnings::headline;
use crate::present::words::{cell, percent, sentence, signed_percent};
use crate::present::{Cell, Tone};

pub(super) const HEADER: [&str; 10] = [
    "link",
    "weekly need",
    "capacity",
    "needs now",
    "95th percentile",
    "since last quarter",
    "growth in a year",
    "likely full",
    "order",
    "warnings",
];
/// Only so many of the most urgent links have a sheet, which keeps a page within some megabytes.
pub(super) const MOST_SHEETS: usize = 2000;
/// So many of those with an order are printed.
const MOST_PRINTED: usize = 24;
const CHART_SIZE: [f64; 2] = [760.0, 300.0];

/// A link's name above its description. `place` is that of its row.
pub(super) fn name_cell(row: &FleetRow, place: usize) -> Cell {
    let note = row.details.description.clone().unwrap_or_default();
    let cell = Cell { note, ..row.name.clone().into() };
    if row.forecast.is_err() || place >= MOST_SHEETS {
        return cell;
    }
    let name = row.name.clone();
    cell.drawn_by(move |html| {
        html.element("button", &[("popovertarget", &sheet_id(place))], |html| html.words(&name));
    })
}

fn sheet_id(place: usize) -> String {
    format!("link-{place}")
}

pub(super) fn row((place, row): (usize, FleetRow)) -> [Cell; 10] {
    let name = name_cell(&row, place);
    let found = match row.forecast {
        Ok(found) => Arc::new(found),
        Err(error) => return Cell::failed_row(&row.name, &error, Spelling::Command),
    };
    let rate = |rate| found.unit.rate(rate);
    let share = found.utilization().map(percent);
    let share: Vec<String> = share.into_iter().chain(found.direction.clone()).collect();
    let change = found.quarter_change();
    [
        name,
        small_plot(&found),
        Cell { note: found.show_members(), ..sorted(found.capacity, cell(found.capacity, rate)) },
        Cell {
            note: share.join(", "),
            ..sorted(found.utilization(), cell(found.need_now(), rate))
        },
        billed(&found),
        sorted(change, cell(change, signed_percent)),
        growth(&found),
        likely_full(&found),
        order(&found),
        headlines(&found),
    ]
}

/// The 95th percentile of each direction, with the one that is billed in bold.
fn billed(found: &Arc<Forecast>) -> Cell {
    let whole =
        sorted(found.percentile_95, cell(found.percentile_95, |rate| found.unit.rate(rate)));
    if found.directions.is_empty() {
        return whole;
    }
    let found = Arc::clone(found);
    whole.drawn_by(move |html| {
        for own in &found.directions {
            let is_billed = own.percentile_95 == found.percentile_95;
            let rate = cell(own.percentile_95, |rate| found.unit.rate(rate));
            let words = format!("{} {rate}", own.direction.as_deref().unwrap_or_default());
            html.text(if is_billed { r#"p class="chosen""# } else { "p" }, words);
        }
    })
}

fn order(found: &Forecast) -> Cell {
    // With no capacity nothing says that the link must grow, so there is a size and no order.
    if found.capacity.is_none() {
        let size = found.unit.rate(found.link_rate.unwrap_or(found.recommended));
        return format!("{size} is enough").into();
    } else if !found.is_due() {
        return sorted(found.order_by, String::new());
    }
    let tone = if found.is_overdue() { Tone::Urgent } else { Tone::Plain };
    Cell { tone, note: found.show_deadline(), ..sorted(found.order_by, found.upgrade()) }
}

fn headlines(found: &Forecast) -> Cell {
    let mut all: Vec<&str> = found.warnings.iter().map(|warning| headline(warning.code)).collect();
    all.dedup();
    let words = all.join("; ");
    let cell = sorted(Some(all.len() as f64), words.clone());
    if all.is_empty() {
        cell
    } else {
        cell.drawn_by(move |html| html.text(r#"p class="small""#, &words))
    }
}

/// A link's answer, chart and warnings. The browser shows it when its name is clicked.
pub(super) fn sheet(html: &mut Html, place: usize, row: &FleetRow) {
    let Ok(found) = &row.forecast else { return };
    let class = if found.is_due() && place < MOST_PRINTED { "printed" } else { "" };
    html.element("article popover", &[("id", &sheet_id(place)), ("class", class)], |html| {
        html.element(r#"button class="close""#, &[("popovertarget", &sheet_id(place))], |html| {
            html.words("Close")
        });
        html.text("h3", &row.name);
        let members = (!row.details.members.is_empty()).then(|| row.details.members.join(" + "));
        for line in row.details.description.iter().chain(&members) {
            html.text(r#"p class="small""#, line);
        }
        html.prose("p", sentence(&found.answer()));
        html.plot(&found.light_plot(), CHART_SIZE[0], CHART_SIZE[1]);
        for warning in &found.warnings {
            html.prose(r#"p class="small""#, sentence(&warning.message_in(Spelling::Command)));
        }
    });
}
