//! A fit as users ask for it, with what the diagnostics say of its trace.

use super::{Source, diagnosis};
use crate::error::Result;
use crate::fit::{self, FitOptions, Fitted};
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
    let mut fitted = fit::fit(trace, options)?;
    let found = diagnosis::warnings(&Source::Trace(trace.clone()));
    let is_new = |code| fitted.warnings.iter().all(|known| known.code != code);
    let found: Vec<_> = found.into_iter().filter(|warning| is_new(warning.code)).collect();
    fitted.warnings.extend(found);
    Ok(fitted)
}
