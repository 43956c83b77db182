//! Sizes on the past, replays what followed, and shows how the advice held.

pub(crate) mod document;
mod request;

use serde::Serialize;

pub use self::request::BacktestRequest;
use super::size::{SizeOptions, size};
use crate::advice::{Goal, Margin};
use crate::error::{Job, Result, Setting, refuse};
use crate::load::{Load, Slots};
use crate::method::Method;
use crate::queue::{Aim, Measure};
use crate::statistics::moments;
use crate::study::Study;
use crate::study::{Source, doubts, finer};
use crate::trace::{Origin, Trace};
use crate::units::Unit;
use crate::warning::{SizingWarning, Warning, WarningCode};

/// Each fold fits a model, so more would take minutes and tell no more.
const MOST_FOLDS: usize = 100;
/// A period needs enough slots for a fit.
const FEWEST_SLOTS: usize = 30;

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

/// What [`backtest`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// How the trace was read.
    pub source: Origin,
    /// What the amounts count.
    pub unit: Unit,
    /// What each period was sized for.
    pub goal: Goal,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// The share of the folds that should hold.
    pub confidence: f64,
    /// The trials, in the order of time.
    pub folds: Vec<Fold>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// Advice from one period, tried on the next. Sizes are capacities, or buffers if a capacity was
/// given. Times are in seconds on the trace's own clock.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Fold {
    /// When the period that was sized starts.
    pub start: f64,
    /// When it ends and the next starts.
    pub split: f64,
    /// When the next ends.
    pub end: f64,
    /// The size recommended from the first period.
    pub recommended: f64,
    /// What the margin in that size is made of.
    pub margin: Margin,
    /// The size that the next needed, where it is long enough to show the target.
    pub needed: Option<f64>,
    /// The measure in the next period, at the recommended size.
    pub achieved: f64,
    /// Whether that met the target.
    pub held: bool,
    /// The reasons for doubt that came with the advice.
    pub warnings: Vec<Warning>,
}

/// How `recommended` would have held, had each period of a trace been sized from the one before.
///
/// ```
/// use burstline::{BacktestOptions, Model, Ppbp, Unit, backtest};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(5.0, 1.0, 1.0, 1.8)?.into()])?;
/// let mut options = BacktestOptions::default();
/// (options.size.buffer, options.size.target, options.folds) = (Some(10.0), 1e-2, 1);
/// let fold = &backtest(&model.sample(10_000, 1)?, &options)?.folds[0];
/// assert_eq!(fold.held, fold.needed <= Some(fold.recommended));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn backtest(trace: &Trace, options: &BacktestOptions) -> Result<Backtest> {
    options.size.check_no_sample(Job::Backtest)?;
    // The goal depends only on the trace's clock, which an empty stretch of it has too.
    let clock = Source::Trace(trace.stretch(0..0));
    let goal = Goal::of(&clock, &options.size)?;
    let aim @ Aim { measure, unknown, target } = goal.aim(&options.size, trace.slot())?;
    if options.size.method == Method::Packets {
        refuse!(
            NotApplicable,
            "periods are tried in slots; use {}",
            Setting::Method.set_to("replay")
        );
    } else if let Some(finer) =
        finer::for_goal(trace, goal.given, measure, target, finer::MOST_SLOTS)?
    {
        return backtest(&finer, options);
    }
    let (folds, amounts) = (options.folds, trace.whole_slots());
    let confidence = options.size.confidence;
    if !(1..=MOST_FOLDS).contains(&folds) {
        refuse!(
            OutOfRange { value: folds, low: 1, high: MOST_FOLDS },
            "{} is {folds}; give from 1 to {MOST_FOLDS}",
            Setting::Folds
        );
    }
    // Periods hold equally many known slots, so that none is all gap.
    let known: Vec<usize> = (0..amounts.len()).filter(|&slot| !amounts[slot].is_nan()).collect();
    let each = known.len() / (folds + 1);
    if each < FEWEST_SLOTS {
        refuse!(
            TooShort { needed: (folds + 1) * FEWEST_SLOTS },
            "{folds} folds leave {each} slots in a period, and it needs {FEWEST_SLOTS} at the very \
             least; use fewer {}, a finer {} or a longer trace",
            Setting::Folds,
            Setting::Slot
        );
    }
    let edge = |period: usize| known.get(period * each).copied().unwrap_or(amounts.len());
    let time = |period: usize| trace.origin().start + edge(period) as f64 * trace.slot();
    let shows_target = target == 0.0 || target * each as f64 >= 1.0 - 1e-9;
    let fold = |index: usize| {
        let past = Source::Trace(trace.stretch(edge(index)..edge(index + 1)));
        let advice = size(&past, &options.size)?;
        let per_slot = if goal.finds_buffer() { 1.0 } else { trace.slot() };
        let future = Slots(&amounts[edge(index + 1)..edge(index + 2)]);
        let (recommended, margin) =
            advice.recommended.zip(advice.margin).expect("the period is long enough for a margin");
        let achieved = future.failure(measure, unknown.link(recommended * per_slot))?.share;
        Ok(Fold {
            start: time(index),
            split: time(index + 1),
            end: time(index + 2),
            recommended,
            margin,
            needed: shows_target.then(|| future.need(aim) / per_slot),
            achieved,
            held: achieved <= target,
            warnings: advice.warnings,
        })
    };
    doubts::check_measure(measure, moments::mean(amounts).unwrap_or(0.0))?;
    let folds = (0..folds).map(fold).collect::<Result<Vec<_>>>()?;

    let mut warnings = trace.warnings().to_vec();
    let is_shared = |warning: &&Warning| {
        matches!(warning.code, WarningCode::BelowResolution | WarningCode::Saturated)
    };
    doubts::add(&mut warnings, folds[0].warnings.iter().filter(is_shared).cloned());
    if !shows_target {
        warnings.push(SizingWarning::BeyondFold { slots: each, rarest: 1.0 / each as f64 }.into());
    }
    let (source, unit) = (trace.origin().clone(), trace.unit().clone());
    Ok(Backtest { source, unit, goal, target, measure, confidence, folds, warnings })
}

impl Study {
    /// Like [`backtest`]. Each period is fitted alone, so this gains nothing from earlier questions.
    /// A study of a model refuses.
    pub fn backtest(&self, options: &BacktestOptions) -> Result<Backtest> {
        backtest(self.source.required_trace()?, options)
    }
}
