//! Which column is the time, and what a title states.

use super::*;

const VALUES: [f64; 12] = [5.0, 3.0, 8.0, 2.0, 9.0, 4.0, 7.0, 1.0, 6.0, 2.0, 8.0, 3.0];
const START: u64 = 1_715_644_800;

/// A table of [`VALUES`], a minute apart. `row` is given the index, the time and the value.
fn table(header: &str, row: fn(u64, u64, f64) -> String) -> String {
    let rows = (0..).zip(VALUES).map(|(index, value)| row(index, START + 60 * index, value) + "\n");
    format!("{header}\n{}", rows.collect::<String>())
}

#[test]
fn a_column_is_the_clock_only_if_it_behaves_as_one() {
    for file in [
        table("version,start,v", |_, time, v| format!("2,{time},{v}")),
        table("ns,port_id,clock,v", |i, time, v| format!("{},7,{time},{v}", i * i * 7 % 11)),
        table("seq,stamp,v", |i, time, v| format!("{},{time},{v}", i + 1)),
        table("a,b,c,v", |i, time, v| format!("48211,{i},{time},{v}")),
        table("exported,at,v", |i, _, v| format!("2024-06-01 09:00,2024-05-14 00:{i:02},{v}")),
        table("year,month,day,hour,minute,v", |i, _, v| format!("2024,5,14,0,{i},{v}")),
        table("date,hour,minute,v", |i, _, v| format!("2024-05-14,0,{i},{v}")),
    ] {
        let trace = read(&file, "column=v");
        assert_amounts(&trace, &VALUES);
        assert_eq!((trace.slot(), trace.origin().start), (60.0, START as f64), "{file}");
    }
}

#[test]
fn times_that_cannot_be_used_stop_the_reading() {
    for file in [
        table("when,v", |i, _, v| format!("24-05-14 00:{i:02},{v}")),
        table("time,v", |i, _, v| format!("week {i},{v}")),
        table("when,v", |i, _, v| format!("Mo 14h{i:02},{v}")),
        table("v,b", |_, time, v| format!("{v},{time}")),
        table("date,v", |_, _, v| format!("2024-05-14,{v}")),
    ] {
        assert_eq!(refusal(&file, "column=v").option(), Some(Setting::TimeColumn), "{file}");
        assert_amounts(&read(&file, "column=v time=none"), &VALUES);
    }
    let file = table("when,v", |i, _, v| format!("24-05-14 00:{i:02},{v}"));
    assert_eq!(reasons(&read(file, "slot=60")), ["unused_times"]);
    let addresses = table("peer,v", |i, _, v| format!("192.0.2.{i}:443,{v}"));
    assert_amounts(&read(addresses, ""), &VALUES);
}

#[test]
fn times_since_the_row_before_are_no_clock() {
    let file = table("No.,Time,Length", |i, _, v| format!("{},0.{v},100", i + 1));
    assert_refused(&file, "", Cause::Ambiguous, &["--as gaps"]);
    assert_eq!(read(&file, "as=gaps").origin().total, 1200.0);
}

#[test]
fn a_counter_is_not_the_clock_of_the_one_beside_it() {
    let file = table("ifInOctets,ifOutOctets", |i, _, _| format!("{},{}", 50 * i, 7 * i));
    assert_amounts(&read(file, "column=2"), &[7.0; 11]);
}

#[test]
fn polls_that_come_late_are_polls() {
    let trace = read(table("time,v", |i, time, v| format!("{},{v}", time + i * i % 5)), "");
    assert_amounts(&trace, &VALUES);
    assert_eq!((trace.slot(), reasons(&trace)), (60.0, vec!["assumed_amounts"]));
    let frames = table("time,v", |i, _, v| format!("0.{:03},{v}", 40 * i + i * i % 5));
    assert_eq!(read(frames, "").origin().read_as, "events");
}

#[test]
fn polls_that_were_written_twice_count_once_and_events_that_share_a_time_do_not() {
    let twice = |i, time, v| {
        if i % 4 == 1 { format!("{time},{v}\n{time},{v}") } else { format!("{time},{v}") }
    };
    assert_amounts(&read(table("time,v", twice), ""), &VALUES);
    let pairs = |i, time, v| {
        if i % 4 == 1 { format!("{time},{v}\n{time},10") } else { format!("{time},{v}") }
    };
    assert_eq!(read(table("time,v", pairs), "").origin().total, VALUES.iter().sum::<f64>() + 30.0);
}

#[test]
fn a_date_with_no_year_runs_over_new_year() {
    for file in [
        "time,v\n31-12 23:59:00,5\n01-01 00:00:00,3\n01-01 00:01:00,4\n",
        "time,v\nJan 1 00:01:00,4\nJan 1 00:00:00,3\nDec 31 23:59:00,5\n",
    ] {
        assert_amounts(&read(file, ""), &[5.0, 3.0, 4.0]);
    }
}

#[test]
fn a_title_gives_the_unit_and_the_step_unless_an_option_does() {
    let read_under = |title: &str, given: &str| {
        let trace = read(format!("{title}\nin\n5\n3\n4\n"), given);
        (trace.amounts()[0], trace.unit().to_string(), trace.slot())
    };
    for (title, given, first, unit, slot) in [
        ("Uplink traffic in kbit/s\nInterval: 5 min", "", 1.5e6, "bits", 300.0),
        ("# step=PT1M\n# unit: kB", "", 5e3, "bytes", 60.0),
        ("# step=60\n# unit: kB", "slot=2 unit=requests", 5.0, "requests", 2.0),
        ("Uplink of 10 Gbit/s", "", 5.0, "units", 1.0),
        ("Top talkers by bytes", "", 5.0, "units", 1.0),
    ] {
        assert_eq!(read_under(title, given), (first, unit.into(), slot), "{title}");
    }
    assert_amounts(&read("time,v,unit\n0,5,kB/s\n2,3,kB/s\n", ""), &[1e4, 6e3]);
    let sparse = "# step: 10\ntime,v\n0,5\n20,3\n50,4\n";
    assert_amounts(&read(sparse, "as=amounts"), &[5.0, NAN, 3.0, NAN, NAN, 4.0]);
}

#[test]
fn a_name_that_two_columns_share_picks_neither() {
    let file = "time,recv,recv\n0,5,1\n1,3,0\n";
    assert_ambiguous(file, "column=recv", Setting::Column, &["2", "3"]);
    assert_amounts(&read(file, "column=3"), &[1.0, 0.0]);
}
