//! InfluxDB's line protocol: `measurement,tag=a,tag=b field=1i,field=2.5 time`.
//!
//! It becomes a table with a column for each tag and each field of numbers. A dump has one series
//! after another, so the file is read twice: first for its keys, and then for its rows.

use std::collections::HashMap;
use std::io::Seek;

use super::text::each_line;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::table::{Kind, Layout, MAX_COLUMNS, Record, Table, quote};
use crate::read::{Facts, Sink};

/// What Telegraf measures of every host beside its ports.
const OF_HOSTS: [&str; 8] =
    ["cpu", "mem", "swap", "disk", "diskio", "kernel", "processes", "system"];

pub fn recognise(lines: &[String]) -> bool {
    let data = lines.iter().filter(|line| !is_aside(line));
    // A point with no time is known too, so that it can be refused for that.
    let points = data.clone().filter(|line| Point::parse(line).is_some()).count();
    points > 0 && points * 2 >= data.count()
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let mut file = stream.spool()?;
    let mut keys = Keys::default();
    each_point(&mut Stream::new(&file), |_, point| keys.add(point))?;
    if !keys.kinds.contains(&Kind::Number) {
        refuse!(
            Empty,
            "no point has a number of a port's traffic; export a measurement such as net"
        );
    }
    file.rewind()?;

    let layout = Layout {
        header: Some(keys.header()),
        kinds: Some([&[Kind::Number, Kind::Text], &keys.kinds[..]].concat()),
        is_typed: true,
        omits_unset: true,
        ..Layout::new("influx line protocol")
    };
    let mut table = Table::new(sink, layout);
    let mut record = Record::default();
    let cut = each_point(&mut Stream::new(&file), |line, point| {
        keys.fill(point, &mut record);
        table.row(line, record.cells(), true)
    })?;
    let facts = table.finish()?;
    if let Some(line) = cut {
        sink.warn_cut(Position::Line(line));
    }
    Ok(facts)
}

/// Whether a line is a comment, or the statement with which a dump starts.
fn is_aside(line: &str) -> bool {
    line.starts_with('#') || line.starts_with("CREATE DATABASE") || line.trim().is_empty()
}

/// Shows each point to `visit`, after its line. Returns the line at which the file is cut short.
fn each_point(
    stream: &mut Stream,
    mut visit: impl FnMut(u64, &Point) -> Result<()>,
) -> Result<Option<u64>> {
    let mut cut = None;
    let mut time_digits = 0;
    each_line(stream, |line| {
        let text = decode(line.text);
        match Point::parse(&text) {
            _ if is_aside(&text) => {}
            // Half a time would still be a number.
            Some(point) if !line.is_ended && point.time.len() < time_digits => {
                cut = Some(line.number);
            }
            Some(point) if !point.time.is_empty() => {
                time_digits = point.time.len();
                if !OF_HOSTS.contains(&point.measurement) {
                    visit(line.number, &point)?;
                }
            }
            None if !line.is_ended => cut = Some(line.number),
            _ => refuse!(
                Unreadable,
                at = Position::Line(line.number),
                "{} is not a measurement, its fields and a time; correct it, or export the points \
                 with their times",
                quote(line.text)
            ),
        }
        Ok(())
    })?;
    Ok(cut)
}

/// One line, with its escapes still in it.
struct Point<'a> {
    measurement: &'a str,
    tags: Vec<(&'a str, &'a str)>,
    /// Those that are numbers, without the letter of their type.
    fields: Vec<(&'a str, &'a str)>,
    /// Empty where the line has none.
    time: &'a str,
}

impl<'a> Point<'a> {
    fn parse(line: &'a str) -> Option<Self> {
        // Telegraf marks the lines that it prints as a test.
        let line = line.strip_prefix("> ").unwrap_or(line).trim();
        let (series, rest) = split_once(line, b' ', false)?;
        let (fields, time) = split_once(rest.trim_start(), b' ', true).unwrap_or((rest, ""));
        let (measurement, tags) = split_once(series, b',', false).unwrap_or((series, ""));
        let time = time.trim_start();
        let is_named = measurement.starts_with(|letter: char| !letter.is_ascii_digit());
        if !is_named || measurement.contains('=') || !time.bytes().all(|it| it.is_ascii_digit()) {
            return None;
        }
        let fields = pairs(fields, true).filter(|fields| !fields.is_empty())?;
        let fields = fields.into_iter().filter_map(|(key, value)| Some((key, number(value)?)));
        Some(Self { measurement, tags: pairs(tags, false)?, fields: fields.collect(), time })
    }
}

/// The digits of a field, unless it is text or a truth.
fn number(value: &str) -> Option<&str> {
    let is_number = value.starts_with(|letter: char| letter.is_ascii_digit() || letter == '-');
    is_number.then(|| value.trim_end_matches(['i', 'u']))
}

/// The keys and the values of a list like `a=1,b=2`.
fn pairs(mut list: &str, has_strings: bool) -> Option<Vec<(&str, &str)>> {
    let mut pairs = Vec::new();
    while !list.is_empty() {
        let (pair, rest) = split_once(list, b',', has_strings).unwrap_or((list, ""));
        pairs.push(split_once(pair, b'=', false)?);
        list = rest;
    }
    Some(pairs)
}

/// What lies on each side of the first mark that is neither escaped nor within a string.
fn split_once(text: &str, mark: u8, has_strings: bool) -> Option<(&str, &str)> {
    let mut is_quoted = false;
    let mut bytes = text.bytes().enumerate();
    while let Some((at, byte)) = bytes.next() {
        if byte == b'\\' {
            bytes.next();
        } else if byte == b'"' && has_strings {
            is_quoted = !is_quoted;
        } else if byte == mark && !is_quoted {
            return Some((&text[..at], &text[at + 1..]));
        }
    }
    None
}

fn unescape(text: &str) -> String {
    text.replace("\\ ", " ").replace("\\,", ",").replace("\\=", "=")
}

/// The tags and the fields of a file, which are its columns after the time and the measurement.
#[derive(Default)]
struct Keys {
    names: Vec<String>,
    kinds: Vec<Kind>,
    tags: HashMap<String, usize>,
    fields: HashMap<String, usize>,
}

impl Keys {
    const FIRST: [&str; 2] = ["time", "measurement"];

    fn header(&self) -> Vec<String> {
        Self::FIRST.into_iter().map(String::from).chain(self.names.iter().cloned()).collect()
    }

    fn add(&mut self, point: &Point) -> Result<()> {
        let sets = [
            (&point.tags, &mut self.tags, Kind::Text),
            (&point.fields, &mut self.fields, Kind::Number),
        ];
        for (pairs, columns, kind) in sets {
            for &(key, _) in pairs {
                if !columns.contains_key(key) {
                    columns.insert(key.to_owned(), Self::FIRST.len() + self.names.len());
                    self.names.push(unescape(key));
                    self.kinds.push(kind);
                }
            }
        }
        if Self::FIRST.len() + self.names.len() > MAX_COLUMNS {
            refuse!(
                TooLarge { limit: MAX_COLUMNS },
                "there are more than {MAX_COLUMNS} tags and fields; export fewer"
            );
        }
        Ok(())
    }

    fn fill(&self, point: &Point, record: &mut Record) {
        record.clear();
        record.push(point.time);
        record.push(unescape(point.measurement));
        for &(key, value) in &point.tags {
            record.set(self.tags[key], unescape(value).as_bytes());
        }
        for &(key, value) in &point.fields {
            record.set(self.fields[key], value.as_bytes());
        }
        record.pad(Self::FIRST.len() + self.names.len());
    }
}
