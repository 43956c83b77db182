use proptest::prelude::*;

use super::*;
use crate::numeric::special::normal_tail_inverse;
use crate::queue::{Measure, Unknown, replay};
use crate::statistics::samples::{autoregression, white};
use crate::testing::{assert_near, cases};
use crate::{
    BacktestOptions, Cause, ForecastOptions, FutureWeek, Model, OverflowOptions, PlanOptions, Ppbp,
    SizeOptions, Sizing, Source, Warning, WarningCode, backtest, forecast, overflow, plan, size,
    size_by_all,
};

const MEASURES: [Measure; 3] = [Measure::Overflow, Measure::Congestion, Measure::Loss];

fn trace(amounts: Vec<f64>, slot: f64) -> Trace {
    Trace::from_amounts(amounts, slot, Unit::bytes()).unwrap()
}

/// Polls of `step` seconds that show these rates.
fn polls(rates: impl IntoIterator<Item = f64>, step: f64) -> Source {
    Source::Trace(trace(rates.into_iter().map(|rate| rate * step).collect(), step))
}

/// Slots of a second at this rate, whose noise has a variance of four times the rate.
fn noisy(rate: f64, noise: &[f64]) -> Vec<f64> {
    noise.iter().map(|it| rate + 2.0 * rate.sqrt() * it).collect()
}

fn with(pieces: impl IntoIterator<Item = Trace>) -> SizeOptions {
    let sample = Sample::new(pieces.into_iter().map(|piece| ("fine", piece))).unwrap();
    SizeOptions { sample: Some(sample), delay: Some(1.0), target: 0.01, ..SizeOptions::default() }
}

fn codes(found: &Sizing) -> Vec<WarningCode> {
    found.warnings.iter().map(|warning| warning.code).collect()
}

#[test]
fn gaussian_noise_needs_what_its_quantiles_say() {
    // A tenth of the polls are so busy that they alone fail, in a tenth of their time.
    let source = polls([[100.0; 18].as_slice(), &[400.0; 2]].concat(), 1000.0);
    let mut options = with([trace(noisy(200.0, &white(1, 30_000)), 1.0)]);
    options.delay = Some(0.0);
    options.measure = Measure::Congestion;
    let found = size(&source, &options).unwrap();
    let quantile =
        |rate: f64, share: f64| rate + 2.0 * rate.sqrt() * normal_tail_inverse(share.ln());
    assert_near(found.capacity, quantile(400.0, 0.1), 0.005);
    let safe = found.safe_utilization.unwrap() * found.capacity;
    assert_near(quantile(safe, 0.01), found.capacity, 0.01);
}

#[test]
fn the_answer_is_that_of_the_fine_trace_written_out() {
    let rates: Vec<f64> = [100.0, 250.0, 180.0, 300.0].iter().flat_map(|&it| [it; 3]).collect();
    let noise = autoregression(0.8, 2, 2000);
    let mean = noise.iter().sum::<f64>() / 2000.0;
    let noise: Vec<f64> = noise.iter().map(|it| it - mean).collect();
    let fine: Vec<f64> = rates.iter().flat_map(|&rate| noisy(rate, &noise)).collect();
    let source = polls(rates, 2000.0);
    let mut options = with([trace(noisy(150.0, &noise), 1.0)]);
    for measure in MEASURES {
        options.measure = measure;
        options.target = 1e-3;
        options.delay = Some(0.5);
        options.capacity = None;
        let truth = replay::least(&fine, measure, Unknown::CapacityForDelay(0.5), 1e-3);
        assert_near(size(&source, &options).unwrap().capacity, truth, 0.005);

        options.delay = None;
        options.capacity = Some(340.0);
        let truth = replay::least(&fine, measure, Unknown::BufferForCapacity(340.0), 1e-3);
        assert_near(size(&source, &options).unwrap().buffer, truth, 0.02);
    }
}

#[test]
fn a_day_of_bursts_is_sized_from_its_polls_and_a_part_of_it() {
    let hour = |hour: u64| {
        let bursts = Ppbp::new(2.0 + hour.min(24 - hour) as f64, 1.0, 1.0, 1.9).unwrap();
        let model = Model::new(1.0, Unit::bytes(), vec![bursts.into()]).unwrap();
        model.sample(1500, hour).unwrap().into_amounts()
    };
    let fine: Vec<f64> = (0..24).flat_map(hour).collect();
    let source = polls(fine.chunks(300).map(|it| it.iter().sum::<f64>() / 300.0), 300.0);
    let options = SizeOptions { target: 1e-3, ..with([trace(hour(9), 1.0)]) };
    let found = size(&source, &options).unwrap();
    let truth = replay::least(&fine, Measure::Overflow, Unknown::CapacityForDelay(1.0), 1e-3);
    assert_near(found.capacity, truth, 0.08);
    assert!(found.recommended > Some(truth) && found.rules_of_thumb.unwrap().peak < 0.9 * truth);
}

#[test]
fn a_backlog_carries_from_one_poll_to_the_next() {
    // Three polls of 10 s at 20 fill the queue of a link of 10 to 300, and six at 5 empty it.
    let source = polls([[20.0; 3].as_slice(), &[5.0; 17]].concat(), 10.0);
    let link = OverflowOptions {
        capacity: 10.0,
        buffers: vec![150.0],
        sample: with([trace(vec![8.0; 100], 1.0)]).sample,
        ..OverflowOptions::default()
    };
    assert_near(overflow(&source, &link).unwrap().results[0].probability, 45.0 / 200.0, 1e-9);
}

#[test]
fn a_longer_sample_or_several_get_a_smaller_margin() {
    let source = polls([100.0; 40], 100.0);
    let part = |seed, slots| trace(noisy(100.0, &white(seed, slots)), 1.0);
    let margin = |pieces: Vec<Trace>| size(&source, &with(pieces)).unwrap().margin.unwrap();
    let short = margin(vec![part(1, 50)]);
    let several = margin(vec![part(1, 100), part(2, 100)]);
    let long = margin(vec![part(1, 2000)]);
    assert!(short.short_sample > several.short_sample && several.short_sample > long.short_sample);
    assert!(short.total > several.total && several.total > long.total && long.short_sample > 0.0);
    assert!(short.to_string().ends_with("for a short sample"), "{short}");
}

#[test]
fn a_sample_that_is_quiet_short_or_coarse_is_doubted() {
    let source = polls([[100.0; 30].as_slice(), &[400.0; 10]].concat(), 1000.0);
    let piece = |rate, slots| trace(noisy(rate, &white(3, slots)), 1.0);
    let doubts = |options: SizeOptions| codes(&size(&source, &options).unwrap());
    let sound = doubts(with([piece(300.0, 1000)]));
    for (options, code) in [
        (with([piece(100.0, 1000)]), WarningCode::QuietSample),
        (SizeOptions { target: 0.05, ..with([piece(300.0, 50)]) }, WarningCode::TooShort),
        (SizeOptions { target: 1e-4, ..with([piece(300.0, 1000)]) }, WarningCode::BeyondData),
        (
            SizeOptions { delay: Some(0.1), ..with([piece(300.0, 1000)]) },
            WarningCode::BelowResolution,
        ),
    ] {
        assert!(doubts(options).contains(&code) && !sound.contains(&code), "{code:?}");
    }
    let one_is_busy = with([piece(50.0, 9000), piece(300.0, 1000)]);
    assert!(!doubts(one_is_busy).contains(&WarningCode::QuietSample));
}

#[test]
fn a_forecast_needs_in_each_week_what_size_would_and_has_a_wider_range() {
    let rate = |hour: usize| (100.0 + 5.0 * (hour / 168) as f64) * (1.0 + (hour % 5) as f64 / 10.0);
    let source = polls((0..10 * 168).map(rate), 3600.0);
    let goal = with([trace(noisy(120.0, &white(4, 3600)), 1.0)]);
    let ask = |sample| {
        let size = SizeOptions { capacity: Some(400.0), sample, ..goal.clone() };
        forecast(&source, &ForecastOptions { size, ..ForecastOptions::default() }).unwrap()
    };
    let alone = ask(None);
    let found = ask(goal.sample.clone());
    let first_week = size(&polls((0..168).map(rate), 3600.0), &goal).unwrap();
    assert_near(found.history[0].need.unwrap(), first_week.capacity, 0.02);
    assert!(found.weeks[0].need > 1.05 * alone.weeks[0].need);
    let width = |week: &FutureWeek| (week.high / week.low).ln();
    assert!(width(&found.weeks[0]) > 1.2 * width(&alone.weeks[0]));
    assert!(found.runs_out.earliest.unwrap() < alone.runs_out.earliest.unwrap());
    assert!(found.safe_utilization.is_some() && alone.safe_utilization.is_none());
    let is_coarse = |warning: &Warning| warning.code == WarningCode::BelowResolution;
    assert!(alone.warnings.iter().any(is_coarse) && !found.warnings.iter().any(is_coarse));
}

#[test]
fn what_cannot_use_a_sample_refuses_it() {
    let source = polls([100.0; 400], 100.0);
    let size_options = with([trace(vec![99.0; 99], 1.0)]);
    let cause = |piece| size(&source, &with([piece])).unwrap_err().cause();
    assert_eq!(cause(trace(vec![0.0; 99], 1.0)), Cause::Empty);
    assert_eq!(cause(trace(vec![5.0; 99], 100.0)), Cause::WrongSource);
    assert!(matches!(cause(trace(vec![5.0; 3], 1.0)), Cause::TooShort { .. }));
    let requests = Trace::from_amounts(vec![5.0; 99], 1.0, Unit::new("requests")).unwrap();
    assert_eq!(cause(requests), Cause::WrongSource);

    let size = || size_options.clone();
    let errors = [
        size_by_all(&source, &size()).map(drop),
        plan(&source, &PlanOptions { size: size(), ..PlanOptions::default() }).map(drop),
        backtest(source.required_trace().unwrap(), &BacktestOptions { size: size(), folds: 2 })
            .map(drop),
    ];
    assert!(errors.iter().all(|it| it.as_ref().unwrap_err().to_string().contains("`sample`")));
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn a_stricter_goal_needs_no_less_and_the_answer_meets_its_target(
        rates in prop::collection::vec(0.0..50.0, 1..30),
        amounts in prop::collection::vec(0.1..30.0, 16..120),
        delay in 0.0..20.0, target in 1e-4..0.2, measure in prop::sample::select(&MEASURES[..]),
    ) {
        let source = polls(rates, 40.0);
        let sample = with([trace(amounts, 1.0)]).sample.unwrap();
        let polls = source.required_trace().unwrap();
        let swings = Swings::of(&sample, polls).unwrap();
        let rebuilt = swings.rebuild(polls.whole_slots());
        let unknown = |delay: f64| Unknown::CapacityForDelay(delay / 40.0);
        let need = rebuilt.least(measure, unknown(delay), target);
        prop_assert!(rebuilt.share(measure, unknown(delay).link(need)) <= target);
        prop_assert!(rebuilt.least(measure, unknown(delay), target / 3.0) >= need);
        prop_assert!(rebuilt.least(measure, unknown(delay / 3.0), target) >= need * 0.99);
        let safe = rebuilt.safe_utilization(measure, unknown(delay).link(need), target).unwrap();
        prop_assert!(safe > 0.0 && safe <= 1.0);
    }
}
