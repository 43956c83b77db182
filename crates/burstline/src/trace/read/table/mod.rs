//! Tables, whatever file they came in.
//!
//! A reader hands over rows of cells. `shape` parses the first of them into typed columns, and
//! `stated` reads what stands above them. `meaning` then decides, once, what the columns are, with
//! the help of the list in `tools`. From there `row_reader` only converts cells, and `plain` does
//! the same faster for the rows that hold nothing unusual.

mod cells;
mod clock;
mod columns;
mod date;
mod durations;
mod listing;
mod meaning;
mod names;
mod number;
mod patterns;
mod pieces;
mod plain;
mod ranges;
mod row_reader;
mod shape;
mod stated;
mod times;
mod tools;
mod unusual;
mod values;

pub(super) use self::cells::{Cells, Kind, Record, most_common, quote};
pub(super) use self::date::unambiguous_moment;
pub(super) use self::durations::exactly;
use self::listing::Listing;
use self::meaning::Evidence;
pub(super) use self::names::{hint_in, names_a_time, scale_in_name};
use self::row_reader::{Outcome, RowReader};
pub(super) use self::shape::are_epochs;
use self::shape::{Shape, is_rule};
pub(super) use self::stated::{last_key, length_of};
use self::tools::Tool;
use self::unusual::{ends_table, is_total};
use super::Sink;
use crate::error::{Error, Position, Result, refuse};
use crate::trace::facts::Facts;
use crate::trace::options::{ReadAs, ReadOptions};
use crate::warning::ReadingWarning;

/// The columns are chosen from so many rows, or as many as make up so many bytes. A fuzzer's
/// short files must get past the sample too.
#[allow(unexpected_cfgs, reason = "cargo-fuzz sets it")]
const SAMPLE_ROWS: usize = if cfg!(fuzzing) { 5 } else { 1000 };
const SAMPLE_BYTES: usize = 1 << 18;

pub(super) const MAX_COLUMNS: usize = 4096;

/// Of the comments above a table, so many are searched for a unit or a step, and the last is kept.
const MOST_COMMENTS: usize = 100;

/// What the file around a table tells of it.
pub(super) struct Layout {
    pub format: &'static str,
    /// What a row's number counts: the lines of a text, or the rows of a sheet.
    pub position: fn(u64) -> Position,
    pub separator: Option<u8>,
    /// The file has numbers of its own, which were spelt out with a point.
    pub is_typed: bool,
    pub header: Option<Vec<String>>,
    pub meaning: Option<ReadAs>,
    pub times_are_ends: bool,
    /// The days to add to a spreadsheet's serial date.
    pub serial_shift: i64,
    /// The keys and values that stand beside the table, the nearest first.
    pub fields: Vec<(String, String)>,
    /// A row leaves out the columns that it has no value for, as JSON records do.
    pub omits_unset: bool,
    /// The options to follow, where a reader has used up a part of the user's.
    pub options: Option<ReadOptions>,
}

impl Layout {
    pub fn new(format: &'static str) -> Self {
        Self {
            format,
            position: Position::Line,
            separator: None,
            is_typed: false,
            header: None,
            meaning: None,
            times_are_ends: false,
            serial_shift: 0,
            fields: Vec::new(),
            omits_unset: false,
            options: None,
        }
    }
}

/// Takes a table row by row.
pub(super) struct Table<'a, 'o> {
    sink: &'a mut Sink<'o>,
    pub layout: Layout,
    sample: Vec<(u64, Record, bool)>,
    sample_bytes: usize,
    comments: Vec<Vec<String>>,
    reader: Option<RowReader>,
    /// Takes the place of the reader when only the list of series is wanted.
    listing: Option<Listing>,
    names: Vec<String>,
    /// A row with more cells than this, or with fewer than the least, is suspect.
    widths: std::ops::RangeInclusive<usize>,
    /// Rows of words since the last of data. They are a fault if more data follow, else notes.
    notes: Option<(Error, u64)>,
    /// The rows so far of a summary below the data.
    summary: Option<u64>,
    /// Rows of totals are known by their first cell alone, which is read for nothing else.
    watches_totals: bool,
    /// The number of the first blank row among the data, and how many rows were taken before it.
    first_blank: Option<(u64, u64)>,
    /// The blank rows so far, and those that were known for totals without their label.
    blanks: u64,
    left_out: u64,
    pieces: pieces::Pieces,
}

impl<'a, 'o> Table<'a, 'o> {
    pub fn new(sink: &'a mut Sink<'o>, layout: Layout) -> Self {
        Self {
            sink,
            layout,
            sample: Vec::new(),
            sample_bytes: 0,
            comments: Vec::new(),
            reader: None,
            listing: None,
            names: Vec::new(),
            widths: 0..=0,
            notes: None,
            summary: None,
            watches_totals: false,
            first_blank: None,
            blanks: 0,
            left_out: 0,
            pieces: Default::default(),
        }
    }

    /// Takes a comment. The last one above the data may be their header, as Zeek's `#fields` is.
    pub fn comment(&mut self, number: u64, cells: Cells) -> Result<()> {
        let key = cells.get(0);
        if key.strip_suffix(b":").unwrap_or(key).eq_ignore_ascii_case(b"fields")
            && cells.ranges.len() > 1
        {
            let names = cells.to_strings().split_off(1);
            if *self.layout.header.get_or_insert_with(|| names.clone()) != names {
                refuse!(
                    Unreadable,
                    at = Position::Line(number),
                    "the fields change here; give each log as a file of its own"
                );
            }
        } else if self.is_sampling() && self.sample.is_empty() {
            let names = cells.to_strings();
            if !cells.is_blank() && !is_rule(&names) && cells.ranges.len() <= MAX_COLUMNS {
                self.comments.truncate(MOST_COMMENTS);
                self.comments.push(names);
            }
        }
        Ok(())
    }

    /// Whether the columns are still to be chosen, so that the header may grow.
    pub fn is_sampling(&self) -> bool {
        self.reader.is_none() && self.listing.is_none()
    }

    /// How many rows so far were blanks, totals or headers.
    #[inline]
    pub fn passed_over(&self) -> u64 {
        self.blanks
            + self.left_out
            + self.reader.as_ref().map_or(0, |reader| reader.facts.skipped_rows)
    }

    /// Notes a row that is not a slot, such as a total.
    pub fn leave_out_row(&mut self) {
        self.left_out += 1;
    }

    /// The columns that the time and the value are read from. Call it after the last row.
    pub fn columns_read(&mut self) -> Result<Vec<usize>> {
        if self.is_sampling() {
            self.start()?;
        }
        let columns = self.reader.iter().map(|reader| &reader.columns);
        Ok(columns.flat_map(|columns| columns.of_time().chain(columns.value)).collect())
    }

    /// Takes a row. `is_ended` is false if the file stops within it.
    #[inline(always)]
    pub fn row(&mut self, number: u64, cells: Cells, is_ended: bool) -> Result<()> {
        let Some(reader) = &mut self.reader else {
            return self.keep_for_sample(number, cells, is_ended);
        };
        let is_plain = self.widths.contains(&cells.ranges.len())
            && self.notes.is_none()
            && self.summary.is_none()
            && reader.columns.labels.is_empty()
            && !(self.watches_totals && is_total(cells.get(0)));
        if !is_plain {
            return self.unusual_row(number, cells, is_ended);
        }
        let position = (self.layout.position)(number);
        match reader.take(cells, self.sink, position) {
            Ok(Outcome::Taken) => Ok(()),
            Ok(Outcome::Total) => {
                self.leave_out_row();
                Ok(())
            }
            Ok(Outcome::Unreadable(column, wanted)) => {
                self.unreadable(number, cells, is_ended, column, wanted)
            }
            Err(error) => Err(error.at_position(position)),
        }
    }

    #[inline(never)]
    fn keep_for_sample(&mut self, number: u64, cells: Cells, is_ended: bool) -> Result<()> {
        self.blanks += u64::from(cells.is_blank());
        if let Some(listing) = &mut self.listing {
            listing.add(cells);
            return if listing.needs_rows() { Ok(()) } else { self.end_listing() };
        } else if cells.ranges.len() > MAX_COLUMNS {
            refuse!(
                TooLarge { limit: MAX_COLUMNS },
                at = (self.layout.position)(number),
                "there are more than {MAX_COLUMNS} cells; put the series in a column, not a row"
            );
        }
        if !(self.sample.is_empty() && cells.is_blank() && !cells.text.contains(&b'"')) {
            self.sample.push((number, cells.into(), is_ended));
            self.sample_bytes += cells.text.len() + cells.ranges.len();
        }
        let is_full = self.sample.len() >= SAMPLE_ROWS
            || (self.sample_bytes >= SAMPLE_BYTES && self.sample.len() > 8);
        if is_full { self.start() } else { Ok(()) }
    }

    /// Chooses the columns, and takes the rows that were kept for that.
    fn start(&mut self) -> Result<()> {
        let sample = std::mem::take(&mut self.sample);
        let mut rows: Vec<_> = sample.iter().map(|row| row.1.cells().to_strings()).collect();
        rows.truncate(rows.iter().position(|row| ends_table(row)).unwrap_or(rows.len()));
        let (header, comments) = (self.layout.header.clone(), std::mem::take(&mut self.comments));
        let mut shape = Shape::find(rows, header, comments, &self.layout.fields)?;
        let tool = Tool::recognise(&mut shape, self.layout.omits_unset);
        if self.layout.omits_unset && self.layout.header.is_some() {
            self.layout.header = Some(shape.names.clone());
        }
        let options = self.layout.options.as_ref().unwrap_or(self.sink.options);
        if self.sink.listed.is_some() {
            let listing = self.listing.insert(Listing::new(&shape, tool, options)?);
            sample[shape.start..].iter().for_each(|row| listing.add(row.1.cells()));
            return Ok(());
        }
        let meaning = Evidence { shape: &shape, tool, layout: &self.layout, options }.decide()?;
        if let Some(step) = shape.stated.step.filter(|_| options.slot.is_none()) {
            self.sink.untimed_step = step;
        }
        if let Some(column) = meaning.columns.unused_time {
            self.sink.warn(ReadingWarning::UnusedTimes { column: shape.list(&[column]) });
        }
        let mut reader = RowReader::new(meaning, self.sink);
        let above = sample[..shape.start].iter().filter(|row| !row.1.cells().is_blank()).count();
        reader.facts.skipped_rows = above.saturating_sub(shape.has_header.into()) as u64;
        let width = shape.kinds.len();
        // Free text at the end of a line may hold separators.
        let is_open = shape.kinds.last() == Some(&Kind::Text) || self.layout.is_typed;
        let needed = reader.columns.time.max(reader.columns.value).map_or(0, |last| last + 1);
        // With no time to go by, a total below is known only by its label.
        self.widths = match reader.columns.time.is_none() && width > 1 {
            true => usize::MAX..=usize::MAX,
            false if is_open => needed..=usize::MAX,
            false => width..=width,
        };
        let totals = shape
            .rows
            .iter()
            .filter(|row| row.first().is_some_and(|cell| is_total(cell.as_bytes())));
        self.watches_totals = reader.columns.time != Some(0) && width > 1 && totals.count() <= 2;
        (self.reader, self.names) = (Some(reader), shape.names);
        sample[shape.start..]
            .iter()
            .try_for_each(|(number, record, is_ended)| self.row(*number, record.cells(), *is_ended))
    }

    /// Ends the reading, if it was only for the list of series.
    fn end_listing(&mut self) -> Result<()> {
        self.listing.take().map_or(Ok(()), |listing| Err(self.sink.end_listing(listing.finish())))
    }

    pub fn finish(mut self) -> Result<Facts> {
        if self.is_sampling() {
            self.start()?;
        }
        self.end_listing()?;
        let Some(reader) = self.reader else {
            refuse!(Empty, "there are no rows of data; check the export")
        };
        let mut facts = reader.finish(self.sink)?;
        facts.skipped_rows += self.left_out;
        match self.notes {
            Some((error, _)) if self.sink.rows.count == 0 => return Err(error),
            Some((_, count)) => facts.skipped_rows += count,
            None => {}
        }
        if let Some((number, before)) = self.first_blank
            && facts.untimed
            && self.sink.rows.count > before
        {
            self.sink.warn(ReadingWarning::BlankRows { first: (self.layout.position)(number) });
        }
        Ok(facts)
    }
}
