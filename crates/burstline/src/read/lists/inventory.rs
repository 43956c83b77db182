//! A table of links, with their capacities and whatever else a planner knows of them.

use serde::{Deserialize, Serialize};

use super::additions::WrittenAddition;
use super::figures::is_figure;
use super::heading::ListKind;
use super::small::SmallFile;
use super::table::SmallTable;
use super::terms::term_columns;
use super::titles::{capacity_columns, plain_words};
use crate::effort::Effort;
use crate::error::{Position, Result, refuse};
use crate::read::bytes::encoding::{explain, require_readable};
use crate::read::table::{Kind, is_total};
use crate::read::{Data, DecimalMark, Input, Labels, ReadOptions, server};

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
const DESCRIPTION_TITLES: [&str; 4] = ["description", "descr", "alias", "ifalias"];
const REMEDY: &str = "give a table with the columns name and capacity, as in eth0,1Gbit/s";

/// What is listed for a link, in a row of a table or as a server's speed.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Listed {
    pub name: String,
    /// These say whose it is, where the name does not.
    pub labels: Labels,
    /// Its line or row, if it is from a file.
    pub line: Option<Position>,
    /// A figure such as `1 Gbit/s`, which becomes a number once the link's unit is known.
    pub rate: Option<String>,
    pub description: Option<String>,
    /// The names of the links that it is the sum of.
    pub members: Vec<String>,
    /// How many members may be down.
    pub spare: Option<usize>,
    pub limit: Option<f64>,
    pub growth: Option<f64>,
    pub lead_time: Option<f64>,
    pub additions: Vec<WrittenAddition>,
}

impl Listed {
    /// The rows of a table that say anything of their link.
    pub fn read(table: &Input, decimal: Option<DecimalMark>) -> Result<Vec<Self>> {
        read_rows(table, decimal).map_err(|error| explain(error).in_file(&table.name))
    }

    /// The speeds in `query`, if the input is a server. `options` are those for its traffic.
    pub fn fetch(
        input: &Input,
        query: &str,
        options: &ReadOptions,
        effort: &Effort,
    ) -> Result<Vec<Self>> {
        let Data::Server(url) = &input.data else { return Ok(Vec::new()) };
        server::fetch_speeds(url, query, options, effort).map_err(|it| it.in_file(&input.name))
    }

    /// Whether it may be the sum of a table's rows. A link may be called `total` too.
    pub fn may_be_total(&self) -> bool {
        self.name.split_whitespace().all(|word| is_total(word.as_bytes()))
    }
}

fn read_rows(input: &Input, decimal: Option<DecimalMark>) -> Result<Vec<Listed>> {
    let Some(table) = SmallTable::find(SmallFile::read(input)?, &INVENTORY)? else {
        refuse!(
            Unreadable,
            at = Position::Line(1),
            "there is no column of capacities beside one of names; {REMEDY}"
        );
    };
    let rates = table.capacities(decimal)?;
    let keys = key_columns(&table);
    let is_description =
        |title: &String| DESCRIPTION_TITLES.contains(&&*plain_words(title).concat());
    let description = table.titles.iter().position(is_description).filter(|at| !keys.contains(at));
    let mut all = Vec::new();
    for (place, terms) in table.terms(decimal)?.into_iter().enumerate() {
        let row = &table.rows[place];
        let at = table.positions[place];
        // Devices give zero or less for a port that is down, and that is no capacity.
        let is_down = |rate: &String| rate.parse().is_ok_and(|number: f64| number <= 0.0);
        let rate = rates[place].clone().filter(|rate| !is_down(rate));
        if rate.is_none() && terms == Listed::default() {
            continue;
        }
        let name = Vec::from_iter(keys.iter().map(|&key| &*row[key])).join(" ");
        require_readable(&name).map_err(|error| error.at_position(at))?;
        let label = |&key: &usize| (table.titles[key].clone(), row[key].clone());
        let labels = if keys.len() == 1 { Vec::new() } else { keys.iter().map(label).collect() };
        let description = description.map(|column| row[column].clone()).filter(|it| !it.is_empty());
        all.push(Listed { name, labels, line: Some(at), rate, description, ..terms });
    }
    if all.is_empty() {
        refuse!(Empty, "no row has a capacity; {REMEDY}");
    }
    Ok(all)
}

fn is_header(cells: &[String]) -> bool {
    // A link may be called `speed-test`, and have no capacity.
    let is_value =
        |cell: &String| is_figure(cell) || (!cell.is_empty() && Kind::of(cell) == Kind::Empty);
    let has_figures = !capacity_columns(cells).is_empty() || !term_columns(cells).is_empty();
    cells.len() > 1 && !cells.iter().any(is_value) && has_figures
}

fn is_row(titles: &[String], cells: &[String]) -> bool {
    let has = |columns: Vec<usize>, fits: fn(&str) -> bool| {
        columns.into_iter().any(|at| cells.get(at).is_some_and(|cell| fits(cell)))
    };
    has(capacity_columns(titles), is_figure) || has(term_columns(titles), |cell| !cell.is_empty())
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
    taken.extend(term_columns(&table.titles));
    let is_filled = |column: usize| table.rows.iter().any(|row| !row[column].is_empty());
    let others = (0..titles.len()).filter(|&column| !taken.contains(&column) && is_filled(column));
    let (remarks, keys): (Vec<_>, Vec<_>) =
        others.partition(|&column| REMARK_TITLES.contains(&&*titles[column]));
    if keys.is_empty() { remarks } else { keys }
}
