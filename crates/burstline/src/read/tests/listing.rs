//! The series that a file holds, and the reading of each.

use super::*;
use crate::Effort;
use crate::read::each::choices_in;
use crate::read::{Input, Series, read_each, read_each_pair};

/// The name and the trace of each of several series, which must be what reading it alone gives.
#[track_caller]
pub fn assert_same_as_alone(file: impl AsRef<[u8]>, given: &str) -> Vec<(String, Result<Trace>)> {
    let input = Input::bytes("file", file.as_ref());
    let options = options(given);
    let alone = |column| {
        let options = ReadOptions { column, ..options.clone() };
        Trace::from_inputs(std::slice::from_ref(&input), &options, &Effort::default())
    };
    // A missing slot is NaN, which equals nothing, so traces are compared as text.
    let shown = |found: &Result<Trace>| format!("{found:?}");
    let all = read_each(&input, &options, &Effort::default());
    let columns = choices_in(&input, &options);
    if columns.is_empty() {
        let only = all.and_then(|mut all| all.remove(0).into_trace());
        assert_eq!(shown(&only), shown(&alone(None)));
        return Vec::new();
    }
    let all = all.unwrap();
    assert_eq!(all.len(), columns.len());
    let compare = |(series, column): (Series, String)| {
        let found = (series.name.clone().unwrap(), series.into_trace());
        assert_eq!(shown(&found.1), shown(&alone(Some(column))), "{}", found.0);
        found
    };
    all.into_iter().zip(columns).map(compare).collect()
}

/// The name and the total of each series.
fn totals(file: &str) -> Vec<(String, f64)> {
    let total = |trace: Result<Trace>| trace.map_or(-1.0, |trace| trace.origin().total);
    let all = assert_same_as_alone(file, "as=amounts");
    all.into_iter().map(|(name, trace)| (name, total(trace))).collect()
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

#[test]
fn a_series_whose_labels_are_among_anothers_is_still_its_own() {
    let series = |labels, value| {
        format!(r#"{{"metric":{{"__name__":"x",{labels}}},"values":[[60,"{value}"],[120,"1"]]}}"#)
    };
    let more = series(r#""a":"1","b":"2""#, 5);
    let fewer = series(r#""a":"1""#, 8);
    let file = format!(r#"{{"data":{{"result":[{more},{fewer}]}}}}"#);
    assert_totals(&file, &[(r#"x{a="1",b="2"}"#, 6.0), (r#"x{a="1"}"#, 9.0)]);
}

#[test]
fn two_columns_or_a_number_may_name_a_series() {
    let truth = |names: [&'static str; 4]| {
        names.into_iter().zip([10.0, 20.0, 30.0, 40.0]).collect::<Vec<_>>()
    };
    let row = |n: u32| format!("{},r{},eth{},{}", n / 4, n / 2 % 2, n % 2, n % 4 + 1);
    let ports = ["r0 eth0", "r0 eth1", "r1 eth0", "r1 eth1"];
    assert_totals(&table("time,host,port,bytes", 40, row), &truth(ports));
    let pairs = ["r0>eth0", "r0>eth1", "r1>eth0", "r1>eth1"];
    assert_totals(&table("time,source,target,bytes", 40, row), &truth(pairs));
    let row = |n: u32| format!("{},{},{}", n / 4, n % 4 + 1, n % 4 + 1);
    assert_totals(&table("time,ifIndex,bytes", 40, row), &truth(["1", "2", "3", "4"]));
}

fn names_and_totals(all: Result<Vec<Series>>) -> Vec<(String, f64)> {
    let both = |it: Series| (it.name.clone().unwrap(), it.into_trace().unwrap().origin().total);
    all.unwrap().into_iter().map(both).collect()
}

#[test]
fn sources_and_targets_name_demands_even_if_they_are_numbers_or_one_pair() {
    let pairs = |file: String| {
        let input = Input::bytes("file", file);
        names_and_totals(read_each_pair(&input, &options("as=amounts"), &Effort::default()))
    };
    let star = table("time,src,dst,bytes", 20, |n| format!("{},7,{},{}", n / 2, n % 2, n % 2 + 1));
    assert_eq!(pairs(star), [("7>0".into(), 10.0), ("7>1".into(), 20.0)]);
    let one = table("time,from,to,bytes", 9, |n| format!("{n},A,B,2"));
    assert_eq!(pairs(one), [("A>B".into(), 18.0)]);
}

#[test]
fn a_column_that_is_chosen_is_read_for_each_label() {
    let file = table("time,link,in,out", 20, |n| format!("{},l{},1,{}", n / 2, n % 2, n % 2 + 2));
    let all = read_each(&Input::bytes("file", file), &options("column=out"), &Effort::default());
    assert_eq!(names_and_totals(all), [("l0".into(), 20.0), ("l1".into(), 30.0)]);
}

#[test]
fn a_series_beyond_the_first_rows_has_the_unit_of_the_table() {
    let file = table("time,link,value,unit", 2400, |n| format!("{},l{},1,kB", n % 1200, n / 1200));
    assert_totals(&file, &[("l0", 1.2e6), ("l1", 1.2e6)]);
}

#[test]
fn a_long_file_of_one_series_with_words_is_read_whole() {
    let file = table("time,state,bytes", 50_000, |n| format!("{n},up,5"));
    assert_totals(&file, &[]);
}

#[test]
fn ten_thousand_links_are_read_from_a_wide_table_and_from_a_long_one() {
    const LINKS: u32 = 10_000;
    let cells = |cell: &dyn Fn(u32) -> String| (0..LINKS).map(cell).collect::<Vec<_>>().join(",");
    let header = format!("time,{}", cells(&|link| format!("l{link:04}")));
    let wide =
        table(&header, 3, |n| format!("{},{}", 1_700_000_000 + n, cells(&|it| it.to_string())));
    let long = table("time,link,bytes", 3 * LINKS, |n| {
        format!("{},l{:04},{}", 1_700_000_000 + n / LINKS, n % LINKS, n % LINKS)
    });
    for file in [wide, long] {
        let input = Input::bytes("file", file);
        let mut all = read_each(&input, &options("as=amounts"), &Effort::default()).unwrap();
        assert_eq!(all.len(), LINKS as usize);
        let last = all.split_off(all.len() - 1);
        assert_eq!(names_and_totals(Ok(last)), [("l9999".into(), 3.0 * 9999.0)]);
    }
}

#[test]
fn every_seed_of_the_fuzzer_gives_the_same_series_either_way() {
    let seeds = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fuzz/seeds");
    // A packaged crate has no seeds beside it.
    if !seeds.is_dir() {
        return;
    }
    let of_traces = ["captures", "formats", "round_robin", "tables"];
    let mut several = 0;
    for seed in of_traces.iter().flat_map(|folder| seeds.join(folder).read_dir().unwrap()) {
        let file = std::fs::read(seed.unwrap().path()).unwrap();
        for cut in [0, 1, 7] {
            several += assert_same_as_alone(&file[..file.len().saturating_sub(cut)], "").len();
        }
    }
    assert!(several >= 12, "{several}");
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config::with_cases(96))]

    #[test]
    fn flawed_tables_give_each_series_what_it_gives_alone(
        is_long: bool,
        has_dates: bool,
        flaws in proptest::collection::vec((0..24usize, 0..12usize), 0..4),
    ) {
        let header = if is_long { "time,link,in,out" } else { "time,a,b (kB),c" };
        let row = |n: u32| {
            let (minute, second) = if is_long { (n / 2, ["x", "y"][n as usize % 2]) } else { (n, "4") };
            let time = if has_dates { format!("01/03/2024 10:{minute:02}") } else { format!("{}", 60 * minute) };
            format!("{time},{second},{},{}", n * 7 % 5, 1_000_000_000 + n * n)
        };
        let mut lines: Vec<String> = (0..24).map(row).collect();
        for (at, flaw) in flaws {
            let start = lines[at].rsplit_once(',').map_or("", |it| it.0).to_owned();
            lines[at] = match flaw {
                0 => String::new(),
                1 => header.into(),
                2 => "Total,x,9,9".into(),
                3 => "Summary,x".into(),
                4 => "a note".into(),
                5 => start,
                6 => format!("{start},1,2"),
                7 => format!("{start},-3"),
                8 => format!("{start},oops"),
                9 => format!("{start},\"1,250\""),
                10 => format!("{start},"),
                _ => ",,,".into(),
            };
        }
        let file = format!("{header}\n{}", lines.join("\n"));
        assert_same_as_alone(&file, "");
        assert_same_as_alone(&file, "order=dmy as=rates");
    }
}
