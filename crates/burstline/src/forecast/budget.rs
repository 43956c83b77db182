//! The orders of many links, by the quarter in which each must be placed.

use serde::Serialize;

use super::{Forecast, calendar};
use crate::units::WEEK;
use crate::warning::Day;

/// A quarter on a clock with no dates.
pub(super) const QUARTER: f64 = 13.0 * WEEK;

/// The orders that must be placed in a calendar quarter. The first has those that are overdue too.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quarter {
    /// When it starts.
    pub start: f64,
    /// The number of links to order an upgrade for.
    pub orders: usize,
    /// The sum of their prices, if prices were given.
    pub cost: Option<f64>,
    /// The number of those orders that nothing on offer is enough for, and that `cost` lacks.
    pub unpriced: usize,
}

/// The quarters from one moment to the end of some forecasts.
#[derive(Clone)]
pub(crate) struct Budget {
    now: f64,
    pub quarters: Vec<Quarter>,
}

impl Budget {
    pub fn starting(now: f64) -> Self {
        Self { now, quarters: Vec::new() }
    }

    pub fn add(&mut self, found: &Forecast) {
        let end = self.now + (found.end() - found.now());
        let start = |place: usize| {
            calendar::starts(self.now, 3).nth(place).unwrap_or(self.now + place as f64 * QUARTER)
        };
        let later = (self.quarters.len()..).map(start).take_while(|&start| start < end);
        let later: Vec<f64> = later.collect();
        self.quarters.extend(later.into_iter().map(|start| Quarter {
            start,
            orders: 0,
            cost: None,
            unpriced: 0,
        }));
        if found.has_prices() {
            for quarter in &mut self.quarters {
                quarter.cost.get_or_insert(0.0);
            }
        }
        if let Some(place) = self.quarter_of(found) {
            let quarter = &mut self.quarters[place];
            quarter.orders += 1;
            quarter.unpriced += usize::from(found.has_prices() && found.cost.is_none());
            quarter.cost = quarter.cost.map(|sum| sum + found.cost.unwrap_or(0.0));
        }
    }

    /// The place of the quarter in which a link's order is due, if one is.
    pub fn quarter_of(&self, found: &Forecast) -> Option<usize> {
        let order_by = found.order_by.filter(|_| found.is_due())?;
        // Clocks with no dates each start where they like.
        let date = if Day(found.now()).date().is_some() {
            order_by
        } else {
            self.now + order_by - found.now()
        };
        self.quarters.iter().rposition(|quarter| quarter.start <= date.max(self.now))
    }

    /// The sum of all the prices, if any were given.
    pub fn cost(&self) -> Option<f64> {
        self.quarters.iter().filter_map(|quarter| quarter.cost).reduce(|sum, cost| sum + cost)
    }
}

impl Quarter {
    /// What people call it, such as `Q3 2027`.
    pub(crate) fn name(&self) -> String {
        match Day(self.start).date() {
            Some(date) => format!("Q{} {}", (date.month() + 2) / 3, date.year()),
            None => format!("from {}", Day(self.start)),
        }
    }
}
