//! The page of a fleet's forecasts.

use crate::ask::forecast::document::page::FOOTER;
use crate::ask::forecast::fleet::{Fleet, FleetRow, Orders};
use crate::error::Spelling;
use crate::forecast::Forecast;
use crate::present::frame::{Document, Script};
use crate::present::html::Html;
use crate::present::page_words::{self as words, headline, sentence};
use crate::present::{Report, ReportOptions};
use crate::warning::Warning;

/// After a change, `openssl dgst -sha256 -binary fleet.js | base64` gives the new digest.
const SORTING: Script = Script {
    code: include_str!("fleet.js"),
    digest: "8TD2XG3QL45xD895NF9zFZVWmCc2baYWTKvPptNvK4g=",
};
/// A small plot's tag, and its width and height in the units of that tag.
const SPARK: (&str, f64, f64) =
    (r#"svg class="spark" viewBox="0 0 440 120" aria-hidden="true""#, 440.0, 120.0);
/// The range changes smoothly, so this many of its weeks draw it. That keeps a large page light.
const WEEKS_DRAWN: usize = 12;

impl Fleet {
    /// A page that opens with what to order and by when, and has a sortable row with a small plot
    /// for each link.
    ///
    /// ```
    /// # use burstline::*;
    /// let fleet = forecast_each(&[Input::bytes("<eth0>", "no numbers")], &FleetOptions::default())?;
    /// assert!(fleet.report(&ReportOptions::default()).html().contains("&lt;eth0&gt;"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, about: &ReportOptions) -> Report {
        let name = about.name.as_ref().map_or(String::new(), |name| format!(" in {name}"));
        let mut page = Document::new(format!("Forecast for the links{name}"), FOOTER.into());
        (page.style, page.script) = (include_str!("fleet.css"), Some(SORTING));
        Report(page.around(|html| {
            html.within(r#"section class="answer""#, |html| self.write_answer(html));
            html.within("section", |html| {
                html.text("h2", "Each link, the most urgent first");
                html.text(
                    r#"p class="intro""#,
                    "A plot shows what each week needed, and then the likely need within its range. \
                     The dashed line is where the link is full.",
                );
                html.fixed(r#"<input type="search" placeholder="Find a link" aria-label="Find a link">"#);
                html.within(r#"div class="links""#, |html| self.write_table(html));
            });
            html.warnings(&self.warnings);
            html.within("section", |html| html.provenance(self.facts(Spelling::Command), about));
        }))
    }

    fn write_answer(&self, html: &mut Html) {
        let Orders { known, due, within_quarter: soon, overdue: now } = self.orders;
        let links = self.rows().len();
        let show = |links: usize| words::count(links as u64);
        if known > 0 {
            html.text(r#"p class="kicker""#, "Links to upgrade");
            html.text(r#"p class="size""#, format!("{} of {}", show(due), show(links)));
        }
        html.text(r#"p class="promise""#, sentence(&self.answer()));
        html.warning_count(&self.warnings);
        let tiles = [
            ("Order now", now),
            ("Order within 13 weeks", soon - now),
            ("Order later", due - soon),
            ("No order yet", known - due),
            ("No capacity given", links - self.failed - known),
            ("Failed", self.failed),
        ];
        let tiles = tiles.into_iter().filter(|&(_, links)| links > 0);
        html.tiles(tiles.map(|(name, links)| [name.into(), show(links), String::new()]));
    }

    fn write_table(&self, html: &mut Html) {
        let sortable = |html: &mut Html, title: &str| {
            html.within(r#"th scope="col""#, |html| html.text("button", title));
        };
        html.within("table", |html| {
            html.within("thead", |html| {
                html.within("tr", |html| {
                    sortable(html, "Link");
                    html.text(r#"th scope="col""#, "Weekly need");
                    ["Order", "By", "Likely full", "Needs now", "Growth", "Warnings"]
                        .into_iter()
                        .for_each(|title| sortable(html, title));
                });
            });
            html.within("tbody", |html| {
                self.rows().for_each(|row| html.within("tr", |html| write_row(html, &row)));
            });
        });
    }
}

fn write_row(html: &mut Html, row: &FleetRow) {
    html.text(r#"th scope="row""#, &row.name);
    let found = match &row.forecast {
        Ok(found) => found,
        Err(error) => {
            let message = error.message_in(Spelling::Command);
            return html.text(r#"td colspan="7" class="misses""#, message);
        }
    };
    html.within("td", |html| html.within(SPARK.0, |html| draw(html, found)));
    let mut cell = |key: Option<f64>, tag: &'static str, text: String, note: String| {
        html.keyed_cell(key, |html| {
            html.text(tag, text);
            html.text(r#"p class="small""#, note);
        });
    };
    let (rate, dates) = (|rate: f64| found.unit.rate(rate), &found.runs_out);
    let order = found.is_due().then(|| found.link_rate.unwrap_or(found.recommended));
    let enough = found.size_without_order().map(|size| format!("{} is enough", rate(size)));
    cell(order, "p", order.map_or(String::new(), |_| found.upgrade()), enough.unwrap_or_default());
    let by = found.order_by.map_or(String::new(), |date| found.show_date(Some(date)));
    cell(
        found.order_by,
        if found.is_overdue() { r#"p class="overdue""# } else { "p" },
        by,
        String::new(),
    );
    let likely = found.capacity.map(|_| found.show_date(dates.likely));
    let earliest = dates.earliest.filter(|_| dates.earliest != dates.likely);
    let earliest = earliest.map(|_| format!("from {}", found.show_date(dates.earliest)));
    cell(dates.likely, "p", likely.unwrap_or_default(), earliest.unwrap_or_default());
    let share = found.utilization().zip(found.capacity);
    let share = share.map(|(share, link)| format!("{} of {}", words::percent(share), rate(link)));
    let need = found.need_now().map(rate).unwrap_or_default();
    cell(found.utilization(), "p", need, share.unwrap_or_default());
    let growth = &found.growth;
    let [low, estimate, high] =
        [growth.low, growth.estimate, growth.high].map(Forecast::show_growth);
    let range = if low == high { String::new() } else { format!("{low} to {high}") };
    cell(Some(growth.estimate), "p", estimate, range);
    let warnings = &found.warnings;
    html.keyed_cell(Some(warnings.len() as f64), |html| {
        warnings.iter().for_each(|warning| write_warning(html, warning));
    });
}

fn write_warning(html: &mut Html, warning: &Warning) {
    html.within("details", |html| {
        html.text("summary", headline(warning.code));
        html.text("p", sentence(&warning.message_in(Spelling::Command)));
    });
}

/// The weeks that the forecast rests on, the range of those to come, and the link.
fn draw(html: &mut Html, found: &Forecast) {
    let Some(last) = found.weeks.last() else { return };
    let (start, top) = (found.source.start, found.top_of_chart());
    let place = |date: f64, rate: f64| {
        [SPARK.1 * (date - start) / (last.start - start), SPARK.2 * (1.0 - rate / top).max(-1.0)]
    };
    let weeks = found.weeks.iter().step_by(found.weeks.len().div_ceil(WEEKS_DRAWN)).chain([last]);
    let weeks: Vec<_> = weeks.collect();
    let lows = weeks.iter().rev().map(|week| place(week.start, week.low));
    html.polyline("range", weeks.iter().map(|week| place(week.start, week.high)).chain(lows));
    html.polyline("likely", weeks.iter().map(|week| place(week.start, week.need)));
    let used = found.history.iter().filter(|week| week.set_aside.is_none());
    html.polyline("past", used.filter_map(|week| Some(place(week.start, week.need?))));
    if let Some(full) = found.capacity.map(|link| found.limit * link) {
        html.polyline("full", [start, last.start].into_iter().map(|date| place(date, full)));
    }
}
