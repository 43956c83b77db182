//! A network's links as a table for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::error::Result;
use crate::network::{LinkVerdict, Network};
use crate::output::write_whole;
use crate::text::{number_cell, text_cell};

const HEADER: &str = "source,target,parallel,unit,capacity,mean_rate,replay,worst_replay,\
    worst_failure,worst_utilization,recommended,link_rate,sum_of_peaks,verdict,kind";

impl Network {
    /// Writes a row of CSV for each direction of each link, in the demands' unit per second. Text
    /// that a spreadsheet would take for a formula gets an apostrophe in front.
    ///
    /// ```
    /// # use burstline::*;
    /// let links = Input::bytes("links", "source,target\n=A,B\n");
    /// let demands = Input::bytes("demands", "time,=A>B (bit/s)\n0,9\n300,2\n600,3\n");
    /// let mut csv = Vec::new();
    /// network(&links, &[demands], &NetworkOptions::default())?.write_csv(&mut csv)?;
    /// assert!(String::from_utf8_lossy(&csv).contains("\n'=A,B,,bits,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "{HEADER}")?;
        for link in &self.links {
            let cells = [
                text_cell(&link.source),
                text_cell(&link.target),
                link.parallel.map(|number| number.to_string()).unwrap_or_default(),
                text_cell(self.unit.name()),
                number_cell(link.capacity),
                number_cell(link.mean_rate),
                number_cell(link.replay),
                number_cell(link.worst.replay),
                text_cell(&link.worst.failure.to_string()),
                number_cell(link.worst.utilization),
                number_cell(link.recommended),
                number_cell(link.link_rate),
                number_cell(link.sum_of_peaks),
                link.verdict.map_or("", LinkVerdict::words).replace(' ', "_"),
                self.kind.to_string(),
            ];
            writeln!(out, "{}", cells.join(","))?;
        }
        Ok(())
    }

    /// Writes the same CSV to a file, whole or not at all.
    ///
    /// ```
    /// # use burstline::*;
    /// # let links = Input::bytes("links", "source,target\nA,B\n");
    /// # let demands = Input::bytes("demands", "time,A>B (bit/s)\n0,9\n300,2\n600,3\n");
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("sizes.csv");
    /// network(&links, &[demands], &NetworkOptions::default())?.save_csv(&path)?;
    /// assert!(std::fs::read_to_string(path)?.starts_with("source,target,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out))
    }
}
