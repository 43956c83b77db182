//! Reads a list of links, known by its content. There is one file for each format.

mod columns;
mod gml;
mod graphml;
mod node_link;
mod sndlib;
mod table;

use self::columns::WordColumns;
use super::limits::{MOST_LINKS, require_at_most};
use super::topology::SPLIT_IT;
use crate::error::{Error, Position, Result};
use crate::read::{DecimalMark, Input, SmallFile, SmallTable, require_readable};

/// Names and their values, as text.
type Attributes = Vec<(String, String)>;

/// What a file lists, before any of it is checked.
#[derive(Default)]
pub(super) struct Listing {
    /// Each node's identifier and its label, in a format that lists nodes.
    pub nodes: Option<Vec<(String, Option<String>)>>,
    /// The identifiers only number the nodes, so a demand more likely names their labels.
    pub prefers_labels: bool,
    pub links: Vec<Entry>,
    /// The titles of the columns that nothing reads.
    pub unused_columns: Vec<String>,
}

/// A row or an edge.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub ends: [String; 2],
    pub weight: Option<String>,
    pub capacity: Option<String>,
    /// The groups that it fails with.
    pub risks: Vec<String>,
    /// The port at each end, as a monitoring system names it.
    pub ports: [Option<String>; 2],
    /// Another entry may be its other direction. If not, it is a whole link in any case.
    pub may_be_one_way: bool,
    pub place: Place,
}

/// Where an entry is in its file.
#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    At(Position),
    /// Its number from 1, in JSON, which is often all on one line.
    Edge(usize),
}

/// What a format of graphs lists. The attributes of its edges are read as a table's columns are.
#[derive(Default)]
struct Graph {
    listing: Listing,
    /// Those of each link.
    attributes: Vec<Attributes>,
}

impl Entry {
    fn new(ends: [String; 2], may_be_one_way: bool, place: Place) -> Self {
        Self {
            ends,
            weight: None,
            capacity: None,
            risks: Vec::new(),
            ports: [None, None],
            may_be_one_way,
            place,
        }
    }

    /// The same error, in this entry.
    pub fn blame(&self, error: Error) -> Error {
        let error = error.at(format_args!("link {}", self.ends.join(">")));
        match self.place {
            Place::At(position) => error.at_position(position),
            Place::Edge(number) => error.at(format_args!("edge {number}")),
        }
    }
}

impl Graph {
    /// A node's name for people is its label, where its identifier is a number or a code.
    fn add_node(&mut self, id: String, attributes: &[(String, String)]) {
        let label = attribute(attributes, &["name", "label"]).filter(|label| !label.is_empty());
        self.listing.nodes.get_or_insert_default().push((id, label));
    }

    fn add_edge(&mut self, entry: Entry, attributes: Attributes) -> Result<()> {
        // Published graphs have loops, which carry nothing.
        if entry.ends[0] != entry.ends[1] {
            self.listing.links.push(entry);
            self.attributes.push(attributes);
        }
        // Each link may be listed both ways, so for now only twice the limit is surely too many.
        require_at_most(self.attributes.len().div_ceil(2), MOST_LINKS, "links", SPLIT_IT)
    }
}

pub(super) fn read(input: &Input, decimal: Option<DecimalMark>) -> Result<Listing> {
    let file = SmallFile::read(input)?;
    let (mut listing, columns) = match file.text().and_then(read_graph).transpose()? {
        Some(graph) => (graph.listing, SmallTable::of_records(&graph.attributes)?),
        None => table::read(file)?,
    };
    let figures = columns.weights(decimal)?.into_iter().zip(columns.capacities(decimal)?);
    for (link, (weight, capacity)) in listing.links.iter_mut().zip(figures) {
        link.weight = weight;
        link.capacity = capacity;
    }
    let words = WordColumns::of(&columns.titles);
    listing.unused_columns = words.unused(&columns);
    for (link, row) in listing.links.iter_mut().zip(&columns.rows) {
        link.risks = words.risks(row);
        link.ports = words.ports(row);
        for name in link.ends.iter().chain(&link.risks) {
            require_readable(name).map_err(|error| link.blame(error))?;
        }
    }
    for (id, label) in listing.nodes.iter().flatten() {
        require_readable(label.as_ref().unwrap_or(id))?;
    }
    Ok(listing)
}

/// The graph in a text, if it is in a format of graphs.
fn read_graph(text: &str) -> Option<Result<Graph>> {
    match text.trim_start().chars().next() {
        Some('{') => Some(node_link::read(text)),
        Some('<') => Some(graphml::read(text)),
        _ if sndlib::recognise(text) => Some(sndlib::read(text)),
        _ if gml::recognise(text) => Some(gml::read(text)),
        _ => None,
    }
}

/// The value of the first of these attributes that there is, in any letter case.
fn attribute(attributes: &[(String, String)], names: &[&str]) -> Option<String> {
    let value_of = |name: &&str| attributes.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
    names.iter().find_map(value_of).map(|(_, value)| value.clone())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_node_whose_name_is_not_utf8_is_refused_on_its_line() {
        let links = Input::bytes("links", &b"source,target\nBern,Chur\nBern,Z\xfcrich\n"[..]);
        let error = read(&links, None).err().unwrap();
        assert_eq!(error.place().line, Some(3));
        assert!(error.to_string().contains("save the file as UTF-8"), "{error}");
    }
}
