//! What is peculiar to each tool's output.

use super::writers::{gzip, npy, zstd};
use super::*;

fn prometheus(series: &[(&str, &str)]) -> String {
    let show = |(labels, values): &(&str, &str)| {
        let points =
            values.split(' ').zip(1..).map(|(value, n)| format!(r#"[{}.5,"{value}"]"#, 15 * n));
        format!(r#"{{"metric":{{{labels}}},"values":[{}]}}"#, points.collect::<Vec<_>>().join(","))
    };
    let result = series.iter().map(show).collect::<Vec<_>>().join(",");
    format!(r#"{{"status":"success","data":{{"resultType":"matrix","result":[{result}]}}}}"#)
}

#[test]
fn a_prometheus_series_is_chosen_by_its_labels() {
    let file = prometheus(&[
        (r#""device":"eth0","host":"a""#, "2 NaN 1"),
        (r#""device":"eth0","host":"b""#, "4 3 +Inf"),
    ]);
    assert_refused(&file, "as=rates column=eth0", Cause::Ambiguous, &["--column", r#"host="b""#]);
    assert_ambiguous(&file, "column=a", Setting::ReadAs, &["rates", "amounts", "counter"]);
    assert_amounts(&read(&file, "as=rates column=a"), &[30.0, NAN, 15.0]);
    assert_amounts(&read(&file, "as=rates column=device=eth0,host=b"), &[60.0, 45.0, NAN]);
    assert_amounts(&read(&file, "as=amounts column=2"), &[4.0, 3.0, NAN]);
    let rule = read(prometheus(&[(r#""__name__":"job:bytes_total:rate5m""#, "1 2 3")]), "");
    assert_amounts(&rule, &[15.0, 30.0, 45.0]);
    assert_refused(file.replace("matrix", "vector"), "", Cause::Unreadable, &["query_range"]);
    assert_refused(
        r#"{"status":"error","errorType":"bad_data","error":"no"}"#,
        "",
        Cause::Empty,
        &["bad_data"],
    );
}

fn counter_total(readings: impl Iterator<Item = u64>) -> String {
    let values = readings.map(|reading| reading.to_string()).collect::<Vec<_>>().join(" ");
    prometheus(&[(r#""__name__":"site:federated_bytes_total""#, &values)])
}

#[test]
fn a_prometheus_counter_restarts_but_never_wraps() {
    let trace = read(counter_total([4_294_965_000, 4_294_966_500, 200, 1700].into_iter()), "");
    assert_amounts(&trace, &[1500.0, NAN, 1500.0]);
    assert_eq!(reasons(&trace)[0], "counter_reset");
}

#[test]
fn a_reading_that_prometheus_repeats_is_no_silence_and_burst() {
    let newest = |step: u64| if (30..33).contains(&step) { 29 } else { step };
    let trace = read(counter_total((1..=60).map(|step| 1000 * newest(step))), "");
    assert_amounts(&trace, &[1000.0; 59]);
    assert_eq!(reasons(&trace)[0], "stale_counter");
    let idle = |step: u64| step.min(29) + step.saturating_sub(32);
    let silent = read(counter_total((1..=60).map(|step| 1000 * idle(step))), "");
    assert_eq!(
        (&silent.amounts()[27..32], reasons(&silent)),
        (&[1e3, 0.0, 0.0, 0.0, 1e3][..], vec![])
    );
}

#[test]
fn a_step_that_beats_against_the_scrape_is_widened() {
    let scrapes = |step: u64| step * 15 / 10;
    let trace = read(counter_total((1..=61).map(|step| 1000 * scrapes(step))), "");
    assert_amounts(&trace, &[3000.0; 30]);
    assert_eq!(reasons(&trace), ["step_beats"]);
}

#[test]
fn what_prometheus_says_of_its_answer_is_passed_on() {
    let whole = counter_total([5, 9, 10].into_iter());
    let partial = whole.replace(r#""data""#, r#""warnings":["no reply"],"data""#);
    assert!(read(partial, "").warnings()[0].message().contains("'no reply'"));
    assert_refused(whole.replace("values", "histograms"), "", Cause::Unreadable, &["histogram"]);
    let increase = read(prometheus(&[(r#""__name__":"job:bytes:increase1m""#, "4 8 4")]), "");
    assert_amounts(&increase, &[1.0, 2.0, 1.0]);
    assert_eq!(reasons(&increase), ["moving_mean"]);
}

#[test]
fn only_the_last_page_from_cloudwatch_need_be_complete() {
    let page = |minutes: [u32; 2], status: &str| {
        let times = minutes.map(|minute| format!(r#""2024-03-05T10:0{minute}:00Z""#)).join(",");
        format!(
            r#"{{"MetricDataResults":[{{"Id":"m1","Timestamps":[{times}],"Values":[5,4],"StatusCode":"{status}"}}]}}"#
        )
    };
    let first = page([3, 2], "PartialData");
    assert_eq!(reasons(&read(&first, "as=amounts")), ["incomplete"]);
    assert!(read(first + &page([1, 0], "Complete"), "as=amounts").warnings().is_empty());
}

#[test]
fn an_iperf3_test_that_broke_off_starts_after_its_warm_up() {
    let interval = |(end, bytes, omitted)| {
        format!(r#"{{"sum":{{"end":{end},"bytes":{bytes},"omitted":{omitted}}}}}"#)
    };
    let intervals = [(1, 9, true), (1, 5, false), (2, 6, false), (2, 6, false)].map(interval);
    let file = format!(
        r#"{{"error":"gone","intervals":[{}],"start":{{"timestamp":{{"timesecs":1700000000}}}}}}"#,
        intervals.join(",")
    );
    let trace = read(file, "");
    assert_amounts(&trace, &[5.0, 6.0]);
    assert_eq!((trace.origin().start, reasons(&trace)), (1_700_000_001.0, vec!["incomplete"]));
}

#[test]
fn envoy_writes_its_flags_before_the_sizes() {
    let file = r#"[2024-03-05T10:00:00.100Z] "GET / HTTP/1.1" 200 - 7 500 12 11 "-" "agent"
[2024-03-05T10:00:01.200Z] "GET / HTTP/2" 503 UF,URX 0 91 30 - "-" "agent"
[2024-03-05T10:00:02.300Z] "- - -" 0 - via_upstream - "-" 40 135 4 4 "-"
"#;
    assert_amounts(&read(file, "slot=1"), &[500.0, 91.0, 135.0]);
}

#[test]
fn iperf3_leaves_out_its_warm_up_and_takes_one_direction() {
    let line = |end: f64, bytes: u32, omitted: bool| {
        let sum = |bytes| format!(r#"{{"end":{end},"bytes":{bytes},"omitted":{omitted}}}"#);
        let reverse = sum(bytes * 2);
        let sum = sum(bytes);
        format!(r#"{{"event":"interval","data":{{"sum":{sum},"sum_bidir_reverse":{reverse}}}}}"#)
    };
    let intervals = [(1.0, 9, true), (1.0, 5, false), (2.0, 6, false), (2.1, 1, false)];
    let file = intervals.map(|(end, bytes, omitted)| line(end, bytes, omitted)).join("\n")
        + r#"{"data":{"sum":{"end":2.1,"bytes":12}},"event":"end"}"#;
    assert_ambiguous(&file, "", Setting::Column, &["forward", "reverse"]);
    assert_amounts(&read(&file, "column=forward"), &[5.0, 6.0, 1.0]);
    assert_eq!(read(&file, "column=reverse").whole_slots(), [10.0, 12.0]);
}

#[test]
fn json_keeps_nanoseconds_and_what_is_whole_of_a_cut_file() {
    let file = "{\"time\":1700000000.000000001,\"n\":5}\n{\"n\":NaN,\"time\":1700000000.000000002}\n\
                {\"time\":1700000000.000000003,\"n\":\"4\"}\n{\"time\":1700000000.000000004,\"n\":1";
    let trace = read(file, "as=amounts");
    assert_amounts(&trace, &[5.0, NAN, 4.0]);
    assert_eq!((trace.slot(), codes(&trace)[0]), (1e-9, WarningCode::Truncated));
    assert_bad_line("{\"t\":0,\"n\":1}\n{\"t\":1 \"n\":2}\n", "", 2, &[]);
}

#[test]
fn json_by_columns_is_not_taken_for_one_record() {
    assert_amounts(&read(r#"{"time":[0,1],"bytes":[5,4],"port":7}"#, ""), &[5.0, 4.0]);
    assert_refused(
        r#"{"time":{"0":0,"1":1},"bytes":{"0":5,"1":4}}"#,
        "column=bytes.0",
        Cause::Unreadable,
        &["records"],
    );
    assert_refused(
        r#"{"format":1,"slot":1,"componnets":[]}"#,
        "",
        Cause::WrongSource,
        &["a model"],
    );
    assert_refused(
        r#"{"format":1,"components":[]}"#,
        "slot=1",
        Cause::BadOption,
        &["leave out --slot"],
    );
}

#[test]
fn an_access_log_takes_zones_dashes_and_odd_requests() {
    let file = r#"example.org:80 [::1] - - [05/Mar/2024:10:00:00 +0100] "GET /[a] HTTP/1.1" 200 70 "-" "x" 0.1
192.0.2.1 - a b [05/Mar/2024:09:00:01 +0000] "GET /"x" HTTP/1.0" 304 -
192.0.2.1 - - [05/Mar/2024:04:00:02 -0500] "\x16\x03\" 200 9 \\" 400 30 "-" "-"
"#;
    assert_amounts(&read(file, "slot=1"), &[70.0, 0.0, 30.0]);
    assert_eq!(read(file, "count=1").unit().name(), "requests");
    assert_bad_line(format!("{file}oops\n"), "", 4, &["oops"]);
}

#[test]
fn nfdump_says_when_it_rounded() {
    let file = "Date first seen          Duration Proto  Src IP Addr:Port  Dst IP Addr:Port Packets Bytes Flows
2024-03-05 10:00:00.000 1d 00:00:00.000 UDP 192.0.2.1:4000 -> 192.0.2.2:53 1.1 M 2.4 G 1
2024-03-05 10:00:00.000 00:00:01.500 TCP 192.0.2.1:4000 -> 192.0.2.2:80 7 900 1
Summary: total flows: 2, total bytes: 2.4 G
";
    let trace = read(file, "slot=43200");
    assert_amounts(&trace, &[1.2e9 + 900.0, 1.2e9]);
    assert_eq!(codes(&trace), [WarningCode::Rounded]);
}

#[test]
fn rrdtool_names_its_columns_even_when_one_is_unknown() {
    let file = "  in  out\n\n1700000100: 1,5000000000e+00 -nan\n1700000400: 2,0000000000e+00 nan\n";
    let trace = read(file, "column=in");
    assert_amounts(&trace, &[450.0, 600.0]);
    assert_eq!(trace.origin().start, 1_699_999_800.0);
}

#[test]
fn arrays_of_other_types_and_shapes() {
    let shorts = [-3i16, 300, 2].iter().flat_map(|n| n.to_be_bytes()).collect();
    assert_amounts(&read(npy(">i2", false, "1, 3", shorts), ""), &[-3.0, 300.0, 2.0]);
    let floats = [0.5f32, f32::NAN, 0.25].iter().flat_map(|n| n.to_le_bytes()).collect();
    let cut = read(npy("<f4", false, "9,", floats), "");
    assert_amounts(&cut, &[0.5, NAN, 0.25]);
    assert!(codes(&cut).contains(&WarningCode::Truncated));
    assert_refused(npy("<f8", false, &"(".repeat(9000), vec![]), "", Cause::Unreadable, &[]);
    assert_refused(npy("<f8", false, "9999999999, 9999999999", vec![]), "", Cause::Unreadable, &[]);
    assert_refused(npy("<f8", false, "x,", vec![]), "", Cause::Unreadable, &["damaged"]);
    assert_refused(npy("|O", false, "3,", vec![]), "", Cause::Unreadable, &["astype"]);
    assert_refused(npy("|u1", false, "2, 50", vec![1; 100]), "", Cause::Unreadable, &["transpose"]);
}

#[test]
fn a_packed_file_that_is_cut_or_damaged_says_so() {
    // The lines never repeat, so that each of zstd's blocks takes a like share of the file.
    let text: String = (0..60_000u64).map(|n| format!("{}\n", n * n * n % 999_983)).collect();
    let whole = read(&text, "");
    for mut file in [gzip(text.as_bytes()), zstd(text.as_bytes())] {
        let cut = read(&file[..file.len() * 9 / 10], "");
        assert!(cut.amounts().len() > 25_000 && whole.amounts().starts_with(cut.amounts()));
        assert_eq!(codes(&cut), [WarningCode::Truncated]);
        assert_refused(&file[..10], "", Cause::Empty, &["cut short"]);
        *file.last_mut().unwrap() ^= 1;
        assert_refused(file, "", Cause::Unreadable, &["cannot be unpacked"]);
    }
}

#[test]
fn json_is_read_as_logs_and_people_write_it() {
    let file = r#"// exported by hand
        [{"time":0,"agent":"a \x22b\x22","gr\u00f6\u00dfe":18446744073709550000,"ok":true},
         {"time":1,"agent":"\ud800 \"c\"","gr\u00f6\u00dfe":18446744073709550007,},
         {"time":2,"agent":null,"größe":18446744073709550010},
        ]"#;
    assert_amounts(&read(file, "column=größe as=counter"), &[7.0, 3.0]);
    assert_bad_line("[[0,5],\n[1,five]]", "", 2, &["malformed", "five"]);
}

#[test]
fn json_gives_the_same_rows_wherever_a_buffer_ends() {
    let row = |n: u32| {
        format!(r#"{{"time":{n}, "note":"\u00e9\x22","up":true,"bytes":{}.5e1}}"#, n % 997)
    };
    let file = format!("[{}]", Vec::from_iter((0..100_000).map(row)).join(",\n"));
    let truth = Vec::from_iter((0..100_000).map(|n| f64::from(n % 997) * 10.0 + 5.0));
    assert_amounts(&read(file, "as=amounts"), &truth);
}
