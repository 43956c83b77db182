//! The page of a fleet's forecasts.

mod link;
mod orders;
mod spark;

use crate::ask::forecast::document::page::FOOTER;
use crate::ask::forecast::fleet::{Fleet, Orders};
use crate::error::Spelling;
use crate::present::page::{Html, Page, Part, Section};
use crate::present::words::grouped;
use crate::present::{KeyFigure, Listing, Report, ReportOptions, Summarize};

const INTRO: &str = "A plot shows what each week needed, and then the likely need within its range, \
    in the direction that decides. The dashed line is where the link is full. The 95th percentile is \
    that of the last 30 days.";

impl Fleet {
    /// A page that opens with what to order in each quarter and what that costs. Each link has a
    /// sortable row, and its name opens its history and its forecast.
    ///
    /// ```
    /// # use burstline::*;
    /// let mut request = ForecastRequest::default();
    /// request.files.inputs = vec![Input::bytes("<eth0>", "no numbers")];
    /// let fleet = forecast_each(&request)?;
    /// assert!(fleet.report(&ReportOptions::default()).html().contains("&lt;eth0&gt;"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, about: &ReportOptions) -> Report {
        self.page(about).render(&self.summary(Spelling::Command), about)
    }

    /// All that the page adds to the summary.
    pub(crate) fn page(&self, about: &ReportOptions) -> Page {
        let Orders { known, due, overdue } = self.orders;
        let links = self.rows().len();
        let show = |links: usize| grouped(links as u64);
        let counts = [
            ("Order now", overdue),
            ("Order later", due - overdue),
            ("No order yet", known - due),
            ("No capacity given", links - self.failed - known),
            ("Failed", self.failed),
        ];
        let counts = counts.into_iter().filter(|&(_, links)| links > 0);
        let headline = match self.show_cost().filter(|_| due > 0) {
            Some(cost) => ("Cost of the orders".into(), cost),
            None => ("Links to upgrade".into(), format!("{} of {}", show(due), show(links))),
        };
        let mut sections = orders::section(self).into_iter().chain([self.links_section(about)]);
        Page {
            title: about.title("Forecast for the links", "in"),
            headline: (known > 0).then_some(headline),
            figures: counts.map(|(label, links)| KeyFigure::new(label, show(links), "")).collect(),
            lead: sections.next(),
            sections: sections.collect(),
            footer: FOOTER.into(),
            style: include_str!("fleet.css"),
            ..Page::default()
        }
    }

    fn links_section(&self, about: &ReportOptions) -> Section {
        let fleet = self.clone();
        let listing =
            Listing::streamed(link::HEADER, move || fleet.rows().enumerate().map(link::row));
        let mut sheets = Html::for_report(about);
        for (place, row) in self.rows().enumerate().take(link::MOST_SHEETS) {
            link::sheet(&mut sheets, place, &row);
        }
        let parts = [Part::Sortable(listing), Part::Drawing(sheets)];
        Section::new("Each link, the most urgent first", INTRO, parts)
    }
}
