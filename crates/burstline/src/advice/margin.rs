//! How much to add to what a trace needed, so that the link also holds in the time to come.
//!
//! On a logarithmic scale the margin at 90 % confidence is
//!
//! ```text
//! floor + weight × √drift × (1 + room)
//! ```
//!
//! The drift says how much the parts of the trace differ. The room says how much more the same
//! bursts would need if they lasted longer. docs/accuracy.md has the record on real traffic.
//!
//! For a week or more of polls, the part after the floor comes from their outlook instead, as a
//! forecast's size does.
//!
//! A stricter goal never gets a smaller size. The drift does not depend on the goal, and the room
//! only moves the size toward the need of a stricter goal, never past it.
//!
//! The weight rises from 0.3, where five slots or more may overflow, to 1.2, where one may. So rare
//! a target has a meaning only over many periods, and the worst of them sets it. The confidence
//! scales the margin as Student's t with four degrees of freedom does.
//!
//! For a rare target the model's need also gets the floor and the drift, and the larger size wins.
//! A recommended buffer is the least for which the recommended capacity fits the link. Every row of
//! a plan keeps today's factor, which is cautious for many copies.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

use crate::numeric::special::student_point;
use crate::statistics::drift::unseen_rise;

/// The least margin at 90 % confidence. Traffic that was steady so far may still drift later.
const FLOOR: f64 = 0.06;
/// No margin multiplies the need by more than this. Where more is likely, only a longer measurement
/// can tell how much.
const CEILING: f64 = 10.0;
/// The weight where the trace shows the target well. This and the next are the values that cost
/// least on real traffic, rounded; benches/accuracy finds them.
const USUAL_WEIGHT: f64 = 0.3;
/// Over the root of their number, this allows for larger transfers. It cost least on the kernel's
/// runs, none of which had fewer transfers than the next.
const LUCK_OF_TRANSFERS: f64 = 3.2;
const FEWEST_TRANSFERS: u64 = 30;
/// The weight where one slot of the trace decides the need.
const RARE_WEIGHT: f64 = 1.2;
/// The trace shows a target well if this many of its slots may overflow.
pub(crate) const AMPLE_OVERFLOWS: f64 = 5.0;
/// The target at which the weeks of an outlook are measured.
const WEEKLY_TARGET: f64 = 0.01;
/// The room is measured with the buffer and the target both divided by this.
pub(super) const STRICTER: f64 = 10.0;
/// More room than this comes from single spikes, which say little of longer bursts.
pub(super) const MOST_ROOM: f64 = 1.5;
/// The confidence at which the constants above hold.
const USUAL_CONFIDENCE: f64 = 0.9;
/// Surprises in real traffic have tails like those of Student's t with this many degrees of freedom.
const DEGREES_OF_FREEDOM: f64 = 4.0;

/// What the margin in a recommended size is made of. It displays as one line.
///
/// Each part is a share of the capacity that the margin is added to, so that 0.1 is 10 %, and the
/// parts add up to `total`. A buffer is recommended as if the link were slower by this margin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Margin {
    /// What the margin is added to.
    pub basis: Basis,
    /// The whole margin.
    pub total: f64,
    /// The part that even steady traffic gets.
    pub floor: f64,
    /// The part for the differences between one stretch of the trace and another, and for the
    /// growth of weeks of polls.
    pub drift: f64,
    /// The part for bursts that last longer than those that were seen.
    pub longer_bursts: f64,
    /// The part for a target so rare that the trace barely shows it, or does not show it at all.
    pub rare_target: f64,
    /// For polls with a sample, the part for the sample being short.
    pub short_sample: f64,
}

/// What a [`Margin`] is added to. It is whichever gives the larger size.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Basis {
    /// What the trace itself needed. For a target that it cannot show, that is with no overflow.
    Replay,
    /// What the fitted model needs.
    Model,
    /// What polls need once the bursts of a sample are laid over them.
    Sample,
}

/// The margin for one trace, target and confidence.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MarginRule {
    drift: f64,
    /// From 0 where the trace shows the target well, to 1 where one slot decides the need.
    rarity: f64,
    /// How far the confidence reaches: 0 at 50 %, and 1 at the usual 90 %.
    reach: f64,
    /// For polls with a sample, the logarithm of what its being short adds at the usual confidence.
    short_sample: Option<f64>,
    /// For weeks of polls, the logarithm of what their outlook adds.
    weekly: Option<f64>,
    /// For transfers, the logarithm of what larger ones to come add at the usual confidence.
    larger_transfers: Option<f64>,
}

impl MarginRule {
    /// `overflows` is the number of the trace's slots that the target allows to overflow.
    pub(crate) fn new(drift: f64, overflows: f64, confidence: f64) -> Self {
        let step = (1.0 - overflows.ln() / AMPLE_OVERFLOWS.ln()).clamp(0.0, 1.0);
        let point = |confidence| student_point(DEGREES_OF_FREEDOM, confidence).max(0.0);
        // This curve leaves 0 and reaches 1 with no slope, so the margin has no kink.
        let rarity = step * step * (3.0 - 2.0 * step);
        Self {
            drift,
            rarity,
            reach: point(confidence) / point(USUAL_CONFIDENCE),
            short_sample: None,
            weekly: None,
            larger_transfers: None,
        }
    }

    /// The same rule for polls with a sample, which has this allowance for being short.
    pub(crate) fn for_sample(self, allowance: f64) -> Self {
        Self { short_sample: Some(allowance), ..self }
    }

    /// The same rule for weeks of polls, whose outlook gives this allowance. That holds all that
    /// varies from week to week at 1 %, so only a rarer `target` adds a part for being rare.
    pub(crate) fn for_weeks(self, allowance: f64, target: f64) -> Self {
        let rarer = (WEEKLY_TARGET / target).log10().clamp(0.0, 1.0);
        Self { weekly: Some(allowance), rarity: self.rarity * rarer, ..self }
    }

    /// The same rule for so many transfers. The few largest set their need, so it varies by chance.
    pub(super) fn for_transfers(self, count: u64) -> Self {
        let allowance = LUCK_OF_TRANSFERS / (count.max(FEWEST_TRANSFERS) as f64).sqrt();
        Self { larger_transfers: Some(allowance), ..self }
    }

    pub(super) fn is_rare(&self) -> bool {
        self.rarity > 0.0
    }

    /// The margin over the trace's need. `room` is the logarithm of the factor by which the trace
    /// needs more for the stricter goal.
    pub(super) fn over_replay(&self, room: f64) -> Margin {
        let reach = self.reach;
        let room = room.clamp(0.0, MOST_ROOM);
        let weight = |rarity: f64| {
            (USUAL_WEIGHT + rarity * (RARE_WEIGHT - USUAL_WEIGHT)) * self.drift.sqrt()
        };
        // The cap keeps the size from passing the need of the stricter goal.
        let for_room = |rarity: f64| (reach * weight(rarity)).min(1.0) * room;
        // Even at 50 % confidence, the long run holds worse episodes than one trace does.
        let typical = self.rarity * unseen_rise(self.drift);
        let for_drift = typical + reach * (weight(self.rarity) - typical);
        let drift = reach * weight(0.0);
        let longer_bursts = for_room(0.0);
        let rare_target = for_drift + for_room(self.rarity) - drift - longer_bursts;
        let longer_bursts = self.larger_transfers.map_or(longer_bursts, |it| reach * it);
        let basis = if self.short_sample.is_some() { Basis::Sample } else { Basis::Replay };
        let short_sample = reach * self.short_sample.unwrap_or(0.0);
        let floor = reach * FLOOR;
        let Some(allowance) = self.weekly else {
            return Margin::new(basis, [floor, drift, longer_bursts, rare_target, short_sample]);
        };
        // Weeks of polls have shown their long bursts. Those of a short sample may be longer still.
        let longer_bursts = if self.short_sample.is_some() { longer_bursts } else { 0.0 };
        let drift = (allowance - floor).max(0.0);
        Margin::new(basis, [floor, drift, longer_bursts, rare_target, short_sample])
    }

    /// The margin over the model's need. The model counts only as the trace ceases to show the
    /// target, and it has longer and worse bursts in it already.
    pub(super) fn over_model(&self) -> Margin {
        let scale = self.rarity * self.reach;
        let drift = scale * USUAL_WEIGHT * self.drift.sqrt();
        Margin::new(Basis::Model, [scale * FLOOR, drift, 0.0, 0.0, 0.0])
    }
}

impl Margin {
    /// `parts` are logarithms of factors, in the order of the fields. They share the total in
    /// proportion.
    fn new(basis: Basis, parts: [f64; 5]) -> Self {
        let sum: f64 = parts.iter().sum();
        let total = sum.exp().min(CEILING) - 1.0;
        let [floor, drift, longer_bursts, rare_target, short_sample] =
            parts.map(|part| if sum > 0.0 { total * part.max(0.0) / sum } else { 0.0 });
        Self { basis, total, floor, drift, longer_bursts, rare_target, short_sample }
    }

    pub(crate) fn factor(&self) -> f64 {
        1.0 + self.total
    }
}

impl Display for Margin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let percent = |share: f64| (100.0 * share).round();
        let basis = match self.basis {
            Basis::Replay => "the trace's own need",
            Basis::Model => "the model's need",
            Basis::Sample => "the need with the sample",
        };
        let parts = [
            (self.floor, "as a floor"),
            (self.drift, "for drift"),
            (self.longer_bursts, "for longer bursts"),
            (self.rare_target, "for so rare a target"),
            (self.short_sample, "for a short sample"),
        ];
        // The running total is what is rounded, so that the figures shown add up.
        let mut sum = 0.0;
        let mut shown = Vec::new();
        for (share, reason) in parts {
            let figure = percent(sum + share) - percent(sum);
            sum += share;
            if figure > 0.0 {
                shown.push(format!("{figure} % {reason}"));
            }
        }
        if shown.is_empty() {
            write!(f, "nothing over {basis}")
        } else {
            write!(f, "{} % over {basis}: {}", percent(sum), shown.join(", "))
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{assert_near, cases};

    #[test]
    fn a_worked_example_in_words() {
        let margin = MarginRule::new(0.16, 100.0, 0.9).over_replay(0.5);
        assert_near(margin.factor(), (0.06f64 + 0.3 * 0.4 * 1.5).exp(), 1e-12);
        assert_eq!(
            margin.to_string(),
            "27 % over the trace's own need: 7 % as a floor, 13 % for drift, 7 % for longer bursts"
        );
    }

    #[test]
    fn there_is_a_floor_and_a_ceiling_and_nothing_at_even_odds() {
        assert_near(MarginRule::new(0.0, 100.0, 0.9).over_replay(1.0).factor(), FLOOR.exp(), 1e-12);
        assert_eq!(MarginRule::new(0.6, 1e-6, 0.999).over_replay(9.0).factor(), CEILING);
        assert!(MarginRule::new(0.3, 100.0, 0.5).over_replay(1.0).total < 1e-12);
    }

    proptest! {
        #![proptest_config(cases(2000))]

        #[test]
        fn a_stricter_question_never_gets_less(
            drift in 0.0..=0.6f64, overflows in 0.5..8.0f64, confidence in 0.5..0.99f64,
            room in 0.0..2.0f64, share in 0.0..1.0f64,
        ) {
            let factor = |overflows, confidence, room| {
                MarginRule::new(drift, overflows, confidence).over_replay(room).factor() + 1e-9
            };
            let before = factor(overflows, confidence, room) - 2e-9;
            prop_assert!(factor(share * overflows, confidence, room) >= before);
            prop_assert!(factor(overflows, confidence + 0.009 * share, room) >= before);
            // The need rises, and at worst that of the stricter goal stays as it was.
            let risen = share * room;
            prop_assert!(risen.exp() * factor(overflows, confidence, room - risen) >= before);
        }
    }
}
