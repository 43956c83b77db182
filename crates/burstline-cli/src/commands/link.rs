//! One link of many: where its traffic is, and its row of the table.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use burstline::internal::{Data, Input, open, series_in, show_time};
use burstline::{Effort, Error, ReadOptions, Result, Sizing, Warning};
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Common;
use super::size::Size;
use crate::spreadsheet::{number, text};
use crate::{describe, terminal};

pub const CSV_HEADER: &str = "name,unit,mean_rate,capacity,buffer,delay,kind,relative_error,\
    capacity_low,capacity_high,replay,recommended,link_rate,utilization,percentile_95,hurst,\
    read_as,slot,warnings,error";
pub const HEADER: [&str; 10] = [
    "link",
    "read as",
    "mean rate",
    "capacity",
    "buffer",
    "std. error",
    "kind",
    "recommended",
    "link rate",
    "warnings",
];

#[derive(Serialize, Deserialize)]
pub struct Link {
    name: String,
    input: Result<Arc<Input>>,
    column: Option<String>,
}

/// What was found for a link, in each form that may be printed.
#[derive(Serialize, Deserialize)]
pub struct Row {
    pub name: String,
    pub error: Option<String>,
    pub warnings: Vec<Warning>,
    pub json: String,
    pub csv: String,
    pub cells: Vec<String>,
}

impl Link {
    /// A link for each series of an input. Those of an input that is `alone` need only their own names.
    pub fn all_in(input: &Input, options: &ReadOptions, is_alone: bool) -> Vec<Self> {
        let (file, input) = (&input.name, held(input).map(Arc::new));
        let series = input.as_ref().map_or(Vec::new(), |input| series_in(input, options));
        if series.is_empty() {
            return vec![Self { name: file.clone(), input, column: None }];
        }
        let name = |own: String| if is_alone { own } else { format!("{file}: {own}") };
        let link = |one: burstline::internal::NamedSeries| Self {
            name: name(one.name),
            input: input.clone(),
            column: Some(one.column),
        };
        series.into_iter().map(link).collect()
    }

    /// The same for a program that runs in another folder.
    pub fn portable(&self) -> Self {
        let input = self.input.clone().map(|input| Arc::new(input.portable()));
        Self { name: self.name.clone(), input, column: self.column.clone() }
    }

    pub fn size(&self, size: &Size, common: &Common) -> Row {
        let sizing = || {
            let mut reading = size.goal.reading(&size.source)?;
            reading.column = self.column.clone().or(reading.column);
            let source = open(std::slice::from_ref(&*self.input.clone()?), &reading, None)?;
            let mut effort = Effort::default();
            effort.seed = common.seed;
            burstline::size(&source, &size.options(source.unit(), effort)?)
        };
        match sizing() {
            Ok(found) => self.sized(found, size),
            Err(error) => self.failed(error.to_string()),
        }
    }

    fn sized(&self, found: Sizing, size: &Size) -> Row {
        #[derive(Serialize)]
        struct Json<'a> {
            name: &'a str,
            error: (),
            #[serde(flatten)]
            found: &'a Sizing,
        }
        let Sizing { unit, source, capacity_interval: interval, .. } = &found;
        let codes = terminal::codes(found.warnings.iter().map(|warning| warning.code));
        let csv = [
            text(&self.name),
            text(unit.name()),
            number(found.mean_rate),
            number(found.capacity),
            number(found.buffer),
            number(found.delay),
            found.kind.to_string().replace(' ', "_"),
            number(found.relative_error),
            number(interval.map(|interval| interval.low)),
            number(interval.map(|interval| interval.high)),
            number(found.replay),
            number(found.recommended),
            number(found.link_rate),
            number(found.utilization),
            number(found.rules_of_thumb.map(|rules| rules.percentile_95)),
            number(found.hurst.wavelet.map(|hurst| hurst.estimate).or(found.hurst.model)),
            source.as_ref().map_or("model".into(), |origin| origin.read_as.clone()),
            number(source.as_ref().map(|it| it.slot).or(found.model.as_ref().map(|it| it.slot()))),
            text(&codes),
            String::new(),
        ];
        let show =
            |x| if size.goal.finds_buffer() { unit.show_amount(x) } else { unit.show_rate(x) };
        let no_link_rate = if size.link_rates.is_empty() { "" } else { "none is enough" };
        let cells = vec![
            self.name.clone(),
            source
                .as_ref()
                .map_or("model".into(), |it| format!("{}, {}", it.read_as, show_time(it.slot))),
            unit.show_rate(found.mean_rate),
            unit.show_rate(found.capacity),
            unit.show_amount(found.buffer),
            found.relative_error.map(describe::percent).unwrap_or_default(),
            found.kind.to_string(),
            found.recommended.map(show).unwrap_or_default(),
            found.link_rate.map_or(no_link_rate.into(), |rate| unit.show_rate(rate)),
            codes,
        ];
        let json = serde_json::to_string(&Json { name: &self.name, error: (), found: &found });
        let (name, json) = (self.name.clone(), json.expect("it holds only numbers and text"));
        Row { name, error: None, warnings: found.warnings, json, csv: csv.join(","), cells }
    }

    fn failed(&self, error: String) -> Row {
        let name = self.name.clone();
        let json = json!({
            "name": name, "error": error,
            "capacity": null, "buffer": null, "recommended": null, "warnings": [],
        });
        let csv = text(&name) + &",".repeat(CSV_HEADER.matches(',').count()) + &text(&error);
        let mut cells = vec![String::new(); HEADER.len()];
        (cells[0], cells[HEADER.len() - 1]) = (name.clone(), format!("error: {error}"));
        Row { name, error: Some(error), warnings: Vec::new(), json: json.to_string(), csv, cells }
    }
}

/// An input that can be read more than once.
fn held(input: &Input) -> Result<Input> {
    let Some(path) = input.path().filter(|_| input.is_pipe()) else { return Ok(input.clone()) };
    const MOST_BYTES: u64 = 1 << 30;
    let read = || -> Result<Vec<u8>> {
        let pipe: Box<dyn Read> = match path == Path::new("-") {
            true => Box::new(std::io::stdin()),
            false => Box::new(std::fs::File::open(path)?),
        };
        let mut bytes = Vec::new();
        if pipe.take(MOST_BYTES).read_to_end(&mut bytes)? as u64 == MOST_BYTES {
            return Err(Error::input("--each takes at most 1 GiB from a pipe; save it as a file"));
        }
        Ok(bytes)
    };
    let data = Data::Bytes(read().map_err(|error| error.at(&input.name))?);
    Ok(Input { name: input.name.clone(), data })
}
