//! A link's order, its members and its bills in words.

use crate::forecast::{Addition, Forecast, Month, Order};
use crate::present::words::{cell, count, money, percent};
use crate::present::{Blocks, KeyFigure, Listing, source};
use crate::warning::Day;

impl Forecast {
    /// What to order in place of today's link, or beside its members.
    pub(crate) fn upgrade(&self) -> String {
        let rate = |rate| self.unit.rate(rate);
        match self.order {
            Some(Order { count: members, speed, adds_members: true, .. }) => {
                format!("{} of {}", count(members as u64, "more member"), rate(speed))
            }
            Some(Order { count: 1, speed, .. }) => rate(speed),
            Some(Order { count, speed, .. }) => format!("{count} × {}", rate(speed)),
            None if Some(self.recommended) > self.capacity => {
                format!("at least {}", rate(self.recommended))
            }
            None => "an upgrade".into(),
        }
    }

    /// When to order.
    pub(crate) fn show_deadline(&self) -> String {
        let date = self.show_date(self.order_by);
        if self.is_overdue() { date } else { format!("by {date}") }
    }

    /// The price of the order, if one is due and prices were given.
    pub(crate) fn show_cost(&self) -> String {
        match self.cost {
            _ if !self.is_due() || !self.has_prices() => String::new(),
            Some(cost) => money(cost),
            None => "not on offer".into(),
        }
    }

    /// What today's link is made of, if it has members.
    pub(crate) fn show_members(&self) -> String {
        let members = &self.member_capacities;
        let all = match members.first() {
            None => return String::new(),
            Some(&speed) if members.iter().all(|&own| own == speed) => {
                format!("{} × {}", members.len(), self.unit.rate(speed))
            }
            Some(_) => count(members.len() as u64, "member"),
        };
        if self.spare == 0 { all } else { format!("{all}, {} spare", self.spare) }
    }

    /// The cost, the directions, the members and the known traffic.
    pub(super) fn terms(&self, blocks: &mut Blocks) {
        if let Some(cost) = self.cost.filter(|_| self.is_due()) {
            blocks.figure(KeyFigure::new("Cost", money(cost), ""));
        }
        let need = |own: &Self| {
            let share =
                cell(own.utilization(), |share| format!(", or {} of the link", percent(share)));
            format!("{} now{share}", cell(own.need_now(), |need| self.unit.rate(need)))
        };
        let each = self.directions.iter().map(|own| (own.direction.as_deref(), need(own)));
        let why = if self.runs_out.earliest.is_some() { "runs out first" } else { "needs more" };
        source::direction(blocks, self.direction.as_deref(), why, each);
        if !self.member_capacities.is_empty() {
            blocks.reason("Members", self.show_members());
        }
        for &Addition { rate, start } in &self.additions {
            let what = if rate < 0.0 { "leaves" } else { "comes" };
            blocks.reason(
                "Known",
                format!("{} {what} on {}", self.unit.rate(rate.abs()), Day(start)),
            );
        }
    }

    /// A row for each month.
    pub(super) fn bills(&self) -> Listing {
        let row = |month: &Month| {
            let name = Day(month.start).date().map(|date| date.strftime("%b %Y").to_string());
            let [likely, low, high] = [month.percentile_95, month.low, month.high]
                .map(|it| cell(it, |rate| self.unit.rate(rate)));
            [name.unwrap_or_default(), likely, low, high, month.kind.to_string()]
        };
        Listing::new(
            ["month", "95th percentile", "low", "high", "kind"],
            self.months.iter().map(row),
        )
    }
}
