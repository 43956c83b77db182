//! Leaves out single readings that do not fit the others of their slot.

use rayon::prelude::*;

use super::balance::{Misfit, Wiring, readings};
use super::faults::{Fault, median_ratio};
use super::places::Counter;
use crate::statistics::moments;
use crate::warning::Treatment;

/// A misfit counts from so many times the noise, and this share beside it.
const GLITCH: [f64; 2] = [5.0, 0.05];
/// A reading whose correction would do this share of the best one's good may be the wrong one.
const RIVAL: f64 = 0.8;
/// Polls that are out of step disagree at the edges of a burst. So a counter is only blamed for so
/// many glitches in a row, or for one of so many times its highest sound reading.
const RUN: usize = 3;
const FAR_ABOVE: f64 = 2.0;
/// In the comparison with a counter's usual reading, this share of that stands for zero.
const NEAR_ZERO: f64 = 0.01;

struct Glitch {
    counter: usize,
    slot: usize,
    reading: f64,
    error: f64,
}

/// Returns the counters that are to blame, the one with most glitches first.
pub(super) fn leave_out(
    wiring: &Wiring,
    counters: &mut [Counter],
    slots: usize,
    noise: f64,
) -> Vec<Fault> {
    let median = |it: &Counter| moments::median(moments::known(&it.amounts).collect());
    let usual: Vec<f64> = counters.par_iter().map(|it| median(it).unwrap_or(0.0)).collect();
    let least = GLITCH[0] * noise + GLITCH[1];
    let of_slot = |slot: usize| in_slot(wiring, readings(counters, slot), slot, &usual, least);
    let mut all: Vec<Glitch> = (0..slots).into_par_iter().flat_map_iter(of_slot).collect();
    all.sort_by_key(|glitch| glitch.counter);

    let mut faults = Vec::new();
    for own in all.chunk_by(|a, b| a.counter == b.counter) {
        let counter = own[0].counter;
        let amounts = &mut counters[counter].amounts;
        for glitch in own {
            amounts[glitch.slot] = f64::NAN;
        }
        let highest = moments::positive_peak(amounts);
        let is_run = |run: &[Glitch]| {
            run.windows(2).all(|it| it[0].slot + 1 == it[1].slot && it[0].error * it[1].error > 0.0)
        };
        if own.windows(RUN).any(is_run) || own.iter().any(|it| it.reading > FAR_ABOVE * highest) {
            let ratio = median_ratio(own.iter().map(|it| (it.reading, it.error)));
            faults.push(Fault {
                counter,
                treatment: Treatment::PartlyLeftOut,
                ratio,
                slots: own.len(),
            });
        }
    }
    faults.sort_by_key(|fault| std::cmp::Reverse(fault.slots));
    faults
}

fn in_slot(
    wiring: &Wiring,
    mut readings: Vec<f64>,
    slot: usize,
    usual: &[f64],
    least: f64,
) -> Vec<Glitch> {
    let mut found = Vec::new();
    loop {
        crate::interrupt::check();
        let balances = wiring.balances(&readings);
        let all = (0..readings.len()).filter_map(|it| Some((it, balances.misfit(it)?)));
        let mut rivals: Vec<_> = all.filter(|(_, it)| it.share().abs() > RIVAL * least).collect();
        let worst = rivals.iter().map(|(_, misfit)| misfit.share().abs()).fold(0.0, f64::max);
        rivals.retain(|(_, misfit)| misfit.share().powi(2) >= RIVAL * worst * worst);
        // The balances cannot tell the rivals apart, so the one that is out of character is taken.
        let oddity = |&(counter, misfit): &(usize, Misfit)| {
            let zero = NEAR_ZERO * usual[counter].max(misfit.error.abs());
            let distance =
                |value: f64| ((value.max(0.0) + zero) / (usual[counter] + zero)).ln().abs();
            distance(readings[counter]) - distance(readings[counter] - misfit.error)
        };
        let oddest = rivals.into_iter().max_by(|a, b| oddity(a).total_cmp(&oddity(b)));
        let Some((counter, misfit)) = oddest.filter(|_| worst > least) else { return found };
        found.push(Glitch { counter, slot, reading: readings[counter], error: misfit.error });
        readings[counter] = f64::NAN;
    }
}
