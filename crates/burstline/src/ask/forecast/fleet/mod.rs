//! Forecasts from named inputs: of many links, the most urgent first, or of one.

mod capacities;
mod document;
mod job;
pub(super) mod metrics;
mod rows;
#[cfg(test)]
mod tests;

use std::iter::once;

pub(crate) use self::job::FleetJob;
pub(crate) use self::rows::Orders;
pub use self::rows::{Fleet, FleetRow};
use super::ForecastRequest;
use crate::batch::{LinkId, LinkJob, each_link};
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
/// use burstline::{ForecastRequest, Input, forecast_each};
///
/// let day = |day: u32| format!("{},500,{}\n", day * 86_400, 600 + day);
/// let polls = format!("time,steady (bit/s),rising (bit/s)\n{}", (0..140).map(day).collect::<String>());
/// let mut request = ForecastRequest::default();
/// request.capacities = Some(Input::bytes("inventory", "name,capacity\nsteady,1Gbps\nrising,800"));
/// request.files.inputs = vec![Input::bytes("polls", polls)];
/// let fleet = forecast_each(&request)?;
/// let first = fleet.rows().next().unwrap();
/// assert_eq!(first.name, "rising (bit/s)");
/// assert!(first.forecast?.runs_out.likely.is_some());
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast_each(request: &ForecastRequest) -> Result<Fleet> {
    request.sample.check(true)?;
    request.options.size.check_no_sample(Setting::Each)?;
    let job = FleetJob::new(request)?;
    let effort = &request.options.size.effort;
    let rows = each_link(&request.files.inputs, &request.reading(), effort, &job)?;

    let mut warnings = Vec::new();
    if request.lists_capacities() {
        let names = job.capacities.unused(rows.iter().map(|(link, _)| link));
        if !names.is_empty() {
            warnings.push(FleetWarning::UnusedCapacities { names }.into());
        }
    }
    let answered = rows.iter().filter(|(_, found)| found.is_ok()).map(|(link, _)| link);
    warnings.extend(unlisted(answered, &job, request));
    Ok(Fleet::new(rows, warnings))
}

/// Reads the inputs as one link, and gives its [`forecast`](crate::forecast()). Its capacity is
/// looked up as [`forecast_each`] would do.
///
/// ```
/// use burstline::{ForecastRequest, Input, forecast_one};
///
/// let days = (0..140).map(|day| format!("{},{}\n", day * 86_400, 600 + day));
/// let polls = Input::bytes("polls", format!("time,bit/s\n{}", days.collect::<String>()));
/// let mut request = ForecastRequest::default();
/// request.files.inputs = vec![polls];
/// request.figures.capacity = Some("1kbit/s".into());
/// assert!(forecast_one(&request)?.runs_out.likely.is_some());
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast_one(request: &ForecastRequest) -> Result<Forecast> {
    Ok(named_forecast(request)?.1)
}

/// The same, after the name that the link would have in a fleet.
pub(super) fn named_forecast(request: &ForecastRequest) -> Result<(String, Forecast)> {
    let mut job = FleetJob::new(request)?;
    let size = &mut job.options.size;
    let (study, sample) = request.sample.open(&request.files, &request.reading(), &size.effort)?;
    if sample.is_some() {
        size.sample = sample;
    }
    let link = only_link(request, &study.source);
    let mut found = job.run(&link, &study)?;
    found.warnings.extend(unlisted(once(link.clone()), &job, request));
    Ok((link.name, found))
}

/// A link that was read alone goes by its series if that was chosen, and else by its input.
fn only_link(request: &ForecastRequest, source: &Source) -> LinkId {
    let first = request.files.inputs.first();
    let input = first.map_or("", Input::name).to_owned();
    let series = source.trace().and_then(|trace| trace.origin().column.clone());
    let is_chosen = request.files.reading.column.is_some() || first.is_some_and(Input::is_server);
    let name = series.clone().filter(|_| is_chosen).unwrap_or_else(|| input.clone());
    let labels = series.as_deref().map(labels_in).unwrap_or_default();
    LinkId { name, input, series, labels }
}

/// The labels in the name of a series, such as `ifHCInOctets{ifName="eth0"}` or `in{port=7}`.
fn labels_in(name: &str) -> Labels {
    let within = name.strip_suffix('}').and_then(|name| name.split_once('{')).map_or("", |it| it.1);
    let pair = |(key, value): (&str, &str)| (key.to_owned(), value.to_owned());
    match within.strip_suffix('"') {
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
    request: &ForecastRequest,
) -> Option<Warning> {
    if !request.lists_capacities() {
        return None;
    }
    let missing = links.filter(|link| job.capacities.matches(link).is_empty());
    let names: Vec<String> = missing.map(|link| link.name).collect();
    let has_default = request.figures.outline(&request.options.size).capacity.is_some();
    (!names.is_empty()).then(|| FleetWarning::NoCapacity { names, has_default }.into())
}
