//! Web servers' logs in the common and combined formats, and Envoy's.

use super::text::each_row;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{quote, unambiguous_moment};
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::rows::Row;
use crate::units::Unit;

pub fn recognise(lines: &[String]) -> bool {
    let fits = |line: &&String| {
        fields(line.as_bytes()).is_some_and(|(stamp, _)| unambiguous_moment(stamp).is_some())
    };
    lines.iter().filter(fits).count() * 2 >= lines.len().max(1)
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    sink.refuse_columns("an access log")?;
    let scale = sink.fixed_scale("an access log", ReadAs::Events, Unit::bytes())?;
    let mut last_stamp = Vec::new();
    let mut last_time = None;
    let mut unended = None;
    let cut = each_row(stream, |line| {
        let found = fields(line.text);
        if let Some((stamp, _)) = found.filter(|found| found.0 != last_stamp) {
            last_stamp = stamp.to_vec();
            last_time = unambiguous_moment(stamp);
        }
        match found.zip(last_time) {
            Some(((_, size), time)) => sink.rows.push(Row::new(time, size * scale.factor))?,
            None if line.text.trim_ascii().is_empty() || line.text.starts_with(b"#") => {}
            None if !line.is_ended => unended = Some(line.number),
            None => refuse!(
                Unreadable,
                at = Position::Line(line.number),
                "{} is not like the other lines, `host - user [time] \"request\" status bytes`; \
                 correct it, or take it out",
                quote(line.text)
            ),
        }
        Ok(found.is_some())
    })?;
    if let Some(line) = cut.or(unended) {
        sink.warn_cut(Position::Line(line));
    }
    Ok(Facts {
        meaning: Some(ReadAs::Events),
        unit: scale.unit,
        row_name: Some("requests"),
        ..Facts::new("access log")
    })
}

/// The time as it is written, and the size of the response.
fn fields(line: &[u8]) -> Option<(&[u8], f64)> {
    // An IPv6 address or a user's name may be in brackets too, but no request follows those.
    let (close, request) = memchr::memchr_iter(b']', line).find_map(|close| {
        Some((close, line[close + 1..].trim_ascii_start().strip_prefix(b"\"")?))
    })?;
    let stamp = &line[memchr::memrchr(b'[', &line[..close])? + 1..close];
    let is_envoy = line.starts_with(b"[") && stamp.ends_with(b"Z");
    let mut end = 0;
    loop {
        end += memchr::memchr2(b'"', b'\\', request.get(end..)?)?;
        // Old servers leave a quotation mark within the request as it came.
        if request[end] == b'"'
            && let rest = &request[end + 1..]
            && let flagged = if is_envoy { size_after_flags(rest) } else { None }
            && let Some(size) = flagged.or_else(|| size_after_status(rest))
        {
            return Some((stamp, size));
        }
        end += 1 + usize::from(request[end] == b'\\');
    }
}

/// Envoy writes the status, flags, perhaps some details, and then the bytes received and sent.
fn size_after_flags(rest: &[u8]) -> Option<f64> {
    /// Istio's four words of details fit in this, with a long reason for a failure.
    const REACH: usize = 1000;
    let rest = rest.get(..REACH).unwrap_or(rest);
    let words = rest.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let mut numbers = words.map(|word| str::from_utf8(word).ok()?.parse::<u64>().ok());
    let (Some(_status), None) = (numbers.next()?, numbers.next()?) else { return None };
    let mut pairs = numbers.clone().zip(numbers.skip(1));
    pairs.find_map(|(received, sent)| received.and(sent)).map(|sent| sent as f64)
}

fn size_after_status(rest: &[u8]) -> Option<f64> {
    let rest = rest.get(..40).unwrap_or(rest);
    let mut words = rest.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    match (words.next()?, words.next()?) {
        // A response with no body has a dash.
        ([b'0'..=b'9', _, _] | b"-", b"-") => Some(0.0),
        ([b'0'..=b'9', _, _] | b"-", size) => {
            str::from_utf8(size).ok()?.parse::<u64>().ok().map(|size| size as f64)
        }
        _ => None,
    }
}
