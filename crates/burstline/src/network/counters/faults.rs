//! Finds the counters that do not fit the others, and mends them or leaves them out.
//!
//! The one that fits least is the one whose correction would balance its junctions most. It is dealt
//! with first, since it makes its neighbours look wrong too.

use std::f64::consts::SQRT_2;

use rayon::prelude::*;

use super::balance::{Misfit, Wiring, readings, robust_deviation};
use super::glitches;
use super::places::Counter;
use crate::statistics::moments;
use crate::warning::Treatment;

/// A lasting fault shows in any few hundred slots.
const MOST_SAMPLED: usize = 400;
/// Sound counters differ by some per cent for good, as they count headers in their own ways. A
/// lasting misfit counts from the first of these, or from up to the second where many have one.
const LASTING: [f64; 2] = [0.04, 0.1];
/// Four deviations of a normal law are so many times the lower quartile of its sizes.
const QUARTILES: f64 = 12.0;
/// More noise than this is a fault of many counters.
const MOST_NOISE: f64 = 0.15;
/// A counter whose correction would do this share of the best one's good may be the wrong one.
const RIVAL: f64 = 0.85;
/// A mended counter may keep a misfit of so many times the noise, and this share beside it.
const MENDED: [f64; 2] = [2.0, 0.02];
/// A factor that was found beside another fault is found again once that is gone, but not for ever.
const MOST_MENDINGS: usize = 4;

/// A counter that did not fit.
pub(super) struct Fault {
    pub counter: usize,
    pub treatment: Treatment,
    /// What it read over what the others imply, in the median, if they imply any traffic.
    pub ratio: Option<f64>,
    /// The slots that were mended or left out.
    pub slots: usize,
}

/// What checking the counters found.
pub(super) struct Checked {
    /// Those that last come first, the worst first.
    pub faults: Vec<Fault>,
    /// The deviation of a sound reading as a share of it, if any can be checked.
    pub noise: Option<f64>,
}

/// One counter's misfits in the sampled slots.
struct Suspect {
    counter: usize,
    seen: Vec<(usize, Misfit)>,
    /// The sum of the squares of their shares, which its correction would remove.
    gain: f64,
}

/// A simple cause for a misfit.
#[derive(Clone, Copy)]
enum Cause {
    /// The reading should be multiplied by this, as one in the wrong unit should.
    Factor(f64),
    /// It has changed places with this counter of the other direction.
    Swapped(usize),
    Frozen,
}

pub(super) fn check(wiring: &Wiring, counters: &mut [Counter], slots: usize) -> Checked {
    let sample: Vec<usize> = (0..slots).step_by(slots.div_ceil(MOST_SAMPLED)).collect();
    let shares = |counters: &[Counter], slot| wiring.balances(&readings(counters, slot)).shares();
    // A lasting fault drops out of the changes from one slot to the next.
    let changes = sample.iter().filter(|&&slot| slot > 0).flat_map(|&slot| {
        let before = shares(counters, slot - 1);
        shares(counters, slot).into_iter().zip(before).map(|(now, before)| (now - before) / SQRT_2)
    });
    let jitter = robust_deviation(changes).unwrap_or(0.0).min(MOST_NOISE);

    let mut faults = Vec::<Fault>::new();
    let mut mendings = vec![0; counters.len()];
    while let Some(rivals) = least_fitting(wiring, counters, &sample, jitter) {
        crate::interrupt::check();
        let fault = treat(&rivals, wiring, counters, jitter, |it| mendings[it] < MOST_MENDINGS);
        mendings[fault.counter] += 1;
        match faults.iter_mut().find(|earlier| earlier.counter == fault.counter) {
            Some(earlier) => earlier.follow_with(&fault),
            None => faults.push(fault),
        }
    }
    let noise = robust_deviation(sample.iter().flat_map(|&slot| shares(counters, slot)));
    let noise = noise.map(|noise| noise.min(MOST_NOISE));
    faults.extend(glitches::leave_out(wiring, counters, slots, noise.unwrap_or(0.0)));
    Checked { faults, noise }
}

/// The counter that fits least in most slots and then its rivals, if any does not fit.
fn least_fitting(
    wiring: &Wiring,
    counters: &[Counter],
    sample: &[usize],
    jitter: f64,
) -> Option<Vec<Suspect>> {
    let balances: Vec<_> =
        sample.par_iter().map(|&slot| wiring.balances(&readings(counters, slot))).collect();
    let suspect = |counter: usize| {
        let all = sample.iter().zip(&balances);
        let seen: Vec<_> =
            all.filter_map(|(&slot, it)| Some((slot, it.misfit(counter)?))).collect();
        let gain = seen.iter().map(|(_, misfit)| misfit.share().powi(2)).sum();
        let suspect = Suspect { counter, seen, gain };
        Some((suspect.median(Misfit::share)?.abs(), suspect))
    };
    let mut all: Vec<_> = (0..counters.len()).into_par_iter().filter_map(suspect).collect();
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    let lasting = (QUARTILES * all.get(all.len() / 4)?.0).clamp(LASTING[0], LASTING[1]);
    all.retain(|(bias, it)| {
        let is_biased = *bias > lasting + 4.0 * jitter / (it.seen.len() as f64).sqrt();
        is_biased || it.median(|misfit| misfit.share().abs()) > Some(lasting + 3.0 * jitter)
    });
    let mut rivals: Vec<Suspect> = all.into_iter().map(|(_, suspect)| suspect).collect();
    rivals.sort_by(|a, b| b.gain.total_cmp(&a.gain));
    let least = RIVAL * rivals.first()?.gain;
    rivals.retain(|rival| rival.gain >= least);
    Some(rivals)
}

/// Mends the rival whose misfit has a simple cause. Failing that, the balances cannot tell apart
/// the counters between the same two junctions, so all of those are left out.
fn treat(
    rivals: &[Suspect],
    wiring: &Wiring,
    counters: &mut [Counter],
    jitter: f64,
    may_mend: impl Fn(usize) -> bool,
) -> Fault {
    let first = &rivals[0];
    let mut causes = Vec::new();
    for rival in rivals.iter().filter(|rival| may_mend(rival.counter)) {
        let own = rival.causes(rivals, wiring, counters).into_iter();
        causes.extend(own.map(|(cause, left)| (rival, cause, left + first.gain - rival.gain)));
    }
    causes.sort_by(|a, b| a.2.total_cmp(&b.2));
    let allowed = first.seen.len() as f64 * (MENDED[0] * jitter + MENDED[1]).powi(2);
    let best = causes.first().filter(|&&(_, _, left)| left <= allowed);
    let is_clear = |&&(best, cause, left): &&(&Suspect, Cause, f64)| {
        let is_as_good = |&(other, other_cause, other_left): &(&Suspect, Cause, f64)| {
            let is_same = matches!((cause, other_cause), (Cause::Swapped(_), Cause::Swapped(_)));
            other.is_twin_of(best) && !is_same && other_left <= 1.5 * left + 1e-6 * allowed
        };
        !causes.iter().any(is_as_good)
    };
    if let Some(&(suspect, cause, _)) = best.filter(is_clear) {
        return suspect.mend(cause, counters);
    }

    let named = best.map_or(first, |&(suspect, _, _)| suspect);
    let twins: Vec<_> = rivals.iter().filter(|rival| rival.is_twin_of(named)).collect();
    let place = &counters[named.counter].place;
    if let [other] = twins[..]
        && counters[other.counter].place == *place
        && wiring.wires[other.counter] != wiring.wires[named.counter]
    {
        // Of a link's two ends the higher is kept, since a counter more often misses traffic.
        let is_low = named.median(|misfit| misfit.error) < Some(0.0);
        return if is_low { named } else { other }.leave_out(counters);
    }
    let fault = named.leave_out(counters);
    for twin in twins {
        twin.leave_out(counters);
    }
    fault
}

impl Fault {
    fn follow_with(&mut self, later: &Self) {
        if self.treatment == Treatment::Rescaled {
            self.ratio = self.ratio.zip(later.ratio).map(|(first, second)| first * second);
        }
        self.treatment = later.treatment;
    }
}

impl Suspect {
    fn median(&self, figure: impl Fn(Misfit) -> f64) -> Option<f64> {
        moments::median(self.seen.iter().map(|&(_, misfit)| figure(misfit)).collect())
    }

    /// Whether it is another counter between the same junctions, in most slots.
    fn is_twin_of(&self, other: &Self) -> bool {
        let is_alike = |&&(slot, own): &&(usize, Misfit)| {
            let found = other.seen.binary_search_by_key(&slot, |&(slot, _)| slot);
            found.is_ok_and(|at| other.seen[at].1.between == own.between)
        };
        self.counter != other.counter
            && 2 * self.seen.iter().filter(is_alike).count() > self.seen.len()
    }

    /// Each cause that could be its own, with the part of its gain that this leaves unexplained.
    fn causes(&self, rivals: &[Self], wiring: &Wiring, counters: &[Counter]) -> Vec<(Cause, f64)> {
        let own = &counters[self.counter].amounts;
        let sum = |term: &dyn Fn(usize, f64) -> f64| -> f64 {
            let terms = self.seen.iter().map(|&(slot, it)| it.weight * term(slot, it.error));
            terms.filter(|term| !term.is_nan()).sum()
        };
        let mut causes = Vec::new();
        let factor = sum(&|slot, error| own[slot] * (own[slot] - error))
            / sum(&|slot, _| own[slot] * own[slot]);
        // A factor below zero would fit only by making traffic negative.
        if factor > 0.0 && factor.is_finite() {
            let left = sum(&|slot, error| (error - (1.0 - factor) * own[slot]).powi(2));
            causes.push((Cause::Factor(factor), left));
        }
        let is_frozen = self.seen.windows(2).all(|pair| own[pair[0].0] == own[pair[1].0]);
        if is_frozen && self.seen.iter().all(|&(slot, it)| it.error <= 1.5 * own[slot]) {
            causes.push((Cause::Frozen, 0.0));
        }
        let back = wiring.wires[self.counter].map(|[from, to]| [to, from]);
        for rival in rivals.iter().filter(|rival| wiring.wires[rival.counter] == back) {
            let other = &counters[rival.counter].amounts;
            let left = sum(&|slot, error| (error - 2.0 * (own[slot] - other[slot])).powi(2));
            causes.push((Cause::Swapped(rival.counter), left));
        }
        causes
    }

    fn mend(&self, cause: Cause, counters: &mut [Counter]) -> Fault {
        match cause {
            Cause::Frozen => self.leave_out(counters),
            Cause::Factor(factor) => {
                let fault = self.fault(Treatment::Rescaled, counters);
                counters[self.counter].amounts.iter_mut().for_each(|amount| *amount *= factor);
                Fault { ratio: Some(1.0 / factor), ..fault }
            }
            Cause::Swapped(other) => {
                let fault = self.fault(Treatment::Swapped, counters);
                let [own, other] =
                    counters.get_disjoint_mut([self.counter, other]).expect("they face each other");
                std::mem::swap(&mut own.amounts, &mut other.amounts);
                fault
            }
        }
    }

    fn leave_out(&self, counters: &mut [Counter]) -> Fault {
        let fault = self.fault(Treatment::LeftOut, counters);
        counters[self.counter].amounts.fill(f64::NAN);
        fault
    }

    fn fault(&self, treatment: Treatment, counters: &[Counter]) -> Fault {
        let own = &counters[self.counter].amounts;
        let ratio = median_ratio(self.seen.iter().map(|&(slot, misfit)| (own[slot], misfit.error)));
        Fault { counter: self.counter, treatment, ratio, slots: moments::known(own).count() }
    }
}

/// The median of these readings over what they would be without their errors.
pub(super) fn median_ratio(readings: impl Iterator<Item = (f64, f64)>) -> Option<f64> {
    let ratios = readings.map(|(reading, error)| reading / (reading - error).max(0.0));
    moments::median(ratios.filter(|ratio| !ratio.is_nan()).collect()).filter(|it| it.is_finite())
}
