//! The wavelet estimate of the Hurst parameter (Abry and Veitch, 1998), over octaves that a test
//! of fit chooses (Veitch, Abry and Taqqu, 2003).
//!
//! The line ends at the coarsest octave and spans at least four. It starts at the first octave if a
//! chi-squared test accepts that. Otherwise it starts one octave above the first start that is
//! accepted, or at the third if none is. The interval is widened for the octaves' excess scatter,
//! and for what may be left of a bend. Where the diagram bends, it covers more often than it
//! claims.
//!
//! In about one run in 200 of exact FGN, the test rejects the fine octaves by chance. The estimate
//! then rests on a few coarse ones and can be far off, which its wide interval shows.

use super::log_scale::{self, FEWEST_COEFFICIENTS, Octave};
use crate::numeric::special::{NORMAL_95, chi_squared_tail};
use crate::statistics::Interval;

const FEWEST_OCTAVES: usize = 4;
/// Octaves that fit a line with a smaller p-value than this are taken not to follow one.
const LEVEL: f64 = 0.01;
/// The octaves that are left out by custom, as showing the slotting more than the traffic.
const USUAL_START: usize = 2;
/// The finest octaves, whose slope tells whether there is correlation to lose.
const FINE_OCTAVES: usize = 3;

/// The fewest consecutive slots that give an estimate.
pub(crate) const FEWEST_SLOTS: usize = ((FEWEST_COEFFICIENTS + 4) << FEWEST_OCTAVES) - 4;

/// A line through a run of octaves.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Scaling {
    pub hurst: f64,
    /// The standard error, widened when the octaves scatter more than theory allows.
    error: f64,
    /// How much of a bend may be left in the estimate.
    drift: f64,
    pub finest: usize,
    pub coarsest: usize,
    /// The chance that octaves on a true line would scatter so much.
    pub p_value: f64,
    /// The height of the line at octave 0.
    level: f64,
}

/// H from the slope of the log-scale diagram, or `None` for a series too short or too flat.
pub(crate) fn hurst(amounts: &[f64]) -> Option<Interval> {
    Scaling::of(&log_scale::diagram(amounts)).map(|scaling| scaling.interval())
}

/// Whether some stretch with no missing slot is long enough for an estimate.
pub(crate) fn is_long_enough(amounts: &[f64]) -> bool {
    amounts.split(|amount| amount.is_nan()).any(|stretch| stretch.len() >= FEWEST_SLOTS)
}

impl Scaling {
    /// The line through the longest run of octaves, up to the coarsest, that passes the test.
    pub(crate) fn of(octaves: &[Octave]) -> Option<Self> {
        let last_start = octaves.len().checked_sub(FEWEST_OCTAVES)?;
        let from = |start: usize| Self::through(&octaves[start..]);
        let start = match (0..=last_start).find(|&start| from(start).p_value >= LEVEL) {
            Some(0) => 0,
            // A bend that shows in one octave is still there in the next, just too small to show.
            Some(start) => last_start.min(start + 1),
            // With no line to choose, most of the data make the steadiest summary.
            None => last_start.min(USUAL_START),
        };
        // The bias from a bend falls by √2 an octave for bursts, and faster for short memory. So
        // what is left of it is about what the last two octaves took away.
        let line = from(start);
        Some(Self { drift: from(start.saturating_sub(2)).hurst - line.hurst, ..line })
    }

    /// Slots bend the finest octaves even of exact FGN, by an amount that H sets. That is taken
    /// off, so that the octaves with most of the data can be used.
    fn through(octaves: &[Octave]) -> Self {
        // The bend depends on the H that is sought, so each fit gives the bend for the next.
        let mut line = Self::regress(octaves, |_| 0.0);
        for _ in 0..3 {
            line = Self::regress(octaves, log_scale::bend(line.hurst.clamp(0.05, 1.9)));
        }
        // Moving H moves the bend too, which makes the diagram more or less telling than a line.
        let near = line.hurst.clamp(0.05, 1.9);
        let moved = Self::regress(octaves, log_scale::bend(near + 0.01)).hurst;
        Self { error: line.error / (1.0 - (moved - line.hurst) / 0.01), ..line }
    }

    fn regress(octaves: &[Octave], bend: impl Fn(usize) -> f64) -> Self {
        let sum = |of: &dyn Fn(f64, f64) -> f64| {
            let term = |o: &Octave| of(o.number as f64, o.log_energy - bend(o.number)) / o.variance;
            octaves.iter().map(term).sum::<f64>()
        };
        let total = sum(&|_, _| 1.0);
        let centre = sum(&|x, _| x) / total;
        let height = sum(&|_, y| y) / total;
        let spread = sum(&|x, _| (x - centre).powi(2));
        let slope = sum(&|x, y| (x - centre) * y) / spread;
        let misfit = sum(&|x, y| (y - height - slope * (x - centre)).powi(2));
        let freedom = (octaves.len() - 2) as f64;
        Self {
            hurst: (slope + 1.0) / 2.0,
            error: ((misfit / freedom).max(1.0) / spread).sqrt() / 2.0,
            drift: 0.0,
            finest: octaves[0].number,
            coarsest: octaves[octaves.len() - 1].number,
            p_value: chi_squared_tail(freedom, misfit),
            level: height - slope * centre,
        }
    }

    pub(crate) fn interval(&self) -> Interval {
        Interval::normal(self.hurst, self.error + self.drift.abs() / NORMAL_95)
    }

    /// log2 of the energy that the line gives an octave.
    pub(crate) fn height(&self, number: usize) -> f64 {
        self.level + (2.0 * self.hurst - 1.0) * number as f64
    }

    /// Whether the diagram climbs through the fine octaves and is level in those of this line.
    ///
    /// Level means that H = ½ is not rejected, and that the estimate is nearer to it than to the
    /// fine octaves' own, or to ¾, the middle of long memory.
    pub(crate) fn shows_short_memory(&self, octaves: &[Octave]) -> bool {
        let fine = Self::through(&octaves[..FINE_OCTAVES]);
        let is_level = self.hurst - NORMAL_95 * self.error <= 0.5
            && self.hurst < (0.5 + fine.hurst.min(0.75)) / 2.0;
        let fall = fine.hurst - self.hurst.max(0.5);
        let falls_clearly = fall > NORMAL_95 * fine.error.hypot(self.error);
        self.finest > 1 && is_level && fine.hurst > 0.6 && falls_clearly
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::samples::{autoregression, fgn, white};

    #[test]
    fn the_interval_covers_the_truth_with_and_without_memory() {
        for truth in [0.3, 0.5, 0.8] {
            let covers = |&seed: &u64| {
                let interval = hurst(&fgn(truth, seed, 4096)).unwrap();
                (interval.low..interval.high).contains(&truth)
            };
            let covered = (0..400).filter(covers).count();
            assert!((368..=394).contains(&covered), "{covered} of 400 at {truth}");
        }
    }

    #[test]
    fn the_interval_allows_for_the_slow_approach_of_bursts_to_their_power_law() {
        let bursts = crate::Ppbp::new(3.0, 1.0, 1.0, 1.5).unwrap();
        let model = crate::Model::new(1.0, crate::Unit::default(), vec![bursts.into()]).unwrap();
        let found =
            (0..100).map(|seed| hurst(model.sample(1 << 15, seed).unwrap().amounts()).unwrap());
        assert!(found.filter(|h| (h.low..h.high).contains(&0.75)).count() >= 89);
    }

    #[test]
    fn a_trend_and_gaps_change_little_and_a_walk_gives_three_halves() {
        let plain = white(1, 1 << 16);
        let expected = hurst(&plain).unwrap().estimate;
        let mut changed: Vec<_> =
            plain.iter().enumerate().map(|(i, x)| x + 1e-8 * (i * i) as f64).collect();
        assert!((hurst(&changed).unwrap().estimate - expected).abs() < 1e-6);
        for amount in changed.iter_mut().step_by(9000) {
            *amount = f64::NAN;
        }
        assert!((hurst(&changed).unwrap().estimate - expected).abs() < 0.01);
        assert!((hurst(&autoregression(1.0, 1, 1 << 16)).unwrap().estimate - 1.5).abs() < 0.04);
    }

    #[test]
    fn short_memory_is_told_from_long_and_from_none() {
        let count = |draw: &dyn Fn(u64) -> Vec<f64>| {
            let is_short = |&seed: &u64| {
                let octaves = log_scale::diagram(&draw(seed));
                Scaling::of(&octaves).unwrap().shows_short_memory(&octaves)
            };
            (0..50).filter(is_short).count()
        };
        assert!(count(&|seed| autoregression(0.8, seed, 1 << 14)) >= 40);
        assert_eq!(count(&|seed| fgn(0.8, seed, 1 << 14)), 0);
        assert_eq!(count(&|seed| white(seed, 1 << 14)), 0);
    }

    #[test]
    fn short_or_flat_series_give_nothing() {
        assert!(hurst(&white(1, FEWEST_SLOTS)).is_some());
        assert_eq!(hurst(&white(1, FEWEST_SLOTS - 1)), None);
        assert_eq!((hurst(&[0.1; 5000]), hurst(&[0.0; 5000]), hurst(&[])), (None, None, None));
    }
}
