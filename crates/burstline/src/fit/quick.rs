//! A model's capacities by single windows, which is quick enough for a search.
//!
//! A link must carry the worst work of every window. A quantile of that work would be too little,
//! since nearby windows overflow too, and a large pulse leaves a queue long after it has passed.
//! The mean of the somewhat rarer work allows for both, and has no steps in which a search would find
//! models that only seem to fit. Far rarer work is left to longer windows, which know the horizon.

use fearless_simd::{f64x8, prelude::*};

use super::needs::Needs;
use super::table::Table;
use super::window_tail::{WindowTails, window_tails};
use crate::model::Traffic;
use crate::numeric::vector::{self, dispatch};

/// A window counts for the mean of its work between these shares of the target.
const COMMONER: f64 = 0.8;
const RARER: f64 = 0.2;
/// From this length on, a window is taken at that mean alone.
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
        Self { table: &needs.table, windows: needs.windows() }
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
            let commoner = tails.tail_means(simd, (COMMONER * target).recip()) * COMMONER;
            let rarer = tails.tail_means(simd, (RARER * target).recip()) * RARER;
            let mut levels = (commoner - rarer) * (COMMONER - RARER).recip();
            // A short window has few others near it, and so needs little more than to be cleared.
            if tails.windows[0] < LONG_WINDOW {
                let clearing = tails.clearing_levels(simd, target.recip());
                levels += shortness * (clearing - levels).min(0.0);
            }
            for (&buffer, spare) in buffers.iter().zip(row) {
                *spare = spare.max(((levels - buffer) * per_slot).reduce_max());
            }
        }
    }
}
