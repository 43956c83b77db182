//! The number of copies of a source from which the Gaussian rule, C = m + Kσ, is good enough.

use super::growth::possible;
use crate::ask::size::{SizeOptions, size};
use crate::error::Result;
use crate::formula::Question;
use crate::method::Method;
use crate::model::Model;
use crate::queue::LinkSize;
use crate::study::Source;

/// How far the rule's capacity may be from the engine's, as a share of the engine's.
const TOLERANCE: f64 = 0.05;
const RUNG: f64 = 4.0;
const MOST_COPIES: f64 = 1.1e6;
/// The precision and the share of the budget of each run of the engine.
const EFFORT: (f64, f64) = (0.1, 0.01);
/// `one-window` settles a question alone if it is this many times above, or below, the target.
const CLEAR: (f64, f64) = (30.0, 1000.0);

/// The least number of copies from which the rule stays within the tolerance, to about a tenth.
pub(crate) fn copies_for_gaussian_rule(model: &Model, goal: &SizeOptions) -> Result<Option<f64>> {
    // The rule can pass from too low to too high, so the ladder goes on past its first success.
    let (mut failed, mut passed, mut copies) = (None, None, 1.0);
    while copies <= MOST_COPIES {
        let Ok(many) = model.copies(copies) else { break };
        goal.effort.report("checking the Gaussian rule", copies.ln() / MOST_COPIES.ln());
        let (holds, is_final) = rule_holds(many, goal)?;
        (failed, passed) =
            if holds { (failed, passed.or(Some(copies))) } else { (Some(copies), None) };
        if holds && is_final {
            break;
        }
        copies *= RUNG;
    }
    let (Some(mut low), Some(mut high)) = (failed, passed) else { return Ok(passed) };
    loop {
        let middle = possible(model, (low * high).sqrt());
        if high < 1.1 * low || middle >= high {
            return Ok(Some(high.ceil()));
        }
        *(if rule_holds(model.copies(middle)?, goal)?.0 { &mut high } else { &mut low }) = middle;
    }
}

/// Whether the engine's capacity is within the tolerance of the rule's, and whether the rule's is so
/// near the mean that more copies can only bring the two closer.
fn rule_holds(model: Model, goal: &SizeOptions) -> Result<(bool, bool)> {
    let by_rule = SizeOptions { method: Method::ZeroBufferGaussian, ..goal.clone() };
    let (source, effort) = (Source::Model(model.clone()), goal.effort.step(EFFORT.0, EFFORT.1));
    let rule = size(&source, &by_rule)?.capacity;
    let horizon = goal.horizon.map(|time| source.horizon_in_slots(time)).transpose()?;
    let is_enough = |capacity: f64| -> Result<bool> {
        let buffer = goal.buffer.or(goal.delay.map(|delay| delay * capacity)).unwrap_or(0.0);
        let link = LinkSize { capacity: capacity * model.slot(), buffer };
        let question = Question { traffic: model.traffic(), link, measure: goal.measure, horizon };
        let miss = |method: Method| {
            method.estimate(&question, &effort).map(|e| e.ln_probability - goal.target.ln())
        };
        match miss(Method::OneWindow)? {
            rough if rough > CLEAR.0.ln() || rough < -CLEAR.1.ln() => Ok(rough < 0.0),
            _ => Ok(miss(Method::Simulate)? <= 0.0),
        }
    };
    let holds = is_enough(rule / (1.0 - TOLERANCE))? && !is_enough(rule / (1.0 + TOLERANCE))?;
    Ok((holds, rule <= (1.0 + TOLERANCE) * model.mean_rate()))
}
