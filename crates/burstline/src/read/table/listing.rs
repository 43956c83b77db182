//! Lists the series in a table: its columns of values, for each label that sets its rows apart.

use std::collections::{HashMap, HashSet};

use super::cells::{Cells, Kind};
use super::columns::Columns;
use super::kept::KeptRows;
use super::names::Label;
use super::shape::Shape;
use super::tools::Tool;
use crate::error::Result;
use crate::read::bytes::encoding::decode;
use crate::read::{ReadAs, ReadOptions};

/// A column with more different words than this holds free text.
const MOST_LABELS: usize = 100_000;
/// Labels are told by the rows of so many of the first times.
const PROBED_TIMES: usize = 20;
const FEWEST_ROWS_EACH: usize = 3;
/// So many of the first columns of words are also tried together, as a host with an interface.
const MOST_COMBINED: usize = 6;
/// This joins the labels of a row. No text has it.
const JOINT: u8 = 0;

/// What the columns of a traffic matrix are called, in lower case and without marks.
const SOURCES: [&str; 7] = ["source", "src", "from", "origin", "ingress", "sourcenode", "srcnode"];
const TARGETS: [&str; 8] =
    ["target", "dst", "to", "destination", "dest", "egress", "targetnode", "dstnode"];

/// The columns that may set a table's series apart.
pub struct Listing {
    /// The columns of values.
    pub values: Vec<usize>,
    /// The columns that make up a row's time.
    time: Vec<usize>,
    /// The sets of columns that may name the series of each row. The first that does is taken.
    candidates: Vec<Vec<usize>>,
    /// Where it is known which columns name the series: the fewest names that are worth a list.
    known_from: Option<usize>,
    /// The columns of sources and of targets.
    ends: Option<[usize; 2]>,
}

/// The rows that have the same labels.
pub struct Group {
    pub labels: Vec<Label>,
    /// Their indices, in order.
    pub rows: Vec<u32>,
}

impl Listing {
    /// `by_ends` says that columns of sources and targets name the series, if there are such.
    pub fn new(shape: &Shape, tool: &Tool, options: &ReadOptions, by_ends: bool) -> Result<Self> {
        let columns = Columns::locate(shape, tool, options)?;
        let time: Vec<usize> = columns.of_time().collect();
        let is_series = !matches!(
            options.read_as.or(tool.meaning),
            Some(ReadAs::Events | ReadAs::Gaps | ReadAs::Flows)
        );
        let ends = find_ends(&shape.names).filter(|ends| !ends.iter().any(|c| time.contains(c)));
        // One field of many hosts has a key that never changes, and another column tells them apart.
        let key = columns
            .key
            .filter(|&key| shape.kinds[key] != Kind::Text || shape.constant(key, &[]).is_none());
        let mut values = columns.value.map_or_else(|| columns.all_values(shape, tool), |c| vec![c]);
        if by_ends && columns.value.is_none() {
            // A pair must be read or refused, whatever its name and its first cells look like.
            let has_arrow = |text: &str| text.contains(['>', '→']);
            let is_pair = |&column: &usize| {
                has_arrow(&shape.names[column]) && !shape.cells(column).into_iter().any(has_arrow)
            };
            values.extend((0..shape.names.len()).filter(|c| !time.contains(c)).filter(is_pair));
            values.sort_unstable();
            values.dedup();
        }
        let (candidates, known_from) = match (ends.filter(|_| by_ends), key) {
            _ if !columns.labels.is_empty() => {
                values.clear();
                (Vec::new(), None)
            }
            (Some(ends), _) => {
                values.retain(|column| !ends.contains(column));
                (vec![ends.into()], Some(1))
            }
            (None, Some(key)) => (vec![vec![key]], Some(2)),
            _ if is_series && columns.time.is_some() => (candidates(shape, &time, ends), None),
            _ => (Vec::new(), None),
        };
        Ok(Self { values, time, candidates, known_from, ends })
    }

    /// Whether there can be only one series, whatever rows follow.
    pub fn is_single(&self) -> bool {
        self.values.is_empty() || (self.values.len() == 1 && self.candidates.is_empty())
    }

    /// What to call the rows with these labels.
    pub fn name(&self, labels: &[Label]) -> String {
        let is_pair = self.ends.is_some_and(|ends| labels.iter().map(|label| label.0).eq(ends));
        let words: Vec<&str> = labels.iter().map(|label| &*label.1).collect();
        words.join(if is_pair { ">" } else { " " })
    }

    /// The rows of each label in the order of the labels, or `None` if nothing labels the rows.
    pub fn groups(&self, rows: &KeptRows) -> Option<Vec<Group>> {
        if let Some(fewest) = self.known_from {
            let (groups, _) = self.group_by(self.candidates.first()?, rows)?;
            return (groups.len() >= fewest).then_some(groups);
        } else if self.candidates.is_empty() {
            return None;
        }
        let (probed, times) = self.rows_at_first_times(rows);
        // Times repeat, and the labels tell nearly all the rows of one time apart.
        let tells_apart = |columns: &&Vec<usize>| {
            let pair = |&(time, row): &(usize, usize)| {
                let mut labels = Vec::new();
                join(rows.cells(row), columns, &mut labels);
                (time, labels)
            };
            let pairs = probed.iter().map(pair).collect::<HashSet<_>>().len();
            10 * pairs >= 9 * probed.len() && 2 * pairs >= 3 * times
        };
        self.candidates.iter().filter(tells_apart).find_map(|columns| {
            let (groups, timed_rows) = self.group_by(columns, rows)?;
            (groups.len() > 1 && FEWEST_ROWS_EACH * groups.len() <= timed_rows).then_some(groups)
        })
    }

    /// Totals, notes and repeated headers have no time.
    fn has_time(&self, cells: Cells) -> bool {
        // Traffic between pairs may come without times, one round after another.
        (self.time.is_empty() && self.known_from == Some(1) && !cells.is_blank())
            || self.time.iter().any(|&column| cells.get(column).iter().any(u8::is_ascii_digit))
    }

    /// Each such row after the number of its time, and how many times those are.
    fn rows_at_first_times(&self, rows: &KeptRows) -> (Vec<(usize, usize)>, usize) {
        let mut times = Vec::<Vec<u8>>::new();
        let mut probed = Vec::new();
        let mut time = Vec::new();
        for row in (0..rows.count()).filter(|&row| self.has_time(rows.cells(row))) {
            crate::interrupt::check();
            join(rows.cells(row), &self.time, &mut time);
            let known = times.iter().position(|known| *known == time);
            if known.is_none() && times.len() < PROBED_TIMES {
                probed.push((times.len(), row));
                times.push(time.clone());
            }
            probed.extend(known.map(|number| (number, row)));
        }
        (probed, times.len())
    }

    /// The groups, and how many rows have a time. `None` if the columns hold free text.
    fn group_by(&self, columns: &[usize], rows: &KeptRows) -> Option<(Vec<Group>, usize)> {
        // For each key: its rows, and whether any of them has a time.
        let mut found = HashMap::<Vec<u8>, (Vec<u32>, bool)>::new();
        let mut key = Vec::new();
        let mut timed_rows = 0;
        for row in 0..rows.count() {
            crate::interrupt::check();
            let cells = rows.cells(row);
            join(cells, columns, &mut key);
            let (own, is_timed) = match found.get_mut(&key) {
                Some(known) => known,
                None => found.entry(key.clone()).or_default(),
            };
            own.push(row as u32);
            if self.has_time(cells) {
                *is_timed = true;
                timed_rows += 1;
            }
            if found.len() > MOST_LABELS {
                return None;
            }
        }
        let group = |(rows_of_label, _): (Vec<u32>, bool)| {
            let first = rows.cells(rows_of_label[0] as usize);
            let label = |&column: &usize| (column, decode(first.get(column)).into_owned());
            Group { labels: columns.iter().map(label).collect(), rows: rows_of_label }
        };
        let mut groups: Vec<Group> = found.into_values().filter(|it| it.1).map(group).collect();
        groups.sort_by(|a, b| (&a.labels, a.rows[0]).cmp(&(&b.labels, b.rows[0])));
        Some((groups, timed_rows))
    }
}

fn join(cells: Cells, columns: &[usize], joined: &mut Vec<u8>) {
    joined.clear();
    for &column in columns {
        // Labels that cannot be read still differ in their bytes.
        joined.extend_from_slice(cells.get(column));
        joined.push(JOINT);
    }
}

/// Which of these names of columns or labels stand for a source and for a target.
pub fn find_ends(names: &[String]) -> Option<[usize; 2]> {
    let bare = |name: &String| name.to_lowercase().replace(['_', '-', ' '], "");
    let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&&*bare(name)));
    Some([find(&SOURCES)?, find(&TARGETS)?])
}

/// One column of words names the series if it can. Else two do, or an identifier, or all of them.
fn candidates(shape: &Shape, time: &[usize], ends: Option<[usize; 2]>) -> Vec<Vec<usize>> {
    let all = shape.label_columns().iter().copied().filter(|column| !time.contains(column));
    let (words, numbers): (Vec<_>, Vec<_>) = all.partition(|&c| shape.kinds[c] == Kind::Text);
    let mut combined = [&words[..], &numbers].concat();
    combined.truncate(MOST_COMBINED);
    let pairs =
        (1..combined.len()).flat_map(|second| (0..second).map(move |first| [first, second]));
    let alone = |&column: &usize| vec![column];
    (words.iter().map(alone))
        .chain(ends.filter(|ends| ends.iter().all(|c| combined.contains(c))).map(Vec::from))
        .chain(pairs.map(|pair| pair.map(|at| combined[at]).into()).filter(|pair: &Vec<_>| {
            // A number such as ifIndex may do alone, and is tried so before it is paired.
            pair.iter().all(|column| words.contains(column))
        }))
        .chain(numbers.iter().map(alone))
        .chain(numbers.iter().flat_map(|&number| {
            words.iter().take(MOST_COMBINED).map(move |&word| vec![word, number])
        }))
        .chain((combined.len() > 2).then(|| combined.clone()))
        .collect()
}
