//! What every table of many links says of them all.

use super::table::Tally;
use crate::error::Result;
use crate::warning::Warning;

pub(crate) struct Outcome {
    pub failed: usize,
    /// One for each code, in the words of the first link that raised it.
    pub warnings: Vec<Warning>,
}

impl Outcome {
    /// Reads the rows once. `visit` sees each answer, and gives its warnings.
    pub(crate) fn of<T>(
        rows: impl Iterator<Item = (String, Result<T>)>,
        mut visit: impl FnMut(T) -> Vec<Warning>,
    ) -> Self {
        let mut tally = Tally::default();
        let mut failed = 0;
        for (name, found) in rows {
            match found {
                Ok(found) => tally.add(&name, &visit(found)),
                Err(_) => failed += 1,
            }
        }
        Self { failed, warnings: tally.into_warnings() }
    }
}
