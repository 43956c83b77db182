//! A table with a row for each link, or for each of its directions.

use super::{Entry, Listing, Place};
use crate::error::{Result, refuse};
use crate::network::limits::MOST_LINKS;
use crate::read::{ListKind, SmallFile, SmallTable, end_columns};

const LINKS: ListKind = ListKind { is_header, is_row, untitled: &[], most_rows: 2 * MOST_LINKS };

/// The links without their figures, and the table that holds those.
pub(super) fn read(file: SmallFile) -> Result<(Listing, SmallTable)> {
    let table = SmallTable::find(file, &LINKS)?;
    let Some((ends, table)) = table.and_then(|it| Some((end_columns(&it.titles)?, it))) else {
        refuse!(
            Unreadable,
            "this is no list of links; give a table with the columns source and target, node-link \
             JSON, GraphML, GML or SNDlib's native format, and name the demands after it"
        );
    };
    let entry = |(cells, &at): (&Vec<String>, _)| {
        Entry::new(ends.map(|end| cells[end].clone()), true, Place::At(at))
    };
    let links = table.rows.iter().zip(&table.positions).map(entry).collect();
    Ok((Listing { links, ..Listing::default() }, table))
}

fn is_header(cells: &[String]) -> bool {
    end_columns(cells).is_some()
}

/// A link with `#` in front has been taken out.
fn is_row(titles: &[String], cells: &[String]) -> bool {
    let is_filled = |end: usize| cells.get(end).is_some_and(|cell| !cell.is_empty());
    let has_ends = end_columns(titles).is_some_and(|ends| ends.into_iter().all(is_filled));
    has_ends && !cells[0].starts_with('#')
}
