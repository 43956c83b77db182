//! Weeks that are unlike those around them: holidays, outages and spikes.
//!
//! Each week is compared with the median of the seven nearest. A median follows a step, so only a
//! run of up to three weeks can be odd, and a longer one is a new level.

use super::SetAside;
use super::history::{History, Point};
use crate::statistics::moments::median;

/// The number of weeks whose median is the usual level, the week itself among them.
const NEIGHBOURS: usize = 7;
/// A week is odd if it is so many deviations from the usual level. Chance alone almost never does that.
const DEVIATIONS: f64 = 4.0;
/// The least deviation that is assumed, so that a change of under 12 % is never odd.
const LEAST_DEVIATION: f64 = 0.03;
/// The median size of the difference of two independent normal values, over their deviation.
const MEDIAN_DIFFERENCE: f64 = 0.954;
/// A week of over so many times the usual need is far more likely a fault of measurement than traffic.
const ABSURD: f64 = 20.0;
/// High weeks are part of the traffic, as a monthly backup is, if there are at least so many and
/// they are over this share of all weeks. A range that left them out would fail too often.
const FEWEST_RECURRING: usize = 3;
const RECURRING_SHARE: f64 = 0.1;

/// Sets the odd weeks aside. It gives the last week's number if that week alone is high, and the
/// traffic was still high when the trace ended: then a step may have just begun.
pub(super) fn set_aside(history: &mut History) -> Option<usize> {
    let points = history.points();
    if points.len() < 3 {
        return None;
    }
    let (excesses, deviation) = excesses(&points);
    let odd = DEVIATIONS * deviation;
    let absurd = ABSURD.ln().max(DEVIATIONS * deviation);
    let last = points.len() - 1;
    // High weeks at the very end may be a new level, so they are not judged. One alone is spared
    // only if it lasted to the last day, and is not absurd.
    let rising = excesses.iter().rev().take_while(|&&excess| excess > odd).count();
    let has_lasted = history.last_day_rise.is_some_and(|rise| rise > excesses[last] / 2.0);
    let rising = if rising == 1 && !(has_lasted && excesses[last] <= absurd) { 0 } else { rising };

    let within = |low: f64, high: f64| -> Vec<usize> {
        let judged = points.iter().zip(&excesses).take(points.len() - rising);
        judged.filter(|&(_, &it)| low < it && it <= high).map(|(point, _)| point.week).collect()
    };
    for high in [within(odd, absurd), within(absurd, f64::INFINITY)] {
        let recur = high.len() >= FEWEST_RECURRING
            && high.len() as f64 > RECURRING_SHARE * points.len() as f64;
        if !recur {
            for week in high {
                history.set_aside(week, SetAside::High);
            }
        }
    }
    for week in within(f64::NEG_INFINITY, -odd) {
        history.set_aside(week, SetAside::Low);
    }
    (rising == 1).then_some(points[last].week)
}

/// How far each level is above the usual one, and the deviation of an ordinary week.
fn excesses(points: &[Point]) -> (Vec<f64>, f64) {
    // Growth would make the last weeks look high. Too few weeks cannot tell it from a step.
    let slopes =
        points.windows(2).map(|it| (it[1].level - it[0].level) / (it[1].week - it[0].week) as f64);
    let slope = median(slopes.collect()).filter(|_| points.len() > NEIGHBOURS).unwrap_or(0.0);
    let flat: Vec<f64> = points.iter().map(|it| it.level - slope * it.week as f64).collect();
    let excess = |at: usize| {
        let first = at.saturating_sub(NEIGHBOURS / 2).min(flat.len().saturating_sub(NEIGHBOURS));
        let around = flat[first..].iter().copied().take(NEIGHBOURS);
        flat[at] - median(around.collect()).unwrap_or(flat[at])
    };
    ((0..flat.len()).map(excess).collect(), deviation(&flat))
}

/// The deviation of an ordinary week's level, from the changes between one week and the next.
pub(super) fn deviation(levels: &[f64]) -> f64 {
    let mut changes: Vec<f64> = levels.windows(2).map(|it| (it[1] - it[0]).abs()).collect();
    // One odd week makes two large changes. Among a few weeks those would decide the median, so the
    // two weeks on its sides are compared too.
    if levels.len() < NEIGHBOURS {
        changes.extend(levels.windows(3).map(|it| (it[2] - it[0]).abs()));
        changes.sort_by(f64::total_cmp);
        changes.truncate(changes.len().saturating_sub(2).max(1));
    }
    (median(changes).unwrap_or(0.0) / MEDIAN_DIFFERENCE).max(LEAST_DEVIATION)
}
