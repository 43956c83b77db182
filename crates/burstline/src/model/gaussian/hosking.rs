//! Exact Gaussian paths by Hosking's recursion (1984): each slot is drawn given all before it.
//!
//! A path of n slots costs n²/2 multiplications. In return it can stop at any slot, and its
//! likelihood up to there is known, which the published estimators need.

use fearless_simd::{f64x8, prelude::*};

use super::Gaussian;
use super::circulant::WholePath;
use crate::error::{Result, refuse};
use crate::model::sample::{Sampler, Stream};
use crate::numeric::random::Random;
use crate::numeric::vector::{self, LANES, dispatch};

/// The longest path. One of this length takes half a billion multiplications.
pub(crate) const MOST_SLOTS: usize = 1 << 15;
/// A slot that the past fixes to within this share of its variance is lost in rounding.
const LEAST_SURPRISE: f64 = 1e-11;

pub(crate) struct Hosking {
    /// The partial correlation at each lag from one on.
    partials: Vec<f64>,
    /// The standard deviation of each slot, given those before it.
    pub deviations: Vec<f64>,
}

/// The weights that predict a slot from all before it, by Durbin and Levinson's recursion.
pub(crate) struct Predictor {
    /// The weights from the latest slot back, and the same from the first slot on, at its end.
    backward: Vec<f64>,
    forward: Vec<f64>,
}

impl Predictor {
    fn new(slots: usize) -> Self {
        Self { backward: Vec::with_capacity(slots), forward: vec![0.0; slots] }
    }

    /// The weight of each past slot, from the first on.
    #[inline(always)]
    pub(crate) fn weights(&self) -> &[f64] {
        &self.forward[self.forward.len() - self.backward.len()..]
    }

    fn advance(&mut self, partial: f64) {
        #[inline(always)]
        fn reflect<S: Simd>(_: S, one: &mut [f64], other: &mut [f64], partial: f64) {
            for (one, other) in one.iter_mut().zip(other) {
                (*one, *other) = (*one - partial * *other, *other - partial * *one);
            }
        }
        let first = self.forward.len() - self.backward.len();
        let forward = &mut self.forward[first..];
        let backward = &mut self.backward[..];
        dispatch!(vector::level(), simd => reflect(simd, forward, backward, partial));
        self.forward[first - 1] = partial;
        self.backward.push(partial);
    }

    /// The prediction from the first values of `past`.
    fn predict(&self, past: &[f64]) -> f64 {
        #[inline(always)]
        fn dot<S: Simd>(simd: S, one: &[f64], other: &[f64]) -> f64 {
            let (ones, rest) = one.as_chunks::<LANES>();
            let (others, other_rest) = other.as_chunks();
            let mut sums = f64x8::splat(simd, 0.0);
            for (&one, &other) in ones.iter().zip(others) {
                sums += f64x8::load_array(simd, one) * f64x8::load_array(simd, other);
            }
            rest.iter().zip(other_rest).map(|(a, b)| a * b).chain(sums.to_array()).sum()
        }
        let weights = self.weights();
        dispatch!(vector::level(), simd => dot(simd, weights, &past[..weights.len()]))
    }
}

impl Hosking {
    /// Prepares paths of up to `slots` slots, which is at most [`MOST_SLOTS`].
    pub(crate) fn new(gaussian: &Gaussian, slots: usize) -> Result<Self> {
        let covariances = gaussian.covariances(slots);
        let mut predictor = Predictor::new(slots);
        let mut variance = covariances[0];
        let mut partials = Vec::new();
        let mut deviations = Vec::new();
        for lag in 1..=slots {
            if variance < LEAST_SURPRISE * covariances[0] {
                refuse!(
                    BadModel,
                    "the covariance of this model is singular to rounding, so no exact series can \
                     be drawn; move hurst or d, and the roots of ar and ma, away from their limits"
                );
            }
            deviations.push(variance.sqrt());
            let partial = (covariances[lag] - predictor.predict(&covariances[1..])) / variance;
            predictor.advance(partial);
            partials.push(partial);
            variance *= 1.0 - partial * partial;
        }
        Ok(Self { partials, deviations })
    }

    /// The predictor of the first slot, which has no past.
    pub(crate) fn predictor(&self) -> Predictor {
        Predictor::new(self.partials.len())
    }

    /// Moves a predictor on to the next slot.
    pub(crate) fn advance(&self, predictor: &mut Predictor) {
        predictor.advance(self.partials[predictor.backward.len()]);
    }

    /// The standard normal draws that give this path.
    pub(crate) fn draws_for(&self, path: &[f64]) -> Vec<f64> {
        let mut predictor = self.predictor();
        let draw = |(amount, deviation): (&f64, &f64)| {
            let surprise = amount - predictor.predict(path);
            self.advance(&mut predictor);
            surprise / deviation
        };
        path.iter().zip(&self.deviations).map(draw).collect()
    }

    /// The path that these standard normal draws give.
    pub(super) fn path_from(&self, draws: &[f64]) -> Vec<f64> {
        let mut predictor = self.predictor();
        let mut path = Vec::with_capacity(draws.len());
        for (draw, deviation) in draws.iter().zip(&self.deviations) {
            path.push(predictor.predict(&path) + deviation * draw);
            self.advance(&mut predictor);
        }
        path
    }
}

impl Sampler for Hosking {
    fn start(&self) -> Box<dyn Stream + '_> {
        let slots = self.deviations.len();
        WholePath::boxed(move |random: &mut Random| {
            self.path_from(random.normals(slots, &mut vec![]))
        })
    }

    fn cost(&self) -> f64 {
        let slots = self.deviations.len() as f64;
        slots * (3.0 + slots / 32.0)
    }
}
