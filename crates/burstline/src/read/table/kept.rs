//! The rows of a table, kept so that each of its series can be read from them.

use super::cells::Cells;

/// All rows in three lists, which take about twice the room of the table's text.
#[derive(Default)]
pub struct KeptRows {
    text: Vec<u8>,
    /// Where each cell ends, counted from the start of its row.
    ends: Vec<u32>,
    rows: Vec<Place>,
    /// The file stops within the last row.
    is_unended: bool,
}

/// A row's number in its file, and where it starts in the text and among the ends.
struct Place {
    number: u64,
    text: usize,
    ends: usize,
}

impl KeptRows {
    pub fn push(&mut self, number: u64, cells: Cells, is_ended: bool) {
        let start = self.text.len();
        self.rows.push(Place { number, text: start, ends: self.ends.len() });
        for column in 0..cells.width() {
            self.text.extend_from_slice(cells.raw(column));
            self.ends.push((self.text.len() - start) as u32);
        }
        self.is_unended = !is_ended;
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// The memory that they take.
    pub fn bytes(&self) -> u64 {
        (self.text.len() + size_of_val(&self.ends[..]) + size_of_val(&self.rows[..])) as u64
    }

    #[inline]
    pub fn cells(&self, index: usize) -> Cells<'_> {
        let row = &self.rows[index];
        let next = self.rows.get(index + 1);
        let (text, ends) = next.map_or((self.text.len(), self.ends.len()), |it| (it.text, it.ends));
        Cells::end_to_end(&self.text[row.text..text], &self.ends[row.ends..ends])
    }

    /// What [`Self::push`] was given.
    #[inline]
    pub fn row(&self, index: usize) -> (u64, Cells<'_>, bool) {
        let is_ended = !self.is_unended || index + 1 < self.rows.len();
        (self.rows[index].number, self.cells(index), is_ended)
    }
}
