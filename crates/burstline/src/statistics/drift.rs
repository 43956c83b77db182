//! How much the level of traffic moves from one part of a trace to another.

use std::borrow::Cow;

use super::moments::{self, Sums};

/// Eight parts are enough to measure a spread, and each is still long beside most bursts.
const PARTS: usize = 8;
/// A part below this share of the whole's level is an idle spell. How idle it is says nothing about
/// how busy the traffic can get, so it counts as if it were at this share.
const IDLE_SHARE: f64 = 0.3;
/// Only idle spells take the drift higher than this, so it is taken as no more.
const MOST_DRIFT: f64 = 0.6;

/// The standard deviation of the logarithm of the level over eight equal parts of the trace, or
/// `None` with fewer than two slots for each. It is 0 for steady traffic, and 0.1 where the parts
/// differ by about 10 %.
///
/// The level is the root mean square of the amounts, which rises with a part's bursts as well as
/// with its mean. It does not depend on the question that is asked.
pub(crate) fn drift(amounts: &[f64]) -> Option<f64> {
    let slots = moments::known(amounts).count();
    if slots < 2 * PARTS {
        return None;
    }
    let known: Cow<[f64]> =
        if slots == amounts.len() { amounts.into() } else { moments::known(amounts).collect() };
    let mean_squares: [f64; PARTS] = std::array::from_fn(|part| {
        let sums = Sums::about(0.0, &known[part * slots / PARTS..(part + 1) * slots / PARTS]);
        sums.squares / sums.count
    });
    let whole = moments::mean(&mean_squares)?;
    // A trace of nothing but zeros gives NaN here, which `max` turns into a steady level.
    let levels = mean_squares.map(|square| (square / whole).sqrt().max(IDLE_SHARE).ln());
    Some(moments::variance(&levels)?.sqrt().min(MOST_DRIFT))
}

/// The highest of ten normal draws is this many standard deviations above their mean, in the median.
const WORST_PERIOD: f64 = 1.5;

/// The logarithm of the factor by which the long run typically needs more than one trace did, for a
/// target so rare that only the worst of the traffic counts.
pub(crate) fn unseen_rise(drift: f64) -> f64 {
    WORST_PERIOD * drift
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_near;

    #[test]
    fn two_levels_have_the_deviation_of_their_logarithms() {
        let mut amounts = [[10.0; 40], [15.0; 40]].concat();
        amounts.insert(7, f64::NAN);
        assert_near(drift(&amounts).unwrap(), 1.5f64.ln() / 2.0 * (8.0f64 / 7.0).sqrt(), 1e-12);
    }

    #[test]
    fn steady_traffic_has_none_and_an_idle_spell_counts_only_so_far() {
        assert!(drift(&[5.0; 16]) < Some(1e-12) && drift(&[0.0; 16]) < Some(1e-12));
        assert_eq!(drift(&[5.0; 15]), None);
        let with_quiet_start = |level| drift(&[vec![level; 10], vec![100.0; 70]].concat()).unwrap();
        assert_near(with_quiet_start(0.0), with_quiet_start(1.0), 1e-4);
    }
}
