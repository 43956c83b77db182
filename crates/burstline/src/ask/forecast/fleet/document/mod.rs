//! Which links of a fleet run out, and when.

mod page;

use std::sync::Arc;

use super::{Fleet, FleetRow, Orders};
use crate::error::{Setting, Spelling};
use crate::forecast::Forecast;
use crate::present::words::{cell, chosen_share, count, percent};
use crate::present::{Blocks, Cell, Columns, Listing, Summarize, Summary, Table, Tone};
use crate::text::code_list;
use crate::units::{WEEK, show_time};
use crate::warning::{Day, WarningCode};

impl Summarize for Fleet {
    fn table(&self) -> Option<Table<'_>> {
        let rows = || self.rows().map(|row| (row.name, row.forecast));
        Some(columns().for_links().table(rows))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.answer(), &self.warnings, spelling);
        summary.brief.listing(self.listing(spelling));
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
        summary
    }
}

fn columns<'a>() -> Columns<'a, Forecast> {
    Columns::<Forecast>::with_units(|found| Some(found.unit.clone()))
        .rate("capacity", |found| found.capacity)
        .rate("need", Forecast::need_now)
        .number("utilization", Forecast::utilization)
        .date("order_by", |found| found.order_by)
        .date("runs_out_earliest", |found| found.runs_out.earliest)
        .date("runs_out_likely", |found| found.runs_out.likely)
        .date("runs_out_latest", |found| found.runs_out.latest)
        .rate("recommended", |found| found.recommended)
        .rate("link_rate", |found| found.link_rate)
        .number("growth", |found| found.growth.estimate)
        .number("growth_low", |found| found.growth.low)
        .number("growth_high", |found| found.growth.high)
        .rate("percentile_95", |found| found.percentile_95)
        .date("data_end", |found| Some(found.data_end))
        .plain("kind", |found| found.kind)
        .text("warnings", |found| code_list(found.warnings.iter().map(|warning| warning.code)))
}

impl Fleet {
    /// What to order and by when, as a clause.
    fn answer(&self) -> String {
        let Orders { known, due, overdue, .. } = self.orders;
        let all = self.rows().len();
        let Some((name, first)) = self.forecasts().next() else {
            return "no link could be forecast".into();
        };
        let links = count(all as u64, "link");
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
            return format!("forecast {} of {links} for the next {ahead}", all - self.failed);
        } else if due == 0 {
            return format!("nothing needs to be ordered in the next {ahead}{unknown}");
        }
        let overdue = match overdue {
            0 | 1 => String::new(),
            overdue => format!(", {overdue} of them now"),
        };
        let date = first.show_date(first.order_by);
        let when = if first.is_overdue() { date } else { format!("by {date}") };
        format!(
            "order {} for {name} {when}; in the next {ahead}, {due} of {links} {} an order\
             {overdue}{unknown}",
            first.upgrade(),
            if due == 1 { "needs" } else { "need" }
        )
    }

    /// A row for each link, the most urgent first.
    fn listing(&self, spelling: Spelling) -> Listing {
        let header = [
            "link",
            "weekly need",
            "order",
            "by",
            "likely full",
            "capacity",
            "needs now",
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
            if first.lead_time > 0.0 {
                by += &format!(", less the {} that an upgrade takes", show_time(first.lead_time));
            }
            if first.limit < 1.0 {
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

fn brief_row(row: FleetRow, spelling: Spelling) -> [Cell; 10] {
    let found = match row.forecast {
        Ok(found) => Arc::new(found),
        Err(error) => return Cell::failed_row(&row.name, &error, spelling),
    };
    let rate = |rate| found.unit.rate(rate);
    let sorted = |key: Option<f64>, text: String| Cell { key, ..text.into() };
    let size = found.link_rate.unwrap_or(found.recommended);
    let order = found.is_due().then_some(size);
    let by = sorted(found.order_by, cell(found.order_by, |date| found.show_date(Some(date))));
    let dates = found.runs_out;
    let likely = sorted(dates.likely, cell(found.capacity, |_| found.show_date(dates.likely)));
    let earlier = dates.earliest.filter(|_| dates.earliest != dates.likely);
    let share = cell(found.utilization(), |share| format!(" ({})", percent(share)));
    // With no capacity nothing says that the link must grow, so there is a size and no order.
    let enough = found.capacity.is_none().then_some(size);
    [
        row.name.into(),
        page::small_plot(&found),
        sorted(order, cell(order, |_| found.upgrade())),
        Cell { tone: if found.is_overdue() { Tone::Urgent } else { Tone::Plain }, ..by },
        Cell {
            note: cell(earlier, |date| format!("from {}", found.show_date(Some(date)))),
            ..likely
        },
        sorted(found.capacity, cell(found.capacity, rate)),
        sorted(found.utilization(), cell(found.need_now(), rate) + &share),
        growth(&found),
        page::said_to_be_enough(sorted(enough, cell(enough, rate))),
        page::unfolding_warnings(&found),
    ]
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
