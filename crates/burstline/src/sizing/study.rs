//! A source that is diagnosed and fitted once, and then answers many questions.

use std::fmt;

use super::findings::{Findings, Studied};
use super::{
    AllSizes, Backtest, BacktestOptions, InspectOptions, Inspection, Overflow, OverflowOptions,
    Plan, PlanOptions, SizeOptions, Sizing, Source,
};
use crate::error::Result;
use crate::fit::{FitOptions, Fitted};

/// A trace or a model that answers many questions.
///
/// Most of the time of a question about a trace goes into diagnosing it and fitting a model. A
/// study does each when it is first needed and keeps the result, so that later questions with the
/// same seed are quick. Its answers are those of the functions of the same names.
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
    source: Source,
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

    pub(crate) fn studied(&self) -> Studied<'_> {
        Studied { source: &self.source, findings: &self.findings }
    }

    /// The least capacity, or the least buffer, that meets a target. See [`size`](crate::size()).
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?));
    /// assert!((study.size(&SizeOptions::default())?.capacity - 5.0).abs() < 1e-6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn size(&self, options: &SizeOptions) -> Result<Sizing> {
        self.studied().size(options)
    }

    /// The same by every method that applies. See [`size_by_all`](crate::size_by_all).
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?));
    /// assert_eq!(study.size_by_all(&SizeOptions::default())?.results[0].method, Method::Simulate);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn size_by_all(&self, options: &SizeOptions) -> Result<AllSizes> {
        self.studied().size_by_all(options)
    }

    /// How often a given link fails. See [`overflow`](crate::overflow()).
    ///
    /// ```
    /// # use burstline::*;
    /// let trace = Trace::from_amounts(vec![5.0, 3.0, 0.0, 0.0], 1.0, Unit::bytes())?;
    /// let mut link = OverflowOptions::default();
    /// (link.capacity, link.buffers, link.methods) = (2.0, vec![2.0], vec![Method::Replay]);
    /// assert_eq!(Study::new(Source::Trace(trace)).overflow(&link)?.results[0].probability, 0.5);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn overflow(&self, options: &OverflowOptions) -> Result<Overflow> {
        self.studied().overflow(options)
    }

    /// The sizes as the sources multiply. See [`plan`](crate::plan()).
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?));
    /// let mut options = PlanOptions::default();
    /// (options.growth, options.years) = (Some(1.0), 2);
    /// assert!((study.plan(&options)?.rows[2].capacity - 20.0).abs() < 1e-6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn plan(&self, options: &PlanOptions) -> Result<Plan> {
        self.studied().plan(options)
    }

    /// What the traffic is like. See [`inspect`](crate::inspect()).
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![1.0, 3.0], 1.0, Unit::bytes())?));
    /// assert_eq!(study.inspect(&InspectOptions::default())?.peak_rate, Some(3.0));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn inspect(&self, options: &InspectOptions) -> Result<Inspection> {
        self.studied().inspect(options)
    }

    /// A model of the whole trace. See [`fit`](crate::fit()). A study of a model refuses.
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?));
    /// assert_eq!(study.fit(&FitOptions::default())?.model.mean_rate(), 5.0);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn fit(&self, options: &FitOptions) -> Result<Fitted> {
        self.studied().fit(options)
    }

    /// How the advice would have held. See [`backtest`](crate::backtest()). Each period is fitted
    /// alone, so this gains nothing from earlier questions. A study of a model refuses.
    ///
    /// ```
    /// # use burstline::*;
    /// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 400], 1.0, Unit::bytes())?));
    /// assert!(study.backtest(&BacktestOptions::default())?.folds.iter().all(|fold| fold.held));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn backtest(&self, options: &BacktestOptions) -> Result<Backtest> {
        super::backtest(self.source.required_trace()?, options)
    }
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Study").field("source", &self.source).finish_non_exhaustive()
    }
}
