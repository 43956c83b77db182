//! XML, read into the same tree as JSON. An element that repeats makes a list.
//!
//! Only elements, attributes and text matter here, so no entity but the five built in is expanded.

use std::collections::HashMap;

use super::tree::{Budget, Node, Value};
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::formats::text::MAX_LINE;
use crate::read::table::quote;
use crate::read::{Facts, Sink};

const MAX_DEPTH: usize = 128;
/// A tag with a quotation mark that is still open after so many bytes is taken as it is.
const MAX_OPEN_QUOTE: usize = 500;

/// A table may start with a cell such as `<NA>`, but it closes no element.
pub fn recognise(head: &[u8]) -> bool {
    let head = head.trim_ascii_start();
    head.starts_with(b"<?xml")
        || (head.starts_with(b"<") && memchr::memmem::find(head, b"</").is_some())
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let mut parser =
        Parser { stream, line: 1, budget: Budget::default(), open: vec![Element::new("", 1)] };
    while parser.take_piece()? {}
    let (is_cut, line) = (parser.open.len() > 1 || parser.stream.is_cut, parser.line);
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
        sink.warn_cut(Position::Line(line));
    }
    Ok(facts)
}

/// An element that is still open.
struct Element {
    name: Box<str>,
    line: u64,
    /// Its attributes, and then the elements within it.
    children: Vec<(Box<str>, Node)>,
    attributes: usize,
    text: String,
}

struct Parser<'s, 'a> {
    stream: &'s mut Stream<'a>,
    line: u64,
    budget: Budget,
    /// The first stands for the file.
    open: Vec<Element>,
}

impl Parser<'_, '_> {
    /// Takes the text up to a tag, and that tag. Returns false at the end of the file.
    fn take_piece(&mut self) -> Result<bool> {
        let Some(text) = self.take_until("<")? else { return Ok(false) };
        self.add_text(&unescape(&text));
        let head = self.stream.head(8)?;
        let end = match head {
            [b'!', b'-', b'-', ..] => "-->",
            b"![CDATA[" => "]]>",
            _ => ">",
        };
        let Some(mut tag) = self.take_until(end)? else { return Ok(false) };
        // An attribute may hold a '>'.
        while end == ">" && tag.matches('"').count() % 2 == 1 && tag.len() < MAX_OPEN_QUOTE {
            let Some(more) = self.take_until(end)? else { return Ok(false) };
            tag = format!("{tag}>{more}");
        }
        match tag.as_bytes() {
            _ if end == "]]>" => self.add_text(&tag["![CDATA[".len()..]),
            [b'!' | b'?', ..] => self.budget.take(self.stream.offset, self.line)?,
            [b'/', ..]
                if self.open.len() > 1
                    && *self.open[self.open.len() - 1].name == *tag[1..].trim() =>
            {
                self.close(true)
            }
            [b'/', ..] => refuse!(
                Unreadable,
                at = Position::Line(self.line),
                "the XML closes {}, which is not open; correct it, or check that this is the \
                 export and not a web page",
                quote(&tag.as_bytes()[1..])
            ),
            [.., b'/'] => {
                self.start(&tag[..tag.len() - 1])?;
                self.close(true);
            }
            _ => self.start(&tag)?,
        }
        Ok(true)
    }

    /// Takes all up to and with this mark, and returns what came before it.
    fn take_until(&mut self, mark: &str) -> Result<Option<String>> {
        let mut searched = 0;
        loop {
            let bytes = self.stream.peek(searched + mark.len())?;
            let found = bytes[searched..].windows(mark.len()).position(|at| at == mark.as_bytes());
            let length = found.map_or(bytes.len(), |at| searched + at);
            if length > MAX_LINE {
                refuse!(
                    TooLarge { limit: MAX_LINE },
                    at = Position::Line(self.line),
                    "a tag or a text is longer than {MAX_LINE} bytes; take it out"
                );
            } else if found.is_some() {
                let text = decode(&bytes[..length]).into_owned();
                self.line += memchr::memchr_iter(b'\n', &bytes[..length]).count() as u64;
                self.stream.advance(length + mark.len());
                return Ok(Some(text));
            } else if bytes.len() < searched + mark.len() {
                return Ok(None);
            }
            searched = bytes.len() + 1 - mark.len();
        }
    }

    fn add_text(&mut self, text: &str) {
        if let Some(element) = self.open.last_mut().filter(|element| element.text.len() < MAX_LINE)
        {
            element.text.push_str(text.trim());
        }
    }

    fn start(&mut self, tag: &str) -> Result<()> {
        self.budget.take(self.stream.offset, self.line)?;
        if self.open.len() > MAX_DEPTH {
            refuse!(
                TooLarge { limit: MAX_DEPTH },
                at = Position::Line(self.line),
                "the XML is nested more than {MAX_DEPTH} deep; flatten it"
            );
        }
        let (name, mut rest) = tag.split_once(char::is_whitespace).unwrap_or((tag, ""));
        let mut element = Element::new(name, self.line);
        while let Some((key, after)) = rest.split_once('=')
            && let Some(mark) = after.trim_start().chars().next().filter(|c| "\"'".contains(*c))
            && let Some((value, after)) = after.trim_start()[1..].split_once(mark)
        {
            self.budget.take(self.stream.offset, self.line)?;
            let value = Value::Text(unescape(value).into());
            element
                .children
                .push((key.trim().into(), Node { value, line: self.line, is_whole: true }));
            rest = after;
        }
        element.attributes = element.children.len();
        self.open.push(element);
        Ok(())
    }

    fn close(&mut self, is_whole: bool) {
        if let Some(mut element) = self.open.pop()
            && let Some(parent) = self.open.last_mut()
        {
            let (name, line) = (std::mem::take(&mut element.name), element.line);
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
        let (mut places, mut groups) = (HashMap::new(), Vec::<(Box<str>, Vec<Node>)>::new());
        for (name, node) in children {
            let place = *places.entry(name.clone()).or_insert(groups.len());
            match groups.get_mut(place) {
                Some(group) => group.1.push(node),
                None => groups.push((name, vec![node])),
            }
        }
        let field = |(name, mut nodes): (Box<str>, Vec<Node>)| match nodes.len() {
            1 => (name, nodes.remove(0)),
            _ => (name, Node { value: Value::List(nodes), line, is_whole: true }),
        };
        Value::Fields(groups.into_iter().map(field).collect())
    }
}

fn unescape(text: &str) -> String {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    let entities = if text.contains('&') { &ENTITIES[..] } else { &[] };
    entities.iter().fold(text.to_owned(), |text, (entity, letter)| text.replace(entity, letter))
}
