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
use super::directions::directed;
use super::size::size;
use crate::advice::{Goal, SizeOptions};
use crate::error::{Job, Result};
use crate::load::packets::{PacketLoad, PacketQueue};
use crate::load::transfers::TransferLoad;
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
    Study::new(Source::Trace(trace.clone())).backtest(options)
}

directed!(Backtest, |found| {
    [found.folds.iter().map(|fold| fold.recommended).sum(), found.source.total]
});

fn backtest_queue(source: &Source, options: &BacktestOptions) -> Result<Backtest> {
    let trace = source.required_trace()?;
    options.size.check_no_sample(Job::Backtest)?;
    // Every period is sized as the whole would be.
    let size = SizeOptions { names_method: true, ..options.size.for_source(source)? };
    let options = &BacktestOptions { size, ..options.clone() };
    let goal = Goal::of(source, &options.size)?;
    let aim @ Aim { measure, target, .. } = goal.aim(&options.size, trace.slot())?;
    if options.size.method != Method::Transfers
        && let Some(finer) = finer::for_goal(trace, goal.given, measure, target, finer::MOST_SLOTS)?
    {
        return backtest_queue(&Source::Trace(finer), options);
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
        direction: None,
        directions: Vec::new(),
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
    let past = Source::Trace(trace.stretch_with_events(periods.slots(index))?);
    let advice = size(&past, options)?;
    let (recommended, margin) =
        advice.recommended.zip(advice.margin).expect("the period is long enough for a margin");

    let next = trace.stretch_with_events(periods.slots(index + 1))?;
    let future = own_load(&next, goal, options)?;
    let per_slot = if goal.finds_buffer() { 1.0 } else { trace.slot() };
    let achieved = future.failure(aim.measure, aim.unknown.link(recommended * per_slot))?.share;
    let needed = periods.show(aim.target).then(|| future.least(aim)).transpose()?;
    Ok(Fold {
        start: periods.start_time(index),
        split: periods.start_time(index + 1),
        end: periods.start_time(index + 2),
        recommended,
        margin,
        needed: needed.map(|need| need.value / per_slot),
        achieved,
        held: achieved <= aim.target,
        warnings: advice.warnings,
    })
}

/// What a period itself sends through the queue.
fn own_load<'a>(
    period: &'a Trace,
    goal: Goal,
    options: &SizeOptions,
) -> Result<Box<dyn Load + 'a>> {
    let by_default = PacketLoad::in_place_of_slots(period, options.measure, !goal.has_no_buffer());
    Ok(match (options.method, by_default) {
        // A period with no packet at all asks nothing of any link.
        _ if period.arrivals().is_none() => Box::new(Slots(period.whole_slots())),
        (Method::Transfers, _) => Box::new(TransferLoad::of(Some(period), goal.slowdown, 1.0)?),
        (Method::Packets, _) => Box::new(PacketLoad::new(PacketQueue::of(Some(period))?)),
        (_, Some(packets)) => Box::new(packets),
        (_, None) => Box::new(Slots(period.whole_slots())),
    })
}

impl Study {
    /// Like [`backtest`]. Each period is fitted alone, so this gains nothing from earlier questions.
    /// A study of a model refuses.
    pub fn backtest(&self, options: &BacktestOptions) -> Result<Backtest> {
        self.for_each_direction(|queue| backtest_queue(&queue.source, options))
    }
}
