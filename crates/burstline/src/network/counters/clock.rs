//! One clock and one unit for counters that were polled at their own times.

use crate::error::{Result, Setting, refuse};
use crate::network::demands::SAME_SLOT;
use crate::network::naming::NamedSeries;
use crate::trace::Trace;

/// A counter whose slots are so many times those of the clock says nothing of single slots.
const COARSE: f64 = 1.5;
/// The clock is sought among at most so many counters, since each is compared with all.
const MOST_TRIED: usize = 100;
/// An edge that is within this share of a slot of another lies on it.
const ROUNDING: f64 = 1e-6;

/// The slots that all counters are brought to.
pub(super) struct Clock {
    /// The counter whose slots and unit they are.
    pub first: Trace,
    title: String,
    pub start: f64,
    pub slots: usize,
}

impl Clock {
    /// It has the median length of a slot, and the edges that move the counters least.
    pub fn of(all: &[&NamedSeries]) -> Result<Self> {
        let mut by_slot = all.to_vec();
        by_slot.sort_by(|a, b| a.trace.slot().total_cmp(&b.trace.slot()));
        let slot = by_slot[all.len() / 2].trace.slot();
        by_slot.retain(|series| series.trace.slot() == slot);
        let moves = |to: &NamedSeries| -> f64 {
            let offset =
                |it: &&NamedSeries| (it.trace.origin().start - to.trace.origin().start) / slot;
            by_slot.iter().map(offset).map(|offset| (offset - offset.round()).abs()).sum()
        };
        let tried = by_slot.iter().step_by(by_slot.len().div_ceil(MOST_TRIED));
        let chosen = tried.min_by(|a, b| moves(a).total_cmp(&moves(b))).unwrap_or(&all[0]);

        let zero = chosen.trace.origin().start;
        let mut first = f64::INFINITY;
        let mut end = f64::NEG_INFINITY;
        for NamedSeries { trace, .. } in all {
            let start = (trace.origin().start - zero) / slot;
            first = first.min(start.round());
            end = end.max((start + trace.whole_slots().len() as f64 * trace.slot() / slot).round());
        }
        if end <= first {
            refuse!(Empty, "the counters fill no whole slot; give a shorter {}", Setting::Slot);
        }
        Ok(Self {
            first: chosen.trace.clone(),
            title: chosen.title().into(),
            start: zero + first * slot,
            slots: (end - first) as usize,
        })
    }

    pub fn time_of(&self, slot: usize) -> f64 {
        self.start + slot as f64 * self.first.slot()
    }

    pub fn is_too_fine_for(&self, series: &NamedSeries) -> bool {
        series.trace.slot() > COARSE * self.first.slot()
    }

    /// What a series counted in each slot. A negative amount is no traffic, and so is missing.
    pub fn amounts(&self, series: &NamedSeries) -> Result<Vec<f64>> {
        let factor = series.factor_to(&self.title, self.first.unit())?;
        let in_unit = |&amount: &f64| if amount < 0.0 { f64::NAN } else { amount * factor };
        let own: Vec<f64> = series.trace.whole_slots().iter().map(in_unit).collect();
        // These count in the series' own slots.
        let mut length = self.first.slot() / series.trace.slot();
        let mut start = (self.start - series.trace.origin().start) / series.trace.slot();
        let drift = (length - 1.0).abs() * own.len() as f64;
        if drift <= SAME_SLOT && (start - start.round()).abs() <= SAME_SLOT {
            length = 1.0;
            start = start.round();
        }
        let edge = |slot: usize| start + slot as f64 * length;
        Ok((0..self.slots).map(|slot| between(&own, edge(slot), edge(slot + 1))).collect())
    }
}

/// The traffic between two times, which count in slots.
fn between(amounts: &[f64], from: f64, to: f64) -> f64 {
    if from < -ROUNDING || to > amounts.len() as f64 + ROUNDING {
        return f64::NAN;
    }
    let first = (from + ROUNDING) as usize;
    let end = (to - ROUNDING).ceil() as usize;
    let part = |slot: usize| {
        let up_to = |time: f64| share_of_slot(amounts, slot, time - slot as f64);
        up_to(to) - up_to(from)
    };
    (first..end).map(part).sum()
}

/// The traffic in this first `share` of a slot.
///
/// An even spread would flatten every peak that straddles two slots of the clock. So the running
/// total follows a cubic, with the limit of Fritsch and Carlson (1980) that keeps it from falling.
fn share_of_slot(amounts: &[f64], slot: usize, share: f64) -> f64 {
    let own = amounts[slot];
    if share <= 0.0 {
        return 0.0;
    } else if share >= 1.0 {
        return own;
    }
    let rate_towards = |neighbour: usize| {
        let other = amounts.get(neighbour).filter(|other| !other.is_nan()).unwrap_or(&own);
        own.midpoint(*other).min(3.0 * own)
    };
    let rest = 1.0 - share;
    let bend = rate_towards(slot.saturating_sub(1)) * rest - rate_towards(slot + 1) * share;
    own * share * share * (3.0 - 2.0 * share) + share * rest * bend
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn a_steady_rise_is_moved_exactly() {
        assert_near(between(&[1.0, 2.0, 3.0, 4.0, 5.0], 1.25, 2.25), 2.25, 1e-12);
        assert!(between(&[1.0, f64::NAN, 3.0], 0.5, 1.5).is_nan());
        assert!(between(&[1.0, 2.0], 1.5, 2.5).is_nan());
    }

    proptest! {
        #[test]
        fn no_traffic_is_lost_or_negative(
            amounts in prop::collection::vec(prop_oneof![Just(0.0), 0.0..100.0], 4), cut in 0.01..1.99f64,
        ) {
            let parts = [(0.0, cut), (cut, 2.0 * cut), (2.0 * cut, 4.0)];
            let parts = parts.map(|(from, to)| between(&amounts, from, to));
            prop_assert!(parts.iter().all(|&part| part > -1e-9));
            prop_assert!((parts.iter().sum::<f64>() - amounts.iter().sum::<f64>()).abs() < 1e-3);
        }
    }
}
