//! A table of links and their capacities.

use super::figures::is_figure;
use super::heading::ListKind;
use super::small::SmallFile;
use super::speeds::Speed;
use super::table::SmallTable;
use super::titles::{capacity_columns, plain_words};
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::require_readable;
use crate::read::table::{Kind, is_total};
use crate::read::{DecimalMark, Input};

const INVENTORY: ListKind = ListKind {
    is_header,
    is_row,
    untitled: &["name", "capacity"],
    // No fleet has more links than this.
    most_rows: 1_000_000,
};
/// The titles of the column of names, the best first.
const NAME_TITLES: [&str; 3] = ["name", "link", "linkname"];
/// The titles of columns that only describe a link. An untitled one may hold the rows' numbers.
const REMARK_TITLES: [&str; 8] =
    ["", "description", "descr", "note", "notes", "comment", "comments", "remarks"];
const REMEDY: &str = "give a table with the columns name and capacity, as in eth0,1Gbit/s";

pub(super) fn read_speeds(input: &Input, decimal: Option<DecimalMark>) -> Result<Vec<Speed>> {
    let Some(table) = SmallTable::find(SmallFile::read(input)?, &INVENTORY)? else {
        refuse!(
            Unreadable,
            at = Position::Line(1),
            "there is no column of capacities beside one of names; {REMEDY}"
        );
    };
    let rates = table.capacities(decimal)?;
    let keys = key_columns(&table);
    let mut speeds = Vec::new();
    for ((row, &at), rate) in table.rows.iter().zip(&table.positions).zip(rates) {
        // Devices give zero or less for a port that is down, and that is no capacity.
        let is_down = |rate: &String| rate.parse().is_ok_and(|number: f64| number <= 0.0);
        let Some(rate) = rate.filter(|rate| !is_down(rate)) else { continue };
        let name = Vec::from_iter(keys.iter().map(|&key| &*row[key])).join(" ");
        require_readable(&name).map_err(|error| error.at_position(at))?;
        let label = |&key: &usize| (table.titles[key].clone(), row[key].clone());
        let labels = if keys.len() == 1 { Vec::new() } else { keys.iter().map(label).collect() };
        speeds.push(Speed { name, labels, rate, line: Some(at) });
    }
    if speeds.is_empty() {
        refuse!(Empty, "no row has a capacity; {REMEDY}");
    }
    Ok(speeds)
}

impl Speed {
    /// Whether it may be the sum of a table's rows. A link may be called `total` too.
    pub(crate) fn may_be_total(&self) -> bool {
        self.name.split_whitespace().all(|word| is_total(word.as_bytes()))
    }
}

fn is_header(cells: &[String]) -> bool {
    // A link may be called `speed-test`, and have no capacity.
    let is_value =
        |cell: &String| is_figure(cell) || (!cell.is_empty() && Kind::of(cell) == Kind::Empty);
    cells.len() > 1 && !cells.iter().any(is_value) && !capacity_columns(cells).is_empty()
}

fn is_row(titles: &[String], cells: &[String]) -> bool {
    capacity_columns(titles).iter().any(|&at| cells.get(at).is_some_and(|cell| is_figure(cell)))
}

/// The columns that say which link a row is for.
fn key_columns(table: &SmallTable) -> Vec<usize> {
    let titles: Vec<String> = table.titles.iter().map(|it| plain_words(it).concat()).collect();
    if let Some(name) = NAME_TITLES.iter().find_map(|name| titles.iter().position(|it| it == name))
    {
        return vec![name];
    }
    let mut taken = capacity_columns(&table.titles);
    taken.extend(table.unit_column());
    let is_filled = |column: usize| table.rows.iter().any(|row| !row[column].is_empty());
    let others = (0..titles.len()).filter(|&column| !taken.contains(&column) && is_filled(column));
    let (remarks, keys): (Vec<_>, Vec<_>) =
        others.partition(|&column| REMARK_TITLES.contains(&&*titles[column]));
    if keys.is_empty() { remarks } else { keys }
}
