//! The JSON report of iperf3, whole or streamed: the bytes of all streams in each interval.

use super::parser::Json;
use crate::error::{Position, Result, Setting, refuse};
use crate::read::table::{exactly, quote};
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::bins::MAX_SLOTS;
use crate::trace::clock::{Nanos, SECOND};
use crate::trace::rows::Row;
use crate::units::Unit;
use crate::warning::ReadingWarning;

pub fn read(json: &mut Json, sink: &mut Sink) -> Result<(Facts, Option<u64>)> {
    sink.has_one_series()?;
    let scale = sink.fixed_scale("an iperf3 report", ReadAs::Amounts, Unit::bytes())?;
    let wanted = match (sink.options.column.as_deref(), &sink.options.time_column) {
        (None | Some("forward" | "sum" | "bytes"), None) => "sum",
        (Some("reverse" | "sum_bidir_reverse"), None) => "sum_bidir_reverse",
        _ => refuse!(
            BadOption,
            "an iperf3 report has no columns but {} and {}",
            Setting::Column.set_to("forward"),
            Setting::Column.set_to("reverse")
        ),
    };
    let before = sink.rows.count;
    let is_chosen = sink.options.column.is_some();
    let mut report = Report { wanted, is_chosen, ..Report::default() };
    let mut skipped_rows = 0;
    let cut = json.each_value(|json| {
        // Sorted keys put the start below the intervals, and an event's name below its data.
        let outcome = report.part(json);
        let is_aside = std::mem::take(&mut report.is_aside);
        for (end, bytes) in report.intervals.drain(..).filter(|_| !is_aside) {
            // After the seconds that a test omits, the clock starts again. So only ends are used.
            let Some(bytes) = bytes else {
                report.omitted = end;
                continue;
            };
            // A test that breaks off reports its last interval twice.
            if end == report.end && end > 0 {
                skipped_rows += 1;
                continue;
            }
            let time = report.start + report.omitted + report.end;
            let span = (end - report.end).max(0);
            report.end = end;
            sink.rows.push(Row { span, ..Row::new(time, bytes * scale.factor) })?;
        }
        outcome
    })?;
    match report.error {
        None if sink.rows.count > before => {}
        Some(error) if sink.rows.count > before => {
            sink.warn(ReadingWarning::Incomplete { says: quote(error.as_bytes()) })
        }
        Some(error) => {
            refuse!(Empty, "the test failed with {}; run it again", quote(error.as_bytes()))
        }
        None => {
            refuse!(
                Empty,
                "the report has no intervals with \"{wanted}\"; check {}, or the test",
                Setting::Column
            )
        }
    }
    let facts = Facts {
        meaning: Some(ReadAs::Amounts),
        unit: scale.unit,
        skipped_rows,
        ..Facts::new("iperf3")
    };
    Ok((facts, cut))
}

#[derive(Default)]
struct Report {
    wanted: &'static str,
    is_chosen: bool,
    /// The end and the bytes of each interval that was just read. One that is omitted has no bytes.
    intervals: Vec<(Nanos, Option<f64>)>,
    /// What was just read is an event other than an interval, such as the totals.
    is_aside: bool,
    /// When the test began, how long it omitted, and how long after that its last interval ended.
    start: Nanos,
    omitted: Nanos,
    end: Nanos,
    error: Option<String>,
}

impl Report {
    /// Takes the report or any part of it. The totals under `end` would count everything twice.
    fn part(&mut self, json: &mut Json) -> Result<()> {
        json.object(|json, key| match (key, json.peek()?) {
            (b"event", _) => {
                self.is_aside = !matches!(json.scalar()?, b"start" | b"interval");
                Ok(())
            }
            (b"start" | b"timestamp" | b"data", b'{') if !self.is_aside => self.part(json),
            (b"intervals", b'[') => json.array(|json| self.part(json)),
            (b"timesecs", _) => {
                self.start = seconds(json)?;
                self.omitted = 0;
                self.end = 0;
                Ok(())
            }
            (b"error" | b"data", b'"') => {
                self.error = Some(json.string()?);
                Ok(())
            }
            (b"sum_bidir_reverse", _) if !self.is_chosen => refuse!(
                Ambiguous,
                "the test ran both ways; choose one with {} or {}",
                Setting::Column.set_to("forward"),
                Setting::Column.set_to("reverse")
            ),
            _ if key == self.wanted.as_bytes() => self.interval(json),
            _ => json.skip(),
        })
    }

    fn interval(&mut self, json: &mut Json) -> Result<()> {
        let mut end = None;
        let mut bytes = None;
        let mut is_omitted = false;
        json.object(|json, key| {
            match key {
                b"end" => end = Some(seconds(json)?),
                b"bytes" => bytes = json.string()?.parse::<f64>().ok(),
                b"omitted" => is_omitted = json.scalar()? == b"true",
                _ => json.skip()?,
            }
            Ok(())
        })?;
        let (Some(end), Some(bytes @ 0.0..1e30)) = (end, bytes) else {
            refuse!(
                Unreadable,
                at = Position::Line(json.line),
                "an interval lacks its end or its bytes; correct it"
            );
        };
        if self.intervals.len() == MAX_SLOTS {
            refuse!(
                TooLarge { limit: MAX_SLOTS },
                "the report has more than {MAX_SLOTS} intervals; run a shorter test"
            );
        }
        json.note_row();
        self.intervals.push((end, (!is_omitted).then_some(bytes)));
        Ok(())
    }
}

fn seconds(json: &mut Json) -> Result<Nanos> {
    let text = json.string()?;
    match exactly(&text, SECOND) {
        Some(time) => Ok(time),
        None => refuse!(
            Unreadable,
            at = Position::Line(json.line),
            "{} is not a time; correct it",
            quote(text.as_bytes())
        ),
    }
}
