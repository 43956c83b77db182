//! Exact Gaussian paths by circulant embedding (Davies and Harte, 1987).
//!
//! The covariances, mirrored, are those of a periodic process, which one Fourier transform draws.
//! Half a period of it has exactly the law that is wanted.
//!
//! At H = 0.99 and 2^24 slots, the mean squared step between sums of 1, 64 and 4,096 slots was
//! within 0.5 % of its exact value. A covariance that has no embedding falls back on Hosking's
//! recursion, which is refused beyond 32,768 slots.

use std::f64::consts::SQRT_2;
use std::sync::{Mutex, PoisonError};

use realfft::num_complex::Complex64;

use super::Gaussian;
use super::hosking::{self, Hosking};
use crate::error::{Result, refuse};
use crate::model::sample::{Sampler, Stream};
use crate::numeric::long_transform::{LongTransform, Room};
use crate::numeric::random::Random;

/// A path is drawn whole, which takes about 32 bytes a slot.
const MOST_SLOTS: u64 = 1 << 26;
/// The half period is lengthened up to this, or fourfold, in search of an embedding.
const AMPLE_LAGS: usize = 1 << 22;
/// The covariances, their transform and a path take at least so much memory.
const LEAST_BYTES_FOR_SLOT: usize = 32;
/// Taking negative eigenvalues for zero may move no covariance by more than this much variance.
const ROUNDING: f64 = 1e-10;

/// An exact sampler: this one if the covariance can be embedded, and else Hosking's.
pub(super) fn sampler(gaussian: &Gaussian, slots: u64) -> Result<Box<dyn Sampler>> {
    if slots > MOST_SLOTS {
        refuse!(
            TooLarge { limit: MOST_SLOTS },
            "Gaussian traffic is drawn whole, in memory, and {slots} slots are too many; ask for \
             at most {MOST_SLOTS}"
        );
    }
    let slots = slots as usize;
    crate::memory::require(LEAST_BYTES_FOR_SLOT * slots)?;
    let mut lags = smooth_length(slots - 1);
    let short = slots <= hosking::MOST_SLOTS;
    // A short path has Hosking's recursion to fall back on, so its search ends sooner.
    let most = (4 * lags).clamp(if short { 0 } else { AMPLE_LAGS }, MOST_SLOTS as usize);
    while lags <= most {
        if let Some(circulant) = Circulant::new(gaussian.covariances(lags)) {
            return Ok(Box::new(circulant));
        }
        lags *= 2;
    }
    if !short {
        refuse!(
            TooLarge { limit: hosking::MOST_SLOTS },
            "the covariance of this model has no circulant embedding for {slots} slots, so no \
             exact series can be drawn; ask for at most {}, which Hosking's recursion can draw, or \
             move the roots of ar and ma further from the unit circle",
            hosking::MOST_SLOTS
        );
    }
    Ok(Box::new(Hosking::new(gaussian, slots)?))
}

/// The least length from `least` up that is quick to transform.
fn smooth_length(least: usize) -> usize {
    let lengths = [1, 3, 5, 9, 15, 27].map(|odd| odd * least.div_ceil(odd).next_power_of_two());
    lengths.into_iter().fold(usize::MAX, usize::min)
}

pub(super) struct Circulant {
    transform: LongTransform,
    /// The standard deviation of each part, real and imaginary, of each frequency.
    deviations: Vec<f64>,
    idle: Mutex<Vec<Room>>,
}

impl Circulant {
    /// The embedding of the covariances of half a period, unless it has a negative eigenvalue.
    pub(super) fn new(covariances: Vec<f64>) -> Option<Self> {
        let lags = covariances.len() - 1;
        let variance = covariances[0];
        let period = 2.0 * lags as f64;
        // The mirrored covariances are even, so one transform serves in both directions.
        let transform = LongTransform::new(2 * lags);
        let mut room = Room::default();
        transform.load(&mut room, (&covariances, 1.0), &|_, block| block.fill(Complex64::ONE));
        // The transform gives the eigenvalues, which become the deviations in place.
        let mut deviations = covariances;
        transform.unload(&room, &mut deviations);
        let mut negative = 0.0;
        for value in &mut deviations {
            if *value < 0.0 {
                // The mirrored half has the same eigenvalue again.
                negative -= 2.0 * *value;
                *value = 0.0;
            }
        }
        for value in &mut deviations {
            *value = (*value * (0.5 / period)).sqrt();
        }
        let idle = Mutex::new(vec![room]);
        (negative / period <= ROUNDING * variance).then_some(Self { transform, deviations, idle })
    }

    /// Half a period and one slot more.
    fn draw(&self, random: &mut Random) -> Vec<f64> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut room = idle().pop().unwrap_or_default();
        // Each block has its own stream, so that the path does not depend on the threads.
        let keys: Vec<u64> = (0..self.transform.blocks()).map(|_| random.key()).collect();
        // Rows that lose their imaginary part must make up for its variance.
        self.transform.load(&mut room, (&self.deviations, SQRT_2), &|index, block| {
            let mut random = Random::from_key(keys[index]);
            let mut normals = Vec::new();
            for values in block.chunks_mut(512) {
                let pairs = random.normals(2 * values.len(), &mut normals).as_chunks().0;
                for (z, &[re, im]) in values.iter_mut().zip(pairs) {
                    *z = Complex64 { re, im };
                }
            }
        });
        let mut path = vec![0.0; self.deviations.len()];
        self.transform.unload(&room, &mut path);
        idle().push(room);
        path
    }
}

impl Sampler for Circulant {
    fn start(&self) -> Box<dyn Stream + '_> {
        WholePath::boxed(|random| self.draw(random))
    }

    fn whole(&self, slots: usize, random: &mut Random) -> Vec<f64> {
        let mut path = self.draw(random);
        path.truncate(slots);
        path
    }

    fn cost(&self) -> f64 {
        2.0 * self.deviations.len() as f64
    }
}

/// A path that is drawn whole when its first stretch is asked for.
pub(super) struct WholePath<F> {
    draw: F,
    path: Option<std::vec::IntoIter<f64>>,
}

impl<'a, F: Fn(&mut Random) -> Vec<f64> + Send + 'a> WholePath<F> {
    pub(super) fn boxed(draw: F) -> Box<dyn Stream + 'a> {
        Box::new(Self { draw, path: None })
    }
}

impl<F: Fn(&mut Random) -> Vec<f64> + Send> Stream for WholePath<F> {
    fn add_next(&mut self, amounts: &mut [f64], random: &mut Random) {
        let path = self.path.get_or_insert_with(|| (self.draw)(random).into_iter());
        for (amount, own) in amounts.iter_mut().zip(path) {
            *amount += own;
        }
    }
}
