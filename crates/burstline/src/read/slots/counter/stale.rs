//! Counters that are refreshed on another clock than the one that reads them.

use super::Rise;
use crate::trace::clock::{Nanos, SECOND, to_seconds};
use crate::trace::tick::common_divisor;
use crate::warning::{ReadingWarning, Warning};

/// The intervals at which Prometheus is usually set to scrape, in seconds.
const USUAL_SCRAPES: [Nanos; 7] = [120, 60, 30, 20, 15, 10, 5];
/// A beat must come round so many times to be told from traffic.
const FEWEST_BEATS: usize = 8;
/// Noise must be so many times smaller than the beat, and the fit so many times closer.
const CLEAR_OF_NOISE: f64 = 6.0;
const CLOSE_FIT: f64 = 4.0;

/// Joins readings that only repeat the last one to the rise that follows them.
///
/// An idle link also repeats its reading, but for irregular lengths of time, where a device that
/// refreshes its counter on a timer does so every so many polls. Returns that number.
pub fn merge(rises: &mut Vec<Rise>, warnings: &mut Vec<Warning>) -> Option<Nanos> {
    let moves: Vec<usize> = (0..rises.len()).filter(|&index| rises[index].amount != 0.0).collect();
    let mut waits: Vec<usize> = moves.windows(2).map(|pair| pair[1] - pair[0]).collect();
    waits.sort_unstable();
    let shortest = *waits.get(waits.len() / 20)?;
    let longest = waits[waits.len() - 1 - waits.len() / 20];
    let mut amounts: Vec<f64> = moves.iter().map(|&index| rises[index].amount).collect();
    amounts.sort_unstable_by(f64::total_cmp);
    // A counter of rare events often stands still by chance.
    let busy = amounts[amounts.len() / 10] >= 20.0;
    if waits.len() < 3 || longest > shortest + 1 || !(busy || shortest > 1) {
        return None;
    }
    let poll = to_seconds(rises[rises.len() - 1].end - rises[0].start) / rises.len() as f64;
    let most = if longest == 1 { 2 } else { longest };
    // On a link that is never idle, a rise that makes up for a standstill shows that readings
    // were repeated. After true silence the traffic would only go on at its usual rate.
    let usual = amounts[amounts.len() / 2] / poll;
    let catches_up = |first: usize, last: usize| {
        let expected = usual * to_seconds(rises[last].end - rises[first].start);
        rises[last].amount >= expected / 2.0 && rises[last].amount > 1.5 * usual * poll
    };
    let mut merged = Vec::with_capacity(moves.len());
    let mut next = 0;
    let mut stale = 0;
    for index in moves {
        let is_stale = index - next < most || (longest == 1 && catches_up(next, index));
        let first = if is_stale { next } else { index + 1 - shortest };
        merged.extend_from_slice(&rises[next..first]);
        merged.push(Rise { start: rises[first].start, ..rises[index] });
        stale += index - first;
        next = index + 1;
    }
    if stale == 0 {
        return None;
    }
    if rises.len() - next >= most {
        merged.extend_from_slice(&rises[next..]);
    }
    let refresh = poll * most as f64;
    warnings.push(ReadingWarning::StaleCounter { readings: stale, refresh }.into());
    *rises = merged;
    Some(longest as Nanos)
}

/// The number of steps in a beat, where a step holds now more scrapes and now fewer.
///
/// A whole beat always holds the same number, so it is the shortest slot that is true.
pub fn steps_in_beat(rises: &[Rise], step: Nanos, warnings: &mut Vec<Warning>) -> Option<Nanos> {
    let scrapes = USUAL_SCRAPES.into_iter().map(|seconds| seconds * SECOND);
    let scrape = scrapes
        .filter(|&scrape| scrape < step && step % scrape != 0)
        .find(|&scrape| beats_against(rises, step, scrape))?;
    let steps = scrape / common_divisor(scrape, step);
    let [step, scrape, slot] = [step, scrape, steps * step].map(to_seconds);
    warnings.push(ReadingWarning::StepBeats { step, scrape, slot }.into());
    Some(steps)
}

/// Whether the mean rise at each place in the beat is what its number of scrapes would give.
fn beats_against(rises: &[Rise], step: Nanos, scrape: Nanos) -> bool {
    let grain = common_divisor(scrape, step);
    let steps = scrape / grain;
    let scrapes = step / grain;
    if steps > (rises.len() / FEWEST_BEATS) as Nanos {
        return false;
    }
    let mut sums = vec![[0.0; 3]; steps as usize];
    for rise in rises.iter().filter(|rise| rise.end - rise.start == step && rise.amount >= 0.0) {
        let [count, sum, squares] = &mut sums[(rise.end / step).rem_euclid(steps) as usize];
        *count += 1.0;
        *sum += rise.amount;
        *squares += rise.amount.powi(2);
    }
    let mean_and_error = |&[count, sum, squares]: &[f64; 3]| {
        (sum / count, ((squares / count - (sum / count).powi(2)).abs() / count).sqrt())
    };
    let mut places: Vec<(f64, f64)> = sums.iter().map(mean_and_error).collect();
    places.sort_by(|a, b| b.0.total_cmp(&a.0));
    let one_scrape = places.iter().map(|place| place.0).sum::<f64>() / scrapes as f64;
    (0..).zip(places).all(|(rank, (mean, error))| {
        let held = scrapes / steps + Nanos::from(rank < scrapes % steps);
        (mean - held as f64 * one_scrape).abs() < one_scrape / CLOSE_FIT
            && error < one_scrape / CLEAR_OF_NOISE
    })
}
