//! The forms of model that the `queue` fit can take, each as a map from the points of a search.
//!
//! Time is in slots, and amounts are in standard deviations of one slot of the trace.

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::model::bursts::Bursts;
use crate::model::pulses::PulseTrain;
use crate::model::{Component, Constant, Farima, Fgn, Model, Ppbp, Process, Pulses};
use crate::units::Unit;

/// The ranges of the parameters stop short of their limits, where the formulas lose their digits.
const SHAPES: RangeInclusive<f64> = 1.05..=1.95;
pub(super) const HURSTS: RangeInclusive<f64> = 0.02..=0.98;
const AR: RangeInclusive<f64> = -0.99..=0.99;
/// More bursts than this in a slot are as good as Gaussian, and slow to generate.
const MOST_ARRIVALS: f64 = 30.0;
/// The limits of the shortest duration, of the bursts that meet a slot, and of a deviation. They
/// only keep the arithmetic safe.
const SHORTEST: RangeInclusive<f64> = 0.02..=1e5;
const MEETING: RangeInclusive<f64> = 1e-8..=1e4;
const DEVIATIONS: RangeInclusive<f64> = 1e-4..=1e3;
/// The higher this is, the nearer the bursts come to their mean's limit before it bends them.
const SHARPNESS: i32 = 8;

/// The coordinates of a point for the Pareto bursts, and for each kind of pulse.
pub(super) const FOR_BURSTS: usize = 4;
pub(super) const FOR_PULSES: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Form {
    /// FGN. A point holds the logarithm of a slot's deviation, and H on a logistic scale.
    Noise,
    /// FARIMA(1, d, 0). A point is that of FGN, and then the AR coefficient on a logistic scale.
    Farima,
    /// Pareto bursts and any number of kinds of pulse, whose means add up to no more than
    /// `most_mean`. For each, a point holds the logarithms of a slot's deviation, of the number
    /// that meet a slot and of the shortest duration. The bursts then have their shape, on a
    /// logistic scale.
    Bursts { most_mean: f64 },
}

/// The scales that turn a form's own units into a trace's.
#[derive(Clone)]
pub(super) struct Scales {
    pub slot: f64,
    pub unit: Unit,
    pub mean: f64,
    pub deviation: f64,
}

/// A form, and a point of its search.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Candidate {
    pub form: Form,
    pub point: Vec<f64>,
}

impl Candidate {
    /// The model in the form's own units, with a mean of zero, unless it is too extreme to exist.
    pub(super) fn standard(&self) -> Result<Model> {
        let scales = Scales { slot: 1.0, unit: Unit::default(), mean: 0.0, deviation: 1.0 };
        self.model(&scales)
    }

    /// The model in a trace's units, with a constant that gives it the mean.
    pub(super) fn model(&self, scales: &Scales) -> Result<Model> {
        let &Scales { slot, mean, deviation, .. } = scales;
        let point: Vec<f64> =
            self.point.iter().map(|&at| if at.is_nan() { 0.0 } else { at }).collect();
        let mut components = Vec::<Component>::new();
        let mut constant = mean;
        let variance = (deviation * within(DEVIATIONS, point[0])).powi(2);
        match self.form {
            Form::Noise => components.push(Fgn::new(between(HURSTS, point[1]), variance)?.into()),
            Form::Farima => {
                let d = between(HURSTS, point[1]) - 0.5;
                let ar = vec![between(AR, point[2])];
                components.push(Farima { d, variance, ar, ma: vec![] }.into());
            }
            Form::Bursts { most_mean } => {
                let bursts = bursts(&point);
                let mut all_pulses: Vec<_> =
                    point[FOR_BURSTS..].chunks(FOR_PULSES).map(pulses).collect();
                all_pulses.sort_by(|a, b| a.duration.total_cmp(&b.duration));
                let own_mean = bursts.mean() + all_pulses.iter().map(Process::mean).sum::<f64>();
                let faster = speed_up(own_mean / most_mean);
                let per_second = (faster * faster * slot).recip();
                let rate = faster * deviation / slot;
                let Bursts { arrivals, shortest, shape, .. } = bursts;
                let ppbp =
                    Ppbp::new(arrivals * per_second, bursts.rate * rate, shortest * slot, shape)?;
                components.push(ppbp.into());
                for train in all_pulses {
                    let pulses = Pulses::new(
                        train.arrivals * per_second,
                        train.rate * rate,
                        train.duration * slot,
                    )?;
                    components.push(pulses.into());
                }
                constant -= own_mean / faster * deviation;
            }
        }
        components.push(Constant::new(constant / slot).into());
        Model::new(slot, scales.unit.clone(), components)
    }
}

/// Where the bursts' mean would be this `share` of its limit, they are made so many times faster,
/// and fewer by the square of that. This keeps their variance, and their mean within the limit.
fn speed_up(share: f64) -> f64 {
    (1.0 + share.powi(SHARPNESS)).powf(f64::from(SHARPNESS).recip())
}

fn bursts(point: &[f64]) -> Bursts {
    let shortest = within(SHORTEST, point[2]);
    let shape = between(SHAPES, point[3]);
    let one = Bursts { arrivals: 1.0, rate: 1.0, shortest, shape };
    let (arrivals, rate) = arrivals_and_rate(point, &one);
    Bursts { arrivals, rate, ..one }
}

fn pulses(point: &[f64]) -> PulseTrain {
    let one = PulseTrain { arrivals: 1.0, rate: 1.0, duration: within(SHORTEST, point[2]) };
    let (arrivals, rate) = arrivals_and_rate(point, &one);
    PulseTrain { arrivals, rate, ..one }
}

/// What gives a point's deviation and count, where `one` has arrivals and a rate of 1.
fn arrivals_and_rate(point: &[f64], one: &impl Process) -> (f64, f64) {
    let wanted = within(MEETING, point[1]) / (1.0 + one.mean());
    // A smooth limit leaves the search a slope to follow, as a clamp would not.
    let arrivals = wanted / (1.0 + wanted / MOST_ARRIVALS);
    let rate = within(DEVIATIONS, point[0]) / (arrivals * one.variance(1.0)).sqrt();
    (arrivals, rate)
}

fn within(range: RangeInclusive<f64>, logarithm: f64) -> f64 {
    logarithm.exp().clamp(*range.start(), *range.end())
}

fn between(range: RangeInclusive<f64>, logistic: f64) -> f64 {
    let (low, high) = range.into_inner();
    low + (high - low) / (1.0 + (-logistic).exp())
}
