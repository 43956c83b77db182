//! The columns of a result's table: their titles, their units and their cells.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::quantity::Quantity;
use super::table::{Table, text_cell};
use crate::error::{Result, Spelling};
use crate::text::code_list;
use crate::units::Unit;
use crate::warning::{Day, Warning};

type CellOf<'a, Row> = Box<dyn Fn(&Row) -> String + 'a>;
type UnitOf<'a, Row> = Rc<dyn Fn(&Row) -> Option<Unit> + 'a>;

/// The columns of a [`Table`]: each a title, and the way from a row to its cell.
pub(crate) struct Columns<'a, Row> {
    all: Vec<Column<'a, Row>>,
    /// What a row's source counts. A link that failed has no unit.
    unit_of: UnitOf<'a, Row>,
    /// The unit of every row, if that is known without them.
    shared_unit: Option<Unit>,
}

struct Column<'a, Row> {
    title: &'static str,
    /// What it measures, if its title is to name a unit.
    quantity: Option<Quantity>,
    cell: CellOf<'a, Row>,
}

impl<'a, Row: 'a> Columns<'a, Row> {
    /// For rows that are all of one source, which counts in `unit`.
    pub fn of(unit: &'a Unit) -> Self {
        Self { shared_unit: Some(unit.clone()), ..Self::with_units(|_| Some(unit.clone())) }
    }

    /// For rows that each have a source of their own.
    pub fn with_units(unit_of: impl Fn(&Row) -> Option<Unit> + 'a) -> Self {
        Self { all: Vec::new(), unit_of: Rc::new(unit_of), shared_unit: None }
    }

    fn with(
        mut self,
        title: &'static str,
        quantity: Option<Quantity>,
        cell: impl Fn(&Row) -> String + 'a,
    ) -> Self {
        self.all.push(Column { title, quantity, cell: Box::new(cell) });
        self
    }

    /// Text, which may be a user's.
    pub fn text<T: ToString>(self, title: &'static str, text: impl Fn(&Row) -> T + 'a) -> Self {
        self.with(title, None, move |row| text_cell(&text(row).to_string()))
    }

    /// A count, a truth or the name of a variant, as JSON spells it. `None` is an empty cell.
    pub fn plain<T>(self, title: &'static str, value: impl Fn(&Row) -> T + 'a) -> Self
    where
        T: serde::Serialize,
    {
        self.text(title, move |row| match serde_json::json!(value(row)) {
            serde_json::Value::Null => String::new(),
            serde_json::Value::String(name) => name,
            other => other.to_string(),
        })
    }

    /// A share, a time in seconds, or another number that no source's unit changes.
    pub fn number<T>(self, title: &'static str, number: impl Fn(&Row) -> T + 'a) -> Self
    where
        T: Into<Option<f64>>,
    {
        self.with(title, None, move |row| number_cell(number(row).into()))
    }

    /// A figure that is given in the source's unit, and is written in the unit that people use.
    pub fn measured<T>(
        self,
        title: &'static str,
        quantity: Quantity,
        figure: impl Fn(&Row) -> T + 'a,
    ) -> Self
    where
        T: Into<Option<f64>>,
    {
        let unit_of = self.unit_of.clone();
        self.with(title, Some(quantity), move |row| {
            let known = figure(row).into().zip(unit_of(row));
            number_cell(known.map(|(figure, unit)| quantity.convert(figure, &unit)))
        })
    }

    pub fn rate<T>(self, title: &'static str, rate: impl Fn(&Row) -> T + 'a) -> Self
    where
        T: Into<Option<f64>>,
    {
        self.measured(title, Quantity::Rate, rate)
    }

    pub fn amount<T>(self, title: &'static str, amount: impl Fn(&Row) -> T + 'a) -> Self
    where
        T: Into<Option<f64>>,
    {
        self.measured(title, Quantity::Amount, amount)
    }

    /// The day on which a time falls.
    pub fn date(self, title: &'static str, time: impl Fn(&Row) -> Option<f64> + 'a) -> Self {
        let day = move |row: &Row| time(row).map(|time| Day(time).to_string()).unwrap_or_default();
        self.with(title, None, day)
    }

    /// The codes of warnings that hold for every row.
    pub fn warnings(self, warnings: &[Warning]) -> Self {
        let codes = code_list(warnings.iter().map(|warning| warning.code));
        self.text("warnings", move |_| codes.clone())
    }

    /// The table of these rows. They are made as they are written, so none is kept.
    ///
    /// Where the rows differ in a column's unit, its title names them all, and a last column `unit`
    /// says what each row's source counts.
    pub fn table<Rows>(self, rows: impl Fn() -> Rows + 'a) -> Table<'a>
    where
        Rows: IntoIterator<Item = Row>,
    {
        Table::written_by(move |out| {
            let units = self.units_among(&rows);
            let is_mixed = self.all.iter().any(|column| column.labels(&units).len() > 1);
            let mut titles: Vec<_> = self.all.iter().map(|it| it.title_for(&units)).collect();
            titles.extend(is_mixed.then(|| "unit".to_owned()));
            writeln!(out, "{}", titles.join(","))?;
            for row in rows() {
                let mut cells: Vec<_> = self.all.iter().map(|it| (it.cell)(&row)).collect();
                if is_mixed {
                    let unit = (self.unit_of)(&row);
                    cells.push(unit.map(|unit| text_cell(unit.name())).unwrap_or_default());
                }
                writeln!(out, "{}", cells.join(","))?;
            }
            Ok(())
        })
    }

    fn units_among<Rows: IntoIterator<Item = Row>>(&self, rows: impl Fn() -> Rows) -> Vec<Unit> {
        if let Some(unit) = &self.shared_unit {
            return vec![unit.clone()];
        }
        let mut units = Vec::new();
        for unit in rows().into_iter().filter_map(|row| (self.unit_of)(&row)) {
            if !units.contains(&unit) {
                units.push(unit);
            }
        }
        units
    }

    /// The same columns for one link of many, between its name and its error. A file is the same
    /// whoever asked for it, so the error names options as the command does.
    pub fn for_links(self) -> Columns<'a, (String, Result<Row>)> {
        let unit_of = self.unit_of;
        let unit_of_link = move |link: &(String, Result<Row>)| unit_of(link.1.as_ref().ok()?);
        let mut all = Columns::with_units(unit_of_link).text("name", |link| link.0.clone());
        for Column { title, quantity, cell } in self.all {
            all = all.with(title, quantity, move |(_, found)| {
                found.as_ref().map(&cell).unwrap_or_default()
            });
        }
        all.text("error", move |(_, found)| match found {
            Ok(_) => String::new(),
            Err(error) => error.message_in(Spelling::Command),
        })
    }
}

impl<Row> Column<'_, Row> {
    /// The names of its units, for sources that count in these.
    fn labels(&self, units: &[Unit]) -> BTreeSet<String> {
        units.iter().filter_map(|unit| Some(self.quantity?.label(unit))).collect()
    }

    fn title_for(&self, units: &[Unit]) -> String {
        let labels = Vec::from_iter(self.labels(units));
        if labels.is_empty() {
            return self.title.into();
        }
        text_cell(&format!("{} ({})", self.title, labels.join(" or ")))
    }
}

/// A number with all its digits. One that is not finite is an empty cell.
fn number_cell(number: Option<f64>) -> String {
    number.filter(|it| it.is_finite()).map(|number| format!("{number:?}")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::input_error;
    use crate::queue::Kind;

    fn lines(table: &Table) -> Vec<String> {
        let mut csv = Vec::new();
        table.write_csv(&mut csv).unwrap();
        String::from_utf8_lossy(&csv).lines().map(String::from).collect()
    }

    #[test]
    fn each_kind_of_cell_is_written_or_left_empty() {
        let unit = Unit::default();
        let columns = Columns::<f64>::of(&unit)
            .number("number", |&number| number)
            .date("day", |number| number.is_finite().then_some(1.7e9))
            .plain("kind", |number| number.is_finite().then_some(Kind::LowerBound))
            .plain("held", |number| number.is_finite());
        let links = || {
            [
                ("-a".to_owned(), Ok(-1.0)),
                ("b".to_owned(), Ok(f64::INFINITY)),
                ("c".to_owned(), Err(input_error!(Empty, "no rows, no answer"))),
            ]
        };
        let expected = [
            "name,number,day,kind,held,error",
            "'-a,-1.0,2023-11-14,lower_bound,true,",
            "b,,,,false,",
            "c,,,,,\"no rows, no answer\"",
        ];
        assert_eq!(lines(&columns.for_links().table(links)), expected);
    }

    #[test]
    fn traffic_is_in_bits_a_second_and_each_title_names_its_unit() {
        let written = |units: &'static [&'static str]| {
            let columns = Columns::<Unit>::with_units(|unit| Some(unit.clone()));
            let columns = columns.rate("capacity", |_| 5.0).amount("buffer", |_| 3.0);
            lines(&columns.table(|| units.iter().map(|name| Unit::new(name))))
        };
        assert_eq!(written(&["bytes"]), ["capacity (bit/s),buffer (bytes)", "40.0,3.0"]);
        assert_eq!(written(&["bits"]), ["capacity (bit/s),buffer (bits)", "5.0,3.0"]);
        let mixed = [
            "capacity (bit/s or jobs/s),buffer (bytes or jobs),unit",
            "40.0,3.0,bytes",
            "5.0,3.0,jobs",
        ];
        assert_eq!(written(&["bytes", "jobs"]), mixed);
    }
}
