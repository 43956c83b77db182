//! When a link runs out, from weeks of polls.
//!
//! Each calendar week is replayed to find what it needed (`weekly_needs`, `history`). An `Outlook`
//! carries those needs into the weeks ahead, and gives the dates and the size (`timing`).
//! `offers` finds what to order for that size, and `budget` sums many orders by quarter.

mod additions;
mod billing;
mod budget;
mod calendar;
mod doubts;
mod history;
mod link;
mod offers;
mod options;
mod result;
#[cfg(test)]
mod tests;
mod timing;
mod weekly_needs;

pub use self::additions::Addition;
pub(crate) use self::budget::Budget;
pub use self::budget::Quarter;
use self::history::History;
pub use self::offers::Order;
pub(crate) use self::offers::capacity_left;
pub use self::options::ForecastOptions;
pub use self::result::{Forecast, FutureWeek, Growth, Month, PastWeek, RunsOut, SetAside, Step};
use self::timing::Timing;
use self::weekly_needs::WeeklyNeeds;
use crate::error::Result;
use crate::numeric::special::normal_tail_inverse;
use crate::outlook::{Beliefs, Outlook};
use crate::queue::Kind;
use crate::study::Source;
use crate::units::{WEEK, YEAR};

/// The forecast of one direction.
pub(crate) fn forecast_queue(source: &Source, options: &ForecastOptions) -> Result<Forecast> {
    options.check()?;
    let options = &options.with_capacity_of_members();
    let trace = source.required_trace()?;
    doubts::require_dates(trace, options)?;
    let size = &options.size.for_weeks();
    doubts::refuse_vast_gap(trace)?;
    let needs = WeeklyNeeds::new(source, size)?;
    let history = needs.history()?;
    doubts::require_weeks(trace, &history, options)?;

    let beliefs = Beliefs { growth: options.growth, shared_error: needs.error() };
    let ln_needs = history.logarithms(&history.needs, trace.slot());
    let outlook = Outlook::new(&history.past, &ln_needs, beliefs, options.weeks_in_view())
        .with_additions(|ahead| options.added_in(&history, ahead..ahead + 1));
    let week = |ahead: usize| {
        let level = |chance: f64| outlook.week(ahead, chance).exp().min(f64::MAX);
        FutureWeek {
            start: history.start_ahead(ahead),
            need: level(0.5),
            low: level(1.0 - size.confidence),
            high: level(size.confidence),
        }
    };
    let Timing { runs_out, order_by, recommended } =
        Timing::new(&history, &outlook, options, trace.slot());
    let link = size
        .capacity
        .or(size.offer_for(recommended).map(|offer| offer.rate))
        .unwrap_or(recommended);
    let steps = steps(&history);

    let mut warnings = source.warnings();
    warnings.extend(needs.warnings(link));
    warnings.extend(doubts::of(&history, &steps, trace, options));
    let mut found = Forecast {
        source: trace.origin().clone(),
        direction: None,
        directions: Vec::new(),
        sample: needs.sample(),
        unit: trace.unit().clone(),
        goal: needs.goal,
        target: size.target,
        measure: needs.aim.measure,
        confidence: size.confidence,
        kind: Kind::Forecast,
        capacity: size.capacity,
        member_capacities: options.members.clone(),
        spare: options.spare,
        additions: options.additions.iter().copied().filter(|it| it.start >= history.end).collect(),
        limit: options.limit,
        lead_time: options.lead_time,
        runs_out,
        order_by,
        recommended,
        link_rates: size.link_rates.clone(),
        prices: options.size.prices.clone(),
        link_rate: None,
        order: None,
        cost: None,
        safe_utilization: needs.safe_utilization(link),
        growth: growth(&history, options),
        percentile_95: billing::latest(trace, &history),
        percentile_95_quarter_ago: billing::a_quarter_ago(trace, &history),
        months: billing::months(trace, &history, options),
        data_end: history::data_end(trace),
        steps,
        weeks: (0..options.weeks_ahead()).map(week).collect(),
        history: history.weeks,
        warnings,
    };
    found.choose_order(options);
    Ok(found)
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
