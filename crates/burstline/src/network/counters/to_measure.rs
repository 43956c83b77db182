//! The few demands whose measurement would narrow the ranges most.
//!
//! They are chosen one by one, each given those before it, since two demands often hold the same news.

use rayon::prelude::*;

use super::range::Uncertainty;
use crate::network::routing::Shares;
use crate::numeric::vector::add_scaled;

const MOST_DEMANDS: usize = 5;
/// Only so many of the widest ranges are followed, as each has a figure for every demand.
const MOST_RANGES: usize = 128;
/// A demand that narrows the ranges by less than this share is not worth naming.
const LEAST_GAIN: f64 = 0.01;
/// A measurement leaves this share of a demand's first variance.
pub(super) const LEFT_BY_RECORDS: f64 = 1e-3;

/// An arc under its worst failure.
pub(in crate::network) struct WorstLoad {
    pub carried: Shares,
    pub need: f64,
}

/// The part of a range that measurements can narrow, and the part that they cannot.
struct Range {
    variance: f64,
    blur: f64,
    /// With each demand.
    covariances: Vec<f64>,
}

impl Range {
    /// Its half-width, once this much of its variance is explained.
    fn width(&self, explained: f64) -> f64 {
        ((self.variance - explained).max(0.0) + self.blur * self.blur).sqrt()
    }
}

impl Uncertainty {
    /// Of the first `demands`, those to measure, each with the share by which it narrows the sum of
    /// the ranges. `loads` has an entry for each arc.
    pub fn to_measure(&self, loads: &[WorstLoad], demands: usize) -> Shares {
        let range = |(load, blur): (&WorstLoad, &f64)| Range {
            variance: self.variance(&load.carried),
            blur: blur * load.need,
            covariances: Vec::new(),
        };
        let mut ranges: Vec<_> = loads.iter().zip(&self.blurs).map(range).zip(loads).collect();
        let whole: f64 = ranges.iter().map(|(range, _)| range.width(0.0)).sum();
        ranges.sort_by(|a, b| b.0.variance.total_cmp(&a.0.variance));
        ranges.truncate(MOST_RANGES);
        let followed = |(range, load): (Range, &WorstLoad)| Range {
            covariances: self.covariances(&load.carried, demands),
            ..range
        };
        let mut ranges: Vec<Range> = ranges.into_par_iter().map(followed).collect();

        let left_of = |demand: usize| {
            let first = self.variances[demand];
            first * (1.0 + LEFT_BY_RECORDS - first * self.precision.form(&self.columns[demand]))
        };
        let mut left: Vec<f64> = (0..demands).map(left_of).collect();
        let mut chosen = Shares::new();
        // Each earlier choice's covariance with every demand, over its own deviation.
        let mut news = Vec::<Vec<f64>>::new();
        while chosen.len() < MOST_DEMANDS {
            let gain = |demand: usize| {
                let own = |it: &Range| {
                    it.width(0.0) - it.width(it.covariances[demand].powi(2) / left[demand])
                };
                (demand, ranges.iter().map(own).sum::<f64>() / whole)
            };
            let is_open =
                |&demand: &usize| left[demand] > 0.0 && chosen.iter().all(|it| it.0 != demand);
            let gains: Shares = (0..demands).into_par_iter().filter(is_open).map(gain).collect();
            let worthwhile = gains.into_iter().filter(|&(_, gain)| gain >= LEAST_GAIN);
            let Some((best, gain)) = worthwhile.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };

            let deviation = left[best].sqrt();
            let mut own = self.covariances(&[(best, 1.0)], demands);
            for earlier in &news {
                add_scaled(&mut own, -earlier[best], earlier);
            }
            own.iter_mut().for_each(|covariance| *covariance /= deviation);
            for range in &mut ranges {
                let weight = range.covariances[best] / deviation;
                range.variance -= weight * weight;
                add_scaled(&mut range.covariances, -weight, &own);
            }
            left.iter_mut().zip(&own).for_each(|(left, told)| *left -= told * told);
            news.push(own);
            chosen.push((best, gain));
        }
        chosen
    }
}
