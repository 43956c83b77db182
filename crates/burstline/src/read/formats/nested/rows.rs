//! Hands one series of a document to a table, row by row.

use std::collections::HashMap;

use super::search::{Body, Series, column_names, field, moment, start_and_step};
use super::tree::{Node, Value};
use crate::error::{Position, Result, refuse};
use crate::read::port::Point;
use crate::read::table::{Kind, MAX_COLUMNS, Record, Table, names_a_time};
use crate::trace::clock::{Nanos, push_decimal};

/// The column of times is told from so many rows.
const PROBED_ROWS: usize = 20;

/// `parts` are the pages of one series.
pub fn feed(parts: &[&Series], table: &mut Table) -> Result<()> {
    let mut columns = HashMap::<String, usize>::new();
    let mut record = Record::default();
    for series in parts {
        let names = names_by_place(series);
        let clock = stated_clock(series, &names);
        for index in 0..series.rows() {
            crate::interrupt::check();
            record.clear();
            let is_sampling = table.is_sampling();
            let header = table.layout.header.get_or_insert_default();
            let mut put = |name: &str, shown: &str, text: &str| {
                if is_sampling && !columns.contains_key(name) {
                    columns.insert(name.to_owned(), header.len());
                    header.push(shown.to_owned());
                }
                if let Some(&column) = columns.get(name) {
                    record.set(column, text.as_bytes());
                }
                header.len() <= MAX_COLUMNS
            };
            let Some(line) = cells(series, index, &names, &mut put) else { continue };
            if let Some((start, step)) = clock {
                let mut time = String::new();
                push_decimal(&mut time, start + index as Nanos * step);
                put("time", "time", &time);
            }
            if header.len() > MAX_COLUMNS {
                refuse!(
                    TooLarge { limit: MAX_COLUMNS },
                    at = Position::Line(line),
                    "a series has more than {MAX_COLUMNS} columns; export fewer"
                );
            }
            record.pad(header.len());
            table.row(line, record.cells(), true)?;
        }
    }
    Ok(())
}

/// Whether the first row of a series has a cell of this name.
pub fn has_column(series: &Series, name: &str) -> bool {
    let mut is_found = false;
    cells(series, 0, &names_by_place(series), &mut |_, own, _| {
        is_found |= own.eq_ignore_ascii_case(name);
        !is_found
    });
    is_found
}

/// The time and the first other number of each row that has both.
pub fn points(series: &Series) -> Vec<Point> {
    let names = names_by_place(series);
    let point = |index: usize| {
        let mut time = None;
        let mut value = None;
        cells(series, index, &names, &mut |_, name, text| {
            if time.is_none() && names_a_time(name) {
                time = moment(text);
            } else {
                value = value.or_else(|| text.parse().ok());
            }
            true
        })?;
        time.zip(value)
    };
    (0..series.rows()).filter_map(point).collect()
}

/// Gives `put` the key, the name and the text of each cell of a row, and returns the row's line.
/// A row that the file ends in has none.
fn cells(
    series: &Series,
    index: usize,
    names: &[String],
    put: &mut impl FnMut(&str, &str, &str) -> bool,
) -> Option<u64> {
    let (row, time) = match &series.body {
        Body::Items(items) => (&items[index], None),
        Body::Keyed(pairs) => (&pairs[index].1, Some(&*pairs[index].0)),
        Body::Columns(columns) => (&columns[0].1[index], None),
    };
    if !row.is_whole {
        return None;
    } else if let Some(time) = time {
        put("time", "time", time);
    }
    match by_place(series, index) {
        Some(cells) => cells.iter().enumerate().all(|(place, cell)| {
            put(&place.to_string(), names.get(place).map_or("", |name| name), cell)
        }),
        None => row.each_text(&mut String::new(), name_item, &mut |key, text| put(key, key, text)),
    };
    Some(row.line)
}

/// The cells of a row that has no keys.
fn by_place<'a>(series: &Series<'a>, index: usize) -> Option<Vec<&'a str>> {
    let row = match &series.body {
        Body::Items(items) => &items[index],
        Body::Keyed(pairs) => &pairs[index].1,
        Body::Columns(columns) => {
            return Some(
                columns.iter().map(|column| column.1[index].text().unwrap_or("")).collect(),
            );
        }
    };
    match &row.value {
        Value::Text(text) => Some(vec![text]),
        Value::List(cells) => Some(cells.iter().map(|cell| cell.text().unwrap_or("")).collect()),
        Value::Fields(_) => None,
    }
}

/// An item of a list within a record goes by its first word, such as an interface's name.
fn name_item(index: usize, item: &Node) -> String {
    let fields = if let Value::Fields(fields) = &item.value { &fields[..] } else { &[] };
    let word =
        fields.first().and_then(|field| field.1.text()).filter(|t| Kind::of(t) == Kind::Text);
    word.map_or_else(|| (index + 1).to_string(), str::to_owned)
}

/// The names of the cells in rows that have no keys.
fn names_by_place(series: &Series) -> Vec<String> {
    let rows: Vec<_> =
        (0..series.rows().min(PROBED_ROWS)).filter_map(|i| by_place(series, i)).collect();
    let width = rows.first().map_or(0, Vec::len);
    let mut names = match &series.body {
        Body::Columns(columns) if !columns[0].0.is_empty() => {
            let name = |key: &str| match key.strip_suffix('s') {
                Some(one) if names_a_time(one) && !names_a_time(key) => one.to_owned(),
                _ => key.to_owned(),
            };
            columns.iter().map(|column| name(column.0)).collect()
        }
        _ => column_names(&series.fields),
    };
    if names.len() == width {
        return names;
    }
    let is_time = |&place: &usize| {
        rows.iter().all(|row| row.get(place).is_none_or(|cell| moment(cell).is_some()))
    };
    // Graphite puts the value before the time, and a value may be as large as one.
    let time = match series.path.first() {
        Some(&"datapoints") => (0..width).rfind(is_time),
        _ => (0..width).find(is_time),
    };
    let time = time.filter(|_| width > 1);
    if names.len() + usize::from(time.is_some()) != width {
        names = vec![String::new(); width - usize::from(time.is_some())];
    }
    if let Some(place) = time {
        names.insert(place, "time".into());
    }
    names
}

/// The time of the first row and the step, for rows that have no time of their own.
fn stated_clock(series: &Series, names: &[String]) -> Option<(Nanos, Nanos)> {
    let is_untimed = matches!(series.body, Body::Items(_))
        && !names.is_empty()
        && !names.iter().any(|name| names_a_time(name));
    let (start, step) = start_and_step(&series.fields).filter(|_| is_untimed)?;
    // Some versions of rrdtool give the start of the first step, and the others its end.
    let end = field(&series.fields, &["end"]).and_then(moment);
    let is_rrdtool = series.fields.iter().any(|field| field.0.starts_with("meta.legend"));
    let is_early = is_rrdtool && end == Some(start + series.rows() as Nanos * step);
    Some((if is_early { start + step } else { start }, step))
}
