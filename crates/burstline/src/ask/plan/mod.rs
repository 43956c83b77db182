//! What a link needs as its sources multiply.

mod document;
mod gaussian_rule;
mod growth;
mod request;
mod result;

use self::gaussian_rule::copies_for_gaussian_rule;
use self::growth::{Growth, years_left};
pub use self::request::PlanRequest;
pub use self::result::{Plan, PlanRow};
use super::directions::directed;
use super::size::{Sizing, size};
use crate::advice::SizeOptions;
use crate::error::{Job, Result, Setting, refuse, require_positive};
use crate::method::{Method, Service};
use crate::model::Model;
use crate::queue::capacity_per_slot;
use crate::study::{Source, Study, doubts};
use crate::units::YEAR;
use crate::warning::{Warning, WarningCode};

/// A model may need so many times less than its trace, and still say how the need grows.
const MOST_SHORTFALL: f64 = 2.0;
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
    /// How many seconds to look ahead, in place of `years`. That time gets the last row.
    pub ahead: Option<f64>,
    /// Whether a plan by copies finds [`Plan::gaussian_from`], which takes some twenty runs of the
    /// engine; true by default.
    pub gaussian_rule: bool,
}

impl Default for PlanOptions {
    fn default() -> Self {
        let size = SizeOptions::default();
        Self { size, copies: Vec::new(), growth: None, years: 5, ahead: None, gaussian_rule: true }
    }
}

directed!(Plan, |plan| {
    let last = plan.rows.last().map_or(0.0, |row| row.recommended.unwrap_or(row.capacity));
    [-plan.years_left.unwrap_or(f64::INFINITY), last]
});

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
        self.for_each_direction(|queue| queue.plan_queue(options))
    }

    fn plan_queue(&self, options: &PlanOptions) -> Result<Plan> {
        options.size.check_no_sample(Job::Plan)?;
        let mut each = options.size.clone();
        if each.method.is_replay() && each.method != Method::Transfers {
            refuse!(
                NotApplicable,
                "a trace cannot be replayed for more sources than it holds; leave out {}",
                Setting::Method
            );
        }
        if each.target == 0.0 && each.slowdown.is_none() && each.method != Method::Transfers {
            refuse!(
                OutOfRange { value: 0, low: 0, high: 1 },
                "{} is 0, and more sources than a trace holds may always fail; give one above 0",
                Setting::Target
            );
        }
        let growth = Growth::of(options)?;
        // With a growth the capacity is today's link, and no part of the goal.
        let link = if growth.is_some() { each.capacity.take() } else { None };
        if let Some(capacity) = link {
            capacity_per_slot(capacity, self.source.slot())?;
        }
        for &copies in &options.copies {
            require_positive(Setting::Copies, copies)?;
        }

        let each = each.for_source(&self.source)?;
        let today = self.size(&each)?;
        // Transfers have no model, and more users add more of them.
        let model = today.model.as_ref();
        let each = SizeOptions { horizon: today.horizon, ..today.goal.applied_to(&each) };
        let size_of = |copies: f64| {
            size_copies(&today, copies, &each, |options| match model {
                Some(model) => size(&Source::Model(model.copies(copies)?), options),
                None => self.size_for_more_users(&today, copies, options),
            })
        };
        let (rows, warnings) =
            size_rows(options.rows_wanted(growth, model), &today, &each, size_of)?;

        let has_rule = options.gaussian_rule && each.service == Service::Slotted;
        let gaussian_sought =
            has_rule && growth.is_none() && each.capacity.is_none() && model.is_some();
        let gaussian_from = match model.filter(|_| gaussian_sought) {
            Some(model) => copies_for_gaussian_rule(model, &each)?,
            None => None,
        };
        let years_left = match growth.zip(link) {
            Some((growth, capacity)) => years_left(growth, model, capacity, size_of)?,
            None => None,
        };
        Ok(Plan {
            source: today.source,
            direction: None,
            directions: Vec::new(),
            unit: today.unit,
            goal: today.goal,
            rows,
            gaussian_from,
            gaussian_sought,
            link_rates: each.link_rates.clone(),
            link,
            years_left,
            confidence: today.confidence,
            margin: today.margin,
            target: today.target,
            measure: today.measure,
            horizon: today.horizon,
            method: today.method,
            model: today.model,
            fit: today.fit,
            warnings,
        })
    }
}

impl PlanOptions {
    fn last_year(&self) -> f64 {
        self.ahead.map_or(self.years.into(), |seconds| seconds / YEAR)
    }

    /// The years from now, if there is a growth, and the number of copies of each row.
    fn rows_wanted(
        &self,
        growth: Option<Growth>,
        model: Option<&Model>,
    ) -> Vec<(Option<f64>, f64)> {
        if let Some(growth) = growth {
            let last = self.last_year();
            let years = (0..last.ceil() as u32).map(f64::from).chain([last]);
            return years.map(|year| (Some(year), growth.copies(model, year))).collect();
        }
        let copies = if self.copies.is_empty() { &USUAL_COPIES[..] } else { &self.copies };
        copies.iter().map(|&copies| (None, copies)).collect()
    }
}

/// The rows, and the doubts about them all.
fn size_rows(
    wanted: Vec<(Option<f64>, f64)>,
    today: &Sizing,
    options: &SizeOptions,
    size_of: impl Fn(f64) -> Result<Sizing>,
) -> Result<(Vec<PlanRow>, Vec<Warning>)> {
    // Every row rests on a trace's fit. What is said of one copy of a model bears only on that row.
    let is_trace = today.source.is_some();
    let mut warnings = if is_trace { today.warnings.clone() } else { Vec::new() };
    let mut rows = Vec::new();
    for (year, copies) in wanted {
        let mut found = size_of(copies)?;
        // Copies are sized as a model that was given, which knows nothing of its fit.
        if let (Some(fit), None) = (&today.fit, &found.fit) {
            found.relative_error = found.relative_error.map(|error| fit.total_error(error));
        }
        // A model of the busy period has a higher mean than the trace.
        found.mean_rate = copies * today.mean_rate;
        found.utilization = (found.capacity > 0.0).then(|| found.mean_rate / found.capacity);
        rows.push(PlanRow::new(year, copies, &found, options));
        doubts::add(&mut warnings, found.warnings);
    }
    if let Some(model) = today.model.as_ref().filter(|_| is_trace)
        && warnings.iter().all(|it| it.code != WarningCode::BelowResolution)
    {
        let fastest = rows.iter().map(|row| row.capacity).fold(0.0, f64::max);
        warnings.extend(doubts::outgrown(today.goal.given, fastest, model.slot()));
    }
    Ok((rows, warnings))
}

/// The size for so many copies of `today`'s traffic, with today's margin. `size_for` sizes them.
fn size_copies(
    today: &Sizing,
    copies: f64,
    options: &SizeOptions,
    size_for: impl Fn(&SizeOptions) -> Result<Sizing>,
) -> Result<Sizing> {
    if copies == 1.0 {
        return Ok(today.clone());
    }
    let mut found = size_for(options)?;
    let Some((recommended, margin)) = today.recommended.zip(today.margin) else { return Ok(found) };
    let finds_buffer = today.goal.finds_buffer();
    let least_buffer = |capacity: f64| {
        Ok(size_for(&SizeOptions { capacity: Some(capacity), ..options.clone() })?.buffer)
    };
    let size = if finds_buffer {
        // Sizes here are per second, which is to say in slots of a second.
        margin.added_to(found.buffer, today.goal.given.in_slots(1.0)?, least_buffer)?
    } else if MOST_SHORTFALL * today.capacity * margin.factor() > recommended {
        // Today's margin may be over the trace's need and not the model's, so the ratio is kept.
        found.capacity * recommended / today.capacity
    } else {
        // A model that misses today's need by so much cannot say how far more sources even out.
        (recommended * copies.max(1.0)).max(found.capacity * margin.factor())
    };
    // More sources never need less than today's.
    found.recommended = Some(if copies > 1.0 { size.max(recommended) } else { size });
    Ok(found)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Constant, Ppbp};
    use crate::testing::assert_near;
    use crate::units::Unit;

    fn bursts() -> Source {
        let bursts = Ppbp::new(5.0, 10.0, 0.1, 1.5).unwrap();
        let components = vec![bursts.into(), Constant::new(-3.0).into()];
        Source::Model(Model::new(0.1, Unit::default(), components).unwrap())
    }

    fn by_the_rule() -> PlanOptions {
        let mut options = PlanOptions { gaussian_rule: false, ..PlanOptions::default() };
        options.size.buffer = Some(0.0);
        options.size.method = Method::ZeroBufferGaussian;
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
        for row in &rows {
            assert_near(row.capacity, rule(row.copies), 1e-8);
        }
    }

    #[test]
    fn the_last_row_is_for_the_time_ahead_and_each_has_its_cheapest_offer() {
        let mut options =
            PlanOptions { growth: Some(1.0), ahead: Some(2.5 * YEAR), ..by_the_rule() };
        options.size.link_rates = vec![50.0, 80.0, 130.0];
        options.size.prices = vec![5.0, 9.0, 8.0];
        let rows = plan(&bursts(), &options).unwrap().rows;
        let found: Vec<_> = rows.iter().map(|row| (row.year, row.link_rate, row.cost)).collect();
        // They need 47.7, 74.5, 119.4 and 152.7.
        let faster = |year| (Some(year), Some(130.0), Some(8.0));
        assert_eq!(
            found,
            [(Some(0), Some(50.0), Some(5.0)), faster(1), faster(2), (None, None, None)]
        );
        assert_eq!(rows[3].ahead, Some(2.5 * YEAR));
        assert_near(rows[3].capacity, rule(2f64.powf(2.5)), 1e-8);
    }

    #[test]
    fn a_link_lasts_until_the_sources_need_it() {
        let years_left = |capacity| {
            let mut options = PlanOptions { growth: Some(0.3), ..by_the_rule() };
            options.size.capacity = Some(capacity);
            plan(&bursts(), &options).unwrap().years_left
        };
        assert_near(years_left(rule(1.3f64.powf(7.25))).unwrap(), 7.25, 1e-5);
        assert_eq!(years_left(rule(0.9)), Some(0.0));
        assert_eq!(years_left(rule(1e7)), None);
    }

    #[test]
    fn the_gaussian_rule_is_five_percent_off_where_the_plan_says() {
        let mut options = PlanOptions { copies: vec![1.0], gaussian_rule: true, ..by_the_rule() };
        options.size.horizon = Some(100.0);
        let from = plan(&bursts(), &options).unwrap().gaussian_from.unwrap();
        options.copies = vec![from / 1.6, from * 1.6];
        options.gaussian_rule = false;
        options.size.method = Method::Simulate;
        let rows = plan(&bursts(), &options).unwrap().rows;
        let gap = |row: &PlanRow| 1.0 - rule(row.copies) / row.capacity;
        assert!(gap(&rows[0]) > 0.05 && gap(&rows[1]) < 0.05, "{from}: {rows:?}");
    }
}
