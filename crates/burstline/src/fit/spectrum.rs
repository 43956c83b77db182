//! FARIMA from a series' spectrum, by Whittle's likelihood, with orders by Schwarz's criterion.

use std::collections::BTreeMap;
use std::f64::consts::{PI, TAU};

use rayon::prelude::*;
use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::model::Farima;
use crate::numeric::least_squares::{AMPLE_ROUNDS, minimise};

pub(super) const FEWEST_SLOTS: usize = 128;
const LONGEST_PIECE: usize = 1 << 16;
/// The most coefficients of each kind.
const HIGHEST_ORDER: usize = 2;
/// Frequencies are pooled in bands this narrow, on a log scale, so that long series cost no more.
const BANDS_PER_OCTAVE: f64 = 32.0;
/// The share of each end of a piece that is tapered, lest strong frequencies leak into weak ones.
const TAPERED: f64 = 0.1;
/// The factor by which that taper inflates a deviance.
const TAPER_INFLATION: f64 = 1.12;

#[derive(Default)]
struct Band {
    count: f64,
    /// The sums of the frequencies, in radians a slot, and of the periodogram at them.
    frequencies: f64,
    powers: f64,
}

/// The likeliest process of variance 1, or `None` if the series is too short or flat.
pub(super) fn farima(amounts: &[f64]) -> Option<Farima> {
    let bands = bands(amounts);
    if bands.is_empty() {
        return None;
    }
    // Schwarz's price for each coefficient is the logarithm of the number of values.
    let penalty = TAPER_INFLATION * (2.0 * bands.iter().map(|band| band.count).sum::<f64>()).ln();
    let fit = |&(ar, ma): &(usize, usize)| {
        // Long memory and a strong AR part can stand in for each other, so each gets a start.
        let from = |d: f64, first: f64| {
            let start = [d, first].into_iter().chain(std::iter::repeat(0.1)).take(1 + ar + ma);
            minimise(&start.collect::<Vec<_>>(), AMPLE_ROUNDS, |point| {
                residuals(&bands, &process(point, ar))
            })
        };
        [from(0.6, 0.0), from(0.0, 1.0)]
            .map(|(deviance, point)| (deviance + penalty * (ar + ma) as f64, process(&point, ar)))
    };
    let orders = (0..=HIGHEST_ORDER).flat_map(|ar| (0..=HIGHEST_ORDER).map(move |ma| (ar, ma)));
    let orders: Vec<_> = orders.collect();
    let mut found: Vec<_> = orders.par_iter().flat_map_iter(fit).collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let is_valid = |(cost, farima): &(f64, Farima)| cost.is_finite() && farima.in_slots().is_ok();
    found.into_iter().find(is_valid).map(|(_, farima)| farima)
}

/// The pooled periodograms of the pieces that have no gap.
fn bands(amounts: &[f64]) -> Vec<Band> {
    let mut bands = BTreeMap::<i64, Band>::new();
    let mut planner = RealFftPlanner::new();
    let runs = amounts.split(|amount| amount.is_nan()).filter(|run| run.len() >= FEWEST_SLOTS);
    let pieces =
        runs.flat_map(|run| run.chunks_exact(run.len() / run.len().div_ceil(LONGEST_PIECE)));
    for piece in pieces {
        let length = piece.len() as f64;
        // Measured from the first amount, a flat piece comes out exactly zero.
        let mean = piece[0] + piece.iter().map(|amount| amount - piece[0]).sum::<f64>() / length;
        let taper = |slot: usize| {
            let from_end = (slot as f64 + 0.5).min(length - slot as f64 - 0.5) / length;
            (PI / 2.0 * (from_end / TAPERED).min(1.0)).sin().powi(2)
        };
        let mut tapered: Vec<f64> = (0..).zip(piece).map(|(t, a)| (a - mean) * taper(t)).collect();
        let transform = planner.plan_fft_forward(piece.len());
        let mut waves = transform.make_output_vec();
        transform.process(&mut tapered, &mut waves).expect("the buffers have the plan's lengths");
        for (index, wave) in waves.iter().enumerate().take(piece.len().div_ceil(2)).skip(1) {
            let frequency = TAU * index as f64 / length;
            let band =
                bands.entry((BANDS_PER_OCTAVE * frequency.log2()).floor() as i64).or_default();
            band.count += 1.0;
            band.frequencies += frequency;
            band.powers += wave.norm_sqr() / length;
        }
    }
    bands.into_values().filter(|band| band.powers > 0.0).collect()
}

/// The process at a point of the search: d, and then the partial correlations of the AR part and
/// of the MA part, each on a scale that has no end.
fn process(point: &[f64], ar_order: usize) -> Farima {
    // Levinson's recursion. Partial correlations within ±1 always give a stationary filter.
    let coefficients = |partials: &[f64]| {
        partials.iter().map(|at| 0.999 * at.tanh()).fold(Vec::new(), |known: Vec<f64>, partial| {
            let pairs = known.iter().zip(known.iter().rev());
            pairs.map(|(one, other)| one - partial * other).chain([partial]).collect()
        })
    };
    let (ar, ma) = point[1..].split_at(ar_order);
    let ma = coefficients(ma).into_iter().map(|coefficient| -coefficient).collect();
    Farima { d: 0.495 * point[0].tanh(), variance: 1.0, ar: coefficients(ar), ma }
}

/// For each band, a number whose square is its deviance, at the likeliest scale of the spectrum.
fn residuals(bands: &[Band], farima: &Farima) -> Vec<f64> {
    let ratio = |band: &Band| {
        let frequency = band.frequencies / band.count;
        let lag = Complex64::cis(frequency);
        let sum = |list: &[f64]| list.iter().rfold(Complex64::ZERO, |sum, c| (sum + c) * lag);
        let filter = (1.0 + sum(&farima.ma)).norm_sqr() / (1.0 - sum(&farima.ar)).norm_sqr();
        band.powers / (filter * (1.0 - lag).norm_sqr().powf(-farima.d))
    };
    let ratios: Vec<f64> = bands.iter().map(ratio).collect();
    let scale = ratios.iter().sum::<f64>() / bands.iter().map(|band| band.count).sum::<f64>();
    let residual = |(band, ratio): (&Band, f64)| {
        let excess = ratio / (band.count * scale) - 1.0;
        (2.0 * band.count * (excess - excess.ln_1p())).abs().sqrt().copysign(excess)
    };
    bands.iter().zip(ratios).map(residual).collect()
}
