//! An option with its value, as a user wrote it.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::error::{Result, Setting, input_error, refuse};
use crate::read::Input;
use crate::units::{parse_share, parse_time};

/// An option and its value, for [`Request::set`](super::Request::set).
#[derive(Debug, Clone)]
pub struct Argument {
    pub(crate) option: Setting,
    text: OsString,
    /// Data that stand in for the file which the text would name.
    input: Option<Input>,
}

/// A part of a request that several commands have.
pub(crate) trait Takes {
    /// Takes the argument if its option belongs to this part, and says whether it did.
    fn take(&mut self, argument: &Argument) -> Result<bool>;
}

impl Argument {
    /// A value such as `50ms`, `64KiB` or a path. A list has commas between its items, and a switch
    /// is turned on by any text.
    pub fn text(option: Setting, text: impl Into<OsString>) -> Self {
        Self { option, text: text.into(), input: None }
    }

    /// Data for an option that names a file to read, such as the sample.
    pub fn input(option: Setting, input: Input) -> Self {
        Self { option, text: input.name().into(), input: Some(input) }
    }

    /// Hands it to the first of these parts that has its option.
    pub(crate) fn give_to(&self, parts: &mut [&mut dyn Takes]) -> Result<()> {
        for part in parts {
            if part.take(self)? {
                return Ok(());
            }
        }
        self.refuse()
    }

    /// Says that the command lacks its option.
    pub(crate) fn refuse(&self) -> Result<()> {
        refuse!(BadOption, "this command takes no {}; leave it out", self.option)
    }

    pub(crate) fn words(&self) -> String {
        self.text.to_string_lossy().into_owned()
    }

    pub(crate) fn path(&self) -> PathBuf {
        self.text.clone().into()
    }

    pub(crate) fn to_input(&self) -> Input {
        self.input.clone().unwrap_or_else(|| Input::file(&self.text))
    }

    /// The value, by a parser whose error then names the option.
    pub(crate) fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        parse(&self.words()).map_err(|error| error.at_option(self.option))
    }

    pub(crate) fn list<T>(&self, parse: impl Fn(&str) -> Result<T>) -> Result<Vec<T>> {
        self.parse(|text| text.split(',').map(parse).collect())
    }

    pub(crate) fn time(&self) -> Result<f64> {
        self.parse(parse_time)
    }

    pub(crate) fn share(&self) -> Result<f64> {
        self.parse(parse_share)
    }
}

/// A number with no suffix.
pub(crate) fn number(text: &str) -> Result<f64> {
    text.parse().map_err(|_| input_error!(BadOption, "'{text}' is not a number"))
}

/// A whole number that its type can hold. It may be written as a float, such as `1e6`.
pub(crate) fn whole<T: TryFrom<u128>>(text: &str) -> Result<T> {
    let as_float = || text.parse::<f64>().ok().filter(|it| it.fract() == 0.0 && *it >= 0.0);
    // A float would lose the last digits of a large seed, so it is the second choice.
    let Some(number) = text.parse().ok().or_else(|| Some(as_float()? as u128)) else {
        refuse!(BadOption, "'{text}' must be a whole number, 0 or more");
    };
    T::try_from(number).map_err(|_| input_error!(BadOption, "'{text}' is too large"))
}
