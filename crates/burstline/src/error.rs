//! The one error type.

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Whose fault an [`Error`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file or an option is wrong, and the message says how to put it right.
    Input,
    /// The machine failed us, as with a full disk.
    System,
    /// The reader of our output has gone away.
    ClosedPipe,
}

/// A failure, with its place, its cause and, where there is one, the remedy.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl Error {
    /// An error in the user's input. The message should give the cause and the remedy.
    #[doc(hidden)]
    pub fn input(message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Input, message: message.into() }
    }

    /// The same error with its place, such as a file or an option, in front.
    #[doc(hidden)]
    #[must_use]
    pub fn at(self, place: impl Display) -> Self {
        Self { kind: self.kind, message: format!("{place}: {}", self.message) }
    }

    /// Whose fault this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind as Io;
        let (kind, message) = match error.kind() {
            Io::BrokenPipe => (ErrorKind::ClosedPipe, error.to_string()),
            Io::NotFound => (ErrorKind::Input, "no such file or folder; check the path".into()),
            Io::IsADirectory => (ErrorKind::Input, "this is a folder; name a file".into()),
            Io::PermissionDenied
            | Io::NotADirectory
            | Io::InvalidData
            | Io::InvalidInput
            | Io::InvalidFilename
            | Io::UnexpectedEof => (ErrorKind::Input, error.to_string()),
            _ => (ErrorKind::System, error.to_string()),
        };
        Self { kind, message }
    }
}

/// Returns an input error with a formatted message.
macro_rules! refuse {
    ($($message:tt)*) => { return Err($crate::Error::input(format!($($message)*))) };
}
pub(crate) use refuse;

/// Refuses a parameter that is not a finite number above zero.
pub(crate) fn require_positive(name: &str, value: f64) -> Result<f64> {
    if !(value > 0.0 && value.is_finite()) {
        refuse!("{name} is {value}; it must be a finite number above 0");
    }
    Ok(value)
}

/// Refuses a parameter that is not a finite number of at least zero.
pub(crate) fn require_non_negative(name: &str, value: f64) -> Result<f64> {
    if !(value >= 0.0 && value.is_finite()) {
        refuse!("{name} is {value}; it must be a finite number, 0 or more");
    }
    Ok(value)
}

/// Refuses a parameter that does not lie strictly between two limits.
pub(crate) fn require_between(name: &str, value: f64, low: f64, high: f64) -> Result<f64> {
    if !(value > low && value < high) {
        refuse!("{name} is {value}; it must lie strictly between {low} and {high}");
    }
    Ok(value)
}
