//! The times at which a path is known: every slot near the present, and ever fewer further back.
//!
//! Zone 0 is the first slot and zone z runs from 2^(z-1) to 2^z. Each has a power of two of equal
//! cells, so the cell of a time can be read from the bits of its float.

use std::ops::Range;

/// The exponent bits of 0.5, the time that stands for all of zone 0.
const FIRST_EXPONENT: u64 = 1022;

/// One octave of time, or less where the horizon cuts it.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Zone {
    pub start: f64,
    pub end: f64,
    pub width: f64,
    pub cells: Range<usize>,
}

pub(super) struct Grid {
    /// Cell k runs from `edges[k]` to `edges[k + 1]`. A last, empty cell takes what lies beyond.
    pub edges: Vec<f64>,
    pub zones: Vec<Zone>,
    /// For each zone, the shift and the offset that turn the bits of a time into its cell.
    lookup: Vec<(u32, u64)>,
}

/// The zone that a time lies in.
#[inline(always)]
pub(super) fn zone_of(time: f64) -> usize {
    ((time.max(0.5).to_bits() >> 52) - FIRST_EXPONENT) as usize
}

/// The start and the end of each zone up to `horizon`.
pub(super) fn octaves(horizon: f64) -> impl Iterator<Item = (f64, f64)> {
    let next = move |&(_, end): &(f64, f64)| (end < horizon).then(|| (end, horizon.min(2.0 * end)));
    std::iter::successors(Some((0.0, 1.0)), next)
}

impl Grid {
    /// A grid out to a whole `horizon`, with a cell width for each zone that is a power of two.
    pub(super) fn new(horizon: f64, widths: impl IntoIterator<Item = f64>) -> Self {
        let mut edges = Vec::new();
        let mut zones = Vec::new();
        let mut lookup = Vec::new();
        let entry = |start: f64, width: f64, first: usize| {
            // The shift keeps as many bits of the mantissa as it takes to number the zone's cells.
            let shift = 52 - (start.max(1.0) / width).log2().round() as u32;
            (shift, (start.max(0.5).to_bits() >> shift).wrapping_sub(first as u64))
        };
        for ((start, end), width) in octaves(horizon).zip(widths) {
            let cells = edges.len()..edges.len() + ((end - start) / width).ceil() as usize;
            lookup.push(entry(start, width, cells.start));
            edges.extend((0..cells.len()).map(|cell| start + cell as f64 * width));
            zones.push(Zone { start, end, width, cells });
        }
        // A horizon that is a power of two is itself the first time of one more zone.
        lookup.push(entry(horizon, horizon, edges.len()));
        edges.extend([horizon; 2]);
        Self { edges, zones, lookup }
    }

    pub(super) fn cells(&self) -> usize {
        self.edges.len() - 2
    }

    /// The far end of each cell.
    pub(super) fn times(&self) -> &[f64] {
        &self.edges[1..=self.cells()]
    }

    pub(super) fn horizon(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// The cell of a time from zero to the horizon.
    #[inline(always)]
    pub(super) fn cell_of(&self, time: f64) -> usize {
        let (shift, offset) = self.lookup[zone_of(time)];
        (time.max(0.5).to_bits() >> shift).wrapping_sub(offset) as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_time_falls_in_the_cell_that_holds_it() {
        for horizon in [1.0, 2.0, 48.0, 64.0, 1001.0, 65536.0, 1e40] {
            let widths = octaves(horizon).map(|(start, _)| (start / 256.0).max(1.0));
            let grid = Grid::new(horizon, widths);
            assert!(grid.times().iter().all(|time| time.fract() == 0.0));
            let times = grid.edges.windows(2).flat_map(|e| [e[0], (e[0] + e[1]) / 2.0]);
            for time in times.chain([0.25]) {
                let cell = grid.cell_of(time);
                assert!(grid.edges[cell] <= time && time <= grid.edges[cell + 1], "{time}");
            }
        }
    }
}
