//! JSON Lines, and lists of records, read as a table. A nested key is named like `bytes.in`.

use std::collections::HashMap;

use super::Outline;
use super::parser::Json;
use crate::error::{Position, Result, Setting, refuse};
use crate::read::bytes::encoding::decode;
use crate::read::formats::text::MAX_LINE;
use crate::read::table::{Layout, MAX_COLUMNS, Record, Table};
use crate::read::{Facts, Sink};

/// The longest name of a column, in bytes.
const MAX_NAME: usize = 1000;

pub fn read(
    json: &mut Json,
    outline: &Outline,
    wrapper: Option<&str>,
    sink: &mut Sink,
) -> Result<(Facts, Option<u64>)> {
    // What stands beside the list may give its unit or its step.
    let fields = wrapper.map_or(Vec::new(), |wrapper| {
        let is_beside = |key: &str| key.split_once('.').is_none_or(|(first, _)| first != wrapper);
        outline.fields.iter().filter(|field| is_beside(&field.0)).cloned().collect()
    });
    let layout = Layout { is_typed: true, omits_unset: true, fields, ..Layout::new("json") };
    let mut records = Records {
        table: Table::new(sink, layout),
        record: Record::default(),
        names: Vec::new(),
        columns: HashMap::new(),
        path: Vec::new(),
        next: 0,
        has_inner_records: false,
    };
    let cut = json.each_value(|json| match wrapper {
        Some(wrapper) => json.object(|json, key| {
            if key == wrapper.as_bytes() {
                json.array(|json| records.take(json))
            } else {
                json.skip()
            }
        }),
        None if outline.is_object || (outline.is_sequence && outline.fields.is_empty()) => {
            records.take(json)
        }
        None => json.array(|json| records.take(json)),
    })?;
    let facts = records.table.finish()?;
    if facts.lacks_values && records.has_inner_records {
        refuse!(
            Unreadable,
            "the records have their figures in lists, in a layout that is not known; write a record \
             for each time and port, as gnmic does with --format event, or count them with {}",
            Setting::Count
        );
    }
    Ok((facts, cut))
}

/// The key of the list of records, where an object is wrapped round one.
pub fn wrapper(outline: &Outline) -> Result<Option<&str>> {
    let mut lists = outline.lists.iter().filter(|list| list.1 > 0);
    // pandas writes an object for each column, with the rows' labels for keys.
    let is_cell =
        |path: &str| path.split_once('.').is_some_and(|(_, key)| key.starts_with(char::is_numeric));
    let is_by_columns = outline.is_object && outline.fields.iter().any(|field| is_cell(&field.0));
    Ok(match (lists.next(), lists.next()) {
        (Some((key, ..)), None) if key == "Datapoints" => Some(key),
        _ if outline.is_sequence => None,
        (Some((key, _, false)), None) => Some(key),
        (Some((key, ..)), None) if outline.fields.len() == 1 => Some(key),
        (None, _) if !is_by_columns => None,
        // This would pass for a single record, and nearly all of it be left out.
        _ => refuse!(
            Unreadable,
            "this JSON is neither a model nor a list of records; write one object for each row, as \
             pandas does with to_json(orient='records'), or export CSV"
        ),
    })
}

struct Records<'a, 'o> {
    table: Table<'a, 'o>,
    record: Record,
    names: Vec<Vec<u8>>,
    columns: HashMap<Vec<u8>, usize>,
    path: Vec<u8>,
    /// The column that is likely to come next, since keys seldom change their order.
    next: usize,
    /// A list of objects within a record was passed over.
    has_inner_records: bool,
}

impl Records<'_, '_> {
    fn take(&mut self, json: &mut Json) -> Result<()> {
        let first = json.peek()?;
        let line = json.line;
        self.record.clear();
        self.next = 0;
        match first {
            b'{' => self.fields(json)?,
            b'[' => json.array(|json| self.cell(json, self.record.cells().width()))?,
            _ => self.cell(json, 0)?,
        }
        self.record.pad(self.names.len());
        if !self.record.cells().text.is_empty() {
            json.note_row();
        }
        self.table.row(line, self.record.cells(), true)
    }

    fn fields(&mut self, json: &mut Json) -> Result<()> {
        let stem = self.path.len();
        json.object(|json, key| {
            self.path.truncate(stem);
            self.path.extend_from_slice(key);
            match json.peek()? {
                _ if self.path.len() > MAX_NAME => json.skip(),
                b'{' => {
                    self.path.push(b'.');
                    self.fields(json)
                }
                b'[' => json.array(|json| {
                    self.has_inner_records |= json.peek()? == b'{';
                    json.skip()
                }),
                _ => match self.column() {
                    Some(column) => self.cell(json, column),
                    None => json.skip(),
                },
            }
        })?;
        self.path.truncate(stem);
        Ok(())
    }

    /// The column of the key that was just read. One that first comes far down the file has none.
    fn column(&mut self) -> Option<usize> {
        let column = match self.names.get(self.next) {
            Some(name) if *name == self.path => self.next,
            _ if self.columns.contains_key(&self.path) => self.columns[&self.path],
            _ if self.table.is_sampling() => {
                self.table.layout.header.get_or_insert_default().push(decode(&self.path).into());
                self.columns.insert(self.path.clone(), self.names.len());
                self.names.push(self.path.clone());
                self.names.len() - 1
            }
            // The table adds the fields that a tool is known to leave out of some records.
            _ => {
                let late = self.table.layout.header.as_ref()?.get(self.names.len()..)?;
                self.names.len() + late.iter().position(|name| name.as_bytes() == self.path)?
            }
        };
        self.next = column + 1;
        Some(column)
    }

    fn cell(&mut self, json: &mut Json, column: usize) -> Result<()> {
        if column >= MAX_COLUMNS || self.record.cells().text.len() > MAX_LINE {
            refuse!(
                TooLarge { limit: MAX_COLUMNS },
                at = Position::Line(json.line),
                "a record has more than {MAX_COLUMNS} fields or {MAX_LINE} bytes; write one record \
                 for each row"
            );
        }
        self.record.set(column, json.scalar()?);
        Ok(())
    }
}
