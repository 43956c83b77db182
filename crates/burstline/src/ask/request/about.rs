//! What a page says of the request that made it. It names no folder, user or server.

use std::path::Path;

use crate::error::Setting;
use crate::present::ReportOptions;
use crate::read::{Input, LinkFiles};

/// What a page shows in place of each of these.
const SERVER: &str = "SERVER";
const FOLDER: &str = "FOLDER";
const HIDDEN: &str = "HIDDEN";

impl ReportOptions {
    /// Options that name the traffic after its files, and keep their folders and the addresses of
    /// servers off the page.
    ///
    /// ```
    /// use burstline::{Input, ReportOptions};
    ///
    /// let about = ReportOptions::for_inputs(&["taps/1.pcap", "taps/9.pcap"].map(Input::file));
    /// assert_eq!(about.name.as_deref(), Some("1.pcap to 9.pcap"));
    /// ```
    pub fn for_inputs(inputs: &[Input]) -> Self {
        let name = match inputs {
            [] => None,
            [only] => title_of(only),
            [first, .., last] => title_of(first)
                .zip(title_of(last))
                .map(|(first, last)| format!("{first} to {last}")),
        };
        let mut about = Self { name, ..Self::default() };
        about.hide_places_of(inputs);
        about
    }

    /// The value of an option, or with `None` a source, as it should stand in
    /// [`command`](Self::command).
    ///
    /// ```
    /// use burstline::{ReportOptions, Setting};
    ///
    /// assert_eq!(ReportOptions::shown(None, "https://ann@metrics.example"), "SERVER");
    /// assert_eq!(ReportOptions::shown(Some(Setting::Sample), "/home/ann/a.pcap"), "a.pcap");
    /// assert_eq!(ReportOptions::shown(Some(Setting::Capacity), "1Gbit/s"), "1Gbit/s");
    /// ```
    pub fn shown(option: Option<Setting>, value: &str) -> String {
        use Setting::{
            Capacities, CapacityQuery, Counters, Metrics, Output, PasswordFile, Query, Report,
            Sample, Tenant, TokenFile,
        };
        match option {
            None | Some(Capacities | Counters | Metrics | Output | Report | Sample) => {
                place_shown(value)
            }
            // A secret is sometimes given in place of its file.
            Some(PasswordFile | Tenant | TokenFile) => HIDDEN.into(),
            // The labels of a selector name hosts.
            Some(Query | CapacityQuery) => match value.split_once('{') {
                Some((metric, _)) => format!("{metric}{{{HIDDEN}}}"),
                None => value.into(),
            },
            Some(_) => value.into(),
        }
    }

    /// Has rows and messages call these inputs by their files' names alone. The files of a folder
    /// keep their paths below it.
    pub(super) fn hide_places_of(&mut self, inputs: &[Input]) {
        for input in inputs.iter().filter(|input| is_named_by_place(input)) {
            self.aliases.add(input.name(), &place_shown(input.name()));
            let files = input.files_within().ok().flatten().unwrap_or_default();
            for name in
                files.iter().map(|file| file.name().to_owned()).chain(names_of_pairs(&files))
            {
                let path = Path::new(&name);
                let below = path.strip_prefix(input.name()).unwrap_or(path);
                self.aliases.add(&name, &below.to_string_lossy());
            }
        }
        let placed: Vec<Input> =
            inputs.iter().filter(|it| is_named_by_place(it)).cloned().collect();
        for name in names_of_pairs(&placed) {
            self.aliases.add(&name, &place_shown(&name));
        }
    }
}

/// The two files of a link go by a name that neither has.
fn names_of_pairs(inputs: &[Input]) -> impl Iterator<Item = String> + use<> {
    LinkFiles::among(inputs)
        .into_iter()
        .filter(|it| it.inputs.len() > 1)
        .map(|it| it.name().to_owned())
}

/// A name that a program chose, such as `xe-0/0/1`, is no path.
fn is_named_by_place(input: &Input) -> bool {
    let name = Path::new(input.name());
    input.path() == Some(name) || name.is_absolute() || input.name().contains("://")
}

fn place_shown(place: &str) -> String {
    let path = Path::new(place);
    if place.contains("://") {
        return SERVER.into();
    }
    match path.file_name() {
        Some(name) if !path.is_dir() => name.to_string_lossy().into_owned(),
        _ => FOLDER.into(),
    }
}

/// What a heading may call an input, if anything.
fn title_of(input: &Input) -> Option<String> {
    let title = match input.path() {
        Some(path) => place_shown(&path.to_string_lossy()),
        None if is_named_by_place(input) => place_shown(input.name()),
        None => input.name().to_owned(),
    };
    (![SERVER, FOLDER, "-"].contains(&&*title)).then_some(title)
}
