//! MRTG's log: a line with the last counters, then rows from the newest to the oldest.
//!
//! A row has a time, the mean bytes per second in and out since the row below, and their peaks.
//! The rows lie ever further apart, and the first few are at the times of the last polls.

use std::collections::BTreeMap;

use super::{Archive, Series, read_store};
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding;
use crate::read::bytes::stream::Stream;
use crate::read::formats::text::each_line;
use crate::read::quantity::Scale;
use crate::read::{Facts, Sink};
use crate::trace::clock::{Nanos, SECOND};
use crate::units::Unit;

pub const FORMAT: &str = "mrtg";

/// So many bytes hold the first three lines, even in UTF-16.
pub const HEAD: usize = 1024;
/// MRTG writes about 2,540 lines, and never more.
const MAX_LINES: u64 = 100_000;
/// Such lines take some 100 kB.
const MAX_FILE: usize = 16 << 20;
/// So many rows in a run with one step make an archive. Fewer are the joint between two.
const FEWEST_IN_RUN: usize = 3;
/// The steps are of five minutes, half an hour, two hours and a day. This bounds the work.
const MOST_STEPS: usize = 16;
/// A smaller number, before March 1973, is no time of a poll.
const EARLIEST: u32 = 100_000_000;

pub fn recognise(head: &[u8]) -> bool {
    let mut start = encoding::to_utf8(Stream::new(head));
    let text = encoding::decode(start.head(HEAD).unwrap_or_default());
    let mut lines = text.split(['\n', '\r']).filter(|line| !line.trim().is_empty());
    let mut time_of = |width| {
        let (time, values) = parse(lines.next()?.as_bytes())?;
        (values.len() == width).then_some(time)
    };
    let times = [time_of(2), time_of(4), time_of(4)];
    matches!(times, [Some(polled), Some(newest), Some(next)] if polled >= newest && newest >= next)
}

/// The time on a line, and the numbers after it.
fn parse(line: &[u8]) -> Option<(u32, Vec<f64>)> {
    let mut words = str::from_utf8(line).ok()?.split_ascii_whitespace();
    let time = words.next()?.parse().ok().filter(|&time| time >= EARLIEST)?;
    let number = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
    Some((time, words.map(number).collect::<Option<_>>()?))
}

pub fn read(mut stream: Stream, sink: &mut Sink) -> Result<Facts> {
    if stream.head(MAX_FILE + 1)?.len() > MAX_FILE {
        refuse!(
            TooLarge { limit: MAX_FILE },
            "an MRTG log has fewer than {MAX_FILE} bytes; give the file as MRTG wrote it"
        );
    }
    // The numbers are those of the columns in the file.
    let series = [(2, "in"), (3, "out")].map(|(number, name)| Series {
        name: name.into(),
        number,
        scale: Scale::of(Unit::bytes()),
        maximum: None,
        is_gauge: false,
    });
    let mut rows = Vec::<(i64, Vec<f64>)>::new();
    let mut has_counters = false;
    let mut unended = None;
    // MRTG fills the time before it began with zeros.
    let mut polled_rows = 0;
    let cut = each_line(&mut encoding::to_utf8(stream), |line| {
        let at = Position::Line(line.number);
        match parse(line.text) {
            _ if line.number > MAX_LINES => refuse!(
                TooLarge { limit: MAX_LINES },
                "an MRTG log has fewer than {MAX_LINES} lines; give the file as MRTG wrote it"
            ),
            _ if line.text.trim_ascii().is_empty() => {}
            _ if !has_counters => has_counters = true,
            Some((time, values)) if values.len() == 4 => {
                if rows.last().is_some_and(|newer| newer.0 < time.into()) {
                    refuse!(Unreadable, at = at, "the time rises here; give one MRTG log, whole");
                }
                if values.iter().any(|&value| value != 0.0) {
                    polled_rows = rows.len() + 1;
                }
                rows.push((time.into(), values));
            }
            _ if !line.is_ended => unended = Some(line.number),
            _ => refuse!(
                Unreadable,
                at = at,
                "a row of an MRTG log is a time and four rates, and this is not; correct it"
            ),
        }
        Ok(())
    })?;
    read_store(FORMAT, series.into(), sink, move |index, sink| {
        if let Some(line) = cut.or(unended) {
            sink.warn_cut(Position::Line(line));
        }
        let own = |(time, values): &(i64, Vec<f64>)| Row {
            time: *time,
            mean: values[index],
            peak: values[index + 2],
        };
        let rows: Vec<Row> = rows.iter().map(own).collect();
        // The row below the oldest one that counts says when that one began.
        let polled = &rows[..rows.len().min(polled_rows + 1)];
        let runs = steps(&rows).into_iter().take(MOST_STEPS);
        Ok(runs.filter_map(|run| average(polled, run)).collect())
    })
}

/// What a line says of one direction.
struct Row {
    time: i64,
    mean: f64,
    peak: f64,
}

/// Each step that a run of rows has, with the oldest time in such a run.
fn steps(rows: &[Row]) -> BTreeMap<i64, i64> {
    let runs = rows.windows(FEWEST_IN_RUN + 1).filter_map(|run| {
        let step = run[0].time - run[1].time;
        let is_even = run.windows(2).all(|pair| pair[0].time - pair[1].time == step);
        (is_even && step > 0).then_some((step, run[FEWEST_IN_RUN].time))
    });
    runs.collect()
}

/// The mean rates and their peaks in whole steps from `start` on.
fn average(rows: &[Row], (step, start): (i64, i64)) -> Option<Archive> {
    let newest = rows.first()?.time;
    let oldest = rows.last()?.time;
    let start = start + ((oldest - start).max(0) + step - 1) / step * step;
    let count = u64::try_from((newest - start) / step).ok().filter(|&count| count <= MAX_LINES)?;
    let mut rates = vec![0.0; count as usize];
    let mut peaks = rates.clone();
    let end = start + count as i64 * step;
    for pair in rows.windows(2) {
        let mut from = pair[1].time.max(start);
        let to = pair[0].time.min(end);
        while from < to {
            let index = (from - start) / step;
            let until = to.min(start + (index + 1) * step);
            rates[index as usize] += pair[0].mean * ((until - from) as f64 / step as f64);
            peaks[index as usize] = pair[0].peak.max(peaks[index as usize]);
            from = until;
        }
    }
    Some(Archive {
        step: Nanos::from(step) * SECOND,
        polls: None,
        end: Nanos::from(end) * SECOND,
        rates,
        peaks: Some(peaks),
    })
}
