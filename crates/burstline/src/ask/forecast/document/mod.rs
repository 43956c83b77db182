//! When a link runs out.

mod order;
pub(crate) mod page;

use crate::error::{Setting, Spelling};
use crate::forecast::{Forecast, FutureWeek, PastWeek, SetAside};
use crate::present::goal::{self, Promise};
use crate::present::words::{cell, chosen_share, count, percent, signed_percent};
use crate::present::{Blocks, Columns, KeyFigure, Listing, Summarize, Summary, Table, source};
use crate::queue::Kind;
use crate::units::show_time;
use crate::warning::Day;

/// The brief form shows the weeks that end a month, a quarter, half a year and each year ahead.
const MILESTONES: [usize; 3] = [4, 13, 26];
const WEEKS_IN_YEAR: usize = 52;
/// It names at most so many stretches of weeks for each reason to set them aside.
const MOST_STRETCHES: usize = 4;

/// A row of the table: a week that was measured, or one to come.
struct Week {
    start: f64,
    need: Option<f64>,
    range: Option<[f64; 2]>,
    set_aside: Option<SetAside>,
}

impl Summarize for Forecast {
    fn table(&self) -> Option<Table<'_>> {
        let past =
            |&PastWeek { start, need, set_aside }| Week { start, need, range: None, set_aside };
        let coming = |&FutureWeek { start, need, low, high }| Week {
            start,
            need: Some(need),
            range: Some([low, high]),
            set_aside: None,
        };
        let columns = Columns::<Week>::of(&self.unit)
            .date("start", |week| Some(week.start))
            .rate("need", |week| week.need)
            .rate("low", |week| week.range.map(|[low, _]| low))
            .rate("high", |week| week.range.map(|[_, high]| high))
            .plain("set_aside", |week| week.set_aside)
            .plain("kind", |week| if week.range.is_some() { self.kind } else { Kind::Measurement })
            .plain("direction", |_| self.direction.as_deref())
            .warnings(&self.warnings);
        Some(
            columns
                .table(move || self.history.iter().map(past).chain(self.weeks.iter().map(coming))),
        )
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&self.answer(), &self.warnings, spelling);
        let brief = &mut summary.brief;
        let unit = &self.unit;
        self.outlook(brief);
        self.terms(brief);
        self.basis(brief);
        if self.capacity.is_none() {
            let option = Setting::Capacity.name_in(spelling);
            brief.aside("Runs out", format!("give {option} to see when today's link does"));
        }
        source::read(brief, Some(&self.source), None);
        source::sample(brief, self.sample.as_ref());

        let last = self.weeks.len();
        let is_milestone = |ahead: usize| {
            ahead == 1
                || ahead == last
                || MILESTONES.contains(&ahead)
                || ahead.is_multiple_of(WEEKS_IN_YEAR)
        };
        let row = |(ahead, week): (usize, &FutureWeek)| {
            let [low, need, high] = [week.low, week.need, week.high].map(|it| unit.rate(it));
            [ahead.to_string(), Day(week.start).to_string(), low, need, high]
        };
        let header = ["ahead", "week of", "low", "likely", "high"];
        let coming = (1..).zip(&self.weeks);
        let milestones = coming.clone().filter(|(ahead, _)| is_milestone(*ahead));
        brief.listing(Listing::new(header, milestones.map(row)));

        let past = |week: &PastWeek| {
            let why = week.set_aside.map_or("", SetAside::words);
            [Day(week.start).to_string(), cell(week.need, |need| unit.rate(need)), why.into()]
        };
        let history = self.history.iter().map(past);
        summary.details.listing(Listing::new(["week of", "needed", "set aside"], history));
        summary.details.listing(Listing::new(header, coming.map(row)));
        summary.details.listing(self.bills());
        summary
    }
}

impl Forecast {
    /// What to do and by when, as a clause.
    pub(crate) fn answer(&self) -> String {
        let now = self.now();
        let ahead = count(self.weeks.len() as u64, "week");
        let Some(capacity) = self.capacity else {
            let rate = self.unit.rate(self.link_rate.unwrap_or(self.recommended));
            let sure = chosen_share(self.confidence);
            return format!("a link of {rate} lasts for the next {ahead}, with {sure} confidence");
        };
        let link = format!("the link of {}", self.unit.rate(capacity));
        let Some(earliest) = self.runs_out.earliest else {
            return format!(
                "no order is needed: {link} shows no sign of running out within five years"
            );
        };
        let what = self.upgrade();
        let when = self.show_deadline();
        let first =
            if earliest > now { format!("on {}", Day(earliest)) } else { "in any week".into() };
        let why = match self.runs_out.likely {
            Some(likely) if likely <= now => "has run out already".into(),
            Some(likely) => format!("likely runs out on {}, and may do so {first}", Day(likely)),
            None => format!("may run out {first}, though it likely lasts for five years"),
        };
        if self.is_due() {
            format!("order {what} {when}: {link} {why}")
        } else {
            format!("nothing needs to be ordered in the next {ahead}: {link} {why}")
        }
    }

    /// A date at which the link runs out, in a few words.
    pub(crate) fn show_date(&self, date: Option<f64>) -> String {
        match date {
            Some(date) if date <= self.now() => "now".into(),
            Some(date) => Day(date).to_string(),
            None => "beyond five years".into(),
        }
    }

    /// The least, the likely and the most growth in a year, each with its sign.
    pub(crate) fn show_growth(&self) -> [String; 3] {
        [self.growth.low, self.growth.estimate, self.growth.high].map(signed_percent)
    }

    /// What a week's need is for.
    pub(crate) fn weekly_goal(&self) -> String {
        let &Self { goal, measure, target, ref unit, .. } = self;
        let promise = Promise { goal, measure, target, unit, confidence: None };
        format!("in each week, {}", promise.clause())
    }

    /// The dates and the figures behind the answer.
    fn outlook(&self, blocks: &mut Blocks) {
        let unit = &self.unit;
        if self.capacity.is_some() && self.runs_out.earliest.is_some() {
            let dates = [self.runs_out.earliest, self.runs_out.likely, self.runs_out.latest];
            let [earliest, likely, latest] = dates.map(|date| self.show_date(date));
            blocks.aside(
                "Runs out",
                format!("earliest {earliest}; likely {likely}; latest {latest}"),
            );
        }
        if let Some(date) = self.order_by.filter(|_| self.lead_time > 0.0) {
            let lead = show_time(self.lead_time);
            blocks.fact("Order by", format!("{}, as an upgrade takes {lead}", Day(date)));
        }
        let [low, estimate, high] = self.show_growth();
        let has_range = self.growth.low < self.growth.high;
        let range = if has_range { format!("from {low} to {high}") } else { "as given".into() };
        blocks.figure(KeyFigure::new("Growth", estimate, format!(" a year, {range}")));
        if let Some((week, capacity)) = self.weeks.first().zip(self.capacity) {
            let mut share = format!(", which is {} of the link", percent(week.need / capacity));
            if self.limit < 1.0 {
                share += &format!("; {} counts as full", chosen_share(self.limit));
            }
            blocks.figure(KeyFigure::new("Needs now", unit.rate(week.need), share));
        }
        let ahead = count(self.weeks.len() as u64, "week");
        let span = match self.runs_out.earliest.filter(|_| self.is_due() && !self.is_overdue()) {
            Some(delivery) => format!("{ahead} from {}", Day(delivery)),
            None if self.lead_time > 0.0 => format!("the lead time and {ahead} more"),
            None => format!("the next {ahead}"),
        };
        let is_lacking = self.link_rate.is_none() && !self.link_rates.is_empty();
        let lack = if is_lacking { "; no link on offer is enough" } else { "" };
        blocks.reason("Recommended", format!("{} for {span}{lack}", unit.rate(self.recommended)));
        if let Some(safe) = self.safe_utilization {
            let link = self.capacity.or(self.link_rate).unwrap_or(self.recommended);
            blocks.figure(goal::alert(unit, safe, link, "the goal"));
        }
    }

    /// What the forecast is of, and what it rests on.
    fn basis(&self, blocks: &mut Blocks) {
        let default = if self.goal.is_default { " (no delay or buffer was given)" } else { "" };
        blocks.fact("Goal", self.weekly_goal() + default);
        let used = self.history.iter().filter(|week| week.set_aside.is_none()).count();
        let sample = if self.sample.is_some() { " and a sample" } else { "" };
        let data = format!("a {} from {}{sample}", self.kind, count(used as u64, "week"));
        let sure = chosen_share(self.confidence);
        blocks.fact(
            "Basis",
            format!("{data}; with {sure} confidence, at most one week passes the recommended size"),
        );
        for line in self.set_aside() {
            blocks.fact("Set aside", line);
        }
        if let Some(rate) = self.percentile_95 {
            let change = cell(self.quarter_change(), |it| {
                format!(", {} since last quarter", signed_percent(it))
            });
            blocks
                .fact("95th pct.", format!("{} in the last 30 days{change}", self.unit.rate(rate)));
        }
    }

    /// A line for each reason, with the stretches of weeks that it holds for.
    fn set_aside(&self) -> Vec<String> {
        let mut reasons: Vec<(SetAside, Vec<String>)> = Vec::new();
        for weeks in self.history.chunk_by(|a, b| a.set_aside == b.set_aside) {
            let Some(reason) = weeks[0].set_aside else { continue };
            let stretch =
                format!("{} from {}", count(weeks.len() as u64, "week"), Day(weeks[0].start));
            match reasons.iter_mut().find(|(known, _)| *known == reason) {
                Some((_, stretches)) => stretches.push(stretch),
                None => reasons.push((reason, vec![stretch])),
            }
        }
        let line = |(reason, mut stretches): (SetAside, Vec<String>)| {
            if stretches.len() > MOST_STRETCHES {
                stretches.splice(MOST_STRETCHES.., ["and more".into()]);
            }
            format!("{}: {}", stretches.join(", "), reason.words())
        };
        reasons.into_iter().map(line).collect()
    }
}
