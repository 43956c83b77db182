//! One trace, written in every form that is read.

use proptest::prelude::*;

use super::writers::{gzip, npy, pcap, pcapng, windows_1252, xlsx, xz, zstd};
use super::*;

/// 2024-03-25 14:30:00 UTC.
const START: u64 = 1_711_377_000;

/// A file, and the options that it needs.
type Form = (Vec<u8>, &'static str);

/// The amounts of consecutive minutes, in every form.
fn forms(amounts: &[u32]) -> Vec<Form> {
    let rows = || (0..).zip(amounts.iter().copied());
    let date = |minute: u64, pattern: &str| {
        let time = jiff::Timestamp::from_second((START + 60 * minute) as i64).unwrap();
        time.strftime(pattern).to_string()
    };
    let iso = |minute| date(minute, "%Y-%m-%dT%H:%M:%SZ");
    let epoch = |minute: u64| START + 60 * minute;
    let join = |between: &str, row: &dyn Fn(u64, u32) -> String| {
        rows().map(|(minute, amount)| row(minute, amount)).collect::<Vec<_>>().join(between)
    };
    let lines =
        |head: &str, row: &dyn Fn(u64, u32) -> String| format!("{head}{}\n", join("\n", row));
    let sum = |minute: u64| amounts[..=minute as usize].iter().map(|&a| u64::from(a)).sum::<u64>();
    let csv = lines("time,amount\n", &|m, a| format!("{},{a}", iso(m)));
    let german = lines("Bericht März\n\nZeit;Größe\n", &|m, a| {
        format!("{};{a},0", date(m, "%d.%m.%Y %H:%M"))
    });
    let text: Vec<(String, &str)> = vec![
        (lines("", &|_, a| a.to_string()), "slot=60 as=amounts"),
        (lines("", &|m, a| format!("{} {a}", epoch(m))), "slot=60 as=events"),
        (lines("", &|m, a| format!("{} {a}", 60 * m.min(1))), "slot=60 as=gaps"),
        (csv.clone(), ""),
        (csv.replace(',', "\t").replace('\n', "\r"), ""),
        (
            lines("Time,In\r\n", &|m, a| {
                format!("\"{}\",{} kB/s\r", date(m, "%-m/%-d/%Y %-I:%M %p"), f64::from(a) / 6e4)
            }),
            "",
        ),
        (
            lines(&format!("t,ifInOctets\n{START},4294967000\n"), &|m, _| {
                format!("{},{}", epoch(m + 1), sum(m) + 4_294_967_000)
            }),
            "",
        ),
        (
            lines("", &|m, a| {
                format!(r#"{{"tags":[1],"ts":{}000,"size":{{"bytes":{a}}}}}"#, epoch(m))
            }),
            "as=amounts",
        ),
        (format!("[{}]", join(",", &|m, a| format!("[{},{a}]", epoch(m)))), "as=amounts"),
        (
            format!(
                r#"{{"status":"success","data":{{"resultType":"matrix","result":[{{"metric":{{"__name__":"x_total"}},"values":[[{START},"0"],{}]}}]}}}}"#,
                join(",", &|m, _| format!(r#"[{},"{}"]"#, epoch(m + 1), sum(m)))
            ),
            "",
        ),
        (
            format!(
                r#"{{"Label":"NetworkIn","Datapoints":[{}]}}"#,
                join(",", &|m, a| format!(
                    r#"{{"Timestamp":"{}","Sum":{a}.0,"Unit":"Bytes"}}"#,
                    iso(m)
                ))
            ),
            "",
        ),
        (
            format!(
                r#"{{"MetricDataResults":[{{"Id":"m1","Timestamps":[{}],"Values":[{}]}}]}}"#,
                join(",", &|m, _| format!("{:?}", iso(m))),
                join(",", &|_, a| a.to_string())
            ),
            "as=amounts",
        ),
        (
            format!(
                r#"{{"start":{{"connected":[]}},"intervals":[{}],"end":{{"sum":{{"end":1,"bytes":1}}}}}}"#,
                join(",", &|m, a| format!(r#"{{"sum":{{"end":{},"bytes":{a}}}}}"#, 60 * m + 60))
            ),
            "",
        ),
        (
            lines("  in\n\n", &|m, a| format!("{}: {:.12}e+00", epoch(m + 1), f64::from(a) / 60.0)),
            "",
        ),
        (
            lines("", &|m, a| {
                format!(
                    r#"::1 - - [{}] "GET /\"a HTTP/1.1" 200 {a}"#,
                    date(m, "%d/%b/%Y:%H:%M:%S +0000")
                )
            }),
            "slot=60",
        ),
        (
            lines(
                "#fields\tts\tuid\tduration\torig_bytes\n#types\ttime\tstring\tinterval\tcount\n",
                &|m, a| format!("{}.000000\tC{m}\t60.000000\t{a}", epoch(m)),
            ),
            "slot=60",
        ),
        (
            lines("ts,te,td,ibyt\n", &|m, a| {
                format!("{},{},60.000,{a}", date(m, "%F %T"), date(m + 1, "%F %T"))
            }) + "Summary\nflows,bytes\n1,2\n",
            "slot=60",
        ),
        (
            lines("Date first seen Duration Proto Packets Bytes Flows\n", &|m, a| {
                format!("{}.000 00:01:00.000 UDP 9 {a} 1", date(m, "%F %T"))
            }),
            "slot=60",
        ),
    ];
    let micros: Vec<_> = rows().map(|(m, a)| (epoch(m) * 1_000_000, a, vec![0; 3])).collect();
    let ticks: Vec<_> = rows().map(|(m, a)| (0, (60 * m) << 10, a)).collect();
    let serial = |minute: u64| format!("@{}", epoch(minute) as f64 / 86_400.0 + 25_569.0);
    let mut cells = vec![vec!["When".to_owned(), "Amount".to_owned()]];
    cells.extend(rows().map(|(m, a)| vec![serial(m), a.to_string()]));
    let count = amounts.len();
    let by_column = rows().map(|row| epoch(row.0) as u32).chain(amounts.iter().copied());
    let utf16 =
        |order: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(order).collect();
    let (front, back) = csv.as_bytes().split_at(17);
    let binary: Vec<Form> = vec![
        (pcap(1, false, &micros), "slot=60"),
        (pcap(1, true, &micros), "slot=60"),
        (pcapng(false, &[("eth0", 138, START as i64)], &ticks), "slot=60"),
        (pcapng(true, &[("eth0", 138, START as i64)], &ticks), "slot=60"),
        (xlsx(&[("Sheet", cells)]), ""),
        (
            npy(
                "<f8",
                false,
                &format!("{count},"),
                rows().flat_map(|row| f64::from(row.1).to_le_bytes()).collect(),
            ),
            "slot=60 as=amounts",
        ),
        (
            npy(
                ">u4",
                true,
                &format!("{count}, 2"),
                by_column.flat_map(u32::to_be_bytes).collect(),
            ),
            "as=amounts",
        ),
        (utf16(u16::to_le_bytes, &format!("\u{feff}{german}")), "as=amounts"),
        (utf16(u16::to_be_bytes, &format!("\u{feff}{csv}")), ""),
        (windows_1252(&german), "as=amounts"),
        ([gzip(front), gzip(back)].concat(), ""),
        ([zstd(front), zstd(back)].concat(), ""),
        ([xz(front), xz(back)].concat(), ""),
        (gzip(&pcap(1, false, &micros)), "slot=60"),
    ];
    text.into_iter().map(|(text, options)| (text.into_bytes(), options)).chain(binary).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn a_trace_comes_back_from_every_form(amounts in prop::collection::vec(1..3_000_000u32, 2..60)) {
        let truth: Vec<f64> = amounts.iter().copied().map(f64::from).collect();
        for (file, options) in forms(&amounts) {
            let trace = read(&file, options);
            assert_amounts(&trace, &truth);
            prop_assert_eq!(trace.slot(), 60.0);
            prop_assert!([0.0, START as f64].contains(&trace.origin().start), "{:?}", trace.origin());
            prop_assert_eq!(codes(&trace), []);
        }
    }

    #[test]
    fn binning_agrees_with_a_plain_sum_in_any_order(
        mut packets in prop::collection::vec((0..50_000_000u64, 1..70_000u32), 1..2000),
        slot in 1000..9_000_000u64,
        sorted in 0..2000usize,
        is_huge: bool,
    ) {
        let sorted = sorted.min(packets.len());
        packets[..sorted].sort_unstable();
        packets[sorted / 2].1 <<= if is_huge { 12 } else { 0 };
        let first = packets.iter().map(|packet| packet.0).min().unwrap();
        let mut truth = Vec::new();
        for &(time, length) in &packets {
            let index = ((time - first) / slot) as usize;
            truth.resize(truth.len().max(index + 1), 0.0);
            truth[index] += f64::from(length);
        }
        let records: Vec<_> = packets.iter().map(|p| (START * 1_000_000 + p.0, p.1, vec![])).collect();
        let trace = read(pcap(1, false, &records), &format!("slot={slot}e-6"));
        prop_assert_eq!(trace.amounts(), &truth);
        prop_assert_eq!(trace.origin().total, truth.iter().sum::<f64>());
    }

    /// Quotation marks keep a row from the quick reader, which takes over after a thousand rows.
    #[test]
    fn the_quick_reader_agrees_with_the_general_one(
        values in prop::collection::vec((0..9u8, 0..u64::MAX, 0..19u32), 300),
        separator in prop::sample::select(vec![",", ";", "\t", " "]),
        end in prop::sample::select(vec!["\n", "\r\n"]),
        has_dates: bool,
    ) {
        let file = |quote: &str| {
            let rows = values.iter().cycle().take(1300).zip(0i64..).map(|(&(form, bits, cut), row)| {
                let whole = bits / 10u64.pow(cut);
                let millis = START as i64 * 1000 + row * 250;
                let value = match form {
                    0 => format!("-{whole}.5"),
                    1 => format!("{:e}", whole as f64 / 7.0),
                    2 => "NaN".into(),
                    3 => format!("{}.{:03}", whole / 1000, whole % 1000),
                    _ => whole.to_string(),
                };
                let time = if has_dates {
                    jiff::Timestamp::from_millisecond(millis).unwrap().to_string()
                } else {
                    format!("{}.{:02}", millis / 1000, millis % 1000 / 10)
                };
                [format!("{quote}{time}{quote}"), "7".into(), value].join(separator) + end
            });
            read(rows.collect::<String>(), "as=amounts time=1 column=3")
        };
        let bits = |trace: Trace| trace.amounts().iter().map(|a| a.to_bits()).collect::<Vec<_>>();
        prop_assert_eq!(bits(file("")), bits(file("\"")));
    }

    #[test]
    fn spreading_flows_keeps_their_total(
        flows in prop::collection::vec((0.0..500.0, 0.0..300.0, 0..1_000_000u32), 1..80),
        slot in 0.05..90.0,
    ) {
        let rows: String = flows.iter().map(|(t, d, size)| format!("{t:.4},{d:.4},{size}\n")).collect();
        let trace = read(format!("time,duration,bytes\n{rows}"), &format!("as=flows slot={slot}"));
        let total: f64 = flows.iter().map(|flow| f64::from(flow.2)).sum();
        prop_assert!((trace.amounts().iter().sum::<f64>() - total).abs() <= 1e-9 * total);
        prop_assert!(trace.amounts().iter().all(|&amount| amount >= 0.0));
    }

    #[test]
    fn what_is_written_is_read_back(
        middle in prop::collection::vec(prop::option::weighted(0.9, -1e9..1e9), 0..50),
        slot in prop::sample::select(vec![1e-9, 0.001, 0.04, 1.0 / 3.0, 300.0]),
    ) {
        let known = middle.iter().map(|amount| amount.unwrap_or(NAN));
        let amounts: Vec<f64> = [5.5].into_iter().chain(known).chain([1e-7]).collect();
        let unit = crate::Unit::new("tokens");
        let mut csv = Vec::new();
        Trace::from_amounts(amounts.clone(), slot, unit.clone()).unwrap().write_csv(&mut csv).unwrap();
        let trace = read(csv, "");
        assert_amounts(&trace, &amounts);
        prop_assert_eq!((trace.slot(), trace.unit()), (slot, &unit));
    }
}

#[test]
fn a_file_cut_at_any_byte_gives_no_more_traffic_or_an_error() {
    for (file, options) in forms(&[1200, 30, 77_000, 400]) {
        for length in 0..file.len() {
            match read_several(&[&file[..length]], options) {
                Err(error) => assert_eq!(error.kind(), ErrorKind::Input, "{error}"),
                // Half of a first line may be a lone time, which passes for an amount.
                Ok(trace) if trace.origin().events == 1 && length < 60 => {}
                Ok(trace) => assert!(
                    trace.origin().total <= 78_630.001,
                    "{:?} from {}",
                    trace.origin(),
                    String::from_utf8_lossy(&file[..length])
                ),
            }
        }
    }
}
