//! What traffic is like: its mean, its variance and its memory.

pub(crate) mod burst_limits;
pub(crate) mod document;
mod request;

use serde::Serialize;

pub use self::burst_limits::BurstLimits;
pub use self::request::InspectRequest;
use crate::error::{Result, Setting, refuse, require_non_negative};
use crate::formula::LONGEST_WINDOW;
use crate::model::Model;
use crate::statistics::moments;
use crate::study::BusyPeriod;
use crate::study::Source;
use crate::study::Study;
use crate::study::diagnosis::{self, Hurst};
use crate::trace::{Origin, Trace};
use crate::units::{Unit, show_time};
use crate::warning::{CycleHandling, Warning};

/// What [`inspect`] is asked besides the usual.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InspectOptions {
    /// Times in seconds at which to give the variance and the covariance.
    pub at: Vec<f64>,
    /// A capacity per second, at which to give the [`BurstLimits`] of a model of bursts.
    pub capacity: Option<f64>,
}

/// What [`inspect`] found. A figure that the data cannot give is `None`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inspection {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// The model, if the source is one.
    pub model: Option<Model>,
    /// What the amounts count.
    pub unit: Unit,
    /// The length of a slot, in seconds.
    pub slot: f64,
    /// The mean amount per second.
    pub mean_rate: Option<f64>,
    /// The rate in a trace's busiest slot.
    pub peak_rate: Option<f64>,
    /// The variance of one slot's amount.
    pub variance: Option<f64>,
    /// The Hurst parameter.
    pub hurst: Hurst,
    /// The busy part of a trace's cycle, if it has one.
    pub busy_period: Option<BusyPeriod>,
    /// The figures at each time asked for.
    pub at: Vec<TimeScale>,
    /// What long bursts mean for the capacity that was asked about.
    #[serde(flatten)]
    pub limits: Option<BurstLimits>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// Second-order figures at one time scale.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct TimeScale {
    /// The time, in seconds.
    pub time: f64,
    /// The variance of the amount in a window so long.
    pub variance: Option<f64>,
    /// The covariance of the rate at this lag.
    pub covariance: Option<f64>,
    /// The power law that the covariance of a model's on/off series would tend to, were they endless.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub covariance_asymptote: Option<f64>,
}

/// Describes a trace, however short, or a model.
///
/// ```
/// use burstline::{InspectOptions, Source, Trace, Unit, inspect};
///
/// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
/// let found = inspect(&Source::Trace(trace), &InspectOptions::default())?;
/// assert_eq!((found.mean_rate, found.hurst.wavelet), (Some(400.0), None));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn inspect(source: &Source, options: &InspectOptions) -> Result<Inspection> {
    Study::new(source.clone()).inspect(options)
}

impl Study {
    /// Like [`inspect`], with what this study has found already.
    pub fn inspect(&self, options: &InspectOptions) -> Result<Inspection> {
        let (source, found) = (&self.source, self.diagnosis());
        let (model, variance) = match source {
            Source::Model(model) => (Some(model.clone()), Some(model.variance(model.slot()))),
            Source::Trace(trace) => (None, moments::variance(trace.whole_slots())),
        };
        let amounts = source.trace().map_or(&[][..], Trace::whole_slots);
        let mut warnings = [source.warnings(), found.warnings.clone()].concat();
        let busy_period = source.trace().zip(found.cycle.as_ref()).map(|(trace, cycle)| {
            let busy = BusyPeriod::of(trace, cycle);
            warnings.push(diagnosis::cycled(trace, cycle, Some(&busy), CycleHandling::Described));
            busy
        });
        Ok(Inspection {
            source: source.origin(),
            model,
            unit: source.unit().clone(),
            slot: source.slot(),
            mean_rate: source.mean_rate(),
            peak_rate: moments::known(amounts).reduce(f64::max).map(|peak| peak / source.slot()),
            variance,
            hurst: found.hurst.clone(),
            busy_period,
            limits: options
                .capacity
                .map(|capacity| BurstLimits::of(source, capacity))
                .transpose()?,
            at: options.at.iter().map(|&time| time_scale(source, time)).collect::<Result<_>>()?,
            warnings,
        })
    }
}

fn time_scale(source: &Source, time: f64) -> Result<TimeScale> {
    let slot = source.slot();
    let slots = require_non_negative(Setting::At, time)? / slot;
    let (variance, covariance) = match source {
        _ if slots > LONGEST_WINDOW => refuse!(
            OutOfRange { value: time, low: 0, high: LONGEST_WINDOW * slot },
            "{} is beyond {LONGEST_WINDOW:e} slots; check it",
            Setting::At
        ),
        Source::Model(model) => (Some(model.variance(time)), Some(model.covariance(time))),
        Source::Trace(_) if (slots - slots.round()).abs() > 1e-6 * slots => refuse!(
            BadOption,
            "{} is {}, which is not a whole number of slots of {}; change it, or {}",
            Setting::At,
            show_time(time),
            show_time(slot),
            Setting::Slot
        ),
        Source::Trace(trace) => {
            let (amounts, slots) = (trace.whole_slots(), slots.round() as usize);
            let covariance = moments::covariance(amounts, slots).map(|c| c / (slot * slot));
            (moments::window_variance(amounts, slots), covariance)
        }
    };
    let covariance_asymptote = match source {
        Source::Model(model) => model.covariance_asymptote(time),
        Source::Trace(_) => None,
    };
    Ok(TimeScale { time, variance, covariance, covariance_asymptote })
}
