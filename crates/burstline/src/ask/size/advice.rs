//! The size to buy for a trace: what the trace or its model needs, with a margin.

use super::SizeOptions;
use super::answer::{self, Answer};
use crate::advice::margin::MarginRule;
use crate::advice::replay_advice::{Advice, ReplayAdviser, margin_rule};
use crate::error::Result;
use crate::method::Method;
use crate::queue::{Unknown, replay};
use crate::statistics::drift::drift;
use crate::study::sized_part::SizedPart;

/// A question about a trace, and its answer before any margin.
pub(crate) struct Adviser<'a> {
    subject: &'a SizedPart<'a>,
    options: &'a SizeOptions,
    found: &'a Answer,
    amounts: &'a [f64],
    rule: MarginRule,
}

impl<'a> Adviser<'a> {
    /// It is `None` for a model, and for a trace of a few slots.
    pub(crate) fn new(
        subject: &'a SizedPart,
        options: &'a SizeOptions,
        found: &'a Answer,
    ) -> Option<Self> {
        let &SizeOptions { target, confidence, .. } = options;
        let amounts = subject.studied().source.trace()?.whole_slots();
        let rule = margin_rule(amounts, drift(amounts)?, target, confidence);
        Some(Self { subject, options, found, amounts, rule })
    }

    pub(crate) fn advise(&self, unknown: Unknown) -> Result<Advice> {
        let &SizeOptions { measure, target, .. } = self.options;
        let need = &|unknown, target| replay::least(self.amounts, measure, unknown, target);
        let by_replay =
            ReplayAdviser { need, target, rule: self.rule }.advise(unknown, self.subject.needed);
        let by_model = self.by_model(unknown)?;
        Ok(if by_model.size > by_replay.size { by_model } else { by_replay })
    }

    /// The size that was found, or more where the target is so rare that the model must speak.
    fn by_model(&self, unknown: Unknown) -> Result<Advice> {
        let (margin, found) = (self.rule.over_model(), self.found.solution.value);
        let stand_in = self.found.stand_in.as_ref().filter(|_| margin.total > 0.0);
        let Some(stand_in) = stand_in else {
            return Ok(Advice { needed: found, size: found, margin });
        };
        // A formula may be far too low, and what is bought must not rest on that.
        let by_engine = SizeOptions { method: Method::Simulate, ..self.options.clone() };
        let solve =
            |unknown| answer::solve(&stand_in.model, unknown, self.found.horizon, &by_engine);
        let size = match (unknown, self.options.method) {
            (Unknown::BufferForCapacity(capacity), _) => {
                solve(Unknown::BufferForCapacity(capacity / margin.factor()))?.value.max(found)
            }
            (_, Method::Simulate) => found * margin.factor(),
            _ => solve(unknown)?.value.max(found) * margin.factor(),
        };
        Ok(Advice { needed: found, size, margin })
    }
}
