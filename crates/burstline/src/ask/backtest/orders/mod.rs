//! Makes the orders of a forecast at past dates, and sees whether they would have lasted.

mod dates;
pub(super) mod document;
mod result;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::dates::{Date, FEWEST_BEFORE};
pub(super) use self::result::Score;
pub use self::result::{OrderBacktest, OrderFold, OrderTotals};
use super::doubts_of_trace;
use crate::advice::{SizeOptions, USUAL_AHEAD, reaches};
use crate::ask::directions::directed;
use crate::error::{Job, Result, Setting, refuse};
use crate::forecast::{ForecastOptions, forecast_queue};
use crate::read::History;
use crate::study::{Source, Study};
use crate::trace::Trace;
use crate::units::{WEEK, show_time};

/// One week may pass an order, so a period of one week would try nothing.
const FEWEST_AHEAD: usize = 2;
/// A server is asked for so many weeks more than the first trial needs, which gives 12 trials.
const WEEKS_OF_DATES: f64 = 44.0;
/// A slot that starts within this share of a slot before a date counts as after it.
const ROUNDING: f64 = 1e-6;

directed!(OrderBacktest, |found| {
    let needed: f64 = found.folds.iter().map(|fold| fold.needed).sum();
    [needed / found.folds.len() as f64, 0.0]
});

/// What [`backtest_orders`] is asked.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OrderBacktestOptions {
    /// What each week must meet, as in [`ForecastOptions`]. It may have no `capacity`.
    pub size: SizeOptions,
    /// The seconds that each order must last, rounded up to whole weeks; 52 weeks by default.
    pub ahead: f64,
}

impl Default for OrderBacktestOptions {
    fn default() -> Self {
        Self { size: ForecastOptions::default().size, ahead: USUAL_AHEAD }
    }
}

impl OrderBacktestOptions {
    /// Refuses options that no order could be tried with.
    pub(super) fn check(&self) -> Result<()> {
        self.size.check_no_sample(Job::Backtest)?;
        if self.size.capacity.is_some() {
            refuse!(
                BadOption,
                "past orders are tried whatever today's link is; leave out {}, or give it to {} to \
                 see when that link runs out",
                Setting::Capacity,
                Job::Forecast
            );
        }
        self.for_forecast().check()?;
        if self.weeks_ahead() < FEWEST_AHEAD {
            refuse!(
                OutOfRange { value: self.ahead, low: FEWEST_AHEAD as f64 * WEEK, high: f64::MAX },
                "{} is {}, and an order may be passed in one week; give {FEWEST_AHEAD} weeks or \
                 more, such as {}",
                Setting::Ahead,
                show_time(self.ahead),
                Setting::Ahead.set_to("26w")
            );
        }
        Ok(())
    }

    /// What to ask of a source that keeps more than is read.
    pub(super) fn history(&self) -> History {
        let enough = (FEWEST_BEFORE + self.weeks_ahead()) as f64 * WEEK;
        History { wanted: enough + WEEKS_OF_DATES * WEEK, enough }
    }

    fn weeks_ahead(&self) -> usize {
        (self.ahead / WEEK).ceil() as usize
    }

    fn for_forecast(&self) -> ForecastOptions {
        ForecastOptions { size: self.size.clone(), ahead: self.ahead, ..ForecastOptions::default() }
    }
}

/// Whether the size that [`forecast`](crate::forecast()) recommends would have lasted, had it been
/// ordered at past dates, four weeks apart. Beside it stands the 50 % rule, which orders twice the
/// highest need of the last four weeks.
///
/// ```
/// use burstline::{OrderBacktestOptions, Trace, Unit, backtest_orders};
///
/// // Thirty weeks of daily polls, at 100 bit/s.
/// let trace = Trace::from_amounts(vec![8_640_000.0; 210], 86_400.0, Unit::bits())?;
/// let mut options = OrderBacktestOptions::default();
/// options.ahead = 13.0 * 604_800.0;
/// let found = backtest_orders(&trace, &options)?;
/// assert_eq!(found.totals.trials, 3);
/// assert_eq!((found.folds[0].needed.round(), found.folds[0].rule.round()), (100.0, 200.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn backtest_orders(trace: &Trace, options: &OrderBacktestOptions) -> Result<OrderBacktest> {
    Study::new(Source::Trace(trace.clone())).backtest_orders(options)
}

fn try_on_queue(source: &Source, options: &OrderBacktestOptions) -> Result<OrderBacktest> {
    let trace = source.required_trace()?;
    options.check()?;
    let asked = options.for_forecast();
    let weeks_ahead = options.weeks_ahead();
    dates::require_length(trace, weeks_ahead)?;
    let whole = forecast_queue(source, &asked)?;
    let dates = dates::choose(trace, &whole.history, weeks_ahead)?;
    let folds: Vec<_> = dates.par_iter().map(|date| fold(trace, date, &asked)).collect();
    let folds = folds.into_iter().collect::<Result<Vec<_>>>()?;
    let mut score = Score::default();
    score.add(&folds);
    Ok(OrderBacktest {
        warnings: doubts_of_trace(trace, &whole.warnings),
        source: whole.source,
        direction: None,
        directions: Vec::new(),
        unit: whole.unit,
        goal: whole.goal,
        target: whole.target,
        measure: whole.measure,
        confidence: whole.confidence,
        ahead: weeks_ahead as f64 * WEEK,
        totals: score.totals().expect("there is at least one date"),
        folds,
    })
}

/// Orders on one date, from only what was known by then.
fn fold(trace: &Trace, date: &Date, options: &ForecastOptions) -> Result<OrderFold> {
    let &Date { start, split, end, needed, rule } = date;
    let slot_at = |time: f64| ((time - trace.origin().start) / trace.slot() - ROUNDING).ceil();
    let past = trace.stretch(slot_at(start) as usize..slot_at(split) as usize);
    let recommended = forecast_queue(&Source::Trace(past), options)?.recommended;
    let held = reaches(recommended, needed);
    Ok(OrderFold {
        start,
        split,
        end,
        recommended,
        needed,
        held,
        rule,
        rule_held: reaches(rule, needed),
    })
}

impl Study {
    /// Like [`backtest_orders`]. A study of a model refuses.
    pub fn backtest_orders(&self, options: &OrderBacktestOptions) -> Result<OrderBacktest> {
        self.for_each_direction(|queue| try_on_queue(&queue.source, options))
    }
}
