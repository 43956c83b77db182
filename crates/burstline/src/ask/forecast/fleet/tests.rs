use std::sync::{Arc, Mutex};

use proptest::prelude::*;

use super::*;
use crate::units::{DAY, WEEK, YEAR};
use crate::{Cause, Spelling, Summarize, WarningCode, work};

/// Monday, 6 January 2025.
const START: f64 = 1_736_121_600.0;
const WEEKS: u32 = 12;

/// Each link's name, its bit/s at the end, and its growth in a year.
const LINKS: [(&str, f64, f64); 4] =
    [("calm", 2e8, 0.0), ("slow", 8e8, 0.3), ("fast", 8e8, 2.0), ("other", 5e8, 0.1)];
const INVENTORY: &str = "name,capacity\ncalm,1Gbps\nslow,1 Gbit/s\nfast,1e9\ngone,1Gbps\n";

/// The time and the rate of a poll for each day.
fn polls(last: f64, growth: f64) -> impl Iterator<Item = (f64, f64)> {
    (0..7 * WEEKS).map(move |day| {
        let years_left = f64::from(7 * WEEKS - day) * DAY / YEAR;
        (START + f64::from(day) * DAY, last / (1.0 + growth).powf(years_left))
    })
}

fn long_table() -> Input {
    let rows = LINKS.iter().flat_map(|&(name, last, growth)| {
        polls(last, growth).map(move |(time, rate)| format!("{time},{name},{rate:.0}\n"))
    });
    Input::bytes("polls", format!("time,link,bit/s\n{}", rows.collect::<String>()))
}

fn one_file(name: &str, title: &str, polls: impl Iterator<Item = (f64, f64)>) -> Input {
    Input::series(name, title, polls.map(|(time, rate)| (time as i64 * 1_000_000_000, rate)))
}

fn listing(inputs: &[Input], table: impl Into<Vec<u8>>) -> ForecastRequest {
    let mut request = ForecastRequest::default();
    request.files.inputs = inputs.to_vec();
    request.capacities = Some(Input::bytes("inventory", table));
    request.figures.link_rates = ["1Gbps", "2Gbps", "10Gbps"].map(String::from).into();
    request
}

fn reasons(warnings: &[Warning]) -> Vec<&str> {
    warnings.iter().filter_map(|warning| warning.data()["reason"].as_str()).collect()
}

#[test]
fn the_most_urgent_link_comes_first_with_the_speed_that_lasts() {
    let fleet = forecast_each(&listing(&[long_table()], INVENTORY)).unwrap();
    let (names, found): (Vec<_>, Vec<_>) = fleet.forecasts().unzip();
    assert_eq!(names, ["fast", "slow", "calm", "other"]);
    let truth = START + f64::from(WEEKS) * WEEK + YEAR * 1.25f64.ln() / 3f64.ln();
    assert!((found[0].runs_out.likely.unwrap() - truth).abs() < 2.0 * WEEK);
    assert_eq!([found[0].link_rate, found[1].link_rate], [Some(1e10), Some(2e9)]);
    assert_eq!((found[2].order_by, found[3].capacity), (None, None));
    let unmatched = fleet.warnings.iter().filter(|it| it.code == WarningCode::Unmatched);
    assert!(unmatched.map(|it| &it.data()["names"][0]).eq(["gone", "other"]));
    let page = fleet.report(&crate::ReportOptions::default());
    assert_eq!(page.html().matches("1\u{a0}Gbit/s is enough").count(), 1);
    let summary = fleet.summary(Spelling::Command);
    assert!(summary.answer().starts_with("Order 10 Gbit/s for fast by 2025-"), "{summary:?}");
    assert!(
        summary.answer().ends_with("2 of 4 links need an order; no capacity was given for 1 link.")
    );
}

#[test]
fn a_row_is_the_forecast_of_its_link_alone() {
    let mut request = listing(&[long_table()], INVENTORY);
    let fleet = forecast_each(&request).unwrap();
    request.files.reading.column = Some("bit/s{link=fast}".into());
    assert_eq!(forecast_one(&request), fleet.rows().next().unwrap().forecast);
}

#[test]
fn a_bad_link_or_capacity_is_a_row_and_a_doubtful_one_is_named() {
    let flat = |name, title| one_file(name, title, polls(5e8, 0.0));
    let inputs = [
        Input::bytes("junk", "no numbers"),
        flat("typo", "bit/s"),
        flat("twice", "bit/s"),
        flat("megabits", "bit/s"),
        flat("bare", "bytes/s"),
        one_file("old", "bit/s", polls(5e8, 0.0).take(60)),
    ];
    let table = "typo,1Gbpx\ntwice,1Gbps\ntwice,2Gbps\nmegabits,1000\nbare,1e9\nold,1Gbps\njunk,1G";
    let fleet = forecast_each(&listing(&inputs, table)).unwrap();
    let row = |name| fleet.rows().find(|row| row.name == name).unwrap();
    assert_eq!(fleet.failed, 4);
    assert!(
        fleet
            .summary(Spelling::Rust)
            .answer()
            .ends_with("; no forecast could be made for 4 links.")
    );
    assert!(fleet.rows().skip(2).all(|row| row.forecast.is_err()));
    for (name, line) in [("typo", 1), ("twice", 3), ("bare", 5)] {
        let error = row(name).forecast.unwrap_err();
        assert_eq!(
            (error.place().file.as_deref(), error.place().line),
            (Some("inventory"), Some(line))
        );
    }
    for (name, reason) in [("megabits", "above_capacity"), ("old", "stale")] {
        assert!(reasons(&row(name).forecast.unwrap().warnings).contains(&reason), "{name}");
    }
    assert!(!reasons(&fleet.warnings).contains(&"unused_capacities"));
}

#[test]
fn a_cluster_gives_the_same_fleet_from_few_units() {
    let mut inputs = vec![Input::bytes("junk", "no numbers"); 300];
    inputs.push(long_table());
    let mut request = listing(&inputs, INVENTORY);
    let alone = forecast_each(&request).unwrap();
    let sent = Arc::new(Mutex::new(0));
    let count = sent.clone();
    request.options.size.effort.on_cluster(move |units| {
        *count.lock().unwrap() += units.len();
        units.iter().map(|unit| work(unit).unwrap()).collect()
    });
    assert_eq!((forecast_each(&request).unwrap(), alone.failed), (alone, 300));
    assert_eq!(*sent.lock().unwrap(), 151);
}

fn listed(table: impl Into<Vec<u8>>, link: &LinkId) -> Result<Option<String>> {
    let inventory = listing(&[], table).inventory()?;
    let fitting = inventory.fitting(link);
    fitting.agreed("capacity", |row| crate::Unit::bits().parse_rate(row.rate.as_ref()?).ok())?;
    Ok(fitting.rows_with(|row| row.rate.is_some()).pop().and_then(|row| row.rate.clone()))
}

fn port() -> LinkId {
    let labels = [("host", "r1"), ("interface", "eth0")].map(|(key, it)| (key.into(), it.into()));
    LinkId {
        name: "polls/may.csv.gz: r1 eth0: in".into(),
        input: "polls/may.csv.gz".into(),
        series: vec!["r1 eth0: in".into()],
        labels: labels.into(),
        ..LinkId::default()
    }
}

#[test]
fn a_link_takes_the_most_particular_row_that_fits_it() {
    for (table, rate) in [
        ("may,1\nr1 eth0: in,2\nmay.csv.gz: r1 eth0: in,3\n", Some("3")),
        ("may,1\nr1 eth0,2\n", Some("2")),
        ("polls/may.csv,1\nay,2\n", Some("1")),
        ("may,1\neth0,2\n", Some("2")),
        ("r1,1\nr2,2\n", Some("1")),
        ("interface,host,site,speed\neth0,r2,x,1\neth1,r1,x,2\neth0,r1,x,3\n", Some("3")),
        ("interface,host,speed\neth1,r1,2\neth0,r2,1\n", None),
        ("eth0,0\neth1,1\n", None),
        ("ETH0,2\n", Some("2")),
        ("ETH0,2\neth0,3\n", Some("3")),
        ("Interface,Host,Speed\nEth0,R2,1\nEth0,R1,3\n", Some("3")),
        ("r1,1Gbps\neth0,1000 Mbit/s\n", Some("1000 Mbit/s")),
    ] {
        assert_eq!(listed(table, &port()).unwrap().as_deref(), rate, "{table}");
    }
    let column = LinkId { series: vec!["eth0 (bit/s)".into()], labels: Vec::new(), ..port() };
    let inventory = "site,port,mtu,speed\nOslo,eth1,1500,1\nOslo,Eth0,1500,2\n";
    assert_eq!(listed(inventory, &column).unwrap().as_deref(), Some("2"));
    assert_eq!(listed("r1,1\neth0,2\n", &port()).unwrap_err().cause(), Cause::Ambiguous);
}

#[test]
fn a_table_of_capacities_is_read_as_people_save_it() {
    let wide = "\u{feff}Name\tCapacity\r\neth0\t1 Gbit/s".encode_utf16().flat_map(u16::to_le_bytes);
    for table in [
        wide.collect(),
        b"\xef\xbb\xbf# ports\n\nsite;capacity;name\n\"a;b\";\"1 Gbit/s\";eth0\n".to_vec(),
        b"eth0   1 Gbit/s\n".to_vec(),
        b"port,Speed (Mbit/s)\neth0,1000,,\n".to_vec(),
        b"ifName,ifAlias,name,ifHighSpeed\na,\"b, c\",eth0,1000\n".to_vec(),
    ] {
        let rate = listed(table.clone(), &port()).unwrap().unwrap();
        assert_eq!(crate::Unit::bytes().parse_rate(&rate), Ok(125e6), "{table:?}");
    }
    for (table, line) in [
        ("name,capacity\neth0,2,5Gbps\n", Some(2)),
        ("name,capacity\n\"eth0,1\n", Some(2)),
        ("name,site,owner\neth0,a,b\n", Some(1)),
        ("name,capacity\n", None),
    ] {
        assert_eq!(listed(table, &port()).unwrap_err().place().line, line, "{table}");
    }
}

#[test]
fn labels_are_found_in_the_name_of_a_series() {
    assert_eq!(labels_in(r#"in{host="r1",interface="eth0"}"#), port().labels);
    assert_eq!(labels_in("in{host=r1,interface=eth0}"), port().labels);
    assert_eq!(labels_in(r#"in{alias="a,b=c"}"#), [("alias".into(), "a,b=c".into())]);
    assert_eq!(labels_in("in"), []);
}

proptest! {
    #[test]
    fn no_table_or_name_causes_a_panic(table in "[a1,;\t \"\n#é(]{0,30}", name in "[a./é(\\])]{0,9}") {
        let link = LinkId { input: name.clone(), series: vec![name], ..port() };
        prop_assert!(listed(table, &link).err().is_none_or(|it| it.cause() != Cause::Other));
    }
}
