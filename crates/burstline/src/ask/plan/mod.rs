//! What a link needs as its sources multiply.

mod document;
mod gaussian_rule;
mod growth;
mod request;

use serde::Serialize;

use self::gaussian_rule::copies_for_gaussian_rule;
use self::growth::{Growth, years_left};
pub use self::request::PlanRequest;
use super::size::{Sizing, size};
use crate::advice::{Goal, Margin, SizeOptions};
use crate::error::{Job, Result, Setting, refuse, require_positive};
use crate::fit::FitQuality;
use crate::method::{Method, Service};
use crate::model::Model;
use crate::queue::{Kind, Measure, capacity_per_slot};
use crate::study::{Source, Study, doubts};
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::{Warning, WarningCode};

const USUAL_COPIES: [f64; 7] = [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0];

/// What [`plan`] is asked. Give `copies` or `growth`; with neither, copies run from 1 to 100.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PlanOptions {
    /// What each row must meet. A buffer stays as given, where a delay's grows with the capacity.
    /// With `growth`, the capacity is that of today's link, and comes with a delay or a buffer.
    pub size: SizeOptions,
    /// The numbers of independent copies of the source, one for each row.
    pub copies: Vec<f64>,
    /// The share by which the number of sources grows each year, for a row a year.
    pub growth: Option<f64>,
    /// The last year that gets a row; 5 by default.
    pub years: u32,
    /// Whether a plan by copies finds [`Plan::gaussian_from`], which takes some twenty runs of the
    /// engine; true by default.
    pub gaussian_rule: bool,
}

impl Default for PlanOptions {
    fn default() -> Self {
        let size = SizeOptions::default();
        Self { size, copies: Vec::new(), growth: None, years: 5, gaussian_rule: true }
    }
}

/// What [`plan`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// How the trace was read.
    pub source: Option<Origin>,
    /// What the amounts count.
    pub unit: Unit,
    /// What each row was sized for.
    pub goal: Goal,
    /// The sizes, by number of copies or by year.
    pub rows: Vec<PlanRow>,
    /// The number of copies from which the mean plus K standard deviations, with K for the target,
    /// stays within 5 % of the engine's capacity. It is found to about a tenth, and is `None` if it
    /// was not sought or is beyond a million.
    pub gaussian_from: Option<f64>,
    /// Whether that number was sought.
    #[serde(skip)]
    pub(crate) gaussian_sought: bool,
    /// Today's capacity, if it was given with a growth.
    pub link: Option<f64>,
    /// The years until that link falls short of the recommended capacity, or of a model's, or 0 if
    /// it does today. It is `None` with no link, or if that lasts while sources grow a millionfold.
    pub years_left: Option<f64>,
    /// The chance that a recommended size holds.
    pub confidence: f64,
    /// For a trace, the margin of today's traffic, which every row keeps.
    pub margin: Option<Margin>,
    /// The most that the measure may be.
    pub target: f64,
    /// What counts as failure.
    pub measure: Measure,
    /// The seconds since an empty start, or `None` for the steady state.
    pub horizon: Option<f64>,
    /// How the measure was found.
    pub method: Method,
    /// The model of one copy.
    pub model: Model,
    /// How well that model fits the trace, if it was fitted to one.
    pub fit: Option<FitQuality>,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// The link for one number of copies.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PlanRow {
    /// The years from now, in a plan by growth.
    pub year: Option<u32>,
    /// The number of copies of the source.
    pub copies: f64,
    /// Their mean amount each second.
    pub mean_rate: f64,
    /// The amount served each second: found, or as given.
    pub capacity: f64,
    /// The buffer: found, or as given.
    pub buffer: f64,
    /// For a trace, the size to buy: the one that was found, with the margin.
    pub recommended: Option<f64>,
    /// The mean rate over the capacity, or `None` if no capacity is needed.
    pub utilization: Option<f64>,
    /// What kind of answer the size that was found is.
    pub kind: Kind,
    /// A simulation's standard error over that size. It does not cover the choice of model.
    pub relative_error: Option<f64>,
}

/// Sizes a link for several numbers of independent copies of a source, or year by year.
///
/// ```
/// use burstline::{Method, Model, PlanOptions, Ppbp, Source, Unit, plan};
///
/// let model = Model::new(1.0, Unit::default(), vec![Ppbp::new(1.0, 1.0, 1.0, 1.5)?.into()])?;
/// let mut options = PlanOptions::default();
/// options.size.buffer = Some(0.0);
/// options.size.method = Method::ZeroBufferPoisson;
/// options.copies = vec![1.0, 100.0];
/// let rows = plan(&Source::Model(model), &options)?.rows;
/// assert!(rows[0].utilization < Some(0.35) && rows[1].utilization > Some(0.8));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn plan(source: &Source, options: &PlanOptions) -> Result<Plan> {
    Study::new(source.clone()).plan(options)
}

impl Study {
    /// Like [`plan`], with what this study has found already.
    pub fn plan(&self, options: &PlanOptions) -> Result<Plan> {
        options.size.check_no_sample(Job::Plan)?;
        let mut each = options.size.clone();
        if each.method.is_replay() {
            refuse!(
                NotApplicable,
                "a trace cannot be replayed for more sources than it holds; leave out {}",
                Setting::Method
            );
        }
        let growth = Growth::of(options)?;
        let link = if growth.is_some() { each.capacity.take() } else { None };
        if let Some(capacity) = link {
            capacity_per_slot(capacity, self.source.slot())?;
        }
        for &copies in &options.copies {
            require_positive(Setting::Copies, copies)?;
        }

        let today = self.size(&each)?;
        let model = today.model.clone().expect("every method but replay uses a model");
        let each = SizeOptions { horizon: today.horizon, ..today.goal.applied_to(&each) };
        let wanted: Vec<(Option<u32>, f64)> = match (growth, &options.copies[..]) {
            (Some(growth), _) => {
                (0..=options.years).map(|year| (Some(year), growth.copies(&model, year))).collect()
            }
            (None, []) => USUAL_COPIES.map(|copies| (None, copies)).into(),
            (None, given) => given.iter().map(|&copies| (None, copies)).collect(),
        };
        let size_of = |copies: f64| size_copies(&today, &model, copies, &each);
        let mut warnings = if today.source.is_some() { today.warnings.clone() } else { Vec::new() };
        let mut rows = Vec::new();
        for (year, copies) in wanted {
            let found = size_of(copies)?;
            rows.push(PlanRow::new(year, copies, &found));
            doubts::add(&mut warnings, found.warnings);
        }
        if today.source.is_some()
            && warnings.iter().all(|it| it.code != WarningCode::BelowResolution)
        {
            let fastest = rows.iter().map(|row| row.capacity).fold(0.0, f64::max);
            warnings.extend(doubts::outgrown(today.goal.given, fastest, model.slot()));
        }
        let has_rule = options.gaussian_rule && each.service == Service::Slotted;
        let gaussian_sought = has_rule && growth.is_none() && each.capacity.is_none();
        let gaussian_from = match gaussian_sought {
            true => copies_for_gaussian_rule(&model, &each)?,
            false => None,
        };
        let years_left = match growth.zip(link) {
            Some((growth, capacity)) => years_left(growth, &model, capacity, size_of)?,
            None => None,
        };
        let Sizing {
            source,
            unit,
            goal,
            confidence,
            margin,
            target,
            measure,
            horizon,
            method,
            fit,
            ..
        } = today;
        Ok(Plan {
            source,
            unit,
            goal,
            rows,
            gaussian_from,
            gaussian_sought,
            link,
            years_left,
            confidence,
            margin,
            target,
            measure,
            horizon,
            method,
            model,
            fit,
            warnings,
        })
    }
}

/// The size for so many copies of `today`'s model, with today's margin.
fn size_copies(
    today: &Sizing,
    model: &Model,
    copies: f64,
    options: &SizeOptions,
) -> Result<Sizing> {
    if copies == 1.0 {
        return Ok(today.clone());
    }
    let source = Source::Model(model.copies(copies)?);
    let mut found = size(&source, options)?;
    let Some((recommended, margin)) = today.recommended.zip(today.margin) else { return Ok(found) };
    let finds_buffer = today.goal.finds_buffer();
    let least_buffer = |capacity: f64| {
        Ok(size(&source, &SizeOptions { capacity: Some(capacity), ..options.clone() })?.buffer)
    };
    let size = if !finds_buffer && today.capacity > 0.0 {
        // Today's margin may be over the trace's need and not the model's, so the ratio is kept.
        found.capacity * recommended / today.capacity
    } else {
        let need = if finds_buffer { found.buffer } else { found.capacity };
        margin.added_to(need, today.goal.given.in_slots(1.0)?, least_buffer)?
    };
    // More sources never need a smaller buffer than today's.
    found.recommended =
        Some(if finds_buffer && copies > 1.0 { size.max(recommended) } else { size });
    Ok(found)
}

impl PlanRow {
    fn new(year: Option<u32>, copies: f64, found: &Sizing) -> Self {
        let &Sizing {
            mean_rate,
            capacity,
            buffer,
            recommended,
            utilization,
            kind,
            relative_error,
            ..
        } = found;
        Self {
            year,
            copies,
            mean_rate,
            capacity,
            buffer,
            recommended,
            utilization,
            kind,
            relative_error,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Constant, Ppbp};
    use crate::testing::assert_near;

    fn bursts() -> Source {
        let bursts = Ppbp::new(5.0, 10.0, 0.1, 1.5).unwrap();
        let components = vec![bursts.into(), Constant::new(-3.0).into()];
        Source::Model(Model::new(0.1, Unit::default(), components).unwrap())
    }

    fn by_the_rule() -> PlanOptions {
        let mut options = PlanOptions { gaussian_rule: false, ..PlanOptions::default() };
        (options.size.buffer, options.size.method) = (Some(0.0), Method::ZeroBufferGaussian);
        options
    }

    /// The mean plus 3.09 deviations, where one copy has a variance of 4/3 in a slot.
    fn rule(copies: f64) -> f64 {
        12.0 * copies + 3.090_232_306_167_813 * (4.0 / 3.0 * copies).sqrt() / 0.1
    }

    #[test]
    fn the_mean_grows_with_the_copies_and_the_headroom_with_their_root() {
        let options = PlanOptions { copies: vec![0.5, 1.0, 400.0], ..by_the_rule() };
        let rows = plan(&bursts(), &options).unwrap().rows;
        assert_eq!(rows.len(), 3);
        rows.iter().for_each(|row| assert_near(row.capacity, rule(row.copies), 1e-8));
    }

    #[test]
    fn a_link_lasts_until_the_sources_need_it() {
        let years_left = |capacity| {
            let mut options = PlanOptions { growth: Some(0.3), ..by_the_rule() };
            options.size.capacity = Some(capacity);
            plan(&bursts(), &options).unwrap().years_left
        };
        assert_near(years_left(rule(1.3f64.powf(7.25))).unwrap(), 7.25, 1e-5);
        assert_eq!((years_left(rule(0.9)), years_left(rule(1e7))), (Some(0.0), None));
    }

    #[test]
    fn the_gaussian_rule_is_five_percent_off_where_the_plan_says() {
        let mut options = PlanOptions { copies: vec![1.0], gaussian_rule: true, ..by_the_rule() };
        options.size.horizon = Some(100.0);
        let from = plan(&bursts(), &options).unwrap().gaussian_from.unwrap();
        (options.copies, options.gaussian_rule) = (vec![from / 1.6, from * 1.6], false);
        options.size.method = Method::Simulate;
        let rows = plan(&bursts(), &options).unwrap().rows;
        let gap = |row: &PlanRow| 1.0 - rule(row.copies) / row.capacity;
        assert!(gap(&rows[0]) > 0.05 && gap(&rows[1]) < 0.05, "{from}: {rows:?}");
    }
}
