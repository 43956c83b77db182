//! Counters, rates and missing slots.

use WarningCode::{CounterReset, Gaps, RepeatedTimes, StaleCounter};

use super::*;

fn polls(readings: &[u64]) -> String {
    readings.iter().zip(0..).map(|(reading, poll)| format!("{},{reading}\n", poll * 10)).collect()
}

#[test]
fn counters_wrap_at_32_and_64_bits_without_losing_a_unit() {
    for top in [u32::MAX.into(), u64::MAX] {
        let trace = read(polls(&[top - 1500, top - 499, 503, 1510]), "as=counter");
        assert_eq!((trace.amounts(), codes(&trace)), (&[1001.0, 1003.0, 1007.0][..], vec![]));
    }
}

#[test]
fn a_counter_wraps_where_it_did_before_its_unit_was_changed() {
    let trace = read(polls(&[4_294_967_000, 4_294_967_200, 104]), "as=counter unit=kB");
    assert_amounts(&trace, &[2e5, 2e5]);
}

#[test]
fn a_blank_line_among_amounts_is_mentioned() {
    assert_eq!(codes(&read("5\n6\n\n4\n", "")), [Gaps]);
    assert_eq!(codes(&read("5\n6\n4\n\n\n", "")), []);
}

#[test]
fn only_files_of_one_series_are_joined() {
    let first = b"time,in\n0,5\n1,4\n";
    let next = b"TIME,IN\n3,2\n4,3\n5,1\n";
    assert_amounts(
        &read_several(&[next, first], "as=amounts").unwrap(),
        &[5.0, 4.0, NAN, 2.0, 3.0, 1.0],
    );
    let error = read_several(&[first, b"time,out\n2,1\n3,1\n"], "").unwrap_err();
    assert!(error.to_string().contains("'out'"), "{error}");
}

#[test]
fn a_reset_is_missing_and_a_stale_reading_is_joined() {
    let reset = read(polls(&[5000, 6000, 40, 1040]), "as=counter");
    assert_amounts(&reset, &[1000.0, NAN, 1000.0]);
    assert_eq!(codes(&reset), [CounterReset, Gaps]);
    let stale = read(polls(&[0, 0, 90, 90, 200, 200, 280, 280, 400]), "as=counter");
    assert_amounts(&stale, &[90.0, 110.0, 80.0, 120.0]);
    assert_eq!((stale.slot(), codes(&stale)), (20.0, vec![StaleCounter]));
}

/// Twenty readings that rise by 1000 from `start`, with some of them replaced.
fn with_glitches(start: u64, wrong: &[(usize, u64)]) -> String {
    let mut readings: Vec<u64> = (0..20).map(|poll| start + 1000 * poll).collect();
    for &(poll, reading) in wrong {
        readings[poll] = reading;
    }
    polls(&readings)
}

#[test]
fn a_glitch_of_a_counter_is_not_traffic() {
    for start in [5_000_000, 4_294_000_000, 1 << 45] {
        for wrong in [
            &[(7, 0)][..],
            &[(7, u64::MAX - 3)],
            &[(7, start / 2)],
            &[(7, start + 900_000)],
            &[(7, 0), (8, 0), (9, 0), (10, 0)],
            &[(3, 0), (12, u64::MAX)],
        ] {
            let trace = read(with_glitches(start, wrong), "as=counter");
            assert_amounts(&trace, &[1000.0; 19]);
            assert_eq!(reasons(&trace)[0], "counter_glitch", "{start} {wrong:?}");
        }
        for at_an_end in [(0, 0), (19, u64::MAX)] {
            assert_amounts(&read(with_glitches(start, &[at_an_end]), "as=counter"), &[1000.0; 18]);
        }
    }
}

#[test]
fn a_burst_and_a_restart_are_no_glitches() {
    let trace = read(polls(&[0, 10, 20, 9020, 9030, 4, 14, 24]), "as=counter");
    assert_amounts(&trace, &[10.0, 10.0, 9000.0, 10.0, NAN, 10.0, 10.0]);
    assert_eq!(codes(&trace), [CounterReset, Gaps]);
}

#[test]
fn a_reading_above_the_speed_is_missing() {
    for (file, given) in [
        (
            "0,100
10,126
20,125
30,50
",
            "as=amounts",
        ),
        (
            "0,10
10,12.6
20,12.5
30,5
",
            "as=rates",
        ),
        (
            "0,0
10,100
20,226
30,351
40,401
",
            "as=counter",
        ),
        (
            "0,100
11,26
12,100
20,125
30,50
",
            "as=events slot=10",
        ),
    ] {
        let trace = read(file, &format!("{given} unit=bytes speed=100bit/s"));
        assert_amounts(&trace, &[100.0, NAN, 125.0, 50.0]);
        assert_eq!((trace.origin().total, reasons(&trace)[0]), (275.0, "above_speed"));
    }
    let file = "0,1
10,900
20,1
30,1
";
    assert_amounts(&read(file, "as=amounts slot=20 speed=50"), &[NAN, 2.0]);
    assert_refused(file, "as=amounts speed=0.01", Cause::Empty, &["--speed"]);
    assert_eq!(refusal(file, "as=amounts speed=fast").option(), Some(Setting::Speed));
}

#[test]
fn traffic_that_is_never_positive_is_turned_over() {
    let sent = read(
        "0,-5
1,0
2,-4
",
        "as=rates",
    );
    assert_amounts(&sent, &[5.0, 0.0, 4.0]);
    assert_eq!((sent.origin().total, reasons(&sent)), (9.0, vec!["turned_over"]));
    assert_amounts(
        &read(
            "0,-5
1,1
2,-4
",
            "as=rates",
        ),
        &[-5.0, 1.0, -4.0],
    );
}

#[test]
fn a_bare_total_below_a_column_is_no_slot() {
    let trace = read(
        "3
1
4
1
5
9
2
6
31
",
        "",
    );
    assert_amounts(&trace, &[3.0, 1.0, 4.0, 1.0, 5.0, 9.0, 2.0, 6.0]);
    assert_eq!((trace.origin().total, trace.origin().skipped_rows), (31.0, 1));
}

#[test]
fn uneven_polls_are_shared_between_slots() {
    let trace = read("0,0\n15,150\n20,250\n40,650\n", "as=counter slot=10");
    assert_amounts(&trace, &[100.0, 150.0, 200.0, 200.0]);
}

#[test]
fn absent_rows_and_empty_cells_are_missing_not_zero() {
    let file = "time,amount\n0,5\n10,\n20,0\n30,7\n50,1\n60,2\n70,3\n";
    let trace = read(file, "");
    assert_amounts(&trace, &[5.0, NAN, 0.0, 7.0, NAN, 1.0, 2.0, 3.0]);
    assert_eq!(codes(&trace), [Gaps]);
    assert_amounts(&read(file, "slot=20"), &[NAN, 7.0, NAN, 5.0]);
    assert_amounts(&read(file, "as=rates from=50"), &[10.0, 20.0, 30.0]);
}

#[test]
fn a_series_with_many_absent_rows_is_not_taken_for_events_unsaid() {
    let rows = (0..40).filter(|time| time % 5 != 3).map(|time| format!("{time},{}\n", time % 3));
    let trace = read(rows.collect::<String>(), "");
    assert_eq!((&*trace.origin().read_as, codes(&trace)), ("events", vec![Gaps]));
}

#[test]
fn the_hour_that_repeats_in_autumn_is_kept() {
    let hours = (0..3).chain(2..6).flat_map(|hour| (0..6).map(move |tens| (hour, tens)));
    let rows: String = hours.map(|(h, m)| format!("2024-10-27 0{h}:{m}0,{}\n", 9 - m)).collect();
    let trace = read(rows, "as=amounts");
    assert_eq!((trace.amounts().len(), trace.origin().total), (42, 7.0 * 39.0));
    assert_eq!(codes(&trace), [RepeatedTimes]);
}

#[test]
fn a_wrong_time_is_noticed_and_can_be_cut_off() {
    let rows = (0..30).map(|second| format!("{},{}\n", 1_700_000_000 + second, 5 - second % 2));
    let file = format!("0,9\n{}", rows.collect::<String>());
    assert_eq!(codes(&read(&file, "as=events")), [Gaps]);
    assert_amounts(&read(&file, "as=amounts"), &[5.0, 4.0].repeat(15));
    let file = format!("0,8\n{file}");
    assert_refused(&file, "as=amounts", Cause::TooLarge { limit: 5e7 }, &["--from"]);
    assert_amounts(&read(&file, "as=amounts from=1700000000"), &[5.0, 4.0].repeat(15));
}
