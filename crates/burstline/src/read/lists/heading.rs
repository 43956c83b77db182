//! Finds the header of a list among the titles and notes at the top of its file.
//!
//! A list may hold no number at all, so its header is known by its words. A title may have those
//! words too, so the header is the line that most rows fit.

use super::rows::Row;
use crate::read::quantity::Scale;

/// The header is sought in so many rows.
pub(super) const HEAD_ROWS: usize = 200;

/// What tells one kind of list.
pub(crate) struct ListKind {
    pub is_header: fn(&[String]) -> bool,
    /// Whether these cells, given after a header's, look like one of its rows.
    pub is_row: fn(&[String], &[String]) -> bool,
    /// The columns of a list that has no header, if it may have none.
    pub untitled: &'static [&'static str],
    pub most_rows: usize,
}

/// How the top of a file reads as a list.
pub(super) struct Heading {
    pub titles: Vec<String>,
    /// The number of rows before the list's own, with the header.
    pub length: usize,
    pub is_titled: bool,
    /// The number of rows in the head that fit.
    pub fitting: usize,
    /// The unit of rate that a line above the header names.
    pub stated_unit: Option<String>,
}

impl Heading {
    /// The best reading of the first rows, if there is any.
    pub fn find(head: &[Row], kind: &ListKind) -> Option<Self> {
        let titled = (0..head.len()).filter_map(|at| Self::titled(head, at, kind));
        // Of equals this takes the last, since titles stand above a header.
        let mut best = titled.chain(Self::untitled(head, kind)).max_by_key(Self::merit)?;
        let above = &head[..best.length.saturating_sub(usize::from(best.is_titled))];
        best.stated_unit = above.iter().rev().find_map(|row| stated_unit(&row.cells.join(" ")));
        best.take_row_of_units(head);
        Some(best)
    }

    /// What makes one reading better than another.
    pub fn merit(&self) -> (bool, bool, usize) {
        (self.fitting > 0, self.is_titled, self.fitting)
    }

    fn titled(head: &[Row], at: usize, kind: &ListKind) -> Option<Self> {
        let mut titles = head[at].cells.clone();
        if head[at].is_marked {
            match titles.first()?.trim_start_matches('#').trim_start() {
                // A lone mark starts a note, unless it is the title of the rows' numbers.
                "" if head.get(at + 1).is_some_and(|row| row.cells.len() >= titles.len()) => {}
                "" => drop(titles.remove(0)),
                title => titles[0] = title.to_owned(),
            }
        }
        (kind.is_header)(&titles).then(|| Self::before(head, at + 1, titles, kind))
    }

    fn untitled(head: &[Row], kind: &ListKind) -> Option<Self> {
        let titles: Vec<String> = kind.untitled.iter().map(|&title| title.into()).collect();
        let is_first = |row: &Row| {
            !row.is_marked && row.cells.len() == titles.len() && (kind.is_row)(&titles, &row.cells)
        };
        let start = head.iter().position(is_first)?;
        // Under a header that we do not know, bare numbers could be anything.
        let is_headed = head[..start].last().is_some_and(|row| {
            !row.is_marked && row.cells.len() == titles.len() && !head[start].follows_blank
        });
        let has_unit = head[start].cells.last()?.ends_with(char::is_alphabetic);
        if is_headed && !has_unit {
            return None;
        }
        Some(Self { is_titled: false, ..Self::before(head, start, titles, kind) })
    }

    fn before(head: &[Row], length: usize, titles: Vec<String>, kind: &ListKind) -> Self {
        let fits =
            |row: &&Row| row.cells.len() <= titles.len() && (kind.is_row)(&titles, &row.cells);
        let fitting = head[length..].iter().filter(fits).count();
        Self { titles, length, is_titled: true, fitting, stated_unit: None }
    }

    /// A row under the header that holds only units belongs to it.
    fn take_row_of_units(&mut self, head: &[Row]) {
        let Some(row) = head.get(self.length) else { return };
        let is_bracketed = |cell: &str| cell.starts_with(['(', '[']) && cell.ends_with([')', ']']);
        let is_unit =
            |cell: &str| matches!(cell, "" | "-") || is_bracketed(cell) || is_rate_unit(cell);
        if row.cells.iter().all(|cell| is_unit(cell)) {
            let units = row.cells.iter().map(|cell| cell.trim_matches(['(', ')', '[', ']']));
            for (title, unit) in self.titles.iter_mut().zip(units).filter(|it| is_rate_unit(it.1)) {
                *title += &format!(" ({unit})");
            }
            self.length += 1;
        }
    }
}

fn is_rate_unit(word: &str) -> bool {
    Scale::parse(word).is_some_and(|scale| scale.is_rate && scale.unit.is_some())
}

/// The unit in a title such as `Speeds in Mbit/s`. That of a figure, as in `Ports of 1 Gbit/s`,
/// says nothing of the rows.
fn stated_unit(line: &str) -> Option<String> {
    let words = line.split(|c: char| !c.is_alphanumeric() && c != '/');
    let words: Vec<&str> = [""].into_iter().chain(words.filter(|word| !word.is_empty())).collect();
    let states = |pair: &&[&str]| is_rate_unit(pair[1]) && !pair[0].ends_with(char::is_numeric);
    words.windows(2).find(states).map(|pair| pair[1].to_owned())
}
