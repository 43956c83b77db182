//! What a series is of, and which series are the two directions of one link.

use std::collections::HashSet;

use super::direction::{Mention, Reading, mentions, pairs, with_singles};
use crate::read::lists::titles::plain_words;
use crate::read::port::{self, Role};
use crate::read::quantity::{Scale, words_of};
use crate::read::{Labels, Series};

/// The key of the label that says only which direction a series is.
pub const DIRECTION: &str = "direction";
/// The words of a title that say only that it is traffic.
const GENERAL: [&str; 14] = [
    "traffic",
    "bytes",
    "octets",
    "bits",
    "if",
    "hc",
    "node",
    "network",
    "net",
    "bandwidth",
    "throughput",
    "rate",
    "data",
    "delta",
];
/// What a port counts beside its traffic.
const COUNTS: [&str; 17] = [
    "packets",
    "pkts",
    "pck",
    "errors",
    "errs",
    "err",
    "drops",
    "drop",
    "dropped",
    "discards",
    "cmp",
    "mcst",
    "multicast",
    "broadcast",
    "ucast",
    "nucast",
    "fifo",
];
/// What stands beside a port's two directions, where it has no direction itself.
const FIGURES: [&str; 7] = ["total", "speed", "highspeed", "capacity", "mtu", "operstatus", "util"];

/// A title, such as a column's or a metric's, and the labels beside it.
#[derive(Clone, Default)]
pub struct Subject {
    pub title: String,
    pub labels: Labels,
}

/// One link among some series.
pub struct Found {
    pub subject: Subject,
    /// The places of its series. Of two, the inbound one is first.
    pub places: Vec<usize>,
}

impl Subject {
    pub fn of(series: &Series) -> Self {
        let mut title = series.title.clone();
        let mut labels = series.labels.clone();
        // CloudWatch's title is a label, beside the number of its query.
        let is_title = |(key, value): &(String, String)| key == "Label" && *value == title;
        let is_cloudwatch = labels.iter().any(is_title);
        labels.retain(|(key, _)| key != "__name__" && !is_cloudwatch);
        // A dashboard's export has the labels in its titles.
        if let Some((metric, _)) = title.split_once('{').filter(|_| title.ends_with("\"}")) {
            labels.extend(labels_in(&title));
            title = metric.to_owned();
        }
        // One host's name says nothing of the ports in its columns.
        let has_port = !port::with_role(&series.about, |role| role == Role::Port).is_empty();
        if has_port || !labels.is_empty() {
            labels.extend_from_slice(&series.about);
        }
        Self { title, labels }
    }

    /// The ways to take it for a direction: first by all that it says, and then by only what lasts.
    fn readings(&self) -> Vec<Reading<Self>> {
        let lasting =
            Self { title: without_unit(&self.title).into(), labels: port::identity(&self.labels) };
        let mut all = self.readings_by(self, true);
        all.extend(self.readings_by(&lasting, false));
        all
    }

    /// `compared` is what the other direction must share. Unless `is_whole`, a label for the
    /// direction may differ beside the word in the title.
    fn readings_by(&self, compared: &Self, is_whole: bool) -> Vec<Reading<Self>> {
        let labels_but = |skipped: &str| {
            let is_compared = |key: &str| key != skipped && (is_whole || key != DIRECTION);
            Vec::from_iter(compared.labels.iter().filter(|label| is_compared(&label.0)))
        };
        let mut all = Vec::new();
        for mention in mentions(&compared.title) {
            let key = format!("{is_whole}{}{:?}", mention.key(), labels_but(""));
            let mut link = Self { title: mention.rest(), labels: self.labels.clone() };
            link.labels.retain(|label| is_whole || label.0 != DIRECTION);
            all.push(Reading { direction: mention.direction, key, link });
        }
        // Ports called `fw-in` and `fw-out` are two links, if their titles have directions.
        let may_be_in_port = all.is_empty();
        let is_searched = |role| role == Role::Part || (role == Role::Port && may_be_in_port);
        let mut searched = port::with_role(&self.labels, is_searched);
        for label in &self.labels {
            if port::is_unknown(&label.0) && !searched.contains(label) && is_whole {
                searched.push(label.clone());
            }
        }
        for (label, value) in &searched {
            for mention in mentions(value) {
                let title = &compared.title;
                let others = labels_but(label);
                let key = format!("{is_whole}{label}\0{}\0{title}{others:?}", mention.key());
                let link = self.without(label, &mention);
                all.push(Reading { direction: mention.direction, key, link });
            }
        }
        all
    }

    /// The same without a direction in one label. What is left of a metric's name joins the title.
    fn without(&self, key: &str, mention: &Mention) -> Self {
        let mut link = self.clone();
        let rest = mention.rest();
        if particular_words(&rest).is_empty() {
            link.labels.retain(|label| label.0 != key);
            if !rest.is_empty() {
                link.title = rest;
            }
        } else if let Some(label) = link.labels.iter_mut().find(|label| label.0 == key) {
            label.1 = rest;
        }
        link
    }

    /// Which port it is of, whatever it counts.
    fn port(&self) -> (Labels, Vec<String>) {
        (port::identity(&self.labels), particular_words(&self.title))
    }
}

impl Found {
    fn is_traffic_both_ways(&self) -> bool {
        self.places.len() == 2 && !self.may_be_aside()
    }

    /// Whether it is no link if its port has traffic in both directions.
    fn may_be_aside(&self) -> bool {
        let words = words_of(&without_direction(&self.subject.title));
        let has = |kind: &[&str]| {
            let is_such =
                |word: &str| is_made_of(word, &[&GENERAL, kind]) && !is_made_of(word, &[&GENERAL]);
            words.iter().any(|word| is_such(&word.to_lowercase()))
        };
        has(&COUNTS) || (self.places.len() == 1 && has(&FIGURES))
    }
}

/// The links that series with these subjects make, in their order. Where a port has traffic in both
/// directions, its packets, its errors and its totals are left out.
pub fn links_among(subjects: &[Subject]) -> Vec<Found> {
    let paired = pairs(subjects.iter().map(Subject::readings).collect());
    let found = |(places, link): (Vec<usize>, Option<Subject>)| Found {
        subject: link.unwrap_or_else(|| subjects[places[0]].clone()),
        places,
    };
    let mut all: Vec<Found> = with_singles(paired, subjects.len()).into_iter().map(found).collect();
    let whole = all.iter().filter(|link| link.is_traffic_both_ways());
    let ports: HashSet<_> = whole.map(|link| link.subject.port()).collect();
    if !ports.is_empty() {
        all.retain(|link| !(link.may_be_aside() && ports.contains(&link.subject.port())));
    }
    all
}

/// The words of a title that may say whose series it is.
pub fn particular_words(title: &str) -> Vec<String> {
    let mut words = plain_words(&without_direction(title));
    words.retain(|word| !is_made_of(word, &[&GENERAL, &COUNTS, &FIGURES]));
    words
}

fn without_direction(title: &str) -> String {
    mentions(title).first().map_or(title.to_owned(), Mention::rest)
}

fn is_made_of(word: &str, lists: &[&[&str]]) -> bool {
    let mut rests = lists.iter().copied().flatten().filter_map(|start| word.strip_prefix(start));
    word.is_empty() || rests.any(|rest| is_made_of(rest, lists))
}

/// A title without a unit in brackets at its end.
pub fn without_unit(title: &str) -> &str {
    let parts = title.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
    match parts {
        Some((name, unit)) if Scale::parse(unit).is_some_and(|it| it.unit.is_some()) => {
            name.trim_end()
        }
        _ => title,
    }
}

/// The labels in the name of a series, such as `ifHCInOctets{ifName="eth0"}` or `in{port=7}`.
pub fn labels_in(name: &str) -> Labels {
    let within = name.strip_suffix('}').and_then(|name| name.split_once('{')).map_or("", |it| it.1);
    let pair = |(key, value): (&str, &str)| (key.trim().to_owned(), value.to_owned());
    match within.strip_suffix('"') {
        Some(within) => {
            within.split("\",").filter_map(|it| it.split_once("=\"")).map(pair).collect()
        }
        None => within.split(',').filter_map(|it| it.split_once('=')).map(pair).collect(),
    }
}
