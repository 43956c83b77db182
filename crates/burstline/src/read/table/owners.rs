//! Notices when the rows that are read as one series name several ports.

use super::cells::{Cells, quote};
use super::columns::Columns;
use super::shape::Shape;
use crate::error::{Error, Setting, input_error};
use crate::read::port::{Role, roles};

/// The role of each column that may say whose a row is.
pub fn label_roles(shape: &Shape) -> Vec<(usize, Role)> {
    let columns = shape.label_columns();
    let names = columns.iter().map(|&column| &*shape.names[column]);
    columns.iter().copied().zip(roles(names)).collect()
}

/// The device and the port of the rows so far.
#[derive(Default)]
pub struct Owners {
    /// For each column up to the last that names one: its label, which is empty until it is seen.
    labels: Vec<Option<Vec<u8>>>,
}

impl Owners {
    pub fn new(shape: &Shape, columns: &Columns) -> Self {
        let mut labels = Vec::new();
        for (column, role) in label_roles(shape) {
            if matches!(role, Role::Device | Role::Port) && Some(column) != columns.value {
                labels.resize(column, None);
                labels.push(Some(Vec::new()));
            }
        }
        Self { labels }
    }

    /// Whether a cell says nothing new of the port.
    #[inline(always)]
    pub fn expect(&self, column: usize, cell: &[u8]) -> bool {
        match self.labels.get(column) {
            Some(Some(label)) => label.eq_ignore_ascii_case(cell.trim_ascii()),
            _ => true,
        }
    }

    /// Takes a row. The first that is of another port gives the refusal, and ends the watch.
    #[inline(always)]
    pub fn note(&mut self, cells: Cells) -> Option<Error> {
        for (column, label) in self.labels.iter_mut().enumerate() {
            let Some(label) = label else { continue };
            let cell = cells.get(column);
            if label.is_empty() {
                label.extend_from_slice(cell);
            } else if !label.eq_ignore_ascii_case(cell) && !cell.is_empty() {
                let error = several_series(column, label, cell);
                self.labels.clear();
                return Some(error);
            }
        }
        None
    }
}

/// The refusal of rows that have these two labels in one column.
#[cold]
pub fn several_series(column: usize, first: &[u8], other: &[u8]) -> Error {
    let example = format!("{{{}={}}}", column + 1, String::from_utf8_lossy(first));
    input_error!(
        Ambiguous,
        "the rows are of several series, {} and {} among them; choose one by adding {example:.80} \
         to {}",
        quote(first),
        quote(other),
        Setting::Column
    )
}
