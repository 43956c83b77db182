//! Sizes on the past, replays what followed, and shows how the advice held. `orders` does the
//! same for the orders of a forecast, and `fleet` for those of many links.

mod document;
mod fleet;
mod job;
mod orders;
mod periods;
mod request;
mod result;

pub use self::fleet::{FleetBacktest, FleetBacktestRow, backtest_each};
pub(crate) use self::job::OrderJob;
pub use self::orders::{
    OrderBacktest, OrderBacktestOptions, OrderFold, OrderTotals, backtest_orders,
};
use self::periods::Periods;
pub use self::request::BacktestRequest;
pub use self::result::{Backtest, Fold};
use super::size::size;
use crate::advice::{Goal, SizeOptions};
use crate::error::{Job, Result, Setting, refuse};
use crate::load::{Load, Slots};
use crate::method::Method;
use crate::queue::Aim;
use crate::statistics::moments;
use crate::study::{Source, Study, doubts, finer};
use crate::trace::Trace;
use crate::warning::{SizingWarning, Warning, WarningCode};

/// What [`backtest`] is asked.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct BacktestOptions {
    /// What is sized in each period.
    pub size: SizeOptions,
    /// The number of trials, 3 by default. The trace is cut into one more equal periods than this.
    pub folds: usize,
}

impl Default for BacktestOptions {
    fn default() -> Self {
        Self { size: SizeOptions::default(), folds: 3 }
    }
}

/// How `recommended` would have held, had each period of a trace been sized from the one before.
///
/// ```
/// use burstline::{BacktestOptions, Model, Ppbp, Unit, backtest};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(5.0, 1.0, 1.0, 1.8)?.into()])?;
/// let mut options = BacktestOptions::default();
/// options.size.buffer = Some(10.0);
/// options.size.target = 1e-2;
/// options.folds = 1;
/// let fold = &backtest(&model.sample(10_000, 1)?, &options)?.folds[0];
/// assert_eq!(fold.held, fold.needed <= Some(fold.recommended));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn backtest(trace: &Trace, options: &BacktestOptions) -> Result<Backtest> {
    options.size.check_no_sample(Job::Backtest)?;
    // The goal depends only on the trace's clock, which an empty stretch of it has too.
    let clock = Source::Trace(trace.stretch(0..0));
    let options = &BacktestOptions { size: options.size.for_source(&clock), ..options.clone() };
    let goal = Goal::of(&clock, &options.size)?;
    let aim @ Aim { measure, target, .. } = goal.aim(&options.size, trace.slot())?;
    if options.size.method == Method::Packets {
        refuse!(
            NotApplicable,
            "periods are tried in slots; use {}",
            Setting::Method.set_to("replay")
        );
    }
    if let Some(finer) = finer::for_goal(trace, goal.given, measure, target, finer::MOST_SLOTS)? {
        return backtest(&finer, options);
    }
    let periods = Periods::for_folds(trace, options.folds)?;
    doubts::check_measure(measure, moments::mean(trace.whole_slots()).unwrap_or(0.0))?;
    let folds = (0..options.folds).map(|index| fold(&periods, index, goal, aim, &options.size));
    let folds = folds.collect::<Result<Vec<_>>>()?;

    let mut warnings = doubts_of_trace(trace, &folds[0].warnings);
    if !periods.show(target) {
        let slots = periods.known_in_each;
        warnings.push(SizingWarning::BeyondFold { slots, rarest: 1.0 / slots as f64 }.into());
    }
    Ok(Backtest {
        source: trace.origin().clone(),
        unit: trace.unit().clone(),
        goal,
        target,
        measure,
        confidence: options.size.confidence,
        folds,
        warnings,
    })
}

/// The flaws of reading, and those warnings of one answer that hold for every trial on the trace.
fn doubts_of_trace(trace: &Trace, of_one_answer: &[Warning]) -> Vec<Warning> {
    let is_shared = |warning: &&Warning| {
        matches!(warning.code, WarningCode::BelowResolution | WarningCode::Saturated)
    };
    let mut warnings = trace.warnings().to_vec();
    doubts::add(&mut warnings, of_one_answer.iter().filter(is_shared).cloned());
    warnings
}

/// Sizes the period that has this index, and tries the advice on the next.
fn fold(
    periods: &Periods,
    index: usize,
    goal: Goal,
    aim: Aim,
    options: &SizeOptions,
) -> Result<Fold> {
    let trace = periods.trace;
    let past = Source::Trace(trace.stretch(periods.slots(index)));
    let advice = size(&past, options)?;
    let (recommended, margin) =
        advice.recommended.zip(advice.margin).expect("the period is long enough for a margin");

    let future = Slots(&trace.whole_slots()[periods.slots(index + 1)]);
    let per_slot = if goal.finds_buffer() { 1.0 } else { trace.slot() };
    let achieved = future.failure(aim.measure, aim.unknown.link(recommended * per_slot))?.share;
    Ok(Fold {
        start: periods.start_time(index),
        split: periods.start_time(index + 1),
        end: periods.start_time(index + 2),
        recommended,
        margin,
        needed: periods.show(aim.target).then(|| future.need(aim) / per_slot),
        achieved,
        held: achieved <= aim.target,
        warnings: advice.warnings,
    })
}

impl Study {
    /// Like [`backtest`]. Each period is fitted alone, so this gains nothing from earlier questions.
    /// A study of a model refuses.
    pub fn backtest(&self, options: &BacktestOptions) -> Result<Backtest> {
        backtest(self.source.required_trace()?, options)
    }
}
