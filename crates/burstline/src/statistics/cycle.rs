//! Finds a cycle: a peak of the periodogram that no smooth spectrum accounts for.

use std::f64::consts::TAU;

use realfft::num_complex::Complex;

use super::blocks::{self, quantile};
use super::periodogram::Periodogram;
use super::profile::Profile;
use super::{LEVEL, moments};
use crate::numeric::dot;
use crate::numeric::search::peak;
use crate::numeric::special::chi_squared_point;
use crate::numeric::vector::{add_scaled, exp_in_place, ln_in_place};

const MOST_BLOCKS: usize = 16_384;
/// The fewest repeats of a cycle that is searched for.
const FEWEST_SEARCHED_REPEATS: f64 = 2.9;
/// The fewest blocks in each of them. Anything faster is part of the traffic's texture.
const SHORTEST_SEARCHED_PERIOD: f64 = 20.0;
/// The same two limits for a cycle whose length is expected.
const FEWEST_EXPECTED_REPEATS: f64 = 1.9;
const SHORTEST_EXPECTED_PERIOD: f64 = 6.0;
/// The share of values clipped at each end, so that one episode cannot drown a cycle.
const CLIPPED: f64 = 0.01;
/// The frequencies on each side of a peak that set the spectrum under it.
const NEIGHBOURS: f64 = 32.0;
const HARMONICS: usize = 6;
/// Frequencies tried between one Fourier frequency and the next.
const OVERSAMPLING: usize = 4;
/// A period is pinned down on so many blocks for each repeat, which show all those harmonics, and on
/// no fewer than the next in all.
const BLOCKS_FOR_PERIOD: f64 = 48.0;
const FEWEST_FOR_PERIOD: f64 = 1024.0;
/// The share of the variance, at the scale of its profile, that a cycle must explain to matter.
const LEAST_SHARE: f64 = 0.25;

/// The cycle in `amounts`, if there is one. `expected` holds likely periods in slots, the likeliest
/// first; they need less evidence, because they are not searched for.
pub(super) fn find(amounts: &[f64], expected: &[f64]) -> Option<Profile> {
    let length = amounts.len().div_ceil(MOST_BLOCKS).max(1) as f64;
    let series = Series::new(&blocks::means(amounts, length))?;
    let count = series.values.len() as f64;
    let span = count * length;
    let accept = |repeats: f64, period: f64, tries: f64| {
        let profile = Profile::of(amounts, period).filter(|profile| profile.share >= LEAST_SHARE);
        profile.filter(|_| series.has_peak(repeats, LEVEL / tries))
    };
    let fits = |period: &&f64| {
        span / *period >= FEWEST_EXPECTED_REPEATS && *period / length >= SHORTEST_EXPECTED_PERIOD
    };
    let tries = expected.len() as f64;
    let known =
        expected.iter().filter(fits).find_map(|&period| accept(span / period, period, tries));
    known.or_else(|| {
        let repeats = series.strongest()?;
        // Every octave of periods gets the same share of the false alarms.
        let searched_range = count / (FEWEST_SEARCHED_REPEATS * SHORTEST_SEARCHED_PERIOD);
        let tries = 2.0 * repeats * searched_range.ln().max(1.0);
        accept(repeats, span / repeats, tries)
    })
}

/// Block means, clipped, with gaps bridged and a straight line taken off.
struct Series {
    values: Vec<f64>,
}

impl Series {
    fn new(means: &[f64]) -> Option<Self> {
        let low = quantile(means.iter().copied(), CLIPPED);
        let high = quantile(means.iter().copied(), 1.0 - CLIPPED);
        let clip = |&mean: &f64| if mean.is_nan() { mean } else { mean.max(low).min(high) };
        let mut values = blocks::standardised(&means.iter().map(clip).collect::<Vec<_>>())?;
        // A straight bridge adds no swing of its own, as any fixed level would.
        let known: Vec<usize> =
            (0..values.len()).filter(|&block| !values[block].is_nan()).collect();
        for block in 0..values.len() {
            if values[block].is_nan() {
                let next = known.partition_point(|&place| place < block);
                let from = known[next.saturating_sub(1)];
                let to = known[next.min(known.len() - 1)];
                let share =
                    if to > from { (block - from) as f64 / (to - from) as f64 } else { 0.0 };
                values[block] = values[from] + share * (values[to] - values[from]);
            }
        }
        // About the middle, a level and a slope are orthogonal, so each can be taken off alone.
        let middle = (values.len() - 1) as f64 / 2.0;
        for power in [0, 1] {
            let shape: Vec<f64> =
                (0..values.len()).map(|at| (at as f64 - middle).powi(power)).collect();
            remove(&mut values, &shape);
        }
        (moments::variance(&values)? > 1e-12).then_some(Self { values })
    }

    /// The number of repeats of the strongest cycle.
    fn strongest(&self) -> Option<f64> {
        let mut padded = Periodogram::new(OVERSAMPLING * self.values.len().next_power_of_two());
        let step = self.values.len() as f64 / padded.length() as f64;
        let powers: Vec<f64> =
            padded.of(self.values.iter().copied()).iter().map(|z| z.norm_sqr()).collect();
        let most = self.values.len() as f64 / SHORTEST_SEARCHED_PERIOD;
        let is_peak = |&at: &usize| powers[at] >= powers[at - 1].max(powers[at + 1]);
        let first = (FEWEST_SEARCHED_REPEATS / step).ceil() as usize;
        let peaks = (first..=(most / step) as usize).filter(is_peak);
        let top = peaks.max_by(|&a, &b| powers[a].total_cmp(&powers[b]))?;
        // A narrow pulse has harmonics as strong as its fundamental, and the top may be any of them.
        let is_strong = |at: f64| {
            at * step >= FEWEST_SEARCHED_REPEATS && powers[at.round() as usize] > powers[top] / 2.0
        };
        let order = (2..=HARMONICS)
            .rev()
            .find(|&order| (1..order).all(|h| is_strong((top * h) as f64 / order as f64)));
        let rough = top as f64 * step / order.unwrap_or(1) as f64;
        let enough = (BLOCKS_FOR_PERIOD * rough).max(FEWEST_FOR_PERIOD).ceil();
        let length = (self.values.len() as f64 / enough).max(1.0);
        let coarse = Self { values: blocks::means(&self.values, length) };
        let explained = |repeats: f64| {
            let rest = coarse.without(repeats, HARMONICS);
            -dot(&rest, &rest)
        };
        let (repeats, _) = peak((rough - step, rough + step), 1e-3, explained);
        Some(repeats)
    }

    /// What is left when a cycle's first harmonics are taken off.
    fn without(&self, repeats: f64, harmonics: usize) -> Vec<f64> {
        let mut rest = self.values.clone();
        let mut cosine = vec![0.0; rest.len()];
        let mut sine = vec![0.0; rest.len()];
        let turns = (1..=harmonics).map(|order| order as f64 * repeats / self.values.len() as f64);
        for turn in turns.take_while(|&turn| turn < 0.5) {
            wave(turn, &mut cosine, &mut sine);
            remove(&mut rest, &cosine);
            remove(&mut rest, &sine);
        }
        rest
    }

    /// The likelihood-ratio test of a sine wave, and of a sharper shape where the harmonics are so
    /// close together that they would pass for the spectrum under the peak.
    fn has_peak(&self, repeats: f64, level: f64) -> bool {
        let mut transform = Periodogram::new(self.values.len());
        let shapes = if repeats < NEIGHBOURS { &[1, HARMONICS][..] } else { &[1] };
        shapes.iter().any(|&harmonics| {
            let first = (repeats - NEIGHBOURS).max(1.0) as usize;
            let last = ((harmonics as f64 * repeats + NEIGHBOURS) as usize)
                .min((self.values.len() - 1) / 2);
            let rest = self.without(repeats, harmonics);
            let mut deviance = |values: &[f64]| {
                let band = &transform.of(values.iter().copied())[first..=last];
                let powers: Vec<f64> = band.iter().map(|z| z.norm_sqr()).collect();
                smooth_deviance(first, &powers)
            };
            let with = deviance(&self.values);
            let without = deviance(&rest);
            with - without > chi_squared_point(2.0 * harmonics as f64, level / shapes.len() as f64)
        })
    }
}

/// A wave that makes this share of a `turn` at each place.
fn wave(turn: f64, cosines: &mut [f64], sines: &mut [f64]) {
    // Each run of places is the first run turned further, so no value waits for the one before it.
    const RUN: usize = 128;
    let first: [Complex<f64>; RUN] = std::array::from_fn(|at| Complex::cis(TAU * turn * at as f64));
    let mut start = Complex::<f64>::ONE;
    let step = Complex::cis(TAU * turn * RUN as f64);
    for (cosines, sines) in cosines.chunks_mut(RUN).zip(sines.chunks_mut(RUN)) {
        for ((cosine, sine), early) in cosines.iter_mut().zip(sines).zip(&first) {
            Complex { re: *cosine, im: *sine } = early * start;
        }
        start *= step;
    }
}

/// Takes off the multiple of `shape` that fits best.
fn remove(values: &mut [f64], shape: &[f64]) {
    let size = dot(values, shape) / dot(shape, shape);
    add_scaled(values, -size, shape);
}

/// Twice the negative Whittle log-likelihood of the best smooth spectrum: a power law that may
/// level off at low frequencies, as with short memory, and at high ones, as under white noise.
fn smooth_deviance(first: usize, powers: &[f64]) -> f64 {
    let mut least = f64::INFINITY;
    for knee in [0.0, 4.0, 16.0] {
        let ln_frequency = |frequency: f64| f64::hypot(frequency, knee).ln();
        let band: Vec<f64> =
            (first..first + powers.len()).map(|at| ln_frequency(at as f64)).collect();
        for steepness in (0..=12).map(|step| f64::from(step) / 3.0) {
            let law = |frequency: f64| (-steepness * ln_frequency(frequency)).exp();
            let mut laws: Vec<f64> = band.iter().map(|place| -steepness * place).collect();
            exp_in_place(&mut laws);
            for floor in [0.0, law(6.0), law(12.0), law(24.0)] {
                let mut spectrum: Vec<f64> = laws.iter().map(|law| law + floor).collect();
                let ratios: f64 = powers.iter().zip(&spectrum).map(|(power, it)| power / it).sum();
                ln_in_place(&mut spectrum);
                let logs: f64 = spectrum.iter().sum();
                // The spectrum's best height is the mean ratio, so it needs no search.
                least = least.min(2.0 * (powers.len() as f64 * ratios.ln() + logs));
            }
        }
    }
    least
}
