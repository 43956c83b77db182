//! A JSON or XML document, held whole so that its series can be searched for.

use compact_str::CompactString;

use crate::error::{Position, Result, refuse};

/// A time and a figure take ten bytes or more, so an export reaches the limit on bytes first. A value
/// takes 40 to 64 bytes of memory.
const MAX_VALUES: u64 = 27_000_000;
pub const MAX_BYTES: u64 = 128 << 20;

pub struct Node {
    pub value: Value,
    pub line: u64,
    /// False where the file ends within it.
    pub is_whole: bool,
}

pub enum Value {
    Text(CompactString),
    List(Vec<Node>),
    Fields(Vec<(CompactString, Node)>),
}

impl Node {
    pub fn text(&self) -> Option<&str> {
        if let Value::Text(text) = &self.value { Some(text) } else { None }
    }

    pub fn list(&self) -> Option<&[Self]> {
        if let Value::List(items) = &self.value { Some(items) } else { None }
    }

    /// Shows each text below this node to `visit`, with its keys joined like `bytes.in`, for as
    /// long as that returns true. `name_item` gives the key of a list's item from its index.
    pub fn each_text<'a>(
        &'a self,
        path: &mut String,
        name_item: fn(usize, &Self) -> String,
        visit: &mut impl FnMut(&str, &'a str) -> bool,
    ) -> bool {
        /// Longer keys are cut off, with all that is below them.
        const LONGEST_PATH: usize = 1000;
        let mut below = |key: &str, node: &'a Self| {
            let stem = path.len();
            if stem + key.len() > LONGEST_PATH {
                return true;
            }
            if stem > 0 && !key.is_empty() {
                path.push('.');
            }
            path.push_str(key);
            let goes_on = node.each_text(path, name_item, visit);
            path.truncate(stem);
            goes_on
        };
        match &self.value {
            Value::Fields(fields) => fields.iter().all(|(key, node)| below(key, node)),
            Value::List(items) => {
                items.iter().enumerate().all(|(index, item)| below(&name_item(index, item), item))
            }
            Value::Text(text) => visit(path, text),
        }
    }
}

/// Counts the values of a document as it is read.
#[derive(Default)]
pub struct Budget {
    values: u64,
}

impl Budget {
    /// Takes one more value, which starts so many bytes into the file.
    pub fn take(&mut self, offset: u64, line: u64) -> Result<()> {
        self.values += 1;
        let (limit, most) = if self.values > MAX_VALUES {
            (MAX_VALUES, "27 million values")
        } else if offset > MAX_BYTES {
            (MAX_BYTES, "128 MiB")
        } else {
            return Ok(());
        };
        refuse!(
            TooLarge { limit: limit },
            at = Position::Line(line),
            "a nested document may have {most} at most; export it in parts, or as CSV or \
             JSON Lines"
        )
    }
}
