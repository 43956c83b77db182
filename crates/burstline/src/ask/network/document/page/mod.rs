//! The page of a network: the finding, a map, and the table of links.

mod layout;
mod map;
mod names;

use crate::advice::Given;
use crate::network::{CutOff, DemandShare, LinkVerdict, Network, NetworkLink};
use crate::present::frame::Document;
use crate::present::html::Html;
use crate::present::page_words::{self as words, chance, count, percent, sentence};
use crate::present::{Report, ReportOptions};
use crate::units::show_time;

const FOOTER: &str = "The figures assume shortest paths with equal splits, and traffic that does \
    not adapt to a full link, as TCP does.";
const MAP_CAPTION: &str = "Each arrow is one direction of a link, under the failure that is worst \
    for it. Its width shows what it then needs, and its colour how much of its capacity that is. \
    Point at it for the figures.";
/// More of a link's main demands than this would make its row several lines high.
const DEMANDS_SHOWN: usize = 4;

impl Network {
    /// A page with a map of the network, on which each link has the colour of its worst
    /// utilization, and the table of links below it.
    ///
    /// ```
    /// # use burstline::*;
    /// let links = Input::bytes("links", "source,target,capacity\nA,B,8\n");
    /// let demands = Input::bytes("demands", "time,A>B\n0,9\n1,2\n2,3\n");
    /// let found = network(&links, &[demands], &NetworkOptions::default())?;
    /// assert!(found.report(&ReportOptions::default()).html().contains("1 of the 2 link directions"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, about: &ReportOptions) -> Report {
        let name = about.name.as_ref().map_or(String::new(), |name| format!(" for {name}"));
        let mut page = Document::new(format!("Link capacities{name}"), FOOTER.into());
        page.style = include_str!("network.css");
        Report(page.around(|html| {
            html.within(r#"section class="answer""#, |html| {
                html.text(r#"p class="value""#, sentence(&self.finding()));
                html.text("p", self.basis());
                html.warning_count(&self.warnings);
                html.tiles(self.tiles());
            });
            html.text("h2", "The network");
            html.text(r#"p class="intro""#, MAP_CAPTION);
            map::legend(html, self);
            html.within(r#"div class="map""#, |html| map::draw(html, self));
            html.warnings(&self.warnings);
            self.write_tables(html);
            html.within("section", |html| html.provenance(self.facts(), about));
        }))
    }

    fn basis(&self) -> String {
        let buffer = match self.goal.given {
            Given::Delay(delay) if delay > 0.0 => format!("a buffer of {}", show_time(delay)),
            Given::Buffer(amount) if amount > 0.0 => {
                format!("a buffer of {}", words::amount(&self.unit, amount))
            }
            _ => "no buffer".into(),
        };
        let growth = self.growth.zip(self.ahead).map(|(growth, ahead)| {
            format!(", grown by {} a year for {}", percent(growth), show_time(ahead))
        });
        format!(
            "A link needs the least capacity, with {buffer}, that keeps the {} to {}. The needs \
             come from a replay of {} of measured demands{}.",
            words::failure(self.measure),
            chance(self.target),
            show_time(self.source.duration),
            growth.unwrap_or_default()
        )
    }

    fn tiles(&self) -> Vec<[String; 3]> {
        let (totals, sure) = (self.totals, percent(self.confidence));
        let tile = |name: &str, total, note: &str| {
            [name.into(), words::rate(&self.unit, total), note.into()]
        };
        let margin = format!("with a margin, at {sure} confidence");
        let mut tiles = vec![
            tile("All links need", totals.replay, "with nothing failed"),
            tile("At worst", totals.worst, "each under its worst failure"),
        ];
        tiles.extend(totals.recommended.map(|total| tile("Recommended", total, &margin)));
        tiles.push(tile("Sum of peaks", totals.sum_of_peaks, "if all demands peaked at once"));
        tiles
    }

    fn write_tables(&self, html: &mut Html) {
        let (links, rate) = (self.by_urgency(), |rate| words::rate(&self.unit, rate));
        let cell = |figure: Option<f64>| figure.map(rate).unwrap_or_default();
        let on_offer = |chosen: Option<f64>| match chosen {
            None if !self.link_rates.is_empty() => "none is enough".into(),
            _ => cell(chosen),
        };
        let share =
            |it: &DemandShare| format!("{}>{}\u{a0}{}", it.source, it.target, percent(it.share));
        let cause = |link: &&NetworkLink| {
            let main: Vec<_> =
                link.worst.main_demands.iter().take(DEMANDS_SHOWN).map(share).collect();
            let (worst, capacity) = (&link.worst, cell(link.capacity));
            (
                false,
                [
                    link.name(),
                    capacity,
                    link.show_need(rate),
                    worst.failure.to_string(),
                    main.join(", "),
                ],
            )
        };
        let is_too_small = |link: &NetworkLink| link.verdict == Some(LinkVerdict::TooSmall);
        let header = ["Link", "Capacity", "Needs", "If this fails", "Main demands"];
        let causes = links.iter().filter(|link| is_too_small(link)).map(cause);
        table(html, "What overloads the links that are too small", header, causes);

        let size = |link: &&NetworkLink| {
            let cells = [
                link.name(),
                cell(link.capacity),
                link.verdict.map_or("", LinkVerdict::words).into(),
                rate(link.replay),
                link.show_need(rate),
                link.worst.failure.to_string(),
                link.worst.utilization.map(percent).unwrap_or_default(),
                cell(link.recommended),
                on_offer(link.link_rate),
                rate(link.sum_of_peaks),
                on_offer(link.sum_of_peaks_link_rate),
            ];
            (is_too_small(link), cells)
        };
        let header = [
            "Link",
            "Capacity",
            "Verdict",
            "Nothing failed",
            "Needs",
            "If this fails",
            "Of capacity",
            "Recommended",
            "Link rate",
            "Sum of peaks",
            "Its link rate",
        ];
        table(html, "Every link", header, links.iter().map(size));

        let lost = |it: &CutOff| (false, [it.failure.to_string(), count(it.demands as u64)]);
        let header = ["If this fails", "Demands with no path"];
        table(html, "Failures that cut traffic off", header, self.cut_off.iter().map(lost));
    }

    fn facts(&self) -> Vec<(&'static str, String)> {
        let (source, directions) = (&self.source, self.links.len());
        let [nodes, links, demands, slots, missing] =
            [self.nodes.len(), directions / 2, self.demands, source.slots, source.missing_slots]
                .map(|number| count(number as u64));
        let weights = if self.has_weights() { "" } else { ", with no weights, so routed by hops" };
        vec![
            ("Nodes", nodes),
            ("Links", links + weights),
            ("Demands", format!("{demands}, from {} as {}", source.format, source.read_as)),
            (
                "Slots",
                format!("{slots} of {}, of which {missing} lack a demand", show_time(source.slot)),
            ),
        ]
    }
}

/// A row may be marked as a miss. Empty columns are left out, and so is a table with no rows.
fn table<const N: usize>(
    html: &mut Html,
    heading: &str,
    header: [&str; N],
    rows: impl Iterator<Item = (bool, [String; N])>,
) {
    let rows: Vec<_> = rows.collect();
    if rows.is_empty() {
        return;
    }
    let is_filled = |column: &usize| rows.iter().any(|(_, cells)| !cells[*column].is_empty());
    let columns: Vec<usize> = (0..N).filter(is_filled).collect();
    let body = |html: &mut Html| {
        for (is_miss, cells) in &rows {
            html.within(if *is_miss { r#"tr class="misses""# } else { "tr" }, |html| {
                for &column in &columns {
                    html.text(if column == 0 { "th" } else { "td" }, &cells[column]);
                }
            });
        }
    };
    html.text("h2", heading);
    html.within(r#"div class="sheet""#, |html| {
        html.within("table", |html| {
            let names =
                |html: &mut Html| columns.iter().for_each(|&it| html.text("th", header[it]));
            html.within("thead", |html| html.within("tr", names));
            html.within("tbody", body);
        });
    });
}
