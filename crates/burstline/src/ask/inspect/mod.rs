//! What traffic is like: its mean, its variance and its memory.

mod burst_limits;
mod document;
mod request;
mod result;

pub use self::burst_limits::BurstLimits;
pub use self::request::InspectRequest;
pub use self::result::{Inspection, TimeScale};
use crate::error::{Result, Setting, refuse, require_non_negative};
use crate::formula::LONGEST_WINDOW;
use crate::statistics::moments;
use crate::study::{BusyPeriod, Source, Study, diagnosis};
use crate::trace::Trace;
use crate::units::show_time;
use crate::warning::CycleHandling;

/// What [`inspect`] is asked besides the usual.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct InspectOptions {
    /// Times in seconds at which to give the variance and the covariance.
    pub at: Vec<f64>,
    /// A capacity per second, at which to give the [`BurstLimits`] of a model of bursts.
    pub capacity: Option<f64>,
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
        let source = &self.source;
        if let Some(trace) = source.trace() {
            trace.require_one_direction()?;
        }
        let found = self.diagnosis();
        let (model, variance) = match source {
            Source::Model(model) => (Some(model.clone()), Some(model.variance(model.slot()))),
            Source::Trace(trace) => (None, moments::variance(trace.whole_slots())),
        };
        let amounts = source.trace().map_or(&[][..], Trace::whole_slots);
        let mut warnings = [source.warnings(), found.warnings.clone()].concat();
        let mut busy_period = None;
        if let Some(trace) = source.trace()
            && let Some(cycle) = &found.cycle
        {
            let busy = BusyPeriod::of(trace, cycle);
            warnings.push(diagnosis::cycled(trace, cycle, Some(&busy), CycleHandling::Described));
            busy_period = Some(busy);
        }
        let limits = options.capacity.map(|capacity| BurstLimits::of(source, capacity));
        Ok(Inspection {
            source: source.origin(),
            model,
            unit: source.unit().clone(),
            slot: source.slot(),
            mean_rate: source.mean_rate(),
            peak_rate: moments::peak(amounts).map(|peak| peak / source.slot()),
            variance,
            hurst: found.hurst.clone(),
            busy_period,
            limits: limits.transpose()?,
            at: options.at.iter().map(|&time| time_scale(source, time)).collect::<Result<_>>()?,
            warnings,
        })
    }
}

fn time_scale(source: &Source, time: f64) -> Result<TimeScale> {
    let slot = source.slot();
    let slots = require_non_negative(Setting::At, time)? / slot;
    if slots > LONGEST_WINDOW {
        refuse!(
            OutOfRange { value: time, low: 0, high: LONGEST_WINDOW * slot },
            "{} is beyond {LONGEST_WINDOW:e} slots; check it",
            Setting::At
        );
    }
    Ok(match source {
        Source::Model(model) => TimeScale {
            time,
            variance: Some(model.variance(time)),
            covariance: Some(model.covariance(time)),
            covariance_asymptote: model.covariance_asymptote(time),
        },
        Source::Trace(_) if (slots - slots.round()).abs() > 1e-6 * slots => refuse!(
            BadOption,
            "{} is {}, which is not a whole number of slots of {}; change it, or {}",
            Setting::At,
            show_time(time),
            show_time(slot),
            Setting::Slot
        ),
        Source::Trace(trace) => {
            let amounts = trace.whole_slots();
            let slots = slots.round() as usize;
            let of_amounts = moments::covariance(amounts, slots);
            TimeScale {
                time,
                variance: moments::window_variance(amounts, slots),
                covariance: of_amounts.map(|covariance| covariance / (slot * slot)),
                covariance_asymptote: None,
            }
        }
    })
}
