//! What the unit tests share.

use proptest::test_runner::{Config, RngSeed};
use rayon::prelude::*;

use crate::queue::Estimate;

/// Settings for a seeded property test of so many cases.
pub(crate) fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Asserts that `value` is within the share `tolerance` of `expected`.
#[track_caller]
pub(crate) fn assert_near(value: f64, expected: f64, tolerance: f64) {
    assert!((value / expected - 1.0).abs() <= tolerance, "{value} is not near {expected}");
}

/// The share of the seeds whose answer lies within two stated errors of the truth, and their bias.
pub(crate) fn coverage(
    ln_truth: f64,
    seeds: u64,
    answer: impl Fn(u64) -> Estimate + Sync,
) -> (f64, f64) {
    let one = |seed| {
        let found = answer(seed);
        let ratio = (found.ln_probability - ln_truth).exp();
        ((ratio - 1.0).abs() <= 2.0 * found.relative_error.unwrap() * ratio, ratio)
    };
    let all: Vec<_> = (0..seeds).into_par_iter().map(one).collect();
    let covered = all.iter().filter(|(covered, _)| *covered).count();
    let mean = all.iter().map(|(_, ratio)| ratio).sum::<f64>() / seeds as f64;
    (covered as f64 / seeds as f64, mean - 1.0)
}
