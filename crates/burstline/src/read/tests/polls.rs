//! The time that each poll covers.

use super::*;

fn table(header: &str, rows: impl IntoIterator<Item = (usize, f64)>) -> String {
    let rows = rows.into_iter().map(|(time, value)| format!("{},{value}\n", START + time));
    format!("time,{header}\n{}", rows.collect::<String>())
}

/// The edges of so many polls at each of these steps.
fn edges(eras: &[(usize, usize)]) -> Vec<usize> {
    let steps = eras.iter().flat_map(|&(step, count)| std::iter::repeat_n(step, count));
    let mut edges = vec![0];
    for step in steps {
        edges.push(edges[edges.len() - 1] + step);
    }
    edges
}

/// The running total of these amounts, from `first`.
fn totals(first: f64, amounts: &[f64]) -> Vec<f64> {
    (0..=amounts.len()).map(|count| first + amounts[..count].iter().sum::<f64>()).collect()
}

#[test]
fn polls_at_an_earlier_step_are_history() {
    for (eras, slot) in [
        (&[(3600, 40), (300, 600)][..], 300),
        (&[(3600, 100), (600, 90), (300, 200)], 300),
        (&[(60, 600), (600, 40)], 600),
        (&[(3600, 200), (300, 24)], 3600),
        (&[(3600, 4), (300, 600), (900, 4)], 300),
    ] {
        let edges = edges(eras);
        let rates = seeded(1, edges.len() - 1);
        let lengths = edges.windows(2).map(|pair| pair[1] - pair[0]);
        let amounts: Vec<f64> =
            lengths.zip(&rates).map(|(length, rate)| length as f64 * rate).collect();
        let mut truth = vec![0.0; edges[rates.len()] / slot];
        for (pair, rate) in edges.windows(2).zip(&rates) {
            for minute in (pair[0]..pair[1]).step_by(60) {
                truth[minute / slot] += 60.0 * rate;
            }
        }
        for file in [
            table("bit/s", edges.iter().copied().zip(rates.clone())),
            table("bytes", edges.iter().copied().zip(amounts.clone())),
            table("bytes", edges[1..].iter().copied().zip(amounts.clone())),
            table("ifHCInOctets", edges.iter().copied().zip(totals(1e12, &amounts))),
        ] {
            assert_amounts(&read(file, ""), &truth);
        }
    }
}

#[test]
fn a_lost_poll_is_still_missing_after_a_change_of_step() {
    let mut times = edges(&[(3600, 20), (300, 100)]);
    times.remove(60);
    let trace = read(table("bit/s", times.into_iter().map(|time| (time, 2.0))), "");
    let mut truth = [600.0; 341];
    truth[280] = NAN;
    assert_amounts(&trace, &truth);
    assert_eq!(reasons(&trace), ["step_changed", "missing_slots"]);
}

#[test]
fn an_amount_covers_the_period_that_it_states() {
    // Each poll is up to 100 s late, and the rate is always 7.
    let late = seeded(2, 199).into_iter().map(|draw| draw as usize % 100);
    let late = [0].into_iter().chain(late).chain([0]);
    let edges: Vec<usize> = late.enumerate().map(|(poll, late)| 300 * poll + late).collect();
    for (header, at_end) in [("period", 0), ("period", 1), ("Interval (s)", 1)] {
        let row = |pair: &[usize]| {
            let period = pair[1] - pair[0];
            format!("{},{period},{}\n", START + pair[at_end], 7 * period)
        };
        let rows: String = edges.windows(2).map(row).collect();
        let trace = read(format!("time,{header},bytes\n{rows}"), "");
        assert_amounts(&trace, &[2100.0; 200]);
        assert_eq!(trace.origin().start, START as f64);
    }
}

#[test]
fn the_ports_of_a_bill_add_up() {
    let rows = (0..50).flat_map(|poll| [(300 * poll, 900), (300 * poll + 30, 300)]);
    let rows: String =
        rows.map(|(time, sent)| format!("7,{},300,{sent},0\n", START + time)).collect();
    let trace =
        read(format!("bill_id,timestamp,period,in_delta,out_delta\n{rows}"), "column=in_delta");
    assert_eq!((&trace.whole_slots()[1..], trace.unit().name()), (&[1200.0; 49][..], "bytes"));
}

#[test]
fn the_time_since_the_last_event_is_no_period() {
    let gaps: Vec<f64> = seeded(3, 60).iter().map(|draw| 1.0 + draw % 40.0).collect();
    let rows = totals(0.0, &gaps).into_iter().skip(1).zip(&gaps);
    let rows: String = rows.map(|(time, gap)| format!("{time},{gap},5\n")).collect();
    let trace = read(format!("time,interval,bytes\n{rows}"), "slot=1");
    assert_eq!(trace.amounts().iter().filter(|&&amount| amount == 5.0).count(), 60);
}

#[test]
fn replicas_that_poll_seconds_apart_make_no_false_peak() {
    for offsets in [&[0, 2][..], &[0, 23], &[0, 1, 9]] {
        let times = (0..100).flat_map(|poll| offsets.iter().map(move |offset| 60 * poll + offset));
        // The device refreshes its counter every 4 s.
        let reading = |time: usize| (time, 1e12 + 1000.0 * time.next_multiple_of(4) as f64);
        assert_amounts(&read(table("ifHCInOctets", times.map(reading)), ""), &[60_000.0; 99]);
    }
}

#[test]
fn a_replica_that_lags_makes_no_counter_fall() {
    let reading = |poll: usize| 1e12 + 60_000.0 * poll as f64;
    let rows = (0..99).flat_map(|n| [(60 * n, reading(n)), (60 * n + 2, reading(n) - 3000.0)]);
    assert_amounts(&read(table("ifHCInOctets", rows), ""), &[60_000.0; 98]);
}

#[test]
fn two_ports_that_are_polled_seconds_apart_are_refused() {
    let rates = seeded(4, 100).into_iter().enumerate();
    let rows = rates.flat_map(|(poll, rate)| [(60 * poll, rate), (60 * poll + 2, 9.0 * rate)]);
    assert_refused(table("bit/s", rows), "", Cause::Ambiguous, &["several series"]);
}

#[test]
fn a_counter_may_wrap_at_53_bits() {
    let amounts = seeded(5, 40);
    let top = 1u64 << 53;
    let readings =
        totals(0.0, &amounts).into_iter().map(|total| (top - 20_000 + total as u64) % top);
    let trace =
        read(table("ifHCInOctets", (0..).step_by(60).zip(readings.map(|it| it as f64))), "");
    assert_eq!((trace.amounts(), codes(&trace)), (&amounts[..], vec![]));
}

/// Hourly amounts from the start of this day, each with its date.
fn hourly(first: jiff::civil::Date, amounts: &[f64], form: &str) -> Vec<String> {
    let times = first.at(0, 0, 0, 0).series(jiff::Span::new().hours(1));
    times.zip(amounts).map(|(time, amount)| format!("{},{amount}\n", time.strftime(form))).collect()
}

#[test]
fn a_row_with_a_mistyped_year_is_left_out() {
    let amounts = seeded(6, 8736);
    let rows = hourly(jiff::civil::date(2025, 1, 1), &amounts, "%F %R");
    // The first of these lands only days after the last row.
    for (wrong, year) in [(30, "2026"), (5000, "2024"), (5000, "2052"), (900, "0225")] {
        let mut rows = rows.clone();
        rows[wrong] = rows[wrong].replacen("2025", year, 1);
        let mut truth = amounts.clone();
        truth[wrong] = NAN;
        let trace = read(format!("time,volume\n{}", rows.concat()), "");
        assert_amounts(&trace, &truth);
        assert_eq!(reasons(&trace), ["stray_times", "missing_slots"]);
    }
}

#[test]
fn a_day_with_last_year_s_number_is_left_out() {
    let amounts = seeded(12, 1000);
    let mut rows = hourly(jiff::civil::date(2025, 1, 1), &amounts, "%F %R");
    for row in &mut rows[..24] {
        *row = row.replacen("2025", "2024", 1);
    }
    let trace = read(format!("time,volume\n{}", rows.concat()), "");
    assert_amounts(&trace, &amounts[24..]);
}

#[test]
fn daily_rows_before_finer_ones_are_no_strays() {
    let times = edges(&[(86_460, 400), (1800, 1000)]);
    let trace = read(table("bit/s", times.into_iter().map(|time| (time, 2.0))), "");
    assert_eq!((trace.origin().start, reasons(&trace)), (START as f64, vec!["step_changed"]));
}

#[test]
fn polls_after_an_outage_are_kept() {
    let amounts = seeded(7, 2000);
    let mut rows = hourly(jiff::civil::date(2025, 1, 1), &amounts, "%F %R");
    rows.drain(1500..1998);
    let trace = read(format!("time,volume\n{}", rows.concat()), "");
    assert_eq!(trace.amounts()[1998..], amounts[1998..]);
}

#[test]
fn dates_with_no_year_keep_their_own_days() {
    let amounts = seeded(8, 150 * 24);
    for (year, month) in [(2025, 1), (2024, 1), (2023, 11), (2024, 11)] {
        let rows = hourly(jiff::civil::date(year, month, 9), &amounts, "%b %d %T");
        let trace = read(format!("time,volume\n{}", rows.concat()), "");
        assert_amounts(&trace, &amounts);
        let start = crate::warning::Day(trace.origin().start).to_string();
        assert!(start.ends_with(&format!("-{month:02}-09")), "{start}");
    }
}

#[test]
fn a_row_for_another_series_is_no_lost_poll() {
    let rates = seeded(9, 30);
    for offset in [0, 1, 30] {
        let rows = rates.iter().enumerate().map(|(poll, rate)| {
            let time = START + 60 * poll;
            format!("{time},{rate},\n{},,5\n", time + offset)
        });
        let file = format!("time,a,b\n{}", rows.collect::<String>());
        let truth: Vec<f64> = rates.iter().map(|rate| 60.0 * rate).collect();
        assert_amounts(&read(file, "column=a as=rates"), &truth);
    }
}

#[test]
fn only_amounts_are_offered_as_events_and_in_their_own_slots() {
    let both = |header: &str, given: &str| {
        let files = [10, 11].map(|seed| table(header, (0..).step_by(300).zip(seeded(seed, 30))));
        read_several(&[files[0].as_bytes(), files[1].as_bytes()], given)
    };
    let message = |header, given| both(header, given).unwrap_err().message_in(Spelling::Command);
    assert!(!message("Mbit/s", "").contains("events"));
    assert!(message("Mbit/s", "as=events").contains("the values are rates"));
    assert!(message("bytes", "as=amounts").contains("--as events and --slot 300"));
    let sums: Vec<f64> = seeded(10, 30).iter().zip(seeded(11, 30)).map(|(a, b)| a + b).collect();
    assert_amounts(&both("bytes", "as=events slot=300").unwrap(), &sums);
}
