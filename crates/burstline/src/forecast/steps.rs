//! Jumps to a new level, which are not growth.
//!
//! A step is added where the trend explains the history far better with it than without. The trend
//! allows for slow swings, so a swing is not taken for a step either.

use super::SetAside;
use super::history::{History, Point};
use super::odd_weeks;
use super::trend::Trend;
use crate::statistics::moments::median;

/// The odds that a given week starts a step, before the data are seen: about one in two years.
const PRIOR_ODDS: f64 = 0.01;
/// A history with more steps than this is better described as swinging widely.
const MOST_STEPS: usize = 4;
/// With fewer weeks than this, a step cannot be told from noise.
const FEWEST_WEEKS: usize = 5;
/// So many of the largest jumps are tried in each round.
const CANDIDATES: usize = 3;
/// The level on each side of a jump is the median of so many weeks.
const SIDE: usize = 3;
/// A week lies between two levels if it is so many deviations from both.
const APART: f64 = 3.0;

/// The trend with the steps that the history shows, and those that are known already. A week in which
/// a step took place is set aside.
pub(super) fn fit(history: &mut History, mut steps: Vec<usize>) -> Trend {
    let mut trend = Trend::fit(&history.points(), &steps);
    while steps.len() < MOST_STEPS {
        let points = history.points();
        let tried = |at: usize| (at, trend.with_step(points[at].week));
        let best = candidates(&points, &steps).into_iter().map(tried);
        let Some((at, stepped)) = best.max_by(|a, b| a.1.evidence.total_cmp(&b.1.evidence)) else {
            break;
        };
        if stepped.evidence + PRIOR_ODDS.ln() < trend.evidence {
            break;
        }
        // A step within a week leaves that week between the two levels, where it fits neither.
        let Some(between) = [at - 1, at].into_iter().find(|&it| is_between(&points, it)) else {
            steps.push(points[at].week);
            trend = stepped;
            continue;
        };
        history.set_aside(points[between].week, SetAside::Step);
        steps.push(points[between + 1].week);
        steps.dedup();
        trend = Trend::fit(&history.points(), &steps);
    }
    trend
}

/// The places of the largest jumps that have two weeks on each side.
fn candidates(points: &[Point], steps: &[usize]) -> Vec<usize> {
    if points.len() < FEWEST_WEEKS {
        return Vec::new();
    }
    let jump = |at: usize| {
        let [before, after] = sides(points, at, at);
        (after - before).abs() + (points[at].level - points[at - 1].level).abs()
    };
    let places = (2..points.len() - 1).filter(|&at| !steps.contains(&points[at].week));
    let mut jumps: Vec<(f64, usize)> = places.map(|at| (jump(at), at)).collect();
    jumps.sort_by(|a, b| b.0.total_cmp(&a.0));
    jumps.into_iter().take(CANDIDATES).map(|(_, at)| at).collect()
}

/// The level of the weeks that come before one place, and of those from another on.
fn sides(points: &[Point], end: usize, start: usize) -> [f64; 2] {
    let level =
        |side: &[Point]| median(side.iter().map(|point| point.level).collect()).unwrap_or(f64::NAN);
    let before = &points[end.saturating_sub(SIDE)..end];
    let after = &points[start..points.len().min(start + SIDE)];
    [level(before), level(after)]
}

fn is_between(points: &[Point], at: usize) -> bool {
    let levels: Vec<f64> = points.iter().map(|point| point.level).collect();
    let [before, after] = sides(points, at, at + 1);
    let gap = APART * odd_weeks::deviation(&levels);
    before.min(after) + gap < levels[at] && levels[at] < before.max(after) - gap
}
