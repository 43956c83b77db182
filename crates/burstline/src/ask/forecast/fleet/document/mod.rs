//! Which links of a fleet run out, and when.

mod csv;
mod page;

use super::{Fleet, FleetRow, Orders};
use crate::error::{Setting, Spelling};
use crate::forecast::Forecast;
use crate::present::goal::Promise;
use crate::present::summary::{Summarize, Summary};
use crate::present::words::{cell, chosen_share, count, percent};
use crate::present::{Columns, Table};
use crate::text::code_list;
use crate::units::{WEEK, show_time};
use crate::warning::{Day, WarningCode};

impl Summarize for Fleet {
    fn table(&self) -> Option<Table<'_>> {
        let rows = || self.rows().map(|row| (row.name, row.forecast));
        Some(columns().for_links(Spelling::Command).table(rows))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.answer(), &self.warnings, spelling);
        let header = [
            "link",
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
        summary
            .brief
            .long_table(header, move || fleet.rows().map(move |row| brief_row(&row, spelling)));
        self.facts(spelling).iter().for_each(|(label, text)| summary.brief.field(label, text));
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
        summary.details.long_table(header, move || {
            fleet.forecasts().map(|(name, it)| detailed_row(&name, &it))
        });
        summary
    }
}

fn columns<'a>() -> Columns<'a, Forecast> {
    Columns::<Forecast>::new()
        .text("unit", |found| found.unit.clone())
        .number("capacity", |found| found.capacity)
        .number("need", Forecast::need_now)
        .number("utilization", Forecast::utilization)
        .date("order_by", |found| found.order_by)
        .date("runs_out_earliest", |found| found.runs_out.earliest)
        .date("runs_out_likely", |found| found.runs_out.likely)
        .date("runs_out_latest", |found| found.runs_out.latest)
        .number("recommended", |found| found.recommended)
        .number("link_rate", |found| found.link_rate)
        .number("growth", |found| found.growth.estimate)
        .number("growth_low", |found| found.growth.low)
        .number("growth_high", |found| found.growth.high)
        .number("percentile_95", |found| found.percentile_95)
        .date("data_end", |found| Some(found.data_end))
        .plain("kind", |found| found.kind)
        .text("warnings", |found| code_list(found.warnings.iter().map(|warning| warning.code)))
}

impl Fleet {
    /// What to order and by when, as a clause.
    pub(crate) fn answer(&self) -> String {
        let (Orders { known, due, overdue, .. }, all) = (self.orders, self.rows().len());
        let Some((name, first)) = self.forecasts().next() else {
            return "no link could be forecast".into();
        };
        let (links, ahead) = (count(all as u64, "link"), weeks_ahead(&first));
        let others = [
            ("no capacity was given for", all - self.failed - known),
            ("no forecast could be made for", self.failed),
        ];
        let unknown: String = (others.iter().filter(|&&(_, links)| links > 0))
            .map(|&(lack, links)| format!("; {lack} {}", count(links as u64, "link")))
            .collect();
        if known == 0 {
            return format!("forecast {} of {links} for the next {ahead}", all - self.failed);
        } else if due == 0 {
            return format!("nothing needs to be ordered in the next {ahead}{unknown}");
        }
        let overdue = match overdue {
            0 | 1 => String::new(),
            overdue => format!(", {overdue} of them now"),
        };
        let when = match first.show_date(first.order_by) {
            now if first.is_overdue() => now,
            date => format!("by {date}"),
        };
        format!(
            "order {} for {name} {when}; in the next {ahead}, {due} of {links} {} an order\
             {overdue}{unknown}",
            first.upgrade(),
            if due == 1 { "needs" } else { "need" }
        )
    }

    /// What holds for all the rows, each with its label.
    pub(crate) fn facts(&self, spelling: Spelling) -> Vec<(&'static str, String)> {
        let Some((_, first)) = self.forecasts().next() else { return Vec::new() };
        let (sure, mut facts) = (chosen_share(first.confidence), Vec::new());
        if first.capacity.is_some() {
            let lead = match first.lead_time {
                0.0 => String::new(),
                time => format!(", less the {} that an upgrade takes", show_time(time)),
            };
            let full = match first.limit {
                1.0 => String::new(),
                limit => format!("; {} of a link counts as full", chosen_share(limit)),
            };
            let by =
                format!("the earliest that a link may fill, with {sure} confidence{lead}{full}");
            facts.push(("Order by", by));
        } else {
            let option = Setting::Capacities.name_in(spelling);
            facts.push(("Runs out", format!("give {option} to see when each link does")));
        }
        let Forecast { goal, measure, target, ref unit, .. } = first;
        let promise = Promise { goal, measure, target, unit, confidence: None };
        facts.push(("Goal", format!("in each week, {}", promise.clause())));
        let (kind, now) = (first.kind, Day(self.now));
        facts.push(("Basis", format!("a {kind} from data up to {now}; growth is for a year")));
        facts
    }
}

impl Forecast {
    /// With no capacity nothing says that the link must grow, so there is a size and no order.
    pub(crate) fn size_without_order(&self) -> Option<f64> {
        self.capacity.is_none().then(|| self.link_rate.unwrap_or(self.recommended))
    }

    /// What to order in place of today's link.
    pub(crate) fn upgrade(&self) -> String {
        match self.link_rate {
            Some(rate) => self.unit.rate(rate),
            None if Some(self.recommended) > self.capacity => {
                format!("at least {}", self.unit.rate(self.recommended))
            }
            None => "an upgrade".into(),
        }
    }
}

fn weeks_ahead(found: &Forecast) -> String {
    count(((found.end() - found.now()) / WEEK).round() as u64, "week")
}

fn brief_row(row: &FleetRow, spelling: Spelling) -> [String; 9] {
    let found = match &row.forecast {
        Ok(found) => found,
        Err(error) => {
            return crate::ask::size::links::document::failed_row(&row.name, error, spelling);
        }
    };
    let is_full = found.warnings.iter().any(|warning| warning.code == WarningCode::Saturated);
    let share = cell(found.utilization(), |share| format!(" ({})", percent(share)));
    [
        row.name.clone(),
        if found.is_due() { found.upgrade() } else { String::new() },
        cell(found.order_by, |date| found.show_date(Some(date))),
        cell(found.capacity, |_| found.show_date(found.runs_out.likely)),
        cell(found.capacity, |rate| found.unit.rate(rate)),
        cell(found.need_now(), |need| found.unit.rate(need)) + &share,
        Forecast::show_growth(found.growth.estimate) + if is_full { " or more" } else { "" },
        cell(found.size_without_order(), |rate| found.unit.rate(rate)),
        code_list(found.warnings.iter().map(|warning| warning.code)),
    ]
}

fn detailed_row(name: &str, found: &Forecast) -> [String; 8] {
    let (date, source) = (|date| cell(found.capacity, |_| found.show_date(date)), &found.source);
    [
        name.into(),
        date(found.runs_out.earliest),
        date(found.runs_out.latest),
        Forecast::show_growth(found.growth.low),
        Forecast::show_growth(found.growth.high),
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
