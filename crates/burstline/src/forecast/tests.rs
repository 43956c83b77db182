use std::f64::consts::TAU;

use proptest::prelude::*;
use rayon::prelude::*;

use super::*;
use crate::ask::forecast;
use crate::read::Input;
use crate::statistics::samples::{fgn, white};
use crate::testing::{assert_near, cases};
use crate::trace::Trace;
use crate::units::{DAY, Unit};
use crate::warning::WarningCode;

const HOURS: usize = 168;

/// Hourly polls with a daily cycle and a little noise, whose peak in each week is about its level.
fn polls(levels: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let levels: Vec<f64> = levels.into_iter().collect();
    let noise = white(1, levels.len() * HOURS);
    let poll = |(hour, noise): (usize, &f64)| {
        let cycle = 0.6 + 0.33 * (TAU * hour as f64 / 24.0).sin();
        3600.0 * levels[hour / HOURS] * cycle * (0.05 * noise).exp()
    };
    noise.iter().enumerate().map(poll).collect()
}

fn try_forecast(polls: Vec<f64>, choose: impl FnOnce(&mut ForecastOptions)) -> Result<Forecast> {
    let mut options = ForecastOptions::default();
    choose(&mut options);
    forecast(&Source::Trace(Trace::from_amounts(polls, 3600.0, Unit::bits())?), &options)
}

fn of(levels: impl IntoIterator<Item = f64>) -> Forecast {
    try_forecast(polls(levels), |_| ()).unwrap()
}

fn growing(yearly: f64, weeks: usize) -> impl Iterator<Item = f64> + Clone {
    (0..weeks).map(move |week| 100.0 * (1.0 + yearly).powf(week as f64 * WEEK / YEAR))
}

fn changed(weeks: std::ops::Range<usize>, factor: f64) -> impl FnMut((usize, f64)) -> f64 {
    move |(week, level)| if weeks.contains(&week) { factor * level } else { level }
}

fn set_aside(found: &Forecast) -> Vec<(usize, SetAside)> {
    found.history.iter().enumerate().filter_map(|(at, week)| Some((at, week.set_aside?))).collect()
}

fn warns(found: &Forecast, code: WarningCode) -> bool {
    found.warnings.iter().any(|warning| warning.code == code)
}

#[test]
fn a_week_needs_its_own_percentile() {
    let polls = polls(growing(0.5, 6));
    let found = try_forecast(polls.clone(), |it| it.size.target = 0.05).unwrap();
    for (week, hours) in found.history.iter().zip(polls.chunks(HOURS)) {
        let mut sorted = hours.to_vec();
        sorted.sort_by(f64::total_cmp);
        // Eight hours of 168 are within 5 %, and nine are not.
        assert_near(week.need.unwrap(), sorted[HOURS - 9] / 3600.0, 1e-3);
    }
    assert_eq!((found.history.len(), found.weeks[0].start), (6, 6.0 * WEEK));
}

#[test]
fn growth_is_measured_and_the_dates_bracket_the_true_one() {
    let found = try_forecast(polls(growing(0.5, 30)), |options| {
        options.size.capacity = Some(200.0);
        options.limit = 0.8;
        options.lead_time = 4.0 * WEEK;
        options.size.link_rates = vec![1000.0, 200.0, 500.0];
    })
    .unwrap();
    assert!(found.growth.low < 0.5 && 0.5 < found.growth.high);
    assert_near(found.growth.estimate, 0.5, 0.1);
    let RunsOut { earliest, likely, latest } = found.runs_out;
    assert_near(likely.unwrap(), 1.6f64.ln() / 1.5f64.ln() * YEAR, 0.1);
    assert!(earliest < likely && likely.unwrap() < latest.unwrap_or(f64::MAX));
    assert_eq!(found.order_by, Some(earliest.unwrap() - 4.0 * WEEK));
    assert_eq!((found.link_rate, found.warnings.len()), (Some(500.0), 0));
}

#[test]
fn a_link_of_the_recommended_size_does_not_run_out_within_the_period() {
    let polls = polls(growing(0.5, 30));
    let size = try_forecast(polls.clone(), |it| it.ahead = 26.0 * WEEK).unwrap().recommended;
    let earliest = |link: f64| {
        let found = try_forecast(polls.clone(), |it| it.size.capacity = Some(link)).unwrap();
        found.runs_out.earliest.unwrap() / WEEK - 30.0
    };
    assert_eq!([earliest(size * 0.999), earliest(size * 1.001)], [25.0, 26.0]);
}

#[test]
fn a_given_growth_replaces_the_measured_one() {
    let found = try_forecast(polls(growing(0.0, 12)), |it| it.growth = Some(1.0)).unwrap();
    assert_near(found.weeks[51].need / found.weeks[0].need, 2f64.powf(51.0 * WEEK / YEAR), 0.03);
    assert_eq!((found.growth.low, found.growth.high), (1.0, 1.0));
}

#[test]
fn a_step_is_not_growth() {
    let found = of(growing(0.0, 30).enumerate().map(changed(18..30, 1.6)));
    assert_eq!((found.steps.len(), found.steps[0].start), (1, 18.0 * WEEK));
    assert_near(found.steps[0].change, 0.6, 0.1);
    assert_near(found.weeks[51].need, 1.6 * of(growing(0.0, 30)).weeks[51].need, 0.1);
    assert!(warns(&found, WarningCode::NotStationary));
}

#[test]
fn a_new_rise_is_bought_for_and_a_new_drop_is_not_counted_on() {
    let plain = of(growing(0.0, 20)).recommended;
    let risen = of(growing(0.0, 20).enumerate().map(changed(19..20, 2.0)));
    assert!(!risen.steps[0].is_settled && risen.recommended > 2.0 * 100.0);
    let fallen = of(growing(0.0, 20).enumerate().map(changed(14..20, 0.5)));
    assert!(!fallen.steps[0].is_settled);
    assert_near(fallen.recommended, plain, 0.1);
}

#[test]
fn a_drop_that_outlasts_any_break_is_believed() {
    let fallen = of(growing(0.0, 50).enumerate().map(changed(20..50, 0.5)));
    assert!(fallen.steps[0].is_settled);
    assert_near(fallen.recommended, 0.5 * of(growing(0.0, 50)).recommended, 0.1);
}

#[test]
fn a_summer_that_ended_last_year_ends_this_year() {
    let level = |week: usize| if (20..34).contains(&(week % 52)) { 40.0 } else { 100.0 };
    let found = of((0..52 + 29).map(level));
    assert_near(found.weeks[1].need, 40.0, 0.15);
    assert_near(found.weeks[10].need, 100.0, 0.15);
    assert!(found.steps.is_empty() && found.warnings[0].data()["reason"] == "seasons");
}

#[test]
fn the_week_in_progress_does_not_move_the_answer() {
    let polls = polls(growing(0.3, 31));
    let on_day = |day: usize| try_forecast(polls[..30 * HOURS + 24 * day].to_vec(), |_| ());
    let sizes = (0..7).map(|day| on_day(day).unwrap().recommended).collect::<Vec<_>>();
    assert!(sizes.iter().all(|size| (size / sizes[0] - 1.0).abs() < 0.02), "{sizes:?}");
}

#[test]
fn weeks_with_dates_start_on_monday() {
    // 2024-01-03 was a Wednesday.
    let row = |(hour, poll): (usize, &f64)| format!("{},{poll}\n", 1_704_240_000 + 3600 * hour);
    let rows: String = polls(growing(0.0, 4)).iter().enumerate().map(row).collect();
    let input = Input::bytes("polls.csv", format!("time,bytes\n{rows}").into_bytes());
    let source = Source::from_inputs(&[input], &Default::default(), &Default::default()).unwrap();
    let found = forecast(&source, &ForecastOptions::default()).unwrap();
    assert_eq!(found.history[1].start, 1_704_240_000.0 + 5.0 * DAY);
    assert_eq!(found.weeks[0].start, 1_704_240_000.0 + 4.0 * WEEK);
}

#[test]
fn a_link_that_was_passed_in_recent_weeks_says_so() {
    let polls = polls(growing(0.0, 20).enumerate().map(changed(16..18, 1.6)));
    let found = try_forecast(polls, |it| it.size.capacity = Some(140.0)).unwrap();
    assert!(warns(&found, WarningCode::Overloaded));
    assert_eq!(found.runs_out.earliest, Some(20.0 * WEEK));
}

#[test]
fn gaps_and_idle_weeks_are_named_and_not_taken_for_little_traffic() {
    let mut holed = polls(growing(0.3, 20));
    holed[5 * HOURS..7 * HOURS - 30].fill(f64::NAN);
    holed[11 * HOURS..12 * HOURS].fill(0.0);
    let found = try_forecast(holed, |_| ()).unwrap();
    let expected = [(5, SetAside::Missing), (6, SetAside::Missing), (11, SetAside::Idle)];
    assert_eq!(set_aside(&found), expected);
    assert_near(found.weeks[25].need, of(growing(0.3, 20)).weeks[25].need, 0.03);
}

#[test]
fn a_rise_in_the_last_days_is_not_left_for_the_week_to_end() {
    let ending = |factor: f64| {
        let mut polls = polls(growing(0.0, 21).enumerate().map(changed(20..21, factor)));
        polls.truncate(20 * HOURS + 48);
        try_forecast(polls, |it| it.size.capacity = Some(150.0)).unwrap()
    };
    let (plain, risen) = (ending(1.0), ending(2.0));
    assert!(plain.warnings.is_empty() && warns(&risen, WarningCode::NotStationary));
    assert!(risen.recommended > 200.0);
    assert!(risen.runs_out.earliest < Some(risen.now() + 13.0 * WEEK));
}

#[test]
fn the_data_end_with_the_last_poll_and_not_the_last_row() {
    let mut ended = polls(growing(0.0, 12));
    ended[9 * HOURS..].fill(f64::NAN);
    let found = try_forecast(ended, |_| ()).unwrap();
    assert_eq!((found.data_end, found.weeks[0].start), (9.0 * WEEK, 12.0 * WEEK));
    assert!(warns(&found, WarningCode::SetAside));
}

#[test]
fn what_is_bought_lasts_from_the_day_that_it_arrives() {
    let recommended = |lead_time: f64, ahead: f64| {
        let choose = |it: &mut ForecastOptions| (it.lead_time, it.ahead) = (lead_time, ahead);
        try_forecast(polls(growing(0.5, 12)), choose).unwrap().recommended
    };
    assert_eq!(recommended(30.0 * WEEK, 10.0 * WEEK), recommended(0.0, 40.0 * WEEK));
}

#[test]
fn the_link_that_is_ordered_lasts_a_year_from_its_delivery() {
    let on = |link: f64| {
        let choose = |it: &mut ForecastOptions| {
            it.size.capacity = Some(link);
            it.lead_time = 60.0 * DAY;
        };
        try_forecast(polls(growing(0.5, 30)), choose).unwrap()
    };
    let today = on(180.0);
    assert!(today.is_due() && today.recommended > 1.5 * 180.0);
    let next = on(today.recommended * 1.0001);
    assert!(!next.is_due() && next.answer().starts_with("nothing needs to be ordered"));
}

#[test]
fn a_peak_that_comes_every_month_is_traffic() {
    let found = of((0..32).map(|week| if week % 4 == 1 { 200.0 } else { 100.0 }));
    assert!(set_aside(&found).is_empty() && found.weeks[10].high > 150.0);
}

#[test]
fn a_full_link_is_forecast_from_the_weeks_before_it_filled() {
    let full = polls(growing(1.5, 40)).iter().map(|poll| poll.min(3600.0 * 140.0)).collect();
    let found = try_forecast(full, |it| it.size.capacity = Some(145.0)).unwrap();
    assert!(warns(&found, WarningCode::Saturated) && found.growth.estimate > 1.0);
    assert_eq!(found.runs_out.latest, Some(40.0 * WEEK));
}

#[test]
fn full_weeks_before_an_upgrade_do_not_prove_that_growth_stopped() {
    let mut polls = polls(growing(1.0, 40));
    for poll in &mut polls[..32 * HOURS] {
        *poll = poll.min(3600.0 * 90.0);
    }
    let found = try_forecast(polls, |_| ()).unwrap();
    assert!(warns(&found, WarningCode::Saturated));
    assert!(found.growth.estimate > 0.5 && found.growth.high > 1.0);
    assert!(found.weeks[25].high > growing(1.0, 66).last().unwrap());
}

#[test]
fn two_weeks_give_a_wide_answer_and_less_is_refused() {
    let found = of(growing(0.0, 2));
    assert!(
        warns(&found, WarningCode::TooShort) && found.weeks[51].high > 1.5 * found.weeks[51].need
    );
    let refusal = |polls| try_forecast(polls, |_| ()).unwrap_err().to_string();
    assert!(refusal(polls([100.0])).contains("at least two weeks"));
    assert!(refusal(vec![0.0; 4 * HOURS]).contains("idle in 4 of its 4 weeks"));
}

/// Links with known growth and swings of long memory are followed for a year.
#[test]
fn orders_and_dates_hold_as_often_as_they_claim() {
    const LINKS: u64 = 243;
    let misses = |seed: u64| {
        let pick = |choices: [f64; 3], every: u64| choices[(seed / every % 3) as usize];
        let weeks = pick([12.0, 26.0, 52.0], 1) as usize;
        let swings = fgn(pick([0.65, 0.8, 0.9], 9), seed, 128);
        let swing = pick([0.02, 0.05, 0.1], 27);
        let trend = growing(pick([0.0, 0.2, 0.5], 3), 128);
        let levels: Vec<f64> = trend.zip(swings).map(|(it, by)| it * (swing * by).exp()).collect();
        let days = levels[..weeks]
            .iter()
            .flat_map(|level| [1.0, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3].map(|share| share * level * DAY));
        let source = Source::Trace(Trace::from_amounts(days.collect(), DAY, Unit::bits()).unwrap());
        let second_above = |link: f64| {
            let week = (weeks..weeks + 52).filter(|&week| levels[week] > link).nth(1)?;
            Some(week as f64 * WEEK)
        };

        let mut options = ForecastOptions::default();
        let size = forecast(&source, &options).unwrap().recommended;
        let link = 1.3 * levels[weeks - 1];
        options.size.capacity = Some(link);
        let earliest = forecast(&source, &options).unwrap().runs_out.earliest.unwrap_or(f64::MAX);
        [second_above(size).is_some(), second_above(link).is_some_and(|date| date < earliest)]
    };
    let all: Vec<[bool; 2]> = (0..LINKS).into_par_iter().map(misses).collect();
    let [outgrown, late] =
        [0, 1].map(|kind| all.iter().filter(|it| it[kind]).count() as f64 / LINKS as f64);
    // Each claims 10 %. The limit is two standard errors above that.
    assert!(outgrown < 0.14 && late < 0.14, "outgrown {outgrown}, late {late}");
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn one_odd_week_hardly_moves_the_answer(
        week in 0..19usize, ln_factor in 0.7..12.0f64, is_high: bool,
    ) {
        let factor = if is_high { ln_factor } else { -ln_factor }.exp();
        let found = of(growing(0.3, 20).enumerate().map(changed(week..week + 1, factor)));
        prop_assert_eq!(set_aside(&found), Vec::from_iter(is_high.then_some((week, SetAside::High))));
        assert_near(found.recommended, of(growing(0.3, 20)).recommended, 0.15);
    }

    #[test]
    fn asking_for_more_never_orders_less_or_later(
        levels in prop::collection::vec(-1.0..1.0f64, 3..30), roughness in 0.0..1.0f64,
        target in 0.01..0.2f64, confidence in 0.5..0.95f64, weeks in 1..60u32, link in 1.0..4.0f64,
    ) {
        let polls = polls(levels.iter().map(|level| (roughness * level).exp()));
        let ask = |change: fn(&mut ForecastOptions)| {
            let found = try_forecast(polls.clone(), |options| {
                options.size.target = target;
                options.size.confidence = confidence;
                options.size.capacity = Some(link);
                options.ahead = f64::from(weeks) * WEEK;
                change(options);
            });
            found.map(|it| (it.recommended, it.order_by.unwrap_or(f64::MAX))).unwrap()
        };
        let plain = ask(|_| ());
        let stricter = ask(|it| it.size.target /= 3.0);
        let longer = ask(|it| it.ahead += 5.0 * WEEK);
        let surer = ask(|it| it.size.confidence += 0.04);
        for (size, order_by) in [stricter, longer, surer] {
            prop_assert!(size >= plain.0 * (1.0 - 1e-4) && order_by <= plain.1);
        }
    }

    #[test]
    fn any_history_gives_ordered_finite_figures_in_any_unit(
        levels in prop::collection::vec(-12.0..12.0f64, 2..20), roughness in 0.0..1.0f64,
    ) {
        let levels = levels.iter().map(|level| (roughness.powi(3) * level).exp());
        let (found, larger) = (of(levels.clone()), of(levels.map(|level| 1024.0 * level)));
        for (week, other) in found.weeks.iter().zip(&larger.weeks) {
            prop_assert!(0.0 < week.low && week.low < week.need && week.need < week.high);
            assert_near(other.high, 1024.0 * week.high, 0.01);
        }
    }
}
