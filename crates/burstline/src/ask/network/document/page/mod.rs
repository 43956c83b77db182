//! The page of a network: the finding, a map, and the table of links.

mod layout;
mod map;
mod names;

use super::listings;
use crate::error::Spelling;
use crate::network::Network;
use crate::present::page::{Html, Page, Part, Section};
use crate::present::{KeyFigure, Report, ReportOptions, Summarize};
use crate::units::show_time;

const FOOTER: &str = "The figures assume shortest paths with equal splits, and traffic that does \
    not adapt to a full link, as TCP does.";
const MAP_CAPTION: &str = "Each arrow is one direction of a link, under the failure that is worst \
    for it. Its width shows what it then needs, and its colour how much of its capacity that is. \
    Point at it for the figures.";
const PEAKS: &str = "The sum of peaks is what the links would need if all demands peaked at once.";
const STYLE_WITH_ORDERS: &str = concat!(
    include_str!("../../../forecast/fleet/document/page/fleet.css"),
    include_str!("network.css")
);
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
    /// let mut request = NetworkRequest::default();
    /// request.files.inputs = vec![links, demands];
    /// let found = network(&request)?;
    /// assert!(found.report(&ReportOptions::default()).html().contains("1 of the 2 link directions"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, about: &ReportOptions) -> Report {
        let mut drawing = Html::default();
        map::legend(&mut drawing, self);
        drawing.within(r#"div class="map""#, |html| map::draw(html, self));
        let total = |label, rate, note| KeyFigure::new(label, self.unit.rate(rate), note);
        let section = |heading, listing| Section::new(heading, "", [Part::Listing(listing)]);
        let short = listings::sizes(self, &self.short_links(), DEMANDS_SHOWN);
        let duration = show_time(self.source.duration);
        let basis = match self.counters {
            Some(_) => "the ports' counters, from which the demands are estimated",
            None => "measured demands",
        };
        let mut page = Page {
            title: about.title("Link capacities", "for"),
            remarks: vec![format!("This rests on {duration} of {basis}."), PEAKS.into()],
            figures: vec![
                total("All links need", self.totals.replay, "with nothing failed"),
                total("At worst", self.totals.worst, "each under its worst failure"),
            ],
            lead: Some(Section::new("The network", MAP_CAPTION, [Part::Drawing(drawing)])),
            sections: vec![
                section("What fills the links that are too small or lack a margin", short),
                section("Every link", listings::verdicts(self)),
                section("Failures that cut traffic off", listings::cut_off(self)),
            ],
            footer: FOOTER.into(),
            style: include_str!("network.css"),
            ..Page::default()
        };
        if let Some(fleet) = self.fleet() {
            let orders = fleet.page(about);
            page.headline = orders.headline;
            page.sections.splice(0..0, orders.lead.into_iter().chain(orders.sections));
            page.style = STYLE_WITH_ORDERS;
        }
        page.render(&self.summary(Spelling::Command), about)
    }
}
