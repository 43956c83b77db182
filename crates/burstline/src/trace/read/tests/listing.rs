//! The series that a file holds, and the reading of each.

use super::*;
use crate::trace::{Data, Input, series_in};

/// The name and the total of each series.
fn totals(file: &str) -> Vec<(String, f64)> {
    let input = Input { name: "file".into(), data: Data::Bytes(file.into()) };
    let total = |column: String| {
        let options = ReadOptions { column: Some(column), ..options("as=amounts") };
        match crate::trace::read_with(
            std::slice::from_ref(&input),
            &options,
            &crate::Effort::default(),
        ) {
            Ok(Content::Trace(trace)) => trace.origin().total,
            _ => -1.0,
        }
    };
    series_in(&input, &options("")).into_iter().map(|one| (one.name, total(one.column))).collect()
}

fn table(header: &str, rows: u32, row: impl Fn(u32) -> String) -> String {
    std::iter::once(header.to_owned()).chain((0..rows).map(row)).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn assert_totals(file: &str, truth: &[(&str, f64)]) {
    let truth: Vec<_> = truth.iter().map(|&(name, total)| (name.to_owned(), total)).collect();
    assert_eq!(totals(file), truth);
}

#[test]
fn every_column_of_values_is_listed_even_if_it_is_empty_or_shares_its_name() {
    let late = |t| if t < 1500 { "" } else { "4" };
    let file =
        table("time,a,a,state,late,load,dead", 2000, |t| format!("{t},1,2,up,{},5 %,", late(t)));
    assert_totals(&file, &[("a", 2000.0), ("a", 4000.0), ("late", 2000.0), ("dead", -1.0)]);
}

#[test]
fn labelled_rows_are_listed_in_any_order_and_beyond_the_first_rows() {
    let name = |link| ["eth0", "wan, b=2"][link as usize];
    let row = |time: u32, link: u32| format!("{time},\"{}\",{},7", name(link), link + 1);
    let truth = [
        ("eth0: in", 1500.0),
        ("eth0: out", 10_500.0),
        ("wan, b=2: in", 3000.0),
        ("wan, b=2: out", 10_500.0),
    ];
    assert_totals(&table("time,link,in,out", 3000, |n| row(n / 2, n % 2)), &truth);
    assert_totals(&table("time,link,in,out", 3000, |n| row(n % 1500, n / 1500)), &truth);
}

#[test]
fn words_that_do_not_name_series_split_nothing() {
    let word = |n: u32| ["GET", "POST", "PUT"][(n * n / 7 % 3) as usize];
    assert_totals(&table("time,state,bytes", 900, |n| format!("{n},{},5", word(n))), &[]);
    assert_totals(&table("time,method,bytes", 900, |n| format!("{},{},5", n / 9, word(n))), &[]);
    assert_totals(&table("time,path,bytes", 900, |n| format!("{},/page{n},5", n / 9)), &[]);
}

#[test]
fn series_that_come_in_several_answers_are_listed_once() {
    let series = |device, time| {
        format!(r#"{{"metric":{{"__name__":"x","device":"{device}"}},"values":[[{time},"3"]]}}"#)
    };
    let answer = |time| {
        format!(r#"{{"data":{{"result":[{},{}]}}}}"#, series("a,b", time), series("c", time))
    };
    let truth = [(r#"x{device="a,b"}"#, 6.0), (r#"x{device="c"}"#, 6.0)];
    assert_totals(&(answer(60) + &answer(120)), &truth);
}
