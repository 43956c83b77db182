//! The page of one link's forecast.

use burstline_plot::{Axis, Plot};

use crate::error::Spelling;
use crate::forecast::{Forecast, FutureWeek, PastWeek};
use crate::present::axes::{Scale, date_ticks};
use crate::present::page::{Page, Part, Section};
use crate::present::words::{capitalized, chosen_share};
use crate::present::{KeyFigure, Report, ReportOptions, Summarize};

/// The chart reaches this many times the highest ordinary need, so that no spike or far end of the
/// range flattens the rest.
const HEADROOM: f64 = 1.6;
/// A link up to this many times that need is drawn too. A faster one would leave the traffic a sliver.
const FURTHEST_LINK: f64 = 5.0;

/// The range changes smoothly, so about this many of its weeks draw it on a page of many links.
const WEEKS_DRAWN: usize = 12;

const BILLS: &str =
    "A carrier bills the busier direction, in five-minute means where the polls are that fine.";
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
        let chart = Part::Chart(self.plot(1), 380.0);
        let page = Page {
            title: about.title("Forecast", "for"),
            headline: Some(self.headline()),
            figures: self.page_figures(),
            lead: Some(Section::new(
                "What each week needed, and may need",
                self.caption(),
                [chart],
            )),
            sections: vec![Section::new(
                "The 95th percentile of each month",
                BILLS,
                [Part::Listing(self.bills())],
            )],
            footer: FOOTER.into(),
            ..Page::default()
        };
        page.render(&self.summary(Spelling::Command), about)
    }

    fn headline(&self) -> (String, String) {
        let enough = self.link_rate.unwrap_or(self.recommended);
        let (label, figure) = match (self.capacity, self.order_by) {
            (None, _) => ("Recommended capacity", self.unit.rate(enough)),
            (Some(_), None) => ("Order by", "No order is needed".into()),
            (Some(_), date) => ("Order by", capitalized(&self.show_date(date))),
        };
        (label.into(), figure)
    }

    /// When the link runs out or, with no link, what it needs now.
    fn page_figures(&self) -> Vec<KeyFigure> {
        if self.capacity.is_none() {
            let now =
                self.need_now().map(|need| KeyFigure::new("Needs now", self.unit.rate(need), ""));
            return Vec::from_iter(now);
        }
        let date = |label, date, chance| {
            let note = format!("with a chance of {} by then", chosen_share(chance));
            KeyFigure::new(label, self.show_date(date), note)
        };
        vec![
            date("Runs out, earliest", self.runs_out.earliest, 1.0 - self.confidence),
            date("Runs out, likely", self.runs_out.likely, 0.5),
            date("Runs out, latest", self.runs_out.latest, self.confidence),
        ]
    }

    /// The rate at which a chart of this forecast ends.
    pub(crate) fn top_of_chart(&self) -> f64 {
        if let Some(top) = self.directions.iter().map(Self::top_of_chart).reduce(f64::max) {
            return top;
        }
        let used = self.history.iter().filter(|week| week.set_aside.is_none());
        let needs =
            used.filter_map(|week| week.need).chain(self.weeks.iter().map(|week| week.need));
        let highest = needs.fold(0.0, f64::max);
        let range = self.weeks.iter().map(|week| week.high).fold(highest, f64::max);
        let link = self.capacity.filter(|&link| link <= FURTHEST_LINK * highest);
        let top = range.min(HEADROOM * highest).max(link.unwrap_or(0.0));
        // A little more keeps the highest line off the frame.
        1.08 * top
    }

    fn caption(&self) -> String {
        let top = self.top_of_chart();
        // Each end of the band holds with the confidence, so both do less often.
        let share = chosen_share(2.0 * self.confidence - 1.0);
        let mut text = format!("A week to come lies within the band with a chance of {share}.");
        if self.history.iter().any(|week| week.need > Some(top)) {
            text += " A week that needed more than the chart shows is drawn at its top edge.";
        }
        if self.capacity.is_some() {
            text += " The link has run out once a second week has passed it. Some week among many may lie above the band, so that can come before the band reaches the link.";
        }
        if let Some(link) = self.capacity.filter(|&link| link > top) {
            text += &format!(" The link, at {}, is above the chart.", self.unit.rate(link));
        }
        text
    }

    /// The chart with fewer points, for a page of many links.
    pub(crate) fn light_plot(&self) -> Plot {
        self.plot(self.light_step())
    }

    /// Known traffic makes a step, which must stand at its own week.
    pub(crate) fn light_step(&self) -> usize {
        if self.additions.is_empty() { self.weeks.len().div_ceil(WEEKS_DRAWN).max(1) } else { 1 }
    }

    /// The weeks ahead at this step, and the last.
    pub(crate) fn weeks_at(&self, step: usize) -> impl Iterator<Item = &FutureWeek> {
        self.weeks.iter().step_by(step).chain(self.weeks.last().filter(|_| step > 1))
    }

    fn plot(&self, step: usize) -> Plot {
        let top = self.top_of_chart();
        let scale = Scale::rate(&self.unit, top);
        let past = |own: &Self, is_used: bool| -> Vec<(f64, f64)> {
            let weeks = own.history.iter().filter(|week| week.set_aside.is_none() == is_used);
            weeks
                .filter_map(|week: &PastWeek| Some((week.start, scale.of(week.need?.min(top)))))
                .collect()
        };
        let start = self.history.first().map_or(self.source.start, |week| week.start);
        let end = self.weeks.last().map_or(self.now(), |week| week.start);
        let mut plot = Plot::new(
            "Weekly need",
            Axis::placed_by("Week of", date_ticks).range(start, end),
            scale.axis("Need").range(0.0, scale.of(top)),
        );
        for own in self.each_direction() {
            let measured = own.direction.as_deref().unwrap_or("measured");
            let coming = own.direction.as_deref().unwrap_or("forecast");
            let range = own
                .weeks_at(step)
                .map(|week| (week.start, scale.of(week.low), scale.of(week.high)));
            plot = plot.line(measured, past(own, true));
            if step == 1 {
                plot = plot.points(measured, past(own, true));
            }
            plot = plot
                .band(coming, range)
                .dashes(coming, own.weeks_at(step).map(|week| (week.start, scale.of(week.need))));
        }
        if let Some(link) = self.capacity.filter(|&link| self.limit * link <= top) {
            let name = if self.limit < 1.0 {
                format!("{} of the link", chosen_share(self.limit))
            } else {
                "the link".into()
            };
            let full = scale.of(self.limit * link);
            plot = plot.line(&name, [(start, full), (end, full)]);
        }
        let set_aside: Vec<_> =
            self.each_direction().iter().flat_map(|own| past(own, false)).collect();
        if !set_aside.is_empty() {
            plot = plot.points("set aside", set_aside);
        }
        let dates = [
            ("order by", self.order_by.filter(|_| self.lead_time > 0.0)),
            ("earliest", self.runs_out.earliest),
            ("likely", self.runs_out.likely),
            ("latest", self.runs_out.latest),
        ];
        for (name, date) in dates {
            if let Some(date) = date.filter(|date| (start..=end).contains(date)) {
                plot = plot.mark_x(name, date);
            }
        }
        plot
    }
}
