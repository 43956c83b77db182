//! Which links of a fleet run out, and when.

mod page;

use super::{Fleet, FleetRow, Orders};
use crate::error::{Setting, Spelling};
use crate::forecast::{Forecast, Quarter};
use crate::present::words::{cell, chosen_share, cost_of_orders, count, grouped, percent, some_of};
use crate::present::{Blocks, Cell, Columns, Listing, Summarize, Summary, Table, Tone, survey};
use crate::text::code_list;
use crate::units::{WEEK, show_time};
use crate::warning::{Day, WarningCode};

impl Summarize for Fleet {
    fn table(&self) -> Option<Table<'_>> {
        let described = |row: FleetRow| {
            (
                row.name,
                row.forecast.map(|found| Described { found, description: row.details.description }),
            )
        };
        let rows = move || self.rows().map(described);
        Some(columns().for_links().table(rows))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.answer(), &self.warnings, spelling);
        summary.brief.listing(self.listing(spelling));
        if self.cost.is_some() && self.orders.due > 0 {
            summary.brief.listing(quarters(self));
        }
        self.facts(&mut summary.brief, spelling);
        let header = [
            "link",
            "earliest",
            "latest",
            "growth from",
            "to",
            "recommended",
            "95th pct.",
            "read as",
        ];
        let fleet = self.clone();
        let rows = move || fleet.forecasts().map(|(name, found)| detailed_row(&name, &found));
        summary.details.listing(Listing::streamed(header, rows));
        survey::add(&mut summary, self.survey.as_ref());
        summary
    }
}

/// A row of the table.
struct Described {
    found: Forecast,
    description: Option<String>,
}

fn columns<'a>() -> Columns<'a, Described> {
    Columns::<Described>::with_units(|row| Some(row.found.unit.clone()))
        .rate("capacity", |row| row.found.capacity)
        .rate("need", |row| row.found.need_now())
        .number("utilization", |row| row.found.utilization())
        .date("order_by", |row| row.found.order_by)
        .date("runs_out_earliest", |row| row.found.runs_out.earliest)
        .date("runs_out_likely", |row| row.found.runs_out.likely)
        .date("runs_out_latest", |row| row.found.runs_out.latest)
        .rate("recommended", |row| row.found.recommended)
        .rate("link_rate", |row| row.found.link_rate)
        .number("growth", |row| row.found.growth.estimate)
        .number("growth_low", |row| row.found.growth.low)
        .number("growth_high", |row| row.found.growth.high)
        .rate("percentile_95", |row| row.found.percentile_95)
        .date("data_end", |row| Some(row.found.data_end))
        .plain("direction", |row| row.found.direction.clone())
        .rate("percentile_95_in", |row| row.found.directions.first()?.percentile_95)
        .rate("percentile_95_out", |row| row.found.directions.get(1)?.percentile_95)
        .number("quarter_change", |row| row.found.quarter_change())
        .text("order", |row| if row.found.is_due() { row.found.upgrade() } else { String::new() })
        .number("cost", |row| row.found.cost)
        .plain("description", |row| row.description.clone())
        .plain("kind", |row| row.found.kind)
        .text("warnings", |row| code_list(row.found.warnings.iter().map(|warning| warning.code)))
}

impl Fleet {
    /// What to order and by when, as a clause.
    fn answer(&self) -> String {
        let Orders { known, due, overdue, .. } = self.orders;
        let all = self.rows().len();
        let Some((name, first)) = self.forecasts().next() else {
            return "no link could be forecast".into();
        };
        let ahead = weeks_ahead(&first);
        let mut unknown = String::new();
        let without_capacity = all - self.failed - known;
        if without_capacity > 0 {
            unknown +=
                &format!("; no capacity was given for {}", count(without_capacity as u64, "link"));
        }
        if self.failed > 0 {
            unknown +=
                &format!("; no forecast could be made for {}", count(self.failed as u64, "link"));
        }
        if known == 0 {
            let made = some_of(all - self.failed, all, "link");
            return format!("forecast {made} for the next {ahead}");
        } else if due == 0 {
            return format!("nothing needs to be ordered in the next {ahead}{unknown}");
        }
        let overdue = match overdue {
            0 | 1 => String::new(),
            overdue => format!(", {overdue} of them now"),
        };
        let when = first.show_deadline();
        let cost = self.show_cost().map_or(String::new(), |cost| format!(", at a cost of {cost}"));
        format!(
            "order {} for {name} {when}; in the next {ahead}, {} {} an order\
             {overdue}{cost}{unknown}",
            first.upgrade(),
            some_of(due, all, "link"),
            if due == 1 { "needs" } else { "need" }
        )
    }

    fn show_cost(&self) -> Option<String> {
        Some(cost_of_orders(self.cost?, self.quarters.iter().map(|it| it.unpriced).sum()))
    }

    /// A row for each link, the most urgent first.
    fn listing(&self, spelling: Spelling) -> Listing {
        let header = [
            "link",
            "order",
            "by",
            "cost",
            "likely full",
            "capacity",
            "needs now",
            "direction",
            "growth",
            "recommended",
            "warnings",
        ];
        let fleet = self.clone();
        Listing::streamed(header, move || fleet.rows().map(move |row| brief_row(row, spelling)))
    }

    /// What holds for all the rows.
    fn facts(&self, blocks: &mut Blocks, spelling: Spelling) {
        let Some((_, first)) = self.forecasts().next() else { return };
        if first.capacity.is_some() {
            let sure = chosen_share(first.confidence);
            let mut by = format!("the earliest that a link may fill, with {sure} confidence");
            let terms = |found: &Forecast| (found.lead_time, found.limit);
            let are_alike = self.forecasts().all(|(_, found)| terms(&found) == terms(&first));
            if !are_alike {
                by += ", by each link's own limit and lead time";
            } else if first.lead_time > 0.0 {
                by += &format!(", less the {} that an upgrade takes", show_time(first.lead_time));
            }
            if are_alike && first.limit < 1.0 {
                by += &format!("; {} of a link counts as full", chosen_share(first.limit));
            }
            blocks.fact("Order by", by);
        } else {
            let option = Setting::Capacities.name_in(spelling);
            blocks.fact("Runs out", format!("give {option} to see when each link does"));
        }
        blocks.fact("Goal", first.weekly_goal());
        let data = format!("a {} from data up to {}", first.kind, Day(self.now));
        blocks.fact("Basis", format!("{data}; growth is for a year"));
    }
}

fn weeks_ahead(found: &Forecast) -> String {
    count(((found.end() - found.now()) / WEEK).round() as u64, "week")
}

impl Quarter {
    fn show_cost(&self) -> Option<String> {
        Some(cost_of_orders(self.cost?, self.unpriced))
    }
}

/// The number of orders in each quarter and their cost, and then the totals.
fn quarters(fleet: &Fleet) -> Listing {
    let highest = fleet.quarters.iter().filter_map(|quarter| quarter.cost).fold(0.0, f64::max);
    let row = |quarter: &Quarter| {
        let cost = quarter.show_cost().unwrap_or_default();
        let bar = quarter.cost.map(|cost| cost / highest);
        [quarter.name().into(), grouped(quarter.orders as u64).into(), Cell { bar, ..cost.into() }]
    };
    let total = [
        Cell { tone: Tone::Chosen, .."Total".into() },
        grouped(fleet.orders.due as u64).into(),
        fleet.show_cost().unwrap_or_default().into(),
    ];
    Listing::new(["quarter", "orders", "cost"], fleet.quarters.iter().map(row).chain([total]))
}

fn brief_row(row: FleetRow, spelling: Spelling) -> [Cell; 11] {
    let found = match row.forecast {
        Ok(found) => found,
        Err(error) => return Cell::failed_row(&row.name, &error, spelling),
    };
    let rate = |rate| found.unit.rate(rate);
    let share = cell(found.utilization(), |share| format!(" ({})", percent(share)));
    // With no capacity nothing says that the link must grow, so there is a size and no order.
    let enough = found.capacity.is_none().then_some(found.link_rate.unwrap_or(found.recommended));
    [
        row.name,
        if found.is_due() { found.upgrade() } else { String::new() },
        cell(found.order_by, |date| found.show_date(Some(date))),
        found.show_cost(),
        likely_full(&found).text,
        cell(found.capacity, rate),
        cell(found.need_now(), rate) + &share,
        found.direction.clone().unwrap_or_default(),
        growth(&found).text,
        cell(enough, rate),
        code_list(found.warnings.iter().map(|warning| warning.code)),
    ]
    .map(Cell::from)
}

fn sorted(key: Option<f64>, text: String) -> Cell {
    Cell { key, ..text.into() }
}

fn likely_full(found: &Forecast) -> Cell {
    let dates = found.runs_out;
    let earlier = dates.earliest.filter(|_| dates.earliest != dates.likely);
    Cell {
        note: cell(earlier, |date| format!("from {}", found.show_date(Some(date)))),
        ..sorted(dates.likely, cell(found.capacity, |_| found.show_date(dates.likely)))
    }
}

fn growth(found: &Forecast) -> Cell {
    let [low, estimate, high] = found.show_growth();
    // A full link hides its own growth.
    let is_full = found.warnings.iter().any(|warning| warning.code == WarningCode::Saturated);
    Cell {
        text: estimate + if is_full { " or more" } else { "" },
        note: if low == high { String::new() } else { format!("{low} to {high}") },
        key: Some(found.growth.estimate),
        ..Cell::default()
    }
}

fn detailed_row(name: &str, found: &Forecast) -> [String; 8] {
    let date = |date| cell(found.capacity, |_| found.show_date(date));
    let [least_growth, _, most_growth] = found.show_growth();
    let source = &found.source;
    [
        name.into(),
        date(found.runs_out.earliest),
        date(found.runs_out.latest),
        least_growth,
        most_growth,
        found.unit.rate(found.recommended),
        cell(found.percentile_95, |rate| found.unit.rate(rate)),
        format!(
            "{}, {} for {}",
            source.read_as,
            show_time(source.slot),
            show_time(source.duration)
        ),
    ]
}
