//! Many links as a table for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::ask::size::Sizing;
use crate::ask::size::links::Links;
use crate::batch::table::write_table;
use crate::error::{Result, Spelling};
use crate::output::write_whole;
use crate::text::{code_list, number_cell, text_cell};

const CSV_HEADER: &str = "name,unit,mean_rate,capacity,buffer,delay,kind,relative_error,\
    capacity_low,capacity_high,replay,recommended,link_rate,utilization,percentile_95,hurst,\
    read_as,slot,warnings,error";

impl Links {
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
