//! The sizes of a network's links.

mod estimation;
mod listings;
mod orders;
mod page;

use crate::error::Spelling;
use crate::network::{LinkVerdict, Network, NetworkLink};
use crate::present::goal::Promise;
use crate::present::words::{chosen_share, count, percent};
use crate::present::{Blocks, Columns, KeyFigure, Summarize, Summary, Table, source};
use crate::units::show_time;

/// The brief form has room for this many links, which fill half a screen.
const BRIEF_ROWS: usize = 12;
/// A row of it has room for this many of a link's main demands.
const DEMANDS_SHOWN: usize = 3;
/// Totals that differ by less than this share are not worth a comparison.
const SAME_TOTAL: f64 = 1e-3;

impl Summarize for Network {
    fn table(&self) -> Option<Table<'_>> {
        let mut columns = Columns::<&NetworkLink>::of(&self.unit)
            .text("source", |link| &link.source)
            .text("target", |link| &link.target)
            .plain("parallel", |link| link.parallel)
            .rate("capacity", |link| link.capacity)
            .rate("mean_rate", |link| link.mean_rate)
            .rate("replay", |link| link.replay)
            .rate("worst_replay", |link| link.worst.replay)
            .text("worst_failure", |link| &link.worst.failure)
            .number("worst_utilization", |link| link.worst.utilization)
            .rate("recommended", |link| link.recommended)
            .rate("link_rate", |link| link.link_rate)
            .rate("sum_of_peaks", |link| link.sum_of_peaks)
            .plain("verdict", |link| link.verdict)
            .plain("kind", |_| self.kind);
        if self.counters.is_some() {
            columns = columns
                .rate("worst_low", |link| link.worst.low)
                .rate("worst_high", |link| link.worst.high);
        }
        if !self.forecasts.is_empty() {
            columns = columns
                .date("order_by", |link| link.order_by)
                .date("runs_out_likely", |link| link.runs_out.likely);
        }
        Some(columns.table(|| &self.links))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.finding(), &self.warnings, spelling);
        let brief = &mut summary.brief;
        let short = self.short_links();
        let mut urgent = if short.is_empty() { self.by_urgency() } else { short.clone() };
        urgent.truncate(BRIEF_ROWS);
        let demands = if short.is_empty() { 0 } else { DEMANDS_SHOWN };
        brief.listing(listings::sizes(self, &urgent, demands));
        if urgent.len() < self.links.len() {
            let which = if self.count(None) == self.links.len() { "busiest" } else { "fullest" };
            brief.aside("Shown", format!("the {} {which} of {}", urgent.len(), self.links.len()));
        }
        self.show_orders(brief, BRIEF_ROWS);
        self.reasons(brief);
        self.inputs(brief);
        summary.details.listing(listings::loads(self));
        summary.details.listing(listings::cut_off(self));
        summary
    }
}

impl Network {
    /// The links that are too small or lack a margin, the most urgent first.
    fn short_links(&self) -> Vec<&NetworkLink> {
        let mut links = self.by_urgency();
        links.retain(|link| link.verdict.is_some_and(|verdict| verdict < LinkVerdict::Enough));
        links
    }

    fn reasons(&self, blocks: &mut Blocks) {
        let &Self { goal, measure, target, ref unit, .. } = self;
        let promise = Promise { goal, measure, target, unit, confidence: None };
        let needs = format!("by replay of each link's load, so that {}", promise.clause());
        blocks.reason("Needs", needs);
        promise.note_default(blocks);
        if let Some(counters) = &self.counters {
            counters.reasons(blocks, self.confidence);
        }
        if self.limit < 1.0 {
            let full = format!("{} of a link counts as full", chosen_share(self.limit));
            blocks
                .reason("Limit", format!("{full}; the verdicts and the sizes to buy allow for it"));
        }
        if let Some(all) = self.totals.recommended {
            let sure = chosen_share(self.confidence);
            let margin = format!(" in all, with a margin for the next period at {sure} confidence");
            blocks.figure(KeyFigure::new("Recommended", unit.rate(all), margin));
        }
        blocks.figure(self.sum_of_peaks());
        if let Some((growth, ahead)) = self.growth.zip(self.ahead) {
            let growth = format!("{} a year for {}", percent(growth), show_time(ahead));
            blocks.reason("Growth", format!("every demand grows by {growth}"));
        }
    }

    fn inputs(&self, blocks: &mut Blocks) {
        let origin = &self.source;
        let series = match &self.counters {
            Some(counters) => counters.series_read(),
            None => count(self.demands as u64, "demand"),
        };
        let read = format!("{series} from {} as {}", origin.format, origin.read_as);
        blocks.fact("Read", format!("{read}, in {}", source::slots(origin)));
        let nodes = count(self.nodes.len() as u64, "node");
        let links = count(self.links.len() as u64 / 2, "link");
        let how =
            if self.has_weights() { "by their weights" } else { "with no weights, so by hops" };
        blocks.fact("Routed", format!("over {nodes} and {links}, {how}"));
        let ends = match &self.idle_dead_ends()[..] {
            [] => return,
            [only] => only.to_string(),
            [first, rest @ ..] => format!("{first} and {} more", rest.len()),
        };
        blocks.reason(
            "Dead ends",
            format!("{ends}, with one link and no traffic; check the spelling"),
        );
    }

    /// A node that is misspelt in one row of a table becomes one of these.
    fn idle_dead_ends(&self) -> Vec<&String> {
        let is_idle_end = |node: &&String| {
            let own = self.links.iter().filter(|it| it.source == **node || it.target == **node);
            // One link is two directions.
            own.clone().count() == 2 && own.into_iter().all(|link| link.sum_of_peaks == 0.0)
        };
        self.nodes.iter().filter(is_idle_end).collect()
    }

    /// What routing one matrix of peaks would have bought.
    fn sum_of_peaks(&self) -> KeyFigure {
        let (ours, name) = match self.totals.recommended {
            Some(total) => (total, "recommended"),
            None => (self.totals.worst / self.limit, "needed"),
        };
        let theirs = self.totals.sum_of_peaks / self.limit;
        let more = theirs / ours - 1.0;
        let mut text = " in all".to_owned();
        if self.limit < 1.0 {
            text += &format!(", or {} with the limit", self.unit.rate(theirs));
        }
        if more.is_finite() && more.abs() >= SAME_TOTAL {
            let side = if more > 0.0 { "more" } else { "less" };
            text += &format!(", {} {side} than is {name}", percent(more.abs()));
        }
        if !self.link_rates.is_empty() {
            text += &match self.bought_otherwise() {
                [0, 0] => "; it would buy the same link rates".into(),
                [faster, 0] => format!("; it would buy {faster} of the directions faster"),
                [faster, slower] => {
                    format!("; it would buy {faster} of the directions faster, and {slower} slower")
                }
            };
        }
        KeyFigure::new("Sum of peaks", self.unit.rate(self.totals.sum_of_peaks), text)
    }
}
