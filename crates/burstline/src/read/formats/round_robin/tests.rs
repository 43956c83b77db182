//! Layouts that the machine's own rrdtool cannot write, and MRTG logs.

use crate::{Cause, Effort, Input, ReadOptions, Result, Trace};

/// A time that is a whole number of days after 1970.
const NOW: u64 = 1_735_776_000;

fn read(file: impl Into<Vec<u8>>, column: &str, last: Option<f64>) -> Result<Trace> {
    let options = ReadOptions { column: Some(column.into()), last, ..Default::default() };
    Trace::from_inputs(&[Input::bytes("file", file)], &options, &Effort::default())
}

fn reasons(trace: &Trace) -> Vec<&str> {
    trace.warnings().iter().filter_map(|warning| warning.data()["reason"].as_str()).collect()
}

/// A file with the series `a` and `b` and a ring of three rows. `padding` is the bytes that the
/// machine leaves before the cookie, before the parameters, and after a name and a time.
fn rrd(long: usize, time: usize, padding: [usize; 5], is_big: bool) -> Vec<u8> {
    let number = |value: u64, size: usize| {
        if is_big {
            value.to_be_bytes()[8 - size..].to_vec()
        } else {
            value.to_le_bytes()[..size].to_vec()
        }
    };
    let name = |name: &str| format!("{name:\0<20}").into_bytes();
    let float = |value: f64| number(value.to_bits(), 8);
    let parameters = |maximum| [vec![0; 16], float(maximum), vec![0; 56]].concat();
    let source = |own, maximum| [name(own), name("COUNTER"), parameters(maximum)].concat();
    let values = [30.0, 3.0, 29.0, 1.0, f64::NAN, 2.0].map(float);
    [
        [b"RRD\x000003\0".to_vec(), vec![0; padding[0]], number(0x5b1f_2b43_c7c0_252f, 8)].concat(),
        [number(2, long), number(1, long), number(60, long), vec![0; padding[1] + 80]].concat(),
        [source("a", 31.0), source("b", f64::NAN)].concat(),
        [name("AVERAGE"), vec![0; padding[2]], number(3, long), number(1, long)].concat(),
        [vec![0; padding[3] + 80], number(NOW + 7, time), vec![0; long + padding[4]]].concat(),
        [vec![0; 2 * (112 + 80)], number(0, long), values.concat()].concat(),
    ]
    .concat()
}

#[test]
fn every_machine_s_layout_gives_the_same_series() {
    for (long, time, padding) in [
        (8, 8, [7, 0, 4, 0, 0]),
        (4, 4, [3, 0, 0, 0, 0]),
        (4, 4, [7, 4, 0, 4, 0]),
        (4, 8, [7, 4, 0, 4, 4]),
        (4, 8, [3, 0, 0, 0, 0]),
    ] {
        for is_big in [false, true] {
            let trace = read(rrd(long, time, padding, is_big), "b", None).unwrap();
            assert_eq!(trace.amounts(), [60.0, 120.0, 180.0], "{padding:?}");
            assert_eq!(trace.origin().start, (NOW - 180) as f64);
            let capped = read(rrd(long, time, padding, is_big), "a", None).unwrap();
            assert_eq!(capped.amounts(), [29.0, 31.0, 30.0].map(|rate| 60.0 * rate));
            assert_eq!(reasons(&capped), ["above_maximum"]);
        }
    }
}

#[test]
fn a_cut_or_altered_file_is_refused_or_read_but_never_panics() {
    let file = rrd(8, 8, [7, 0, 4, 0, 0], false);
    for length in 4..file.len() {
        assert_eq!(read(&file[..length], "a", None).unwrap_err().cause(), Cause::Unreadable);
        let mut altered = file.clone();
        altered[length] = 0xff;
        assert!(read(altered, "a", None).err().is_none_or(|error| error.cause() != Cause::Other));
    }
}

/// Two hours in steps of five minutes at 100 B/s, five hours before them in steps of half an hour
/// at 40 B/s, and the zeros from before MRTG began.
fn mrtg_log() -> String {
    let row = |time: u64, rate: u64| format!("{time} {rate} 7 {rate} 7\n");
    let polls = [row(NOW + 320, 100), row(NOW + 20, 100)];
    let fine = (0..24).map(|index| row(NOW - 300 * index, 100));
    let coarse = (0..20).map(|index| match index {
        ..10 => row(NOW - 7200 - 1800 * index, 40),
        _ => format!("{} 0 0 0 0\n", NOW - 7200 - 1800 * index),
    });
    format!("{} 987 654\n", NOW + 320)
        + &polls.into_iter().chain(fine).chain(coarse).collect::<String>()
}

#[test]
fn an_mrtg_log_gives_its_finest_rows_unless_older_ones_are_wanted() {
    let fine = read(mrtg_log(), "in", None).unwrap();
    assert_eq!((fine.slot(), reasons(&fine)), (300.0, vec!["older_left_out"]));
    assert!(fine.amounts().len() == 25 && fine.amounts().iter().all(|it| (it - 3e4).abs() < 1e-6));
    let hour = read(mrtg_log(), "2", Some(3600.0)).unwrap();
    assert_eq!((hour.amounts().len(), reasons(&hour)), (12, vec![]));
    let all = read(mrtg_log(), "in", Some(1e6)).unwrap();
    assert_eq!((all.slot(), reasons(&all)), (300.0, vec!["rebuilt_polls"]));
    assert_eq!(all.origin().total.round(), 7500.0 * 100.0 + 18_000.0 * 40.0);
}

#[test]
fn an_mrtg_log_may_be_saved_on_windows_but_not_damaged() {
    let windows = format!("\u{feff}{}", mrtg_log().replace('\n', "\r\n"));
    let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(wide, "out", None), read(mrtg_log(), "out", None));
    let error = read(mrtg_log().replacen("40 7 40", "40 x 40", 1), "in", None).unwrap_err();
    assert_eq!((error.cause(), error.place().line), (Cause::Unreadable, Some(28)));
}

/// An MRTG log of so many days, of 100 B/s with one poll of 400 B/s in each half hour.
fn old_mrtg_log(days: u64) -> String {
    let mut log = format!("{NOW} 1 1\n");
    let mut time = NOW;
    for (step, rows) in [(300, 600), (1800, 600), (7200, 600), (86_400, 730)] {
        for row in 0..rows {
            let (mean, peak) = match step {
                _ if NOW - time >= days * 86_400 => (0, 0),
                300 if row % 6 == 0 => (400, 400),
                300 => (100, 100),
                _ => (150, 400),
            };
            log += &format!("{time} {mean} 0 {peak} 0\n");
            time -= step;
        }
    }
    log
}

#[test]
fn a_forecast_gets_the_polls_behind_the_finest_rows_that_go_back_far_enough() {
    let read = |days, last| {
        let column = Some("in".into());
        let history =
            Some(crate::read::History { wanted: 182.0 * 86_400.0, enough: 56.0 * 86_400.0 });
        let options = ReadOptions { column, last, history, ..Default::default() };
        let log = Input::bytes("log", old_mrtg_log(days));
        Trace::from_inputs(&[log], &options, &Effort::default()).unwrap()
    };
    for (days, last, step) in [(500, None, 7200), (10, None, 1800), (500, Some(3e7), 86_400)] {
        let trace = read(days, last);
        assert_eq!((trace.slot(), reasons(&trace)), (300.0, vec!["rebuilt_polls"]));
        assert_eq!(trace.warnings()[0].data()["step"], f64::from(step));
        let truth = [400.0, 100.0, 100.0, 100.0, 100.0, 100.0].into_iter().cycle();
        let mut polls = trace.amounts().iter().rev().zip(truth);
        assert!(polls.all(|(amount, rate)| (amount / 300.0 - rate).abs() < 1e-6), "{step}");
    }
    assert!(read(500, None).origin().duration > 64.0 * 86_400.0);
}
