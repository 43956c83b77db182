//! Forecasts in Prometheus's text format, for node_exporter's text-file collector.
//!
//! The collector drops a whole file for one fault in it, such as a series that comes twice.

use std::collections::HashSet;
use std::io::Write;
use std::path::PathBuf;

use super::FleetRow;
use crate::error::Result;
use crate::forecast::{Forecast, Growth, RunsOut};
use crate::output::write_whole;
use crate::text::{code_list, show_text};
use crate::warning::Day;

/// The values of one gauge for one link, each after the labels that it has beside `link`.
type Samples = Vec<(Vec<(&'static str, String)>, f64)>;

/// A name after the prefix, its help, and its samples.
type Metric = (&'static str, &'static str, fn(&Forecast) -> Samples);

const PREFIX: &str = "burstline_";
const METRICS: [Metric; 12] = [
    (
        "order_by_timestamp_seconds",
        "The date by which to order an upgrade; +Inf if the link lasts five years.",
        |found| each_way(found, |own| plain(date(own, own.order_by))),
    ),
    (
        "runs_out_timestamp_seconds",
        "The earliest, likely and latest date at which the link runs out; +Inf beyond five years.",
        |found| {
            each_way(found, |own| {
                let RunsOut { earliest, likely, latest } = own.runs_out;
                let dates = [("earliest", earliest), ("likely", likely), ("latest", latest)];
                bounds(dates.map(|(bound, time)| (bound, date(own, time))))
            })
        },
    ),
    ("data_end_timestamp_seconds", "When the data that were read end.", |found| {
        plain(Some(found.data_end).filter(|_| has_dates(found)))
    }),
    ("growth_ratio", "The growth of the need in a year; 0.3 is 30 %.", |found| {
        each_way(found, |own| {
            let Growth { low, estimate, high } = own.growth;
            bounds(
                [("low", low), ("likely", estimate), ("high", high)].map(|it| (it.0, Some(it.1))),
            )
        })
    }),
    ("utilization_ratio", "The coming week's likely need over the capacity.", |found| {
        each_way(found, |own| plain(own.utilization()))
    }),
    ("capacity_per_second", "Today's link.", |found| rate(found, found.capacity)),
    ("need_per_second", "The coming week's likely need.", |found| {
        each_way(found, |own| rate(own, own.need_now()))
    }),
    ("recommended_per_second", "The capacity that lasts through the forecast.", |found| {
        each_way(found, |own| rate(own, Some(own.recommended)))
    }),
    ("link_rate_per_second", "The least capacity on offer that lasts.", |found| {
        rate(found, found.link_rate)
    }),
    ("billed_per_second", "The 95th percentile of the last 30 days.", |found| {
        each_way(found, |own| rate(own, own.percentile_95))
    }),
    ("order_cost", "The price of the order that is due, or 0 if none is.", |found| {
        plain(found.cost)
    }),
    ("warning", "1 for each code of warning that the forecast has.", |found| {
        let codes = code_list(found.warnings.iter().map(|warning| warning.code));
        codes.split_terminator(", ").map(|code| (vec![("code", code.into())], 1.0)).collect()
    }),
];

/// Writes the metrics, if a file is named for them. The samples of a gauge must stand together, so
/// `rows` is asked once for each gauge.
pub(crate) fn save<R: Iterator<Item = FleetRow>>(
    path: &Option<PathBuf>,
    rows: impl Fn() -> R,
) -> Result<()> {
    let Some(path) = path else { return Ok(()) };
    write_whole(path, |out| write(&rows, out))
}

fn write<R: Iterator<Item = FleetRow>>(rows: impl Fn() -> R, out: &mut dyn Write) -> Result<()> {
    let links = distinct_names(rows());
    let mut gauge = |name: &str, help: &str, samples: &dyn Fn(&FleetRow) -> Samples| {
        writeln!(out, "# HELP {PREFIX}{name} {help}\n# TYPE {PREFIX}{name} gauge")?;
        for (row, link) in rows().zip(&links) {
            for (labels, value) in samples(&row) {
                let spelt = |(key, value): &(_, String)| format!(",{key}=\"{}\"", escaped(value));
                let labels: String = labels.iter().map(spelt).collect();
                let value = if value == f64::INFINITY { "+Inf".into() } else { value.to_string() };
                writeln!(out, "{PREFIX}{name}{{link=\"{link}\"{labels}}} {value}")?;
            }
        }
        Ok(())
    };
    let succeeded = |row: &FleetRow| plain(Some(row.forecast.is_ok().into()));
    gauge("forecast_success", "1 if the link could be forecast, and else 0.", &succeeded)?;
    let described = |row: &FleetRow| {
        vec![(Vec::from_iter(row.details.description.clone().map(|it| ("description", it))), 1.0)]
    };
    gauge("link_info", "1, with the link's description if it has one.", &described)?;
    METRICS.iter().try_for_each(|&(name, help, samples)| {
        gauge(name, help, &|row| row.forecast.as_ref().map_or(Vec::new(), samples))
    })
}

/// The value of `link` for each row. A name that comes again gets a number.
fn distinct_names(rows: impl Iterator<Item = FleetRow>) -> Vec<String> {
    let mut taken = HashSet::new();
    let distinct = |row: FleetRow| {
        let own = escaped(&row.name);
        let mut number = 1;
        let mut name = own.clone();
        while !taken.insert(name.clone()) {
            number += 1;
            name = format!("{own} ({number})");
        }
        name
    };
    rows.map(distinct).collect()
}

fn escaped(text: &str) -> String {
    show_text(text).replace('\\', r"\\").replace('"', "\\\"")
}

/// The samples of each direction, under its name if the link has two.
fn each_way(found: &Forecast, samples: impl Fn(&Forecast) -> Samples) -> Samples {
    let mut all = Samples::new();
    for own in found.each_direction() {
        let direction = Vec::from_iter(own.direction.clone().map(|name| ("direction", name)));
        let directed = |(labels, value)| ([direction.clone(), labels].concat(), value);
        all.extend(samples(own).into_iter().map(directed));
    }
    all
}

fn plain(value: Option<f64>) -> Samples {
    value.map(|value| (Vec::new(), value)).into_iter().collect()
}

fn rate(found: &Forecast, rate: Option<f64>) -> Samples {
    rate.map(|rate| (vec![("unit", found.unit.name().into())], rate)).into_iter().collect()
}

fn bounds(values: [(&str, Option<f64>); 3]) -> Samples {
    let sample =
        |(bound, value): (&str, Option<f64>)| Some((vec![("bound", bound.into())], value?));
    values.into_iter().filter_map(sample).collect()
}

/// A link that lasts has a date too, so that an absent one always means that nothing is known.
fn date(found: &Forecast, date: Option<f64>) -> Option<f64> {
    (found.capacity.is_some() && has_dates(found)).then(|| date.unwrap_or(f64::INFINITY))
}

/// Seconds on a clock that starts at zero would pass for dates in 1970.
fn has_dates(found: &Forecast) -> bool {
    Day(found.now()).date().is_some()
}
