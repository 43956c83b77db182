//! What has been worked out about a table's first rows.
//!
//! Each series of a table asks much the same of them. Were the answers not kept, a table of 10,000
//! columns would be searched 10,000 times over.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::clock::Findings;
use crate::read::DecimalMark;

/// Each answer is worked out when it is first needed.
#[derive(Default)]
pub struct Memo {
    pub columns: Vec<ColumnMemo>,
    pub names: OnceLock<NameIndex>,
    pub label_columns: OnceLock<Vec<usize>>,
    /// The decimal mark that all the numbers show.
    pub mark: OnceLock<Option<DecimalMark>>,
    /// The search for the clock, with no column set aside for the values.
    pub clock: OnceLock<Findings>,
}

#[derive(Default)]
pub struct ColumnMemo {
    pub numbers: OnceLock<Vec<f64>>,
    pub mark: OnceLock<Option<DecimalMark>>,
    pub has_ranges: OnceLock<bool>,
}

impl Memo {
    pub fn new(width: usize) -> Self {
        Self { columns: (0..width).map(|_| ColumnMemo::default()).collect(), ..Self::default() }
    }
}

/// The columns under each form of their names.
#[derive(Default)]
pub struct NameIndex(HashMap<(Form, String), Vec<usize>>);

/// A way to write a column's name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
    Exact,
    /// In lower case and without spaces.
    Folded,
    /// The same, of what comes before a unit in square brackets.
    FoldedBeforeUnit,
    /// In lower case, up to any bracket.
    Stem,
    /// What follows the last stroke of a path, such as a gNMI leaf.
    Leaf,
}

pub fn fold(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect()
}

impl NameIndex {
    pub fn new(names: &[String]) -> Self {
        let mut index = Self::default();
        for (column, name) in names.iter().enumerate() {
            let stem = name.split(['(', '[']).next().unwrap_or_default().trim().to_lowercase();
            let forms =
                [(Form::Exact, name.clone()), (Form::Folded, fold(name)), (Form::Stem, stem)];
            let bare = name.split_once(" [").map(|(name, _)| (Form::FoldedBeforeUnit, fold(name)));
            let path = name.rsplit_once('/').filter(|(start, _)| start.contains('/'));
            let leaf = path.map(|(_, leaf)| (Form::Leaf, leaf.to_owned()));
            for form in forms.into_iter().chain(bare).chain(leaf) {
                index.0.entry(form).or_default().push(column);
            }
        }
        index
    }

    pub fn find(&self, form: Form, name: &str) -> &[usize] {
        self.0.get(&(form, name.to_owned())).map_or(&[], Vec::as_slice)
    }
}
