//! The size at which a noisy measure falls to its target.
//!
//! Sizes are tried only on a fixed ladder, and the answer lies between two rungs. So a replay's luck
//! moves it little, and goals that differ a little see the same replays.

use std::collections::BTreeMap;

/// A search takes steps of at most this factor.
const LONGEST_STEP: f64 = 4.0;
/// What is taken for the slope of the miss, against the logarithm of the size, where none shows.
const USUAL_SLOPE: f64 = -1.5;

/// An answer that just fails is raised by this share of a rung.
const NUDGE: f64 = 0.1;
const ROUNDING: f64 = 1e-9;

pub(super) struct Ladder {
    /// The rungs in each doubling of the size.
    pub rungs: f64,
    pub least: f64,
    pub most: f64,
    /// A size is enough only if those so many rungs above it are too. A rare loss comes and goes.
    pub checked_above: &'static [i32],
}

impl Ladder {
    /// The least size at which `miss` is not above zero, or `None` if not even the largest is. The
    /// miss should be about straight against the size's logarithm, and may be minus infinity.
    pub fn search(&self, guess: f64, miss: impl Fn(f64) -> f64 + Sync) -> Option<f64> {
        let step = std::f64::consts::LN_2 / self.rungs;
        let size = |rung: f64| (rung * step).exp();
        let rung_of = |size: f64| (size.ln() / step).floor() as i32;
        let lowest = rung_of(self.least);
        let highest = rung_of(self.most).max(lowest) + 1;
        let longest = (LONGEST_STEP.ln() / step).round();
        let mut tried = BTreeMap::<i32, f64>::new();
        let mut next = rung_of(guess);
        loop {
            let low = next.clamp(lowest, highest - 1);
            let at =
                |rung: i32| tried.get(&rung).copied().unwrap_or_else(|| miss(size(rung.into())));
            let (below, above) = rayon::join(|| at(low), || at(low + 1));
            tried.extend([(low, below), (low + 1, above)]);
            let Some((&failing, &over)) = tried.iter().rfind(|(_, miss)| **miss > 0.0) else {
                if low == lowest {
                    return Some(self.least);
                }
                next = low + steps_to_zero(below, above, step).clamp(-longest, -1.0).floor() as i32;
                continue;
            };
            let Some((&enough, &under)) = tried.range(failing + 1..).next() else {
                if failing == highest {
                    return None;
                }
                next = low + steps_to_zero(below, above, step).clamp(1.0, longest) as i32;
                continue;
            };
            let share = if under.is_finite() { over / (over - under) } else { 1.0 };
            if enough > failing + 1 {
                let share = if under.is_finite() { share } else { 0.5 };
                next = failing + (share * f64::from(enough - failing)) as i32;
                next = next.min(enough - 1);
                continue;
            }
            let mut unchecked = self.checked_above.iter().map(|above| enough + above);
            match unchecked.find(|rung| *rung <= highest && !tried.contains_key(rung)) {
                Some(rung) => next = rung,
                None => {
                    // The answer must itself be enough, and the rung above is known to be.
                    let places = (0..).map(|tries| share + f64::from(tries) * NUDGE);
                    let mut sizes =
                        places.take_while(|&it| it < 1.0).map(|it| size(f64::from(failing) + it));
                    let found = sizes.find(|&size| miss(size) <= ROUNDING);
                    return Some(found.unwrap_or(size(enough.into())).max(self.least));
                }
            }
        }
    }
}

/// The rungs from the lower of two neighbours to where their line has no miss.
fn steps_to_zero(below: f64, above: f64, step: f64) -> f64 {
    let slope = above - below;
    let is_falling = slope.is_finite() && slope < USUAL_SLOPE * step / 4.0;
    -below / if is_falling { slope } else { USUAL_SLOPE * step }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const LADDER: Ladder = Ladder { rungs: 4.0, least: 1.0, most: 1e9, checked_above: &[1, 3] };

    proptest! {
        #[test]
        fn a_power_law_is_met_exactly(need in 2.0..1e8f64, guess in 1.0..1e9f64, power in 0.2..9.0) {
            let found = LADDER.search(guess, |size| power * (need / size).ln()).unwrap();
            prop_assert!((found / need - 1.0).abs() < 1e-9);
        }

        #[test]
        fn a_cliff_is_passed_by_less_than_a_rung(need in 2.0..1e8f64, guess in 1.0..1e9f64) {
            let miss = |size| if size < need { 1.0 } else { f64::NEG_INFINITY };
            let found = LADDER.search(guess, miss).unwrap();
            prop_assert!((1.0..1.19).contains(&(found / need)));
        }
    }

    #[test]
    fn the_ends_of_the_ladder_are_answers_too() {
        assert_eq!(LADDER.search(100.0, |_| -1.0), Some(1.0));
        assert_eq!(LADDER.search(100.0, |_| 1.0), None);
    }
}
