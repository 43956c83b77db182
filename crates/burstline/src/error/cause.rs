//! Why something failed.

use serde::{Deserialize, Serialize};

/// Why an [`Error`](crate::Error) happened, with its figures.
///
/// In an error's JSON, `cause` is the variant's name in snake case and `data` holds its fields.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Cause {
    /// There is no such file.
    Missing,
    /// The file is corrupt, of an unknown format, or may not be opened.
    Unreadable,
    /// The file can be read in more than one way. [`Error::option`](crate::Error::option) settles
    /// it, with one of [`Error::choices`](crate::Error::choices).
    Ambiguous,
    /// The file holds no traffic, or the options keep none of it.
    Empty,
    /// The input, or the work that it asks for, passes a limit.
    #[non_exhaustive]
    TooLarge {
        /// The most that is allowed of what the message counts.
        limit: f64,
    },
    /// The trace is too short for the question.
    #[non_exhaustive]
    TooShort {
        /// The fewest slots that would do.
        needed: f64,
    },
    /// An option is malformed, contradicts another, or does not suit the source.
    BadOption,
    /// A number lies outside its range. The message says whether the ends are allowed.
    #[non_exhaustive]
    OutOfRange {
        /// The number that was given.
        value: f64,
        /// The lower end of the range.
        low: f64,
        /// The upper end of the range, which is [`f64::MAX`] if any finite number will do.
        high: f64,
    },
    /// A model is malformed, or describes traffic that cannot exist.
    BadModel,
    /// The sources cannot be joined, or one is a model where a trace is wanted, or the reverse.
    WrongSource,
    /// The method cannot answer this question, though another may.
    NotApplicable,
    /// The capacity is not above the mean rate, so no buffer is enough.
    #[non_exhaustive]
    Overloaded {
        /// The mean amount per second.
        mean_rate: f64,
    },
    /// The output may not be written where it was asked for.
    Unwritable,
    /// Anything else, such as a failure of the machine.
    Other,
}
