//! JSON: a model, a monitoring system's answer, an iperf3 report, or records of any kind.

mod documents;
mod iperf3;
mod parser;
mod records;
mod series;

use self::parser::Json;
use super::text::MAX_LINE;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::table::quote;
use crate::read::{Found, Sink};

/// The longest model file, in bytes.
const MAX_MODEL: usize = 16 << 20;

pub fn recognise(head: &[u8]) -> bool {
    let mut head = head.trim_ascii_start();
    while let ([b'#' | b'/' | b'`', ..], Some(end)) = (head, memchr::memchr2(b'\n', b'\r', head)) {
        head = head[end..].trim_ascii_start();
    }
    let Some((first, rest)) = head.split_first() else { return false };
    // A log's lines may start with a time in brackets.
    let after_number = rest.iter().find(|byte| !b"0123456789+-.eE \t\r\n".contains(byte));
    *first == b'{' || (*first == b'[' && after_number.is_none_or(|byte| b"{[,\"nN".contains(byte)))
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Found> {
    let outline = Outline::of(stream.head(MAX_LINE)?);
    if outline.is_model() {
        let text = stream.head(MAX_MODEL + 1)?;
        if text.len() > MAX_MODEL {
            refuse!(
                TooLarge { limit: MAX_MODEL },
                "the model is longer than {MAX_MODEL} bytes; use fewer components"
            );
        }
        return Ok(Found::Model(decode(text).into_owned()));
    }
    let has = |paths: &[&str]| paths.iter().any(|path| outline.get(path).is_some());
    let wrapper = records::wrapper(&outline);
    let is_nested = documents::are_nested(stream.head(MAX_LINE)?, wrapper.clone().ok().flatten());
    let json = &mut Json::new(stream);
    let (facts, cut) =
        if let (Some(kind), Some(cause)) = (outline.get("errorType"), outline.get("error")) {
            refuse!(
                Empty,
                "the query failed ({kind}): {}; correct it, and ask again",
                quote(cause.as_bytes())
            )
        } else if has(&["data.resultType", "data.result", "resultType"])
            || (has(&["metric"]) && has(&["values"]))
        {
            series::read(json, "prometheus", sink)?
        } else if has(&["MetricDataResults"]) {
            series::read(json, "cloudwatch", sink)?
        } else if has(&["start.connected", "data.connected", "data.test_start", "intervals.sum"])
            || (has(&["event"]) && has(&["data.sum"]))
        {
            iperf3::read(json, sink)?
        } else if outline.is_event() {
            // gNMI's events may come in a list for each message.
            records::read(json, &outline, None, sink)?
        } else if is_nested {
            documents::read(json, sink)?
        } else {
            records::read(json, &outline, wrapper?, sink)?
        };
    if let Some(line) = cut {
        sink.warn_cut(Position::Line(line));
    }
    Ok(Found::Rows(facts))
}

/// The keys of a file's first value, two deep, which tell what wrote it.
#[derive(Default)]
struct Outline {
    /// Each path of keys, with its first value if that is a number or text.
    fields: Vec<(String, String)>,
    /// The keys at the top that hold a list, with its length and whether it is of plain values.
    lists: Vec<(String, u64, bool)>,
    is_object: bool,
    /// More values follow the first.
    is_sequence: bool,
}

impl Outline {
    fn of(head: &[u8]) -> Self {
        let mut outline = Self::default();
        let mut stream = Stream::new(head);
        let json = &mut Json::new(&mut stream);
        outline.is_object = json.peek() == Ok(b'{');
        // A fault is reported by the reader that is chosen.
        outline.is_sequence = outline.add(json, "", 0).is_ok()
            && matches!(json.next_byte(), Ok(Some(b'{' | b'[' | b',')));
        outline
    }

    fn add(&mut self, json: &mut Json, path: &str, depth: usize) -> Result<()> {
        let first = json.peek()?;
        let value = if b"{[".contains(&first) { String::new() } else { json.string()? };
        if depth > 0 && self.fields.len() < 200 && self.get(path).is_none() {
            self.fields.push((path.to_owned(), value));
        }
        match first {
            b'{' | b'[' if depth == 2 || path.len() > 200 => json.skip(),
            b'{' => json.object(|json, key| match depth {
                0 => self.add(json, &decode(key), 1),
                _ => self.add(json, &format!("{path}.{}", decode(key)), 2),
            }),
            b'[' => {
                let mut length = 0;
                let mut is_plain = true;
                let outcome = json.array(|json| {
                    length += 1;
                    is_plain &= !b"{[".contains(&json.peek()?);
                    if length == 1 && json.peek()? == b'{' {
                        self.add(json, path, depth)
                    } else {
                        json.skip()
                    }
                });
                if depth == 1 && self.is_object {
                    self.lists.push((path.to_owned(), length, is_plain));
                }
                outcome
            }
            _ => Ok(()),
        }
    }

    fn get(&self, path: &str) -> Option<&str> {
        self.fields.iter().find(|field| field.0 == path).map(|field| &*field.1)
    }

    /// Whether it has a time, tags, and values under names of their own, as gNMI's events do.
    fn is_event(&self) -> bool {
        let is_value = |path: &str| path.starts_with("values./");
        self.get("timestamp").is_some() && self.fields.iter().any(|field| is_value(&field.0))
    }

    /// A model with a fault must still go to the model's reader, which can name the fault.
    fn is_model(&self) -> bool {
        let has = |key: &&&str| self.fields.iter().any(|field| field.0.eq_ignore_ascii_case(key));
        let count = |keys: &[&str]| keys.iter().filter(has).count();
        self.is_object
            && !self.is_sequence
            && ((self.fields.len() < 2 && self.lists.is_empty())
                || count(&["components", "arrival_rate", "hurst", "peak_rate"]) > 0
                || count(&["format", "slot", "unit"]) >= self.fields.len().min(2))
    }
}
