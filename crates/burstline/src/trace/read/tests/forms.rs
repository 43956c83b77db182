//! One trace, written in every form that is read.

use std::io::{Cursor, Write};

use proptest::prelude::*;

use super::*;

/// 2024-03-25 14:30:00 UTC.
const START: u64 = 1_711_377_000;

/// A file, and the options that it needs.
type Form = (Vec<u8>, &'static str);

fn word<const N: usize>(mut little: [u8; N], is_big: bool) -> [u8; N] {
    if is_big {
        little.reverse();
    }
    little
}

/// Each packet is its time in microseconds, its length and the bytes that were captured.
pub fn pcap(link: u32, is_big: bool, packets: &[(u64, u32, Vec<u8>)]) -> Vec<u8> {
    let words = |words: &[u32]| -> Vec<u8> {
        words.iter().flat_map(|number| word(number.to_le_bytes(), is_big)).collect()
    };
    let mut file = words(&[0xa1b2_c3d4, if is_big { 0x2_0004 } else { 0x4_0002 }, 0, 0, 96, link]);
    for (time, length, data) in packets {
        let (seconds, micros) = ((time / 1_000_000) as u32, (time % 1_000_000) as u32);
        file.extend(words(&[seconds, micros, data.len() as u32, *length]));
        file.extend(data);
    }
    file
}

/// One section. An interface is its name, `if_tsresol` and `if_tsoffset`; a packet is its
/// interface, its time in ticks and its length.
pub fn pcapng(
    is_big: bool,
    interfaces: &[(&str, u8, i64)],
    packets: &[(u32, u64, u32)],
) -> Vec<u8> {
    let short = |number: u16| word(number.to_le_bytes(), is_big);
    let long = |number: u32| word(number.to_le_bytes(), is_big);
    let block = |kind: u32, body: &[u8]| {
        let length = long(body.len() as u32 + 12);
        [&long(kind), &length, body, &length].concat()
    };
    let option = |code: u16, value: &[u8]| {
        let padding = &[0; 3][..value.len().next_multiple_of(4) - value.len()];
        [&short(code), &short(value.len() as u16), value, padding].concat()
    };
    let mut file =
        block(0x0a0d_0d0a, &[&long(0x1a2b_3c4d)[..], &short(1), &short(0), &[0xff; 8]].concat());
    for &(name, resolution, offset) in interfaces {
        let offset = option(14, &word(offset.to_le_bytes(), is_big));
        let options = [option(2, name.as_bytes()), option(9, &[resolution]), offset].concat();
        file.extend(block(1, &[&short(1)[..], &[0; 6], &options].concat()));
    }
    file.extend(block(0xbad, &[7; 8]));
    for &(interface, ticks, length) in packets {
        let fields = [interface, (ticks >> 32) as u32, ticks as u32, 0, length];
        file.extend(block(6, &fields.map(long).concat()));
    }
    file
}

pub fn npy(descr: &str, is_by_column: bool, shape: &str, data: Vec<u8>) -> Vec<u8> {
    let order = if is_by_column { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &data].concat()
}

/// A workbook of named sheets. A cell that starts with `@` is a serial date.
pub fn xlsx(sheets: &[(&str, Vec<Vec<String>>)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{TYPES}/{kind}" Target="{target}"/>"#)
    };
    let (mut list, mut links) = (String::new(), String::new());
    for (id, (name, rows)) in (1..).zip(sheets) {
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        let mut xml = String::new();
        for (row, cells) in (1..).zip(rows) {
            xml += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('A'..).zip(cells).filter(|pair| !pair.1.is_empty()) {
                let content = match (cell.strip_prefix('@'), cell.parse::<f64>()) {
                    (Some(days), _) => format!(r#" s="1"><v>{days}</v>"#),
                    (_, Ok(_)) => format!("><v>{cell}</v>"),
                    _ => format!(r#" t="inlineStr"><is><t>{cell}</t></is>"#),
                };
                xml += &format!(r#"<c r="{column}{row}"{content}</c>"#);
            }
            xml += "</row>";
        }
        let part = format!("xl/worksheets/sheet{id}.xml");
        add(&part, format!("<worksheet><sheetData>{xml}</sheetData></worksheet>"));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{TYPES}"><sheets>{list}</sheets></workbook>"#),
    );
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs>"#;
    add("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>"));
    zip.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest)
}

/// An xz stream of one chunk that is stored as it is, which is all that a short file gets.
pub fn xz(bytes: &[u8]) -> Vec<u8> {
    let sum = |part: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(part);
        crc.sum().to_le_bytes()
    };
    let padded = |mut part: Vec<u8>| {
        part.resize(part.len().next_multiple_of(4), 0);
        part
    };
    let number =
        |n: usize| if n < 128 { vec![n as u8] } else { vec![n as u8 | 128, (n >> 7) as u8] };
    let (flags, filter) = ([0, 1], [2, 0, 0x21, 1, 0, 0, 0, 0]);
    let size = (bytes.len() as u16 - 1).to_be_bytes();
    let block = [&filter[..], &sum(&filter), &[1], &size, bytes, &[0]].concat();
    let index = padded([vec![0, 1], number(block.len() + 4), number(bytes.len())].concat());
    let footer = [&(index.len() as u32 / 4).to_le_bytes()[..], &flags].concat();
    let head = [&b"\xfd7zXZ\0"[..], &flags, &sum(&flags), &padded(block), &sum(bytes)].concat();
    [&head[..], &index, &sum(&index), &sum(&footer), &footer, b"YZ"].concat()
}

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
        (utf16(u16::to_be_bytes, &csv), ""),
        (format!("\u{feff}{csv}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(), ""),
        (encoding_rs::WINDOWS_1252.encode(&german).0.into(), "as=amounts column=größe"),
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
                let (whole, millis) = (bits / 10u64.pow(cut), START as i64 * 1000 + row * 250);
                let value = match form {
                    0 => format!("-{whole}.5"),
                    1 => format!("{:e}", whole as f64 / 7.0),
                    2 => "NaN".into(),
                    3 => format!("{}.{:03}", whole / 1000, whole % 1000),
                    _ => whole.to_string(),
                };
                let time = match has_dates {
                    true => jiff::Timestamp::from_millisecond(millis).unwrap().to_string(),
                    false => format!("{}.{:02}", millis / 1000, millis % 1000 / 10),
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
        let (unit, mut csv) = (crate::Unit::new("tokens"), Vec::new());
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
