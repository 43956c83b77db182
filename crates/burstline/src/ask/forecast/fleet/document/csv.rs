//! A fleet as a table for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::ask::forecast::fleet::Fleet;
use crate::batch::table::write_table;
use crate::error::{Result, Spelling};
use crate::forecast::Forecast;
use crate::output::write_whole;
use crate::text::{code_list, number_cell, text_cell};
use crate::warning::Day;

const HEADER: &str = "name,unit,capacity,need,utilization,order_by,runs_out_earliest,\
    runs_out_likely,runs_out_latest,recommended,link_rate,growth,growth_low,growth_high,\
    percentile_95,data_end,kind,warnings,error";

impl Fleet {
    /// Writes a row of CSV for each link, in its own unit per second, with dates in UTC. Text that a
    /// spreadsheet would take for a formula gets an apostrophe in front. `spelling` is for the errors.
    ///
    /// ```
    /// # use burstline::*;
    /// let fleet = forecast_each(&[Input::bytes("=1+1", "no numbers")], &FleetOptions::default())?;
    /// let mut csv = Vec::new();
    /// fleet.write_csv(&mut csv, Spelling::Rust)?;
    /// assert!(String::from_utf8_lossy(&csv).contains("\n'=1+1,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_csv(&self, out: &mut dyn Write, spelling: Spelling) -> Result<()> {
        let rows = self.rows().map(|row| (row.name, row.forecast.map(|found| cells(&found))));
        write_table(out, HEADER, rows, spelling)
    }

    /// Writes the same CSV to a file, whole or not at all.
    ///
    /// ```
    /// # use burstline::*;
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("fleet.csv");
    /// let fleet = forecast_each(&[Input::bytes("eth0", "no numbers")], &FleetOptions::default())?;
    /// fleet.save_csv(&path, Spelling::Rust)?;
    /// assert!(std::fs::read_to_string(path)?.starts_with("name,unit,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save_csv(&self, path: impl AsRef<Path>, spelling: Spelling) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out, spelling))
    }
}

/// The cells between a link's name and its error.
fn cells(found: &Forecast) -> Vec<String> {
    let day = |date: Option<f64>| date.map_or(String::new(), |date| Day(date).to_string());
    vec![
        text_cell(found.unit.name()),
        number_cell(found.capacity),
        number_cell(found.need_now()),
        number_cell(found.utilization()),
        day(found.order_by),
        day(found.runs_out.earliest),
        day(found.runs_out.likely),
        day(found.runs_out.latest),
        number_cell(found.recommended),
        number_cell(found.link_rate),
        number_cell(found.growth.estimate),
        number_cell(found.growth.low),
        number_cell(found.growth.high),
        number_cell(found.percentile_95),
        day(Some(found.data_end)),
        found.kind.to_string(),
        text_cell(&code_list(found.warnings.iter().map(|warning| warning.code))),
    ]
}
