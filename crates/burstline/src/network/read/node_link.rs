//! The node-link JSON of NetworkX.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Attributes, Entry, Graph, Place, attribute};
use crate::error::{Result, input_error, refuse};
use crate::read::end_columns;

#[derive(Deserialize)]
struct NodeLink {
    #[serde(default)]
    directed: bool,
    nodes: Option<Vec<Map<String, Value>>>,
    /// Older releases of NetworkX call them links.
    #[serde(alias = "links")]
    edges: Vec<Map<String, Value>>,
}

pub(super) fn read(text: &str) -> Result<Graph> {
    let listed: NodeLink = serde_json::from_str(text).map_err(|fault| {
        input_error!(
            Unreadable,
            "this is no node-link JSON: {fault}; write it with networkx.node_link_data"
        )
        .on_line(fault.line() as u64)
    })?;
    let mut graph = Graph::default();
    for (number, fields) in (1..).zip(listed.nodes.unwrap_or_default()) {
        let attributes = as_text(fields);
        let Some(id) = attribute(&attributes, &["id"]) else {
            refuse!(Unreadable, "node {number} has no id; give it one");
        };
        graph.add_node(id, &attributes);
    }
    for (number, fields) in (1..).zip(listed.edges) {
        let attributes = as_text(fields);
        let Some(ends) = ends_of(&attributes) else {
            refuse!(Unreadable, "edge {number} lacks a source or a target; give it both");
        };
        graph.add_edge(Entry::new(ends, listed.directed, Place::Edge(number)), attributes)?;
    }
    Ok(graph)
}

/// The format's own names come first, since an attribute such as `origin` may stand beside them.
fn ends_of(attributes: &[(String, String)]) -> Option<[String; 2]> {
    if let [Some(source), Some(target)] =
        ["source", "target"].map(|it| attribute(attributes, &[it]))
    {
        return Some([source, target]);
    }
    let names = Vec::from_iter(attributes.iter().map(|(name, _)| name.clone()));
    Some(end_columns(&names)?.map(|end| attributes[end].1.clone()))
}

fn as_text(fields: Map<String, Value>) -> Attributes {
    let text = |(name, value): (String, Value)| match value {
        Value::Null => None,
        Value::String(text) => Some((name, text.trim().to_owned())),
        other => Some((name, other.to_string())),
    };
    fields.into_iter().filter_map(text).collect()
}
