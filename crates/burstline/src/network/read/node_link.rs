//! The node-link JSON of NetworkX.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::{CAPACITIES, Entry, Listing, Place, WEIGHTS, attribute, label};
use crate::error::{Result, input_error, refuse};

#[derive(Deserialize)]
struct Graph {
    #[serde(default)]
    directed: bool,
    nodes: Option<Vec<Map<String, Value>>>,
    /// Older releases of NetworkX call them links.
    #[serde(alias = "links")]
    edges: Vec<Map<String, Value>>,
}

pub(super) fn read(text: &str) -> Result<Listing> {
    let graph: Graph = serde_json::from_str(text).map_err(|fault| {
        input_error!(
            Unreadable,
            "this is no node-link JSON: {fault}; write it with networkx.node_link_data"
        )
        .on_line(fault.line() as u64)
    })?;
    let node = |(number, fields): (usize, _)| {
        let attributes = as_text(fields);
        match attribute(&attributes, &["id"]) {
            Some(id) => Ok((id, label(&attributes))),
            None => refuse!(Unreadable, "node {number} has no id; give it one"),
        }
    };
    let entry = |(number, fields): (usize, _)| {
        let attributes = as_text(fields);
        let [Some(source), Some(target)] =
            ["source", "target"].map(|end| attribute(&attributes, &[end]))
        else {
            refuse!(Unreadable, "edge {number} lacks a source or a target; give it both");
        };
        Ok(Entry {
            ends: [source, target],
            weight: attribute(&attributes, &WEIGHTS),
            capacity: attribute(&attributes, &CAPACITIES),
            may_be_one_way: graph.directed,
            place: Place::Edge(number),
        })
    };
    Ok(Listing {
        nodes: graph.nodes.map(|nodes| (1..).zip(nodes).map(node).collect()).transpose()?,
        links: (1..).zip(graph.edges).map(entry).collect::<Result<_>>()?,
    })
}

fn as_text(fields: Map<String, Value>) -> Vec<(String, String)> {
    let text = |(name, value): (String, Value)| match value {
        Value::Null => None,
        Value::String(text) => Some((name, text.trim().to_owned())),
        other => Some((name, other.to_string())),
    };
    fields.into_iter().filter_map(text).collect()
}
