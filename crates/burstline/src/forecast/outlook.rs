//! The trend carried into the weeks ahead.

use super::history::History;
use super::trend::{FIRST_STEP, SLOPE, Trend};
use super::{FutureWeek, Growth, RunsOut, Step, odd_weeks, steps};
use crate::numeric::mixture::Mixture;
use crate::units::{WEEK, YEAR};

/// A drop is trusted once it has lasted so many weeks, which is longer than a summer break.
const SETTLING_WEEKS: f64 = 13.0;
/// Where it is too early to say which of two levels will hold, this is the chance of the higher.
/// So the likely need stays with the lower level, and `high` covers the other.
const CHANCE_OF_HIGHER: f64 = 1.0 / 3.0;
/// Beyond so many weeks a forecast changes smoothly, and a date is sought in strides of this length.
const STRIDE: usize = 13;

/// What the weeks ahead may need.
pub(super) struct Outlook {
    history: History,
    trend: Trend,
    /// The steps that are in doubt, by their places in the trend: a rise in the last week alone,
    /// and drops that may be a long holiday.
    new_rises: Vec<usize>,
    new_drops: Vec<usize>,
    /// The yearly growth, if it was given.
    given: Option<f64>,
    /// The deviation of an error that the logarithms of all the needs share, as from one sample.
    pub shared_error: f64,
}

impl Outlook {
    /// Fits the history, and marks in it the weeks that were set aside.
    pub(super) fn of(history: &mut History, given: Option<f64>) -> Self {
        let last_week_rise = odd_weeks::set_aside(history);
        let trend = steps::fit(history, last_week_rise.into_iter().collect());
        let is_new_drop = |&step: &usize| {
            history.length - (trend.steps[step] as f64) < SETTLING_WEEKS
                && size_of(&trend, step) < 0.0
        };
        let new_drops = (0..trend.steps.len()).filter(is_new_drop).collect();
        // That rise was the first step that the trend was given.
        let new_rises = if last_week_rise.is_some() { vec![0] } else { Vec::new() };
        Self { history: history.clone(), trend, new_rises, new_drops, given, shared_error: 0.0 }
    }

    /// What is known of the logarithm of the need, so many weeks after the trace's end.
    fn level(&self, ahead: usize) -> Mixture {
        let week = self.history.length + ahead as f64;
        // A given growth takes over from the last week of the history.
        let (line_to, gain) = match self.given {
            Some(growth) => {
                (self.history.length - 1.0, (ahead + 1) as f64 * growth.ln_1p() * WEEK / YEAR)
            }
            None => (week, 0.0),
        };
        let without = |undone: &[usize]| {
            self.trend.level(week, line_to, undone).shifted(gain).widened(self.shared_error)
        };
        if self.new_rises.is_empty() && self.new_drops.is_empty() {
            without(&[])
        } else {
            without(&self.new_rises).mixed(without(&self.new_drops), CHANCE_OF_HIGHER)
        }
    }

    fn date(&self, ahead: usize) -> f64 {
        self.history.date(self.history.length + ahead as f64)
    }

    pub(super) fn week(&self, ahead: usize, confidence: f64) -> FutureWeek {
        let [low, need, high] =
            range(&self.level(ahead), confidence).map(|it| it.exp().min(f64::MAX));
        FutureWeek { start: self.date(ahead), need, low, high }
    }

    /// When each end of the range, and its middle, first pass this capacity within so many weeks.
    pub(super) fn runs_out(&self, capacity: f64, confidence: f64, weeks: usize) -> RunsOut {
        // The three searches ask about the same weeks, and each answer is costly.
        let mut chances = vec![None; weeks];
        let mut chance = |ahead: usize| {
            *chances[ahead].get_or_insert_with(|| self.level(ahead).share_above(capacity.ln()))
        };
        let mut first_above = |least: f64| {
            let strides = (0..STRIDE).chain((STRIDE..weeks).step_by(STRIDE)).chain([weeks - 1]);
            let mut passes = |ahead: &usize| chance(*ahead) > least;
            let found = strides.into_iter().find(&mut passes)?;
            (found.saturating_sub(STRIDE)..=found).find(passes).map(|ahead| self.date(ahead))
        };
        RunsOut {
            earliest: first_above(1.0 - confidence),
            likely: first_above(0.5),
            latest: first_above(confidence),
        }
    }

    pub(super) fn growth(&self, confidence: f64) -> Growth {
        let measured = || {
            range(&self.trend.coefficient(SLOPE), confidence)
                .map(|slope| (slope * YEAR / WEEK).exp_m1())
        };
        let [low, estimate, high] = self.given.map_or_else(measured, |growth| [growth; 3]);
        Growth { estimate, low, high }
    }

    /// The steps, in the order of time.
    pub(super) fn steps(&self) -> Vec<Step> {
        let step = |(index, &week): (usize, &usize)| Step {
            start: self.history.date(week as f64),
            change: size_of(&self.trend, index).exp_m1(),
            is_settled: !self.new_rises.contains(&index) && !self.new_drops.contains(&index),
        };
        let mut steps: Vec<Step> = self.trend.steps.iter().enumerate().map(step).collect();
        steps.sort_by(|a, b| a.start.total_cmp(&b.start));
        steps
    }
}

/// The logarithm of the factor by which a step changed the need.
fn size_of(trend: &Trend, step: usize) -> f64 {
    trend.coefficient(FIRST_STEP + step).quantile(0.5)
}

/// The low end, the median and the high end.
fn range(law: &Mixture, confidence: f64) -> [f64; 3] {
    [1.0 - confidence, 0.5, confidence].map(|share| law.quantile(share))
}
