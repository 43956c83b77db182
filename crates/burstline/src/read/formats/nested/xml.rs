//! XML, read into the same tree as JSON. An element that repeats makes a list.

use std::borrow::Cow;
use std::collections::HashMap;

use compact_str::CompactString;
use quick_xml::errors::{Error as Fault, IllFormedError, SyntaxError};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, escape};

use super::tree::{Budget, MAX_BYTES, Node, Value};
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::table::quote;
use crate::read::{Facts, Sink};

const MAX_DEPTH: usize = 128;

/// A table may start with a cell such as `<NA>`, but it closes no element.
pub fn recognise(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    head.starts_with(b"<?xml")
        || (head.starts_with(b"<") && memchr::memmem::find(head, b"</").is_some())
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let mut parser = Parser { line: 1, budget: Budget::default(), open: vec![Element::new("", 1)] };
    let bytes = stream.head(MAX_BYTES as usize + 1)?;
    if bytes.len() as u64 > MAX_BYTES {
        refuse!(
            TooLarge { limit: MAX_BYTES },
            "the XML is longer than {MAX_BYTES} bytes; export it in parts, or as CSV"
        );
    }
    parser.take_all(&decode(bytes))?;
    let is_cut = parser.open.len() > 1 || stream.is_cut;
    while parser.open.len() > 1 {
        parser.close(false);
    }
    let roots = parser.open.remove(0).children;
    if roots.iter().any(|root| &*root.0 == "rrd") {
        refuse!(
            Unreadable,
            "this is a dump of a round-robin database; give the database itself, which `rrdtool \
             restore` makes of it"
        );
    }
    let documents: Vec<Node> = roots.into_iter().map(|root| root.1).collect();
    let facts = super::read(&documents, "xml", sink)?;
    if is_cut {
        sink.warn_cut(Position::Line(parser.line));
    }
    Ok(facts)
}

/// An element that is still open.
struct Element {
    name: CompactString,
    line: u64,
    /// Its attributes, and then the elements within it.
    children: Vec<(CompactString, Node)>,
    attributes: usize,
    text: String,
}

struct Parser {
    line: u64,
    budget: Budget,
    /// The first stands for the file.
    open: Vec<Element>,
}

impl Parser {
    /// Takes the elements up to the end of the text, or to where it is cut short.
    fn take_all(&mut self, text: &str) -> Result<()> {
        let mut reader = Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let taken = text.as_bytes().get(start..reader.buffer_position() as usize);
            self.line += memchr::memchr_iter(b'\n', taken.unwrap_or_default()).count() as u64;
            match event {
                Ok(Event::Start(tag)) => self.start(&tag, start as u64)?,
                Ok(Event::End(_)) => self.close(true),
                Ok(Event::Text(text)) => self.add_text(&text.xml10_content()),
                Ok(Event::CData(text)) => self.add_text(&text.xml10_content()),
                Ok(Event::GeneralRef(name)) => {
                    self.add_text(&unescape(&format!("&{};", name.xml10_content())));
                }
                Ok(Event::Eof) => return Ok(()),
                Ok(_) => {}
                // Every other fault of syntax is a tag that the file ends within.
                Err(Fault::Syntax(fault)) if fault != SyntaxError::InvalidBangMarkup => {
                    return Ok(());
                }
                Err(Fault::IllFormed(
                    IllFormedError::MismatchedEndTag { found, .. }
                    | IllFormedError::UnmatchedEndTag(found),
                )) => refuse!(
                    Unreadable,
                    at = Position::Line(self.line),
                    "the XML closes {}, which is not open; correct it, or check that this is the \
                     export and not a web page",
                    quote(found.as_bytes())
                ),
                Err(fault) => refuse!(
                    Unreadable,
                    at = Position::Line(self.line),
                    "the XML is malformed: {fault}; correct it, or export it again"
                ),
            }
        }
    }

    fn add_text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut() {
            element.text += if element.text.is_empty() { text.trim_start() } else { text };
        }
    }

    fn start(&mut self, tag: &BytesStart, offset: u64) -> Result<()> {
        self.budget.take(offset, self.line)?;
        if self.open.len() > MAX_DEPTH {
            refuse!(
                TooLarge { limit: MAX_DEPTH },
                at = Position::Line(self.line),
                "the XML is nested more than {MAX_DEPTH} deep; flatten it"
            );
        }
        let mut element = Element::new(tag.name().into_inner(), self.line);
        for attribute in tag.attributes().with_checks(false).flatten() {
            self.budget.take(offset, self.line)?;
            let value = Value::Text(unescape(&attribute.value).into());
            let node = Node { value, line: self.line, is_whole: true };
            element.children.push((attribute.key.into_inner().into(), node));
        }
        element.attributes = element.children.len();
        self.open.push(element);
        Ok(())
    }

    fn close(&mut self, is_whole: bool) {
        if let Some(mut element) = self.open.pop()
            && let Some(parent) = self.open.last_mut()
        {
            let name = std::mem::take(&mut element.name);
            let line = element.line;
            parent.children.push((name, Node { value: element.into_value(), line, is_whole }));
        }
    }
}

impl Element {
    fn new(name: &str, line: u64) -> Self {
        Self { name: name.into(), line, children: Vec::new(), attributes: 0, text: String::new() }
    }

    fn into_value(self) -> Value {
        let Self { mut children, attributes, text, line, .. } = self;
        let text = text.trim_end();
        if children.is_empty() {
            return Value::Text(text.into());
        }
        // rrdtool's rows have a time `t` and values `v`, which are told apart by their place.
        let is_row = children.iter().all(|child| matches!(&*child.0, "t" | "v"));
        let repeats = children.len() > 1 && children.iter().all(|child| child.0 == children[0].0);
        if attributes == 0 && (is_row || repeats) {
            return Value::List(children.into_iter().map(|child| child.1).collect());
        } else if !text.is_empty() {
            let value = Value::Text(text.into());
            children.push(("value".into(), Node { value, line, is_whole: true }));
        }
        let mut places = HashMap::new();
        let mut groups = Vec::<(CompactString, Vec<Node>)>::new();
        for (name, node) in children {
            let place = *places.entry(name.clone()).or_insert(groups.len());
            match groups.get_mut(place) {
                Some(group) => group.1.push(node),
                None => groups.push((name, vec![node])),
            }
        }
        let field = |(name, mut nodes): (CompactString, Vec<Node>)| match nodes.len() {
            1 => (name, nodes.remove(0)),
            _ => (name, Node { value: Value::List(nodes), line, is_whole: true }),
        };
        Value::Fields(groups.into_iter().map(field).collect())
    }
}

/// Text with an entity that XML does not build in, such as `&nbsp;`, stays as it is written.
fn unescape(text: &str) -> Cow<'_, str> {
    escape::unescape(text).unwrap_or(text.into())
}
