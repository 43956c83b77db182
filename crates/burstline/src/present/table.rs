//! The rows of a result, for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::error::Result;
use crate::output::write_whole;
use crate::text::show_text;

type Writer<'a> = Box<dyn Fn(&mut dyn Write) -> Result<()> + 'a>;

/// The rows of a result, with times in seconds and dates in UTC. Rates of bytes or bits are in bit/s,
/// and the title of each rate or amount names its unit.
///
/// Text that a spreadsheet would take for a formula gets an apostrophe in front.
///
/// ```
/// use burstline::{Input, SizeRequest, Summarize, size_each};
///
/// let mut request = SizeRequest::default();
/// request.files.inputs = vec![Input::bytes("=1+1", "no numbers")];
/// let links = size_each(&request)?;
/// let table = links.table().expect("many links have rows");
/// let mut csv = Vec::new();
/// table.write_csv(&mut csv)?;
/// assert!(String::from_utf8_lossy(&csv).contains("\n'=1+1,"));
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("links.csv");
/// table.save_csv(&path)?;
/// assert_eq!(std::fs::read(path)?, csv);
/// # Ok::<(), burstline::Error>(())
/// ```
pub struct Table<'a>(Writer<'a>);

impl<'a> Table<'a> {
    /// For rows so many that they have a faster writer of their own.
    pub fn written_by(write: impl Fn(&mut dyn Write) -> Result<()> + 'a) -> Self {
        Self(Box::new(write))
    }

    /// Writes the titles and the rows as CSV. See [`Table`] for an example.
    pub fn write_csv(&self, out: &mut dyn Write) -> Result<()> {
        self.0(out)
    }

    /// Writes the same CSV to a file, whole or not at all.
    pub fn save_csv(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |out| self.write_csv(out))
    }
}

/// A cell of CSV that holds text, with an apostrophe wherever a formula could start.
pub(super) fn text_cell(text: &str) -> String {
    let defused = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    // Where the decimal mark is a comma, a spreadsheet starts a new cell at each semicolon.
    let cell = show_text(text).split(';').map(defused).collect::<Vec<_>>().join(";");
    if cell.contains([',', '"', ';']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_wherever_a_cell_may_start() {
        for (given, written) in [
            ("eth0-in", "eth0-in"),
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("\t=1\r\n", r"\t=1\r\n"),
            ("a;-2", "\"a;'-2\""),
            ("+\"x\",y", "\"'+\"\"x\"\",y\""),
        ] {
            assert_eq!(text_cell(given), written);
        }
    }
}
