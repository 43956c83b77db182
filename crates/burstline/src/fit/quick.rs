//! A model's capacities by single windows, which is quick enough for a search.
//!
//! A link must carry the worst work of every window. A quantile of that work would be too little,
//! since nearby windows overflow too, and a large pulse leaves a queue long after it has passed.
//! The mean of the work beyond the quantile allows for both. It also has no steps, in which a
//! search would find models that only seem to fit.

use fearless_simd::{f64x8, prelude::*};

use super::needs::Needs;
use super::table::Table;
use super::window_tail::{WindowTails, window_tails};
use crate::model::Traffic;
use crate::numeric::search::whole_ladder;
use crate::numeric::vector::{self, dispatch};

/// The engine's corrections make up for the peaks that fall between so few windows.
const WINDOWS_PER_OCTAVE: f64 = 1.0;
/// From this length on, a window is taken at its tail's mean alone.
const LONG_WINDOW: f64 = 256.0;

/// The formula for the cells of a table.
pub(super) struct Quick<'a> {
    table: &'a Table,
    /// The length of each window, and the highest level above the mean that matters in it.
    windows: Vec<(f64, f64)>,
}

impl<'a> Quick<'a> {
    /// For models that need about what the trace did.
    pub(super) fn new(needs: &'a Needs) -> Self {
        let table = &needs.table;
        let highest = |window: f64| (window, needs.worst_excess(window));
        let windows = whole_ladder(WINDOWS_PER_OCTAVE, table.horizon).map(highest).collect();
        Self { table, windows }
    }

    /// The capacity less the mean, for each cell.
    pub(super) fn spares(&self, traffic: &Traffic) -> Vec<f64> {
        let cells = self.table.targets.len() * self.table.buffers.len();
        let mut spares = vec![f64::NEG_INFINITY; cells];
        for tails in &window_tails(traffic, &self.windows) {
            dispatch!(vector::level(), simd => self.raise(simd, tails, &mut spares));
        }
        spares
    }

    /// Raises each spare to the steepest line from its buffer to a window's level.
    #[inline(always)]
    fn raise<S: Simd>(&self, simd: S, tails: &WindowTails, spares: &mut [f64]) {
        let Table { targets, buffers, .. } = self.table;
        let per_slot = f64x8::load_array(simd, tails.windows).recip();
        let shortness = per_slot.sqrt();
        for (target, row) in targets.iter().zip(spares.chunks_mut(buffers.len())) {
            let mut levels = tails.tail_means(simd, target.recip());
            // A short window has few others near it, and so needs little more than to be cleared.
            if tails.windows[0] < LONG_WINDOW {
                levels += shortness * (tails.clearing_levels(simd, target.recip()) - levels);
            }
            for (&buffer, spare) in buffers.iter().zip(row) {
                *spare = spare.max(((levels - buffer) * per_slot).reduce_max());
            }
        }
    }
}
