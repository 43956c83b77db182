//! The ports that a list of links names, for a monitoring system's series to be matched with.

use std::collections::HashMap;

use super::read::Entry;
use super::topology::{OUTSIDE, Topology};
use crate::error::{Result, input_error};
use crate::text::folded;

/// A router's port.
pub(crate) struct Port {
    /// As it is listed. It may leave out the router, if that is called as its node is.
    pub name: String,
    pub node: usize,
    /// The arc that leaves by it and the one that arrives, or `None` at the edge.
    pub arcs: Option<[usize; 2]>,
}

/// One direction of a listed port.
#[derive(Clone, Copy)]
pub(crate) struct PortSide {
    pub port: usize,
    pub is_inbound: bool,
}

/// The ports of the links, and then those of the rows for the `edges`.
pub(super) fn listed(topology: &Topology, edges: &[Entry]) -> Result<Vec<Port>> {
    let mut all = Vec::new();
    for &[one, other] in &topology.links {
        for [leaving, arriving] in [[one, other], [other, one]] {
            let arc = &topology.arcs[leaving];
            let Some(entry) = arc.own_row() else { continue };
            let ends = [(arc.source, [leaving, arriving]), (arc.target, [arriving, leaving])];
            for (name, (node, arcs)) in entry.ports.iter().zip(ends) {
                all.extend(name.clone().map(|name| (entry, Port { name, node, arcs: Some(arcs) })));
            }
        }
    }
    for entry in edges {
        let end = entry.ends.iter().find(|&end| end != OUTSIDE).map_or(OUTSIDE, String::as_str);
        let Some(node) = topology.nodes.number_of(end) else {
            let error =
                input_error!(Unreadable, "'{end}' has no link; add one, or correct the name");
            return Err(entry.blame(error));
        };
        let names = entry.ports.iter().flatten().cloned();
        all.extend(names.take(1).map(|name| (entry, Port { name, node, arcs: None })));
    }

    let mut ports = Vec::<Port>::new();
    let mut numbers = HashMap::new();
    for (entry, port) in all {
        let number = *numbers.entry((port.node, folded(&port.name))).or_insert(ports.len());
        match ports.get(number) {
            None => ports.push(port),
            // A link that is listed both ways may name both its ports twice.
            Some(earlier) if earlier.arcs == port.arcs => {}
            Some(_) => {
                return Err(entry.blame(input_error!(
                    Ambiguous,
                    "its port '{}' is another link's too; give each link its own",
                    port.name
                )));
            }
        }
    }
    Ok(ports)
}
