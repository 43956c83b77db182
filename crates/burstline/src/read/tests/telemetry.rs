//! What collectors and the APIs of monitoring systems write, and layouts that we do not know.

use super::listing::assert_same_as_alone;
use super::*;

/// A line or an item for each of these amounts, a minute apart. `spell` is given the time, the
/// amount and the total before it.
fn spelt(amounts: &[f64], joint: &str, spell: impl Fn(usize, f64, f64) -> String) -> String {
    let mut total = 5e12;
    let item = |(poll, &amount): (usize, &f64)| {
        total += amount;
        spell(START + 60 * poll, amount, total - amount)
    };
    amounts.iter().enumerate().map(item).collect::<Vec<_>>().join(joint)
}

#[track_caller]
fn assert_rates(trace: &Trace, rates: &[f64], unit: &str) {
    assert_amounts(trace, &rates.iter().map(|rate| 60.0 * rate).collect::<Vec<_>>());
    assert_eq!((trace.unit().name(), trace.origin().start), (unit, START as f64));
}

#[test]
fn solarwinds_datadog_and_kentik_state_their_units() {
    let rates = seeded(1, 30);
    let rows = spelt(&rates, ",", |time, rate, _| {
        format!(r#"{{"InterfaceID":5,"InAveragebps":{rate},"DateTime":{time}}}"#)
    });
    assert_rates(&read(format!(r#"{{"results":[{rows}]}}"#), ""), &rates, "bits");

    let points = spelt(&rates, ",", |time, rate, _| format!("[{time}000.0,{}]", rate / 1024.0));
    let unit = r#"[{"family":"bytes","name":"kibibyte"},{"family":"time","name":"second"}]"#;
    let datadog =
        format!(r#"{{"status":"ok","series":[{{"unit":{unit},"pointlist":[{points}]}}]}}"#);
    assert_rates(&read(datadog, ""), &rates, "bytes");

    let points = spelt(&rates, ",", |time, rate, _| format!("[{time}000,{rate},60]"));
    for (key, unit) in [("both_bits_per_sec", "bits"), ("in_pkts_per_sec", "packets")] {
        let series = format!(r#"{{"key":"Total","timeSeries":{{"{key}":{{"flow":[{points}]}}}}}}"#);
        assert_rates(&read(format!(r#"{{"results":[{{"data":[{series}]}}]}}"#), ""), &rates, unit);
    }
}

#[test]
fn checkmk_gives_its_clock_above_its_curves() {
    let rates = seeded(2, 30);
    let values = spelt(&rates, ",", |_, rate, _| rate.to_string());
    let curves = |key: &str| {
        let curve =
            |title| format!(r#"{{"line_type":"area","title":"{title}","{key}":[{values}]}}"#);
        [curve("In"), curve("Out")].join(",")
    };
    let end = START + 1800;
    let range = format!(r#""time_range":{{"start":{START},"end":{end}}}"#);
    for file in [
        format!(
            r#"{{"result":{{"start_time":{START},"step":60,"curves":[{}]}}}}"#,
            curves("rrddata")
        ),
        format!(r#"{{{range},"step":60,"metrics":[{}]}}"#, curves("data_points")),
    ] {
        assert_rates(&read(&file, "column=Out unit=bits"), &rates, "bits");
        assert_eq!(assert_same_as_alone(&file, "")[1].0, "Out");
    }
}

#[test]
fn dool_writes_bits_from_version_1_3() {
    for (title, flag, unit) in [
        ("dool 1.3.4", "", "bits"),
        ("dool 1.3.4", "--bytes", "bytes"),
        ("dool 1.2.0", "--bits", "bytes"),
        ("Dstat 0.8.0", "--bits", "bytes"),
    ] {
        let file = format!(
            "\"{title} CSV output\"\n\"Cmdline:\",\"x -Tn {flag}\"\n\"epoch\",\"recv\",\"send\"\n\
             1715644805,3,1\n1715644810,2,1\n"
        );
        let trace = read(file, "column=recv");
        assert_eq!((trace.amounts(), trace.unit().name()), (&[15.0, 10.0][..], unit), "{title}");
    }
}

#[test]
fn the_streams_of_iperf2_add_up_with_or_without_their_sum() {
    let amounts = seeded(3, 20);
    let row = |stream: i32, range: &str, bytes: f64| {
        format!(
            "20240514000001,192.0.2.3,5041{},192.0.2.9,5001,{stream},{range},{bytes},1\n",
            stream + 1
        )
    };
    let ranges = (0..20).map(|second| format!("{second}.0-{}.0", second + 1));
    let reports: Vec<_> = ranges.zip(amounts.clone()).chain([("0.0-20.0".into(), 9e4)]).collect();
    for streams in [&[(1, 0.5), (2, 0.5)][..], &[(1, 0.25), (2, 0.75), (-1, 1.0)]] {
        let lines = reports.iter().flat_map(|(range, bytes)| {
            streams.iter().map(move |&(stream, share)| row(stream, range, share * bytes))
        });
        let file: String = lines.collect();
        assert_amounts(&read(&file, ""), &amounts);
        assert_eq!(read(&file, "column={stream=1}").amounts()[0], streams[0].1 * amounts[0]);
        assert!(assert_same_as_alone(&file, "").is_empty());
        let both_ways = file.replace("50413,192.0.2.9,5001", "5001,192.0.2.9,40001");
        assert_refused(both_ways, "", Cause::Ambiguous, &["several series"]);
    }
}

#[test]
fn line_protocol_has_tags_fields_and_a_time() {
    let amounts = seeded(4, 30);
    let file = spelt(&amounts, "", |time, _, total| {
        let port = |name: &str, total: f64| {
            format!(
                r#"net,interface={name},slot=7 note="a, b=\"c\" d",up=true,rx={total}i,tx=5u {time}000000000"#
            )
        };
        let cpu = format!("cpu,cpu=all usage_user=2.5 {time}000000000");
        format!("{}\n{}\n{cpu}\n", port(r"wan\ 1", total), port("lan", 2.0 * total))
    });
    let all = assert_same_as_alone(format!("# DML\n{file}"), "as=counter");
    let names: Vec<&str> = all.iter().map(|it| &*it.0).collect();
    assert_eq!(names, ["lan: rx", "lan: tx", "wan 1: rx", "wan 1: tx"]);
    assert_amounts(all[2].1.as_ref().unwrap(), &amounts[..29]);

    let lan = "column=rx{interface=lan} as=counter";
    assert_eq!(reasons(&read(&file[..file.len() - 9], lan)), ["cut_short"]);
    assert_bad_line(format!("{file}net rx=5i\n"), lan, 91, &["time"]);
}

#[test]
fn a_dump_of_line_protocol_may_have_one_field_after_another() {
    let amounts = seeded(5, 1100);
    let field = |name: &str| {
        spelt(&amounts, "", |time, _, total| format!("net,interface=a {name}={total}i {time}\n"))
    };
    let file = field("bytes_recv") + &field("bytes_sent");
    assert_ambiguous(&file, "as=counter", Setting::Column, &["bytes_recv", "bytes_sent"]);
    assert_amounts(&read(&file, "as=counter column=bytes_sent"), &amounts[..1099]);
}

#[test]
fn a_point_without_the_field_is_of_no_other_port() {
    let amounts = seeded(8, 30);
    let file = spelt(&amounts, "", |time, _, total| {
        format!("net,interface=eth0 rx={total}i {time}\nnet,interface=all icmp=5i {time}\n")
    });
    assert_amounts(&read(file, "as=counter column=rx"), &amounts[..29]);
}

#[test]
fn each_event_of_gnmi_may_hold_one_leaf_of_one_port() {
    let amounts = seeded(6, 30);
    for (open, close) in [("", ""), ("[", "]")] {
        let file = spelt(&amounts, "\n", |time, _, total| {
            let event = |(port, leaf)| {
                let tags = format!(r#"{{"interface_name":"{port}","lane":"3"}}"#);
                let values = format!(r#"{{"/interface/state/counters/{leaf}-octets":"{total}"}}"#);
                format!(
                    r#"{open}{{"timestamp":{time}000000000,"tags":{tags},"values":{values}}}{close}"#
                )
            };
            [("xe1", "in"), ("xe1", "out"), ("xe2", "in")].map(event).join("\n")
        });
        let all = assert_same_as_alone(&file, "");
        assert_eq!(all.len(), 3);
        for (_, trace) in all {
            assert_amounts(&trace.unwrap(), &amounts[..29]);
        }
        let chosen = read(&file, "column=out-octets{tags.interface_name=xe1}");
        assert_eq!((chosen.unit().name(), codes(&chosen)), ("bytes", vec![]));
    }
}

#[test]
fn a_layout_that_is_not_known_is_refused() {
    let amounts = seeded(7, 30);
    let layouts: [fn(usize, f64, f64) -> String; 6] = [
        |time, _, _| crate::warning::show_clock(time as f64),
        |time, amount, _| format!("{time} port=xe1 bytes={amount}"),
        |time, amount, _| format!("{time} xe1 in:{amount};out:5"),
        |time, _, total| format!("edge.xe1.octets {total} {time}"),
        |time, _, total| format!(r#"ifHCInOctets{{ifName="xe1"}} {total} {time}000"#),
        |time, _, total| {
            format!(r#"{{"timestamp":{time},"updates":[{{"values":{{"in":{total}}}}}]}}"#)
        },
    ];
    for layout in layouts {
        let file = spelt(&amounts, "\n", layout);
        let cause = refusal(&file, "").cause();
        assert!(matches!(cause, Cause::Unreadable | Cause::Ambiguous), "{file}");
    }
    let graphite = spelt(&amounts, "\n", layouts[3]);
    assert_amounts(&read(graphite, "time=3 as=counter"), &amounts[..29]);
}
