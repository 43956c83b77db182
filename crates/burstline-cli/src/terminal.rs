//! Everything that reaches the terminal goes through here.

use std::fmt::Write as _;
use std::io::{self, BufWriter, Write};

use burstline::{Result, Warning};
use serde::Serialize;

/// Lines for people to read. Users' text is made harmless as it is added.
#[derive(Default)]
pub struct Page(String);

impl Page {
    /// Adds a line of text.
    pub fn line(&mut self, text: impl AsRef<str>) {
        let _ = writeln!(self.0, "{}", harmless(text.as_ref()).trim_end());
    }

    /// Adds a line with a label in the margin.
    pub fn field(&mut self, label: &str, text: impl AsRef<str>) {
        self.line(format!("{label:<12} {}", text.as_ref()));
    }

    /// Adds a blank line and a table. Columns with no entries are left out.
    pub fn table(&mut self, header: &[&str], rows: &[Vec<String>]) {
        let width = |column: usize| {
            let widest = rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
            (widest > 0).then(|| (column, widest.max(header[column].chars().count())))
        };
        let columns: Vec<_> = (0..header.len()).filter_map(width).collect();
        let header = header.iter().map(|&title| title.to_owned()).collect();
        self.line("");
        for row in std::iter::once(&header).chain(rows) {
            let cells = columns.iter().map(|&(column, width)| format!("{:width$}  ", row[column]));
            self.line(cells.collect::<String>());
        }
    }
}

/// Prints a result as JSON or as a page, and its warnings on standard error.
pub fn print(
    json: bool,
    result: &impl Serialize,
    warnings: &[Warning],
    describe: impl FnOnce(&mut Page),
) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    if json {
        serde_json::to_writer_pretty(&mut out, result).map_err(io::Error::from)?;
        writeln!(out)?;
    } else {
        let mut page = Page::default();
        describe(&mut page);
        out.write_all(page.0.as_bytes())?;
    }
    out.flush()?;
    warn(warnings);
    Ok(())
}

/// Prints warnings on standard error.
pub fn warn(warnings: &[Warning]) {
    for warning in warnings {
        complain(&format!("warning ({})", code(warning)), &warning.message);
    }
}

/// A warning's code, as JSON spells it.
pub fn code(warning: &Warning) -> String {
    let code = serde_json::to_value(warning.code).unwrap_or_default();
    code.as_str().unwrap_or_default().to_owned()
}

/// Prints one line on standard error, which may be closed.
pub fn complain(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {}", harmless(message));
}

/// Spells out the characters that would move the cursor, set colours or reorder a line.
fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
