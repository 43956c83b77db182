//! Inverts a simulation, whose answers are noisy and costly.
//!
//! A ladder is a few links at evenly spaced places, where the place of a value is ln(value - floor).
//! Rough ladders move toward the target. Once one straddles it, a full one gives the answer.

use super::stance::{HALF_FALL, Stance};
use super::{Method, Search};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::formula::{one_window, steady};
use crate::queue::{Estimate, Kind, LARGEST_LINK, Need};
use crate::warning::{SizingWarning, Warning};

/// About how much `one-window` falls short of the truth.
const ONE_WINDOW_SHORTFALL: f64 = 2.5;
/// The precision of the runs that only look for the place.
const ROUGH_PRECISION: f64 = 0.2;
/// The share of the budget that each of them gets.
const ROUGH_BUDGET: f64 = 0.02;
/// A size is fine once its error is this share of the precision, which makes 0.1 % by default. With a
/// deep buffer that comes long before the measure is precise, and no one buys more finely.
const FINE: f64 = 0.02;
/// Where the search finds the size within twice that, a run with this share of the budget is tried
/// before one with all of it. Most reach their precision within it.
const BRIEF_BUDGET: f64 = 0.04;
const MOST_ROUGH_RUNS: usize = 40;
const MOST_FULL_RUNS: usize = 4;

impl Search<'_> {
    /// Runs ladders of nearby values, each on one set of paths, until one straddles the target.
    pub(super) fn by_simulation(&self, effort: &Effort) -> Result<Need> {
        let method = self.estimator.method;
        let ln_target = self.target.ln();
        let rough = effort.step(ROUGH_PRECISION.max(effort.precision), ROUGH_BUDGET);
        let mut brief = effort.clone();
        brief.budget *= BRIEF_BUDGET;

        let mut stance = self.first_stance();
        let mut full_runs = 0;
        let mut is_located = false;
        let mut is_brief = false;
        for run in 0..MOST_ROUGH_RUNS {
            let run_effort = if !is_located {
                // The number of runs is not known, so the share only creeps toward 1.
                effort.report("searching", run as f64 / (run + 3) as f64);
                &rough
            } else if is_brief {
                &brief
            } else {
                effort
            };
            let ladder = self.climb(&stance, run_effort)?;
            full_runs += usize::from(is_located);

            let centre = ladder.centre();
            let fall = ladder.fall();
            let miss = centre.ln_probability - ln_target;
            let crossing = ladder.crossing(ln_target);
            // A miss within the noise does not say on which side the answer lies. On a flat stretch
            // of the curve there is nothing better to go by, until a more precise run.
            let is_sure =
                miss.abs() > 3.0 * centre.relative_error.unwrap_or(0.0) || miss.is_infinite();
            if is_sure || crossing.is_none() {
                stance.rule_out_side(miss, is_sure);
            }

            if let Some(crossing) = crossing {
                let value = stance.value_at(crossing.place);
                let relative_error = crossing.error * crossing.place.exp() / value;
                let is_within = |share: f64| relative_error <= share * effort.precision;
                let is_resolved = stance.resolves(fall);

                // A brief run that spent its budget is repeated in full, unless the size is fine anyway.
                let mut warnings = centre.warnings.clone();
                warnings.retain(|warning| !(is_brief && is_about_budget(warning)));
                let is_enough = warnings.len() == centre.warnings.len()
                    || (is_within(FINE) && centre.relative_error <= Some(rough.precision));
                if is_located && is_enough && (is_resolved || full_runs >= MOST_FULL_RUNS) {
                    let relative_error = Some(relative_error);
                    return Ok(Need { value, kind: Kind::Simulation, relative_error, warnings });
                }
                is_brief = !is_located
                    && is_resolved
                    && method == Method::Simulate
                    && is_within(2.0 * FINE);
                if is_resolved && !is_located {
                    is_located = true;
                    stance.keep_only_sure_bounds();
                }
                stance.middle = crossing.place;
            } else if miss < 0.0 && stance.middle.exp() < 1e-7 * self.scale() {
                // The target holds a hair above the floor, which no place can reach.
                let at_floor = Need::new(stance.floor, Kind::Simulation);
                return Ok(Need { relative_error: Some(0.0), ..at_floor });
            } else {
                stance.move_toward_target(miss, fall);
            }
            stance.fit_width(fall);
            let is_stuck = !is_sure && stance.is_cornered(fall);
            if is_stuck || full_runs >= 2 * MOST_FULL_RUNS || stance.middle.exp() > LARGEST_LINK {
                break;
            }
        }
        let warnings = vec![SizingWarning::Unsettled { method: method.to_string() }.into()];
        Ok(Need { warnings, ..Need::new(stance.value_at(stance.middle), Kind::Approximation) })
    }

    /// The first ladder stands where `one-window` puts the answer.
    fn first_stance(&self) -> Stance {
        let floor = self.floor();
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
        let half_width = (place(-HALF_FALL) - middle).clamp(1e-7, 1.0);
        Stance::new(floor, middle, half_width)
    }

    fn climb(&self, stance: &Stance, effort: &Effort) -> Result<Ladder> {
        let method = self.estimator.method;
        // The engine answers for nearby links from the same paths; other methods pay for each.
        let by_engine =
            method == Method::Simulate && self.traffic.at_exponential_server().is_none();
        let side = if by_engine { 3 } else { 1 };
        let step = stance.half_width / f64::from(side);
        let places: Vec<f64> =
            (-side..=side).map(|rung| stance.middle + f64::from(rung) * step).collect();
        let questions = places.iter().map(|&place| self.question(stance.value_at(place)));
        let rungs = if by_engine {
            let links: Vec<_> = questions.map(|question| question.link).collect();
            self.estimator.nearby(&self.question(stance.value_at(stance.middle)), &links, effort)
        } else {
            let estimates = questions.map(|question| self.estimator.estimate(&question, effort));
            estimates.collect::<Result<_>>()?
        };
        let is_blind = |rung: &Estimate| {
            rung.kind == Kind::UpperBound && rung.ln_probability > self.target.ln()
        };
        if rungs.iter().any(is_blind) {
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

/// Where a ladder passes the target.
struct Crossing {
    place: f64,
    /// The standard error of that place.
    error: f64,
}

impl Ladder {
    fn centre(&self) -> &Estimate {
        &self.rungs[self.rungs.len() / 2]
    }

    /// How far ln p falls from the first rung to the last.
    fn fall(&self) -> f64 {
        self.rungs[0].ln_probability - self.rungs[self.rungs.len() - 1].ln_probability
    }

    /// Noise may make a ladder cross more than once. The last crossing is the cautious one.
    fn crossing(&self, ln_target: f64) -> Option<Crossing> {
        let straddles = |pair: &[Estimate]| {
            pair[0].ln_probability > ln_target && pair[1].ln_probability <= ln_target
        };
        let index = self.rungs.windows(2).rposition(straddles)?;
        let above = &self.rungs[index];
        let below = &self.rungs[index + 1];
        let step = self.places[1] - self.places[0];
        let drop = above.ln_probability - below.ln_probability;
        if drop.is_infinite() {
            return Some(Crossing { place: self.places[index + 1], error: step });
        }
        let share = (above.ln_probability - ln_target) / drop;
        let error = |rung: &Estimate| rung.relative_error.unwrap_or(0.0);
        let noise = (1.0 - share) * error(above) + share * error(below);
        // On a step of the curve, the place is known only to the spacing of the rungs.
        let unresolved = if drop > 2.0 * HALF_FALL { step / 2.0 } else { 0.0 };
        Some(Crossing {
            place: self.places[index] + share * step,
            error: (noise * step / drop).hypot(unresolved),
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::numeric::special::normal_tail_inverse;
    use crate::{
        Constant, Fgn, Measure, Model, Pulses, SizeOptions, Source, Unit, WarningCode, size,
    };

    /// Each capacity from 1 to 1,000 is passed whenever a pulse is on, and no higher one is.
    #[test]
    fn a_flat_stretch_near_the_target_never_gives_a_size_beyond_it() {
        let pulses = Pulses::new(5e-6, 999.0, 1e4).unwrap();
        let parts = vec![pulses.into(), Constant::new(1.0).into()];
        let source = Source::Model(Model::new(1.0, Unit::default(), parts).unwrap());
        let chance = 1.0 - (-0.05f64).exp();
        // Within the noise of the target, any capacity on the stretch meets it as well as another.
        let upper_end = 999.0..1001.0;
        let cases =
            [(0.8, upper_end), (1.0, 0.999..1001.0), (1.1, 0.999..1001.0), (1.6, 0.999..1.5)];
        for ((times, range), seed) in
            cases.iter().flat_map(|case| (0..8).map(move |seed| (case, seed)))
        {
            let mut options = SizeOptions { buffer: Some(0.0), ..SizeOptions::default() };
            options.measure = Measure::Congestion;
            options.target = times * chance;
            options.effort.seed = seed;
            let found = size(&source, &options).unwrap();
            assert!(range.contains(&found.capacity), "{times}, {seed}: {}", found.capacity);
        }
    }

    #[test]
    fn a_spent_budget_matters_only_while_the_size_is_in_doubt() {
        for (mean, is_in_doubt) in [(1.0, true), (1000.0, false)] {
            let parts = vec![Fgn::new(0.8, 1.0).unwrap().into(), Constant::new(mean).into()];
            let source = Source::Model(Model::new(1.0, Unit::default(), parts).unwrap());
            let mut options = SizeOptions { buffer: Some(0.0), ..SizeOptions::default() };
            options.horizon = Some(1.0);
            options.target = 1e-6;
            options.effort.budget = 100.0;
            let found = size(&source, &options).unwrap();
            let miss = found.capacity / (mean + normal_tail_inverse(options.target.ln())) - 1.0;
            assert!(miss.abs() < 4.0 * found.relative_error.unwrap(), "{found:?}");
            let warns = found.warnings.iter().any(|it| it.code == WarningCode::Imprecise);
            assert_eq!(warns, is_in_doubt, "{found:?}");
        }
    }
}
