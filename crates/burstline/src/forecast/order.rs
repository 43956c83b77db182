//! When today's link runs out, and what to order.

use super::history::History;
use super::{ForecastOptions, RunsOut};
use crate::advice::least_on_offer;
use crate::outlook::{BLUR, Ceiling, Outlook};
use crate::units::{WEEK, YEAR};

/// No date is given beyond this many seconds, since nothing that was measured speaks for it.
pub(super) const FURTHEST_DATE: f64 = 5.0 * YEAR;
/// A whole number of weeks stays whole, however its seconds round.
const ROUNDING: f64 = 1e-6;
/// A link has run out already if two of so many last weeks needed more.
const RECENT_WEEKS: usize = 4;
/// A ceiling above this share of the link is the link itself. Counters leave out some framing.
const FULL: f64 = 0.9;

/// The dates and the sizes, which all come from one outlook.
pub(super) struct Order {
    pub runs_out: RunsOut,
    pub order_by: Option<f64>,
    pub recommended: f64,
    pub link_rate: Option<f64>,
}

impl ForecastOptions {
    /// The weeks until a link that is ordered today has served for the time `ahead`.
    fn weeks_to_last(&self) -> usize {
        (self.lead_time / WEEK - ROUNDING).ceil() as usize + self.weeks_ahead()
    }

    /// The weeks that the outlook must reach.
    pub(super) fn weeks_in_view(&self) -> usize {
        let for_dates = if self.size.capacity.is_some() { weeks_with_dates() } else { 0 };
        self.weeks_to_last().max(for_dates)
    }
}

fn weeks_with_dates() -> usize {
    (FURTHEST_DATE / WEEK).ceil() as usize
}

impl Order {
    pub(super) fn new(
        history: &History,
        outlook: &Outlook,
        options: &ForecastOptions,
        slot: f64,
    ) -> Self {
        let size = &options.size;
        let runs_out = match size.capacity {
            None => RunsOut::default(),
            Some(link) if has_run_out(history, link, options.limit, slot) => {
                RunsOut::at(history.end)
            }
            Some(link) => dates(history, outlook, options.limit * link, size.confidence),
        };
        let order_by = runs_out.earliest.map(|date| date - options.lead_time);

        let lasting = outlook.lasting(options.weeks_to_last(), size.confidence).exp();
        let mut recommended = lasting / options.limit;
        let is_due = order_by.is_some_and(|date| date < history.start_ahead(options.weeks_ahead()));
        if let Some(link) = size.capacity.filter(|_| is_due) {
            // The new link may arrive only when today's is full, and must last from then.
            let rise = outlook.rise(options.weeks_ahead(), size.confidence);
            recommended = recommended.max(link * rise.exp());
        }
        let recommended = recommended.min(f64::MAX);

        let mut on_offer = size.link_rates.clone();
        if runs_out.earliest.is_some() {
            on_offer.retain(|&rate| Some(rate) > size.capacity);
        }
        Self { runs_out, order_by, recommended, link_rate: least_on_offer(&on_offer, recommended) }
    }
}

/// Whether the link is full today, or was passed twice in the last weeks.
fn has_run_out(history: &History, link: f64, limit: f64, slot: f64) -> bool {
    let last = history.needs.len() - 1;
    let fills_it = |ceiling: &Ceiling| {
        let share = ceiling.level / slot / link;
        ceiling.weeks.last() == Some(&last) && (FULL..=1.0 + BLUR).contains(&share)
    };
    let recent = history.needs.iter().rev().take(RECENT_WEEKS);
    history.past.ceilings.iter().any(fills_it)
        || recent.filter(|&&need| need > limit * link).count() > 1
}

fn dates(history: &History, outlook: &Outlook, full: f64, confidence: f64) -> RunsOut {
    let chances = outlook.chances_to_run_out(full.ln());
    let first_above = |least: f64| {
        let week = chances.iter().take(weeks_with_dates()).position(|&chance| chance > least)?;
        // A link that is passed in both of the next two weeks is too small today.
        Some(history.start_ahead(if week == 1 { 0 } else { week }))
    };
    RunsOut {
        earliest: first_above(1.0 - confidence),
        likely: first_above(0.5),
        latest: first_above(confidence),
    }
}
