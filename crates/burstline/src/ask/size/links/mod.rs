//! The table of many links, as values, as JSON and as CSV.

pub(crate) mod document;

use std::io::Write;
use std::path::Path;

use serde::{Serialize, Serializer};
use serde_json::json;

use super::Sizing;
use crate::batch::shelf::Shelf;
use crate::batch::table::{Tally, by_rows, write_table};
use crate::error::{Result, Spelling};
use crate::output::write_whole;
use crate::text::{code_list, number_cell, text_cell};
use crate::warning::Warning;

const CSV_HEADER: &str = "name,unit,mean_rate,capacity,buffer,delay,kind,relative_error,\
    capacity_low,capacity_high,replay,recommended,link_rate,utilization,percentile_95,hurst,\
    read_as,slot,warnings,error";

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

    /// Writes a row of CSV for each link, in seconds and its own unit. Text that a spreadsheet
    /// would take for a formula gets an apostrophe in front. `spelling` is for the errors.
    ///
    /// ```
    /// # use burstline::*;
    /// let links = size_each(&[Input::bytes("=1+1", "no numbers")], &EachOptions::default())?;
    /// let mut csv = Vec::new();
    /// links.write_csv(&mut csv, Spelling::Rust)?;
    /// assert!(String::from_utf8_lossy(&csv).contains("\n'=1+1,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_csv(&self, out: &mut dyn Write, spelling: Spelling) -> Result<()> {
        let rows = self.rows().map(|row| (row.name, row.sizing.map(|found| csv_cells(&found))));
        write_table(out, CSV_HEADER, rows, spelling)
    }

    /// Writes the same CSV to a file, whole or not at all.
    ///
    /// ```
    /// # use burstline::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("links.csv");
    /// let links = size_each(&[Input::bytes("eth0", "no numbers")], &EachOptions::default())?;
    /// links.save_csv(&path, Spelling::Rust)?;
    /// assert!(std::fs::read_to_string(path)?.starts_with("name,unit,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save_csv(&self, path: impl AsRef<Path>, spelling: Spelling) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out, spelling))
    }
}

/// The cells between a link's name and its error.
fn csv_cells(found: &Sizing) -> Vec<String> {
    let Sizing { source, model, capacity_interval: interval, .. } = found;
    vec![
        text_cell(found.unit.name()),
        number_cell(found.mean_rate),
        number_cell(found.capacity),
        number_cell(found.buffer),
        number_cell(found.delay),
        found.kind.to_string().replace(' ', "_"),
        number_cell(found.relative_error),
        number_cell(interval.map(|interval| interval.low)),
        number_cell(interval.map(|interval| interval.high)),
        number_cell(found.replay),
        number_cell(found.recommended),
        number_cell(found.link_rate),
        number_cell(found.utilization),
        number_cell(found.rules_of_thumb.map(|rules| rules.percentile_95)),
        number_cell(found.hurst.wavelet.map(|hurst| hurst.estimate).or(found.hurst.model)),
        source.as_ref().map_or("model".into(), |origin| origin.read_as.clone()),
        number_cell(source.as_ref().map(|it| it.slot).or(model.as_ref().map(|it| it.slot()))),
        text_cell(&code_list(found.warnings.iter().map(|warning| warning.code))),
    ]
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
