//! How far this year has followed the last.

use super::UsedWeek;
use crate::statistics::moments::median;

pub(super) const WEEKS_IN_YEAR: usize = 52;
/// Last year must foretell a week better than the week a quarter before it does.
const QUARTER: usize = 13;
/// Fewer weeks than this agree with last year's by chance too often.
const FEWEST_PAIRS: usize = 8;
/// Last year counts once its squared errors are this many times smaller.
const BETTER: f64 = 2.0;

/// What the weeks with a twin a year before them show.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Season {
    /// From 0 where last year says nothing, to 1 where it foretold this one exactly.
    pub strength: f64,
    /// The growth in a week, as a logarithm, from each week to its twin.
    pub slope: f64,
}

impl Season {
    pub(super) fn of(weeks: &[&UsedWeek]) -> Self {
        let busy = |number: usize| {
            let place = weeks.binary_search_by_key(&number, |week| week.number).ok()?;
            Some(weeks[place].levels.busy)
        };
        let changes = |week: &&UsedWeek| {
            let since = |lag: usize| Some(week.levels.busy - busy(week.number.checked_sub(lag)?)?);
            since(WEEKS_IN_YEAR).zip(since(QUARTER))
        };
        let (yearly, quarterly): (Vec<f64>, Vec<f64>) = weeks.iter().filter_map(changes).unzip();
        if yearly.len() < FEWEST_PAIRS {
            return Self::default();
        }
        let (growth, by_year) = middle_and_squares(yearly);
        let (_, by_quarter) = middle_and_squares(quarterly);
        let strength =
            if by_quarter > 0.0 { (1.0 - BETTER * by_year / by_quarter).max(0.0) } else { 0.0 };
        Self { strength, slope: growth / WEEKS_IN_YEAR as f64 }
    }
}

/// The median, and the sum of the squared distances from it.
fn middle_and_squares(values: Vec<f64>) -> (f64, f64) {
    let middle = median(values.clone()).unwrap_or(0.0);
    (middle, values.iter().map(|value| (value - middle).powi(2)).sum())
}
