//! When a link runs out, from weeks of polls.
//!
//! Each week of the trace is replayed to find what it needed (`weekly_needs`, `history`). Odd weeks are set aside
//! (`odd_weeks`), and jumps to a new level are told from growth (`steps`). A line with slow swings
//! about it is fitted to the rest (`trend`), and carried into the weeks ahead (`outlook`).

mod ceiling;
mod history;
mod odd_weeks;
mod options;
mod outlook;
mod result;
mod steps;
#[cfg(test)]
mod tests;
mod trend;
mod weekly_needs;

use self::history::History;
pub use self::options::ForecastOptions;
use self::outlook::Outlook;
pub use self::result::{Forecast, FutureWeek, Growth, PastWeek, RunsOut, SetAside, Step};
use self::weekly_needs::WeeklyNeeds;
use crate::advice::least_on_offer;
use crate::error::{Job, Result, Setting, refuse, text};
use crate::queue::Kind;
use crate::study::{Source, Study};
use crate::trace::Trace;
use crate::units::{WEEK, YEAR, show_time};
use crate::warning::{Day, ForecastWarning, Warning};

/// No date is given beyond this many seconds, since nothing that was measured speaks for it.
const FURTHEST_DATE: f64 = 5.0 * YEAR;
/// A whole number of weeks stays whole, however its seconds round.
const ROUNDING: f64 = 1e-6;
/// With fewer weeks than this, the range rests more on what is usual than on this link.
const AMPLE_WEEKS: usize = 8;

/// The need of a link in the weeks ahead, and when it runs out, from weeks of its traffic.
///
/// ```
/// use burstline::{ForecastOptions, Source, Trace, Unit, forecast};
///
/// // Twenty weeks of hourly polls, which grow by 1 % a week from 100 bit/s.
/// let polls = (0..20 * 168).map(|hour| 360_000.0 * 1.01f64.powf(f64::from(hour) / 168.0));
/// let source = Source::Trace(Trace::from_amounts(polls.collect(), 3600.0, Unit::bits())?);
/// let mut options = ForecastOptions::default();
/// options.size.capacity = Some(150.0);
/// let found = forecast(&source, &options)?;
/// assert!((found.growth.estimate - 0.68).abs() < 0.02);
/// assert_eq!(found.runs_out.likely, Some(40.0 * 604_800.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast(source: &Source, options: &ForecastOptions) -> Result<Forecast> {
    options.check()?;
    let (trace, size) = (source.required_trace()?, &options.size);
    refuse_vast_gap(trace)?;
    let needs = WeeklyNeeds::new(source, size)?;
    let (mut history, ceiling) = needs.weeks()?;
    require_weeks(trace, &history, options)?;

    let mut outlook = match &ceiling {
        Some(ceiling) => ceiling.outlook(&mut history, options.growth),
        None => Outlook::of(&mut history, options.growth),
    };
    outlook.shared_error = needs.error();
    let weeks: Vec<FutureWeek> =
        (0..options.weeks_ahead()).map(|week| outlook.week(week, size.confidence)).collect();
    let runs_out = match size.capacity {
        Some(link) if ceiling.as_ref().is_some_and(|it| it.fills(link)) => {
            RunsOut::at(history.end())
        }
        Some(link) => {
            let furthest = (FURTHEST_DATE / WEEK).ceil() as usize;
            outlook.runs_out(options.limit * link, size.confidence, furthest)
        }
        None => RunsOut::default(),
    };
    let order_by = runs_out.earliest.map(|date| date - options.lead_time);
    // What is bought must last from the day that it arrives, which for an order is when it is needed.
    let (now, ahead) = (history.end(), weeks.len());
    let ordered = order_by.filter(|&date| date < now + ahead as f64 * WEEK).unwrap_or(now);
    let arrives = ((ordered - now).max(0.0) + options.lead_time) / WEEK;
    let last_week = (arrives - ROUNDING).ceil() as usize + ahead - 1;
    let last_high = outlook.week(last_week, size.confidence).high;
    let recommended = weeks.iter().map(|week| week.high).fold(last_high, f64::max) / options.limit;
    let mut on_offer = size.link_rates.clone();
    if runs_out.earliest.is_some() {
        on_offer.retain(|&rate| Some(rate) > size.capacity);
    }
    let link_rate = least_on_offer(&on_offer, recommended);
    let link = size.capacity.or(link_rate).unwrap_or(recommended);

    let steps = outlook.steps();
    let mut warnings = source.warnings();
    warnings.extend(needs.warnings(link));
    warnings.extend(ceiling.map(|ceiling| ceiling.warning(trace)));
    warnings.extend(doubts_of(&history, &steps, trace));
    Ok(Forecast {
        source: trace.origin().clone(),
        sample: needs.sample(),
        unit: trace.unit().clone(),
        goal: needs.goal,
        target: size.target,
        measure: needs.aim.measure,
        confidence: size.confidence,
        kind: Kind::Forecast,
        capacity: size.capacity,
        limit: options.limit,
        lead_time: options.lead_time,
        runs_out,
        order_by,
        recommended,
        link_rates: size.link_rates.clone(),
        link_rate,
        safe_utilization: needs.safe_utilization(link),
        growth: outlook.growth(size.confidence),
        percentile_95: history::billed_percentile(trace),
        data_end: history::data_end(trace),
        steps,
        history: history.weeks,
        weeks,
        warnings,
    })
}

impl Study {
    /// When the link runs out. See [`forecast`](crate::forecast()). A study of a model refuses.
    ///
    /// ```
    /// # use burstline::*;
    /// let polls = Trace::from_amounts(vec![86_400.0; 28], 86_400.0, Unit::bytes())?;
    /// let found = Study::new(Source::Trace(polls)).forecast(&ForecastOptions::default())?;
    /// assert!((found.weeks[0].need - 1.0).abs() < 1e-6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn forecast(&self, options: &ForecastOptions) -> Result<Forecast> {
        forecast(self.source(), options)
    }
}

/// One wrong time, such as milliseconds among seconds, would be taken for the start or the end of the
/// history, and growth would be carried across all the years between.
fn refuse_vast_gap(trace: &Trace) -> Result<()> {
    let (amounts, slot) = (trace.whole_slots(), trace.slot());
    if amounts.len() as f64 * slot <= FURTHEST_DATE {
        return Ok(());
    }
    let known = amounts.iter().enumerate().filter(|(_, amount)| !amount.is_nan()).map(|it| it.0);
    let nexts = known.clone().skip(1).chain([amounts.len()]);
    let is_vast = |&(last, next): &(usize, usize)| (next - last) as f64 * slot > FURTHEST_DATE;
    let Some((last, next)) = known.zip(nexts).find(is_vast) else { return Ok(()) };
    refuse!(
        Unreadable,
        "there are no data for {} after {}, so a time may be wrong; correct it, or choose the \
         history with {} or {}",
        show_time((next - last) as f64 * slot),
        Day(trace.origin().start + last as f64 * slot),
        Setting::From,
        Setting::To
    );
}

/// Growth shows only between two weeks, so one is enough only if the growth is given.
fn require_weeks(trace: &Trace, history: &History, options: &ForecastOptions) -> Result<()> {
    let (fewest, in_words) =
        if options.growth.is_some() { (1, "a week") } else { (2, "two weeks") };
    let is_idle = |week: &PastWeek| week.set_aside == Some(SetAside::Idle);
    if history.points().len() >= fewest {
        return Ok(());
    } else if history.weeks.iter().any(is_idle) {
        refuse!(
            Empty,
            "the link is idle in {} of its {} weeks, and a forecast needs {in_words} with traffic",
            history.weeks.iter().filter(|week| is_idle(week)).count(),
            history.weeks.len()
        );
    }
    let origin = trace.origin();
    let is_part =
        trace.warnings().iter().any(|it| it.data().get("reason") == Some(&"older_left_out".into()));
    let longer = match is_part {
        true => text!("read the file's older averages with {}", Setting::Last.set_to("60d")),
        false => text!("give a longer history"),
    };
    refuse!(
        TooShort { needed: (fewest as f64 * WEEK / origin.slot).ceil() },
        "the trace holds {} of traffic, and a forecast needs at least {in_words}; {}, or use {} \
         to size the link for this traffic",
        show_time(origin.duration - origin.missing_slots as f64 * origin.slot),
        longer,
        Job::Size
    );
}

fn doubts_of(history: &History, steps: &[Step], trace: &Trace) -> Vec<Warning> {
    let (weeks, unit) = (history.points().len(), trace.unit());
    let mut doubts = Vec::new();
    doubts.extend((weeks < AMPLE_WEEKS).then_some(ForecastWarning::FewWeeks { weeks }));
    doubts.extend(steps.iter().map(|step| ForecastWarning::Step {
        at: Day(step.start),
        change: step.change,
        is_settled: step.is_settled,
    }));
    let high = history.weeks.iter().filter(|week| week.set_aside == Some(SetAside::High));
    let needs = high.clone().filter_map(|week| Some((week.need?, week.start)));
    if let Some((need, start)) = needs.max_by(|a, b| a.0.total_cmp(&b.0)) {
        let (weeks, unit) = (high.count(), unit.clone());
        doubts.push(ForecastWarning::HighWeeks { weeks, highest_at: Day(start), need, unit });
    }
    let unused = history.weeks.iter().rev().take_while(|week| {
        matches!(week.set_aside, Some(SetAside::Missing | SetAside::Idle | SetAside::Low))
    });
    if let Some(first) = unused.clone().last().filter(|_| unused.clone().count() > 1) {
        doubts.push(ForecastWarning::QuietEnd { weeks: unused.count(), from: Day(first.start) });
    }
    doubts.into_iter().map(Warning::from).collect()
}
