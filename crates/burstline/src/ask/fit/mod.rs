//! A fit as users ask for it, with what the diagnostics say of its trace.

mod document;
mod request;

pub use self::request::FitRequest;
use crate::error::{Result, Setting, refuse};
use crate::fit::{self, FitMethod, FitOptions, Fitted};
use crate::study::{Source, Study};
use crate::trace::Trace;

/// Fits a model, so that it needs the capacities that the trace does.
///
/// ```
/// use burstline::{FitOptions, Model, Ppbp, Unit, fit};
///
/// let truth = Model::new(1.0, Unit::default(), vec![Ppbp::new(5.0, 1.0, 1.0, 1.6)?.into()])?;
/// let fitted = fit(&truth.sample(20_000, 1)?, &FitOptions::default())?;
/// assert!(fitted.fit.median_error < 0.05);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn fit(trace: &Trace, options: &FitOptions) -> Result<Fitted> {
    Study::new(Source::Trace(trace.clone())).fit(options)
}

impl Study {
    /// Like [`fit`], with what this study has found already.
    pub fn fit(&self, options: &FitOptions) -> Result<Fitted> {
        let trace = self.source.required_trace()?;
        // A model is of one queue.
        let busier = trace.busier_direction().direction();
        if let Some(own) = self.queues().iter().find(|queue| queue.direction() == busier) {
            return own.fit(options);
        }
        options.effort.check()?;
        let mut fitted = match (options.method, options.capacity) {
            (FitMethod::Moments, _) => fit::by_moments(trace, options)?,
            (FitMethod::Queue, Some(_)) => refuse!(
                BadOption,
                "the queue fit serves every capacity; leave out {}, or use {}",
                Setting::Capacity,
                Setting::Method.set_to("moments")
            ),
            (FitMethod::Queue, None) => {
                let found = self.stand_in(options.family, &options.effort)?;
                Fitted {
                    source: trace.origin().clone(),
                    model: found.model.clone(),
                    horizon: trace.whole_slots().len() as f64 * trace.slot(),
                    fit: found.fit.clone().expect("a trace's model is fitted"),
                    moments: None,
                    warnings: [trace.warnings(), &found.warnings].concat(),
                }
            }
        };
        let mut of_traffic = self.warnings_for_whole();
        of_traffic.retain(|new| fitted.warnings.iter().all(|known| known.code != new.code));
        fitted.warnings.extend(of_traffic);
        Ok(fitted)
    }
}
