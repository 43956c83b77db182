//! A source that is diagnosed and fitted once, and then answers many questions.

mod busy_period;
pub(crate) mod diagnosis;
pub(crate) mod doubts;
mod findings;
pub(crate) mod finer;
mod kept;
mod sized_part;
mod source;

use std::fmt;

pub use self::busy_period::BusyPeriod;
pub use self::diagnosis::{Hurst, Scales};
use self::findings::Findings;
pub(crate) use self::findings::StandIn;
pub(crate) use self::sized_part::SizedPart;
pub use self::source::Source;

/// A trace or a model that answers many questions.
///
/// Most of the time of a question about a trace goes into diagnosing it and fitting a model. A
/// study does each when it is first needed and keeps the result, so that later questions are
/// quick. Its answers are those of the functions of the same names.
///
/// ```
/// use burstline::{Model, Ppbp, SizeOptions, Source, Study, Unit};
///
/// let model = Model::new(0.01, Unit::bytes(), vec![Ppbp::new(200.0, 25e3, 0.02, 1.5)?.into()])?;
/// let study = Study::new(Source::Trace(model.sample(2000, 1)?));
///
/// let mut options = SizeOptions::default();
/// options.delay = Some(0.02);
/// let short = study.size(&options)?;
/// options.delay = Some(0.2);
/// assert!(study.size(&options)?.recommended < short.recommended);
/// # Ok::<(), burstline::Error>(())
/// ```
pub struct Study {
    pub(crate) source: Source,
    findings: Findings,
}

impl Study {
    /// A study of this source. No work is done until a question is asked.
    ///
    /// ```
    /// use burstline::{Source, Study, Trace, Unit};
    ///
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(Study::new(Source::Trace(trace)).source().mean_rate(), Some(400.0));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn new(source: Source) -> Self {
        Self { source, findings: Findings::default() }
    }

    /// The trace or the model.
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![100.0, 300.0], 0.5, Unit::bytes())?;
    /// assert_eq!(Study::new(Source::Trace(trace)).source().slot(), 0.5);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn source(&self) -> &Source {
        &self.source
    }
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study").field("source", &self.source).finish_non_exhaustive()
    }
}
