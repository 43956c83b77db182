//! The page of a fleet's forecasts.

use std::sync::Arc;

use crate::ask::forecast::document::page::FOOTER;
use crate::ask::forecast::fleet::{Fleet, Orders};
use crate::error::Spelling;
use crate::forecast::Forecast;
use crate::present::page::{Html, Page, Part, Section};
use crate::present::warnings::headline;
use crate::present::words::{grouped, sentence};
use crate::present::{Cell, KeyFigure, Report, ReportOptions, Summarize};
use crate::text::code_list;

const INTRO: &str = "A plot shows what each week needed, and then the likely need within its \
    range. The dashed line is where the link is full.";
/// A small plot's tag, and its width and height in the units of that tag.
const SPARK: &str = r#"svg class="spark" viewBox="0 0 440 120" aria-hidden="true""#;
const SPARK_WIDTH: f64 = 440.0;
const SPARK_HEIGHT: f64 = 120.0;
/// The range changes smoothly, so this many of its weeks draw it. That keeps a large page light.
const WEEKS_DRAWN: usize = 12;

impl Fleet {
    /// A page that opens with what to order and by when, and has a sortable row with a small plot
    /// for each link.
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
        let Orders { known, due, within_quarter, overdue } = self.orders;
        let links = self.rows().len();
        let show = |links: usize| grouped(links as u64);
        let counts = [
            ("Order now", overdue),
            ("Order within 13 weeks", within_quarter - overdue),
            ("Order later", due - within_quarter),
            ("No order yet", known - due),
            ("No capacity given", links - self.failed - known),
            ("Failed", self.failed),
        ];
        let counts = counts.into_iter().filter(|&(_, links)| links > 0);
        let to_upgrade = format!("{} of {}", show(due), show(links));
        let listing = Part::Sortable(self.listing(Spelling::Command));
        let page = Page {
            title: about.title("Forecast for the links", "in"),
            headline: (known > 0).then(|| ("Links to upgrade".into(), to_upgrade)),
            figures: counts.map(|(label, links)| KeyFigure::new(label, show(links), "")).collect(),
            lead: Some(Section::new("Each link, the most urgent first", INTRO, [listing])),
            footer: FOOTER.into(),
            style: include_str!("fleet.css"),
            ..Page::default()
        };
        page.render(&self.summary(Spelling::Command), about)
    }
}

/// A cell that only a page shows.
pub(super) fn small_plot(found: &Arc<Forecast>) -> Cell {
    let found = Arc::clone(found);
    Cell::default().drawn_by(move |html| html.within(SPARK, |html| draw(html, &found)))
}

/// A size that a page must not let pass for an order.
pub(super) fn said_to_be_enough(size: Cell) -> Cell {
    if size.text.is_empty() {
        return size;
    }
    let words = format!("{} is enough", size.text);
    size.drawn_by(move |html| html.text("p", &words))
}

/// The codes of a link's warnings. A page has their headlines, which unfold to their messages.
pub(super) fn unfolding_warnings(found: &Arc<Forecast>) -> Cell {
    let codes = code_list(found.warnings.iter().map(|warning| warning.code));
    let cell = Cell { key: Some(found.warnings.len() as f64), ..codes.into() };
    let found = Arc::clone(found);
    cell.drawn_by(move |html| {
        for warning in &found.warnings {
            html.within("details", |html| {
                html.text("summary", headline(warning.code));
                html.prose("p", sentence(&warning.message_in(Spelling::Command)));
            });
        }
    })
}

/// The weeks that the forecast rests on, the range of those to come, and the link.
fn draw(html: &mut Html, found: &Forecast) {
    let Some(last) = found.weeks.last() else { return };
    let start = found.source.start;
    let top = found.top_of_chart();
    let place = |date: f64, rate: f64| {
        [
            SPARK_WIDTH * (date - start) / (last.start - start),
            SPARK_HEIGHT * (1.0 - rate / top).max(-1.0),
        ]
    };
    let step = found.weeks.len().div_ceil(WEEKS_DRAWN);
    let weeks: Vec<_> = found.weeks.iter().step_by(step).chain([last]).collect();
    // The range's outline runs out along its top and back along its bottom.
    let lows = weeks.iter().rev().map(|week| place(week.start, week.low));
    html.polyline("range", weeks.iter().map(|week| place(week.start, week.high)).chain(lows));
    html.polyline("likely", weeks.iter().map(|week| place(week.start, week.need)));
    let used = found.history.iter().filter(|week| week.set_aside.is_none());
    html.polyline("past", used.filter_map(|week| Some(place(week.start, week.need?))));
    if let Some(full) = found.capacity.map(|link| found.limit * link) {
        html.polyline("full", [start, last.start].into_iter().map(|date| place(date, full)));
    }
}
