//! Whether the level of a series shifts, trends or wanders, or only fluctuates.
//!
//! Long memory mimics all three, so each is tested by its likelihood ratio against the best of a
//! range of noises, on the means of blocks, which are near Gaussian and free of the fine structure.

use super::blocks::{self, median};
use super::noise::{Noise, Regression};
use super::{LEVEL, moments};
use crate::numeric::dot;
use crate::numeric::special::chi_squared_point;

pub(super) const BLOCKS: usize = 128;
const FEWEST_BLOCKS: usize = 24;
const MOST_SHIFTS: usize = 3;
/// A new level that lasts fewer blocks than this is a burst.
const SHORTEST_STAY: usize = 6;
/// The share of the blocks' variance that a change must explain to be more than one swing of many.
const LEAST_SHARE: f64 = 0.5;
/// The share that each of several shifts must add. Less is the block that a large shift cuts.
const LEAST_SHARE_EACH: f64 = 0.05;
/// A block so many deviations from its neighbours is an episode, and says nothing of the level.
const OUTLIER: f64 = 5.0;

/// How the level changes. Places are in slots, and levels are amounts in a slot.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Change {
    /// The first slot of each new level, and the levels, which are one more.
    Shifts { at: Vec<usize>, levels: Vec<f64> },
    /// The ends of a straight line through the series.
    Trend { from: f64, to: f64 },
    /// The lowest and the highest level of a series that returns to none.
    Walk { lowest: f64, highest: f64 },
}

/// Twice the negative log-likelihood of each account of the blocks, under one noise.
struct Deviances {
    noise: Noise,
    steady: f64,
    trend: f64,
    /// With one shift, two and so on, and the blocks after which they come.
    shifts: Vec<(f64, Vec<usize>)>,
}

/// The change that best explains the means of blocks of `length` slots, if one is significant.
pub(super) fn change(amounts: &[f64], length: f64) -> Option<Change> {
    let means = blocks::means(amounts, length);
    let places = ordinary(&means)?;
    let levels: Vec<f64> = places.iter().map(|&place| means[place]).collect();
    let values = blocks::standardised(&levels)?;
    let times: Vec<f64> = places.iter().map(|&place| place as f64 + 0.5).collect();
    let from_first: Vec<usize> = places.iter().map(|place| place - places[0]).collect();
    let fits: Vec<Deviances> =
        Noise::candidates().map(|noise| Deviances::new(noise, &from_first, &values)).collect();
    let best = |of: &dyn Fn(&Deviances) -> Option<f64>| {
        fits.iter().filter_map(of).fold(f64::INFINITY, f64::min)
    };
    let steady = best(&|fit| Some(fit.steady));
    let point = chi_squared_point(1.0, LEVEL);

    // Each claim is weighed by how far its likelihood ratio passes the point of significance.
    let mut claims = Vec::new();
    let (start, slope, share) = line(&times, &levels);
    if share >= LEAST_SHARE {
        let trend =
            Change::Trend { from: start, to: start + slope * amounts.len() as f64 / length };
        claims.push((steady - best(&|fit| Some(fit.trend)) - point, trend));
    }
    // A shift may come after any block, so those places share the chance of a false alarm.
    let each_shift = chi_squared_point(1.0, LEVEL / places.len() as f64);
    let shifts = fits.iter().flat_map(|fit| &fit.shifts);
    let shifts = shifts.filter(|(_, after)| all_matter(&values, after));
    let margins =
        shifts.map(|(left, after)| (steady - left - each_shift * after.len() as f64, after));
    let best_shifts = margins.max_by(|a, b| a.0.total_cmp(&b.0));
    if let Some((margin, after)) = best_shifts
        && margin > 0.0
    {
        let slot_at = |edge: usize| (edge as f64 * length) as usize;
        let slots = |&block: &usize| [slot_at(places[block]), slot_at(places[block + 1] + 1)];
        // The blocks at the ends of a stay may hold some of the next level.
        let level = |stay: &[f64]| moments::mean(&stay[1..stay.len() - 1]).unwrap_or(0.0);
        let levels: Vec<f64> = stays(&levels, after).map(level).collect();
        let at = after
            .iter()
            .zip(levels.windows(2))
            .map(|(block, pair)| locate(amounts, slots(block), pair[0], pair[1]));
        claims.push((margin, Change::Shifts { at: at.collect(), levels }));
    }
    let significant = claims.into_iter().filter(|&(margin, _)| margin > 0.0);
    if let Some((_, change)) = significant.max_by(|a, b| a.0.total_cmp(&b.0)) {
        return Some(change);
    }

    let among = |is_kind: fn(Noise) -> bool| best(&|fit| is_kind(fit.noise).then_some(fit.steady));
    let wanders = among(|noise| matches!(noise, Noise::SelfSimilar(hurst) if hurst > 1.0));
    let persists = among(|noise| matches!(noise, Noise::SelfSimilar(hurst) if hurst <= 1.0));
    // Long memory must be rejected, and a return to the mean must not be shown.
    (persists - wanders > point && wanders - steady < point).then(|| Change::Walk {
        lowest: levels.iter().copied().fold(f64::INFINITY, f64::min),
        highest: levels.iter().copied().fold(f64::NEG_INFINITY, f64::max),
    })
}

/// The blocks that have data and are no isolated episode, if there are enough.
fn ordinary(means: &[f64]) -> Option<Vec<usize>> {
    const NEIGHBOURS: usize = 5;
    /// The median size of the difference of two standard normal values.
    const TYPICAL_STEP: f64 = 0.954;
    let known: Vec<(usize, f64)> =
        means.iter().copied().enumerate().filter(|block| !block.1.is_nan()).collect();
    if known.len() < FEWEST_BLOCKS {
        return None;
    }
    // The median step between neighbours is moved by neither a shift nor an episode.
    let deviation =
        median(known.windows(2).map(|pair| (pair[1].1 - pair[0].1).abs())) / TYPICAL_STEP;
    let is_ordinary = |&index: &usize| {
        let first = index.saturating_sub(NEIGHBOURS / 2).min(known.len() - NEIGHBOURS);
        let around = median(known[first..first + NEIGHBOURS].iter().map(|block| block.1));
        deviation == 0.0 || (known[index].1 - around).abs() <= OUTLIER * deviation
    };
    Some((0..known.len()).filter(is_ordinary).map(|index| known[index].0).collect())
}

impl Deviances {
    fn new(noise: Noise, places: &[usize], values: &[f64]) -> Self {
        let mut fit = Regression::new(noise, places, values);
        let Regression { left: total, ln_determinant, .. } = fit;
        let count = places.len() - 1;
        // The floor keeps an exact fit from having an infinite likelihood.
        let deviance = |left: f64| count as f64 * left.max(1e-9 * total).ln() + ln_determinant;
        let trend = deviance(total - fit.gain_of_trend());
        let mut shifts = Vec::new();
        let mut after = Vec::<usize>::new();
        while after.len() < MOST_SHIFTS {
            let is_clear =
                |block: &usize| after.iter().all(|taken| taken.abs_diff(*block) >= SHORTEST_STAY);
            let free = (SHORTEST_STAY - 1..=count.saturating_sub(SHORTEST_STAY)).filter(is_clear);
            let gains = free.map(|block| (block, fit.gain_of_step(places[block])));
            let Some((block, _)) = gains.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
            fit.take_off_step(places[block]);
            after.push(block);
            after.sort_unstable();
            shifts.push((deviance(fit.left), after.clone()));
        }
        Self { noise, steady: deviance(total), trend, shifts }
    }
}

/// The intercept and slope of the least-squares line, and the share of the variance it explains.
fn line(times: &[f64], values: &[f64]) -> (f64, f64, f64) {
    let centred = |series: &[f64]| {
        let mean = moments::mean(series).unwrap_or(0.0);
        (mean, series.iter().map(|value| value - mean).collect::<Vec<_>>())
    };
    let (middle, times) = centred(times);
    let (mean, values) = centred(values);
    let slope = dot(&times, &values) / dot(&times, &times);
    let share = slope * dot(&times, &values) / dot(&values, &values);
    (mean - slope * middle, slope, share)
}

/// The runs of values between steps that come after these blocks.
fn stays<'a>(values: &'a [f64], after: &'a [usize]) -> impl Iterator<Item = &'a [f64]> {
    let ends = after.iter().map(|block| block + 1).chain([values.len()]);
    let starts = std::iter::once(0).chain(ends.clone());
    starts.zip(ends).map(|(from, to)| &values[from..to])
}

/// Whether steps after these blocks explain enough of standardised values, together and each.
fn all_matter(values: &[f64], after: &[usize]) -> bool {
    let share = |after: &[usize]| {
        let explained = |stay: &[f64]| stay.iter().sum::<f64>().powi(2) / stay.len() as f64;
        stays(values, after).map(explained).sum::<f64>() / dot(values, values)
    };
    let whole = share(after);
    let without = |step: usize| [&after[..step], &after[step + 1..]].concat();
    whole >= LEAST_SHARE
        && (0..after.len()).all(|step| whole - share(&without(step)) >= LEAST_SHARE_EACH)
}

/// The very slot, from `from` to `to`, at which the level goes from `before` to `after`.
fn locate(amounts: &[f64], [from, to]: [usize; 2], before: f64, after: f64) -> usize {
    // The sum climbs while the amounts are nearer the old level, and falls from then on.
    let mut sum = 0.0;
    let mut highest = 0.0;
    let mut found = from;
    for (slot, amount) in (from..to).zip(&amounts[from..]).filter(|(_, amount)| !amount.is_nan()) {
        sum += ((before + after) / 2.0 - amount) * (after - before).signum();
        if sum > highest {
            highest = sum;
            found = slot + 1;
        }
    }
    found
}
