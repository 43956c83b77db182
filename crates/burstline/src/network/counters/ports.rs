//! Matches the series of a monitoring system with the ports in the list of links.

use std::collections::BTreeSet;

use super::places::{Located, Place};
use crate::error::{Result, refuse};
use crate::network::naming::NamedSeries;
use crate::network::topology::Topology;
use crate::warning::{CounterWarning, Warning};

/// The place of each series that has one, by its port or else by its name.
pub(super) fn locate<'a>(
    polls: &'a [NamedSeries],
    topology: &Topology,
) -> Result<(Vec<Located<'a>>, Vec<Warning>)> {
    let mut located = Vec::new();
    let mut strangers = Vec::new();
    let mut found = BTreeSet::new();
    for series in polls {
        if let Some(side) = series.port {
            found.insert((side.port, side.is_inbound));
            located.push(at_port(series, topology, side.port, side.is_inbound));
            continue;
        }
        match Located::by_arrow(series, topology).map_err(|error| error.in_file(&series.file))? {
            Some(own) => located.push(own),
            None => strangers.push(series.title().to_owned()),
        }
    }

    let mut warnings = Vec::new();
    if !found.is_empty() || located.is_empty() {
        let mut lacking = Vec::new();
        for (number, port) in topology.ports.iter().enumerate() {
            let lost = [true, false].into_iter().filter(|&side| !found.contains(&(number, side)));
            for is_inbound in lost {
                lacking.push(topology.full_name(port));
                // Some of an edge's ports would pass for all its traffic.
                if port.arcs.is_none() {
                    let edge = place_of(topology, number, is_inbound);
                    located.retain(|it| it.place != edge);
                }
            }
        }
        lacking.dedup();
        if !lacking.is_empty() {
            warnings.push(CounterWarning::PortsNotFound { ports: lacking }.into());
        }
    }
    if located.is_empty() {
        let example =
            strangers.first().map_or(String::new(), |name| format!(", such as '{name}',"));
        refuse!(
            Unreadable,
            "no counter{example} is for a link of {}; name each like A>B, *>A or A>*, or give each \
             link's port in a column port, as in edge1 xe-0/0/1",
            topology.file()
        );
    }
    // A monitoring system has many ports that are no part of the backbone.
    if !strangers.is_empty() && found.is_empty() {
        warnings.push(CounterWarning::CountersNotPlaced { counters: strangers }.into());
    }
    Ok((located, warnings))
}

fn at_port<'a>(
    series: &'a NamedSeries,
    topology: &Topology,
    port: usize,
    is_inbound: bool,
) -> Located<'a> {
    let name = series.title().into();
    let own = vec![("port".into(), port.to_string())];
    Located { series, place: place_of(topology, port, is_inbound), own, name }
}

fn place_of(topology: &Topology, port: usize, is_inbound: bool) -> Place {
    let port = &topology.ports[port];
    match port.arcs {
        Some([leaving, arriving]) => Place::Arcs(vec![if is_inbound { arriving } else { leaving }]),
        None if is_inbound => Place::Entry(port.node),
        None => Place::Exit(port.node),
    }
}
