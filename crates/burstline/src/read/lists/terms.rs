//! The columns of an inventory beside its capacities: sums, and the options of single links.

use super::additions::parse_additions;
use super::inventory::Listed;
use super::table::SmallTable;
use crate::error::{Result, input_error, refuse};
use crate::read::DecimalMark;
use crate::read::table::Kind;
use crate::units::{parse_share, parse_time, seconds_in};

#[derive(Clone, Copy)]
enum Term {
    Members,
    Spare,
    Limit,
    Growth,
    LeadTime,
    Add,
}

/// What a column holds, and the unit that its title gives, as in `Lead time (days)`.
fn term_in(title: &str) -> Option<(Term, String)> {
    let letters = title.to_lowercase().replace(|it: char| !it.is_alphanumeric() && it != '%', "");
    let titles = [
        ("members", Term::Members),
        ("spares", Term::Spare),
        ("spare", Term::Spare),
        ("limit", Term::Limit),
        ("growth", Term::Growth),
        ("leadtime", Term::LeadTime),
        ("add", Term::Add),
    ];
    titles.into_iter().find_map(|(word, term)| {
        let unit = letters.strip_prefix(word)?;
        let unit = if ["pct", "percent"].contains(&unit) { "%" } else { unit };
        let fits = match term {
            Term::Limit | Term::Growth => unit == "%",
            Term::LeadTime => seconds_in(unit).is_some(),
            Term::Members | Term::Spare | Term::Add => false,
        };
        (unit.is_empty() || fits).then(|| (term, unit.to_owned()))
    })
}

pub(super) fn term_columns(titles: &[String]) -> Vec<usize> {
    (0..titles.len()).filter(|&column| term_in(&titles[column]).is_some()).collect()
}

impl SmallTable {
    /// For each row, what these columns say.
    pub(super) fn terms(&self, decimal: Option<DecimalMark>) -> Result<Vec<Listed>> {
        let mut all = vec![Listed::default(); self.rows.len()];
        for (column, title) in self.titles.iter().enumerate() {
            let Some((term, unit)) = term_in(title) else { continue };
            let cells = match term {
                Term::Members | Term::Add => self.words(column),
                _ => self.figures(Some(column), decimal)?,
            };
            for ((listed, cell), &at) in all.iter_mut().zip(cells).zip(&self.positions) {
                let Some(cell) = cell else { continue };
                let outcome = listed.take(term, cell, &unit);
                outcome.map_err(|error| error.at(title).in_column(column).at_position(at))?;
            }
        }
        Ok(all)
    }

    fn words(&self, column: usize) -> Vec<Option<String>> {
        let filled = |cell: &String| (Kind::of(cell) != Kind::Empty).then(|| cell.clone());
        self.rows.iter().map(|row| filled(&row[column])).collect()
    }
}

impl Listed {
    fn take(&mut self, term: Term, cell: String, unit: &str) -> Result<()> {
        let bare = cell.parse::<f64>().ok();
        let figure = if bare.is_some() { format!("{cell}{unit}") } else { cell.clone() };
        match term {
            Term::Members => self.members = members_in(&cell)?,
            Term::Spare => {
                let count = bare.filter(|count| count.fract() == 0.0 && *count >= 0.0);
                let misfit = || {
                    input_error!(
                        Unreadable,
                        "'{cell}' is no number of members; write 1 for a redundant pair"
                    )
                };
                self.spare = Some(count.ok_or_else(misfit)? as usize);
            }
            Term::Limit => self.limit = Some(parse_share(&figure)?),
            Term::Growth => self.growth = Some(parse_share(&figure)?),
            Term::LeadTime if unit.is_empty() && bare.is_some_and(|time| time != 0.0) => {
                refuse!(Ambiguous, "'{cell}' has no unit; write it like {cell}d or {cell}w");
            }
            Term::LeadTime => self.lead_time = Some(parse_time(&figure)?),
            Term::Add => self.additions = parse_additions(&cell)?,
        }
        Ok(())
    }
}

/// A name may hold a plus sign of its own, as `sfp+1` does, where the others have spaces around them.
fn members_in(cell: &str) -> Result<Vec<String>> {
    let joint = if cell.contains(" + ") { " + " } else { "+" };
    let names: Vec<String> = cell.split(joint).map(|name| name.trim().to_owned()).collect();
    if names.iter().any(String::is_empty) {
        refuse!(Unreadable, "'{cell}' lacks a name; write the members like a + b");
    }
    Ok(names)
}
