//! Covariances against independent values, and both generators against the covariances.

use proptest::prelude::*;

use super::circulant::{self, Circulant};
use super::hosking::{self, Hosking};
use super::*;
use crate::numeric::random::Random;
use crate::testing::assert_near;

fn fgn(hurst: f64) -> Gaussian {
    Fgn::new(hurst, 1.0).unwrap().in_slots().unwrap()
}

fn farima(d: f64, ar: &[f64], ma: &[f64]) -> Gaussian {
    Farima::new(d, 1.0, ar.to_vec(), ma.to_vec()).unwrap().in_slots().unwrap()
}

fn path(sampler: &dyn Sampler, slots: usize, random: &mut Random) -> Vec<f64> {
    let mut stream = sampler.start();
    let mut amounts = vec![0.0; slots];
    for stretch in amounts.chunks_mut(slots / 3 + 1) {
        stream.add_next(stretch, random);
    }
    amounts
}

#[test]
fn fgn_covariances_keep_their_digits_at_long_lags() {
    // The defining second difference, in forty-digit arithmetic.
    for (hurst, lag, covariance) in [
        (0.95, 1e7, 0.170_594_927_929_839),
        (0.05, 17.0, -2.070_382_319_155_906e-4),
        (0.99, 16_777_216.0, 0.695_611_690_812_477_6),
        (0.5001, 1000.0, 1.001_582_949_218_61e-7),
    ] {
        assert_near(fgn(hurst).covariance(lag), covariance, 1e-11);
    }
    assert_near(fgn(0.8).window_covariance(1.0, 1e90), 0.8 * 1e54, 1e-12);
}

#[test]
fn farima_covariances_match_the_integral_of_the_spectrum_and_the_closed_forms() {
    let full = farima(0.3, &[0.5, -0.3], &[0.4]);
    let by_quadrature = [0.760_537_342_532_52, 0.407_460_599_605_57, 0.120_423_026_814_59];
    for (lag, covariance) in [1.0, 2.0, 40.0].into_iter().zip(by_quadrature) {
        assert_near(full.covariance(lag), covariance, 1e-11);
    }
    for d in [-0.45, 0.1, 0.49] {
        let ratio = (xsf::gammaln(5000.0 + d) - xsf::gammaln(5001.0 - d)).exp();
        let expected = xsf::gamma(1.0 - d) / xsf::gamma(d) * ratio;
        assert_near(farima(d, &[], &[]).covariance(5000.0), expected, 1e-9);
    }
    let phi = 0.9999;
    let t = 1e9;
    let expected = t * (1.0 + phi) / (1.0 - phi) - 2.0 * phi / ((1.0 - phi) * (1.0 - phi));
    assert_near(farima(0.0, &[phi], &[]).variance(t), expected, 1e-8);
}

proptest! {
    #![proptest_config(crate::testing::cases(40))]

    #[test]
    fn the_variance_of_a_window_is_the_sum_of_its_covariances(
        d in -0.45..0.49, first in -0.95..0.95f64, second in -0.8..0.8, ma in -0.9..2.0,
    ) {
        let mut traffic = Traffic::empty(1.0);
        farima(d, &[first * (1.0 - second), second], &[ma]).add_to(&mut traffic);
        fgn(d + 0.5).add_to(&mut traffic);
        let both = traffic.only_gaussian().unwrap();
        let covariances = both.covariances(20_000);
        for t in [1, 2, 17, 255, 257, 3000, 20_000] {
            let pairs = (1..t).map(|lag| 2.0 * (t - lag) as f64 * covariances[lag]);
            assert_near(both.variance(t as f64), 2.0 * t as f64 + pairs.sum::<f64>(), 1e-7);
            prop_assert!((both.covariance(t as f64) - covariances[t]).abs() < 1e-12);
        }
        assert_near(both.growth(1e30, 1.0), both.variance_slope(1e30), 1e-12);
    }
}

#[test]
fn both_generators_have_the_exact_covariances_within_sampling_error() {
    const PATHS: f64 = 20_000.0;
    let processes = [0.05, 0.3, 0.5, 0.7, 0.9, 0.99].map(fgn).into_iter();
    for gaussian in processes.chain([farima(0.3, &[0.5], &[0.4]), farima(-0.3, &[-0.6], &[])]) {
        let circulant = Circulant::new(gaussian.covariances(32)).unwrap();
        for sampler in [&circulant as &dyn Sampler, &Hosking::new(&gaussian, 33).unwrap()] {
            let mut random = Random::new(1, "test", 0);
            let paths: Vec<_> = (0..PATHS as u32).map(|_| path(sampler, 33, &mut random)).collect();
            let mean = |f: &dyn Fn(&Vec<f64>) -> f64| paths.iter().map(f).sum::<f64>() / PATHS;
            for (i, j) in [(0, 0), (32, 32), (0, 1), (20, 22), (3, 20), (0, 32)] {
                let truth = gaussian.covariance((j - i) as f64);
                let error = ((1.0 + truth * truth) / PATHS).sqrt();
                assert!((mean(&|p| p[i] * p[j]) - truth).abs() < 4.0 * error, "{i}, {j}");
            }
            // These two are far from the covariances' own size at the ends of the range of H.
            let step = 2.0 - 2.0 * gaussian.covariance(1.0);
            let whole = gaussian.variance(33.0);
            assert_near(mean(&|p| (p[9] - p[8]).powi(2)), step, 0.04);
            assert_near(mean(&|p| p.iter().sum::<f64>().powi(2)), whole, 0.04);
        }
    }
}

#[test]
fn a_long_path_has_the_right_steps_at_every_scale() {
    let slots = 1 << 20;
    for hurst in [0.05, 0.99] {
        let sampler = fgn(hurst).sampler(slots as u64).unwrap();
        let amounts = path(&*sampler, slots, &mut Random::new(2, "test", 0));
        for scale in [1, 16, 256] {
            let sums: Vec<f64> = amounts.chunks(scale).map(|chunk| chunk.iter().sum()).collect();
            let steps = sums.windows(2).map(|pair| (pair[1] - pair[0]).powi(2));
            let expected = (4.0 - 4f64.powf(hurst)) * (scale as f64).powf(2.0 * hurst);
            let count = sums.len() as f64;
            assert_near(steps.sum::<f64>() / count, expected, 7.0 / count.sqrt());
        }
    }
}

#[test]
fn a_path_drawn_in_two_passes_has_the_variance_of_its_longest_windows() {
    // Under long memory these rest on the lowest frequencies, which are treated apart.
    let gaussian = fgn(0.9);
    let slots = 10_000;
    let sampler = gaussian.sampler(slots as u64).unwrap();
    let mut random = Random::new(4, "test", 0);
    let halves = |_| {
        let amounts = path(&*sampler, slots, &mut random);
        let (early, late) = amounts.split_at(slots / 2);
        [early.iter().sum::<f64>(), late.iter().sum::<f64>()]
    };
    let sums: Vec<_> = (0..4000).map(halves).collect();
    let square = |sign: f64| sums.iter().map(|[a, b]| (a + sign * b).powi(2)).sum::<f64>() / 4000.0;
    assert_near(square(1.0), gaussian.variance(1e4), 0.08);
    assert_near(square(-1.0), 4.0 * gaussian.variance(5e3) - gaussian.variance(1e4), 0.08);
}

#[test]
fn hoskings_recursion_is_exact_and_runs_backward() {
    let gaussian = farima(0.45, &[1.2, -0.5], &[0.3]);
    let hosking = Hosking::new(&gaussian, 60).unwrap();
    let unit = |one: usize| (0..60).map(|slot| f64::from(slot == one)).collect::<Vec<_>>();
    let columns: Vec<_> = (0..60).map(|slot| hosking.path_from(&unit(slot))).collect();
    for (i, j) in [(0, 59), (30, 31), (59, 59), (11, 48)] {
        let covariance: f64 = columns.iter().map(|column| column[i] * column[j]).sum();
        assert_near(covariance, gaussian.covariance((j - i) as f64), 1e-10);
    }
    let draws = hosking.draws_for(&columns[7]);
    assert!(draws.iter().zip(unit(7)).all(|(draw, unit)| (draw - unit).abs() < 1e-9));
}

#[test]
fn a_covariance_with_no_embedding_is_drawn_exactly_by_other_means() {
    let ringing = farima(0.2, &[1.9, -0.99], &[]);
    assert!(Circulant::new(ringing.covariances(8)).is_none());
    let sampler = ringing.sampler(9).unwrap();
    let mut random = Random::new(3, "test", 0);
    let bend = |p: Vec<f64>| (p[3] - 2.0 * p[4] + p[5]).powi(2);
    let bends = (0..20_000).map(|_| bend(path(&*sampler, 9, &mut random)));
    let expected = 6.0 - 8.0 * ringing.covariance(1.0) + 2.0 * ringing.covariance(2.0);
    assert_near(bends.sum::<f64>() / 20_000.0, expected, 0.04);
    for slots in [1, 2, 3, hosking::MOST_SLOTS + 1] {
        let sampler = circulant::sampler(&ringing, slots as u64).unwrap();
        assert!(path(&*sampler, slots, &mut random).iter().all(|&amount| amount != 0.0));
    }
}

#[test]
fn what_cannot_be_drawn_exactly_is_refused() {
    let refusal = |ar: &[f64], ma: &[f64]| {
        Farima::new(0.2, 1.0, ar.to_vec(), ma.to_vec()).unwrap_err().to_string()
    };
    for ar in [&[1.0][..], &[-1.2], &[0.6, 0.5], &[0.5, 0.5], &[0.1, 0.2, -1.0]] {
        assert!(refusal(ar, &[]).contains("not stationary"));
    }
    assert!(refusal(&[0.999_999], &[]).contains("unit root"));
    assert!(refusal(&[], &[-0.4, -0.6]).contains("ma sums"));
    assert!(refusal(&[f64::NAN], &[]).contains("ar is NaN"));
    let unembedded = farima(0.45, &[0.9999], &[]).sampler(40_000).err().unwrap();
    assert!(unembedded.to_string().contains("no circulant embedding"));
    assert!(fgn(0.7).sampler(1 << 40).is_err());
    assert!(Hosking::new(&fgn(1.0 - 1e-14), 10).is_err());
}
