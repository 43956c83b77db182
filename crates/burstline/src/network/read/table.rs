//! A table with a row for each link, or for each of its directions.

use super::{CAPACITIES, Entry, Listing, Place, WEIGHTS};
use crate::error::{Result, refuse};
use crate::network::limits::MOST_LINKS;
use crate::read::{DecimalMark, SmallTable, find_ends};

pub(super) fn read(text: &str, decimal: Option<DecimalMark>) -> Result<Listing> {
    let table = SmallTable::find(text, |cells| find_ends(cells).is_some(), 2 * MOST_LINKS)?;
    let Some((ends, mut table)) = table.and_then(|it| Some((find_ends(&it.header)?, it))) else {
        refuse!(
            Unreadable,
            "this is no list of links; give a table with the columns source and target, node-link \
             JSON or GraphML, and name the demands after it"
        );
    };
    let [weight, capacity] = [WEIGHTS, CAPACITIES].map(|names| column(&table.header, &names));
    for column in [weight, capacity].into_iter().flatten() {
        table.respell_numbers(column, decimal)?;
    }
    let entry = |(line, cells): (u64, Vec<String>)| {
        let cell = |column: Option<usize>| Some(cells[column?].clone()).filter(|it| !it.is_empty());
        Entry {
            ends: ends.map(|end| cells[end].clone()),
            weight: cell(weight),
            capacity: cell(capacity),
            may_be_one_way: true,
            place: Place::Line(line),
        }
    };
    Ok(Listing { nodes: None, links: table.rows.into_iter().map(entry).collect() })
}

/// The first column with one of these words in its name, as `IGP metric` and `capacity_gbps` have.
fn column(header: &[String], words: &[&str]) -> Option<usize> {
    let has = |name: &str, word: &str| {
        name.split(|c: char| !c.is_alphabetic()).any(|own| own.eq_ignore_ascii_case(word))
    };
    words.iter().find_map(|word| header.iter().position(|name| has(name, word)))
}
