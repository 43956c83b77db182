//! Forecasts from named inputs: of many links, the most urgent first, or of one.

mod capacities;
mod document;
mod job;
mod metrics;
mod options;
mod rows;
#[cfg(test)]
mod tests;

use std::iter::once;

pub(crate) use self::job::FleetJob;
pub use self::options::FleetOptions;
pub(crate) use self::rows::Orders;
pub use self::rows::{Fleet, FleetRow};
use crate::ask::polls_and_sample::read_with_sample;
use crate::ask::size::with_sample::clashes_with_sample;
use crate::batch::driver::{LinkId, LinkJob, each_link, tasks};
use crate::error::{Result, Setting};
use crate::forecast::Forecast;
use crate::read::{Input, Labels};
use crate::study::Source;
use crate::warning::{FleetWarning, Warning};

/// Forecasts each input as a link of its own, and each series of an input that holds several. A
/// folder stands for its files, and a server is asked once for all its series.
///
/// A link that cannot be forecast is a row with its error, and does not stop the others. The whole
/// fails only if the question is wrong, if the capacities cannot be read, or if the only input is
/// a server that fails.
///
/// ```
/// use burstline::{FleetOptions, Input, forecast_each};
///
/// let day = |day: u32| format!("{},500,{}\n", day * 86_400, 600 + day);
/// let polls = format!("time,steady (bit/s),rising (bit/s)\n{}", (0..140).map(day).collect::<String>());
/// let mut options = FleetOptions::default();
/// options.capacities = Some(Input::bytes("inventory", "name,capacity\nsteady,1Gbps\nrising,800"));
/// let fleet = forecast_each(&[Input::bytes("polls", polls)], &options)?;
/// let first = fleet.rows().next().unwrap();
/// assert_eq!(first.name, "rising (bit/s)");
/// assert!(first.forecast?.runs_out.likely.is_some());
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast_each(inputs: &[Input], options: &FleetOptions) -> Result<Fleet> {
    if !options.sample.is_empty() || options.forecast.size.sample.is_some() {
        clashes_with_sample(Setting::Each)?;
    }
    let (job, reading) = (FleetJob::new(inputs, options)?, options.reading());
    let effort = &options.forecast.size.effort;
    let shelf = each_link(tasks(inputs, &reading, effort)?, &reading, effort, &job)?;
    let mut warnings = Vec::new();
    if options.lists_capacities() {
        let names = job.capacities.unused(shelf.iter().map(|(link, _)| link));
        warnings
            .extend((!names.is_empty()).then(|| FleetWarning::UnusedCapacities { names }.into()));
    }
    let answered = shelf.iter().filter(|(_, found)| found.is_ok()).map(|(link, _)| link);
    warnings.extend(unlisted(answered, &job, options));
    let fleet = Fleet::new(shelf, warnings);
    options.metrics.iter().try_for_each(|path| metrics::save(|| fleet.rows(), path))?;
    Ok(fleet)
}

/// Reads the inputs as one link, and gives its [`forecast`](crate::forecast()). Its capacity is
/// looked up, and its metrics are written, as [`forecast_each`] would do.
///
/// ```
/// use burstline::{FleetOptions, Input, forecast_one};
///
/// let days = (0..140).map(|day| format!("{},{}\n", day * 86_400, 600 + day));
/// let polls = Input::bytes("polls", format!("time,bit/s\n{}", days.collect::<String>()));
/// let mut options = FleetOptions::default();
/// options.capacity = Some("1kbit/s".into());
/// assert!(forecast_one(&[polls], &options)?.runs_out.likely.is_some());
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast_one(inputs: &[Input], options: &FleetOptions) -> Result<Forecast> {
    let mut job = FleetJob::new(inputs, options)?;
    let (reading, effort) = (options.reading(), &options.forecast.size.effort);
    let (source, sample) =
        read_with_sample(inputs, &options.sample, options.sample_slot, &reading, effort)?;
    job.request.options.sample = sample.or(job.request.options.sample);
    let link = only_link(&inputs[0], &source, options);
    let mut found = job.run(&link, source)?;
    found.warnings.extend(unlisted(once(link.clone()), &job, options));
    let row = FleetRow { name: link.name, forecast: Ok(found) };
    options.metrics.iter().try_for_each(|path| metrics::save(|| once(row.clone()), path))?;
    row.forecast
}

/// A link that was read alone goes by its series if that was chosen, and else by its input.
fn only_link(input: &Input, source: &Source, options: &FleetOptions) -> LinkId {
    let series = source.required_trace().ok().and_then(|trace| trace.origin().column.clone());
    let is_chosen = options.reading.column.is_some() || input.is_server();
    let name = series.clone().filter(|_| is_chosen).unwrap_or_else(|| input.name().into());
    let labels = series.as_deref().map(labels_in).unwrap_or_default();
    LinkId { name, input: input.name().into(), series, labels }
}

/// The labels in the name of a series, such as `ifHCInOctets{ifName="eth0"}` or `in{port=7}`.
fn labels_in(name: &str) -> Labels {
    let within = name.strip_suffix('}').and_then(|name| name.split_once('{')).map_or("", |it| it.1);
    let (quoted, pair) =
        (within.strip_suffix('"'), |(key, value): (&str, &str)| (key.to_owned(), value.to_owned()));
    match quoted {
        Some(within) => {
            within.split("\",").filter_map(|it| it.split_once("=\"")).map(pair).collect()
        }
        None => within.split(',').filter_map(|it| it.split_once('=')).map(pair).collect(),
    }
}

/// Names the links that were looked up in vain.
fn unlisted(
    links: impl Iterator<Item = LinkId>,
    job: &FleetJob,
    options: &FleetOptions,
) -> Option<Warning> {
    if !options.lists_capacities() {
        return None;
    }
    let missing = links.filter(|link| job.capacities.matches(link).is_empty());
    let names: Vec<String> = missing.map(|link| link.name).collect();
    let has_default = options.capacity.is_some() || options.forecast.size.capacity.is_some();
    (!names.is_empty()).then(|| FleetWarning::NoCapacity { names, has_default }.into())
}
