//! Labelled series: a Prometheus range query, or CloudWatch's `get-metric-data`.

mod choice;
mod kept;
mod labelled;
mod rule;

use self::kept::{Kept, KeptPort};
use self::labelled::Labelled;
use super::parser::Json;
use crate::error::{Error, Position, Result, Setting, input_error, refuse};
use crate::read::each::Part;
use crate::read::table::{exactly, quote, unambiguous_moment};
use crate::read::{Facts, Sink};
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::trace::rows::{Row, Rows};
use crate::warning::ReadingWarning;

pub fn read(
    json: &mut Json,
    format: &'static str,
    sink: &mut Sink,
) -> Result<(Facts, Option<u64>)> {
    if sink.options.time_column.is_some() {
        refuse!(BadOption, "these series have their own times; leave out {}", Setting::TimeColumn);
    }
    let mut answer = Answer { time_unit: sink.options.time_unit, ..Answer::default() };
    let cut = json.each_value(|json| answer.part(json))?;
    let ports = answer.kept.ports()?;
    if sink.wants_parts() && ports.len() > 1 {
        let part = |port| into_part(port, format, answer.caveat.clone());
        sink.leave_parts(answer.kept.load(&ports)?.into_iter().map(part));
        return Ok((Facts::new(format), cut));
    }
    sink.has_one_series()?;
    if ports.is_empty() {
        return Err(answer.no_series());
    }
    let chosen = choice::choose(&answer.kept.series, &ports, format, sink.options)?;
    let port = answer.kept.load(&[chosen])?.remove(0);
    Ok((hand_over(&port, format, answer.caveat.as_deref(), sink)?, cut))
}

fn into_part(port: KeptPort, format: &'static str, caveat: Option<String>) -> Part {
    let column = port.newest.name();
    let name = port.newest.label("Label").unwrap_or(&column).to_owned();
    let labels = port.newest.labels.clone();
    let title =
        port.newest.label("Label").or(port.newest.label("__name__")).unwrap_or_default().to_owned();
    let replay = Box::new(move |sink: &mut Sink| hand_over(&port, format, caveat.as_deref(), sink));
    Part { name, column, labels, title, about: Vec::new(), replay }
}

fn hand_over(
    port: &KeptPort,
    format: &'static str,
    caveat: Option<&str>,
    sink: &mut Sink,
) -> Result<Facts> {
    if let Some(says) = caveat.or(port.newest.status.as_deref()) {
        sink.warn(ReadingWarning::Incomplete { says: quote(says.as_bytes()) });
    }
    port.read(format, sink)
}

/// One series of one answer, as it is read. Its labels may come after its points.
#[derive(Default)]
struct Page {
    head: Labelled,
    points: Rows,
    /// For times and values that come in two lists.
    times: Vec<Nanos>,
    values: Vec<f64>,
}

impl Page {
    /// Takes `[time, "value"]`, or a value whose time is in another list.
    fn add_point(&mut self, json: &mut Json, unit: Option<f64>) -> Result<()> {
        json.note_row();
        if json.peek()? != b'[' {
            self.values.push(value(json)?);
            return require_room(self.values.len());
        }
        let mut row = Row::default();
        let mut count = 0;
        json.array(|json| {
            count += 1;
            match count {
                1 => row.time = time(json, unit)?,
                _ => row.value = value(json)?,
            }
            Ok(())
        })?;
        if count != 2 {
            refuse!(
                Unreadable,
                at = Position::Line(json.line),
                "a point is not a time and a value; correct it"
            );
        }
        self.points.push(row)
    }
}

/// What the answers in a file hold.
#[derive(Default)]
struct Answer {
    time_unit: Option<f64>,
    kept: Kept,
    /// The server's first warning that its answer may be partial.
    caveat: Option<String>,
    has_histograms: bool,
}

impl Answer {
    /// Takes the answer or any part of it.
    fn part(&mut self, json: &mut Json) -> Result<()> {
        if json.peek()? == b'[' {
            return json.array(|json| self.part(json));
        }
        let mut series = Page::default();
        let unit = self.time_unit;
        let outcome = json.object(|json, key| match key {
            b"resultType" if json.scalar()? == b"matrix" => Ok(()),
            b"resultType" | b"value" => refuse!(
                Unreadable,
                "this is the answer to an instant query; ask /api/v1/query_range for a stretch of \
                 time"
            ),
            b"data" | b"result" | b"MetricDataResults" => self.part(json),
            b"metric" => json.object(|json, name| series.head.add_label(json, name)),
            b"Id" | b"Label" => series.head.add_label(json, key),
            b"values" | b"Values" => json.array(|json| series.add_point(json, unit)),
            b"timestamps" | b"Timestamps" => json.array(|json| {
                json.note_row();
                series.times.push(time(json, unit)?);
                require_room(series.times.len())
            }),
            b"StatusCode" => {
                series.head.status = Some(json.string()?).filter(|status| status != "Complete");
                Ok(())
            }
            b"warnings" if json.peek()? == b'[' => json.array(|json| {
                self.caveat.get_or_insert(json.string()?);
                Ok(())
            }),
            b"isPartial" => {
                if json.scalar()? == b"true" {
                    self.caveat.get_or_insert_with(|| "isPartial".into());
                }
                Ok(())
            }
            b"histograms" => {
                self.has_histograms = true;
                json.skip()
            }
            _ => json.skip(),
        });
        match outcome {
            Ok(()) if series.times.len() != series.values.len() => {
                refuse!(
                    Unreadable,
                    at = Position::Line(json.line),
                    "a series has not as many times as values; correct it"
                )
            }
            Err(error) if !json.is_cut => Err(error),
            outcome => self.keep(series).and(outcome),
        }
    }

    fn keep(&mut self, mut page: Page) -> Result<()> {
        for (&time, &value) in page.times.iter().zip(&page.values) {
            page.points.push(Row::new(time, value))?;
        }
        if page.points.count == 0 {
            return Ok(());
        }
        page.head.labels.sort();
        self.kept.add(page.head, &page.points)
    }

    fn no_series(&self) -> Error {
        if self.has_histograms {
            return input_error!(
                Unreadable,
                "the answer holds native histograms, not traffic; ask for their histogram_sum(), \
                 and give {}",
                Setting::ReadAs.set_to("counter")
            );
        }
        input_error!(Empty, "the answer holds no series; check the query and its times")
    }
}

fn require_room(points: usize) -> Result<()> {
    const MOST: usize = 5_000_000;
    if points > MOST {
        refuse!(
            TooLarge { limit: MOST },
            "a series has more than {MOST} points in one list; fetch it in parts"
        );
    }
    Ok(())
}

fn time(json: &mut Json, unit: Option<f64>) -> Result<Nanos> {
    let text = json.string()?;
    // VictoriaMetrics exports milliseconds.
    let by_size = if text.parse().is_ok_and(|n: f64| n >= 1e11) { SECOND / 1000 } else { SECOND };
    let time = exactly(&text, unit.map_or(by_size, to_nanos));
    time.or_else(|| unambiguous_moment(text.as_bytes()))
        .ok_or_else(|| misfit(json, &text, "a time"))
}

/// A rate that divides by zero is infinite, which says no more than NaN does.
fn value(json: &mut Json) -> Result<f64> {
    let text = json.string()?;
    match text.parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        Err(_) if text != "null" => Err(misfit(json, &text, "a number")),
        _ => Ok(f64::NAN),
    }
}

fn misfit(json: &Json, text: &str, wanted: &str) -> Error {
    let line = json.line;
    let text = quote(text.as_bytes());
    input_error!(Unreadable, at = Position::Line(line), "{text} is not {wanted}; correct it")
}
