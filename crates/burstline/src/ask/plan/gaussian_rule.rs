//! The number of copies of a source from which the Gaussian rule, C = m + Kσ, is good enough.

use super::growth::possible;
use crate::advice::SizeOptions;
use crate::ask::size::size;
use crate::error::Result;
use crate::formula::Question;
use crate::method::Method;
use crate::model::Model;
use crate::queue::LinkSize;
use crate::study::Source;

/// How far the rule's capacity may be from the engine's, as a share of the engine's.
const TOLERANCE: f64 = 0.05;
/// Each rung of the ladder has this many times the copies of the last.
const RUNG: f64 = 4.0;
const MOST_COPIES: f64 = 1.1e6;
/// The precision of each run of the engine.
const PRECISION: f64 = 0.1;
/// The share of the budget that each such run gets.
const SHARE_OF_BUDGET: f64 = 0.01;
/// `one-window` settles a question alone if it is this many times above the target.
const CLEARLY_ABOVE: f64 = 30.0;
/// It tends to be too low, so below the target it must be further off.
const CLEARLY_BELOW: f64 = 1000.0;

/// How the rule does for one number of copies.
struct Verdict {
    /// Whether the engine's capacity is within the tolerance of the rule's.
    holds: bool,
    /// Whether the rule's is so near the mean that more copies can only bring the two closer.
    is_final: bool,
}

/// The least number of copies from which the rule stays within the tolerance, to about a tenth.
pub(super) fn copies_for_gaussian_rule(model: &Model, goal: &SizeOptions) -> Result<Option<f64>> {
    // The rule can pass from too low to too high, so the ladder goes on past its first success.
    let mut failed = None;
    let mut passed = None;
    let mut copies = 1.0;
    while copies <= MOST_COPIES {
        let Ok(many) = model.copies(copies) else { break };
        goal.effort.report("checking the Gaussian rule", copies.ln() / MOST_COPIES.ln());
        let verdict = try_rule(many, goal)?;
        if verdict.holds {
            passed = passed.or(Some(copies));
            if verdict.is_final {
                break;
            }
        } else {
            failed = Some(copies);
            passed = None;
        }
        copies *= RUNG;
    }
    let Some(mut high) = passed else { return Ok(None) };
    let Some(mut low) = failed else { return Ok(passed) };
    loop {
        let middle = possible(Some(model), (low * high).sqrt());
        if high < 1.1 * low || middle >= high {
            return Ok(Some(high.ceil()));
        }
        if try_rule(model.copies(middle)?, goal)?.holds {
            high = middle;
        } else {
            low = middle;
        }
    }
}

fn try_rule(model: Model, goal: &SizeOptions) -> Result<Verdict> {
    let by_rule = SizeOptions { method: Method::ZeroBufferGaussian, ..goal.clone() };
    let source = Source::Model(model.clone());
    let effort = goal.effort.step(PRECISION, SHARE_OF_BUDGET);
    let rule = size(&source, &by_rule)?.capacity;
    let horizon = goal.horizon.map(|time| source.horizon_in_slots(time)).transpose()?;
    let is_enough = |capacity: f64| -> Result<bool> {
        let buffer = goal.buffer.or(goal.delay.map(|delay| delay * capacity)).unwrap_or(0.0);
        let link = LinkSize { capacity: capacity * model.slot(), buffer };
        let question = Question { traffic: model.traffic(), link, measure: goal.measure, horizon };
        let miss = |method: Method| {
            method.estimate(&question, &effort).map(|e| e.ln_probability - goal.target.ln())
        };
        let rough = miss(Method::OneWindow)?;
        if rough > CLEARLY_ABOVE.ln() || rough < -CLEARLY_BELOW.ln() {
            return Ok(rough < 0.0);
        }
        Ok(miss(Method::Simulate)? <= 0.0)
    };
    // Two probabilities cost far less than a search for the engine's capacity.
    let holds = is_enough(rule / (1.0 - TOLERANCE))? && !is_enough(rule / (1.0 + TOLERANCE))?;
    Ok(Verdict { holds, is_final: rule <= (1.0 + TOLERANCE) * model.mean_rate() })
}
