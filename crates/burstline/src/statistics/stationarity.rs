//! Whether a series is steady enough for one model to describe all of it.
//!
//! Long memory looks like shifts, trends and cycles, so each is tested against noise that may have
//! long memory. Each test has a nominal level of 0.5 %, and a finding must also be large enough to
//! matter. `level` tests for shifts, trends and random walks, and `cycle` for cycles. `flat_top`
//! looks for a full link.
//!
//! Under a cycle, the level is tested on the means of whole cycles, which takes 24 of them. Less
//! than two turns of a cycle can show only as a walk, a trend or a shift. Only one cycle is
//! reported, so quiet weekends stay within the busy periods of a daily cycle.

use super::level::{self, BLOCKS};
use super::{Change, Profile, cycle};

/// The ways in which a series is not stationary.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Stationarity {
    pub cycle: Option<Profile>,
    pub change: Option<Change>,
}

impl Stationarity {
    /// Tests `amounts`. `expected` holds the likely periods of a cycle, in slots.
    pub(crate) fn of(amounts: &[f64], expected: &[f64]) -> Self {
        let cycle = cycle::find(amounts, expected);
        let length = (amounts.len() as f64 / BLOCKS as f64).max(1.0);
        // Blocks of whole cycles hide the cycle, and show what else goes on.
        let length =
            cycle.as_ref().map_or(length, |cycle| (length / cycle.period).ceil() * cycle.period);
        Self { change: level::change(amounts, length), cycle }
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::statistics::hurst::{wavelet, whittle};
    use crate::statistics::samples::{autoregression, fgn, white};
    use crate::testing::assert_near;

    const SLOTS: usize = 8192;

    fn plus(noise: Vec<f64>, shape: impl Fn(f64) -> f64) -> Vec<f64> {
        noise.iter().zip(0..).map(|(value, slot)| 100.0 + value + shape(f64::from(slot))).collect()
    }

    fn test(amounts: &[f64]) -> Stationarity {
        Stationarity::of(amounts, &[])
    }

    #[test]
    fn steady_noise_seldom_raises_an_alarm() {
        let alarms = |draw: &dyn Fn(u64) -> Vec<f64>| {
            (0..60)
                .map(|seed| test(&draw(seed)))
                .filter(|found| found.cycle.is_some() || found.change.is_some())
                .count()
        };
        assert!(alarms(&|seed| fgn(0.8, seed, 4096)) <= 2);
        assert!(alarms(&|seed| autoregression(0.95, seed, 4096)) <= 2);
    }

    #[test]
    fn shifts_are_found_at_their_slots_through_gaps_and_an_episode() {
        let mut amounts =
            plus(white(1, SLOTS), |t| if (3000.0..5555.0).contains(&t) { 8.0 } else { 0.0 });
        amounts[1000..1700].fill(f64::NAN);
        amounts[7000] = 1e6;
        let Stationarity { cycle: None, change: Some(Change::Shifts { at, levels }) } =
            test(&amounts)
        else {
            panic!("{:?}", test(&amounts))
        };
        assert_eq!(at, [3000, 5555]);
        assert_near(levels[1] - levels[0], 8.0, 0.02);
    }

    #[test]
    fn a_trend_is_told_from_a_walk() {
        let found = test(&plus(fgn(0.7, 1, SLOTS), |t| 3.0 * t / SLOTS as f64));
        let Some(Change::Trend { from, to }) = found.change else { panic!("{found:?}") };
        assert_near(to - from, 3.0, 0.2);
        let is_walk = |&seed: &u64| {
            matches!(test(&autoregression(1.0, seed, SLOTS)).change, Some(Change::Walk { .. }))
        };
        assert!((0..20).filter(is_walk).count() >= 16);
    }

    #[test]
    fn a_wave_and_a_pulse_give_their_period() {
        for period in [97.3, 720.0, 1900.0] {
            let wave = plus(fgn(0.8, 1, SLOTS), |t| 2.0 * (TAU * t / period).sin());
            let height = |t: f64| if (t / period + 0.5).fract() < 0.1 { 8.0 } else { 0.0 };
            let pulse = plus(fgn(0.8, 2, SLOTS), height);
            for found in [test(&wave), test(&pulse)] {
                assert_near(found.cycle.expect("a cycle").period, period, 0.02);
                assert_eq!(found.change, None);
            }
        }
    }

    #[test]
    fn growth_shows_under_a_cycle_and_regular_gaps_are_no_cycle() {
        let growing = plus(white(1, SLOTS), |t| 3.0 * (TAU * t / 24.0).sin() + t / 2000.0);
        let found = Stationarity::of(&growing, &[24.0]);
        assert!(found.cycle.is_some() && matches!(found.change, Some(Change::Trend { .. })));
        let gappy = plus(white(1, SLOTS), |t| if t % 288.0 < 100.0 { f64::NAN } else { 0.0 });
        assert_eq!(Stationarity::of(&gappy, &[288.0]), Stationarity { cycle: None, change: None });
    }

    proptest::proptest! {
        #![proptest_config(crate::testing::cases(60))]

        #[test]
        fn odd_series_give_finite_findings(
            runs in proptest::collection::vec((0..7usize, 1..60usize), 0..30), period in 1.0..300.0,
        ) {
            let values = [0.0, 0.0, 1.0, -3.0, 1e-200, 1e150, f64::NAN];
            let amounts: Vec<f64> = runs.iter().flat_map(|&(at, count)| vec![values[at]; count]).collect();
            let found = Stationarity::of(&amounts, &[period]);
            let hursts = [wavelet::hurst, whittle::hurst].map(|of| of(&amounts));
            let text = format!("{:?}", (found.change, found.cycle.map(|c| (c.swing(), c.busy())), hursts));
            proptest::prop_assert!(!text.contains("NaN") && !text.contains("inf"), "{text}");
        }
    }
}
