//! The one error type, and the names of options that errors and warnings share.
//!
//! # How to raise an error
//!
//! `refuse!` returns an input error, and `input_error!` only makes one. Each takes a variant of
//! [`Cause`] and then the arguments of `format!`. The message gives the cause, a semicolon and the
//! remedy. Never write a flag into it: pass a [`Setting`] or a `Job` after the string, and each
//! front end will spell it in its own way.
//!
//! ```text
//! refuse!(BadOption, "{format} has no sheets; leave out {}", Setting::Sheet);
//! refuse!(TooShort { needed: FEWEST }, "too few slots; use {}", Setting::Method.set_to("replay"));
//! refuse!(WrongSource, "this is a trace; make a model of it with {}", Job::Fit);
//! refuse!(Unreadable, at = Position::Line(number), "a quotation mark is never closed; close it");
//! require_positive(Setting::Capacity, capacity)?;
//!
//! input_error!(Ambiguous, "there are several series; choose one with {}", Setting::Column)
//!     .with_choices(Setting::Column, names)
//! ```
//!
//! The first option in the message becomes [`Error::option`], and the values that the message
//! gives it become [`Error::choices`]. Each layer that the error passes through adds what it knows
//! of the place, with [`Error::in_file`] and the like. `text!` makes a part of a message, and
//! `Error::text` lends an error's words to another message.

mod cause;
mod json;
mod place;
mod require;
mod setting;
mod spelling;
#[cfg(test)]
mod tests;
mod text;
mod words;

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

pub use self::cause::Cause;
pub use self::place::Place;
pub(crate) use self::place::Position;
pub(crate) use self::require::{require_between, require_non_negative, require_positive};
pub(crate) use self::setting::Job;
pub use self::setting::Setting;
pub use self::spelling::Spelling;
pub(crate) use self::text::{Draft, Phrase, Text, text};
pub(crate) use self::words::{unknown_word, words};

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
///
/// Its JSON has `kind`, `message`, `cause`, `data` (the figures of the cause), `place`, `option`
/// and `choices`. Two errors are equal if their kinds and their messages are.
#[derive(Clone)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` stays small in the readers' inner loops.
#[derive(Clone, Serialize, Deserialize)]
struct Details {
    kind: ErrorKind,
    cause: Cause,
    /// The whole message, with the place in front.
    text: Text,
    place: Place,
    option: Option<Setting>,
    choices: Vec<String>,
}

impl Error {
    /// An error in the user's input, for a front end that makes checks of its own.
    ///
    /// The message should give the cause and the remedy. It is shown as it is in every spelling.
    ///
    /// ```
    /// use burstline::{Cause, Error, ErrorKind};
    ///
    /// let error = Error::new(Cause::Empty, "no link is listed; name one");
    /// assert_eq!(error.kind(), ErrorKind::Input);
    /// ```
    pub fn new(cause: Cause, message: impl Into<String>) -> Self {
        Self::from_text(cause, Text::plain(message))
    }

    pub(crate) fn from_text(cause: Cause, text: Text) -> Self {
        let option = text.first_setting();
        let place = Place::default();
        let choices = option.map(|option| text.values_of(option)).unwrap_or_default();
        Self(Box::new(Details { kind: ErrorKind::Input, cause, text, place, option, choices }))
    }

    /// Whose fault this is.
    ///
    /// ```
    /// let error = burstline::parse_time("soon").unwrap_err();
    /// assert_eq!(error.kind(), burstline::ErrorKind::Input);
    /// ```
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Why it happened.
    ///
    /// ```
    /// use burstline::{Cause, Ppbp};
    ///
    /// let error = Ppbp::new(200.0, 25_000.0, 0.02, 2.5).unwrap_err();
    /// assert!(matches!(error.cause(), Cause::OutOfRange { value: 2.5, high: 2.0, .. }));
    /// ```
    pub fn cause(&self) -> Cause {
        self.0.cause
    }

    /// Where in the input it lies.
    ///
    /// ```
    /// use burstline::{Cause, Error};
    ///
    /// let error = Error::new(Cause::Empty, "it has no rows").in_file("polls.csv");
    /// assert_eq!(error.place().file.as_deref(), Some("polls.csv"));
    /// assert_eq!(error.place().line, None);
    /// ```
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The option that is at fault, or that would put things right.
    ///
    /// ```
    /// use burstline::{Cause, Error, Setting};
    ///
    /// let error = Error::new(Cause::BadOption, "it is empty").at_option(Setting::Sheet);
    /// assert_eq!(error.option(), Some(Setting::Sheet));
    /// ```
    pub fn option(&self) -> Option<Setting> {
        self.0.option
    }

    /// The values to choose from for [`option`](Self::option), where they can be listed.
    ///
    /// ```
    /// use burstline::{Cause, Error, Setting};
    ///
    /// let error = Error::new(Cause::Ambiguous, "there are two links; choose one")
    ///     .with_choices(Setting::Column, ["eth0", "eth1"]);
    /// assert_eq!(error.choices(), ["eth0", "eth1"]);
    /// ```
    pub fn choices(&self) -> &[String] {
        &self.0.choices
    }

    /// The message, with its options spelt for one front end. `Display` spells them for Rust.
    ///
    /// ```
    /// use burstline::{Cause, Error, Setting, Spelling};
    ///
    /// let error = Error::new(Cause::BadOption, "it is empty").at_option(Setting::TimeColumn);
    /// assert_eq!(error.message_in(Spelling::Command), "--time-column: it is empty");
    /// assert_eq!(error.message_in(Spelling::Python), "`time_column=`: it is empty");
    /// ```
    pub fn message_in(&self, spelling: Spelling) -> String {
        self.0.text.spelt(spelling)
    }

    /// The same error, in a file.
    ///
    /// ```
    /// let error = burstline::Error::new(burstline::Cause::Empty, "it has no rows");
    /// assert_eq!(error.in_file("polls.csv").to_string(), "polls.csv: it has no rows");
    /// ```
    #[must_use]
    pub fn in_file(mut self, name: impl Display) -> Self {
        self.0.place.file = Some(name.to_string());
        self.at(name)
    }

    /// The same error, in the value of an option.
    ///
    /// ```
    /// let error = burstline::parse_time("soon").unwrap_err().at_option(burstline::Setting::Delay);
    /// assert!(error.to_string().starts_with("`delay`: 'soon' is not"));
    /// ```
    #[must_use]
    pub fn at_option(mut self, option: Setting) -> Self {
        self.0.option = Some(option);
        self.at(option)
    }

    /// The same error, with the option that settles it and the values to choose from.
    ///
    /// ```
    /// use burstline::{Cause, Error, Setting};
    ///
    /// let error = Error::new(Cause::Ambiguous, "there are two links; choose one")
    ///     .with_choices(Setting::Column, ["eth0", "eth1"]);
    /// assert_eq!(error.option(), Some(Setting::Column));
    /// assert_eq!(error.choices().len(), 2);
    /// ```
    #[must_use]
    pub fn with_choices(
        mut self,
        option: Setting,
        choices: impl IntoIterator<Item = impl Display>,
    ) -> Self {
        self.0.option = Some(option);
        self.0.choices = choices.into_iter().map(|choice| choice.to_string()).collect();
        self
    }

    /// The same error, at a line, a row or a byte of its file.
    #[must_use]
    pub(crate) fn at_position(mut self, position: Position) -> Self {
        self.0.place.set(position);
        self.at(position)
    }

    /// The same error, on a line that the message names already.
    #[must_use]
    pub(crate) fn on_line(mut self, line: u64) -> Self {
        self.0.place.line = Some(line);
        self
    }

    /// The same error, in the column that has this index from 0. The message names it already.
    #[must_use]
    pub(crate) fn in_column(mut self, index: usize) -> Self {
        self.0.place.column = Some(index + 1);
        self
    }

    /// The same error, in the component of a model that has this index from 0.
    #[must_use]
    pub(crate) fn in_component(mut self, index: usize) -> Self {
        self.0.place.component = Some(index + 1);
        self.at(format_args!("component {}", index + 1))
    }

    /// The message, for use within another.
    pub(crate) fn text(&self) -> &Text {
        &self.0.text
    }

    /// The same error, with a sentence more.
    pub(crate) fn with_note(mut self, note: Text) -> Self {
        self.0.text = text!("{}; {}", self.0.text, note);
        self
    }

    /// The same error with some words in front that say where it happened.
    #[must_use]
    pub(crate) fn at(mut self, place: impl Phrase) -> Self {
        self.0.text = text!("{}: {}", place, self.0.text);
        self
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message_in(Spelling::Rust))
    }
}

/// Shows the message as a sentence, since this is what `unwrap` and a failing `main` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("message", &self.to_string())
            .field("cause", &self.cause())
            .field("place", self.place())
            .field("option", &self.option())
            .field("choices", &self.choices())
            .finish()
    }
}

impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.to_string() == other.to_string()
    }
}

impl Eq for Error {}

impl std::error::Error for Error {}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        use std::io::ErrorKind as Io;
        let not_input = |kind| {
            let mut failure = Self::new(Cause::Other, error.to_string());
            failure.0.kind = kind;
            failure
        };
        match error.kind() {
            Io::BrokenPipe => not_input(ErrorKind::ClosedPipe),
            Io::NotFound => Self::new(Cause::Missing, "no such file or folder; check the path"),
            Io::IsADirectory => Self::new(Cause::Unreadable, "this is a folder; name a file"),
            Io::PermissionDenied
            | Io::NotADirectory
            | Io::InvalidData
            | Io::InvalidInput
            | Io::InvalidFilename
            | Io::UnexpectedEof => Self::new(Cause::Unreadable, error.to_string()),
            _ => not_input(ErrorKind::System),
        }
    }
}

/// Makes an input error from a variant of [`Cause`] and the arguments of [`text!`].
///
/// The figures of the cause may be of any number type. `at = position` may follow the cause.
macro_rules! input_error {
    ($cause:ident $({ $($figures:tt)* })?, at = $position:expr, $($message:tt)*) => {
        $crate::error::input_error!($cause $({ $($figures)* })?, $($message)*)
            .at_position($position)
    };
    ($cause:ident $({ $($figure:ident: $value:expr),* $(,)? })?, $($message:tt)*) => {
        $crate::Error::from_text(
            $crate::error::Cause::$cause $({ $($figure: $value as f64),* })?,
            $crate::error::text!($($message)*),
        )
    };
}
pub(crate) use input_error;

/// Returns the error that [`input_error!`] makes.
macro_rules! refuse {
    ($($error:tt)*) => { return Err($crate::error::input_error!($($error)*)) };
}
pub(crate) use refuse;
