//! Lists the series in a table: its columns of values, for each label that sets its rows apart.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::cells::{Cells, Kind};
use super::columns::Columns;
use super::shape::Shape;
use super::tools::Tool;
use crate::error::Result;
use crate::trace::options::{ReadAs, ReadOptions};
use crate::trace::read::NamedSeries;
use crate::trace::read::encoding::decode;

/// A column with more different words than this holds free text.
const MOST_LABELS: usize = 100_000;
/// Labels are told by the rows of so many of the first times.
const PROBED_TIMES: usize = 20;
const FEWEST_ROWS_EACH: usize = 3;

pub struct Listing {
    /// The name of each column of values, and what the option `column` takes for it.
    values: Vec<(String, String)>,
    /// The columns that make up a row's time.
    time: Vec<usize>,
    /// How many rows each of the first times has.
    probed: HashMap<Vec<u8>, usize>,
    candidates: Vec<Candidate>,
    /// The tool says which column names the series, so it is the only candidate.
    is_keyed: bool,
    rows: usize,
}

/// A column of words that may name the series of each row.
struct Candidate {
    column: usize,
    selector: String,
    labels: BTreeSet<String>,
    /// The times and labels of the rows at the first times.
    pairs: HashSet<(Vec<u8>, String)>,
}

impl Listing {
    pub fn new(shape: &Shape, tool: &Tool, options: &ReadOptions) -> Result<Self> {
        let columns = Columns::locate(shape, tool, options)?;
        let is_series = !matches!(
            options.read_as.or(tool.meaning),
            Some(ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)
        );

        let named = |column: usize| match &*shape.names[column] {
            "" => (format!("column {}", column + 1), shape.selector(column)),
            name => (name.trim_end_matches("(RAW)").to_owned(), shape.selector(column)),
        };
        let candidate = |column| Candidate {
            column,
            selector: shape.selector(column),
            labels: BTreeSet::new(),
            pairs: HashSet::new(),
        };
        let values = columns.all_values(shape, tool);
        // One field of many hosts has a key that never changes, and another column tells them apart.
        let key = columns
            .key
            .filter(|&key| shape.kinds[key] != Kind::Text || shape.constant(key, &[]).is_none());
        let may_label = |column: &usize| match key {
            Some(key) => key == *column,
            None => shape.kinds[*column] == Kind::Text && is_series && columns.time.is_some(),
        };
        Ok(Self {
            values: values.into_iter().map(named).collect(),
            time: columns.of_time().collect(),
            probed: HashMap::new(),
            candidates: (0..shape.kinds.len()).filter(may_label).map(candidate).collect(),
            is_keyed: key.is_some(),
            rows: 0,
        })
    }

    /// Whether further rows can change the list.
    pub fn needs_rows(&self) -> bool {
        !self.candidates.is_empty()
    }

    pub fn add(&mut self, cells: Cells) {
        let time: Vec<u8> = self.time.iter().flat_map(|&c| cells.get(c)).copied().collect();
        // Totals, notes and repeated headers have no time.
        if !time.iter().any(u8::is_ascii_digit) {
            return;
        }
        self.rows += 1;
        let is_probed = self.probed.len() < PROBED_TIMES || self.probed.contains_key(&time);
        if is_probed {
            *self.probed.entry(time.clone()).or_default() += 1;
        }
        for Candidate { column, labels, pairs, .. } in &mut self.candidates {
            let label = decode(cells.get(*column));
            if !labels.contains(&*label) {
                labels.insert(label.to_string());
            }
            pairs.extend(is_probed.then(|| (time.clone(), label.into_owned())));
        }
        self.candidates.retain(|candidate| candidate.labels.len() <= MOST_LABELS);
    }

    pub fn finish(self) -> Vec<NamedSeries> {
        let probed_rows: usize = self.probed.values().sum();
        // Times repeat, and the label tells nearly all the rows of one time apart.
        let labelling = self.candidates.into_iter().find(|candidate| {
            if self.is_keyed {
                return candidate.labels.len() > 1;
            }
            10 * candidate.pairs.len() >= 9 * probed_rows
                && 2 * candidate.pairs.len() >= 3 * self.probed.len()
                && FEWEST_ROWS_EACH * candidate.labels.len() <= self.rows
        });
        let Some(Candidate { selector: key, labels, .. }) = labelling else {
            return self
                .values
                .into_iter()
                .map(|(name, column)| NamedSeries { name, column })
                .collect();
        };
        let series = |label: &String, (name, column): &(String, String)| NamedSeries {
            name: if self.values.len() == 1 { label.clone() } else { format!("{label}: {name}") },
            column: format!("{column}{{{key}={label}}}"),
        };
        labels
            .iter()
            .flat_map(|label| self.values.iter().map(|value| series(label, value)))
            .collect()
    }
}
