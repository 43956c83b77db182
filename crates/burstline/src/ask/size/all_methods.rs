//! One question sized by every method that applies.

use serde::Serialize;

use super::{Sizing, size};
use crate::advice::{Goal, SizeOptions, refuse_slowdown_with};
use crate::ask::compare;
use crate::ask::directions::Directed;
use crate::error::{Result, Setting};
use crate::method::Method;
use crate::queue::Kind;
use crate::study::{SizedPart, Source, Study, doubts};
use crate::warning::WarningCode;

/// What [`size_by_all`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AllSizes {
    /// The answer of `simulate`, with the warnings of every method.
    #[serde(flatten)]
    pub sizing: Sizing,
    /// The answer of each method, `simulate` first.
    pub results: Vec<MethodSize>,
}

/// The link that one method asks for.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct MethodSize {
    /// The method.
    pub method: Method,
    /// The amount served each second: found, or as given.
    pub capacity: f64,
    /// The buffer: found, or as given.
    pub buffer: f64,
    /// The size that was found over that of `simulate`, unless that is zero.
    pub ratio: Option<f64>,
    /// What kind of answer the size is.
    pub kind: Kind,
    /// A simulation's standard error over the size.
    pub relative_error: Option<f64>,
    /// The codes of the warnings that this method raised.
    pub doubts: Vec<WarningCode>,
}

/// Like [`size`], but by every method that applies, whichever `options` names.
/// Simulations other than `simulate` get a twentieth of the budget.
///
/// ```
/// use burstline::{Method, Model, Ppbp, SizeOptions, Source, Unit, size_by_all};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(1.0, 1.0, 1.0, 1.5)?.into()])?;
/// let mut options = SizeOptions::default();
/// options.buffer = Some(0.0);
/// options.target = 1e-6;
/// options.horizon = Some(100.0);
/// let results = size_by_all(&Source::Model(model), &options)?.results;
/// let rule = results.iter().find(|result| result.method == Method::ZeroBufferGaussian);
/// assert!(rule.is_some_and(|rule| rule.ratio < Some(0.9)));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn size_by_all(source: &Source, options: &SizeOptions) -> Result<AllSizes> {
    Study::new(source.clone()).size_by_all(options)
}

impl Study {
    /// Like [`size_by_all`], with what this study has found already.
    pub fn size_by_all(&self, options: &SizeOptions) -> Result<AllSizes> {
        options.check_no_sample(Setting::Method.set_to("all"))?;
        if options.slowdown.is_some() {
            refuse_slowdown_with("all")?;
        }
        let by_engine =
            SizeOptions { method: Method::Simulate, names_method: true, ..options.clone() };
        self.for_each_direction(|queue| queue.size_queue_by_all(&by_engine))
    }

    fn size_queue_by_all(&self, by_engine: &SizeOptions) -> Result<AllSizes> {
        let by_engine = &by_engine.for_source(&self.source)?;
        let goal = Goal::of(&self.source, by_engine)?;
        if let Some(finer) = self.finer_for(goal, by_engine)? {
            return finer.size_queue_by_all(by_engine);
        }
        let mut sizing = self.size_queue(by_engine)?;
        let options = &sizing.goal.applied_to(by_engine);
        let part = SizedPart::of(self, goal.aim(options, self.source.slot())?);
        let mut warnings = sizing.warnings.clone();
        let mut results = vec![MethodSize::new(&sizing, &sizing)];
        for method in Method::ALL.iter().copied().filter(|&method| method != Method::Simulate) {
            let (stand_in, simpler) =
                part.study().stand_in_for(method, options.measure, &options.effort)?;
            if !method.applies(&*options.service.traffic(&stand_in.model)?, options.measure) {
                continue;
            }
            // The model is sized as a source, since the others need no margin and no interval.
            let effort = compare::effort_among_all(method, &options.effort);
            let by_method =
                SizeOptions { method, effort, horizon: sizing.horizon, ..options.clone() };
            match size(&Source::Model(stand_in.model.clone()), &by_method) {
                Ok(mut found) => {
                    found.warnings.extend(simpler);
                    results.push(MethodSize::new(&found, &sizing));
                    doubts::add(&mut warnings, found.warnings);
                }
                Err(error) => warnings.push(compare::left_out(method, &error)),
            }
        }
        sizing.warnings = warnings;
        Ok(AllSizes { sizing, results })
    }
}

impl Directed for AllSizes {
    fn weight(&self) -> [f64; 2] {
        self.sizing.weight()
    }

    fn set_direction(&mut self, direction: Option<String>) {
        self.sizing.set_direction(direction);
    }

    fn set_directions(&mut self, each: Vec<Self>) {
        self.sizing.set_directions(each.into_iter().map(|all| all.sizing).collect());
    }
}

impl MethodSize {
    fn new(found: &Sizing, by_engine: &Sizing) -> Self {
        // What is wrong with the question is not the fault of any one method.
        let own = found.warnings.iter().filter(|warning| !by_engine.warnings.contains(warning));
        let mut doubts: Vec<_> = own.map(|warning| warning.code).collect();
        doubts.dedup();
        let finds_buffer = by_engine.goal.finds_buffer();
        let sought = |sizing: &Sizing| if finds_buffer { sizing.buffer } else { sizing.capacity };
        let ratio = (sought(by_engine) > 0.0).then(|| sought(found) / sought(by_engine));
        let Sizing { method, capacity, buffer, kind, relative_error, .. } = *found;
        Self { method, capacity, buffer, ratio, kind, relative_error, doubts }
    }
}
