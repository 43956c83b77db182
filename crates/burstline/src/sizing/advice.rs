//! The size to buy for a trace: what the trace or its model needs, with a margin.

use super::answer::{self, Answer};
use super::margin::{MOST_ROOM, Margin, MarginRule, STRICTER};
use super::subject::Subject;
use super::{Method, SizeOptions};
use crate::error::Result;
use crate::numeric::search::least_where;
use crate::queue::{Unknown, replay};
use crate::statistics::drift::drift;
use crate::statistics::moments;

/// A recommended buffer is found to this share of itself.
const BUFFER_TOLERANCE: f64 = 1e-4;
/// The search for it reaches down to this share of the largest that it could be.
const SMALLEST_BUFFER: f64 = 1e-9;

/// A capacity for each slot or a buffer, as the unknown is, and the margin that it has.
#[derive(Clone, Copy)]
pub(super) struct Advice {
    pub size: f64,
    pub margin: Margin,
}

/// A question about a trace, and its answer before any margin.
pub(super) struct Adviser<'a> {
    subject: &'a Subject<'a>,
    amounts: &'a [f64],
    options: &'a SizeOptions,
    found: &'a Answer,
    rule: MarginRule,
}

impl<'a> Adviser<'a> {
    /// It is `None` for a model, and for a trace of a few slots.
    pub(super) fn new(
        subject: &'a Subject,
        options: &'a SizeOptions,
        found: &'a Answer,
    ) -> Option<Self> {
        let amounts = subject.studied().source.trace()?.whole_slots();
        let overflows = options.target * moments::known(amounts).count() as f64;
        let rule = MarginRule::new(drift(amounts)?, overflows, options.confidence);
        Some(Self { subject, amounts, options, found, rule })
    }

    pub(super) fn advise(&self, unknown: Unknown) -> Result<Advice> {
        let by_replay = match unknown {
            Unknown::BufferForCapacity(capacity) => self.buffer_by_replay(capacity),
            _ => self.capacity_by_replay(unknown, self.subject.needed),
        };
        let by_model = self.by_model(unknown)?;
        Ok(if by_model.size > by_replay.size { by_model } else { by_replay })
    }

    fn need(&self, unknown: Unknown, target: f64) -> f64 {
        replay::least(self.amounts, self.options.measure, unknown, target)
    }

    /// `needed` is the trace's need, if that is known already.
    fn capacity_by_replay(&self, unknown: Unknown, needed: Option<f64>) -> Advice {
        let target = self.options.target;
        let needed = needed.unwrap_or_else(|| self.need(unknown, target));
        let stricter = self.need(unknown.with_buffer_times(STRICTER.recip()), target / STRICTER);
        let room = if needed > 0.0 { (stricter / needed).ln() } else { 0.0 };
        let margin = self.rule.over_replay(room);
        Advice { size: needed * margin.factor(), margin }
    }

    /// The least buffer for which the recommended capacity is no more than the link's.
    fn buffer_by_replay(&self, capacity: f64) -> Advice {
        let for_buffer = |buffer| self.capacity_by_replay(Unknown::CapacityForBuffer(buffer), None);
        let [least, most] = [0.0, MOST_ROOM].map(|room| {
            let slower = capacity / self.rule.over_replay(room).factor();
            self.need(Unknown::BufferForCapacity(slower), self.options.target)
        });
        let is_enough = |buffer: f64| for_buffer(buffer).size <= capacity;
        let size = if least >= most || is_enough(least) {
            least
        } else {
            let ends = (least.max(SMALLEST_BUFFER * most).ln(), most.ln());
            least_where(ends, BUFFER_TOLERANCE, |place| is_enough(place.exp())).exp()
        };
        Advice { size, margin: for_buffer(size).margin }
    }

    /// The size that was found, or more where the target is so rare that the model must speak.
    fn by_model(&self, unknown: Unknown) -> Result<Advice> {
        let (margin, found) = (self.rule.over_model(), self.found.solution.value);
        let stand_in = self.found.stand_in.as_ref().filter(|_| margin.total > 0.0);
        let Some(stand_in) = stand_in else { return Ok(Advice { size: found, margin }) };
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
        Ok(Advice { size, margin })
    }
}
