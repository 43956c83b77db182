//! Which row of an inventory is whose.

mod names;

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use self::names::Names;
use crate::error::{Error, Result, Setting, input_error};
use crate::read::{DecimalMark, Input, Listed};
use crate::text::folded;
use crate::trace::LinkId;

/// A speed is another metric than the traffic, and is often scraped by a slower job.
const IGNORED_LABELS: [&str; 2] = ["__name__", "job"];

/// The rows of a table of links, and then the speeds from a server.
#[derive(Default, Serialize, Deserialize)]
#[serde(from = "Sent")]
pub(crate) struct Inventory {
    /// What messages call the table.
    file: String,
    rows: Vec<Listed>,
    /// Names, keys and values are all [`folded`] in these indexes.
    #[serde(skip)]
    by_name: HashMap<String, Vec<usize>>,
    /// For each key of a label, the rows that have each of its values.
    #[serde(skip)]
    by_label: [HashMap<String, HashMap<String, Vec<usize>>>; 2],
    /// The names of all sums and of their members.
    #[serde(skip)]
    in_sums: HashSet<String>,
}

/// The places of the table and of the server in [`Inventory::by_label`].
const TABLE: usize = 0;
const SERVER: usize = 1;

/// The rows that fit one link, the most particular first. Those in one set are equally so.
pub(crate) struct Fitting<'a> {
    inventory: &'a Inventory,
    sets: Vec<Vec<usize>>,
}

impl Inventory {
    /// The rows of this table, if there is one.
    pub fn read(table: Option<&Input>, decimal: Option<DecimalMark>) -> Result<Self> {
        let Some(table) = table else { return Ok(Self::default()) };
        Ok(Self::new(table.name().into(), Listed::read(table, decimal)?))
    }

    /// Whether the table was read from this input, as when it lies in the folder of its links.
    pub fn came_from(&self, input: &Input) -> bool {
        let own = Path::new(&self.file);
        input.path().is_some_and(|path| {
            path.file_name() == own.file_name()
                && path.canonicalize().ok() == own.canonicalize().ok()
        })
    }

    /// The same with a server's speeds.
    pub fn with(self, speeds: Vec<Listed>) -> Self {
        Self::new(self.file, [self.rows, speeds].concat())
    }

    fn new(file: String, rows: Vec<Listed>) -> Self {
        let mut all = Self { file, ..Self::default() };
        for (index, row) in rows.iter().enumerate() {
            let origin = if row.line.is_some() { TABLE } else { SERVER };
            if origin == TABLE {
                all.by_name.entry(folded(&row.name)).or_default().push(index);
            }
            for (key, value) in row.labels.iter().filter(|it| !IGNORED_LABELS.contains(&&*it.0)) {
                let values = all.by_label[origin].entry(folded(key)).or_default();
                values.entry(folded(value)).or_default().push(index);
            }
            if !row.members.is_empty() {
                all.in_sums.insert(folded(&row.name));
                all.in_sums.extend(row.members.iter().map(|name| folded(name)));
            }
        }
        Self { rows, ..all }
    }

    pub fn rows(&self) -> &[Listed] {
        &self.rows
    }

    /// The rows that have members.
    pub fn sums(&self) -> impl Iterator<Item = &Listed> {
        self.rows.iter().filter(|row| !row.members.is_empty())
    }

    /// Whether a link may be a member of a sum, or may give way to a sum of its name.
    pub(super) fn may_be_in_sum(&self, link: &LinkId) -> bool {
        !self.in_sums.is_empty()
            && Names::as_member(link).iter().any(|(_, name)| self.in_sums.contains(&folded(name)))
    }

    /// Whether a row has this link's own name.
    pub(super) fn names(&self, link: &LinkId) -> bool {
        self.by_name.contains_key(&folded(&link.name))
    }

    /// Gives a link the description of its row, if that has one.
    pub fn describe(&self, link: &mut LinkId) {
        if let Some(row) = self.fitting(link).rows_with(|row| row.description.is_some()).pop() {
            link.description.clone_from(&row.description);
        }
    }

    /// An error in a row, with its place.
    pub fn place(&self, row: &Listed, error: Error) -> Error {
        match row.line {
            Some(position) => error.at_position(position).in_file(&self.file),
            None => error.at_option(Setting::CapacityQuery),
        }
    }

    /// The names in the table but for those in these places.
    pub fn unused(&self, used: &HashSet<usize>) -> Vec<String> {
        let rows = self.rows.iter().enumerate().filter(|(_, row)| row.line.is_some());
        let rows = rows.filter(|(index, row)| !row.may_be_total() && !used.contains(index));
        rows.map(|(_, row)| row.name.clone()).collect()
    }

    pub fn fitting(&self, link: &LinkId) -> Fitting<'_> {
        if self.rows.is_empty() {
            return Fitting { inventory: self, sets: Vec::new() };
        }
        let named = |name: &String| {
            let alike = self.by_name.get(&folded(name)).cloned().unwrap_or_default();
            self.preferring(alike, |row| row.name == *name)
        };
        let Names { own, files } = Names::of(link);
        let mut sets: Vec<Vec<usize>> =
            own.iter().map(|set| set.iter().flat_map(named).collect()).collect();
        sets.push(self.with_labels(link, TABLE));
        sets.push(link.labels.iter().flat_map(|label| named(&label.1)).collect());
        sets.extend(files.iter().map(named));
        // A link with no labels may stand in any column, beside its site or its owner.
        if link.labels.is_empty() && sets.iter().all(Vec::is_empty) {
            sets.extend(own.iter().flatten().chain(&files).map(|name| self.with_cell(name)));
        }
        sets.push(self.with_labels(link, SERVER));
        // The row of a sum says nothing of a link that has its name for a label.
        let is_for_link = |row: &Listed| {
            row.members.is_empty() || (row.name == link.name && !link.members.is_empty())
        };
        for set in &mut sets {
            set.retain(|&at| is_for_link(&self.rows[at]));
        }
        Fitting { inventory: self, sets }
    }

    /// The rows of the table that have this name as the value of any label.
    fn with_cell(&self, name: &str) -> Vec<usize> {
        let name = folded(name);
        let lists = self.by_label[TABLE].values().filter_map(|values| values.get(&name));
        BTreeSet::from_iter(lists.flatten().copied()).into_iter().collect()
    }

    /// The rows that agree with a link in every label that both have.
    fn with_labels(&self, link: &LinkId, origin: usize) -> Vec<usize> {
        let index = &self.by_label[origin];
        let mut shared = folded_labels(&link.labels);
        shared.retain(|(key, _)| index.contains_key(key));
        let lists =
            shared.iter().map(|(key, value)| index[key].get(value).map_or(&[][..], |it| it));
        let agrees = |&row: &usize| {
            let own = folded_labels(&self.rows[row].labels);
            shared.iter().all(|label| own.iter().all(|it| it.0 != label.0 || it.1 == label.1))
        };
        let fewest = lists.min_by_key(|list| list.len()).unwrap_or_default();
        let alike = fewest.iter().copied().filter(agrees).collect();
        let is_shared = |key: &str| shared.iter().any(|label| label.0 == folded(key));
        self.preferring(alike, |row| {
            let mut compared = row.labels.iter().filter(|own| is_shared(&own.0));
            compared.all(|own| link.labels.iter().any(|(_, value)| *value == own.1))
        })
    }

    /// Letter case counts only between rows that differ in nothing else.
    fn preferring(&self, mut alike: Vec<usize>, is_exact: impl Fn(&Listed) -> bool) -> Vec<usize> {
        if alike.iter().any(|&at| is_exact(&self.rows[at])) {
            alike.retain(|&at| is_exact(&self.rows[at]));
        }
        alike
    }
}

impl<'a> Fitting<'a> {
    pub fn places(&self) -> impl Iterator<Item = usize> {
        self.sets.iter().flatten().copied()
    }

    /// The most particular rows for which `has` is true.
    pub fn rows_with(&self, has: impl Fn(&Listed) -> bool) -> Vec<&'a Listed> {
        let rows = |set: &Vec<usize>| {
            let all = BTreeSet::from_iter(set).into_iter().map(|&at| &self.inventory.rows[at]);
            Vec::from_iter(all.filter(|row| has(row)))
        };
        self.sets.iter().map(rows).find(|rows| !rows.is_empty()).unwrap_or_default()
    }

    /// What those rows give for a field. It fails if two give it, and they differ.
    pub fn agreed<T: PartialEq>(
        &self,
        what: &str,
        field: impl Fn(&Listed) -> Option<T>,
    ) -> Result<Option<T>> {
        let rows = self.rows_with(|row| field(row).is_some());
        let Some(&last) = rows.last() else { return Ok(None) };
        let Some(other) = rows.iter().find(|other| field(other) != field(last)) else {
            return Ok(field(last));
        };
        let error = input_error!(
            Ambiguous,
            "both '{}' and '{}' fit this link, and differ in their {what}; give it one row in {}, \
             under its whole name",
            other.name,
            last.name,
            Setting::Capacities
        );
        Err(self.inventory.place(last, error))
    }
}

fn folded_labels(labels: &[(String, String)]) -> Vec<(String, String)> {
    labels.iter().map(|(key, value)| (folded(key), folded(value))).collect()
}

/// What is sent of an inventory to another machine, which makes its own indexes.
#[derive(Deserialize)]
struct Sent {
    file: String,
    rows: Vec<Listed>,
}

impl From<Sent> for Inventory {
    fn from(sent: Sent) -> Self {
        Self::new(sent.file, sent.rows)
    }
}
