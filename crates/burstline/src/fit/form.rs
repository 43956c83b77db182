//! The forms of model that the `queue` fit can take, each as a map from the points of a search.
//!
//! Time is in slots, and amounts are in standard deviations of one slot of the trace.

use crate::error::Result;
use crate::model::bursts::Bursts;
use crate::model::{Component, Constant, Farima, Fgn, Model, Ppbp, Process};
use crate::units::Unit;

const SHAPES: (f64, f64) = (1.05, 1.95);
const HURSTS: (f64, f64) = (0.02, 0.98);
const AR: (f64, f64) = (-0.99, 0.99);
/// More bursts than this in a slot are as good as Gaussian, and slow to generate.
const MOST_ARRIVALS: f64 = 50.0;
const LONGEST_SHORTEST: f64 = 1e6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// FGN. A point holds the logarithm of a slot's deviation, and H on a logistic scale.
    Noise,
    /// Bursts. A point holds that logarithm, the shape on a logistic scale, and the logarithms of
    /// the number of bursts that meet a slot and of the shortest duration.
    Bursts,
    /// Bursts, and then FGN.
    Sum,
    /// FARIMA(1, d, 0). A point is that of FGN, and then the AR coefficient on a logistic scale.
    Farima,
}

/// The scales that turn a form's own units into a trace's.
#[derive(Clone)]
pub(super) struct Scales {
    pub slot: f64,
    pub unit: Unit,
    pub mean: f64,
    pub deviation: f64,
}

impl Scales {
    /// A form's own units.
    pub(super) fn standard() -> Self {
        Self { slot: 1.0, unit: Unit::default(), mean: 0.0, deviation: 1.0 }
    }
}

impl Form {
    /// Points to search from. The first is also what the search leans to where the data are silent.
    pub(super) fn starts(self) -> Vec<Vec<f64>> {
        match self {
            Self::Noise => vec![vec![0.0, 1.0]],
            Self::Farima => vec![vec![0.0, 1.0, 0.0], vec![0.0, 0.0, 3.0]],
            Self::Bursts => [
                [0.0, 1.5, 0.0],
                [0.5, -1.5, -0.5],
                [0.5, -1.0, 2.0],
                [-1.0, 3.0, -2.0],
                [0.0, 3.0, 3.0],
            ]
            .map(|rest| [&[0.0], &rest[..]].concat())
            .into(),
            Self::Sum => vec![
                vec![-0.5, 0.0, 0.0, 1.0, -0.3, 0.5],
                vec![-1.0, 0.0, -2.0, 3.0, -0.1, 0.0],
                vec![-0.3, 1.5, -1.5, -1.0, -0.7, 2.0],
                vec![-1.5, 0.0, -4.0, 0.0, 0.0, 1.0],
            ],
        }
    }

    /// The model at a point, with a constant that gives it the mean.
    pub(super) fn model(self, point: &[f64], scales: &Scales) -> Result<Model> {
        let &Scales { slot, mean, deviation, .. } = scales;
        let (mut components, mut constant) = (Vec::<Component>::new(), mean);
        if let Self::Bursts | Self::Sum = self {
            let found = bursts(point, deviation);
            let Bursts { arrivals, rate, shortest, shape } = found;
            components
                .push(Ppbp::new(arrivals / slot, rate / slot, shortest * slot, shape)?.into());
            constant -= found.mean();
        }
        if let (Self::Noise | Self::Sum, &[.., size, hurst]) = (self, point) {
            let variance = (deviation * spread(size)).powi(2);
            // Beside bursts, noise that cancels itself buys little and is slow to simulate.
            let hurst = between(HURSTS, hurst).max(if self == Self::Sum { 0.5 } else { 0.0 });
            components.push(Fgn::new(hurst, variance)?.into());
        }
        if let (Self::Farima, &[size, hurst, ar]) = (self, point) {
            let (d, variance) = (between(HURSTS, hurst) - 0.5, (deviation * spread(size)).powi(2));
            components.push(Farima { d, variance, ar: vec![between(AR, ar)], ma: vec![] }.into());
        }
        components.push(Constant::new(constant / slot).into());
        Model::new(slot, scales.unit.clone(), components)
    }
}

fn bursts(point: &[f64], deviation: f64) -> Bursts {
    let (shape, shortest) =
        (between(SHAPES, point[1]), point[3].exp().clamp(1e-3, LONGEST_SHORTEST));
    let one = Bursts { arrivals: 1.0, rate: 1.0, shortest, shape };
    let wanted = point[2].exp().clamp(1e-5, 1e5) / (1.0 + one.mean_duration());
    let arrivals = wanted / (1.0 + wanted / MOST_ARRIVALS);
    let rate = deviation * spread(point[0]) / (arrivals * one.variance(1.0)).sqrt();
    Bursts { arrivals, rate, shortest, shape }
}

fn spread(logarithm: f64) -> f64 {
    logarithm.clamp(-7.0, 7.0).exp()
}

fn between((low, high): (f64, f64), logistic: f64) -> f64 {
    low + (high - low) / (1.0 + (-logistic).exp())
}
