//! What counters cannot tell: how far a load may be from its estimate after a failure.
//!
//! Each demand's error is taken to be independent, with a variance that grows with its busy level.
//! The gauges rule out every error that they would show, as in any linear regression. What is left
//! of a load's variance is small with nothing failed, and grows with the traffic that moves.

use rayon::prelude::*;

use super::square::Square;
use crate::network::demands::Demand;
use crate::network::routing::Shares;
use crate::numeric::dot;
use crate::numeric::special::student_point;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::moments;

/// Before the gauges are heard, a demand's variance goes as this power of its busy level.
const POWER: f64 = 1.5;
/// At 90 % confidence, a range reaches one of the deviations that are left, and so many times the
/// noise of a reading. All these constants were chosen on synthetic networks.
const NOISES: f64 = 0.75;
/// Demands that are further from gravity than this are harder to find. Their deviations go in
/// proportion, within these factors.
const USUAL_SURPRISE: f64 = 0.25;
const LEAST_FOR_SURPRISE: f64 = 0.8;
const MOST_FOR_SURPRISE: f64 = 2.5;
/// Swings tell less of each demand where a port has more than so many to speak for. The deviations
/// go as this power of their number.
const USUAL_DEMANDS_FOR_PORT: f64 = 4.0;
const CROWDING_POWER: f64 = 0.25;
const USUAL_CONFIDENCE: f64 = 0.9;
/// The errors have tails like those of Student's t with this many degrees of freedom.
const DEGREES_OF_FREEDOM: f64 = 4.0;
/// Even a gauge that was always read leaves this share of its variance, which keeps the sums stable.
const LEAST_LEFT: f64 = 1e-6;

/// What the gauges have seen of the demands.
pub(in crate::network) struct Evidence {
    /// The ports that count each demand, and then the traffic that stays at each node.
    pub(super) columns: Vec<Shares>,
    /// The share of the variance of each of those that is left by flow records.
    pub(super) unrecorded: Vec<f64>,
    /// The amounts of the traffic that stays.
    pub(super) local: Vec<Vec<f64>>,
    /// The share of each port's variance that its gaps leave unseen.
    pub(super) unseen: Vec<f64>,
    pub(super) noise: f64,
    /// How far the swings moved the demands from the first guess.
    pub(super) surprise: f64,
    /// For each arc, the share by which the estimate misses the counters.
    pub(super) misses: Vec<f64>,
}

/// The law of the errors that are left.
pub(in crate::network) struct Uncertainty {
    pub(super) columns: Vec<Shares>,
    /// Before the ports are heard, in the scale of a range's half-width.
    pub(super) variances: Vec<f64>,
    /// The inverse of the ports' covariance.
    pub(super) precision: Square,
    ports: usize,
    /// For each arc, the half-width that noise gives its range, as a share of its need.
    pub(super) blurs: Vec<f64>,
}

impl Evidence {
    /// Multiplies the traffic that stays at each node, as the demands have been.
    pub fn grow(&mut self, factor: f64) {
        self.local.iter_mut().flatten().for_each(|amount| *amount *= factor);
    }
}

impl Uncertainty {
    /// `target` says how busy the slots are that set a need.
    pub fn new(evidence: &Evidence, demands: &[Demand], target: f64, confidence: f64) -> Self {
        let Evidence { columns, unrecorded, local, unseen, noise, surprise, misses } = evidence;
        let point = |confidence: f64| student_point(DEGREES_OF_FREEDOM, confidence.midpoint(1.0));
        let reach = point(confidence) / point(USUAL_CONFIDENCE);

        let amounts = demands.par_iter().map(|demand| &demand.amounts).chain(local);
        let no_buffer = Unknown::CapacityForBuffer(0.0);
        let busy: Vec<f64> =
            amounts.map(|own| replay::least(own, Measure::Congestion, no_buffer, target)).collect();
        let usual = moments::mean(&busy).unwrap_or(0.0).max(f64::MIN_POSITIVE);
        let for_surprise = (surprise / USUAL_SURPRISE).clamp(LEAST_FOR_SURPRISE, MOST_FOR_SURPRISE);
        let crowding = columns.len() as f64 / unseen.len().max(1) as f64 / USUAL_DEMANDS_FOR_PORT;
        let deviations = for_surprise * crowding.powf(CROWDING_POWER);
        let variance = |(busy, unrecorded): (&f64, &f64)| {
            (reach * deviations * usual).powi(2) * (busy / usual).powf(POWER) * unrecorded
        };
        let variances: Vec<f64> = busy.iter().zip(unrecorded).map(variance).collect();

        let mut covariance = Square::covariance(unseen.len(), columns, &variances);
        for (port, unseen) in unseen.iter().enumerate() {
            covariance.row_mut(port)[port] *= 1.0 + LEAST_LEFT + unseen;
        }
        let blurs = misses.iter().map(|miss| reach * miss.hypot(NOISES * noise)).collect();
        Self {
            columns: columns.clone(),
            variances,
            precision: covariance.inverse(),
            ports: unseen.len(),
            blurs,
        }
    }

    /// The range of a `need` of an arc that carries these shares of the demands.
    pub fn range(&self, arc: usize, carried: &[(usize, f64)], need: f64) -> [f64; 2] {
        let width = self.variance(carried).sqrt().hypot(self.blurs[arc] * need);
        if width < need {
            return [need * (-width / need).exp(), need * (width / need).exp()];
        }
        // The top goes on along its tangent, so that a need near zero gets no boundless range.
        [need * (-width / need).exp().max(0.0), std::f64::consts::E * width]
    }

    /// What is left of the variance of a load with these shares of the demands.
    pub(super) fn variance(&self, carried: &[(usize, f64)]) -> f64 {
        let whole: f64 =
            carried.iter().map(|&(it, share)| share * share * self.variances[it]).sum();
        let with_ports = self.with_ports(carried);
        let seen = with_ports.iter().copied().enumerate().filter(|&(_, it)| it != 0.0);
        (whole - self.precision.form(&seen.collect::<Shares>())).max(0.0)
    }

    /// What is left of the covariance of that load with each of the first `demands`.
    pub(super) fn covariances(&self, carried: &[(usize, f64)], demands: usize) -> Vec<f64> {
        let with_ports = self.with_ports(carried);
        let weights: Vec<f64> =
            (0..self.ports).map(|port| dot(self.precision.row(port), &with_ports)).collect();
        let seen =
            |column: &Shares| -column.iter().map(|&(it, share)| share * weights[it]).sum::<f64>();
        let mut unseen: Vec<f64> = self.columns[..demands].iter().map(seen).collect();
        for &(demand, share) in carried {
            unseen[demand] += share;
        }
        unseen.iter().zip(&self.variances).map(|(share, variance)| share * variance).collect()
    }

    /// The covariance of that load with each port.
    fn with_ports(&self, carried: &[(usize, f64)]) -> Vec<f64> {
        let mut covariances = vec![0.0; self.ports];
        for &(demand, share) in carried {
            for &(port, counted) in &self.columns[demand] {
                covariances[port] += share * self.variances[demand] * counted;
            }
        }
        covariances
    }
}
