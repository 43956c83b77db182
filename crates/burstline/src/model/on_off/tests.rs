use proptest::prelude::*;

use super::jobs::poisson;
use super::push::{Push, Starter};
use super::*;
use crate::model::saddlepoint::Saddlepoint;
use crate::model::sample::tests::assert_exact_moments;
use crate::numeric::random::Random;
use crate::statistics::moments::{mean, variance};
use crate::testing::assert_near;
use crate::{Component, Model, OnOff, OnOffSeries, Unit};

fn model(slot: f64, components: Vec<Component>) -> Model {
    Model::new(slot, Unit::default(), components).unwrap()
}

fn sixty() -> OnOffSeries {
    OnOffSeries::new(2.0, 0.6, 0.5, 60).unwrap()
}

#[test]
fn the_cumulant_matches_a_matrix_exponential_taken_to_300_digits() {
    let references = [
        (0.09, 0.21, 0.3, 1.0, [8.88192937141e-03, 6.01868217168e-02, 2.09921721723e-01]),
        (0.09, 0.21, 1e-09, 10.0, [4.78283649325e-20, 9.56567298688e-11, 9.56567298805e-02]),
        (0.09, 0.21, -40.0, 30.0, [9.44042374411e+00, -2.89071324860e-01, 4.76189851916e-04]),
        (0.09, 0.21, 900.0, 2000.0, [3.09087854143e+02, 5.83577431179e-01, 2.39054662666e-04]),
        (1e-40, 1e-20, 50.0, 1e+20, [3.03782954244e+00, 9.51283981359e-01, 4.55976147497e-02]),
        (1e-40, 1e-20, 1.0, 1e+20, [5.00000000000e-21, 1.16666666667e-20, 1.75000000000e-20]),
        (
            1e-08,
            0.0001,
            300000000.0,
            10000000000000.0,
            [1.28513985029e+04, 1.04025018662e-04, 5.82626575135e-13],
        ),
        (5000.0, 2.0, 7.0, 1.0, [3.90905199383e-06, 1.11609237061e-06, 1.59107951960e-07]),
        (1e-30, 1e-12, 400.0, 10.0, [3.58553468326e+02, 1.00000000000e+00, 6.25000000000e-19]),
    ];
    for (up, down, y, window, expected) in references {
        let found = Switch { up, down }.cumulant(y, window);
        assert_near(found.value, expected[0], 1e-10);
        assert_near(found.slope, expected[1], 1e-10);
        // Where a source is nearly sure to be on, its variance is lost beside the mean's square.
        assert!((found.curvature - expected[2]).abs() < 1e-9 * expected[2] + 1e-14 * expected[1]);
    }
}

#[test]
fn the_sixty_sources_have_the_papers_load_and_covariance_in_any_slot() {
    for slot in [1.0, 0.01] {
        let model = model(slot, vec![sixty().into()]);
        let first = model.traffic().parts[0].on_off().unwrap().kinds[0];
        assert_near(first.switch.share_on(), 0.184_229_3, 1e-6);
        assert_near(model.mean_rate(), 0.6, 1e-12);
        assert_near(model.covariance(10.0), 0.457_804, 1e-5);
        assert_eq!(model.hurst(), Some(0.75));
        assert_eq!(Model::from_json(&model.to_json()).unwrap(), model);
    }
}

#[test]
fn a_long_series_meets_its_mellin_asymptote() {
    for (decay, lag) in [(0.5, 300.0), (0.7, 1e5), (0.9, 1e15)] {
        let series =
            OnOffSeries { copies: 3, ..OnOffSeries::new(2.0, 0.6, decay, 10_000).unwrap() };
        let covariance = model(1.0, vec![series.into()]).covariance(lag);
        assert_near(covariance, series.covariance_asymptote(lag), 0.005);
    }
}

#[test]
fn the_covariance_of_section_3_4_oscillates_between_its_limits() {
    let source = |j: i32| {
        let share = 0.25f64.powi(j);
        OnOff::new(2f64.powi(j).sqrt(), share - share * share, share * share).unwrap().into()
    };
    let model = model(1.0, (1..=70).map(source).collect());
    let lags = (0..400).map(|step| 1e9 * 4f64.powf(f64::from(step) / 400.0));
    let scaled: Vec<f64> = lags.map(|lag| model.covariance(lag) * lag.sqrt()).collect();
    assert_near(scaled.iter().copied().fold(9.0, f64::min), 1.275_63, 1e-5);
    assert_near(scaled.iter().copied().fold(0.0, f64::max), 1.281_48, 1e-5);
}

#[test]
fn bad_parameters_are_named() {
    let series = r#""type": "onoff-series", "peak_rate": 2"#;
    let one = r#""type": "onoff", "peak_rate": 2, "on_to_off": 1"#;
    for (kind, rest, cause) in [
        (series, r#""mean_rate": 4, "decay": 0.5, "sources": 60"#, "must be below 3.2568"),
        (series, r#""mean_rate": 1, "decay": 1, "sources": 60"#, "decay is 1"),
        (series, r#""mean_rate": 1, "decay": 0.5, "sources": 2.5"#, "sources is 2.5"),
        (series, r#""mean_rate": 1, "decay": 0.99, "sources": 60"#, "at most 3 sources"),
        (one, r#""off_to_on": 0"#, "off_to_on is 0"),
        (one, r#""off_to_on": 1, "copies": 0"#, "copies is 0"),
    ] {
        let text = format!(
            r#"{{"format": 1, "slot": 1, "unit": "jobs", "components": [{{{kind}, {rest}}}]}}"#
        );
        let error = Model::from_json(&text).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert_ne!(error.cause(), crate::Cause::Other, "{error}");
    }
}

#[test]
fn paths_drawn_in_stretches_have_the_exact_mean_and_variance_from_the_first_slot() {
    for (up, down) in [(0.02, 0.05), (1.0, 3.0), (30.0, 15.0)] {
        let switch = Switch { up, down };
        let sources = Sources::new(vec![Source { peak: 40.0, switch, count: 2.0 }]);
        assert_exact_moments(&sources, 0.02);
    }
}

#[test]
fn pushed_paths_have_the_tilted_moments_and_weigh_back_to_the_true_law() {
    for (up, down, tilt) in [(0.004, 0.06, 0.1), (0.2, 0.5, 0.08), (9.0, 4.0, 0.1)] {
        let source = Source { peak: 2.0, switch: Switch { up, down }, count: 1.0 };
        let push = Push { start: 5.0, end: 25.0, tilt };
        let mut random = Random::new(2, "test", 0);
        let starter = Starter::new(&source, 0, push, &[]);
        let cumulant = Sources::new(vec![source]).cumulant(tilt, 20.0);
        let mut sums = [0.0; 4];
        let mut inside = Vec::new();
        let mut before = Vec::new();
        let mut after = Vec::new();
        for _ in 0..200_000 {
            let mut walker = starter.start(&mut random);
            let means = [5.0, 7.0, 13.0, 5.0].map(|time| walker.advance(time, &mut random));
            sums = std::array::from_fn(|cell| sums[cell] + means[cell] / 200_000.0);
            let work = poisson((means[1] + means[2]) * tilt.exp(), &mut random);
            let work = work - 20.0 * source.mean();
            let weight = (cumulant.value - tilt * work).exp();
            inside.push(work);
            before.push(weight * means[0]);
            after.push(weight * means[3]);
        }
        for (sum, edges) in sums.iter().zip([0.0, 5.0, 12.0, 25.0, 30.0].windows(2)) {
            assert_near(*sum, source.peak * starter.mean_time_on(edges[0], edges[1]), 0.01);
        }
        assert_near(mean(&inside).unwrap(), cumulant.slope, 0.015);
        assert_near(variance(&inside).unwrap(), cumulant.curvature, 0.015);
        assert_near(mean(&before).unwrap(), 5.0 * source.mean(), 0.04);
        assert_near(mean(&after).unwrap(), 5.0 * source.mean(), 0.04);
    }
}

proptest! {
    #![proptest_config(crate::testing::cases(400))]

    #[test]
    fn the_saddlepoint_is_found_at_any_scale(
        decay in 0.1..0.9, count in 1..80u32, log_slot in -4.0..3.0, log_window in 0.0..12.0,
        log_excess in -2.0..2.0,
    ) {
        let series = OnOffSeries::new(2.0, 0.6, decay, count).unwrap();
        let model = model(10f64.powf(log_slot), vec![series.into()]);
        let traffic = model.traffic();
        let window = 10f64.powf(log_window);
        assert_near(traffic.cumulant(0.0, window).curvature, traffic.variance(window), 1e-9);
        let excess = 10f64.powf(log_excess) * traffic.mean() * window;
        let point = Saddlepoint::solve(traffic, window, excess);
        if point.exponent() < 1e4 {
            assert_near(traffic.cumulant(point.tilt, window).slope, excess, 1e-6);
        }
    }
}
