//! The ways in which the front ends write the name of an option.

use std::cell::Cell;

use serde::{Serialize, Serializer};

/// Whose names a message uses for options.
///
/// [`Display`](std::fmt::Display) and [`Warning::message`](crate::Warning::message) use the names
/// of this library. A front end asks for its own with
/// [`Error::message_in`](crate::Error::message_in),
/// [`Warning::message_in`](crate::Warning::message_in) or [`Spelling::apply`].
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// The fields of this library's options, such as `time_column`.
    #[default]
    Rust,
    /// The command's flags, such as `--time-column`.
    Command,
    /// Python's keywords, such as `time_column=`.
    Python,
}

thread_local! {
    /// Serde passes no context down to nested values, so the spelling in force waits for them here.
    static IN_FORCE: Cell<Spelling> = const { Cell::new(Spelling::Rust) };
}

impl Spelling {
    /// Wraps a value so that every warning and error in it is serialised in this spelling.
    ///
    /// Everything else about the value, such as the order of its fields, stays as it is.
    ///
    /// ```
    /// use burstline::{Cause, Error, Setting, Spelling};
    ///
    /// let errors = [Error::new(Cause::BadOption, "it is empty").at_option(Setting::TimeColumn)];
    /// let json = serde_json::to_value(Spelling::Command.apply(&errors))?;
    /// assert_eq!(json[0]["message"], "--time-column: it is empty");
    /// # Ok::<(), serde_json::Error>(())
    /// ```
    pub fn apply<T: Serialize>(self, value: T) -> impl Serialize {
        Spelt { spelling: self, value }
    }

    /// The spelling of the value that this thread is serialising.
    pub(crate) fn in_force() -> Self {
        IN_FORCE.get()
    }
}

struct Spelt<T> {
    spelling: Spelling,
    value: T,
}

impl<T: Serialize> Serialize for Spelt<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let _restore = Restore(IN_FORCE.replace(self.spelling));
        self.value.serialize(serializer)
    }
}

/// Puts the earlier spelling back, even after a panic.
struct Restore(Spelling);

impl Drop for Restore {
    fn drop(&mut self) {
        IN_FORCE.set(self.0);
    }
}
