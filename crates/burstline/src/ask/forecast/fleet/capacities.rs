//! Which listed capacity is whose.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::ask::forecast::ForecastRequest;
use crate::batch::LinkId;
use crate::error::{Error, Position, Result, Setting, input_error};
use crate::read::Speed;

/// A speed is another metric than the traffic, and is often scraped by a slower job.
const IGNORED_LABELS: [&str; 2] = ["__name__", "job"];

/// The rows of a table of capacities, and then the speeds from a server.
#[derive(Default, Serialize, Deserialize)]
#[serde(from = "Listed")]
pub(super) struct Capacities {
    /// What messages call the table.
    file: String,
    speeds: Vec<Speed>,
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
            speeds = Speed::read(table)?;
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
                all.by_name.entry(speed.name.clone()).or_default().push(index);
            }
            for (key, value) in speed.labels.iter().filter(|it| !IGNORED_LABELS.contains(&&*it.0)) {
                let values = all.by_label[origin].entry(key.clone()).or_default();
                values.entry(value.clone()).or_default().push(index);
            }
        }
        Self { speeds, ..all }
    }

    /// The capacity that is listed for a link. It fails if two are, and they differ.
    pub(super) fn of(&self, link: &LinkId) -> Result<Option<&Speed>> {
        let found: Vec<&Speed> = self.matches(link).iter().map(|&at| &self.speeds[at]).collect();
        let Some(&last) = found.last() else { return Ok(None) };
        match found.iter().find(|other| other.rate != last.rate) {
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
            Some(line) => error.at_position(Position::Line(line)).in_file(&self.file),
            None => error.at_option(Setting::CapacityQuery),
        }
    }

    /// The names in the table that none of these links takes its capacity from.
    pub(super) fn unused(&self, links: impl Iterator<Item = LinkId>) -> Vec<String> {
        let used: HashSet<usize> = links.flat_map(|link| self.matches(&link)).collect();
        let rows = self.speeds.iter().enumerate().filter(|(_, speed)| speed.line.is_some());
        rows.filter(|(index, _)| !used.contains(index)).map(|(_, it)| it.name.clone()).collect()
    }

    /// The speeds that fit a link best.
    pub(super) fn matches(&self, link: &LinkId) -> Vec<usize> {
        let named = |name: &str| self.by_name.get(name).cloned();
        let by_values = || link.labels.iter().filter_map(|it| named(&it.1)).flatten().collect();
        let any = |found: Vec<usize>| (!found.is_empty()).then_some(found);
        let [own, files] = names_of(link);
        (own.iter().find_map(|name| named(name)))
            .or_else(|| any(self.with_labels(link, TABLE)))
            .or_else(|| any(by_values()))
            .or_else(|| files.iter().find_map(|name| named(name)))
            .unwrap_or_else(|| self.with_labels(link, SERVER))
    }

    /// The speeds that agree with a link in every label that both have.
    fn with_labels(&self, link: &LinkId, origin: usize) -> Vec<usize> {
        let index = &self.by_label[origin];
        let shared = || link.labels.iter().filter(|(key, _)| index.contains_key(key));
        let lists = shared().map(|(key, value)| index[key].get(value).map_or(&[][..], |it| it));
        let agrees = |&speed: &usize| {
            let own = &self.speeds[speed].labels;
            shared().all(|label| own.iter().all(|it| it.0 != label.0 || it.1 == label.1))
        };
        let fewest = lists.min_by_key(|list| list.len()).unwrap_or_default();
        fewest.iter().copied().filter(agrees).collect()
    }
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
