//! The body of a document: labelled lines, key figures and listings.

use super::listing::Listing;

/// A part of a document. It holds users' text as it came, so each renderer makes that harmless.
#[derive(Debug, Clone, Default)]
pub(crate) struct Blocks(pub(super) Vec<Block>);

#[derive(Debug, Clone)]
pub(super) enum Block {
    Lines(Vec<Line>),
    Listing(Listing),
}

/// A text with a label in the margin.
#[derive(Debug, Clone)]
pub(super) struct Line {
    pub label: String,
    pub text: String,
    pub role: Role,
}

/// What a line is for, which decides its place on a page.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Role {
    Figure(KeyFigure),
    Reason,
    Provenance,
    Aside,
}

/// A figure behind the answer. It is a line in a terminal, and a tile on a page.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct KeyFigure {
    pub label: &'static str,
    pub value: String,
    /// What follows the value in a line, from its comma or its space on.
    pub rest: String,
}

impl KeyFigure {
    pub fn new(label: &'static str, value: impl Into<String>, rest: impl Into<String>) -> Self {
        Self { label, value: value.into(), rest: rest.into() }
    }
}

impl Blocks {
    /// Adds a figure behind the answer.
    pub fn figure(&mut self, figure: KeyFigure) {
        let text = format!("{}{}", figure.value, figure.rest);
        self.add_line(figure.label, &text, Role::Figure(figure));
    }

    /// Adds a line that the answer cannot be understood without. A page keeps it beside the answer.
    pub fn reason(&mut self, label: &str, text: impl AsRef<str>) {
        self.add_line(label, text.as_ref(), Role::Reason);
    }

    /// Adds a line on how the answer was made. A page has these at its end.
    pub fn fact(&mut self, label: &str, text: impl AsRef<str>) {
        self.add_line(label, text.as_ref(), Role::Provenance);
    }

    /// Adds a line that a page leaves out, since it shows the same in another way or has no need to.
    pub fn aside(&mut self, label: &str, text: impl AsRef<str>) {
        self.add_line(label, text.as_ref(), Role::Aside);
    }

    fn add_line(&mut self, label: &str, text: &str, role: Role) {
        let line = Line { label: label.into(), text: text.into(), role };
        match self.0.last_mut() {
            Some(Block::Lines(lines)) => lines.push(line),
            _ => self.0.push(Block::Lines(vec![line])),
        }
    }

    /// Adds a listing, unless it has no rows.
    pub fn listing(&mut self, listing: Listing) {
        if !listing.is_empty() {
            self.0.push(Block::Listing(listing));
        }
    }

    pub(super) fn lines(&self) -> impl Iterator<Item = &Line> {
        self.0.iter().flat_map(|block| match block {
            Block::Lines(lines) => lines.as_slice(),
            Block::Listing(_) => &[],
        })
    }
}
