//! GML, as NetworkX, igraph, yEd and the Internet Topology Zoo write it.
//!
//! A file is pairs of a key and a value, and a value may be a list of more pairs in brackets.

use quick_xml::escape::unescape;

use super::{Attributes, Entry, Graph, Place, attribute};
use crate::error::{Position, Result, input_error, refuse};

/// The graph starts within so many tokens, after the name and the version of what wrote it.
const HEAD_TOKENS: usize = 40;

#[derive(Clone, Copy, PartialEq)]
enum Token<'a> {
    /// A key or a number.
    Word(&'a str),
    Quoted(&'a str),
    Open,
    Close,
}

struct Tokens<'a> {
    rest: &'a str,
    line: u64,
}

/// The value of a key. The pairs of a list have yet to be read.
enum Value {
    Plain(String),
    List,
}

pub(super) fn recognise(text: &str) -> bool {
    let head: Vec<Token> = Tokens { rest: text, line: 1 }.take(HEAD_TOKENS).collect();
    head.windows(3).any(|tokens| match tokens {
        [Token::Word("graph"), Token::Open, Token::Word(key)] => {
            key.starts_with(char::is_alphabetic)
        }
        _ => false,
    })
}

pub(super) fn read(text: &str) -> Result<Graph> {
    let mut tokens = Tokens { rest: text, line: 1 };
    tokens.by_ref().find(|&token| token == Token::Open);
    let graph = read_graph(&mut tokens);
    graph.map_err(|error| error.at_position(Position::Line(tokens.line)))
}

fn read_graph(tokens: &mut Tokens) -> Result<Graph> {
    let mut graph = Graph::default();
    graph.listing.prefers_labels = true;
    let mut is_directed = false;
    while let Some((key, value)) = tokens.pair()? {
        let place = Place::At(Position::Line(tokens.line));
        let attributes = match value {
            Value::Plain(value) => {
                is_directed |= key == "directed" && value != "0";
                continue;
            }
            Value::List => tokens.plain_pairs()?,
        };
        let required = |name: &str| {
            attribute(&attributes, &[name])
                .ok_or_else(|| input_error!(Unreadable, "the {key} has no {name}; give it one"))
        };
        if key == "node" {
            graph.add_node(required("id")?, &attributes);
        } else if key == "edge" {
            let entry = Entry::new([required("source")?, required("target")?], false, place);
            graph.add_edge(entry, attributes)?;
        }
    }
    if tokens.any(|token| token == Token::Open) {
        refuse!(Unreadable, "more follows the graph; keep one graph, and check its brackets");
    }
    for link in &mut graph.listing.links {
        link.may_be_one_way = is_directed;
    }
    Ok(graph)
}

impl<'a> Tokens<'a> {
    /// The next pair of the list that is open, or `None` at its end.
    fn pair(&mut self) -> Result<Option<(&'a str, Value)>> {
        let key = match self.required()? {
            Token::Close => return Ok(None),
            Token::Word(key) => key,
            _ => {
                refuse!(Unreadable, "a value of the GML has no key; correct it, or export it again")
            }
        };
        let value = match self.required()? {
            Token::Open => Value::List,
            Token::Word(number) => Value::Plain(number.into()),
            // Letters beyond ASCII are entities, but some writers leave an ampersand as it is.
            Token::Quoted(text) => {
                Value::Plain(unescape(text).unwrap_or(text.into()).trim().into())
            }
            Token::Close => refuse!(Unreadable, "'{key}' has no value; give it one"),
        };
        Ok(Some((key, value)))
    }

    /// The rest of the list that is open, without the lists within it, such as those for drawing.
    fn plain_pairs(&mut self) -> Result<Attributes> {
        let mut pairs = Vec::new();
        let mut depth = 1;
        while depth > 0 {
            match self.pair()? {
                None => depth -= 1,
                Some((_, Value::List)) => depth += 1,
                Some((key, Value::Plain(value))) if depth == 1 => pairs.push((key.into(), value)),
                Some(_) => {}
            }
        }
        Ok(pairs)
    }

    fn required(&mut self) -> Result<Token<'a>> {
        self.next().ok_or_else(|| input_error!(Unreadable, "the GML is cut short; export it again"))
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(length);
        self.line += passed.matches('\n').count() as u64;
        self.rest = rest;
        passed
    }

    fn advance_to(&mut self, is_end: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(is_end).unwrap_or(self.rest.len()))
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.advance_to(|c| !c.is_whitespace());
        while self.rest.starts_with('#') {
            self.advance_to(|c| c == '\n');
            self.advance_to(|c| !c.is_whitespace());
        }
        let (token, length) = match self.rest.chars().next()? {
            '[' => (Token::Open, 1),
            ']' => (Token::Close, 1),
            '"' => {
                let (text, _) = self.rest[1..].split_once('"')?;
                (Token::Quoted(text), text.len() + 2)
            }
            _ => {
                return Some(Token::Word(
                    self.advance_to(|c| c.is_whitespace() || "[]\"".contains(c)),
                ));
            }
        };
        self.advance(length);
        Some(token)
    }
}
