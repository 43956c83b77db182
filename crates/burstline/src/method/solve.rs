//! Inverts a method: the capacity or buffer at which it gives the target.

use super::replications::Estimator;
use super::{Method, Solver};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::formula::{Question, one_window, steady};
use crate::model::Traffic;
use crate::numeric::search::least_where;
use crate::queue::{Estimate, Kind, LARGEST_LINK, Measure, Need, Unknown};
use crate::units::show_number;
use crate::warning::{SizingWarning, Warning};

/// About how much `one-window` falls short of the truth.
const ONE_WINDOW_SHORTFALL: f64 = 2.5;
/// The precision, and the share of the budget, of the runs that only look for the place.
const ROUGH: (f64, f64) = (0.2, 0.02);
/// A size is fine once its error is this share of the precision, which makes 0.1 % by default. With a
/// deep buffer that comes long before the measure is precise, and no one buys more finely.
const FINE: f64 = 0.02;
/// Where the search finds the size within twice that, a run with this share of the budget is tried
/// before one with all of it. Most reach their precision within it.
const BRIEF: f64 = 0.04;
/// The fall in ln p that is wanted from a ladder's middle to each of its ends.
const HALF_FALL: f64 = 0.6;
/// A ladder this narrow, as a share of the value, stands on a step of the curve.
const NARROWEST: f64 = 1e-4;
const MOST_ROUGH_RUNS: usize = 40;
const MOST_FULL_RUNS: usize = 4;

/// A target for a family of links. Time is in slots.
#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub estimator: Estimator<'a>,
    pub traffic: &'a Traffic,
    pub unknown: Unknown,
    pub measure: Measure,
    pub horizon: Option<f64>,
    pub target: f64,
}

impl Search<'_> {
    pub(crate) fn solve(&self, effort: &Effort) -> Result<Need> {
        let method = self.estimator.method;
        if let Unknown::BufferForCapacity(capacity) = self.unknown
            && self.horizon.is_none()
            && capacity <= self.traffic.mean()
            && !self.traffic.parts.is_empty()
        {
            let mean_rate = self.traffic.mean() / self.traffic.slot;
            refuse!(
                Overloaded { mean_rate: mean_rate },
                "the link is overloaded: its capacity is not above the mean rate of {} a second, \
                 so no buffer is enough; raise {}, or give {}",
                show_number(mean_rate),
                Setting::Capacity,
                Setting::Horizon
            );
        }
        if matches!(method.solver(), Solver::Simulation(_)) && !self.traffic.parts.is_empty() {
            return self.by_simulation(method, effort).map(|found| self.in_whole_jobs(found));
        }
        let estimate = |value| method.estimate(&self.question(value), effort);
        let ln_probability = |value| estimate(value).map_or(f64::NAN, |e| e.ln_probability);
        let Some(value) = self.by_formula(ln_probability, self.target.ln(), 1e-10) else {
            estimate(self.start_and_floor().0 + 1e-3 * self.scale())?;
            refuse!(
                NotApplicable,
                "{method} never falls to the target at any size; use another {} or {}",
                Setting::Method,
                Setting::Target
            );
        };
        let Estimate { kind, warnings, .. } = estimate(value)?;
        Ok(self.in_whole_jobs(Need { warnings, ..Need::new(value, kind) }))
    }

    /// An exponential server's measure steps down at whole buffers, which a search only comes near.
    fn in_whole_jobs(&self, found: Need) -> Need {
        match (self.unknown, self.traffic.at_exponential_server()) {
            (Unknown::BufferForCapacity(_), Some(_)) => {
                Need { value: found.value.round(), ..found }
            }
            _ => found,
        }
    }

    fn question(&self, value: f64) -> Question<'_> {
        let Self { traffic, measure, horizon, .. } = *self;
        Question { traffic, link: self.unknown.link(value), measure, horizon }
    }

    /// The value that the search starts from, and the least that the answer can be.
    fn start_and_floor(&self) -> (f64, f64) {
        let mean = self.traffic.mean().max(0.0);
        match (self.unknown, self.measure, self.horizon) {
            (Unknown::BufferForCapacity(_), ..) => (0.0, 0.0),
            (_, Measure::Overflow, None) => (mean, mean),
            _ => (mean, 0.0),
        }
    }

    /// An amount that is typical of the traffic's swings.
    fn scale(&self) -> f64 {
        let scales = [self.traffic.variance(1.0).sqrt(), self.traffic.mean().abs()];
        scales.into_iter().find(|&scale| scale > 0.0).unwrap_or(1.0)
    }

    fn by_formula(&self, ln_p: impl Fn(f64) -> f64, ln_target: f64, digits: f64) -> Option<f64> {
        let holds = |value| ln_p(value) <= ln_target;
        let ((start, floor), mut step) = (self.start_and_floor(), self.scale());
        if holds(floor) {
            return Some(floor);
        }
        let mut low = floor;
        while !holds(start + step) {
            (low, step) = (start + step, 4.0 * step);
            if step > LARGEST_LINK {
                return None;
            }
        }
        Some(least_where((low, start + step), digits * step, holds))
    }

    /// The place and half width of the first ladder, in ln(value - floor), from `one-window`.
    fn first_ladder(&self, floor: f64) -> (f64, f64) {
        let ln_p = |value| {
            let question = self.question(value);
            steady::estimate(&question)
                .map_or_else(|| one_window::likeliest(&question).1, |exact| exact.ln_probability)
        };
        let place = |shift: f64| {
            let ln_target = (self.target / ONE_WINDOW_SHORTFALL).ln() + shift;
            let value = self.by_formula(ln_p, ln_target, 1e-4).unwrap_or(LARGEST_LINK);
            (value - floor).max(1e-2 * self.scale()).ln()
        };
        let middle = place(0.0);
        (middle, (place(-HALF_FALL) - middle).clamp(1e-7, 1.0))
    }

    /// Runs ladders of nearby values, each on one set of paths, until one straddles the target.
    fn by_simulation(&self, method: Method, effort: &Effort) -> Result<Need> {
        let floor = self.start_and_floor().1;
        let (mut middle, mut half_width) = self.first_ladder(floor);
        let (mut low, mut high) = (f64::NEG_INFINITY, f64::INFINITY);
        let rough = effort.step(ROUGH.0.max(effort.precision), ROUGH.1);
        let mut brief = effort.clone();
        brief.budget *= BRIEF;
        let (mut full_runs, mut located, mut is_brief) = (0, false, false);
        for run in 0..MOST_ROUGH_RUNS {
            if !located {
                effort.report("searching", run as f64 / (run + 3) as f64);
            }
            let used = match (located, is_brief) {
                (false, _) => &rough,
                (true, true) => &brief,
                (true, false) => effort,
            };
            let ladder = self.climb(method, floor, middle, half_width, used)?;
            full_runs += usize::from(located);
            let (centre, fall) = (&ladder.rungs[ladder.rungs.len() / 2], ladder.fall());
            let miss = centre.ln_probability - self.target.ln();
            if miss.abs() > 3.0 * centre.relative_error.unwrap_or(0.0) || miss.is_infinite() {
                *(if miss > 0.0 { &mut low } else { &mut high }) = middle;
            }
            let crossing = ladder.crossing(self.target.ln());
            let narrow = half_width * middle.exp() < NARROWEST * (floor + middle.exp());
            let resolved =
                fall <= 4.0 * HALF_FALL || (narrow && half_width < 1e-2 * NARROWEST.sqrt());
            let relative_error =
                crossing.map(|(place, error)| error * place.exp() / (floor + place.exp()));
            let is_within = |share: f64| relative_error <= Some(share * effort.precision);
            let mut warnings = centre.warnings.clone();
            warnings.retain(|warning| !(is_brief && is_about_budget(warning)));
            let is_enough = warnings.len() == centre.warnings.len()
                || (is_within(FINE) && centre.relative_error <= Some(rough.precision));
            match crossing {
                Some((place, _))
                    if located && is_enough && (resolved || full_runs >= MOST_FULL_RUNS) =>
                {
                    let (value, kind) = (floor + place.exp(), Kind::Simulation);
                    return Ok(Need { value, kind, relative_error, warnings });
                }
                Some((place, _)) => {
                    is_brief =
                        !located && resolved && method == Method::Simulate && is_within(2.0 * FINE);
                    (middle, located) = (place, located || resolved);
                }
                None if miss < 0.0 && middle.exp() < 1e-7 * self.scale() => {
                    let at_floor = Need::new(floor, Kind::Simulation);
                    return Ok(Need { relative_error: Some(0.0), ..at_floor });
                }
                None => {
                    let newton = 2.0 * half_width * miss / fall.max(1e-9);
                    let reach = 12.0 * half_width;
                    let step = if newton.is_finite() { newton } else { reach.copysign(miss) };
                    middle += step.clamp(-reach, reach);
                }
            }
            if crossing.is_none() && !(low < middle && middle < high) && (high - low).is_finite() {
                middle = (low + high) / 2.0;
            }
            let wanted = if fall.is_nan() { 3.0 } else { 2.0 * HALF_FALL / fall.max(1e-9) };
            half_width = (half_width * wanted.clamp(0.2, 3.0)).min(1.0).min((high - low).abs());
            if full_runs >= 2 * MOST_FULL_RUNS || middle.exp() > LARGEST_LINK {
                break;
            }
        }
        let warnings = vec![SizingWarning::Unsettled { method: method.to_string() }.into()];
        Ok(Need { warnings, ..Need::new(floor + middle.exp(), Kind::Approximation) })
    }

    fn climb(
        &self,
        method: Method,
        floor: f64,
        middle: f64,
        half_width: f64,
        effort: &Effort,
    ) -> Result<Ladder> {
        // The engine answers for nearby links from the same paths; other methods pay for each.
        let by_engine =
            method == Method::Simulate && self.traffic.at_exponential_server().is_none();
        let side = if by_engine { 3 } else { 1 };
        let step = half_width / f64::from(side);
        let places: Vec<f64> = (-side..=side).map(|rung| middle + f64::from(rung) * step).collect();
        let questions = places.iter().map(|place| self.question(floor + place.exp()));
        let rungs = match by_engine {
            true => {
                let links: Vec<_> = questions.map(|question| question.link).collect();
                self.estimator.nearby(&self.question(floor + middle.exp()), &links, effort)
            }
            false => {
                questions.map(|q| self.estimator.estimate(&q, effort)).collect::<Result<_>>()?
            }
        };
        if rungs.iter().any(|r| r.kind == Kind::UpperBound && r.ln_probability > self.target.ln()) {
            refuse!(
                NotApplicable,
                "{method} cannot see a target so rare within the budget; use {}",
                Setting::Method.set_to(Method::Simulate)
            );
        }
        Ok(Ladder { places, rungs })
    }
}

fn is_about_budget(warning: &Warning) -> bool {
    warning.data().get("reason").is_some_and(|reason| reason == "budget_spent")
}

/// Estimates at evenly spaced places, in rising order.
struct Ladder {
    places: Vec<f64>,
    rungs: Vec<Estimate>,
}

impl Ladder {
    /// How far ln p falls from the first rung to the last.
    fn fall(&self) -> f64 {
        self.rungs[0].ln_probability - self.rungs[self.rungs.len() - 1].ln_probability
    }

    /// The place at which the ladder passes `ln_target`, and its standard error.
    fn crossing(&self, ln_target: f64) -> Option<(f64, f64)> {
        let straddles = |pair: &[Estimate]| {
            pair[0].ln_probability > ln_target && pair[1].ln_probability <= ln_target
        };
        let index = self.rungs.windows(2).rposition(straddles)?;
        let (above, below) = (&self.rungs[index], &self.rungs[index + 1]);
        let (step, drop) =
            (self.places[1] - self.places[0], above.ln_probability - below.ln_probability);
        if drop.is_infinite() {
            return Some((self.places[index + 1], step));
        }
        let share = (above.ln_probability - ln_target) / drop;
        let error = |rung: &Estimate| rung.relative_error.unwrap_or(0.0);
        let noise = (1.0 - share) * error(above) + share * error(below);
        // On a step of the curve, the place is known only to the spacing of the rungs.
        let unresolved = if drop > 2.0 * HALF_FALL { step / 2.0 } else { 0.0 };
        Some((self.places[index] + share * step, (noise * step / drop).hypot(unresolved)))
    }
}

#[cfg(test)]
mod tests {
    use crate::numeric::special::normal_tail_inverse;
    use crate::{Constant, Fgn, Model, SizeOptions, Source, Unit, WarningCode, size};

    #[test]
    fn a_spent_budget_matters_only_while_the_size_is_in_doubt() {
        for (mean, is_in_doubt) in [(1.0, true), (1000.0, false)] {
            let parts = vec![Fgn::new(0.8, 1.0).unwrap().into(), Constant::new(mean).into()];
            let source = Source::Model(Model::new(1.0, Unit::default(), parts).unwrap());
            let mut options = SizeOptions { buffer: Some(0.0), ..SizeOptions::default() };
            (options.horizon, options.target, options.effort.budget) = (Some(1.0), 1e-6, 100.0);
            let found = size(&source, &options).unwrap();
            let miss = found.capacity / (mean + normal_tail_inverse(options.target.ln())) - 1.0;
            assert!(miss.abs() < 4.0 * found.relative_error.unwrap(), "{found:?}");
            let warns = found.warnings.iter().any(|it| it.code == WarningCode::Imprecise);
            assert_eq!(warns, is_in_doubt, "{found:?}");
        }
    }
}
