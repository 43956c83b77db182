//! The dates to order by, against the forecast of a load that is added up by hand.

use super::run;
use crate::testing::assert_near;
use crate::units::WEEK;
use crate::{ForecastRequest, Input, NetworkRequest, forecast_one};

const LINKS: &str = "source,target,capacity\nA,B,1 kbit/s\nB,C,10 kbit/s\nA,C,10 kbit/s\n";

/// Weeks of six-hourly polls, in which each of these rates grows by 1 % a week.
fn polls(weeks: usize, rates: &[(&str, f64)]) -> String {
    let titles: String = rates.iter().map(|(name, _)| format!(",{name} (bit/s)")).collect();
    let row = |slot: usize| {
        let level = 1.01f64.powf(slot as f64 / 28.0) * [0.4, 0.8, 1.0, 0.7][slot % 4];
        let cells: String = rates.iter().map(|(_, rate)| format!(",{}", rate * level)).collect();
        format!("{}{cells}\n", 1_736_121_600 + 21_600 * slot)
    };
    format!("time{titles}\n{}", (0..28 * weeks).map(row).collect::<String>())
}

fn asking() -> NetworkRequest {
    let mut request = NetworkRequest::default();
    request.options.lead_time = Some(4.0 * WEEK);
    request.figures.link_rates = vec!["2kbit/s=70".into(), "10kbit/s=200".into()];
    request
}

#[test]
fn a_link_is_ordered_once_and_when_its_load_under_failure_would_be() {
    let demands = polls(20, &[("A>B", 400.0), ("A>C", 250.0), ("B>A", 600.0)]);
    let found = run(LINKS, &[&demands], &asking()).unwrap();

    let mut alone = ForecastRequest::default();
    alone.files.inputs.push(Input::bytes("load", polls(20, &[("load", 650.0)])));
    alone.figures.capacity = Some("1 kbit/s".into());
    alone.options.lead_time = 4.0 * WEEK;
    let alone = forecast_one(&alone).unwrap();
    assert!(alone.order_by.is_some());
    assert_eq!(found.links[0].order_by, alone.order_by);
    assert_eq!(found.links[0].runs_out, alone.runs_out);
    assert!(found.links[1].order_by >= alone.order_by);

    let link = &found.forecasts[0];
    assert_eq!(link.name, "A-B");
    assert_eq!(link.forecast.direction.as_deref(), Some("A>B"));
    assert_eq!(found.cost, link.forecast.cost);
    assert_eq!(found.quarters.iter().map(|quarter| quarter.orders).sum::<usize>(), 1);
    assert!([Some(70.0), Some(200.0)].contains(&found.cost));
}

#[test]
fn a_known_growth_is_not_counted_twice() {
    let mut request = asking();
    request.options.growth = Some(1.0);
    let found = run(LINKS, &[&polls(4, &[("A>B", 400.0)])], &request).unwrap();
    let forecast = &found.forecasts[0].forecast;
    assert_eq!(forecast.growth.estimate, 1.0);
    assert_near(forecast.history[0].need.unwrap(), 404.0, 0.01);
    assert_near(found.links[0].replay, 2.0 * 416.0, 0.02);
}

#[test]
fn one_week_gives_no_dates() {
    let demands = polls(1, &[("A>B", 400.0)]);
    assert!(run(LINKS, &[&demands], &NetworkRequest::default()).unwrap().forecasts.is_empty());
    let error = run(LINKS, &[&demands], &asking()).unwrap_err();
    assert!(error.to_string().contains("two weeks of polls"), "{error}");
}
