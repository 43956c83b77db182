//! What a trace needed, with the margin for the time to come. No model is fitted.

use super::margin::{MOST_ROOM, Margin, MarginRule, STRICTER};
use crate::numeric::search::least_where;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::drift::drift;
use crate::statistics::moments;

/// A recommended buffer is found to this share of itself.
const BUFFER_TOLERANCE: f64 = 1e-4;
/// The search for it reaches down to this share of the largest that it could be.
const SMALLEST_BUFFER: f64 = 1e-9;

/// A capacity for each slot or a buffer, as the unknown is, before and after its margin.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Advice {
    /// The size that the margin is added to.
    #[allow(dead_code)]
    pub needed: f64,
    /// The size to buy.
    pub size: f64,
    pub margin: Margin,
}

/// The need of a replay, with its margin, or `None` for amounts too few to show their drift.
///
/// `needed` is what `replay::least` gives for the same question, if the caller has it already.
#[allow(dead_code)]
pub(crate) fn advise_by_replay(
    amounts: &[f64],
    measure: Measure,
    unknown: Unknown,
    target: f64,
    confidence: f64,
    needed: Option<f64>,
) -> Option<Advice> {
    let rule = margin_rule(amounts, drift(amounts)?, target, confidence);
    let need = &|unknown, target| replay::least(amounts, measure, unknown, target);
    Some(ReplayAdviser { need, target, rule }.advise(unknown, needed))
}

/// No margin that [`advise_by_replay`] gives for these amounts has a larger factor than this,
/// whatever the measure and the buffer. It takes no replay.
#[allow(dead_code)]
pub(crate) fn largest_margin_factor(amounts: &[f64], target: f64, confidence: f64) -> Option<f64> {
    Some(margin_rule(amounts, drift(amounts)?, target, confidence).over_replay(MOST_ROOM).factor())
}

pub(crate) fn margin_rule(amounts: &[f64], drift: f64, target: f64, confidence: f64) -> MarginRule {
    MarginRule::new(drift, target * moments::known(amounts).count() as f64, confidence)
}

/// Traffic, what it must meet, and the rule for its margin.
#[derive(Clone, Copy)]
pub(crate) struct ReplayAdviser<'a> {
    /// What the traffic needs for an unknown and a target.
    pub need: &'a (dyn Fn(Unknown, f64) -> f64 + Sync),
    pub target: f64,
    pub rule: MarginRule,
}

impl ReplayAdviser<'_> {
    pub(crate) fn advise(&self, unknown: Unknown, needed: Option<f64>) -> Advice {
        let needed = needed.unwrap_or_else(|| self.need(unknown, self.target));
        match unknown {
            Unknown::BufferForCapacity(capacity) => self.buffer(capacity, needed),
            _ => self.capacity(unknown, needed),
        }
    }

    fn need(&self, unknown: Unknown, target: f64) -> f64 {
        (self.need)(unknown, target)
    }

    fn capacity(&self, unknown: Unknown, needed: f64) -> Advice {
        let stricter =
            self.need(unknown.with_buffer_times(STRICTER.recip()), self.target / STRICTER);
        let room = if needed > 0.0 { (stricter / needed).ln() } else { 0.0 };
        let margin = self.rule.over_replay(room);
        Advice { needed, size: needed * margin.factor(), margin }
    }

    /// The least buffer for which the recommended capacity is no more than the link's.
    fn buffer(&self, capacity: f64, needed: f64) -> Advice {
        let for_buffer = |buffer| self.advise(Unknown::CapacityForBuffer(buffer), None);
        let [least, most] = [0.0, MOST_ROOM].map(|room| {
            let slower = capacity / self.rule.over_replay(room).factor();
            self.need(Unknown::BufferForCapacity(slower), self.target)
        });
        let is_enough = |buffer: f64| for_buffer(buffer).size <= capacity;
        let size = if least >= most || is_enough(least) {
            least
        } else {
            let ends = (least.max(SMALLEST_BUFFER * most).ln(), most.ln());
            least_where(ends, BUFFER_TOLERANCE, |place| is_enough(place.exp())).exp()
        };
        Advice { needed, size, margin: for_buffer(size).margin }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::cases;

    proptest! {
        #![proptest_config(cases(48))]

        #[test]
        fn the_size_lies_between_the_need_and_the_bound(
            amounts in prop::collection::vec(0.0..10.0, 16..200), buffer in 0.0..20.0,
            target in 1e-4..0.2, confidence in 0.5..0.999,
        ) {
            let (measure, unknown) = (Measure::Overflow, Unknown::CapacityForBuffer(buffer));
            let advice = advise_by_replay(&amounts, measure, unknown, target, confidence, None);
            let Advice { needed, size, .. } = advice.unwrap();
            prop_assert_eq!(needed, replay::least(&amounts, measure, unknown, target));
            let bound = largest_margin_factor(&amounts, target, confidence).unwrap();
            prop_assert!(needed <= size && size <= needed * bound, "{needed} {size} {bound}");
        }
    }
}
