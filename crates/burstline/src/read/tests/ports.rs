//! Which series are of one port.

use super::listing::assert_same_as_alone;
use super::*;

const HOUR: usize = 3600;

/// A series of a counter that starts at `first`, with the traffic of these hours.
fn series(labels: &str, traffic: &[f64], hours: Range<usize>, first: f64) -> String {
    let point = |hour: usize| {
        let total = first + traffic[hours.start..hour].iter().sum::<f64>();
        format!(r#"[{},"{total}"]"#, START + HOUR * hour)
    };
    let points: Vec<String> = hours.clone().map(point).collect();
    let labels = format!(r#""__name__":"ifHCInOctets","instance":"edge",{labels}"#);
    format!(r#"{{"metric":{{{labels}}},"values":[{}]}}"#, points.join(","))
}

fn answer(series: &[String]) -> String {
    format!(r#"{{"data":{{"resultType":"matrix","result":[{}]}}}}"#, series.join(","))
}

/// The name and the amounts of each link.
#[track_caller]
fn links(file: &str) -> Vec<(String, Vec<f64>)> {
    let all = assert_same_as_alone(file, "").into_iter();
    all.map(|(name, trace)| (name, trace.unwrap().into_amounts())).collect()
}

#[test]
fn a_port_keeps_its_history_when_its_description_changes() {
    let traffic = seeded(1, 100);
    let at_change: f64 = traffic[..60].iter().sum();
    for key in ["ifAlias", "ifIndex", "job", "prometheus_replica", "rack"] {
        let labels = |value| format!(r#""ifName":"xe1","{key}":"{value}""#);
        let old = series(&labels("old"), &traffic, 0..60, 0.0);
        let new = series(&labels("new"), &traffic, 60..100, at_change);
        let file = answer(&[new, old]);
        for given in ["", "column=xe1", "column=old"] {
            let trace = read(&file, given);
            assert_amounts(&trace, &traffic[..99]);
            assert!(trace.origin().column.as_ref().unwrap().contains("new"));
        }
        assert_eq!(links(&file), []);
    }
}

#[test]
fn a_renumbered_counter_may_start_anywhere() {
    let traffic = seeded(2, 100);
    let mut truth = traffic[..99].to_vec();
    truth[59] = NAN;
    for first in [0.0, 1e13] {
        let old = series(r#""ifName":"xe1","ifIndex":"5""#, &traffic, 0..60, 1e9);
        let new = series(r#""ifName":"xe1","ifIndex":"9""#, &traffic, 60..100, first);
        assert_amounts(&read(answer(&[old, new]), ""), &truth);
    }
}

#[test]
fn a_replica_fills_the_gaps_of_another() {
    let traffic = seeded(3, 100);
    let replica = |name: &str, hours: Range<usize>| {
        let first = traffic[..hours.start].iter().sum();
        series(&format!(r#""ifName":"xe1","replica":"{name}""#), &traffic, hours, first)
    };
    let file = answer(&[replica("a", 0..30), replica("a", 50..100), replica("b", 10..80)]);
    assert_amounts(&read(file, ""), &traffic[..99]);
}

#[test]
fn series_that_overlap_and_differ_stay_apart_and_each_keeps_its_own_history() {
    let traffic = [seeded(4, 100), seeded(5, 100)];
    let queue = |number: usize, alias: &str, hours: Range<usize>| {
        let labels = format!(r#""ifName":"xe1","lane":"{number}","ifAlias":"{alias}""#);
        let first = 1e9 * number as f64 + traffic[number][..hours.start].iter().sum::<f64>();
        series(&labels, &traffic[number], hours, first)
    };
    let old = [queue(0, "old", 0..50), queue(1, "old", 0..50)];
    let new = [queue(1, "new", 50..100), queue(0, "new", 50..100)];
    let found = links(&answer(&[old, new].concat()));
    assert_eq!(found.len(), 2);
    for ((name, amounts), truth) in found.iter().zip(&traffic) {
        assert!(name.contains("new") && amounts == &truth[..99], "{name}");
    }
}

#[test]
fn ports_that_follow_one_another_are_not_joined() {
    let traffic = seeded(6, 100);
    for key in ["ifName", "ifIndex", "device"] {
        let first = series(&format!(r#""{key}":"1""#), &traffic, 0..50, 0.0);
        let second = series(&format!(r#""{key}":"2""#), &traffic, 50..100, 0.0);
        assert_eq!(links(&answer(&[first, second])).len(), 2, "{key}");
    }
}

#[test]
fn answers_in_two_files_are_joined_across_a_new_description() {
    let traffic = seeded(7, 40);
    let file = |alias: &str, hours: Range<usize>| {
        let first = traffic[..hours.start].iter().sum();
        answer(&[series(&format!(r#""ifName":"a","ifAlias":"{alias}""#), &traffic, hours, first)])
    };
    let files = [file("old", 0..20), file("new", 20..40)];
    let trace = read_several(&[files[0].as_bytes(), files[1].as_bytes()], "").unwrap();
    assert_amounts(&trace, &traffic[..39]);
}

#[test]
fn a_port_in_a_nested_answer_keeps_its_history_too() {
    let traffic = [seeded(8, 60), seeded(9, 60)];
    let series = |(port, alias, hours): (usize, &str, Range<usize>)| {
        let point = |hour: usize| format!("[{},{}]", START + HOUR * hour, traffic[port][hour]);
        let points = hours.map(point).collect::<Vec<_>>().join(",");
        let tags = format!(r#"{{"host":"a","ifName":"xe{port}","ifAlias":"{alias}"}}"#);
        format!(r#"{{"name":"net","tags":{tags},"columns":["time","volume"],"values":[{points}]}}"#)
    };
    let all = [(0, "old", 0..40), (0, "new", 40..60), (1, "peer", 0..60)].map(series).join(",");
    let found = links(&format!(r#"{{"results":[{{"series":[{all}]}}]}}"#));
    assert_eq!(
        found,
        ["xe0", "xe1"].map(String::from).into_iter().zip(traffic).collect::<Vec<_>>()
    );
}

/// A table of hourly amounts, with rows of these labels in these hours. Also gives their amounts.
fn table(header: &str, stretches: &[(&str, Range<usize>)]) -> (String, Vec<Vec<f64>>) {
    let amounts: Vec<_> =
        (10..).zip(stretches).map(|(seed, it)| seeded(seed, it.1.len())).collect();
    let mut rows = Vec::new();
    for ((labels, hours), amounts) in stretches.iter().zip(&amounts) {
        let row = |(hour, amount)| format!("{},{labels},{amount}\n", START + HOUR * hour);
        rows.extend(hours.clone().zip(amounts).map(row));
    }
    rows.sort();
    (format!("time,{header},volume\n{}", rows.concat()), amounts)
}

#[test]
fn a_port_that_appears_later_is_a_link_of_its_own() {
    for header in ["host,interface", "box,socket"] {
        let ports = [("a,eth0", 0..700), ("b,eth0", 0..700), ("b,eth1", 660..700)];
        let (file, amounts) = table(header, &ports);
        let names = ["a eth0", "b eth0", "b eth1"].map(String::from);
        assert_eq!(links(&file), names.into_iter().zip(amounts).collect::<Vec<_>>(), "{header}");
    }
}

#[test]
fn a_later_port_is_never_read_into_its_neighbour() {
    for (header, later) in
        [("interface", 1490..1500), ("interface", 1500..1600), ("wire", 1400..1500)]
    {
        let (file, _) = table(header, &[("eth0", 0..1500), ("eth1", later)]);
        for given in ["", "as=rates", "column=volume"] {
            assert_refused(&file, given, Cause::Ambiguous, &["several series", "--column"]);
        }
    }
}

#[test]
fn a_description_in_a_table_neither_names_nor_splits_a_port() {
    let ports = [("up,5,xe1", 0..30), ("transit,9,xe1", 30..60), ("peer,6,xe2", 0..60)];
    let (file, amounts) = table("ifAlias,ifIndex,ifName", &ports);
    let truth = [("xe1".into(), amounts[..2].concat()), ("xe2".into(), amounts[2].clone())];
    assert_eq!(links(&file), truth);
}

#[test]
fn a_description_tells_apart_only_the_rows_that_overlap_and_differ() {
    let ports =
        [("xe1,1", 0..30), ("xe1,2", 30..60), ("xe2,3", 0..60), ("xe2,4", 0..60), ("xe3,5", 0..9)];
    let (file, _) = table("ifName,ifIndex", &ports);
    let names: Vec<String> = links(&file).into_iter().map(|link| link.0).collect();
    assert_eq!(names, ["xe1", "xe2 3", "xe2 4", "xe3"]);
}

#[test]
fn rows_that_a_replica_repeats_count_once() {
    let (file, amounts) = table("interface,replica", &[("xe1,a", 0..50)]);
    let copy = file.split_once('\n').unwrap().1.replace(",a,", ",b,");
    assert_amounts(&read(file.clone() + &copy, ""), &amounts[0]);
    assert_eq!(links(&(file + &copy)), []);
}
