//! The rows of a result, for a spreadsheet.

use std::io::Write;
use std::path::Path;

use crate::error::{Result, Spelling};
use crate::output::write_whole;
use crate::text::{code_list, show_text};
use crate::warning::{Day, Warning};

type Writer<'a> = Box<dyn Fn(&mut dyn Write) -> Result<()> + 'a>;
type CellOf<'a, Row> = Box<dyn Fn(&Row) -> String + 'a>;

/// The rows of a result, in seconds and the source's own unit, with dates in UTC.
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

/// The columns of a [`Table`]: each a title, and the way from a row to its cell.
pub(crate) struct Columns<'a, Row>(Vec<(&'static str, CellOf<'a, Row>)>);

impl<'a, Row: 'a> Columns<'a, Row> {
    pub fn new() -> Self {
        Self(Vec::new())
    }

    fn with(mut self, title: &'static str, cell: impl Fn(&Row) -> String + 'a) -> Self {
        self.0.push((title, Box::new(cell)));
        self
    }

    /// Text, which may be a user's.
    pub fn text<T: ToString>(self, title: &'static str, text: impl Fn(&Row) -> T + 'a) -> Self {
        self.with(title, move |row| text_cell(&text(row).to_string()))
    }

    /// A count, a truth or the name of a variant, as JSON spells it. `None` is an empty cell.
    pub fn plain<T>(self, title: &'static str, value: impl Fn(&Row) -> T + 'a) -> Self
    where
        T: serde::Serialize,
    {
        self.text(title, move |row| match serde_json::json!(value(row)) {
            serde_json::Value::Null => String::new(),
            serde_json::Value::String(name) => name,
            other => other.to_string(),
        })
    }

    /// A number with all its digits. One that is not finite is an empty cell.
    pub fn number<T>(self, title: &'static str, number: impl Fn(&Row) -> T + 'a) -> Self
    where
        T: Into<Option<f64>>,
    {
        self.with(title, move |row| match number(row).into() {
            Some(number) if number.is_finite() => format!("{number:?}"),
            _ => String::new(),
        })
    }

    /// The day on which a time falls.
    pub fn date(self, title: &'static str, time: impl Fn(&Row) -> Option<f64> + 'a) -> Self {
        self.with(title, move |row| time(row).map(|time| Day(time).to_string()).unwrap_or_default())
    }

    /// The codes of warnings that hold for every row.
    pub fn warnings(self, warnings: &[Warning]) -> Self {
        let codes = code_list(warnings.iter().map(|warning| warning.code));
        self.text("warnings", move |_| codes.clone())
    }

    /// The table of these rows. They are made as they are written, so none is kept.
    pub fn table<Rows>(self, rows: impl Fn() -> Rows + 'a) -> Table<'a>
    where
        Rows: IntoIterator<Item = Row>,
    {
        Table::written_by(move |out| {
            let titles: Vec<_> = self.0.iter().map(|(title, _)| *title).collect();
            writeln!(out, "{}", titles.join(","))?;
            for row in rows() {
                let cells: Vec<_> = self.0.iter().map(|(_, cell)| cell(&row)).collect();
                writeln!(out, "{}", cells.join(","))?;
            }
            Ok(())
        })
    }

    /// The same columns for one link of many, between its name and its error. A file is the same
    /// whoever asked for it, so the error names options as the command does.
    pub fn for_links(self) -> Columns<'a, (String, Result<Row>)> {
        let mut all = Columns::<(String, Result<Row>)>::new().text("name", |link| link.0.clone());
        for (title, cell) in self.0 {
            all = all.with(title, move |(_, found)| found.as_ref().map(&cell).unwrap_or_default());
        }
        all.text("error", move |(_, found)| match found {
            Ok(_) => String::new(),
            Err(error) => error.message_in(Spelling::Command),
        })
    }
}

/// A cell of CSV that holds text, with an apostrophe wherever a formula could start.
fn text_cell(text: &str) -> String {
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
    use crate::error::input_error;
    use crate::queue::Kind;

    #[test]
    fn each_kind_of_cell_is_written_or_left_empty() {
        let columns = Columns::<f64>::new()
            .number("number", |&number| number)
            .date("day", |number| number.is_finite().then_some(1.7e9))
            .plain("kind", |number| number.is_finite().then_some(Kind::LowerBound))
            .plain("held", |number| number.is_finite());
        let links = || {
            [
                ("-a".to_owned(), Ok(-1.0)),
                ("b".to_owned(), Ok(f64::INFINITY)),
                ("c".to_owned(), Err(input_error!(Empty, "no rows, no answer"))),
            ]
        };
        let mut csv = Vec::new();
        columns.for_links().table(links).write_csv(&mut csv).unwrap();
        let expected = [
            "name,number,day,kind,held,error",
            "'-a,-1.0,2023-11-14,lower_bound,true,",
            "b,,,,false,",
            "c,,,,,\"no rows, no answer\"",
        ];
        assert_eq!(Vec::from_iter(String::from_utf8_lossy(&csv).lines()), expected);
    }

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
