//! Exact Gaussian paths by circulant embedding (Davies and Harte, 1987).
//!
//! The covariances, mirrored, are those of a periodic process, which one Fourier transform draws.
//! Half a period of it has exactly the law that is wanted.

use std::f64::consts::SQRT_2;
use std::sync::{Arc, Mutex, PoisonError};

use realfft::num_complex::Complex64;
use realfft::{ComplexToReal, RealFftPlanner};

use super::Gaussian;
use super::hosking::{self, Hosking};
use crate::error::{Result, refuse};
use crate::model::sample::{Sampler, Stream};
use crate::numeric::random::Random;

/// A path is drawn whole, which takes about 75 bytes a slot.
const MOST_SLOTS: u64 = 1 << 26;
/// The half period is lengthened up to this, or fourfold, in search of an embedding.
const AMPLE_LAGS: usize = 1 << 22;
/// Taking negative eigenvalues for zero may move no covariance by more than this much variance.
const ROUNDING: f64 = 1e-10;

/// An exact sampler: this one if the covariance can be embedded, and else Hosking's.
pub(super) fn sampler(gaussian: &Gaussian, slots: u64) -> Result<Box<dyn Sampler>> {
    if slots > MOST_SLOTS {
        refuse!(
            "Gaussian traffic is drawn whole, in memory, and {slots} slots are too many; ask for \
             at most {MOST_SLOTS}"
        );
    }
    let slots = slots as usize;
    let (mut lags, short) = (smooth_length(slots - 1), slots <= hosking::MOST_SLOTS);
    let most = (4 * lags).clamp(if short { 0 } else { AMPLE_LAGS }, MOST_SLOTS as usize);
    while lags <= most {
        if let Some(circulant) = Circulant::new(gaussian.covariances(lags)) {
            return Ok(Box::new(circulant));
        }
        lags *= 2;
    }
    if !short {
        refuse!(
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
    transform: Arc<dyn ComplexToReal<f64>>,
    /// The standard deviation of each part, real and imaginary, of each frequency.
    deviations: Vec<f64>,
    /// Fresh memory costs as much as the transform does, so it is handed on from path to path.
    idle: Mutex<Vec<Room>>,
}

#[derive(Default)]
struct Room {
    spectrum: Vec<Complex64>,
    period: Vec<f64>,
    scratch: Vec<Complex64>,
}

impl Room {
    fn apply(&mut self, transform: &dyn ComplexToReal<f64>) {
        self.period.resize(transform.len(), 0.0);
        self.scratch.resize(transform.get_scratch_len(), Complex64::ZERO);
        transform
            .process_with_scratch(&mut self.spectrum, &mut self.period, &mut self.scratch)
            .expect("the spectrum fits, and its ends are real");
    }
}

impl Circulant {
    /// The embedding of the covariances of half a period, unless it has a negative eigenvalue.
    pub(super) fn new(covariances: Vec<f64>) -> Option<Self> {
        let (lags, variance) = (covariances.len() - 1, covariances[0]);
        let period = 2.0 * lags as f64;
        // The mirrored covariances are even, so one plan serves in both directions.
        let transform = RealFftPlanner::new().plan_fft_inverse(2 * lags);
        let mut room = Room::default();
        room.spectrum.extend(covariances.iter().map(Complex64::from));
        room.apply(&*transform);
        let negative: f64 = room.period.iter().map(|eigenvalue| (-eigenvalue).max(0.0)).sum();
        let mut deviations = covariances;
        for (deviation, eigenvalue) in deviations.iter_mut().zip(&room.period) {
            *deviation = (eigenvalue.max(0.0) / (2.0 * period)).sqrt();
        }
        deviations[0] *= SQRT_2;
        deviations[lags] *= SQRT_2;
        let idle = Mutex::new(vec![room]);
        (negative / period <= ROUNDING * variance).then_some(Self { transform, deviations, idle })
    }

    /// Half a period and one slot more.
    fn draw(&self, random: &mut Random) -> Vec<f64> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let mut room = idle().pop().unwrap_or_default();
        let (spectrum, mut normals) = (&mut room.spectrum, Vec::new());
        spectrum.clear();
        for deviations in self.deviations.chunks(1024) {
            let pairs = random.normals(2 * deviations.len(), &mut normals).as_chunks().0.iter();
            spectrum.extend(pairs.zip(deviations).map(|(&[re, im], s)| Complex64 { re, im } * s));
        }
        spectrum[0].im = 0.0;
        spectrum[self.deviations.len() - 1].im = 0.0;
        room.apply(&*self.transform);
        let path = room.period[..self.deviations.len()].to_vec();
        idle().push(room);
        path
    }
}

impl Sampler for Circulant {
    fn start(&self) -> Box<dyn Stream + '_> {
        WholePath::boxed(|random| self.draw(random))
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
        amounts.iter_mut().zip(path).for_each(|(amount, own)| *amount += own);
    }
}
