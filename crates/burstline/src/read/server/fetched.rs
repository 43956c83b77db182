//! The samples that a server gave, in the form that the reader of Prometheus's answers takes.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::io::{self, Cursor, Read};

use serde::{Deserialize, Serialize};

use crate::read::Labels;
use crate::read::port::{self, Point};
use crate::trace::clock::to_nanos;
use crate::warning::{StoreWarning, Warning};

/// Samples that span less than this share of the stretch are worth a word.
const LEAST_SHARE: f64 = 0.9;

/// All that a server gave for one query.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Fetched {
    pub(in crate::read) series: Vec<Series>,
    /// The server's own warnings.
    pub(super) warnings: Vec<String>,
    /// The seconds that were asked for, if the user chose them.
    pub(super) stretch: Option<f64>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(in crate::read) struct Series {
    pub labels: BTreeMap<String, String>,
    /// Each time in seconds since 1970, and its value.
    pub samples: Vec<(f64, f64)>,
}

impl Series {
    /// Its name as Prometheus writes it.
    pub fn name(&self) -> String {
        let others = self.labels.iter().filter(|label| label.0 != "__name__");
        let pairs: Vec<_> = others.map(|(name, value)| format!("{name}=\"{value}\"")).collect();
        format!("{}{{{}}}", self.labels.get("__name__").map_or("", |name| name), pairs.join(","))
    }

    /// The time of its last sample.
    pub(super) fn last_time(&self) -> f64 {
        self.samples.last().map_or(f64::MIN, |sample| sample.0)
    }

    pub fn label_list(&self) -> Labels {
        self.labels.clone().into_iter().collect()
    }

    fn points(&self) -> Vec<Point> {
        self.samples.iter().map(|&(time, value)| (to_nanos(time), value)).collect()
    }

    fn to_json(&self) -> String {
        let mut text = format!(r#"{{"metric":{},"values":["#, serde_json::json!(self.labels));
        for (time, value) in &self.samples {
            // Writing to a string cannot fail.
            let _ = write!(text, r#"[{time},"{value}"],"#);
        }
        text.truncate(text.trim_end_matches(',').len());
        text + "]}"
    }
}

impl Fetched {
    /// The places of the series of each port, of which the first has its newest labels.
    pub fn ports(&self) -> Vec<Vec<usize>> {
        let labels: Vec<_> = self.series.iter().map(Series::label_list).collect();
        port::ports(&labels, |index| self.series[index].points())
    }

    /// The series in these places by themselves.
    pub fn part(&self, places: &[usize]) -> Self {
        let series = places.iter().map(|&place| self.series[place].clone()).collect();
        Self { series, warnings: self.warnings.clone(), stretch: self.stretch }
    }

    /// The series with exactly these lasting labels. A selector also matches those that have more.
    pub(super) fn only(mut self, identity: &Labels) -> Self {
        self.series.retain(|series| {
            let mut labels = series.label_list();
            labels.retain(|label| label.0 != "__name__");
            port::identity(&labels) == *identity
        });
        self
    }

    /// The series of the port that was polled last, where an earlier one had the same name.
    pub(super) fn latest_port(self) -> Self {
        let last_time = |port: &Vec<usize>| self.series[port[0]].last_time();
        match self.ports().into_iter().max_by(|a, b| last_time(a).total_cmp(&last_time(b))) {
            Some(port) if port.len() < self.series.len() => self.part(&port),
            _ => self,
        }
    }

    /// The reasons to doubt a series of these whose samples run from `first` to `last`.
    pub fn doubts(&self, first: f64, last: f64, samples: u64) -> Vec<Warning> {
        let warned = |words: &String| StoreWarning::ServerWarned { words: words.clone() };
        // Up to one step passes before the first sample, and after the last.
        let steps = samples.saturating_sub(1).max(1) as f64;
        let share = self.stretch.map_or(1.0, |all| (last - first) * (steps + 2.0) / steps / all);
        let short =
            (share < LEAST_SHARE).then_some(StoreWarning::ShortOfStretch { first, last, share });
        self.warnings.iter().map(warned).chain(short).map(Warning::from).collect()
    }

    /// One answer of the API, which is written a series at a time as it is read.
    pub fn as_json(&self) -> impl Read + Send {
        const START: &str = r#"{"status":"success","data":{"resultType":"matrix","result":["#;
        let part = |(index, series): (usize, &Series)| {
            if index == 0 { series.to_json() } else { format!(",{}", series.to_json()) }
        };
        let parts = self.series.iter().enumerate().map(part);
        Joined { in_hand: Cursor::new(START.into()), rest: parts.chain(["]}}".into()]) }
    }
}

/// Parts of a text, read one after another.
struct Joined<I> {
    in_hand: Cursor<String>,
    rest: I,
}

impl<I: Iterator<Item = String>> Read for Joined<I> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.in_hand.position() == self.in_hand.get_ref().len() as u64 {
            self.in_hand = Cursor::new(self.rest.next().unwrap_or_default());
        }
        self.in_hand.read(room)
    }
}
