//! What to order in each quarter, and what that costs.

use super::link::name_cell;
use crate::ask::forecast::fleet::Fleet;
use crate::ask::forecast::fleet::document::quarters;
use crate::forecast::Forecast;
use crate::present::page::{Part, Section};
use crate::present::words::{cell, count};
use crate::present::{Cell, Listing, Tone};

/// With more orders than this, each quarter's list is folded until it is asked for.
const MOST_UNFOLDED: usize = 40;
const INTRO: &str = "An order stands in the quarter in which it must be placed. A link's name opens \
    its history and its forecast.";

/// The section that opens the page, if any order is due.
pub(super) fn section(fleet: &Fleet) -> Option<Section> {
    let mut rows = vec![Vec::new(); fleet.quarters.len()];
    for (place, row) in fleet.rows().enumerate() {
        if let Ok(found) = &row.forecast
            && let Some(quarter) = fleet.budget.quarter_of(found)
        {
            rows[quarter].push(order(name_cell(&row, place), found));
        }
    }
    let is_open = fleet.orders.due <= MOST_UNFOLDED;
    let mut parts = vec![Part::Listing(quarters(fleet))];
    for (quarter, rows) in fleet.quarters.iter().zip(rows).filter(|(_, rows)| !rows.is_empty()) {
        let cost = quarter.show_cost().map_or(String::new(), |cost| format!(", for {cost}"));
        let label = format!("{}: {}{cost}", quarter.name(), count(quarter.orders as u64, "order"));
        let listing = Listing::new(["link", "today", "order", "by", "likely full", "cost"], rows);
        parts.push(Part::Folded { label, is_open, listing });
    }
    (fleet.orders.due > 0).then(|| Section::new("What to order in each quarter", INTRO, parts))
}

fn order(name: Cell, found: &Forecast) -> [Cell; 6] {
    let tone = if found.is_overdue() { Tone::Urgent } else { Tone::Plain };
    [
        name,
        Cell {
            note: found.show_members(),
            ..cell(found.capacity, |rate| found.unit.rate(rate)).into()
        },
        found.upgrade().into(),
        Cell { tone, ..found.show_date(found.order_by).into() },
        found.show_date(found.runs_out.likely).into(),
        found.show_cost().into(),
    ]
}
