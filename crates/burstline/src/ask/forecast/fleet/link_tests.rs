//! Directions, sums, known traffic and prices, against figures that are worked out here.

use std::f64::consts::TAU;

use super::*;
use crate::numeric::random::Random;
use crate::testing::assert_near;
use crate::units::{DAY, WEEK};
use crate::{Cause, Kind, SizeRequest, size_each, work};

/// Monday, 30 December 2024.
const START: f64 = 1_735_516_800.0;
const HOURS: usize = 20 * 168;
const NOW: f64 = START + 20.0 * WEEK;

/// Hourly rates with a daily peak of about this level, at this hour.
fn rates(seed: u64, level: f64, hour: f64) -> Vec<f64> {
    let mut random = Random::new(seed, "test", 0);
    let rate = |at: usize| {
        let cycle = 0.6 + 0.4 * (TAU * (at as f64 - hour) / 24.0).cos();
        (level * cycle * (0.95 + (random.key() % 1000) as f64 / 1e4)).round()
    };
    (0..HOURS).map(rate).collect()
}

fn request(columns: &[(&str, &[f64])], inventory: &str) -> ForecastRequest {
    let titles: String = columns.iter().map(|it| format!(",{} (bit/s)", it.0)).collect();
    let row = |at: usize| {
        let cells: String = columns.iter().map(|it| format!(",{}", it.1[at])).collect();
        format!("{}{cells}\n", START + 3600.0 * at as f64)
    };
    let mut request = ForecastRequest::default();
    let table = format!("time{titles}\n{}", (0..HOURS).map(row).collect::<String>());
    request.files.inputs = vec![Input::bytes("polls", table)];
    request.capacities = (!inventory.is_empty()).then(|| Input::bytes("inventory", inventory));
    request.figures.link_rates = ["1000=3", "10000=11", "4000=20"].map(String::from).into();
    request
}

/// The rate that only this share of some rates pass.
fn passed_by(rates: &[f64], share: f64) -> f64 {
    let mut falling = rates.to_vec();
    falling.sort_by(|a, b| b.total_cmp(a));
    falling[(share * rates.len() as f64) as usize]
}

fn row(fleet: &Fleet, name: &str) -> Forecast {
    fleet.rows().find(|row| row.name == name).unwrap().forecast.unwrap()
}

#[test]
fn each_month_is_billed_by_the_direction_that_was_busier_in_it() {
    let inbound = rates(1, 700.0, 0.0);
    let mut outbound = rates(2, 300.0, 0.0);
    // February starts on the 33rd day.
    let february = 33 * 24..61 * 24;
    outbound[february.clone()].iter_mut().for_each(|rate| *rate *= 3.0);
    let found = forecast_one(&request(&[("in", &inbound), ("out", &outbound)], "")).unwrap();
    assert_eq!(found.months[0].start, START + 2.0 * DAY);
    assert_near(
        found.months[0].percentile_95.unwrap(),
        passed_by(&inbound[48..33 * 24], 0.05),
        1e-9,
    );
    assert_near(found.months[1].percentile_95.unwrap(), passed_by(&outbound[february], 0.05), 1e-9);
    // The data end in May, and the weeks ahead in the May after.
    assert_eq!(found.months.iter().filter(|it| it.kind == Kind::Measurement).count(), 4);
    assert_eq!(found.months.len(), 16);
    let truth = Some(passed_by(&inbound, 0.05));
    assert!(found.directions[0].months[5..].iter().all(|it| it.low < truth && truth < it.high));
    assert!(found.directions.iter().all(|own| own.recommended <= found.recommended));
}

#[test]
fn sums_have_their_members_traffic_and_capacity_and_an_order_that_fits_them() {
    let all =
        [(1, 600.0, 0.0), (2, 600.0, 12.0), (3, 990.0, 0.0), (4, 990.0, 0.0), (5, 600.0, 0.0)];
    let [day, night, a, b, c] = all.map(|(seed, level, hour)| rates(seed, level, hour));
    let columns =
        [("day", &day[..]), ("night", &night), ("a", &a), ("b", &b), ("c", &c), ("ae0", &c)];
    let inventory = "name,capacity,members,spare\nday,1000\nnight,1000\na,1000\nb,1000\nc,1000\n\n\
        calm,,day + night\nae0,,a + b\npair,,day + c,1\n";
    let mut asked = request(&columns, inventory);
    let fleet = forecast_each(&asked).unwrap();
    assert_eq!(Vec::from_iter(fleet.rows().map(|row| row.name)), ["pair", "ae0", "calm"]);
    let calm = row(&fleet, "calm");
    let sum: Vec<f64> = day.iter().zip(&night).map(|(day, night)| day + night).collect();
    for (week, hours) in calm.history.iter().zip(sum.chunks(168)) {
        assert_near(week.need.unwrap(), passed_by(hours, 0.01), 1e-3);
    }
    assert_eq!((calm.capacity, calm.cost), (Some(2000.0), Some(0.0)));
    let order = |name| row(&fleet, name).order.map(|it| (it.count, it.speed, it.adds_members));
    assert_eq!(order("ae0"), Some((1, 1000.0, true)));
    // The faster link is the cheaper one.
    assert_eq!(
        (row(&fleet, "pair").capacity, order("pair")),
        (Some(1000.0), Some((2, 1e4, false)))
    );
    assert_eq!((fleet.cost, fleet.quarters[0].orders), (Some(25.0), 2));
    assert!(fleet.warnings.iter().all(|it| it.code != crate::WarningCode::Unmatched));

    let mut shared = asked.clone();
    shared.options.size.effort.on_cluster(|units| units.iter().flat_map(|it| work(it)).collect());
    assert_eq!(forecast_each(&shared).unwrap(), fleet);
    let mut sized = SizeRequest::default();
    sized.files.inputs = asked.files.inputs.clone();
    sized.capacities = asked.capacities.clone();
    sized.options.method = crate::Method::Replay;
    assert_eq!(size_each(&sized).unwrap().rows().len(), 3);
    asked.files.reading.column = Some("pair".into());
    assert_eq!(forecast_one(&asked).unwrap(), row(&fleet, "pair"));
}

#[test]
fn a_fault_in_the_inventory_is_refused_at_its_line() {
    let flat = rates(1, 500.0, 0.0);
    for (rows, cause, words) in [
        ("name,members\nsum,a + bb", Cause::Missing, "'bb'"),
        ("name,members\nsum,a + a", Cause::Unreadable, "twice"),
        ("name,members\nsum,a + other\nother,sum + b", Cause::Unreadable, "own members"),
        ("name,lead_time\na,60", Cause::Ambiguous, "60d"),
        ("name,add\na,500", Cause::BadOption, "@"),
    ] {
        let error = forecast_each(&request(&[("a", &flat), ("b", &flat)], rows)).unwrap_err();
        assert_eq!(error.cause(), cause, "{error}");
        assert!(error.to_string().contains(words) && error.place().line >= Some(2), "{error}");
    }
}

#[test]
fn each_link_has_its_own_terms_and_its_order_stands_in_its_quarter() {
    let flat = rates(1, 300.0, 0.0);
    let inventory = "name,capacity,limit (%),growth,Lead time (days),add\nplain,1000\n\
        strict,1000,25\ngrown,1000,,20%\njoined,1000,,,30,2000@2026-02-11\n\
        left,1000,,,,-200@2025-06-02; 50@2025-01-01\n";
    let columns = ["plain", "strict", "grown", "joined", "left"].map(|name| (name, &flat[..]));
    let fleet = forecast_each(&request(&columns, inventory)).unwrap();
    let plain = row(&fleet, "plain");
    assert_eq!(row(&fleet, "strict").runs_out.likely, Some(NOW));
    assert_eq!(row(&fleet, "grown").growth.estimate, 0.2);

    let joined = row(&fleet, "joined");
    let day = 1_770_768_000.0;
    assert_eq!((joined.runs_out.likely, joined.order_by), (Some(day), Some(day - 30.0 * DAY)));
    assert!((2300.0..2600.0).contains(&joined.recommended), "{}", joined.recommended);
    let left = row(&fleet, "left");
    for ((own, joined), left) in plain.weeks.iter().zip(&joined.weeks).zip(&left.weeks) {
        assert_near(
            joined.high,
            own.high + if own.start + WEEK > day { 2000.0 } else { 0.0 },
            1e-9,
        );
        assert_near(
            left.need,
            own.need - if own.start >= NOW + 2.0 * WEEK { 200.0 } else { 0.0 },
            1e-9,
        );
    }
    assert!(left.warnings.iter().any(|it| it.data()["reason"] == "past_addition"));
    let costs = Vec::from_iter(fleet.quarters.iter().map(|it| (it.name(), it.cost.unwrap())));
    assert_eq!((&costs[0], &costs[3]), (&("Q2 2025".into(), 11.0), &("Q1 2026".into(), 11.0)));
    assert_eq!(fleet.cost, Some(22.0));
}
