//! One path, as it is being drawn on a grid.

use super::grid::{Grid, zone_of};
use super::on_off::record::Record;
use crate::numeric::vector::least;

/// A burst long enough to count in the weight of a path.
#[derive(Debug, Clone, Copy)]
pub(super) struct LongBurst {
    pub part: usize,
    pub start: f64,
    pub end: f64,
}

/// Room for random draws, kept from path to path.
#[derive(Default)]
pub(super) struct Scratch {
    pub places: Vec<f64>,
    pub sizes: Vec<f64>,
    pub signs: Vec<f64>,
}

pub(super) struct Canvas<'a> {
    grid: &'a Grid,
    horizon: f64,
    /// For each cell, the steps of the rate within it, as a line: their work by the time t is the first
    /// value plus t times the second.
    cells: Vec<[f64; 2]>,
    /// The work from the present back to each of the grid's times, less its mean.
    pub levels: Vec<f64>,
    /// For each zone, how long a burst that starts there must be to be listed. Empty if none is.
    long_from: &'a [f64],
    pub long: Vec<LongBurst>,
    /// The same as the levels for on/off sources alone, at each of the grid's edges.
    pub jobs: Vec<f64>,
    pub periods: Record,
    /// The same as the levels for each part that was set apart.
    pub by_part: Vec<Vec<f64>>,
}

impl<'a> Canvas<'a> {
    pub(super) fn new(grid: &'a Grid, long_from: &'a [f64]) -> Self {
        let cells = vec![[0.0; 2]; grid.cells() + 1];
        let levels = vec![0.0; grid.cells()];
        Self {
            grid,
            horizon: grid.horizon(),
            cells,
            levels,
            long_from,
            long: Vec::new(),
            jobs: Vec::new(),
            periods: Record::default(),
            by_part: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        self.cells.fill([0.0; 2]);
        self.levels.fill(0.0);
        self.long.clear();
    }

    /// Changes the rate from `time` on.
    #[inline(always)]
    pub(super) fn step(&mut self, time: f64, change: f64) {
        let time = least(time, self.horizon);
        let cell = &mut self.cells[self.grid.cell_of(time)];
        *cell = [cell[0] - change * time, cell[1] + change];
    }

    /// Adds a rate for a stretch of time.
    #[inline(always)]
    pub(super) fn pulse(&mut self, start: f64, end: f64, rate: f64) {
        self.step(start, rate);
        self.step(end, -rate);
    }

    /// Adds a real burst of a part of the traffic. It starts within the grid.
    #[inline(always)]
    pub(super) fn burst(&mut self, part: usize, start: f64, end: f64, rate: f64) {
        self.pulse(start, end, rate);
        if self.long_from.get(zone_of(start)).is_some_and(|&least| end - start > least) {
            self.long.push(LongBurst { part, start, end });
        }
    }

    /// Adds `count` real bursts that span the whole grid.
    pub(super) fn spanning_bursts(&mut self, part: usize, count: f64, rate: f64) {
        self.step(0.0, count * rate);
        if !self.long_from.is_empty() {
            // Only parts with few long bursts are ever counted, so a large count need not be exact.
            let burst = LongBurst { part, start: 0.0, end: f64::INFINITY };
            self.long.extend(std::iter::repeat_n(burst, count.min(100.0) as usize));
        }
    }

    /// Adds work to one cell.
    #[inline]
    pub(super) fn work(&mut self, cell: usize, work: f64) {
        self.cells[cell][0] += work;
    }

    /// Adds a value to each level.
    pub(super) fn shift(&mut self, by: &[f64]) {
        for (level, by) in self.levels.iter_mut().zip(by) {
            *level += by;
        }
    }

    /// Draws one part, and keeps its own levels too.
    pub(super) fn set_apart(&mut self, part: usize, draw: impl FnOnce(&mut Self)) {
        // The part's own levels are the difference that drawing it makes.
        self.finish();
        self.cells.fill([0.0; 2]);
        self.by_part.resize(self.by_part.len().max(part + 1), Vec::new());
        let mut own = std::mem::take(&mut self.by_part[part]);
        own.clone_from(&self.levels);
        draw(self);
        self.finish();
        self.cells.fill([0.0; 2]);
        for (own, level) in own.iter_mut().zip(&self.levels) {
            *own = level - *own;
        }
        self.by_part[part] = own;
    }

    /// Sums the cells into the levels, once everything is drawn.
    pub(super) fn finish(&mut self) {
        let mut total = 0.0;
        let mut rate = 0.0;
        let cells = self.cells.iter().zip(self.grid.edges.windows(2));
        for (level, (&[work, change], edges)) in self.levels.iter_mut().zip(cells) {
            total += (work + change * edges[1]) + rate * (edges[1] - edges[0]);
            rate += change;
            *level += total;
        }
    }
}
