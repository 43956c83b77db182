//! A full link, which hides its own growth.

use super::SetAside;
use super::history::History;
use super::outlook::Outlook;
use crate::statistics::FlatTop;
use crate::trace::Trace;
use crate::units::WEEK;
use crate::warning::{Day, ForecastWarning, Warning};

/// A link that has only lately filled shows it in so many of its last weeks, and not in the whole.
const RECENT_WEEKS: f64 = 4.0;
/// A week is held down by the ceiling if its need is within this share of it. Late polls blur the top.
const BLUR: f64 = 0.05;
/// A ceiling above this share of the link is the link itself. Counters leave out some framing.
const FULL: f64 = 0.9;
/// Two forecasts are compared so many weeks ahead.
const COMPARED_AT: usize = 26;

/// A flat top, and the weeks whose need it holds down.
pub(super) struct Ceiling {
    /// The rate per second.
    level: f64,
    weeks: Vec<usize>,
    /// Whether the last usable week is among them.
    is_current: bool,
}

impl Ceiling {
    pub(super) fn of(trace: &Trace, history: &History) -> Option<Self> {
        let amounts = trace.whole_slots();
        let slot = trace.slot();
        let points = history.points();
        let first_recent = amounts.len().saturating_sub((RECENT_WEEKS * WEEK / slot) as usize);
        let top = match FlatTop::of(&amounts[first_recent..]) {
            Some(top) => top,
            None if first_recent > 0 => FlatTop::of(amounts)?,
            None => return None,
        };
        let level = top.level / slot;
        let held = points.iter().filter(|point| (point.level - level.ln()).abs() < BLUR);
        let weeks: Vec<usize> = held.map(|point| point.week).collect();
        let is_current = weeks.last() == points.last().map(|point| &point.week);
        Some(Self { level, weeks, is_current })
    }

    /// The demand of a full week is at least what it shows. So those weeks are set aside if the
    /// others point higher, as they do when a link has grown into its ceiling.
    pub(super) fn outlook(&self, history: &mut History, growth: Option<f64>) -> Outlook {
        let mut free = history.clone();
        for &week in &self.weeks {
            free.set_aside(week, SetAside::Saturated);
        }
        let with_all = Outlook::of(history, growth);
        // A line needs two weeks.
        if free.points().len() < 2 {
            return with_all;
        }
        let without = Outlook::of(&mut free, growth);
        let need = |outlook: &Outlook| outlook.week(COMPARED_AT, 0.5).need;
        if need(&without) <= need(&with_all) {
            return with_all;
        }
        *history = free;
        without
    }

    /// Whether a link of this capacity is full today.
    pub(super) fn fills(&self, capacity: f64) -> bool {
        self.is_current && self.level >= FULL * capacity && self.level <= (1.0 + BLUR) * capacity
    }

    pub(super) fn warning(&self, trace: &Trace) -> Warning {
        let from = self.weeks.first().map(|&week| Day(trace.origin().start + week as f64 * WEEK));
        let level = self.level;
        let weeks = self.weeks.len();
        let unit = trace.unit().clone();
        ForecastWarning::FullLink { level, weeks, from, unit }.into()
    }
}
