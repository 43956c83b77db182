//! The worst bursts as a table for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::ask::microbursts::Microbursts;
use crate::error::Result;
use crate::output::write_whole;
use crate::text::{number_cell, text_cell};

const HEADER: &str = "start,duration,peak_queue,time_over_buffer,amount,packets,dropped_packets,\
    sender,sender_amount,filter";

impl Microbursts {
    /// Writes a row of CSV for each burst that is listed, in seconds and the capture's unit.
    ///
    /// ```
    /// # use burstline::*;
    /// # let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
    /// # let capture = Capture::from_inputs(&[packets], &Default::default(), &Default::default())?;
    /// # let mut port = MicroburstOptions::default();
    /// # (port.capacity, port.buffer) = (125e3, Some(2000.0));
    /// let mut csv = Vec::new();
    /// microbursts(&capture, &port)?.write_csv(&mut csv)?;
    /// assert!(String::from_utf8_lossy(&csv).contains("\n0.0,0.024,2875.0,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        writeln!(out, "{HEADER}")?;
        for burst in &self.bursts {
            let sender = burst.sender.as_ref();
            let cells = [
                number_cell(burst.start),
                number_cell(burst.duration),
                number_cell(burst.peak_queue),
                number_cell(burst.time_over_buffer),
                number_cell(burst.amount),
                burst.packets.to_string(),
                burst.dropped_packets.to_string(),
                text_cell(sender.map_or("", |sender| &sender.address)),
                number_cell(sender.map(|sender| sender.amount)),
                text_cell(burst.filter.as_deref().unwrap_or("")),
            ];
            writeln!(out, "{}", cells.join(","))?;
        }
        Ok(())
    }

    /// Writes the same CSV to a file, whole or not at all.
    ///
    /// ```
    /// # use burstline::*;
    /// # let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
    /// # let capture = Capture::from_inputs(&[packets], &Default::default(), &Default::default())?;
    /// # let mut port = MicroburstOptions::default();
    /// # (port.capacity, port.buffer) = (125e3, Some(2000.0));
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("bursts.csv");
    /// microbursts(&capture, &port)?.save_csv(&path)?;
    /// assert!(std::fs::read_to_string(path)?.starts_with("start,duration,"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out))
    }
}
