//! Small nonlinear least squares, by the method of Levenberg and Marquardt.

use super::dot;

/// The step of the differences. A wider one straddles the kinks of a maximum, and misleads.
const PROBE: f64 = 0.002;
/// No coordinate moves further than this at once.
const LONGEST_STEP: f64 = 1.5;
/// The slopes cost a call for each coordinate, so a round uses them for up to so many steps, in so
/// many tries.
const STEPS_IN_A_ROUND: usize = 3;
const TRIES_IN_A_ROUND: usize = 9;
/// Enough rounds for a search to settle.
pub(crate) const AMPLE_ROUNDS: usize = 40;
/// The search ends when so many rounds in a row gain less than this share of the cost. One alone may
/// only have crossed a kink.
const SLOW_ROUNDS: usize = 3;
const LEAST_GAIN: f64 = 2e-3;

/// The least sum of squared `residuals` near `start`, and its place. Coordinates are of order one.
pub(crate) fn minimise(
    start: &[f64],
    most_rounds: usize,
    residuals: impl Fn(&[f64]) -> Vec<f64>,
) -> (f64, Vec<f64>) {
    let mut point = start.to_vec();
    let mut damping = 1e-2;
    let mut here = residuals(&point);
    let mut slow_rounds = 0;
    for _ in 0..most_rounds {
        crate::interrupt::check();
        let slope = |axis: usize| {
            let mut near = point.clone();
            near[axis] += PROBE;
            residuals(&near).iter().zip(&here).map(|(near, here)| (near - here) / PROBE).collect()
        };
        let slopes: Vec<Vec<f64>> = (0..point.len()).map(slope).collect();
        let first_cost = dot(&here, &here);
        let mut steps = 0;
        for _ in 0..TRIES_IN_A_ROUND {
            let cost = dot(&here, &here);
            let step = damped_step(&slopes, &here, damping * cost.sqrt());
            let next: Vec<f64> = point.iter().zip(step).map(|(at, step)| at + step).collect();
            let there = residuals(&next);
            let gains = dot(&there, &there) < cost;
            if gains {
                (point, here) = (next, there);
                damping *= 0.25;
                steps += 1;
            } else if steps == 0 {
                // More damping shortens the step and turns it downhill.
                damping *= 6.0;
            }
            let are_slopes_stale = steps > 0 && !gains;
            if are_slopes_stale || steps == STEPS_IN_A_ROUND {
                break;
            }
        }
        if steps == 0 {
            break;
        }
        let is_slow = dot(&here, &here) > first_cost * (1.0 - LEAST_GAIN);
        slow_rounds = if is_slow { slow_rounds + 1 } else { 0 };
        if slow_rounds == SLOW_ROUNDS {
            break;
        }
    }
    let cost = dot(&here, &here);
    // Callers compare costs, and NaN would neither win nor lose.
    (if cost.is_nan() { f64::INFINITY } else { cost }, point)
}

/// Solves the damped normal equations, which are positive definite and so need no pivoting.
fn damped_step(slopes: &[Vec<f64>], residuals: &[f64], damping: f64) -> Vec<f64> {
    let size = slopes.len();
    let row = |(index, slope): (usize, &Vec<f64>)| {
        let mut row: Vec<f64> = slopes.iter().map(|other| dot(slope, other)).collect();
        row[index] += damping;
        row.push(-dot(slope, residuals));
        row
    };
    let mut rows: Vec<Vec<f64>> = slopes.iter().enumerate().map(row).collect();
    // Gauss and Jordan's elimination, which leaves the step in the last column.
    for index in 0..size {
        let pivot: Vec<f64> = rows[index].iter().map(|entry| entry / rows[index][index]).collect();
        for row in &mut rows {
            let factor = row[index];
            for (entry, pivot) in row.iter_mut().zip(&pivot) {
                *entry -= factor * pivot;
            }
        }
        rows[index] = pivot;
    }
    // A long step is shortened as a whole, so that it keeps its direction.
    let longest = rows.iter().map(|row| row[size].abs()).fold(LONGEST_STEP, f64::max);
    rows.iter().map(|row| row[size] * LONGEST_STEP / longest).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_the_foot_of_a_curved_valley() {
        let (cost, point) =
            minimise(&[-1.2, 1.0], AMPLE_ROUNDS, |p| vec![3.0 * (p[1] - p[0] * p[0]), 1.0 - p[0]]);
        assert!(cost < 1e-12 && point.iter().all(|at| (at - 1.0).abs() < 1e-5), "{point:?}");
        assert_eq!(minimise(&[0.0], AMPLE_ROUNDS, |_| vec![f64::NAN]).0, f64::INFINITY);
    }
}
