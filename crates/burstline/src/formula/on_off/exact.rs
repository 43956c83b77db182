//! The exact tail: equations 10 and 11 for one source, and Neuts's matrix-geometric form for a few.
//!
//! The phase is the number of sources of each kind that are on. With π its stationary law,
//! P(N > n) = π R^(n+1) 1.
//!
//! R is found with no subtraction, so small probabilities keep their relative accuracy. The
//! relative error is about n × 1e-15, and we warn where that starts to show. `size` solves the
//! chain some forty times, so it is slow at 256 phases.

use super::{Alone, in_steady_state, jobs, served};
use crate::error::Result;
use crate::formula::Question;
use crate::model::Traffic;
use crate::model::on_off::Source;
use crate::numeric::matrix::Matrix;
use crate::queue::{Estimate, Kind, Measure};
use crate::warning::FormulaWarning;

/// Eight unlike sources, or 255 like ones. The cost grows with the cube of this.
const MOST_PHASES: f64 = 256.0;
/// Each reduction doubles the levels that are accounted for, so this is past any float.
const MOST_REDUCTIONS: usize = 1100;
/// About the relative error of R, which its power multiplies.
const ROUNDING: f64 = 1e-15;

pub(crate) fn applies(traffic: &Traffic, measure: Measure) -> bool {
    served(traffic, measure).is_some_and(|sources| phases(&sources.kinds) <= MOST_PHASES)
}

pub(crate) fn estimate(question: &Question) -> Result<Estimate> {
    let sources = in_steady_state(question, "exact")?;
    let capacity = question.link.capacity;
    let jobs = jobs(question.link.buffer);
    if sources.count() == 1.0 {
        let alone = Alone::new(&sources.kinds[0], capacity);
        return Ok(Estimate::new(Kind::Exact, alone.ln_tail(jobs)).with("pole", 1.0 + alone.gap));
    }
    let ln_tail = matrix_geometric(&sources.kinds, capacity, jobs);
    let estimate =
        Estimate::new(Kind::Exact, ln_tail).with("phases", phases(&sources.kinds) as u64);
    if jobs * ROUNDING > 1e-4 * ln_tail.abs().max(1.0) {
        let rough = Estimate { kind: Kind::Approximation, ..estimate };
        return Ok(rough.warn(FormulaWarning::DigitsLost));
    }
    Ok(estimate)
}

fn phases(kinds: &[Source]) -> f64 {
    kinds.iter().map(|kind| kind.count + 1.0).product()
}

/// The number on of each kind, in each phase.
fn all_phases(kinds: &[Source]) -> Vec<Vec<f64>> {
    kinds.iter().fold(vec![Vec::new()], |phases, kind| {
        let counts = (0..=kind.count as u32).map(f64::from);
        counts.flat_map(|on| phases.iter().map(move |rest| [rest, &[on][..]].concat())).collect()
    })
}

fn switching_rate(kinds: &[Source], from: &[f64], to: &[f64]) -> f64 {
    let mut changes = (0..kinds.len()).filter(|&k| from[k] != to[k]);
    // Only one source switches at a time.
    match (changes.next(), changes.next()) {
        (Some(k), None) if to[k] == from[k] + 1.0 => {
            (kinds[k].count - from[k]) * kinds[k].switch.up
        }
        (Some(k), None) if to[k] == from[k] - 1.0 => from[k] * kinds[k].switch.down,
        _ => 0.0,
    }
}

fn stationary_chance(kinds: &[Source], phase: &[f64]) -> f64 {
    let binomial = |(kind, &on): (&Source, &f64)| {
        let switch = kind.switch;
        let off = kind.count - on;
        xsf::binom(kind.count, on).ln()
            + on * switch.share_on().ln()
            + off * (switch.down / switch.rate()).ln()
    };
    kinds.iter().zip(phase).map(binomial).sum::<f64>().exp()
}

/// ln P(N > `jobs`), by the logarithmic reduction of Latouche and Ramaswami.
pub(super) fn matrix_geometric(kinds: &[Source], capacity: f64, jobs: f64) -> f64 {
    let phases = all_phases(kinds);
    let size = phases.len();
    let switching = Matrix::from_fn(size, |i, j| switching_rate(kinds, &phases[i], &phases[j]));
    let rate = |phase: &Vec<f64>| kinds.iter().zip(phase).map(|(kind, on)| kind.peak * on).sum();
    let rates: Vec<f64> = phases.iter().map(rate).collect();
    let arrivals = Matrix::diagonal(&rates);
    let services = vec![capacity; size];

    // The phase in which the level first rises or falls by 1, then by 2, by 4 and so on.
    let stay = switching.clone().sojourns(rates.iter().map(|rate| rate + capacity).collect());
    let mut rise = stay.times(&arrivals);
    let mut fall = stay.times(&Matrix::diagonal(&services));
    // The phase in which it first falls by 1, and the paths that have yet to.
    let mut descent = fall.clone();
    let mut pending = rise.clone();
    for _ in 0..MOST_REDUCTIONS {
        if pending.row_sums().iter().all(|&chance| chance < 1e-24) {
            break;
        }
        let returns = rise.times(&fall).plus(&fall.times(&rise));
        rise = rise.times(&rise);
        fall = fall.times(&fall);
        let stay = returns.sojourns(rise.clone().plus(&fall).row_sums());
        rise = stay.times(&rise);
        fall = stay.times(&fall);
        descent = descent.plus(&pending.times(&fall));
        pending = pending.times(&rise);
    }
    // R is the rate of rising, times the time spent one level up before the level falls back.
    let time_above = switching.plus(&arrivals.times(&descent)).sojourns(services);
    let ratio = arrivals.times(&time_above);
    let stationary: Vec<f64> = phases.iter().map(|phase| stationary_chance(kinds, phase)).collect();
    ratio.ln_power_sum(&stationary, jobs + 1.0)
}
