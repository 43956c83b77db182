//! Reasons to doubt an answer. Every warning is put into words here, in a file for each topic.
//!
//! # How to raise a warning
//!
//! Make a variant of the topic's enum from your figures, and convert it:
//!
//! ```text
//! warnings.push(FitWarning::FewSlots { slots }.into());
//! ```
//!
//! A new warning is a variant, and an arm that gives its code and its words. The variant's name and
//! fields become the warning's `data`, which users rely on, so name them well and do not rename
//! them. Times are in seconds, amounts in the source's unit, rates in that unit per second, and
//! shares run from 0 to 1. The words give the cause and the remedy, and name an option with a
//! [`Setting`](crate::Setting), as errors do.

mod capture;
mod code;
mod counters;
mod fit;
mod fleet;
mod forecast;
mod formula;
mod generate;
mod json;
mod moment;
mod network;
mod reading;
mod sample;
mod simulation;
mod sizing;
mod store;
#[cfg(test)]
mod tests;
mod traffic;
mod transfers;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

pub(crate) use self::capture::CaptureWarning;
pub use self::code::WarningCode;
pub(crate) use self::counters::{CounterWarning, Treatment};
pub(crate) use self::fit::FitWarning;
pub(crate) use self::fleet::FleetWarning;
pub(crate) use self::forecast::ForecastWarning;
pub(crate) use self::formula::FormulaWarning;
pub(crate) use self::generate::GenerateWarning;
pub(crate) use self::moment::{Day, Moment, show_clock};
pub(crate) use self::network::NetworkWarning;
pub(crate) use self::reading::ReadingWarning;
pub(crate) use self::sample::SampleWarning;
pub(crate) use self::simulation::SimulationWarning;
pub(crate) use self::sizing::{SizingWarning, Sought};
pub(crate) use self::store::StoreWarning;
pub(crate) use self::traffic::{CycleHandling, LevelShift, TrafficWarning};
pub(crate) use self::transfers::TransferWarning;
use crate::error::{Spelling, Text, text};

/// A reason to doubt an answer, with its cause and its remedy in words, and its figures as data.
///
/// Its JSON has `code`, `message` and `data`. Two warnings are equal if their codes and their
/// messages are.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Warning {
    /// What the warning is about.
    pub code: WarningCode,
    data: Map<String, Value>,
    text: Text,
}

impl Warning {
    /// The figures of the message, in seconds and in the source's unit.
    ///
    /// `reason` tells apart the warnings that share a code, and so which other keys there are.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("polls.csv");
    /// std::fs::write(&path, "time,value\n0,5\n60,3\n120,4\n180,1\n")?;
    /// let trace = burstline::Trace::read(&[path], &Default::default())?;
    /// let data = trace.warnings()[0].data();
    /// assert_eq!(data["reason"], "assumed_amounts");
    /// assert_eq!(data["step"], 60.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn data(&self) -> &Map<String, Value> {
        &self.data
    }

    /// Whether it says that some readings or slots were left out for passing the port's speed.
    pub(crate) fn is_about_speed(&self) -> bool {
        self.code == WarningCode::Impossible && self.data.contains_key("speed")
    }

    /// The cause and the remedy, with options under their names in this library.
    pub fn message(&self) -> String {
        self.message_in(Spelling::Rust)
    }

    /// The message, with its options spelt for one front end.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("polls.csv");
    /// std::fs::write(&path, "time,value\n0,5\n60,3\n120,4\n180,1\n")?;
    /// let trace = burstline::Trace::read(&[path], &Default::default())?;
    /// assert!(trace.warnings()[0].message_in(burstline::Spelling::Command).contains("--as"));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn message_in(&self, spelling: Spelling) -> String {
        self.text.spelt(spelling)
    }

    /// The message, for use within another.
    pub(crate) fn text(&self) -> &Text {
        &self.text
    }

    /// The same warning, about one file.
    #[must_use]
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.data.insert("file".into(), name.into());
        Self { text: text!("{name}: {}", self.text), ..self }
    }

    /// The same warning in a summary of many links: `name` raised it, and `more` others its code.
    #[must_use]
    pub(crate) fn for_links(mut self, name: &str, more: usize) -> Self {
        self.data.insert("link".into(), name.into());
        self.data.insert("more_links".into(), more.into());
        let text = match more {
            0 => text!("{name}: {}", self.text),
            // A date or a size in the remedy would be wrong for the others.
            _ => text!("{name} (and {more} more, each with its own figures): {}", self.text),
        };
        Self { text, ..self }
    }

    /// The warning for a variant of a topic's enum, which gives it its data.
    fn of(figures: &impl Serialize, (code, text): (WarningCode, Text)) -> Self {
        let data = match serde_json::to_value(figures) {
            Ok(Value::Object(data)) => data,
            _ => Map::new(),
        };
        Self { code, data, text }
    }
}

impl PartialEq for Warning {
    fn eq(&self, other: &Self) -> bool {
        self.code == other.code && self.message() == other.message()
    }
}

impl Eq for Warning {}

/// Lists the topics. Each is an enum with a method `words`, which gives a code and a [`Text`].
macro_rules! topics {
    ($($topic:ty),*) => {
        $(impl From<$topic> for Warning {
            fn from(figures: $topic) -> Self {
                Self::of(&figures, figures.words())
            }
        })*

        /// The warning that has this data, if it is of a known topic.
        fn from_data(data: &Value) -> Option<Warning> {
            $(if let Ok(figures) = <$topic>::deserialize(data) {
                return Some(figures.into());
            })*
            None
        }
    };
}

topics!(
    ReadingWarning,
    CaptureWarning,
    CounterWarning,
    StoreWarning,
    TrafficWarning,
    TransferWarning,
    FitWarning,
    FleetWarning,
    ForecastWarning,
    FormulaWarning,
    SampleWarning,
    SimulationWarning,
    SizingWarning,
    NetworkWarning,
    GenerateWarning
);
