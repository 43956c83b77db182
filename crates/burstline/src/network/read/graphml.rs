//! GraphML, as NetworkX, yEd and the Internet Topology Zoo write it.

use std::collections::HashMap;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion, escape};

use super::{Attributes, Entry, Graph, Place, attribute};
use crate::error::{Error, Position, Result, input_error, refuse};

/// GraphML nests a few levels deep, and a drawing's details a few more.
const MOST_DEPTH: usize = 100;

/// An element that is still open.
struct Element {
    name: String,
    line: u64,
    attributes: Attributes,
    /// The values of the `data` within it, under the names of their keys.
    data: Attributes,
    text: String,
}

#[derive(Default)]
struct Document {
    open: Vec<Element>,
    key_names: HashMap<String, String>,
    /// The attributes of an edge that does not give them.
    defaults: Attributes,
    graph: Graph,
}

pub(super) fn read(text: &str) -> Result<Graph> {
    let mut reader = Reader::from_str(text);
    let mut document = Document::default();
    reader.config_mut().expand_empty_elements = true;
    let mut line = 1;
    let mut counted = 0;
    loop {
        let event = reader.read_event().map_err(malformed);
        let is_over = event.and_then(|event| document.take(event, line));
        if is_over.map_err(|error| error.at_position(Position::Line(line)))? {
            return Ok(document.graph);
        }
        let reached = reader.buffer_position() as usize;
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..reached]).count() as u64;
        counted = reached;
    }
}

impl Document {
    /// Returns true at the end of the file.
    fn take(&mut self, event: Event, line: u64) -> Result<bool> {
        match event {
            Event::Start(start) => self.start(&start, line)?,
            Event::End(_) => self.end()?,
            Event::Text(text) => self.add_text(&text.xml10_content()),
            Event::CData(text) => self.add_text(&text.xml10_content()),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", name.xml10_content());
                self.add_text(&escape::unescape(&entity).map_err(malformed)?);
            }
            Event::Eof if self.open.is_empty() => return Ok(true),
            Event::Eof => refuse!(Unreadable, "the GraphML is cut short; export it again"),
            _ => {}
        }
        Ok(false)
    }

    fn start(&mut self, start: &BytesStart, line: u64) -> Result<()> {
        let name = start.local_name().into_inner().to_owned();
        if self.open.is_empty() && name != "graphml" {
            refuse!(Unreadable, "this XML is not GraphML; write it with networkx.write_graphml");
        } else if name == "hyperedge" {
            refuse!(Unreadable, "a hyperedge is no link; join its nodes by edges");
        } else if self.open.len() == MOST_DEPTH {
            refuse!(TooLarge { limit: MOST_DEPTH }, "the XML is nested too deeply; flatten it");
        }
        let mut attributes = Vec::new();
        for attribute in start.attributes() {
            let attribute = attribute.map_err(malformed)?;
            let value = attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?;
            attributes.push((attribute.key.local_name().into_inner().into(), value.trim().into()));
        }
        self.open.push(Element { name, line, attributes, data: Vec::new(), text: String::new() });
        Ok(())
    }

    fn add_text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut() {
            element.text += text;
        }
    }

    fn end(&mut self) -> Result<()> {
        let Some(element) = self.open.pop() else { return Ok(()) };
        let text = element.text.trim().to_owned();
        match (&*element.name, self.open.last_mut()) {
            ("key", _) => {
                let id = element.required("id")?;
                self.key_names.insert(id.clone(), element.get("attr.name").unwrap_or(id));
            }
            ("default", Some(key))
                if matches!(key.get("for").as_deref(), None | Some("edge" | "all")) =>
            {
                let name = key.get("attr.name").or(key.get("id")).unwrap_or_default();
                self.defaults.push((name, text));
            }
            // yEd keeps a node's label with its drawing.
            ("NodeLabel", _) if !text.is_empty() => {
                if let Some(node) = self.open.iter_mut().rfind(|open| open.name == "node") {
                    node.data.push(("label".into(), text));
                }
            }
            ("data", Some(owner)) if !text.is_empty() => {
                let key = element.required("key")?;
                owner.data.push((self.key_names.get(&key).cloned().unwrap_or(key), text));
            }
            ("node", _) => self.graph.add_node(element.required("id")?, &element.data),
            ("edge", Some(graph)) => {
                let usual = graph.get("edgedefault").as_deref() == Some("directed");
                let is_directed = element.get("directed").map_or(usual, |it| it == "true");
                let ends = [element.required("source")?, element.required("target")?];
                let entry = Entry::new(ends, is_directed, Place::At(Position::Line(element.line)));
                // Of two values for one name, the later counts.
                self.graph.add_edge(entry, [self.defaults.clone(), element.data].concat())?;
            }
            _ => {}
        }
        Ok(())
    }
}

impl Element {
    fn get(&self, name: &str) -> Option<String> {
        attribute(&self.attributes, &[name])
    }

    fn required(&self, name: &str) -> Result<String> {
        self.get(name)
            .ok_or_else(|| input_error!(Unreadable, "the {} has no {name}; give it one", self.name))
    }
}

fn malformed(fault: impl std::fmt::Display) -> Error {
    input_error!(Unreadable, "the XML is malformed: {fault}; correct it, or export it again")
}
