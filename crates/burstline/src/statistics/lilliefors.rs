//! Lilliefors' test: could these replications come from some normal law?

use serde::Serialize;

use super::moments;
use crate::numeric::special::ln_normal_tail;

const FEWEST: usize = 5;

/// The outcome of the test at the 5 % level.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Lilliefors {
    /// The greatest distance between the sample's distribution and the normal one fitted to it.
    pub statistic: f64,
    /// The distance that 5 % of normal samples exceed, by Stephens' approximation.
    pub critical_value: f64,
    pub normal: bool,
    pub skewness: f64,
    pub replications: usize,
}

impl Lilliefors {
    /// Tests a sample, unless it is tiny or all alike.
    pub(crate) fn test(values: &[f64]) -> Option<Self> {
        // The squares of tiny probabilities would underflow.
        let largest = values.iter().fold(0.0, |most, value| value.abs().max(most));
        let mut scores: Vec<f64> = values.iter().map(|value| value / largest).collect();
        let mean = moments::mean(&scores)?;
        let deviation = moments::variance(&scores)?.sqrt();
        if values.len() < FEWEST || deviation < 1e-12 {
            return None;
        }
        for score in &mut scores {
            *score = (*score - mean) / deviation;
        }
        scores.sort_by(f64::total_cmp);
        let count = scores.len() as f64;
        let distance = |(rank, score): (usize, &f64)| {
            let gap = ln_normal_tail(-score).exp() - rank as f64 / count;
            // The sample's distribution steps up at each score, so both sides of the step count.
            gap.max(count.recip() - gap)
        };
        let statistic = scores.iter().enumerate().map(distance).fold(0.0, f64::max);
        let critical_value = 0.895 / (count.sqrt() - 0.01 + 0.85 / count.sqrt());
        Some(Self {
            statistic,
            critical_value,
            normal: statistic <= critical_value,
            skewness: scores.iter().map(|score| score.powi(3)).sum::<f64>() / count,
            replications: scores.len(),
        })
    }

    /// Whether the mean of so many such values is near enough to normal, by Cochran's rule.
    pub(crate) fn suits_a_mean_of(&self, count: f64) -> bool {
        count > 25.0 * self.skewness * self.skewness
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::random::Random;

    #[test]
    fn it_rejects_one_normal_sample_in_twenty_and_nearly_every_skewed_one() {
        let mut random = Random::new(1, "test", 0);
        let mut room = Vec::new();
        let mut rejected = |count: usize, shape: fn(f64) -> f64| {
            let mut rejects = |_: &i32| {
                let values: Vec<_> =
                    random.normals(count, &mut room).iter().map(|&z| shape(z)).collect();
                !Lilliefors::test(&values).unwrap().normal
            };
            (0..4000).filter(&mut rejects).count() as f64 / 4000.0
        };
        for count in [10, 60, 300] {
            let share = rejected(count, |z| 1e-200 * (3.0 + z));
            assert!((0.038..0.066).contains(&share), "{count}: {share}");
        }
        assert!(rejected(60, f64::exp) > 0.99);
        assert_eq!((Lilliefors::test(&[0.0; 9]), Lilliefors::test(&[0.1; 9])), (None, None));
    }
}
