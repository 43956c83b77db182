//! The page of one link's forecast.

use burstline_plot::{Axis, Plot};

use crate::ask::size::document::page::{Report, ReportOptions, sampled};
use crate::forecast::{Forecast, PastWeek};
use crate::present::dates::date_ticks;
use crate::present::frame::Document;
use crate::present::html::Html;
use crate::present::page_words::{self as words, Scale, sentence};
use crate::units::show_time;

/// The chart reaches this many times the highest ordinary need, so that no spike or far end of the
/// range flattens the rest.
const HEADROOM: f64 = 1.6;
/// A link up to this many times that need is drawn too. A faster one would leave the traffic a sliver.
const FURTHEST_LINK: f64 = 5.0;

pub(crate) const FOOTER: &str = "A forecast is for a future like the measured past. It cannot foresee a new \
    customer, a new service or a change of routing.";

impl Forecast {
    /// A page with the history, the range of the weeks ahead, the link and the dates.
    ///
    /// ```
    /// # use burstline::*;
    /// let polls = Source::Trace(Trace::from_amounts(vec![5.0; 28], 86_400.0, Unit::bytes())?);
    /// let found = forecast(&polls, &ForecastOptions::default())?;
    /// assert!(found.report(&ReportOptions::default()).html().contains("Weekly need"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn report(&self, about: &ReportOptions) -> Report {
        let name = about.name.as_ref().map_or(String::new(), |name| format!(" for {name}"));
        let mut page = Document::new(format!("Forecast{name}"), FOOTER.into());
        page.style = include_str!("forecast.css");
        Report(page.around(|html| {
            html.within(r#"section class="answer""#, |html| self.write_answer(html));
            html.within(r#"section class="fan""#, |html| {
                html.text("h2", "What each week needed, and may need");
                html.text(r#"p class="intro""#, self.caption());
                html.chart(self.plot().size(860.0, 380.0));
            });
            html.warnings(&self.warnings);
            html.within("section", |html| {
                let origin = &self.source;
                let column = origin.column.iter().map(|name| ("Column", name.clone()));
                let (duration, slot) = (show_time(origin.duration), show_time(origin.slot));
                let read = format!(
                    "{} as {}: {duration} in slots of {slot}",
                    origin.format, origin.read_as
                );
                let facts = self.facts().into_iter().chain([("Read", read)]).chain(column);
                let sample = self.sample.iter().flat_map(sampled::facts);
                html.provenance(facts.chain(sample).collect(), about);
            });
        }))
    }

    fn write_answer(&self, html: &mut Html) {
        let rate = |rate: f64| words::rate(&self.unit, rate);
        let (label, headline) = match (self.capacity, self.order_by) {
            (None, _) => ("Recommended capacity", rate(self.link_rate.unwrap_or(self.recommended))),
            (Some(_), None) => ("Order by", "No order is needed".into()),
            (Some(_), date) => ("Order by", sentence(&self.show_date(date)).replace('.', "")),
        };
        html.text(r#"p class="kicker""#, label);
        html.text(r#"p class="size""#, headline);
        html.text(r#"p class="promise""#, sentence(&self.answer()));
        html.warning_count(&self.warnings);
        let dates = [
            ("Runs out, earliest", self.runs_out.earliest, "by the top of the range"),
            ("Runs out, likely", self.runs_out.likely, "by its middle"),
            ("Runs out, latest", self.runs_out.latest, "by its bottom"),
        ];
        let dates =
            dates.map(|(name, date, note)| [name.into(), self.show_date(date), note.into()]);
        let [low, growth, high] =
            [self.growth.low, self.growth.estimate, self.growth.high].map(Self::show_growth);
        let range = if low == high { String::new() } else { format!("from {low} to {high}") };
        let needs = self.weeks.first().map(|week| {
            let link = self.capacity.map(|link| format!("of {}", rate(link)));
            ["Needs now".into(), rate(week.need), link.unwrap_or_default()]
        });
        let alert = self.safe_utilization.map(|safe| {
            ["Alert at".into(), words::percent(safe), "of the link, in one poll".into()]
        });
        let dates = dates.into_iter().filter(|_| self.capacity.is_some());
        html.tiles(
            dates.chain([["Growth a year".into(), growth, range]]).chain(needs).chain(alert),
        );
    }

    /// The rate at which a chart of this forecast ends.
    pub(crate) fn top_of_chart(&self) -> f64 {
        let used = self.history.iter().filter(|week| week.set_aside.is_none());
        let needs =
            used.filter_map(|week| week.need).chain(self.weeks.iter().map(|week| week.need));
        let highest = needs.fold(0.0, f64::max);
        let range = self.weeks.iter().map(|week| week.high).fold(highest, f64::max);
        let link = self.capacity.filter(|&link| link <= FURTHEST_LINK * highest);
        1.08 * range.min(HEADROOM * highest).max(link.unwrap_or(0.0))
    }

    fn caption(&self) -> String {
        let top = self.top_of_chart();
        let share = words::percent(2.0 * self.confidence - 1.0);
        let mut text = format!("A week to come lies within the band with a chance of {share}.");
        if self.history.iter().any(|week| week.need > Some(top)) {
            text += " A week that needed more than the chart shows is drawn at its top edge.";
        }
        if let Some(link) = self.capacity.filter(|&link| link > top) {
            text +=
                &format!(" The link, at {}, is above the chart.", words::rate(&self.unit, link));
        }
        text
    }

    fn plot(&self) -> Plot {
        let top = self.top_of_chart();
        let scale = Scale::rate(&self.unit, top);
        let past = |is_used: bool| {
            let weeks = self.history.iter().filter(move |week| week.set_aside.is_none() == is_used);
            weeks.filter_map(|week: &PastWeek| Some((week.start, scale.of(week.need?.min(top)))))
        };
        let end = self.weeks.last().map_or(self.now(), |week| week.start);
        let range =
            self.weeks.iter().map(|week| (week.start, scale.of(week.low), scale.of(week.high)));
        let mut plot = Plot::new(
            "Weekly need",
            Axis::placed_by("Week of", date_ticks).range(self.source.start, end),
            scale.axis("Need").range(0.0, scale.of(top)),
        )
        .line("measured", past(true))
        .points("measured", past(true))
        .band("forecast", range)
        .dashes("forecast", self.weeks.iter().map(|week| (week.start, scale.of(week.need))));
        if let Some(link) = self.capacity.filter(|&link| self.limit * link <= top) {
            let name = if self.limit < 1.0 {
                format!("{} of the link", words::percent(self.limit))
            } else {
                "the link".into()
            };
            plot = plot.line(
                &name,
                [self.source.start, end].map(|date| (date, scale.of(self.limit * link))),
            );
        }
        if past(false).next().is_some() {
            plot = plot.points("set aside", past(false));
        }
        let dates = [
            ("order by", self.order_by.filter(|_| self.lead_time > 0.0)),
            ("earliest", self.runs_out.earliest),
            ("likely", self.runs_out.likely),
            ("latest", self.runs_out.latest),
        ];
        let shown = dates.into_iter().filter_map(|(name, date)| {
            Some((name, date.filter(|it| (self.source.start..=end).contains(it))?))
        });
        shown.fold(plot, |plot, (name, date)| plot.mark_x(name, date))
    }
}
