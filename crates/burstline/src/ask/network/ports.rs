//! Reads the ports that a list of links names, from any source of a fleet.

use std::collections::HashMap;

use rayon::prelude::*;

use super::series::{COUNTER, read_series};
use crate::ask::forecast::HISTORY;
use crate::batch::Names;
use crate::effort::Effort;
use crate::error::{Cause, Result, refuse};
use crate::network::limits::require_room;
use crate::network::{NamedSeries, PortSide, Topology};
use crate::read::{Input, Link, LinkFiles, ReadOptions, read_links};
use crate::text::folded;

/// A port's bare name, without its device's, has this rank among a link's names. Every router has
/// one like it.
const BARE_NAME: usize = 3;

/// How well a link answers to a port. The less, the better.
type Fit = [usize; 2];

/// The series of the listed ports, or else those that are named by their nodes.
pub(super) fn read_counters(
    inputs: &[Input],
    topology: &Topology,
    reading: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<NamedSeries>> {
    // A server is asked for as many weeks as a forecast would take.
    let has_server = inputs.iter().any(Input::is_server);
    let reading = &ReadOptions { history: has_server.then_some(HISTORY), ..reading.clone() };
    if topology.ports.is_empty() {
        return read_series(inputs, COUNTER, reading, effort);
    }
    let inputs: Vec<Input> = inputs.iter().map(Input::rereadable).collect::<Result<_>>()?;
    let links = listed_links(&inputs, topology, reading, effort)?;
    if links.iter().all(|(_, port)| port.is_none()) && !has_server {
        return read_series(&inputs, COUNTER, reading, effort);
    }
    let each: Vec<_> = links.into_par_iter().map(|(link, port)| directions(link, port)).collect();
    let mut all = Vec::new();
    for own in each {
        all.extend(own?);
    }
    require_room(all.iter().map(|series| series.trace.amounts().len()).sum())?;
    Ok(all)
}

/// The links that answer best to a port, each with its number, and those with an arrow in their names.
fn listed_links(
    inputs: &[Input],
    topology: &Topology,
    reading: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<(Link, Option<usize>)>> {
    let mut wanted = HashMap::<String, Vec<(usize, usize)>>::new();
    for (number, port) in topology.ports.iter().enumerate() {
        for (form, name) in topology.names_of(port).iter().enumerate() {
            wanted.entry(folded(name)).or_default().push((number, form));
        }
    }
    let mut best = vec![[usize::MAX; 2]; topology.ports.len()];
    let mut found = Vec::<(Link, Vec<(usize, Fit)>)>::new();
    for files in LinkFiles::among(inputs) {
        let is_named = inputs.iter().any(|input| input.name() == files.inputs[0].name());
        let links = match read_links(&files, reading, effort) {
            Ok(links) => links.all,
            Err(error) if is_named => return Err(error),
            // A poller's folder holds other files too. A port that is lost with one gets a warning.
            Err(_) => continue,
        };
        for link in links {
            let mut fits = Vec::new();
            for (rank, name) in Names::as_member(&link.id).into_iter().filter(|it| it.0 < BARE_NAME)
            {
                for &(port, form) in wanted.get(&folded(&name)).into_iter().flatten() {
                    fits.push((port, [form, rank]));
                    best[port] = best[port].min([form, rank]);
                }
            }
            if !fits.is_empty() || link.id.name.contains('>') {
                found.push((link, fits));
            }
        }
    }

    let mut links = Vec::new();
    for (link, mut fits) in found {
        fits.retain(|&(port, fit)| fit == best[port]);
        let port = fits.first().map(|&(port, _)| port);
        if fits.iter().any(|&(other, _)| Some(other) != port) {
            refuse!(
                Ambiguous,
                "the counters of '{}' answer to several of the listed ports; give each port with \
                 its device or its file, as in edge1 xe-0/0/1",
                link.id.name
            );
        }
        if port.is_some() || link.id.name.contains('>') {
            links.push((link, port));
        }
    }
    Ok(links)
}

fn directions(link: Link, port: Option<usize>) -> Result<Vec<NamedSeries>> {
    crate::interrupt::check();
    let id = link.id.clone();
    let trace = match link.into_trace() {
        Err(error) if error.cause() == Cause::Empty => return Ok(Vec::new()),
        read => read.map_err(|error| error.at(format_args!("{COUNTER} {}", id.name)))?,
    };
    let mut all = Vec::new();
    for trace in trace.into_directions() {
        let (name, port) = match (port, trace.direction()) {
            (None, None) => (id.name.clone(), None),
            (Some(port), Some(direction)) => {
                let side = PortSide { port, is_inbound: direction == "in" };
                (format!("{} {direction}", id.name), Some(side))
            }
            (Some(_), None) => refuse!(
                WrongSource,
                "the port '{}' has one series, and nothing says which way it runs; give both its \
                 directions, named like in and out",
                id.name
            ),
            // An arrow in a port's description does not make it a link's counter.
            (None, Some(_)) => continue,
        };
        let file = id.input.clone();
        all.push(NamedSeries {
            input_name: file.clone(),
            file,
            name: Some(name),
            labels: Vec::new(),
            port,
            trace,
        });
    }
    Ok(all)
}
