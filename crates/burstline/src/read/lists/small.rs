//! Small files that are read whole and hold no traffic, such as a list of links.

use std::fs::File;
use std::io::Read;

use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::{decode, to_utf8};
use crate::read::bytes::stream::Stream;
use crate::read::formats::separator::Separator;
use crate::read::table::{Custom, evident_mark, likely_mark, respell, scale_in_name, split};
use crate::read::{Data, DecimalMark, Input, unpacked};

/// The largest public topologies take a few megabytes, with all their attributes.
const MOST_BYTES: u64 = 64 << 20;
/// Titles and notes above a header take no more lines than this.
const MOST_TITLES: usize = 100;
/// Spaces come last, since names may have spaces in them.
const SEPARATORS: [Separator; 5] = [
    Separator::Byte(b','),
    Separator::Byte(b';'),
    Separator::Byte(b'\t'),
    Separator::Byte(b'|'),
    Separator::Spaces,
];

/// The text of a file, however it is packed.
pub(crate) fn read_small_text(input: &Input) -> Result<String> {
    let stream = match &input.data {
        Data::File(path) if path == "-" => Stream::new(std::io::stdin()),
        Data::File(path) => Stream::new(File::open(path)?),
        Data::Bytes(bytes) => Stream::new(&bytes[..]),
        _ => refuse!(WrongSource, "this is a source of traffic; give a file here"),
    };
    let mut stream = unpacked(stream)?;
    let mut bytes = Vec::new();
    stream.by_ref().take(MOST_BYTES).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == MOST_BYTES {
        refuse!(TooLarge { limit: MOST_BYTES }, "it has 64 MiB or more; check that it is the list");
    } else if stream.is_cut {
        refuse!(Unreadable, "the packed file is cut short; copy it again");
    }
    let mut text = Vec::new();
    to_utf8(Stream::new(&bytes[..])).read_to_end(&mut text)?;
    if text.contains(&0) {
        refuse!(
            Unreadable,
            "this is not text, or is UTF-16 with no byte-order mark; save it as CSV in UTF-8"
        );
    }
    Ok(decode(&text).replace("\r\n", "\n").replace('\r', "\n"))
}

/// A table whose columns are known by their names.
pub(crate) struct SmallTable {
    pub header: Vec<String>,
    /// Each row's line, and as many cells as the header has.
    pub rows: Vec<(u64, Vec<String>)>,
    separator: Separator,
}

impl SmallTable {
    /// The table below the first line that `is_header`, if there is such a line. Blank lines and
    /// those that start with `#` are passed over.
    pub fn find(
        text: &str,
        is_header: impl Fn(&[String]) -> bool,
        most_rows: usize,
    ) -> Result<Option<Self>> {
        let mut lines = (1u64..).zip(text.lines());
        let as_header = |(_, line): (u64, &str)| {
            let line = line.trim_start_matches('#');
            let readings = SEPARATORS.map(|separator| (separator.cells(line), separator));
            readings.into_iter().find(|(cells, _)| is_header(cells))
        };
        let Some((header, separator)) = lines.by_ref().take(MOST_TITLES).find_map(as_header) else {
            return Ok(None);
        };
        let mut rows = Vec::new();
        for (number, line) in lines.filter(|(_, line)| !line.starts_with('#')) {
            let at = Position::Line(number);
            let mut cells = separator.cells(line);
            if !separator.split(line.as_bytes(), &mut Vec::new()) {
                refuse!(Unreadable, at = at, "a quotation mark is never closed; close it");
            } else if cells.iter().all(String::is_empty) || cells == header {
                continue;
            } else if cells.iter().skip(header.len()).any(|cell| !cell.is_empty()) {
                refuse!(
                    Unreadable,
                    at = at,
                    "the row has more cells than the header; put quotation marks around a cell \
                     that has the separator in it"
                );
            } else if rows.len() == most_rows {
                refuse!(
                    TooLarge { limit: most_rows },
                    at = at,
                    "the table may have {most_rows} rows at most; split it"
                );
            }
            cells.resize(header.len(), String::new());
            rows.push((number, cells));
        }
        Ok(Some(Self { header, rows, separator }))
    }

    /// Respells a column's numbers as a program would write them. A bare one gets the unit of the
    /// column's name, as in `capacity (Gbit/s)`. Cells that are no numbers stay as they are.
    pub fn respell_numbers(&mut self, column: usize, decimal: Option<DecimalMark>) -> Result<()> {
        let cells: Vec<&str> = self.rows.iter().map(|(_, cells)| &*cells[column]).collect();
        let custom = match self.separator {
            Separator::Byte(b',') => Custom::Point,
            Separator::Byte(b';') => Custom::Continental,
            _ => Custom::Unknown,
        };
        let mark = match decimal.or_else(|| evident_mark(cells.iter().copied())) {
            Some(mark) => mark,
            None => likely_mark(&cells, custom)?.unwrap_or(DecimalMark::Point),
        };
        let scale = scale_in_name(&self.header[column]);
        for (_, cells) in &mut self.rows {
            let (number, suffix) = split(&cells[column]);
            let Some(number) = respell(number, mark) else { continue };
            cells[column] = match (suffix, &scale.unit, number.parse::<f64>()) {
                ("", Some(unit), Ok(value)) => format!("{} {unit}/s", value * scale.factor),
                ("", ..) => number,
                _ => format!("{number} {suffix}"),
            };
        }
        Ok(())
    }
}
