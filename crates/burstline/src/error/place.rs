//! Where something failed.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

/// Where in the input an [`Error`](crate::Error) lies. What is not known is `None`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Place {
    /// The file, as it was named.
    pub file: Option<String>,
    /// The line of a text file, counted from 1.
    pub line: Option<u64>,
    /// The row of a sheet or an array, counted from 1.
    pub row: Option<u64>,
    /// The byte of a binary file, counted from 0 once it is unpacked.
    pub byte: Option<u64>,
    /// The column of a table, counted from 1.
    pub column: Option<usize>,
    /// The component of a model, counted from 1.
    pub component: Option<usize>,
}

/// How far into a file something lies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Position {
    Line(u64),
    Row(u64),
    Byte(u64),
}

impl Place {
    pub(super) fn set(&mut self, position: Position) {
        match position {
            Position::Line(line) => self.line = Some(line),
            Position::Row(row) => self.row = Some(row),
            Position::Byte(byte) => self.byte = Some(byte),
        }
    }
}

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
            Self::Byte(byte) => write!(f, "byte {byte}"),
        }
    }
}
