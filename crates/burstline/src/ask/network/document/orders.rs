//! The links of a network as a fleet, whose orders a summary and a page then show.

use crate::ask::forecast::Fleet;
use crate::batch::{Batch, RowStore};
use crate::network::{LinkForecast, Network};
use crate::present::words::{cell, cost_of_orders, count};
use crate::present::{Blocks, Listing};
use crate::trace::LinkId;

impl Network {
    /// The links that have a forecast, if any has.
    pub(super) fn fleet(&self) -> Option<Fleet> {
        let row = |link: &LinkForecast| {
            let description = Some(format!("with {} failed", self.deciding_failure(link)));
            (LinkId { description, ..LinkId::of_input(&link.name) }, Ok(link.forecast.clone()))
        };
        self.forecasts.first()?;
        let rows = RowStore::of(self.forecasts.iter().map(row));
        Some(Fleet::new(Batch { rows, survey: None }, Vec::new()))
    }

    /// The first so many orders that are due, and what they all cost.
    pub(super) fn show_orders(&self, blocks: &mut Blocks, most: usize) {
        if self.forecasts.iter().all(|link| link.forecast.capacity.is_none()) {
            return;
        }
        let mut due: Vec<_> = self.forecasts.iter().filter(|link| link.forecast.is_due()).collect();
        let date = |link: &LinkForecast| link.forecast.order_by.unwrap_or(f64::INFINITY);
        due.sort_by(|a, b| date(a).total_cmp(&date(b)));
        let row = |link: &&LinkForecast| {
            let found = &link.forecast;
            [
                link.name.clone(),
                found.show_date(found.order_by),
                found.show_date(found.runs_out.likely),
                self.deciding_failure(link),
                found.upgrade(),
                found.show_cost(),
            ]
        };
        let titles = ["link", "order by", "likely full", "if this fails", "order", "cost"];
        blocks.listing(Listing::new(titles, due.iter().take(most).map(row)));
        let links = count(due.len() as u64, "link");
        let unpriced = self.quarters.iter().map(|quarter| quarter.unpriced).sum();
        let cost = cell(self.cost, |cost| format!(", for {}", cost_of_orders(cost, unpriced)));
        blocks.reason("To order", format!("{links} in the weeks ahead{cost}"));
    }

    /// The worst failure of the direction that runs out first.
    fn deciding_failure(&self, link: &LinkForecast) -> String {
        let own = self.links.iter().find(|row| Some(row.name()) == link.forecast.direction);
        own.map_or(String::new(), |row| row.worst.failure.to_string())
    }
}
