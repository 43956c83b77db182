//! Sorts all the rows of a table into its series.
//!
//! Columns that name a device or a port always set rows apart. Any other column does so only where
//! rows that differ in it share their times, so a description may change within one series.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use super::cells::Cells;
use super::kept::KeptRows;
use super::names::Label;
use crate::read::bytes::encoding::decode;

/// A column with more different words than this holds free text.
pub const MOST_LABELS: usize = 100_000;
const FEWEST_ROWS_EACH: usize = 3;
/// So many of the columns that may tell series apart are tried.
const MOST_TRIED: usize = 16;
/// So many rows in a run that each share a time with another are no coincidence.
const LONG_RUN: usize = 100;
/// This joins the labels of a row. No text has it.
const JOINT: u8 = 0;

/// The columns that may say whose a row is.
#[derive(Default)]
pub struct LabelColumns {
    /// These are known to name the series.
    pub keys: Vec<usize>,
    /// These name a device or a port.
    pub ports: Vec<usize>,
    /// These may name the series, or be any other words.
    pub others: Vec<usize>,
    /// These may change within a series.
    pub descriptions: Vec<usize>,
}

impl LabelColumns {
    pub fn is_empty(&self) -> bool {
        [&self.keys, &self.ports, &self.others, &self.descriptions].iter().all(|it| it.is_empty())
    }
}

/// The rows that have the same labels.
#[derive(Clone)]
pub struct Group {
    pub labels: Vec<Label>,
    /// Their indices, in order.
    pub rows: Vec<u32>,
}

impl Group {
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.labels.iter().map(|label| label.0)
    }
}

/// Two rows of one group that have the same time.
type Clash = [u32; 2];

/// The rows of a table, and where their times and their values are.
pub struct Grouping<'a> {
    pub rows: &'a KeptRows,
    pub time: &'a [usize],
    pub values: &'a [usize],
    /// A row may hold only some of its port's values, and another of the same time the rest.
    pub is_sparse: bool,
}

impl Grouping<'_> {
    /// The rows of each label in these columns. `None` if they hold free text.
    pub fn by_columns(&self, columns: &[usize]) -> Option<Vec<Group>> {
        self.split(&self.all(), columns)
    }

    /// The rows of each series, if there are several.
    pub fn by_series(&self, labels: &LabelColumns) -> Option<Vec<Group>> {
        if labels.is_empty() {
            return None;
        }
        let named = labels.keys.iter().chain(&labels.ports).copied();
        let varying: Vec<usize> = named.filter(|&column| self.varies(column)).collect();
        let ports = self.by_columns(&varying)?;
        if labels.keys.is_empty() && !has_rows_enough(&ports) {
            return None;
        }
        let mut groups = self.by_other_words(&ports, labels).unwrap_or(ports);
        drop_needless_labels(&mut groups);
        let by_description = |group: Group| {
            let alone = vec![group];
            self.refine(&alone, &labels.descriptions, true).unwrap_or(alone)
        };
        let groups: Vec<Group> = groups.into_iter().flat_map(by_description).collect();
        (groups.len() > 1).then_some(groups)
    }

    /// Whether more rows share the usual time than there may be series.
    pub fn is_crowded(&self) -> bool {
        let all = self.all();
        let timed = all.rows.iter().filter(|&&row| self.has_time(self.cells(row))).count();
        timed > MOST_LABELS && timed > MOST_LABELS * (timed - self.clashes(&all).len())
    }

    fn all(&self) -> Group {
        Group { labels: Vec::new(), rows: (0..self.rows.count() as u32).collect() }
    }

    /// The series that further columns tell apart. `None` if times still repeat within those, as
    /// they do in a log of events.
    fn by_other_words(&self, ports: &[Group], labels: &LabelColumns) -> Option<Vec<Group>> {
        let mut groups = self.refine(ports, &labels.others, false)?;
        let clashes = groups.iter().flat_map(|group| self.clashes(group));
        let left = clashes.filter(|&clash| !self.differ(clash, &labels.descriptions)).count();
        if left * 10 > row_count(&groups) {
            return None;
        }
        let order = [&labels.keys[..], &labels.ports, &labels.others].concat();
        for group in &mut groups {
            group.labels.sort_by_key(|label| order.iter().position(|&column| column == label.0));
        }
        Some(groups)
    }

    /// Splits groups by these columns for as long as one tells overlapping series apart. `None` if
    /// none does. With `may_be_replicas`, series with the same values are one.
    fn refine(
        &self,
        groups: &[Group],
        columns: &[usize],
        may_be_replicas: bool,
    ) -> Option<Vec<Group>> {
        if columns.is_empty() {
            return None;
        }
        let clashes: Vec<Clash> = groups.iter().flat_map(|group| self.clashes(group)).collect();
        let settled_by = |column: usize| {
            clashes.iter().copied().filter(move |&clash| self.differ(clash, &[column]))
        };
        let mut tried: Vec<usize> = columns.iter().copied().take(MOST_TRIED).collect();
        tried.sort_by_cached_key(|&column| Reverse(settled_by(column).count()));
        let finer = tried.into_iter().find_map(|column| {
            let is_telling = |&clash: &Clash| !may_be_replicas || self.differ(clash, self.values);
            settled_by(column).filter(is_telling).nth(FEWEST_ROWS_EACH - 1)?;
            let parts = groups.iter().map(|group| self.split(group, &[column]));
            let finer: Vec<Group> = parts.collect::<Option<Vec<_>>>()?.concat();
            let mut shared: Vec<u32> = settled_by(column).flatten().collect();
            shared.sort_unstable();
            let overlap = finer.iter().any(|group| overlaps(group, &shared));
            (overlap && has_rows_enough(&finer)).then_some(finer)
        })?;
        Some(self.refine(&finer, columns, may_be_replicas).unwrap_or(finer))
    }

    fn cells(&self, row: u32) -> Cells<'_> {
        self.rows.cells(row as usize)
    }

    /// Totals, notes and repeated headers have no time.
    fn has_time(&self, cells: Cells) -> bool {
        // Traffic between pairs may come without times, one round after another.
        (self.time.is_empty() && !cells.is_blank())
            || self.time.iter().any(|&column| cells.get(column).iter().any(u8::is_ascii_digit))
    }

    fn varies(&self, column: usize) -> bool {
        let rows = (0..self.rows.count()).map(|row| self.rows.cells(row));
        let timed = rows.filter(|&cells| self.has_time(cells));
        let mut labels = timed.map(|cells| cells.get(column)).filter(|label| !label.is_empty());
        labels.next().is_some_and(|first| labels.any(|label| !label.eq_ignore_ascii_case(first)))
    }

    fn differ(&self, [first, second]: Clash, columns: &[usize]) -> bool {
        let [first, second] = [self.cells(first), self.cells(second)];
        columns.iter().any(|&column| !first.get(column).eq_ignore_ascii_case(second.get(column)))
    }

    /// Each row whose time the group has had before, after the last row that had it.
    fn clashes(&self, group: &Group) -> Vec<Clash> {
        let mut last_at = HashMap::new();
        let mut clashes = Vec::new();
        for &row in group.rows.iter().filter(|&&row| self.has_time(self.cells(row))) {
            crate::interrupt::check();
            let cells = self.cells(row);
            let mut time = DefaultHasher::new();
            for &column in self.time {
                cells.get(column).hash(&mut time);
            }
            if self.is_sparse {
                self.values.iter().find(|&&column| !cells.get(column).is_empty()).hash(&mut time);
            }
            clashes.extend(last_at.insert(time.finish(), row).map(|last| [last, row]));
        }
        clashes
    }

    /// The parts of a group with each label in these columns. `None` if they hold free text.
    fn split(&self, group: &Group, columns: &[usize]) -> Option<Vec<Group>> {
        // For each key: its rows, and whether any of them has a time.
        let mut found = HashMap::<Vec<u8>, (Vec<u32>, bool)>::new();
        let mut key = Vec::new();
        for &row in &group.rows {
            crate::interrupt::check();
            let cells = self.cells(row);
            join(cells, columns, &mut key);
            let (own, is_timed) = match found.get_mut(&key) {
                Some(known) => known,
                None => found.entry(key.clone()).or_default(),
            };
            own.push(row);
            *is_timed = *is_timed || self.has_time(cells);
            if found.len() > MOST_LABELS {
                return None;
            }
        }
        let part = |(rows, _): (Vec<u32>, bool)| {
            let first = self.cells(rows[0]);
            let own =
                columns.iter().map(|&column| (column, decode(first.get(column)).into_owned()));
            Group { labels: group.labels.iter().cloned().chain(own).collect(), rows }
        };
        Some(found.into_values().filter(|it| it.1).map(part).collect())
    }
}

fn join(cells: Cells, columns: &[usize], joined: &mut Vec<u8>) {
    joined.clear();
    for &column in columns {
        // Labels that cannot be read still differ in their bytes.
        joined.extend_from_slice(cells.get(column));
        joined.push(JOINT);
    }
    joined.make_ascii_lowercase();
}

fn row_count(groups: &[Group]) -> usize {
    groups.iter().map(|group| group.rows.len()).sum()
}

fn has_rows_enough(groups: &[Group]) -> bool {
    FEWEST_ROWS_EACH * groups.len() <= row_count(groups)
}

/// Whether a group runs beside another. `shared` are the rows that share a time, in order.
fn overlaps(group: &Group, shared: &[u32]) -> bool {
    let runs = group.rows.split(|row| shared.binary_search(row).is_err()).map(<[u32]>::len);
    let lengths: Vec<usize> = runs.filter(|&length| length > 0).collect();
    let count: usize = lengths.iter().sum();
    (count >= FEWEST_ROWS_EACH && count * 2 >= group.rows.len())
        || lengths.iter().any(|&length| length >= LONG_RUN)
}

/// Leaves the fewest labels that still tell the groups apart, of which all have the same columns.
fn drop_needless_labels(groups: &mut [Group]) {
    let count = groups.first().map_or(0, |group| group.labels.len());
    for place in (0..count).rev() {
        let rest = groups.iter().map(|it| (&it.labels[..place], &it.labels[place + 1..]));
        if rest.collect::<HashSet<_>>().len() == groups.len() {
            for group in &mut *groups {
                group.labels.remove(place);
            }
        }
    }
}
