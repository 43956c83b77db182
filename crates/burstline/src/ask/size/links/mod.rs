//! The table of many links, as values, as JSON and as CSV.

pub(crate) mod document;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::Sizing;
use crate::batch::shelf::Shelf;
use crate::batch::table::{Tally, by_rows};
use crate::error::{Result, Spelling};
use crate::warning::Warning;

/// What [`size_each`](crate::size_each) found. Its JSON has `rows`, `failed` and `warnings`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Links {
    shelf: Shelf<Sizing>,
    /// The number of links that could not be sized.
    pub failed: usize,
    /// One warning for each code, in the words of the first link that raised it.
    pub warnings: Vec<Warning>,
}

/// One link of many.
///
/// Its JSON has `name`, `error` and the fields of a [`Sizing`]. For a link that failed, `error` is
/// the message, and `failure` is the whole [`Error`](crate::Error).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct LinkRow {
    /// The name of the input, of the series in it, or both.
    pub name: String,
    /// What [`size`](crate::size()) gives for this link alone, or why it could not be sized.
    pub sizing: Result<Sizing>,
}

impl Links {
    pub(crate) fn new(shelf: Shelf<Sizing>) -> Self {
        let (mut tally, mut failed) = (Tally::default(), 0);
        for (link, found) in shelf.iter() {
            failed += usize::from(found.is_err());
            found.iter().for_each(|found| tally.add(&link.name, &found.warnings));
        }
        Self { shelf, failed, warnings: tally.into_warnings() }
    }

    /// A row for each link, in the order of the inputs. Many rows wait in a temporary file, so that
    /// memory does not grow with their number.
    ///
    /// ```
    /// # use burstline::*;
    /// let links = size_each(&[Input::bytes("eth0", "no numbers")], &EachOptions::default())?;
    /// assert!(links.rows().all(|row| row.name == "eth0" && row.sizing.is_err()));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn rows(&self) -> impl ExactSizeIterator<Item = LinkRow> + use<> {
        self.shelf.iter().map(|(link, sizing)| LinkRow { name: link.name, sizing })
    }
}

by_rows!(Links);

impl Serialize for LinkRow {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Sized<'a> {
            name: &'a str,
            error: (),
            #[serde(flatten)]
            found: &'a Sizing,
        }
        match &self.sizing {
            Ok(found) => Sized { name: &self.name, error: (), found }.serialize(serializer),
            // Scripts read these four fields of every row, so a failed one has them too.
            Err(error) => json!({
                "name": self.name, "error": error.message_in(Spelling::in_force()), "failure": error,
                "capacity": null, "buffer": null, "recommended": null, "warnings": [],
            })
            .serialize(serializer),
        }
    }
}
