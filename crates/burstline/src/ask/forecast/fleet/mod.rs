//! Forecasts from named inputs: of many links, the most urgent first, or of one.

mod document;
mod job;
#[cfg(test)]
mod link_tests;
pub(super) mod metrics;
mod rows;
mod terms;
#[cfg(test)]
mod tests;

use std::collections::HashSet;
use std::sync::Arc;

pub(crate) use self::job::FleetJob;
pub(crate) use self::rows::Orders;
pub use self::rows::{Fleet, FleetRow};
use self::terms::has_capacity;
use super::ForecastRequest;
use crate::batch::{Inventory, LinkJob, each_link, read_listed_sum};
use crate::error::{Result, Setting};
use crate::forecast::Forecast;
use crate::read::{Input, ReadOptions, labels_in};
use crate::study::{Source, Study};
use crate::text::folded;
use crate::trace::{LinkId, Trace};
use crate::warning::{FleetWarning, Warning};

/// Forecasts each input as a link of its own, and each link of an input that holds several. Series
/// that differ only by direction are one link. A folder stands for its files.
///
/// A link that cannot be forecast is a row with its error, and does not stop the others. The whole
/// fails only if the question is wrong, if the capacities cannot be read or name a member that
/// is not there, or if the only input is a server that fails.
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
/// assert_eq!(first.name, "rising");
/// assert!(first.forecast?.runs_out.likely.is_some());
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn forecast_each(request: &ForecastRequest) -> Result<Fleet> {
    request.sample.check(true)?;
    request.options.size.check_no_sample(Setting::Each)?;
    let job = FleetJob::new(request)?;
    let inventory = request.inventory()?;
    let effort = &request.options.size.effort;
    let batch = each_link(&request.files.inputs, &request.reading(), &inventory, effort, &job)?;

    let mut used = HashSet::new();
    let mut unlisted = Vec::new();
    let lists_capacities = has_rates(&inventory) || batch.survey.is_some();
    if lists_capacities || !inventory.rows().is_empty() {
        for (link, found) in batch.rows.iter() {
            note_rows(&link, &inventory, &mut used);
            if lists_capacities && found.is_ok() && !has_capacity(&link, &inventory) {
                unlisted.push(link.name);
            }
        }
    }
    let names = inventory.unused(&used);
    let unused = (!names.is_empty()).then(|| FleetWarning::UnusedCapacities { names }.into());
    Ok(Fleet::new(batch, unused.into_iter().chain(no_capacity(unlisted, request)).collect()))
}

fn has_rates(inventory: &Inventory) -> bool {
    inventory.rows().iter().any(|row| row.rate.is_some())
}

/// Notes the rows that are for a link or for its members.
fn note_rows(link: &LinkId, inventory: &Inventory, used: &mut HashSet<usize>) {
    used.extend(inventory.fitting(link).places());
    for member in &link.members {
        note_rows(member, inventory, used);
    }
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

/// The same, after the link as it would be in a fleet.
pub(super) fn named_forecast(request: &ForecastRequest) -> Result<(LinkId, Forecast)> {
    let mut job = FleetJob::new(request)?;
    let inventory = request.inventory()?;
    let size = &mut job.options.size;
    let mut files = request.files.clone();
    let wanted = files.reading.column.as_deref().map(folded);
    if let Some(sum) = inventory.sums().find(|row| Some(folded(&row.name)) == wanted) {
        let reading = ReadOptions { column: None, ..request.reading() };
        let trace = read_listed_sum(sum, &files.inputs, &reading, &inventory, &size.effort)?;
        files.study = Some(Arc::new(Study::new(Source::Trace(trace))));
    }
    let (study, sample) = request.sample.open(&files, &request.reading(), &size.effort)?;
    if sample.is_some() {
        size.sample = sample;
    }
    let mut link = only_link(request, &study.source);
    // A capacity that is typed for one link is meant for it, whatever its server says.
    if has_usual_capacity(request) && inventory.rows().is_empty() {
        link.speed = None;
        link.members.iter_mut().for_each(|member| member.speed = None);
    }
    let mut found = job.run(&link, &inventory, &study)?;
    inventory.describe(&mut link);
    if has_rates(&inventory) && !has_capacity(&link, &inventory) {
        found.warnings.extend(no_capacity(vec![link.name.clone()], request));
    }
    Ok((link, found))
}

/// A series that was read alone goes by its own name if it was chosen, and else by its input.
fn only_link(request: &ForecastRequest, source: &Source) -> LinkId {
    if let Some(link) = source.trace().and_then(Trace::link) {
        return link.clone();
    }
    let first = request.files.inputs.first();
    let input = first.map_or("", Input::name).to_owned();
    let series = source.trace().and_then(|trace| trace.origin().column.clone());
    let is_chosen = request.files.reading.column.is_some() || first.is_some_and(Input::is_server);
    let name = series.clone().filter(|_| is_chosen).unwrap_or_else(|| input.clone());
    let labels = series.as_deref().map(labels_in).unwrap_or_default();
    LinkId { name, input, series: series.into_iter().collect(), labels, ..LinkId::default() }
}

fn has_usual_capacity(request: &ForecastRequest) -> bool {
    request.figures.outline(&request.options.size).capacity.is_some()
}

/// Names the links that were looked up in vain.
fn no_capacity(names: Vec<String>, request: &ForecastRequest) -> Option<Warning> {
    let has_default = has_usual_capacity(request);
    (!names.is_empty()).then(|| FleetWarning::NoCapacity { names, has_default }.into())
}
