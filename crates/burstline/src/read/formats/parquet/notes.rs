//! What Arrow and pandas note in a Parquet file of the types that Parquet itself lacks.

use std::collections::HashMap;

use ::parquet::file::metadata::FileMetaData;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

use super::column::Notation;
use crate::read::table::MAX_COLUMNS;
use crate::trace::clock::{Nanos, SECOND};

/// The nanoseconds in each of pandas' units of time, with its present name and its older one.
const PANDAS_UNITS: [([&str; 2], Nanos); 7] = [
    (["ns", "N"], 1),
    (["us", "U"], 1000),
    (["ms", "L"], 1_000_000),
    (["s", "S"], SECOND),
    (["min", "T"], 60 * SECOND),
    (["h", "H"], 3600 * SECOND),
    (["D", "D"], 86_400 * SECOND),
];

// The places of the fields that are read, in Arrow's `Message.fbs` and `Schema.fbs`.
const MESSAGE_HEADER: usize = 2;
const SCHEMA_FIELDS: usize = 1;
const FIELD_NAME: usize = 0;
const FIELD_TYPE_TAG: usize = 2;
const FIELD_TYPE: usize = 3;
const DURATION_UNIT: usize = 0;
const DURATION_TAG: u8 = 18;
/// Arrow numbers its units from the second down, and leaves out the usual one.
const MILLISECONDS: u8 = 1;
const NANOSECONDS: u8 = 3;

/// The columns of whole numbers that stand for times, by name.
pub fn noted_times(file: &FileMetaData) -> HashMap<String, Notation> {
    let note =
        |key: &str| file.key_value_metadata()?.iter().find(|it| it.key == key)?.value.as_ref();
    let mut times = note("pandas").map(|note| by_pandas(note)).unwrap_or_default();
    times.extend(note("ARROW:schema").and_then(|note| by_arrow(note)).unwrap_or_default());
    times
}

fn by_pandas(note: &str) -> HashMap<String, Notation> {
    let note: Value = serde_json::from_str(note).unwrap_or_default();
    let time = |column: &Value| {
        let notation = pandas_notation(column["numpy_type"].as_str()?)?;
        Some((column["field_name"].as_str()?.to_owned(), notation))
    };
    note["columns"].as_array().into_iter().flatten().filter_map(time).collect()
}

/// Reads a type such as `timedelta64[ms]` or `period[5min]`.
fn pandas_notation(dtype: &str) -> Option<Notation> {
    let (kind, unit) = dtype.strip_suffix(']')?.split_once('[')?;
    // A period of five minutes is still numbered in single ones.
    let unit = unit.trim_start_matches(|letter: char| letter.is_ascii_digit());
    let tick = PANDAS_UNITS.iter().find(|known| known.0.contains(&unit)).map(|known| known.1);
    match (kind, tick) {
        ("timedelta64", Some(tick)) => Some(Notation::Duration { tick }),
        ("period", Some(tick)) => Some(Notation::Moment { tick, is_utc: false }),
        ("period", None) => Some(Notation::OtherPeriod),
        _ => None,
    }
}

/// The durations in Arrow's schema, which is a FlatBuffer after its length, in base 64.
fn by_arrow(note: &str) -> Option<HashMap<String, Notation>> {
    let bytes = STANDARD.decode(note).ok()?;
    let buffer = bytes.strip_prefix(&[0xff; 4]).unwrap_or(&bytes).get(4..)?;
    let message = Place { buffer, at: 0 }.target()?;
    let fields = message.field(MESSAGE_HEADER)?.target()?.field(SCHEMA_FIELDS)?.target()?;
    let count = fields.number()?.min(MAX_COLUMNS);
    Some((1..=count).filter_map(|index| duration(fields.after(4 * index).target()?)).collect())
}

fn duration(field: Place) -> Option<(String, Notation)> {
    field.field(FIELD_TYPE_TAG)?.bytes().filter(|&tag| tag == [DURATION_TAG])?;
    let unit = field.field(FIELD_TYPE)?.target()?.field(DURATION_UNIT);
    let [unit] = unit.map_or(Some([MILLISECONDS]), Place::bytes)?;
    let tick = Nanos::pow(1000, NANOSECONDS.checked_sub(unit)?.into());
    let name = field.field(FIELD_NAME)?.target()?.text()?;
    Some((name.to_owned(), Notation::Duration { tick }))
}

/// A place in a FlatBuffer. Each step from it fails if it would leave the buffer.
#[derive(Clone, Copy)]
struct Place<'a> {
    buffer: &'a [u8],
    at: usize,
}

impl<'a> Place<'a> {
    fn after(self, length: usize) -> Self {
        Self { at: self.at.saturating_add(length), ..self }
    }

    fn bytes<const N: usize>(self) -> Option<[u8; N]> {
        self.buffer.get(self.at..)?.first_chunk().copied()
    }

    fn number(self) -> Option<usize> {
        u32::from_le_bytes(self.bytes()?).try_into().ok()
    }

    /// What the offset in this place points to.
    fn target(self) -> Option<Self> {
        Some(self.after(self.number()?))
    }

    fn text(self) -> Option<&'a str> {
        str::from_utf8(self.buffer.get(self.after(4).at..)?.get(..self.number()?)?).ok()
    }

    /// A field of the table in this place, unless it is left out. The table points to a list of
    /// that list's size, its own size, and the offset of each field.
    fn field(self, index: usize) -> Option<Self> {
        let back = isize::try_from(i32::from_le_bytes(self.bytes()?)).ok()?;
        let list = Self { at: self.at.checked_add_signed(back.checked_neg()?)?, ..self };
        let entry = |at: usize| Some(usize::from(u16::from_le_bytes(list.after(at).bytes()?)));
        let at = 4 + 2 * index;
        let offset = entry(at).filter(|&offset| offset > 0 && Some(at) < entry(0))?;
        Some(self.after(offset))
    }
}
