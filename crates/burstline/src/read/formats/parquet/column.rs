//! The cells of one Parquet column, spelt as a program would write them.

use std::fmt::Write;

use ::parquet::basic::{ConvertedType, LogicalType, TimeUnit, Type};
use ::parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use ::parquet::data_type::{ByteArray, DataType};
use ::parquet::errors::{ParquetError, Result};
use ::parquet::file::reader::RowGroupReader;
use ::parquet::schema::types::ColumnDescriptor;
use half::f16;

use super::guards::CheckedPages;
use crate::trace::clock::{Nanos, SECOND, push_decimal};

/// Longer text is no label of a series, and a dictionary could repeat it without end.
const LONGEST_TEXT: usize = 1024;

/// What a column's stored values stand for. A time comes with the nanoseconds of its unit.
#[derive(Clone, Copy)]
pub enum Notation {
    Plain,
    /// So many bits with no sign.
    Unsigned(u32),
    /// A whole number with so many of its digits after the point.
    Decimal(i32),
    Moment {
        tick: Nanos,
        is_utc: bool,
    },
    Duration {
        tick: Nanos,
    },
    /// The number of a week, a month or the like, which must not pass for seconds.
    OtherPeriod,
    /// A float of 16 bits.
    Half,
}

impl Notation {
    /// `noted` is what the file's writer says of a type that Parquet lacks.
    pub fn of(column: &ColumnDescriptor, noted: Option<Self>) -> Self {
        const MILLI: Nanos = SECOND / 1000;
        const MICRO: Nanos = MILLI / 1000;
        let tick = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => MILLI,
            TimeUnit::MICROS => MICRO,
            TimeUnit::NANOS => 1,
        };
        match (column.logical_type_ref(), column.converted_type()) {
            (Some(LogicalType::Timestamp(time)), _) => {
                Self::Moment { tick: tick(&time.unit), is_utc: time.is_adjusted_to_u_t_c }
            }
            (Some(LogicalType::Time(time)), _) => Self::Duration { tick: tick(&time.unit) },
            (Some(LogicalType::Float16), _) => Self::Half,
            (_, ConvertedType::TIME_MILLIS) => Self::Duration { tick: MILLI },
            (_, ConvertedType::TIME_MICROS) => Self::Duration { tick: MICRO },
            (_, ConvertedType::TIMESTAMP_MILLIS) => Self::Moment { tick: MILLI, is_utc: true },
            (_, ConvertedType::TIMESTAMP_MICROS) => Self::Moment { tick: MICRO, is_utc: true },
            (_, ConvertedType::DATE) => Self::Moment { tick: 86_400 * SECOND, is_utc: true },
            (_, ConvertedType::DECIMAL) => Self::Decimal(column.type_scale()),
            (_, ConvertedType::UINT_32) => Self::Unsigned(32),
            (_, ConvertedType::UINT_64) => Self::Unsigned(64),
            _ if column.physical_type() == Type::INT96 => Self::Moment { tick: 1, is_utc: true },
            _ => noted.unwrap_or(Self::Plain),
        }
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Moment { .. } | Self::Duration { .. } | Self::OtherPeriod)
    }

    fn spell(self, number: i128, text: &mut String) -> std::fmt::Result {
        let mut digits = itoa::Buffer::new();
        match self {
            Self::Plain | Self::Half => text.write_str(digits.format(number)),
            Self::OtherPeriod => write!(text, "period {number}"),
            Self::Unsigned(bits) => text.write_str(digits.format(number & ((1 << bits) - 1))),
            Self::Decimal(0) => text.write_str(digits.format(number)),
            Self::Decimal(scale) => write!(text, "{}", number as f64 / 10f64.powi(scale)),
            Self::Duration { tick } => {
                push_decimal(text, number.saturating_mul(tick));
                Ok(())
            }
            Self::Moment { tick, is_utc } => {
                let time = number.saturating_mul(tick);
                let seconds = i64::try_from(time / SECOND).unwrap_or(i64::MAX);
                match jiff::Timestamp::new(seconds, (time % SECOND) as i32) {
                    Ok(time) if is_utc => write!(text, "{time}"),
                    Ok(time) => write!(text, "{}", jiff::tz::Offset::UTC.to_datetime(time)),
                    Err(_) => text.write_str("a time beyond the year 9999"),
                }
            }
        }
    }
}

enum Value {
    Whole(i128),
    Real(f64),
    Text(ByteArray),
    Truth(bool),
}

/// A column within one group of rows.
pub struct Column {
    reader: ColumnReader,
    notation: Notation,
    /// The level of definition at which a cell has a value, which is zero if all have one.
    defined: i16,
    is_text: bool,
    /// The cells of the batch in hand.
    cells: Vec<Option<Value>>,
}

impl Column {
    pub fn open(group: &dyn RowGroupReader, index: usize, notation: Notation) -> Result<Self> {
        let column = group.metadata().column(index).column_descr_ptr();
        let pages = CheckedPages(group.get_column_page_reader(index)?);
        let defined = column.max_def_level();
        let is_text =
            column.physical_type() == Type::BYTE_ARRAY && matches!(notation, Notation::Plain);
        let reader = get_column_reader(column, Box::new(pages));
        Ok(Self { reader, notation, defined, is_text, cells: Vec::new() })
    }

    /// Takes the next batch of rows.
    pub fn decode(&mut self, rows: usize) -> Result<()> {
        let batch = (rows, self.defined);
        let notation = self.notation;
        let of_bytes = |bytes: ByteArray| match (notation, bytes.data()) {
            (Notation::Decimal(_), [first, rest @ ..]) if rest.len() < size_of::<i128>() => {
                let append = |number: i128, &byte: &u8| number << 8 | i128::from(byte);
                Value::Whole(rest.iter().fold((*first as i8).into(), append))
            }
            (Notation::Half, &[low, high]) => Value::Real(f16::from_le_bytes([low, high]).into()),
            _ => Value::Text(bytes),
        };
        self.cells = match &mut self.reader {
            ColumnReader::BoolColumnReader(it) => cells(it, batch, Value::Truth),
            ColumnReader::Int32ColumnReader(it) => cells(it, batch, |n| Value::Whole(n.into())),
            ColumnReader::Int64ColumnReader(it) => cells(it, batch, |n| Value::Whole(n.into())),
            ColumnReader::Int96ColumnReader(it) => {
                cells(it, batch, |time| Value::Whole(time.to_nanos().into()))
            }
            ColumnReader::FloatColumnReader(it) => cells(it, batch, |x| Value::Real(x.into())),
            ColumnReader::DoubleColumnReader(it) => cells(it, batch, Value::Real),
            ColumnReader::ByteArrayColumnReader(it) => cells(it, batch, of_bytes),
            ColumnReader::FixedLenByteArrayColumnReader(it) => {
                cells(it, batch, |bytes| of_bytes(bytes.into()))
            }
        }?;
        Ok(())
    }

    /// Adds the cell in this row of the batch to `text`.
    pub fn spell(&self, row: usize, text: &mut String) {
        // Writing to a string cannot fail.
        let _ = match &self.cells[row] {
            None if self.is_text || self.notation.is_time() => Ok(()),
            // A row of empty cells would pass for a blank line, and not for a missing slot.
            None => text.write_str("NaN"),
            Some(Value::Whole(number)) => self.notation.spell(*number, text),
            Some(Value::Real(number)) => write!(text, "{number}"),
            Some(Value::Truth(truth)) => write!(text, "{truth}"),
            Some(Value::Text(bytes)) if self.is_text => {
                let start = &bytes.data()[..bytes.len().min(LONGEST_TEXT)];
                text.write_str(&String::from_utf8_lossy(start))
            }
            Some(Value::Text(_)) => text.write_str("binary"),
        };
    }
}

/// The next `rows` cells of a column.
fn cells<T: DataType>(
    reader: &mut ColumnReaderImpl<T>,
    (rows, defined): (usize, i16),
    convert: impl Fn(T::T) -> Value,
) -> Result<Vec<Option<Value>>> {
    let mut levels = Vec::new();
    let mut values = Vec::new();
    if reader.read_records(rows, Some(&mut levels), None, &mut values)?.0 != rows {
        return Err(ParquetError::General("a column has fewer rows than its group".into()));
    }
    levels.resize(rows, defined);
    let mut values = values.into_iter().map(convert);
    Ok(levels.iter().map(|&level| if level == defined { values.next() } else { None }).collect())
}
