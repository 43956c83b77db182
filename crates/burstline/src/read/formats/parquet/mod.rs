//! A Parquet file, handed over as a table. Columns of lists are left out.

mod column;
mod guards;
mod notes;

use ::parquet::basic::CompressionCodec;
use ::parquet::file::metadata::ParquetMetaData;
use ::parquet::file::reader::{FileReader, SerializedFileReader};

use self::column::{Column, Notation};
use self::guards::{CheckedFile, attempt};
use super::text::MAX_LINE;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::table::{Layout, MAX_COLUMNS, Record, Table, unit_in_name};
use crate::read::{Facts, Sink};

/// So many rows of each column are decoded at a time.
const BATCH: usize = 256;
/// A few bytes can stand for billions of equal cells. A file may have so many cells, and so many
/// more for each of its bytes, which is far more than measured traffic packs to.
const FREE_CELLS: u64 = 10_000_000;
const CELLS_PER_BYTE: u64 = 100;
/// The file is copied before a row is found, and a small packed one can unpack without end.
const MAX_UNPACKED: usize = 256 << 20;
/// What pandas calls an index that has no name.
const UNNAMED_INDEX: &str = "__index_level_0__";

pub fn recognise(head: &[u8]) -> bool {
    // A table of text may start with the same letters, but a page's header follows them here.
    head.starts_with(b"PAR1") && head.get(4).is_some_and(|byte| matches!(byte, 0x15 | 0))
}

/// `is_packed` says that the whole file came in gzip or the like.
pub fn read(stream: &mut Stream, is_packed: bool, sink: &mut Sink) -> Result<Facts> {
    if is_packed && stream.head(MAX_UNPACKED + 1)?.len() > MAX_UNPACKED {
        refuse!(
            TooLarge { limit: MAX_UNPACKED },
            "the Parquet file unpacks to over {MAX_UNPACKED} bytes; unpack it first"
        );
    }
    // The index of the file is at its end.
    let file = CheckedFile(stream.spool()?);
    let reader = attempt(|| SerializedFileReader::new(file))?;
    check_extent(reader.metadata(), stream.offset)?;
    let (header, kept): (Vec<_>, Vec<_>) = columns_in(reader.metadata()).into_iter().unzip();
    if kept.is_empty() {
        refuse!(Empty, "the Parquet file has only lists; write a row for each time");
    }
    let header = Some(header);
    let position = Position::Row;
    let layout = Layout { header, position, is_typed: true, ..Layout::new("parquet") };
    let mut table = Table::new(sink, layout);
    let mut record = Record::default();
    let mut number = 0;
    let mut cell = String::new();
    for index in 0..reader.num_row_groups() {
        let group = attempt(|| reader.get_row_group(index))?;
        let open = |&(index, notation)| attempt(|| Column::open(&*group, index, notation));
        let mut columns = kept.iter().map(open).collect::<Result<Vec<_>>>()?;
        let mut left = usize::try_from(group.metadata().num_rows()).unwrap_or(0);
        while left > 0 {
            crate::interrupt::check();
            let rows = left.min(BATCH);
            for column in &mut columns {
                attempt(|| column.decode(rows))?;
            }
            for row in 0..rows {
                record.clear();
                number += 1;
                for column in &mut columns {
                    cell.clear();
                    column.spell(row, &mut cell);
                    record.push(&cell);
                }
                if record.cells().text.len() > MAX_LINE {
                    refuse!(
                        TooLarge { limit: MAX_LINE },
                        at = Position::Row(number),
                        "this row is longer than {MAX_LINE} bytes; leave out the columns of text"
                    );
                }
                table.row(number, record.cells(), true)?;
            }
            left -= rows;
        }
    }
    table.finish()
}

/// Refuses a file of `length` bytes that cannot be unpacked, or would take too long to.
fn check_extent(metadata: &ParquetMetaData, length: u64) -> Result<()> {
    let groups = metadata.row_groups();
    let columns = metadata.file_metadata().schema_descr();
    if columns.num_columns() > MAX_COLUMNS {
        refuse!(
            TooLarge { limit: MAX_COLUMNS },
            "there are more than {MAX_COLUMNS} columns; write only those that you need"
        );
    }
    let mut codecs = groups.iter().flat_map(|it| it.columns()).map(|it| it.compression_codec());
    if let Some(codec) =
        codecs.find(|it| matches!(it, CompressionCodec::BROTLI | CompressionCodec::LZO))
    {
        refuse!(
            Unreadable,
            "this Parquet file is packed with {codec:?}; write it with snappy, zstd, gzip or lz4"
        );
    }
    let rows = groups.iter().map(|it| it.num_rows().unsigned_abs()).fold(0, u64::saturating_add);
    let most = FREE_CELLS + CELLS_PER_BYTE * length;
    if rows.saturating_mul(columns.num_columns() as u64) > most {
        refuse!(
            TooLarge { limit: most },
            "the Parquet file claims {rows} rows, and one of its size may have {most} cells; \
             write only the columns that you need, or export it as CSV"
        );
    }
    Ok(())
}

/// The name, the index and the notation of each column that has one value in a row.
fn columns_in(metadata: &ParquetMetaData) -> Vec<(String, (usize, Notation))> {
    let file = metadata.file_metadata();
    let noted = notes::noted_times(file);
    let columns = file.schema_descr().columns().iter().enumerate();
    let plain = columns.filter(|(_, column)| column.max_rep_level() == 0);
    let described = plain.map(|(index, column)| {
        let name = column.path().string();
        let notation = Notation::of(column, noted.get(&name).copied());
        let is_duration = matches!(notation, Notation::Duration { .. });
        let name = match &*name {
            UNNAMED_INDEX if notation.is_time() => "time".into(),
            UNNAMED_INDEX => "index".into(),
            // It is spelt in seconds, whatever unit it had when it was named.
            _ if is_duration && unit_in_name(&name).is_some() => format!("{name} (s)"),
            _ => name,
        };
        (name, (index, notation))
    });
    described.collect()
}
