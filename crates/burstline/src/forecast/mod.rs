//! When a link runs out, from weeks of polls.
//!
//! Each calendar week is replayed to find what it needed (`weekly_needs`, `history`). An `Outlook`
//! carries those needs into the weeks ahead, and gives the dates and the size (`order`).

mod doubts;
mod history;
mod options;
mod order;
mod result;
#[cfg(test)]
mod tests;
mod weekly_needs;

use self::history::History;
pub use self::options::ForecastOptions;
use self::order::Order;
pub use self::result::{Forecast, FutureWeek, Growth, PastWeek, RunsOut, SetAside, Step};
use self::weekly_needs::WeeklyNeeds;
use crate::error::Result;
use crate::numeric::special::normal_tail_inverse;
use crate::outlook::{Beliefs, Outlook};
use crate::queue::Kind;
use crate::study::{Source, Study};
use crate::units::{WEEK, YEAR};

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
/// assert!(found.growth.low < 0.68 && 0.68 < found.growth.high);
/// // They pass the link in their 41st week.
/// assert!(found.runs_out.earliest < Some(40.0 * 604_800.0));
/// assert!(found.runs_out.latest > Some(40.0 * 604_800.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast(source: &Source, options: &ForecastOptions) -> Result<Forecast> {
    options.check()?;
    let trace = source.required_trace()?;
    let size = &options.size.for_weeks();
    doubts::refuse_vast_gap(trace)?;
    let needs = WeeklyNeeds::new(source, size)?;
    let history = needs.history()?;
    doubts::require_weeks(trace, &history, options)?;

    let beliefs = Beliefs { growth: options.growth, shared_error: needs.error() };
    let ln_needs = history.ln_needs(trace.slot());
    let outlook = Outlook::new(&history.past, &ln_needs, beliefs, options.weeks_in_view());
    let week = |ahead: usize| {
        let level = |chance: f64| outlook.week(ahead, chance).exp().min(f64::MAX);
        FutureWeek {
            start: history.start_ahead(ahead),
            need: level(0.5),
            low: level(1.0 - size.confidence),
            high: level(size.confidence),
        }
    };
    let Order { runs_out, order_by, recommended, link_rate } =
        Order::new(&history, &outlook, options, trace.slot());
    let link = size.capacity.or(link_rate).unwrap_or(recommended);
    let steps = steps(&history);

    let mut warnings = source.warnings();
    warnings.extend(needs.warnings(link));
    warnings.extend(doubts::of(&history, &steps, trace, options));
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
        growth: growth(&history, options),
        percentile_95: history::billed_percentile(trace),
        data_end: history::data_end(trace),
        steps,
        weeks: (0..options.weeks_ahead()).map(week).collect(),
        history: history.weeks,
        warnings,
    })
}

/// The growth that was given, or else the one that was measured.
fn growth(history: &History, options: &ForecastOptions) -> Growth {
    if let Some(given) = options.growth {
        return Growth { estimate: given, low: given, high: given };
    }
    let trend = &history.past.trend;
    let reach = trend.slope_error * normal_tail_inverse((1.0 - options.size.confidence).ln());
    let yearly = |slope: f64| (slope * YEAR / WEEK).exp_m1();
    Growth {
        estimate: yearly(trend.slope),
        low: yearly(trend.slope - reach),
        high: yearly(trend.slope + reach),
    }
}

/// The steps in the order of time, with a rise in the last week that may be one. Those of a season are
/// none.
fn steps(history: &History) -> Vec<Step> {
    let past = &history.past;
    let mut steps = Vec::new();
    for shift in past.trend.shifts.iter().filter(|_| !past.trend.is_seasonal()) {
        let start = history.start_of(shift.week);
        steps.push(Step { start, change: shift.size.exp_m1(), is_settled: shift.belief() == 1.0 });
    }
    if let Some((size, week)) = past.last_week_rise().zip(past.weeks.last())
        && past.may_have_risen
    {
        let start = history.start_of(week.number);
        steps.push(Step { start, change: size.exp_m1(), is_settled: false });
    }
    steps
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
