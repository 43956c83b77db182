//! Parses a table's first rows into typed columns, below their header and whatever is above it.

use super::cells::{Kind, most_common};
use super::memo::Memo;
use super::names::{Label, names_a_time};
use super::number::{evident_mark, split};
use super::stated::Stated;
use crate::error::{Result, refuse};
use crate::read::DecimalMark;
use crate::read::quantity::{Scale, mended};
use crate::units::seconds_in;

/// A table's first rows, sorted out.
pub struct Shape {
    /// One for each column, empty where it has none.
    pub names: Vec<String>,
    pub has_header: bool,
    pub kinds: Vec<Kind>,
    /// The index of the first row of data.
    pub start: usize,
    /// The rows from there on.
    pub rows: Vec<Vec<String>>,
    /// What each of their cells looks like.
    looks: Vec<Vec<Kind>>,
    pub stated: Stated,
    pub memo: Memo,
}

impl Shape {
    /// `given` is a header that the format supplies; the last of the `comments` may be one too.
    /// `fields` are the keys and values that stand beside the table in a nested file.
    pub fn find(
        mut rows: Vec<Vec<String>>,
        given: Option<Vec<String>>,
        mut comments: Vec<Vec<String>>,
        fields: &[(String, String)],
    ) -> Result<Self> {
        let mut looks: Vec<Vec<Kind>> =
            rows.iter().map(|row| row.iter().map(|cell| Kind::of(cell)).collect()).collect();
        let typed: Vec<&Vec<Kind>> =
            looks.iter().filter(|row| row.iter().any(|kind| kind.is_typed())).collect();
        let Some(width) = most_common(typed.iter().map(|row| row.len())) else {
            refuse!(
                Unreadable,
                "there are no numbers in its first rows; give a capture, a table or a model, as \
                 the manual's page on inputs lists them"
            );
        };
        let width = given.as_ref().map_or(width, Vec::len);
        let kind_of = |column: usize| {
            let kinds = typed.iter().filter_map(|row| row.get(column).copied());
            most_common(kinds.filter(|&kind| kind != Kind::Empty)).unwrap_or(Kind::Empty)
        };
        let kinds: Vec<Kind> = (0..width).map(kind_of).collect();
        let start = if given.is_some() { 0 } else { first_data_row(&rows, &looks, &kinds) };
        let is_filled = |row: &&Vec<String>| row.iter().any(|cell| !cell.is_empty());
        let mut above: Vec<_> =
            rows[..start].iter().filter(is_filled).filter(|row| !is_rule(row.iter())).collect();
        let has_names = matches!(above[..], [.., names, units] if names.len() == units.len()
            && names.iter().skip(1).any(|name| !name.is_empty()));
        let units = above.pop_if(|row| is_units(row, has_names));
        let header = given
            .or_else(|| Some(above.pop()?.clone()))
            .or_else(|| comments.pop_if(|names| names.len() == width));
        let stated = Stated::new(comments.iter().chain(above), fields);
        let mut names = header.map(|names| fit(names, &kinds)).unwrap_or_default();
        let has_header = !names.is_empty();
        names.resize(width.max(names.len()), String::new());
        for (name, unit) in names.iter_mut().zip(units.into_iter().flatten()) {
            let unit = unit.trim_matches(['(', ')', '[', ']']);
            if is_unit(unit) {
                *name = format!("{name} [{unit}]").trim().to_owned();
            }
        }
        let mut kinds = kinds;
        kinds.resize(names.len(), Kind::Empty);
        let rows = rows.split_off(start);
        let looks = looks.split_off(start);
        let memo = Memo::new(names.len());
        Ok(Self { names, has_header, kinds, start, rows, looks, stated, memo })
    }

    /// The cells of a column that are of its kind.
    pub fn cells(&self, column: usize) -> Vec<&str> {
        let rows = self.rows.iter().zip(&self.looks);
        let fitting = rows.filter(|(_, looks)| looks.get(column) == Some(&self.kinds[column]));
        fitting.map(|(row, _)| &*row[column]).collect()
    }

    /// The one text that a column has in all the rows of data with these labels.
    pub fn constant(&self, column: usize, labels: &[Label]) -> Option<&str> {
        let is_kept =
            |row: &Vec<String>| labels.iter().all(|(at, label)| row.get(*at) == Some(label));
        let rows = self.rows.iter().zip(&self.looks);
        let data = rows.filter(|(row, looks)| is_kept(row) && looks.iter().any(|k| k.is_typed()));
        let mut cells = data.filter_map(|(row, _)| row.get(column));
        let first = cells.next()?;
        cells.all(|cell| cell == first).then_some(first)
    }

    /// Whether a column's numbers could all be times since 1970, in one unit.
    pub fn is_epoch(&self, column: usize) -> bool {
        self.kinds[column] == Kind::Number && are_epochs(self.numbers(column))
    }

    /// Whether a column counts 0, 1, 2 or 1, 2, 3.
    pub fn rises_by_ones(&self, column: usize) -> bool {
        let numbers = self.numbers(column);
        numbers.first().is_some_and(|&first| first <= 1.0)
            && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
    }

    /// The columns that may say whose row it is: words, and numbers that identify.
    pub fn label_columns(&self) -> &[usize] {
        let may_label = |&c: &usize| self.kinds[c] == Kind::Text || self.is_identifier(c);
        self.memo.label_columns.get_or_init(|| (0..self.kinds.len()).filter(may_label).collect())
    }

    /// The decimal mark that a column's numbers show.
    pub fn mark_in(&self, column: usize) -> Option<DecimalMark> {
        *self.memo.columns[column].mark.get_or_init(|| evident_mark(self.cells(column).into_iter()))
    }

    /// The decimal mark that all the numbers show.
    pub fn mark(&self) -> Option<DecimalMark> {
        *self.memo.mark.get_or_init(|| {
            let numbers = (0..self.kinds.len()).filter(|&c| self.kinds[c] == Kind::Number);
            // An IP address such as 192.168.100.200 must not pass for a number in groups.
            let cells = numbers.flat_map(|column| self.cells(column));
            evident_mark(cells.filter(|cell| cell.matches('.').count() != 3))
        })
    }

    /// The numbers of a column, near enough to compare them whatever the decimal mark.
    pub fn numbers(&self, column: usize) -> &[f64] {
        let Some(memo) = self.memo.columns.get(column) else { return &[] };
        memo.numbers.get_or_init(|| self.parse_numbers(column))
    }

    fn parse_numbers(&self, column: usize) -> Vec<f64> {
        use DecimalMark::{Comma, Point};
        let cells = self.cells(column);
        let mark = self.mark_in(column).unwrap_or(Point);
        let other = if mark == Point { Comma } else { Point };
        let read = |cell: &&str| {
            let number = split(cell).0;
            super::number::respell(number, mark)
                .or_else(|| super::number::respell(number, other))?
                .parse()
                .ok()
        };
        cells.iter().filter_map(read).collect()
    }
}

/// Whether these all lie between 2001 and 2033, in seconds, milliseconds, or a finer unit.
pub fn are_epochs(numbers: &[f64]) -> bool {
    let within = |low: f64| numbers.iter().all(|number| (low..2.0 * low).contains(number));
    [1e9, 1e12, 1e15, 1e18].into_iter().any(within)
}

fn first_data_row(rows: &[Vec<String>], looks: &[Vec<Kind>], kinds: &[Kind]) -> usize {
    let columns: Vec<usize> = (0..kinds.len()).filter(|&column| kinds[column].is_typed()).collect();
    let Some(&first) = columns.first() else { return 0 };
    let look = |row: usize, column: usize| looks[row].get(column).copied();
    let is_header =
        |row: usize| columns.iter().all(|&column| look(row, column) == Some(Kind::Text));
    // A mistyped first value must be refused as data, not passed over as a title.
    let rest_fits =
        |row: usize| columns[1..].iter().all(|&column| look(row, column) == Some(kinds[column]));
    let is_mistyped = |row: usize| {
        let cell = &rows[row][first];
        let digits = cell.bytes().filter(u8::is_ascii_digit).count();
        cell.starts_with(|c: char| c.is_ascii_digit()) && digits * 3 >= cell.len() && rest_fits(row)
    };
    let is_data = |row: usize| match look(row, first) {
        Some(Kind::Empty) => kinds.len() == 1 && !rows[row][0].is_empty(),
        Some(Kind::Text) => is_mistyped(row),
        kind => kind == Some(kinds[first]),
    };
    let start = (0..rows.len()).find(|&row| is_data(row)).unwrap_or(0);
    // A title may hold a date or a number too, and then the header is just below it.
    let below = (start..rows.len().min(start + 6)).find(|&row| is_header(row) && !is_data(row));
    let fills = |row: usize| columns.iter().all(|&column| look(row, column) == Some(kinds[column]));
    let start = match below {
        Some(header) if columns.len() > 1 && !(start..header).any(fills) => {
            (header..rows.len()).find(|&row| is_data(row)).unwrap_or(start)
        }
        _ => start,
    };
    // Nor may rows that lack only their first value take the place of the header above them.
    let is_flawed =
        |&row: &usize| columns.len() > 1 && rest_fits(row) && !names_a_time(&rows[row][first]);
    let top = start - (0..start).rev().take_while(is_flawed).count();
    if top > 0 && is_header(top - 1) { top } else { start }
}

/// Whether a row only underlines the header.
pub fn is_rule(mut row: impl Iterator<Item = impl AsRef<str>> + Clone) -> bool {
    row.clone().all(|cell| cell.as_ref().chars().all(|c| "-=+:| ".contains(c)))
        && row.any(|cell| cell.as_ref().len() > 2)
}

/// Whether a row under the header gives the columns' units.
fn is_units(row: &[String], has_names: bool) -> bool {
    let bracketed = |cell: &String| cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
    let is_bare = |cell: &String| {
        let lower = cell.to_lowercase();
        is_unit(cell) || ["yy", "hh:", "utc", "%"].iter().any(|part| lower.contains(part))
    };
    row.iter().all(|cell| cell.is_empty() || bracketed(cell) || (has_names && is_bare(cell)))
        || (has_names && row.iter().any(|cell| cell == "-"))
}

fn is_unit(text: &str) -> bool {
    seconds_in(&mended(text)).is_some()
        || Scale::parse(text).is_some_and(|scale| scale.unit.is_some())
}

/// Lines the names up with the columns, or drops them if they are a title.
fn fit(mut names: Vec<String>, kinds: &[Kind]) -> Vec<String> {
    let date = kinds.iter().position(|&kind| kind == Kind::Date);
    match date {
        // White space splits "date time" in the header, but not in the rows.
        Some(date)
            if names.len() == kinds.len() + 1 && names[date + 1].eq_ignore_ascii_case("time") =>
        {
            names.remove(date + 1);
        }
        // R and rrdtool leave the first column without a name.
        _ if names.len() + 1 == kinds.len() && kinds[kinds.len() - 1] != Kind::Empty => {
            names.insert(0, String::new())
        }
        _ if names.len() < kinds.len()
            && kinds[names.len()..].iter().any(|&kind| kind != Kind::Empty) =>
        {
            names.clear()
        }
        _ => {}
    }
    names
}
