//! Tables, whatever file they came in.
//!
//! A reader hands over rows of cells. `shape` parses the first of them into typed columns, and
//! `stated` reads what stands above them. `meaning` then decides, once, what the columns are, with
//! the help of the list in `tools`. From there `row_reader` only converts cells, and `plain` does
//! the same faster for the rows that hold nothing unusual. Where all series are wanted,
//! `listing` and `grouping` find them, and `several` keeps the rows and replays them for each.

mod cells;
mod clock;
mod columns;
mod date;
mod durations;
mod grouping;
mod kept;
mod listing;
mod meaning;
mod memo;
mod names;
mod number;
mod owners;
mod pieces;
mod plain;
mod ranges;
mod row_reader;
mod several;
mod shape;
mod stated;
mod times;
mod tools;
mod unusual;
mod values;
mod yearless;

use std::sync::Arc;

pub(super) use self::cells::{Cells, Kind, Record, most_common, quote};
pub(super) use self::date::unambiguous_moment;
pub(super) use self::durations::{exactly, unit_in_name};
use self::listing::Listing;
pub(crate) use self::listing::find_ends;
use self::meaning::Evidence;
pub(super) use self::names::{has_word, hint_in, names_a_time, scale_in_name};
pub(super) use self::number::{Custom, evident_mark, likely_mark, respell, split};
use self::row_reader::{Outcome, RowReader};
use self::several::{ColumnCheck, Keeper};
use self::shape::Shape;
pub(super) use self::shape::{are_epochs, is_rule};
pub(super) use self::stated::{last_key, length_of};
use self::tools::Tool;
use self::unusual::ends_table;
pub(super) use self::unusual::is_total;
use super::{Facts, ReadAs, ReadOptions, Sink};
use crate::error::{Error, Position, Result, refuse};
use crate::warning::ReadingWarning;

/// The columns are chosen from so many rows, or as many as make up so many bytes. A fuzzer's
/// short files must get past the sample too.
const SAMPLE_ROWS: usize = if cfg!(fuzzing) { 5 } else { 1000 };
const SAMPLE_BYTES: usize = 1 << 18;

/// As many as a spreadsheet has.
pub(super) const MAX_COLUMNS: usize = 16_384;

/// Of the comments above a table, so many are searched for a unit or a step, and the last is kept.
const MOST_COMMENTS: usize = 100;

/// What the file around a table tells of it.
#[derive(Clone)]
pub(super) struct Layout {
    pub format: &'static str,
    /// What a row's number counts: the lines of a text, or the rows of a sheet.
    pub position: fn(u64) -> Position,
    pub separator: Option<u8>,
    /// The file has numbers of its own, which were spelt out with a point.
    pub is_typed: bool,
    pub is_workbook: bool,
    pub header: Option<Vec<String>>,
    /// What each column holds, where the format says so. The first rows may lack some.
    pub kinds: Option<Vec<Kind>>,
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
            is_workbook: false,
            header: None,
            kinds: None,
            meaning: None,
            times_are_ends: false,
            serial_shift: 0,
            fields: Vec::new(),
            omits_unset: false,
            options: None,
        }
    }
}

/// What a table's first rows show, whichever of its series is read.
struct Head {
    shape: Shape,
    tool: &'static Tool,
    names: Arc<[String]>,
    /// The titles and notes above the header.
    titles: u64,
}

/// Takes a table row by row.
pub(super) struct Table<'a, 'o> {
    sink: &'a mut Sink<'o>,
    pub layout: Layout,
    sample: Vec<(u64, Record, bool)>,
    sample_bytes: usize,
    comments: Vec<Vec<String>>,
    reader: Option<RowReader>,
    keeper: Option<Keeper>,
    check: Option<ColumnCheck>,
    names: Arc<[String]>,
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
            keeper: None,
            check: None,
            names: Arc::default(),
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
            && cells.width() > 1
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
            if !cells.is_blank() && !is_rule(names.iter()) && cells.width() <= MAX_COLUMNS {
                self.comments.truncate(MOST_COMMENTS);
                self.comments.push(names);
            }
        }
        Ok(())
    }

    /// Whether the columns are still to be chosen, so that the header may grow.
    pub fn is_sampling(&self) -> bool {
        self.reader.is_none() && self.keeper.is_none()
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

    /// Has `check` pass the columns that the time and the value are read from, after the last row.
    pub fn check_columns(
        &mut self,
        check: impl Fn(&[usize]) -> Result<()> + Send + Sync + 'static,
    ) {
        self.check = Some(Box::new(check));
    }

    fn options(&self) -> &ReadOptions {
        self.layout.options.as_ref().unwrap_or(self.sink.options)
    }

    /// Takes a row. `is_ended` is false if the file stops within it.
    #[inline(always)]
    pub fn row(&mut self, number: u64, cells: Cells, is_ended: bool) -> Result<()> {
        let Some(reader) = &mut self.reader else {
            return self.keep_for_sample(number, cells, is_ended);
        };
        let is_plain = self.widths.contains(&cells.width())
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
        if self.keeper.is_some() {
            return self.keep(number, cells, is_ended);
        } else if cells.width() > MAX_COLUMNS {
            refuse!(
                TooLarge { limit: MAX_COLUMNS },
                at = (self.layout.position)(number),
                "there are more than {MAX_COLUMNS} cells; put the series in a column, not a row"
            );
        }
        if !(self.sample.is_empty() && cells.is_blank() && !cells.text.contains(&b'"')) {
            self.sample.push((number, cells.into(), is_ended));
            self.sample_bytes += cells.text.len() + cells.width();
        }
        let is_full = self.sample.len() >= SAMPLE_ROWS
            || (self.sample_bytes >= SAMPLE_BYTES && self.sample.len() > 8);
        if is_full { self.start() } else { Ok(()) }
    }

    /// Chooses the columns, and takes the rows that were kept for that.
    fn start(&mut self) -> Result<()> {
        let sample = std::mem::take(&mut self.sample);
        let mut rows: Vec<_> = sample.iter().map(|row| row.1.cells().to_strings()).collect();
        rows.truncate(
            rows.iter().position(|row| ends_table(row.iter(), row.len())).unwrap_or(rows.len()),
        );
        let header = self.layout.header.clone();
        let comments = std::mem::take(&mut self.comments);
        let mut shape = Shape::find(rows, header, comments, &self.layout.fields)?;
        if let Some(kinds) = &self.layout.kinds {
            shape.kinds.clone_from(kinds);
        }
        let tool = Tool::recognise(&mut shape, self.layout.omits_unset);
        if self.layout.omits_unset && self.layout.header.is_some() {
            self.layout.header = Some(shape.names.clone());
        }
        let (above, data) = sample.split_at(shape.start);
        let above = above.iter().filter(|row| !row.1.cells().is_blank()).count();
        let titles = above.saturating_sub(shape.has_header.into()) as u64;
        let head = Head { names: shape.names.clone().into(), shape, tool, titles };
        match self.listing(&head)? {
            Some(listing) => self.keeper = Some(Keeper::new(head, listing)),
            None => self.choose_columns(&head)?,
        }
        data.iter()
            .try_for_each(|(number, row, is_ended)| self.row(*number, row.cells(), *is_ended))
    }

    /// What sets the series apart, if all are wanted and there may be several.
    fn listing(&mut self, head: &Head) -> Result<Option<Listing>> {
        let Some(split) = &self.sink.split else { return Ok(None) };
        let listing = Listing::new(&head.shape, head.tool, self.options(), split.by_ends)?;
        if listing.is_single() && !split.even_one {
            return self.sink.has_one_series().map(|()| None);
        }
        Ok(Some(listing))
    }

    fn choose_columns(&mut self, Head { shape, tool, names, titles }: &Head) -> Result<()> {
        let options = self.layout.options.as_ref().unwrap_or(self.sink.options);
        let meaning = Evidence { shape, tool, layout: &self.layout, options }.decide()?;
        if let Some(step) = shape.stated.step.filter(|_| options.slot.is_none()) {
            self.sink.untimed_step = step;
        }
        if let Some(column) = meaning.columns.unused_time {
            self.sink.warn(ReadingWarning::UnusedTimes { column: shape.list(&[column]) });
        }
        let mut reader = RowReader::new(meaning, self.sink);
        reader.facts.skipped_rows = *titles;
        let width = shape.kinds.len();
        // Free text at the end of a line may hold separators.
        let is_open = shape.kinds.last() == Some(&Kind::Text) || self.layout.is_typed;
        let needed = reader.columns.time.max(reader.columns.value).map_or(0, |last| last + 1);
        // With no time to go by, a total below is known only by its label.
        self.widths = if reader.columns.time.is_none() && width > 1 {
            usize::MAX..=usize::MAX
        } else if is_open {
            needed..=usize::MAX
        } else {
            width..=width
        };
        let totals = shape
            .rows
            .iter()
            .filter(|row| row.first().is_some_and(|cell| is_total(cell.as_bytes())));
        self.watches_totals = reader.columns.time != Some(0) && width > 1 && totals.count() <= 2;
        self.reader = Some(reader);
        self.names = names.clone();
        Ok(())
    }

    /// Where the table has left parts for its series, the facts say only what its format is.
    pub fn finish(mut self) -> Result<Facts> {
        if self.is_sampling() {
            self.start()?;
        }
        if let Some(keeper) = self.keeper.take()
            && self.split(keeper)?
        {
            return Ok(Facts::new(self.layout.format));
        }
        let check = self.check.take();
        self.conclude(check.as_ref())
    }

    fn conclude(self, check: Option<&ColumnCheck>) -> Result<Facts> {
        let Some(reader) = self.reader else {
            refuse!(Empty, "there are no rows of data; check the export")
        };
        if let Some(check) = check {
            check(&reader.columns.of_time().chain(reader.columns.value).collect::<Vec<_>>())?;
        }
        let mut facts = reader.finish(self.sink)?;
        facts.skipped_rows += self.left_out;
        facts.is_workbook = self.layout.is_workbook;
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
