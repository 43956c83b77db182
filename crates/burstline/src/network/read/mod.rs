//! Reads a list of links, known by its content. There is one file for each format.

mod graphml;
mod node_link;
mod table;

use crate::error::{Error, Position, Result};
use crate::read::{DecimalMark, Input, read_small_text, require_readable};

/// What a link's weight and its capacity may be called, in the order of preference.
const WEIGHTS: [&str; 3] = ["weight", "metric", "cost"];
const CAPACITIES: [&str; 3] = ["capacity", "bandwidth", "speed"];

/// What a file lists, before any of it is checked.
#[derive(Default)]
pub(super) struct Listing {
    /// Each node's identifier and its label, in a format that lists nodes.
    pub nodes: Option<Vec<(String, Option<String>)>>,
    pub links: Vec<Entry>,
}

/// A row or an edge.
#[derive(Debug, Clone)]
pub(super) struct Entry {
    pub ends: [String; 2],
    pub weight: Option<String>,
    pub capacity: Option<String>,
    /// Another entry may be its other direction. If not, it is a whole link in any case.
    pub may_be_one_way: bool,
    pub place: Place,
}

/// Where an entry is in its file.
#[derive(Debug, Clone, Copy)]
pub(super) enum Place {
    Line(u64),
    /// Its number from 1, in JSON, which is often all on one line.
    Edge(usize),
}

impl Entry {
    /// The same error, in this entry.
    pub fn blame(&self, error: Error) -> Error {
        let error = error.at(format_args!("link {}", self.ends.join(">")));
        match self.place {
            Place::Line(line) => error.at_position(Position::Line(line)),
            Place::Edge(number) => error.at(format_args!("edge {number}")),
        }
    }
}

pub(super) fn read(input: &Input, decimal: Option<DecimalMark>) -> Result<Listing> {
    let text = read_small_text(input)?;
    let listing = match text.trim_start().chars().next() {
        Some('{') => node_link::read(&text),
        Some('<') => graphml::read(&text),
        _ => table::read(&text, decimal),
    }?;
    for link in &listing.links {
        for end in &link.ends {
            require_readable(end).map_err(|error| link.blame(error))?;
        }
    }
    for (id, label) in listing.nodes.iter().flatten() {
        require_readable(label.as_ref().unwrap_or(id))?;
    }
    Ok(listing)
}

/// The value of the first of these attributes that there is, in any letter case.
fn attribute(attributes: &[(String, String)], names: &[&str]) -> Option<String> {
    let value_of = |name: &&str| attributes.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
    names.iter().find_map(value_of).map(|(_, value)| value.clone())
}

/// A node's name for people, where its identifier is a number or a code.
fn label(attributes: &[(String, String)]) -> Option<String> {
    attribute(attributes, &["name", "label"])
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
