//! What many slots show together: a demand's swings appear in every gauge on its path, and only there.
//!
//! So the covariance of the gauges holds each demand's variance (Vardi, 1996), and a demand that
//! swings more is as a rule larger (Cao, Davis, Vander Wiel and Yu, 2000). There are far more
//! covariances than demands, where there are far fewer means. The variances are those of greatest
//! likelihood for normal swings, with one more for the cycle that all demands share.

use rayon::prelude::*;

use super::square::Square;
use crate::network::routing::Shares;
use crate::numeric::dot;

/// A swing is the change over so many slots. The short ones are many, and the long ones stand
/// further above the noise.
const LAGS: [usize; 3] = [1, 6, 36];
const FEWEST_SWINGS: usize = 16;
/// A demand's variance goes about as this power of its mean.
const POWER: f64 = 1.5;
const ROUNDS: usize = 20;
/// The shared cycle starts with this variance, as a share of the square of the traffic.
const CYCLE: f64 = 0.01;
/// The variances have this weight against the first guess, in the logarithm of a mean,
const WEIGHT: f64 = 0.8;
/// or less, if demands and not noise account for under this share of the gauges' swings.
const CLEAR_SHARE: f64 = 0.6;

/// The gauges in the slots of one routing.
pub(super) struct Swings<'a> {
    /// For each gauge, a reading in every one of `slots`.
    pub readings: &'a [&'a [f64]],
    /// In rising order.
    pub slots: &'a [usize],
    /// The gauges of each demand.
    pub columns: &'a [Shares],
    pub noise: f64,
}

impl Swings<'_> {
    /// A better guess at the demands' means than these, if their swings say anything.
    pub fn improve(&self, means: &[f64]) -> Option<Vec<f64>> {
        let shapes: Vec<f64> = means.iter().map(|mean| mean.powf(POWER)).collect();
        let (variances, clarity) = self.variances(&self.covariance()?, &shapes)?;
        let weight = WEIGHT * (clarity / CLEAR_SHARE).min(1.0);
        let blend =
            |(mean, variance): (&f64, f64)| mean.powf(1.0 - weight) * variance.powf(weight / POWER);
        let blended: Vec<f64> = means.iter().zip(variances).map(blend).collect();
        let scale = means.iter().sum::<f64>() / blended.iter().sum::<f64>();
        scale.is_finite().then(|| blended.iter().map(|mean| mean * scale).collect())
    }

    fn covariance(&self) -> Option<Square> {
        let mut pairs = Vec::new();
        for lag in LAGS.into_iter().filter(|lag| 3 * lag <= self.slots.len()) {
            let has_later = |&&slot: &&usize| self.slots.binary_search(&(slot + lag)).is_ok();
            pairs.extend(self.slots.iter().filter(has_later).map(|&slot| [slot, slot + lag]));
        }
        if pairs.len() < FEWEST_SWINGS {
            return None;
        }
        let scale = (pairs.len() as f64).sqrt().recip();
        let mut covariance = Square::zeros(self.readings.len());
        covariance.add_outer(&pairs, |&[earlier, later], swings| {
            for (swing, own) in swings.iter_mut().zip(self.readings) {
                *swing = (own[later] - own[earlier]) * scale;
            }
        });
        Some(covariance)
    }

    /// Each demand's variance, and the share of the gauges' swings that the demands account for.
    /// `shapes` are in proportion to the variances that their means suggest.
    fn variances(&self, seen: &Square, shapes: &[f64]) -> Option<(Vec<f64>, f64)> {
        let size = self.readings.len();
        let mean_of = |term: &dyn Fn(usize) -> f64| {
            self.slots.iter().map(|&slot| term(slot)).sum::<f64>() / self.slots.len() as f64
        };
        let cycle: Shares =
            self.readings.iter().map(|own| mean_of(&|slot| own[slot])).enumerate().collect();
        // A swing has the noise of two readings.
        let noise_of = |own: &&[f64]| 2.0 * mean_of(&|slot| (self.noise * own[slot]).powi(2));
        let noises: Vec<f64> = self.readings.iter().map(noise_of).collect();

        let suggested = Square::covariance(size, self.columns, shapes);
        let ratios = (0..size).map(|gauge| seen.row(gauge)[gauge] / suggested.row(gauge)[gauge]);
        let ratios = ratios.filter(|ratio| ratio.is_normal());
        let scale = crate::statistics::moments::median(ratios.collect())? / 2.0;
        let mut variances: Vec<f64> = shapes.iter().map(|shape| scale * shape).collect();
        variances.push(CYCLE);
        let variables = [self.columns, &[cycle]].concat();

        // Each variance is drawn towards its shape as if by one more slot, which keeps it above zero.
        let tether = 1.0 / self.slots.len() as f64;
        let mut clarity = 0.0;
        for _ in 0..ROUNDS {
            let mut model = Square::covariance(size, &variables, &variances);
            for (gauge, noise) in noises.iter().enumerate() {
                model.row_mut(gauge)[gauge] += noise;
            }
            let inverse = model.inverse();
            // The likelihood is greatest where the swings along each path are as the model expects.
            let along = |matrix: &Square| -> Vec<f64> {
                let own = variables.par_iter().zip(&variances);
                own.map(|(path, variance)| variance * matrix.form(path).max(0.0)).collect()
            };
            let (found, expected) =
                rayon::join(|| along(&inverse.around(seen)), || along(&inverse));

            let weights = &expected[..shapes.len()];
            let ln_ratios: Vec<f64> =
                variances.iter().zip(shapes).map(|(own, shape)| (own / shape).ln()).collect();
            let total: f64 = weights.iter().sum();
            let scale = (dot(weights, &ln_ratios) / total).exp();
            clarity = total / size as f64;
            for (variable, variance) in variances.iter_mut().enumerate() {
                let anchor = shapes.get(variable).map_or(*variance, |shape| scale * shape);
                *variance =
                    (*variance * found[variable] + tether * anchor) / (expected[variable] + tether);
            }
        }
        variances.pop();
        Some((variances, clarity))
    }
}
