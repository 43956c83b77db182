//! NumPy's array file, versions 1 to 3: a series, or a table with a row for each time.

use std::io::{Read, Seek, SeekFrom, Write};

use npyz::{DType, Endianness, NpyHeader, Order, TypeChar, TypeStr};

use crate::error::{Position, Result, input_error, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::quantity::Scale;
use crate::read::table::{Layout, MAX_COLUMNS, Record, Table};
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::rows::Row;
use crate::warning::ReadingWarning;

const NOT_NUMBERS: &str =
    "this array holds neither whole numbers nor floats of 32 or 64 bits; save array.astype(float)";

const MAX_HEADER: usize = 1 << 16;
/// The bytes that are taken at once.
const BLOCK: usize = 1 << 17;

pub fn recognise(head: &[u8]) -> bool {
    head.starts_with(b"\x93NUMPY")
}

struct Header {
    kind: TypeChar,
    size: usize,
    is_big: bool,
    is_by_column: bool,
    rows: u64,
    columns: usize,
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let header = Header::read(stream)?;
    let options = sink.options;
    let is_series = header.columns == 1
        && matches!(options.read_as, None | Some(ReadAs::Amounts | ReadAs::Rates))
        && (&options.column, &options.time_column, options.count) == (&None, &None, false);
    let (facts, whole) =
        if is_series { series(stream, &header, sink)? } else { table(stream, &header, sink)? };
    if whole < header.rows {
        sink.warn(ReadingWarning::ArrayCutShort {
            at: Position::Row(whole + 1),
            rows: header.rows,
        });
    }
    Ok(facts)
}

fn series(stream: &mut Stream, header: &Header, sink: &mut Sink) -> Result<(Facts, u64)> {
    sink.has_one_series()?;
    let scale = Scale::default().with_option(sink.options)?;
    let whole = header.each_row(stream, |number, item| {
        let value = header.value(item);
        if value.is_infinite() {
            refuse!(
                Unreadable,
                at = Position::Row(number),
                "the value is infinite; correct it, or use NaN for no data"
            );
        }
        sink.rows.push(Row::new(sink.next_slot()?, value * scale.factor))
    })?;
    let facts = Facts {
        meaning: scale.is_rate.then_some(ReadAs::Rates),
        unit: scale.unit,
        untimed: true,
        exact_step: sink.options.slot,
        ..Facts::new("npy")
    };
    Ok((facts, whole))
}

fn table(stream: &mut Stream, header: &Header, sink: &mut Sink) -> Result<(Facts, u64)> {
    let layout = Layout { position: Position::Row, is_typed: true, ..Layout::new("npy") };
    let mut table = Table::new(sink, layout);
    let mut record = Record::default();
    let mut text = Vec::new();
    let whole = header.each_row(stream, |number, row| {
        record.clear();
        for item in row.chunks(header.size) {
            text.clear();
            match header.kind {
                TypeChar::Float => write!(text, "{:?}", header.value(item)),
                _ => write!(text, "{}", header.whole(item)),
            }?;
            record.push(&text);
        }
        table.row(number, record.cells(), true)
    })?;
    Ok((table.finish()?, whole))
}

/// Takes the header. Its library trusts the length, the nesting and the sizes that a file claims, so
/// it is given only a header that is as plain as those of the arrays that can be read.
fn parse_header(stream: &mut Stream) -> Result<NpyHeader> {
    const REMEDY: &str = "save it again with numpy.save";
    let head = stream.head(MAX_HEADER)?;
    let (start, length) = match *head.get(6..).unwrap_or_default() {
        [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
        [2 | 3, _, a, b, c, d, ..] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
        _ => refuse!(Unreadable, "this .npy file is cut short, or of a version after 3; {REMEDY}"),
    };
    let Some(text) = head.get(start..start + length) else {
        refuse!(Unreadable, "the header of this .npy file is cut short or too long; {REMEDY}");
    };
    let count = |marks: &[u8]| text.iter().filter(|byte| marks.contains(byte)).count();
    if count(b"([{") > 2 || count(b"0123456789") > 19 {
        refuse!(Unreadable, "{NOT_NUMBERS}");
    }
    NpyHeader::from_reader(stream)
        .map_err(|_| input_error!(Unreadable, "the header of this .npy file is damaged; {REMEDY}"))
}

impl Header {
    fn read(stream: &mut Stream) -> Result<Self> {
        let header = parse_header(stream)?;
        let number = match header.dtype() {
            DType::Plain(number) => Some(number),
            _ => None,
        };
        let is_read = |number: &TypeStr| match number.type_char() {
            TypeChar::Float => matches!(number.size_field(), 4 | 8),
            TypeChar::Int | TypeChar::Uint => number.size_field() <= 8,
            _ => false,
        };
        let Some(number) = number.filter(is_read) else { refuse!(Unreadable, "{NOT_NUMBERS}") };
        let (rows, columns) = match *header.shape() {
            [rows] | [1, rows @ (3..)] => (rows, 1),
            // A wide array holds a series in each row, and would be misread as a short table.
            [rows, columns @ (1..)] if columns <= rows.clamp(16, MAX_COLUMNS as u64) => {
                (rows, columns as usize)
            }
            _ => refuse!(
                Unreadable,
                "this array is neither a series nor a table with a row for each time; save one \
                 series of it, or its transpose"
            ),
        };
        Ok(Self {
            kind: number.type_char(),
            size: number.size_field() as usize,
            is_big: number.endianness() == Endianness::Big,
            is_by_column: header.order() == Order::Fortran && columns > 1,
            rows,
            columns,
        })
    }

    #[inline(always)]
    fn bits(&self, item: &[u8]) -> u64 {
        let bits = match item.first_chunk() {
            Some(&all) => u64::from_le_bytes(all),
            None => item.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
        };
        if self.is_big { bits.swap_bytes() >> (64 - 8 * self.size) } else { bits }
    }

    fn whole(&self, item: &[u8]) -> i128 {
        let bits = self.bits(item);
        let spare = 64 - 8 * self.size;
        if self.kind == TypeChar::Uint {
            bits.into()
        } else {
            ((bits << spare) as i64 >> spare).into()
        }
    }

    #[inline(always)]
    fn value(&self, item: &[u8]) -> f64 {
        match (self.kind, self.size) {
            (TypeChar::Float, 8) => f64::from_bits(self.bits(item)),
            (TypeChar::Float, _) => f32::from_bits(self.bits(item) as u32).into(),
            _ => self.whole(item) as f64,
        }
    }

    /// Shows each row, with its number from 1, to `visit`. Returns how many were whole.
    fn each_row(
        &self,
        stream: &mut Stream,
        mut visit: impl FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<u64> {
        if self.is_by_column {
            return self.each_row_across_columns(stream, &mut visit);
        }
        let width = self.size * self.columns;
        let mut done = 0;
        while done < self.rows {
            let before = done;
            for (row, _) in stream.peek(width)?.chunks_exact(width).zip(before..self.rows) {
                done += 1;
                visit(done, row)?;
            }
            if done == before {
                break;
            }
            stream.advance((done - before) as usize * width);
        }
        Ok(done)
    }

    /// The same for an array that was saved column by column, as a transposed one is.
    fn each_row_across_columns(
        &self,
        stream: &mut Stream,
        visit: &mut dyn FnMut(u64, &[u8]) -> Result<()>,
    ) -> Result<u64> {
        let mut file = stream.spool()?;
        let width = self.size * self.columns;
        if file.metadata()?.len() / (width as u64) < self.rows {
            refuse!(
                Unreadable,
                "this array is cut short, so its last column is not whole; copy it again"
            );
        }
        let mut rows = Vec::new();
        let mut part = Vec::new();
        for first in (0..self.rows).step_by(BLOCK / width) {
            let count = (self.rows - first).min((BLOCK / width) as u64) as usize;
            rows.resize(count * width, 0);
            part.resize(count * self.size, 0);
            for column in 0..self.columns {
                file.seek(SeekFrom::Start((column as u64 * self.rows + first) * self.size as u64))?;
                file.read_exact(&mut part)?;
                for (row, item) in rows.chunks_mut(width).zip(part.chunks(self.size)) {
                    row[column * self.size..][..self.size].copy_from_slice(item);
                }
            }
            for (n, row) in (first + 1..).zip(rows.chunks(width)) {
                visit(n, row)?;
            }
        }
        Ok(self.rows)
    }
}
