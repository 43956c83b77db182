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
    let (first, next) = (b"time,in\n0,5\n1,4\n", b"TIME,IN\n3,2\n4,3\n5,1\n");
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
    assert_refused(&file, "as=amounts", Cause::TooLarge { limit: 5e7 }, &["--from"]);
    assert_amounts(&read(&file, "as=amounts from=1700000000"), &[5.0, 4.0].repeat(15));
}
