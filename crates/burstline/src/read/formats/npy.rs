//! NumPy's array file, versions 1 to 3: a series, or a table with a row for each time.

use std::io::{Read, Seek, SeekFrom, Write};

use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::quantity::Scale;
use crate::read::table::{Layout, MAX_COLUMNS, Record, Table};
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::rows::Row;
use crate::warning::ReadingWarning;

const MAX_HEADER: usize = 1 << 16;
/// The bytes that are taken at once.
const BLOCK: usize = 1 << 17;

pub fn recognise(head: &[u8]) -> bool {
    head.starts_with(b"\x93NUMPY")
}

struct Header {
    /// NumPy's letter: `f`, `i` or `u`.
    kind: u8,
    size: usize,
    is_big: bool,
    is_by_column: bool,
    rows: u64,
    columns: usize,
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let (header, options) = (Header::read(stream)?, sink.options);
    let is_series = header.columns == 1
        && matches!(options.read_as, None | Some(ReadAs::Amounts | ReadAs::Rates))
        && (&options.column, &options.time_column, options.count) == (&None, &None, false);
    let (facts, whole) = match is_series {
        true => series(stream, &header, sink)?,
        false => table(stream, &header, sink)?,
    };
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
    let (mut table, mut record, mut text) =
        (Table::new(sink, layout), Record::default(), Vec::new());
    let whole = header.each_row(stream, |number, row| {
        record.clear();
        for item in row.chunks(header.size) {
            text.clear();
            match header.kind {
                b'f' => write!(text, "{:?}", header.value(item)),
                _ => write!(text, "{}", header.whole(item)),
            }?;
            record.push(&text);
        }
        table.row(number, record.cells(), true)
    })?;
    Ok((table.finish()?, whole))
}

impl Header {
    fn read(stream: &mut Stream) -> Result<Self> {
        const REMEDY: &str = "save it again with numpy.save";
        let (start, length) = match *stream.head(12)?.get(6..).unwrap_or_default() {
            [1, _, a, b, ..] => (10, usize::from(u16::from_le_bytes([a, b]))),
            [2 | 3, _, a, b, c, d] => (12, u32::from_le_bytes([a, b, c, d]) as usize),
            _ => refuse!(
                Unreadable,
                "this .npy file is cut short, or of a version after 3; {REMEDY}"
            ),
        };
        let Some(text) = stream.head(start + length.min(MAX_HEADER))?.get(start..start + length)
        else {
            refuse!(Unreadable, "the header of this .npy file is cut short or too long; {REMEDY}");
        };
        let text = String::from_utf8_lossy(text).replace('"', "'").replace([' ', '\t'], "");
        stream.advance(start + length);
        let after = |key: &str| text.split_once(&format!("'{key}':")).map_or("", |pair| pair.1);
        let (order, kind, size) = match *after("descr").as_bytes() {
            [b'\'', order, kind @ b'f', size @ (b'4' | b'8'), b'\'', ..]
            | [b'\'', order, kind @ (b'i' | b'u'), size @ (b'1' | b'2' | b'4' | b'8'), b'\'', ..] => {
                (order, kind, usize::from(size - b'0'))
            }
            _ => refuse!(
                Unreadable,
                "this array holds neither whole numbers nor floats of 32 or 64 bits; save \
                 array.astype(float)"
            ),
        };
        let shape = after("shape").strip_prefix('(').and_then(|rest| rest.split_once(')'));
        let lengths = shape.map_or("", |shape| shape.0).split_terminator(',');
        let lengths: Vec<_> =
            lengths.map(|n| n.trim_end_matches('L').parse::<u64>().ok()).collect();
        let (rows, columns) = match lengths[..] {
            [Some(rows)] | [Some(1), Some(rows @ 3..)] => (rows, 1),
            // A wide array holds a series in each row, and would be misread as a short table.
            [Some(rows), Some(columns @ 1..)] if columns <= rows.clamp(16, MAX_COLUMNS as u64) => {
                (rows, columns as usize)
            }
            _ => refuse!(
                Unreadable,
                "this array is neither a series nor a table with a row for each time; save one \
                 series of it, or its transpose"
            ),
        };
        let is_by_column = after("fortran_order").starts_with("True") && columns > 1;
        Ok(Self { kind, size, is_big: order == b'>', is_by_column, rows, columns })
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
        let (bits, spare) = (self.bits(item), 64 - 8 * self.size);
        if self.kind == b'u' { bits.into() } else { ((bits << spare) as i64 >> spare).into() }
    }

    #[inline(always)]
    fn value(&self, item: &[u8]) -> f64 {
        match (self.kind, self.size) {
            (b'f', 8) => f64::from_bits(self.bits(item)),
            (b'f', _) => f32::from_bits(self.bits(item) as u32).into(),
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
        let (width, mut done) = (self.size * self.columns, 0);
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
        let (mut file, width) = (stream.spool()?, self.size * self.columns);
        if file.metadata()?.len() / (width as u64) < self.rows {
            refuse!(
                Unreadable,
                "this array is cut short, so its last column is not whole; copy it again"
            );
        }
        let (mut rows, mut part) = (Vec::new(), Vec::new());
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
            (first + 1..).zip(rows.chunks(width)).try_for_each(|(n, row)| visit(n, row))?;
        }
        Ok(self.rows)
    }
}
