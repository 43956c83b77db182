//! Labelled series: a Prometheus range query, or CloudWatch's `get-metric-data`.

mod kept;
mod rule;

use std::collections::HashSet;

use self::kept::{Kept, KeptSeries};
use self::rule::Rule;
use super::parser::Json;
use crate::error::{Error, Position, Result, Setting, input_error, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::each::Part;
use crate::read::quantity::Scale;
use crate::read::table::{exactly, hint_in, quote, scale_in_name, unambiguous_moment};
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::trace::rows::{Row, Rows};
use crate::warning::ReadingWarning;

/// The most series that a message lists, and the most labels that one may have.
const MOST_LISTED: usize = 20;
const MAX_LABELS: usize = 1000;
/// An error offers so many series as choices, and offers one with a longer name by its number.
/// Together these bound the memory that the names take.
const MOST_CHOICES: usize = 1000;
const LONGEST_CHOICE: usize = 4096;

pub fn read(
    json: &mut Json,
    format: &'static str,
    sink: &mut Sink,
) -> Result<(Facts, Option<u64>)> {
    if sink.options.time_column.is_some() {
        refuse!(BadOption, "these series have their own times; leave out {}", Setting::TimeColumn);
    }
    let kept = sink.wants_parts().then(Kept::default);
    if kept.is_none() {
        sink.has_one_series()?;
    }
    let mut choice = Choice { kept, ..Choice::new(sink, format) };
    let cut = json.each_value(|json| choice.part(json))?;
    let Kept { mut series, .. } = choice.kept.take().unwrap_or_default();
    if series.len() > 1 {
        let part = |series: KeptSeries| series.into_part(format, choice.caveat.clone());
        let parts: Vec<Part> = series.into_iter().map(part).collect();
        sink.leave_parts(parts);
        return Ok((Facts::new(format), cut));
    }
    choice.sink.has_one_series()?;
    series.pop().map_or(Ok(()), |only| only.offer_to(&mut choice))?;
    Ok((conclude(choice)?, cut))
}

fn conclude(choice: Choice) -> Result<Facts> {
    let Choice { sink, seen, exact, loose, loose_rows, caveat, has_histograms, .. } = choice;
    if exact.is_none() {
        loose_rows.try_each(|row| sink.rows.push(row))?;
    }
    let chosen = exact.or(loose);
    if let Some(says) = caveat.or(chosen.as_ref().and_then(|chosen| chosen.status.clone())) {
        sink.warn(ReadingWarning::Incomplete { says: quote(says.as_bytes()) });
    }
    let numbered = (1..).zip(&seen).map(|(number, name)| format!("{number} {name:.300}"));
    let list = numbered.take(MOST_LISTED).collect::<Vec<_>>().join(", ")
        + if seen.len() > MOST_LISTED { ", …" } else { "" };
    // A series that is fetched in several answers is seen several times.
    let mut known = HashSet::new();
    let choices = seen.iter().filter(|&name| known.insert(name));
    match (chosen, &sink.options.column) {
        (Some(Chosen { facts: Err(error), .. }), _) => Err(error),
        (Some(Chosen { facts, is_alone: true, .. }), _) => facts,
        (Some(_), _) => Err(input_error!(
            Ambiguous,
            "there are several series; choose one with {}, by the value of a label, by pairs such \
             as device=eth0,instance=a, or by number: {list}",
            Setting::Column
        )
        .with_choices(Setting::Column, choices)),
        (None, Some(wanted)) if !seen.is_empty() => Err(input_error!(
            BadOption,
            "there is no series '{wanted}'; give {} a label of one of {list}",
            Setting::Column
        )
        .with_choices(Setting::Column, choices)),
        (None, _) if has_histograms => refuse!(
            Unreadable,
            "the answer holds native histograms, not traffic; ask for their histogram_sum(), and \
             give {}",
            Setting::ReadAs.set_to("counter")
        ),
        (None, _) => refuse!(Empty, "the answer holds no series; check the query and its times"),
    }
}

/// One series as it is read. Its labels may come after its points.
#[derive(Default)]
struct Series {
    labels: Vec<(String, String)>,
    points: Rows,
    /// For times and values that come in two lists.
    times: Vec<Nanos>,
    values: Vec<f64>,
    /// CloudWatch's word for a series that is not complete.
    status: Option<String>,
}

impl Series {
    fn label(&self, name: &str) -> Option<&str> {
        self.labels.iter().find(|label| label.0 == name).map(|label| &*label.1)
    }

    fn add_label(&mut self, json: &mut Json, name: &[u8]) -> Result<()> {
        let label = (decode(name).chars().take(200).collect(), json.string()?);
        if self.labels.len() == MAX_LABELS {
            refuse!(
                TooLarge { limit: MAX_LABELS },
                at = Position::Line(json.line),
                "a series has more than {MAX_LABELS} labels; drop some"
            );
        }
        self.labels.push((label.0, label.1.chars().take(1000).collect()));
        Ok(())
    }

    /// Its name as Prometheus writes it.
    fn name(&self) -> String {
        let others = self.labels.iter().filter(|label| label.0 != "__name__");
        let pairs: Vec<_> = others.map(|(name, value)| format!("{name}=\"{value}\"")).collect();
        format!("{}{{{}}}", self.label("__name__").unwrap_or_default(), pairs.join(","))
    }

    fn matches(&self, wanted: &str) -> bool {
        let has = |part: &str| {
            let (name, value) = part.split_once('=').map_or((None, part), |(n, v)| (Some(n), v));
            self.labels.iter().any(|label| {
                name.is_none_or(|name| name.trim() == label.0)
                    && value.trim_matches([' ', '"']) == label.1
            })
        };
        let mut parts = wanted.split([',', '{', '}']).filter(|part| !part.is_empty());
        self.labels.iter().any(|label| label.1 == wanted) || parts.all(has)
    }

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

struct Chosen {
    name: String,
    facts: Result<Facts>,
    is_alone: bool,
    /// That of its last page, since all pages before it are partial.
    status: Option<String>,
}

struct Choice<'a, 'o> {
    sink: &'a mut Sink<'o>,
    format: &'static str,
    /// What chooses each of the first series.
    seen: Vec<String>,
    /// All the series, where all are wanted.
    kept: Option<Kept>,
    count: usize,
    /// The series that is wanted by its whole name, which wins over any that only fits the labels.
    exact: Option<Chosen>,
    loose: Option<Chosen>,
    loose_rows: Rows,
    /// The server's first warning that its answer may be partial.
    caveat: Option<String>,
    has_histograms: bool,
}

impl<'a, 'o> Choice<'a, 'o> {
    fn new(sink: &'a mut Sink<'o>, format: &'static str) -> Self {
        Self {
            sink,
            format,
            seen: Vec::new(),
            kept: None,
            count: 0,
            exact: None,
            loose: None,
            loose_rows: Rows::default(),
            caveat: None,
            has_histograms: false,
        }
    }

    /// Takes the answer or any part of it.
    fn part(&mut self, json: &mut Json) -> Result<()> {
        if json.peek()? == b'[' {
            return json.array(|json| self.part(json));
        }
        let mut series = Series::default();
        let unit = self.sink.options.time_unit;
        let outcome = json.object(|json, key| match key {
            b"resultType" if json.scalar()? == b"matrix" => Ok(()),
            b"resultType" | b"value" => refuse!(
                Unreadable,
                "this is the answer to an instant query; ask /api/v1/query_range for a stretch of \
                 time"
            ),
            b"data" | b"result" | b"MetricDataResults" => self.part(json),
            b"metric" => json.object(|json, name| series.add_label(json, name)),
            b"Id" | b"Label" => series.add_label(json, key),
            b"values" | b"Values" => json.array(|json| series.add_point(json, unit)),
            b"timestamps" | b"Timestamps" => json.array(|json| {
                json.note_row();
                series.times.push(time(json, unit)?);
                require_room(series.times.len())
            }),
            b"StatusCode" => {
                series.status = Some(json.string()?).filter(|status| status != "Complete");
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
            outcome => self.offer(series).and(outcome),
        }
    }

    fn offer(&mut self, mut series: Series) -> Result<()> {
        for (&time, &value) in series.times.iter().zip(&series.values) {
            series.points.push(Row::new(time, value))?;
        }
        if series.points.count == 0 {
            return Ok(());
        }
        self.count += 1;
        series.labels.sort();
        let name = series.name();
        if self.seen.len() < MOST_CHOICES && name.len() <= LONGEST_CHOICE {
            self.seen.push(name.clone());
        } else if self.seen.len() < MOST_CHOICES {
            self.seen.push(self.count.to_string());
        }
        if let Some(kept) = &mut self.kept {
            return kept.add(name, series);
        }
        let wanted = self.sink.options.column.as_ref();
        let is_exact = wanted.is_none_or(|wanted| *wanted == name);
        let fits = |wanted: &String| series.matches(wanted) || wanted.parse() == Ok(self.count);
        if !is_exact && !wanted.is_some_and(fits) {
            return Ok(());
        }
        let facts = self.describe(&series);
        let (chosen, rows) = if is_exact {
            (&mut self.exact, &mut self.sink.rows)
        } else {
            (&mut self.loose, &mut self.loose_rows)
        };
        // A long stretch is fetched in several answers, which give the same series again.
        let first = || Chosen { name: name.clone(), facts, is_alone: true, status: None };
        let chosen = chosen.get_or_insert_with(first);
        chosen.is_alone &= chosen.name == name;
        chosen.status = series.status.take();
        let factor = chosen.facts.as_ref().ok().and_then(|facts| facts.factor).unwrap_or(1.0);
        series.points.try_each(|row| rows.push(Row { value: row.value * factor, ..row }))
    }

    fn describe(&self, series: &Series) -> Result<Facts> {
        let options = self.sink.options;
        let is_prometheus = self.format == "prometheus";
        let metric = series.label("__name__").or(series.label("Label"));
        let named = scale_in_name(metric.unwrap_or_default());
        // A recording rule such as job:bytes_total:rate5m is no counter.
        let is_wanted = |rule: &Rule| rule.per == 1.0 || options.read_as.is_none();
        let rule = metric.and_then(Rule::in_name).filter(is_wanted);
        let named = match rule {
            Some(Rule { per, .. }) => Scale { factor: named.factor / per, is_rate: true, ..named },
            None => named,
        };
        let scale = named.with_option(options)?;
        let meaning = match metric {
            _ if scale.is_rate => Some(ReadAs::Rates),
            Some(name) if name.ends_with("_total") => Some(ReadAs::Counter),
            _ => None,
        };
        if metric.is_none() && meaning.or(options.read_as).is_none() && is_prometheus {
            refuse!(
                Ambiguous,
                "the series has no name, so it does not say what it is; give {} for rate(), {} for \
                 increase() over one step, or {} for a sum",
                Setting::ReadAs.set_to("rates"),
                Setting::ReadAs.set_to("amounts"),
                Setting::ReadAs.set_to("counter")
            );
        }
        Ok(Facts {
            meaning,
            hint: hint_in(metric.unwrap_or_default()),
            unit: scale.unit,
            factor: Some(scale.factor),
            column: Some(series.name()),
            // Prometheus looks back from each time, where CloudWatch stamps a period's start.
            times_are_ends: is_prometheus,
            looks_back: is_prometheus,
            is_periodic: !is_prometheus,
            // A counter that an exporter copies from a device still wraps as the device's does.
            never_wraps: is_prometheus && metric.is_some_and(|name| name.ends_with("_total")),
            window: rule.and_then(|rule| rule.window),
            ..Facts::new(self.format)
        })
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
