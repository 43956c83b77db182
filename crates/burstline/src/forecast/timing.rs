//! When today's link runs out, and how much a new one must carry.

use std::ops::Range;

use super::history::History;
use super::{ForecastOptions, RunsOut, additions};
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
pub(super) struct Timing {
    pub runs_out: RunsOut,
    pub order_by: Option<f64>,
    pub recommended: f64,
}

impl ForecastOptions {
    /// The weeks until a link that is ordered today has served for the time `ahead`.
    fn weeks_to_last(&self) -> usize {
        (self.lead_time / WEEK - ROUNDING).ceil() as usize + self.weeks_ahead()
    }

    /// The weeks that the outlook must reach.
    pub(super) fn weeks_in_view(&self) -> usize {
        let for_dates = if self.size.capacity.is_some() { weeks_with_dates() } else { 0 };
        // Traffic that is added just before a new link's time is up counts too.
        let for_additions = if self.additions.is_empty() { 0 } else { self.weeks_ahead() };
        (self.weeks_to_last() + for_additions).max(for_dates)
    }

    /// The most that the additions come to in these weeks ahead.
    pub(super) fn added_in(&self, history: &History, weeks: Range<usize>) -> f64 {
        let time = history.start_ahead(weeks.start)..history.start_ahead(weeks.end);
        additions::highest(&self.additions, history.end, time)
    }
}

fn weeks_with_dates() -> usize {
    (FURTHEST_DATE / WEEK).ceil() as usize
}

impl Timing {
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
            Some(link) => dates(history, outlook, options.limit * link, options),
        };
        let order_by = runs_out.earliest.map(|date| date - options.lead_time);

        let lasting = outlook.lasting(options.weeks_to_last(), size.confidence).exp();
        let mut recommended = lasting / options.limit;
        let is_due = order_by.is_some_and(|date| date < history.start_ahead(options.weeks_ahead()));
        if let Some((link, full)) = size.capacity.zip(runs_out.earliest).filter(|_| is_due) {
            recommended = recommended.max(lasting_from(full, link, history, outlook, options));
        }
        Self { runs_out, order_by, recommended: recommended.min(f64::MAX) }
    }
}

/// The new link may arrive only when today's is `full`, and must last from then.
fn lasting_from(
    full: f64,
    link: f64,
    history: &History,
    outlook: &Outlook,
    options: &ForecastOptions,
) -> f64 {
    let confidence = options.size.confidence;
    let rise = outlook.rise(options.weeks_ahead(), confidence).exp();
    if options.additions.is_empty() {
        return link * rise;
    }
    let first = ((full - history.end) / WEEK) as usize;
    let end = first + options.weeks_ahead();
    let added = |weeks| options.added_in(history, weeks) / options.limit;
    // Only the part of a full link that was not added grows.
    let grown_beside = |known: f64| (link - known).max(0.0) * rise + added(first..end);
    let least = grown_beside(added(first..first + 1));
    // The addition that fills the link may pass it by far. Either of these is enough then.
    let before = first.checked_sub(1).map_or(0.0, |week| added(week..first));
    let throughout = outlook.lasting(end, confidence).exp() / options.limit;
    least.max(grown_beside(before).min(throughout))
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

fn dates(history: &History, outlook: &Outlook, full: f64, options: &ForecastOptions) -> RunsOut {
    let confidence = options.size.confidence;
    let chances = outlook.chances_to_run_out(full.ln());
    let first_above = |least: f64| {
        let week = chances.iter().take(weeks_with_dates()).position(|&chance| chance > least)?;
        // Traffic that fills the link does so on the day that it comes, not a week later.
        let passed = history.start_ahead(week.saturating_sub(1))..history.start_ahead(week);
        let comes =
            options.additions.iter().filter(|it| it.rate > 0.0 && passed.contains(&it.start));
        if let Some(date) = comes.map(|addition| addition.start).reduce(f64::min) {
            return Some(date);
        }
        // A link that is passed in both of the next two weeks is too small today.
        Some(history.start_ahead(if week == 1 { 0 } else { week }))
    };
    RunsOut {
        earliest: first_above(1.0 - confidence),
        likely: first_above(0.5),
        latest: first_above(confidence),
    }
}
