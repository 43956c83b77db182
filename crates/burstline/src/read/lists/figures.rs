//! The weights and the capacities in a list, respelt as a program would write them.
//!
//! They stay text, since a capacity becomes a number only once the traffic's unit is known. A cell
//! that is no number is passed on as it is, to be refused at its own link.

use super::speeds::rate_in;
use super::table::SmallTable;
use super::titles::{capacity_column, plain_words, weight_column};
use crate::error::Result;
use crate::read::DecimalMark::{self, Comma, Point};
use crate::read::quantity::{Scale, words_of};
use crate::read::table::{Custom, Kind, evident_mark, likely_mark, respell, split};

/// The Topology Zoo gives a link's speed in bit/s under this name.
const ZOO_SPEED: &str = "LinkSpeedRaw";

impl SmallTable {
    /// The weight of each row that has one.
    pub(crate) fn weights(&self, decimal: Option<DecimalMark>) -> Result<Vec<Option<String>>> {
        self.figures(weight_column(&self.titles)?, decimal)
    }

    /// The capacity of each row that has one. A bare number takes its unit from its column's title,
    /// a column of units or a line above the header, in that order.
    pub(crate) fn capacities(&self, decimal: Option<DecimalMark>) -> Result<Vec<Option<String>>> {
        let column = capacity_column(&self.titles)?;
        let title = column.map_or("", |column| &self.titles[column]);
        let title = if title.eq_ignore_ascii_case(ZOO_SPEED) { "bit/s" } else { title };
        let units = self.unit_column();
        let with_unit = |(figure, row): (Option<String>, &Vec<String>)| {
            let figure = figure?;
            let (number, suffix) = split(&figure);
            let Some(value) = number.parse::<f64>().ok().filter(|&value| value > 0.0) else {
                return Some(figure);
            };
            if !suffix.is_empty() {
                return Some(as_rate(number, suffix));
            }
            let by_title = rate_in(title, value)?;
            let beside = units.map(|column| row[column].clone()).filter(|unit| !unit.is_empty());
            match short_unit(title).or(beside).or_else(|| self.stated_unit.clone()) {
                Some(unit) if by_title.parse::<f64>().is_ok() => Some(as_rate(number, &unit)),
                _ => Some(by_title),
            }
        };
        Ok(self.figures(column, decimal)?.into_iter().zip(&self.rows).map(with_unit).collect())
    }

    /// The columns that the weights and the capacities are read from.
    pub(crate) fn figure_columns(&self) -> Vec<usize> {
        let figures = [weight_column(&self.titles), capacity_column(&self.titles)];
        figures.into_iter().flatten().chain([self.unit_column()]).flatten().collect()
    }

    /// The column that gives each capacity its unit, if there is one.
    pub(super) fn unit_column(&self) -> Option<usize> {
        let is_titled = |column: usize| {
            let words = plain_words(&self.titles[column]);
            words.last().is_some_and(|word| matches!(&**word, "unit" | "units"))
        };
        // A rack has units too.
        let has_units =
            |column: usize| self.rows.iter().any(|row| Scale::parse(&row[column]).is_some());
        (0..self.titles.len()).find(|&column| is_titled(column) && has_units(column))
    }

    pub(super) fn figures(
        &self,
        column: Option<usize>,
        decimal: Option<DecimalMark>,
    ) -> Result<Vec<Option<String>>> {
        let Some(column) = column else { return Ok(vec![None; self.rows.len()]) };
        let cells: Vec<&str> = self.rows.iter().map(|row| &*row[column]).collect();
        let mark = self.decimal_mark(&cells, decimal).map_err(|error| error.in_column(column))?;
        let respelt = |cell: &&str| {
            let (number, suffix) = split(cell);
            // A number that can be read in only one way needs no agreement with its neighbours.
            match [mark, Point, Comma].into_iter().find_map(|mark| respell(number, mark)) {
                Some(number) => Some(format!("{number} {suffix}").trim_end().to_owned()),
                None => (Kind::of(cell) != Kind::Empty).then(|| (*cell).to_owned()),
            }
        };
        Ok(cells.iter().map(respelt).collect())
    }

    /// The option may be meant for the traffic's file, so the list's own evidence comes first.
    fn decimal_mark(&self, cells: &[&str], decimal: Option<DecimalMark>) -> Result<DecimalMark> {
        if self.custom.is_none() && !cells.iter().any(|cell| cell.contains(',')) {
            return Ok(Point);
        }
        match evident_mark(cells.iter().copied()).or(decimal) {
            Some(mark) => Ok(mark),
            None => {
                Ok(likely_mark(cells, self.custom.unwrap_or(Custom::Unknown))?.unwrap_or(Point))
            }
        }
    }
}

/// Whether a cell starts with a number, in either notation, and is no date.
pub(super) fn is_figure(cell: &str) -> bool {
    let (number, _) = split(cell);
    let is_number = [Point, Comma].into_iter().any(|mark| respell(number, mark).is_some());
    is_number && Kind::of(cell) != Kind::Date
}

/// A unit that only a capacity's title makes clear, as in `speed (G)` and `capacity_gb`.
fn short_unit(title: &str) -> Option<String> {
    let last = words_of(title).pop()?;
    let scale = Scale::parse(&last).filter(|scale| scale.factor > 1.0)?;
    (scale.unit.is_some() || title.ends_with([')', ']'])).then_some(last)
}

/// People write `100 Mbit` for a link of that much a second.
fn as_rate(number: &str, unit: &str) -> String {
    let is_amount = Scale::parse(unit).is_some_and(|scale| scale.unit.is_some() && !scale.is_rate);
    format!("{number} {unit}{}", if is_amount { "/s" } else { "" })
}
