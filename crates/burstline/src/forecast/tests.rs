use std::f64::consts::TAU;

use proptest::prelude::*;
use rayon::prelude::*;

use super::*;
use crate::statistics::samples::{fgn, white};
use crate::testing::{assert_near, cases};
use crate::units::Unit;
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
fn growth_is_measured_and_the_dates_follow_from_the_weeks() {
    let found = try_forecast(polls(growing(0.5, 30)), |options| {
        (options.size.capacity, options.limit, options.lead_time) = (Some(200.0), 0.8, 4.0 * WEEK);
        options.size.link_rates = vec![1000.0, 200.0, 400.0];
    })
    .unwrap();
    assert!(found.growth.low < 0.5 && 0.5 < found.growth.high && found.growth.high < 0.65);
    let first = |end: fn(&FutureWeek) -> f64| found.weeks.iter().find(|it| end(it) > 160.0);
    let dates = [first(|it| it.high), first(|it| it.need), first(|it| it.low)];
    let RunsOut { earliest, likely, latest } = found.runs_out;
    assert_eq!([earliest, likely, latest], dates.map(|week| Some(week.unwrap().start)));
    assert_eq!(found.order_by, Some(earliest.unwrap() - 4.0 * WEEK));
    assert_eq!((found.link_rate, found.warnings.len()), (Some(400.0), 0));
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
fn a_level_that_is_too_new_to_trust_widens_the_range() {
    let plain = of(growing(0.0, 20)).weeks[4].need;
    for (weeks, factor) in [(19..20, 2.0), (14..20, 0.5)] {
        let found = of(growing(0.0, 20).enumerate().map(changed(weeks, factor)));
        let week = found.weeks[4];
        assert!(!found.steps[0].is_settled);
        assert_near(week.need, plain * f64::min(factor, 1.0), 0.08);
        assert_near(week.high, plain * f64::max(factor, 1.0), 0.1);
    }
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
    assert_eq!((plain.history.len(), plain.warnings.len()), (20, 0));
    assert_eq!(risen.runs_out.earliest, Some(risen.weeks[0].start));
    assert!(warns(&risen, WarningCode::NotStationary));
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
            (it.size.capacity, it.lead_time) = (Some(link), 60.0 * crate::units::DAY);
        };
        try_forecast(polls(growing(0.5, 30)), choose).unwrap()
    };
    let today = on(180.0);
    let (delivery, next) = (today.runs_out.earliest.unwrap(), on(today.recommended * 1.0001));
    assert!(today.is_due() && delivery > today.now() + 20.0 * WEEK);
    assert_eq!(next.runs_out.earliest, Some(delivery + 52.0 * WEEK));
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
fn two_weeks_give_a_wide_answer_and_less_is_refused() {
    let found = of(growing(0.0, 2));
    assert!(
        warns(&found, WarningCode::TooShort) && found.weeks[51].high > 1.5 * found.weeks[51].need
    );
    let refusal = |polls| try_forecast(polls, |_| ()).unwrap_err().to_string();
    assert!(refusal(polls([100.0])).contains("at least two weeks"));
    assert!(refusal(vec![0.0; 4 * HOURS]).contains("idle in 4 of its 4 weeks"));
}

/// Links with known growth and swings of long memory are followed until they pass the link.
#[test]
fn the_dates_hold_as_often_as_they_claim() {
    const LINKS: u64 = 240;
    let misses = |seed: u64| {
        let pick = |choices: [f64; 3], every: u64| choices[(seed / every % 3) as usize];
        let (weeks, yearly) = (pick([12.0, 26.0, 52.0], 1) as usize, pick([0.2, 0.4, 0.7], 3));
        let swings = fgn(pick([0.65, 0.8, 0.9], 9), seed, 512);
        let swing = pick([0.02, 0.05, 0.1], 27);
        let levels = growing(yearly, 512).zip(swings).map(|(it, by)| it * (swing * by).exp());
        let levels: Vec<f64> = levels.collect();
        let link = 1.4 * growing(yearly, weeks).last().unwrap();
        let first_week = (weeks..).find(|&week| levels[week] > link).unwrap();
        let by_growth = growing(yearly, 512).position(|level| level > link).unwrap();
        let days = levels[..weeks].iter().flat_map(|level| {
            [1.0, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3].map(|share| share * level * 86_400.0)
        });
        let trace = Trace::from_amounts(days.collect(), 86_400.0, Unit::bits()).unwrap();
        let mut options = ForecastOptions { ahead: WEEK, ..ForecastOptions::default() };
        options.size.capacity = Some(link);
        let found = forecast(&Source::Trace(trace), &options).unwrap().runs_out;
        let [earliest, latest] = [found.earliest, found.latest].map(|it| it.unwrap_or(f64::MAX));
        let [by_growth, first_week] = [by_growth, first_week].map(|week| week as f64 * WEEK);
        [by_growth < earliest, by_growth > latest, !(earliest..=latest).contains(&first_week)]
    };
    let all: Vec<[bool; 3]> = (0..LINKS).into_par_iter().map(misses).collect();
    let [early, late, first_outside] =
        [0, 1, 2].map(|kind| all.iter().filter(|it| it[kind]).count() as f64 / LINKS as f64);
    println!("growth passes early {early}, late {late}; first week outside {first_outside}");
    // Each end claims 10 % and both 20 %. The limits are two standard errors above that.
    assert!(early < 0.14 && late < 0.14 && (0.05..0.25).contains(&first_outside));
}

proptest! {
    #![proptest_config(cases(24))]

    #[test]
    fn one_odd_week_does_not_move_the_answer(
        week in 0..19usize, ln_factor in 0.7..12.0f64, is_high: bool,
    ) {
        let factor = if is_high { ln_factor } else { -ln_factor }.exp();
        let found = of(growing(0.3, 20).enumerate().map(changed(week..week + 1, factor)));
        let reason = if is_high { SetAside::High } else { SetAside::Low };
        prop_assert_eq!(set_aside(&found), [(week, reason)]);
        assert_near(found.weeks[25].high, of(growing(0.3, 20)).weeks[25].high, 0.05);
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
