//! Which listed capacity is whose.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::ask::forecast::ForecastRequest;
use crate::batch::LinkId;
use crate::error::{Error, Result, Setting, input_error};
use crate::read::Speed;
use crate::text::folded;
use crate::units::Unit;

/// A speed is another metric than the traffic, and is often scraped by a slower job.
const IGNORED_LABELS: [&str; 2] = ["__name__", "job"];

/// The rows of a table of capacities, and then the speeds from a server.
#[derive(Default, Serialize, Deserialize)]
#[serde(from = "Listed")]
pub(super) struct Capacities {
    /// What messages call the table.
    file: String,
    speeds: Vec<Speed>,
    /// Names, keys and values are all [`folded`] in these indexes.
    #[serde(skip)]
    by_name: HashMap<String, Vec<usize>>,
    /// For each key of a label, the speeds that have each of its values.
    #[serde(skip)]
    by_label: [HashMap<String, HashMap<String, Vec<usize>>>; 2],
}

/// The places of the table and of the server in [`Capacities::by_label`].
const TABLE: usize = 0;
const SERVER: usize = 1;

impl Capacities {
    pub(super) fn gather(request: &ForecastRequest) -> Result<Self> {
        let mut file = String::new();
        let mut speeds = Vec::new();
        if let Some(table) = &request.capacities {
            file = table.name().into();
            speeds = Speed::read(table, request.files.reading.decimal)?;
        }
        if let Some(query) = &request.capacity_query {
            let effort = &request.options.size.effort;
            for input in &request.files.inputs {
                speeds.extend(Speed::fetch(input, query, &request.reading(), effort)?);
            }
        }
        Ok(Self::new(file, speeds))
    }

    fn new(file: String, speeds: Vec<Speed>) -> Self {
        let mut all = Self { file, ..Self::default() };
        for (index, speed) in speeds.iter().enumerate() {
            let origin = if speed.line.is_some() { TABLE } else { SERVER };
            if origin == TABLE {
                all.by_name.entry(folded(&speed.name)).or_default().push(index);
            }
            for (key, value) in speed.labels.iter().filter(|it| !IGNORED_LABELS.contains(&&*it.0)) {
                let values = all.by_label[origin].entry(folded(key)).or_default();
                values.entry(folded(value)).or_default().push(index);
            }
        }
        Self { speeds, ..all }
    }

    /// The capacity that is listed for a link. It fails if two are, and they differ.
    pub(super) fn of(&self, link: &LinkId) -> Result<Option<&Speed>> {
        let found: Vec<&Speed> = self.matches(link).iter().map(|&at| &self.speeds[at]).collect();
        let Some(&last) = found.last() else { return Ok(None) };
        match found.iter().find(|other| !is_same_rate(&other.rate, &last.rate)) {
            None => Ok(Some(last)),
            Some(other) => Err(self.place(
                last,
                input_error!(
                    Ambiguous,
                    "both '{}' at {} and '{}' at {} fit this link; give it one row in {}, under its \
                     whole name",
                    other.name,
                    other.rate,
                    last.name,
                    last.rate,
                    Setting::Capacities
                ),
            )),
        }
    }

    /// An error in a listed capacity, with its place.
    pub(super) fn place(&self, speed: &Speed, error: Error) -> Error {
        match speed.line {
            Some(position) => error.at_position(position).in_file(&self.file),
            None => error.at_option(Setting::CapacityQuery),
        }
    }

    /// The names in the table that none of these links takes its capacity from.
    pub(super) fn unused(&self, links: impl Iterator<Item = LinkId>) -> Vec<String> {
        let used: HashSet<usize> = links.flat_map(|link| self.matches(&link)).collect();
        let rows = self.speeds.iter().enumerate().filter(|(_, speed)| speed.line.is_some());
        let rows = rows.filter(|(_, speed)| !speed.may_be_total());
        rows.filter(|(index, _)| !used.contains(index)).map(|(_, it)| it.name.clone()).collect()
    }

    /// The speeds that fit a link best.
    pub(super) fn matches(&self, link: &LinkId) -> Vec<usize> {
        let named = |name: &str| {
            let alike = self.by_name.get(&folded(name))?.clone();
            Some(self.preferring(alike, |speed| speed.name == name))
        };
        let by_values = || link.labels.iter().filter_map(|it| named(&it.1)).flatten().collect();
        let any = |found: Vec<usize>| (!found.is_empty()).then_some(found);
        let [own, files] = names_of(link);
        (own.iter().find_map(|name| named(name)))
            .or_else(|| any(self.with_labels(link, TABLE)))
            .or_else(|| any(by_values()))
            .or_else(|| files.iter().find_map(|name| named(name)))
            .or_else(|| {
                // A link with no labels may stand in any column, beside its site or its owner.
                let mut names = own.iter().chain(&files).filter(|_| link.labels.is_empty());
                names.find_map(|name| any(self.with_cell(name)))
            })
            .unwrap_or_else(|| self.with_labels(link, SERVER))
    }

    /// The rows of the table that have this name as the value of any label.
    fn with_cell(&self, name: &str) -> Vec<usize> {
        let name = folded(name);
        let lists = self.by_label[TABLE].values().filter_map(|values| values.get(&name));
        BTreeSet::from_iter(lists.flatten().copied()).into_iter().collect()
    }

    /// The speeds that agree with a link in every label that both have.
    fn with_labels(&self, link: &LinkId, origin: usize) -> Vec<usize> {
        let index = &self.by_label[origin];
        let mut shared = folded_labels(&link.labels);
        shared.retain(|(key, _)| index.contains_key(key));
        let lists =
            shared.iter().map(|(key, value)| index[key].get(value).map_or(&[][..], |it| it));
        let agrees = |&speed: &usize| {
            let own = folded_labels(&self.speeds[speed].labels);
            shared.iter().all(|label| own.iter().all(|it| it.0 != label.0 || it.1 == label.1))
        };
        let fewest = lists.min_by_key(|list| list.len()).unwrap_or_default();
        let alike = fewest.iter().copied().filter(agrees).collect();
        let is_shared = |key: &str| shared.iter().any(|label| label.0 == folded(key));
        self.preferring(alike, |speed| {
            let mut compared = speed.labels.iter().filter(|own| is_shared(&own.0));
            compared.all(|own| link.labels.iter().any(|(_, value)| *value == own.1))
        })
    }

    /// Letter case counts only between speeds that differ in nothing else.
    fn preferring(&self, mut alike: Vec<usize>, is_exact: impl Fn(&Speed) -> bool) -> Vec<usize> {
        if alike.iter().any(|&at| is_exact(&self.speeds[at])) {
            alike.retain(|&at| is_exact(&self.speeds[at]));
        }
        alike
    }
}

fn folded_labels(labels: &[(String, String)]) -> Vec<(String, String)> {
    labels.iter().map(|(key, value)| (folded(key), folded(value))).collect()
}

/// Whether two figures are one rate, however each is spelt.
fn is_same_rate(one: &str, other: &str) -> bool {
    let in_units = |rate: &str| [Unit::bits(), Unit::bytes()].map(|it| it.parse_rate(rate).ok());
    one == other || (in_units(one)[0].is_some() && in_units(one) == in_units(other))
}

/// What a table may call a link, and its file, the most particular first.
fn names_of(link: &LinkId) -> [Vec<String>; 2] {
    // A file goes by any end of its path, with or without its extensions.
    let starts = link.input.match_indices(std::path::is_separator).map(|(at, _)| at + 1);
    let ends = [0].into_iter().chain(starts).map(|start| Path::new(&link.input[start..]));
    let bare = |path: &Path| path.with_extension("");
    let files: Vec<String> = (ends.flat_map(|path| [path.into(), bare(path), bare(&bare(path))]))
        .map(|path| path.to_string_lossy().into_owned())
        .collect();
    // A column's title may end in its unit.
    let series = link.series.iter().flat_map(|name| {
        let unit = name.rfind(['(', '[']).filter(|_| name.ends_with([')', ']']));
        [&**name, name[..unit.unwrap_or(name.len())].trim_end()]
    });
    let values: Vec<&str> = link.labels.iter().map(|(_, value)| &**value).collect();
    let own: Vec<String> =
        series.map(String::from).chain((!values.is_empty()).then(|| values.join(" "))).collect();
    let both = files.iter().flat_map(|file| own.iter().map(move |own| format!("{file}: {own}")));
    [[link.name.clone()].into_iter().chain(both).chain(own.clone()).collect(), files]
}

/// What is sent of the capacities to another machine, which makes its own indexes.
#[derive(Deserialize)]
struct Listed {
    file: String,
    speeds: Vec<Speed>,
}

impl From<Listed> for Capacities {
    fn from(listed: Listed) -> Self {
        Self::new(listed.file, listed.speeds)
    }
}
