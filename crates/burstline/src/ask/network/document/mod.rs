//! The sizes of a network's links.

mod csv;
mod page;

use crate::error::Spelling;
use crate::network::{CutOff, DemandShare, Failures, LinkVerdict, Network, NetworkLink};
use crate::present::blocks::Blocks;
use crate::present::goal::Promise;
use crate::present::summary::{Summarize, Summary};
use crate::present::words::{cell, chosen_share, count, percent};
use crate::present::{Columns, Table};
use crate::units::show_time;

/// The brief form has room for this many links, which fill half a screen.
const BRIEF_ROWS: usize = 12;
/// A row has room for this many of a link's main demands.
const DEMANDS_SHOWN: usize = 3;
/// Totals that differ by less than this share are not worth a comparison.
const SAME_TOTAL: f64 = 1e-3;

impl Summarize for Network {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&NetworkLink>::new()
            .text("source", |link| &link.source)
            .text("target", |link| &link.target)
            .plain("parallel", |link| link.parallel)
            .text("unit", |_| &self.unit)
            .number("capacity", |link| link.capacity)
            .number("mean_rate", |link| link.mean_rate)
            .number("replay", |link| link.replay)
            .number("worst_replay", |link| link.worst.replay)
            .text("worst_failure", |link| &link.worst.failure)
            .number("worst_utilization", |link| link.worst.utilization)
            .number("recommended", |link| link.recommended)
            .number("link_rate", |link| link.link_rate)
            .number("sum_of_peaks", |link| link.sum_of_peaks)
            .plain("verdict", |link| link.verdict)
            .plain("kind", |_| self.kind);
        Some(columns.table(|| &self.links))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.finding(), &self.warnings, spelling);
        let mut urgent = self.by_urgency();
        let is_short =
            |link: &&NetworkLink| link.verdict.is_some_and(|it| it < LinkVerdict::Enough);
        let shows_demands = urgent.iter().any(is_short);
        if shows_demands {
            urgent.retain(is_short);
        }
        urgent.truncate(BRIEF_ROWS);
        self.sizes(&mut summary.brief, &urgent, shows_demands);
        let brief = &mut summary.brief;
        if urgent.len() < self.links.len() {
            let which = if self.count(None) == self.links.len() { "busiest" } else { "fullest" };
            brief.field("Shown", format!("the {} {which} of {}", urgent.len(), self.links.len()));
        }
        self.notes(brief);
        self.all_links(&mut summary.details);
        let row = |it: &CutOff| [it.failure.to_string(), it.demands.to_string()];
        summary.details.table(["failure", "demands cut off"], self.cut_off.iter().map(row));
        summary
    }
}

impl Network {
    fn sizes(&self, blocks: &mut Blocks, links: &[&NetworkLink], shows_demands: bool) {
        let rate = |rate| self.unit.rate(rate);
        let row = |link: &&NetworkLink| {
            let main = &link.worst.main_demands[..];
            [
                link.name(),
                cell(link.capacity, rate),
                link.show_need(rate),
                self.worst_failure(link),
                cell(link.recommended, rate),
                self.on_offer(link.link_rate),
                if shows_demands { demands(main) } else { String::new() },
            ]
        };
        let header = [
            "link",
            "capacity",
            "needs",
            "if this fails",
            "recommended",
            "link rate",
            "main demands",
        ];
        blocks.table(header, links.iter().map(row));
    }

    fn all_links(&self, blocks: &mut Blocks) {
        let rate = |rate| self.unit.rate(rate);
        let row = |link: &NetworkLink| {
            [
                link.name(),
                rate(link.mean_rate),
                rate(link.replay),
                link.show_need(rate),
                self.worst_failure(link),
                cell(link.worst.utilization, percent),
                cell(link.recommended, rate),
                self.on_offer(link.link_rate),
                rate(link.sum_of_peaks),
                self.on_offer(link.sum_of_peaks_link_rate),
            ]
        };
        let header = [
            "link",
            "mean rate",
            "nothing failed",
            "needs",
            "if this fails",
            "of capacity",
            "recommended",
            "link rate",
            "sum of peaks",
            "its link rate",
        ];
        blocks.table(header, self.links.iter().map(row));
    }

    fn worst_failure(&self, link: &NetworkLink) -> String {
        let has_failures = self.failures != Failures::None;
        if has_failures { link.worst.failure.to_string() } else { String::new() }
    }

    fn on_offer(&self, link_rate: Option<f64>) -> String {
        let none = if self.link_rates.is_empty() { "" } else { "none is enough" };
        link_rate.map_or(none.into(), |rate| self.unit.rate(rate))
    }

    fn notes(&self, blocks: &mut Blocks) {
        let &Self { goal, measure, target, ref unit, ref source, totals, .. } = self;
        let promise = Promise { goal, measure, target, unit, confidence: None };
        blocks
            .field("Needs", format!("by replay of each link's load, so that {}", promise.clause()));
        promise.note_default(blocks);
        if let Some(all) = totals.recommended {
            let sure = chosen_share(self.confidence);
            let margin = format!("with a margin for the next period at {sure} confidence");
            blocks.field("Recommended", format!("{} in all, {margin}", unit.rate(all)));
        }
        blocks.field("Sum of peaks", self.sum_of_peaks());
        if let Some((growth, ahead)) = self.growth.zip(self.ahead) {
            let (growth, ahead) = (percent(growth), show_time(ahead));
            blocks.field("Growth", format!("every demand grows by {growth} a year for {ahead}"));
        }
        let weights =
            if self.has_weights() { "by their weights" } else { "with no weights, so by hops" };
        let [nodes, links, demands, slots] = [
            (self.nodes.len(), "node"),
            (self.links.len() / 2, "link"),
            (self.demands, "demand"),
            (source.slots, "slot"),
        ]
        .map(|(number, noun)| count(number as u64, noun));
        let (format, read_as, slot) = (&source.format, &source.read_as, show_time(source.slot));
        blocks.field("Read", format!("{demands} from {format} as {read_as}, in {slots} of {slot}"));
        blocks.field("Routed", format!("over {nodes} and {links}, {weights}"));
        if let [first, rest @ ..] = &self.idle_dead_ends()[..] {
            let more =
                if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
            blocks.field(
                "Dead ends",
                format!("{first}{more}, with one link and no traffic; check the spelling"),
            );
        }
    }

    /// A node that is misspelt in one row of a table becomes one of these.
    fn idle_dead_ends(&self) -> Vec<&String> {
        let is_idle_end = |node: &&String| {
            let own = self.links.iter().filter(|it| it.source == **node || it.target == **node);
            own.clone().count() == 2 && own.into_iter().all(|link| link.sum_of_peaks == 0.0)
        };
        self.nodes.iter().filter(is_idle_end).collect()
    }

    /// What routing one matrix of peaks would have bought.
    fn sum_of_peaks(&self) -> String {
        let (totals, all) = (self.totals, self.unit.rate(self.totals.sum_of_peaks));
        let (ours, name) =
            totals.recommended.map_or((totals.worst, "needed"), |it| (it, "recommended"));
        let mut text = match totals.sum_of_peaks / ours - 1.0 {
            more if more.is_finite() && more.abs() >= SAME_TOTAL => {
                let side = if more > 0.0 { "more" } else { "less" };
                format!("{all} in all, {} {side} than is {name}", percent(more.abs()))
            }
            _ => format!("{all} in all"),
        };
        if !self.link_rates.is_empty() {
            text += &match self.bought_otherwise() {
                [0, 0] => "; it would buy the same link rates".into(),
                [faster, 0] => format!("; it would buy {faster} of the directions faster"),
                [faster, slower] => {
                    format!("; it would buy {faster} of the directions faster, and {slower} slower")
                }
            };
        }
        text
    }
}

fn demands(main: &[DemandShare]) -> String {
    let one = |it: &DemandShare| format!("{}>{} {}", it.source, it.target, percent(it.share));
    main.iter().take(DEMANDS_SHOWN).map(one).collect::<Vec<_>>().join(", ")
}
