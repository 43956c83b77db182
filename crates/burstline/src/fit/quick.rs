//! A model's capacities by the likeliest single window, which is quick enough for a search.

use fearless_simd::{f64x8, prelude::*};
use rayon::prelude::*;

use super::needs::Needs;
use super::window_tail::{WindowTails, window_tails};
use crate::effort::Effort;
use crate::formula::Question;
use crate::model::Traffic;
use crate::numeric::search::whole_ladder;
use crate::numeric::vector::{self, LANES, dispatch};
use crate::queue::{LinkSize, Measure};
use crate::simulate;

/// The engine's corrections make up for the peaks that fall between so few windows.
const WINDOWS_PER_OCTAVE: f64 = 1.2;
/// The whole queue overflows more often than its likeliest window does, since nearby windows add
/// their share. This is the usual factor for one slot.
const SHORTFALL_IN_ONE_SLOT: f64 = 1.15;
/// The factor nears this with the root of the window's length.
const SHORTFALL_IN_THE_LIMIT: f64 = 3.2;
/// The engine may multiply that by a factor between these. One beyond them comes from a step in the
/// tail, and says little.
const LEAST_CORRECTION: f64 = 0.3;
const MOST_CORRECTION: f64 = 4.0;
/// The engine measures the factor at one target in so many. It changes slowly between them.
const TARGETS_PER_RUN: usize = 5;
/// It does so to this precision. A capacity moves far less than a probability.
const PRECISION: f64 = 0.2;
/// It always draws the same random numbers, so that a trace has one model, whatever seed the
/// questions about it have.
const SEED: u64 = 0;
/// The engine's share of the budget for each run.
const BUDGET_SHARE: f64 = 1e-4;
/// It scores these multiples of a cell's spare on the same paths, in case one lies on a step.
const NEARBY: [f64; 5] = [0.88, 0.94, 1.0, 1.06, 1.12];

/// The formula for the cells of a table, with what the engine has shown of its bias.
#[derive(Clone)]
pub(super) struct Quick {
    /// The length of each window, and the highest level above the mean that matters in it.
    windows: Vec<(f64, f64)>,
    cells: Vec<Cell>,
    buffers: usize,
    horizon: f64,
}

#[derive(Clone, Copy)]
struct Cell {
    buffer: f64,
    ln_target: f64,
    /// The logarithm of how many times the usual shortfall the engine found here.
    ln_correction: f64,
}

impl Quick {
    /// For models that need about what the trace did.
    pub(super) fn new(needs: &Needs) -> Self {
        let table = &needs.table;
        let highest = |window: f64| (window, needs.worst_excess(window));
        let cell =
            |(buffer, target)| Cell { buffer, ln_target: f64::ln(target), ln_correction: 0.0 };
        Self {
            windows: whole_ladder(WINDOWS_PER_OCTAVE, table.horizon).map(highest).collect(),
            cells: table.cells().into_iter().map(cell).collect(),
            buffers: table.buffers.len(),
            horizon: table.horizon,
        }
    }

    /// The capacity less the mean, for each cell.
    pub(super) fn spares(&self, traffic: &Traffic) -> Vec<f64> {
        spares(&self.cells, &window_tails(traffic, &self.windows))
    }

    /// The same formula with the corrections that the engine finds for this traffic.
    pub(super) fn corrected(&self, traffic: &Traffic, effort: &Effort) -> Self {
        let tails = window_tails(traffic, &self.windows);
        let mut effort = effort.step(PRECISION, BUDGET_SHARE);
        effort.seed = SEED;
        // Runs start from the rarest target that the trace shows well, which is the last but one.
        let rows = self.cells.len() / self.buffers;
        let first = (rows - 2) % TARGETS_PER_RUN;
        let measured_rows = self.cells.chunks(self.buffers).skip(first).step_by(TARGETS_PER_RUN);
        let run: Vec<&Cell> = measured_rows.flatten().collect();
        let measure = |cell: &&Cell| cell.measure(traffic, &tails, self.horizon, &effort);
        let measured: Vec<f64> = run.par_iter().map(measure).collect();
        let last_run = (measured.len() / self.buffers - 1) as f64;
        let mut corrected = self.clone();
        // Each cell's correction lies on the line between the two nearest runs at its buffer.
        for (index, cell) in corrected.cells.iter_mut().enumerate() {
            let row = index / self.buffers;
            let column = index % self.buffers;
            let place = ((row as f64 - first as f64) / TARGETS_PER_RUN as f64).clamp(0.0, last_run);
            let at = |run: f64| measured[run as usize * self.buffers + column];
            let before = at(place.floor());
            let after = at(place.ceil());
            cell.ln_correction = before + place.fract() * (after - before);
        }
        corrected
    }
}

impl Cell {
    /// The logarithm of the engine's probability over the usual one, near this cell's link.
    fn measure(
        &self,
        traffic: &Traffic,
        tails: &[WindowTails],
        horizon: f64,
        effort: &Effort,
    ) -> f64 {
        let buffer = self.buffer;
        let spare = spares(&[*self], tails)[0];
        let link = |times: f64| LinkSize { capacity: traffic.mean() + times * spare, buffer };
        let question = Question {
            traffic,
            link: link(1.0),
            measure: Measure::Overflow,
            horizon: Some(horizon),
        };
        let by_engine = simulate::nearby(&question, &NEARBY.map(link), effort);
        let mut ratios: Vec<f64> = Vec::new();
        for (times, found) in NEARBY.iter().zip(by_engine) {
            let usual = |(tails, lane): (&WindowTails, usize)| {
                let window = tails.windows[lane];
                usual_shortfall(window).ln()
                    + tails.ln_probability(lane, buffer + times * spare * window)
            };
            let lanes = tails.iter().flat_map(|tails| (0..LANES).map(move |lane| (tails, lane)));
            let likeliest = lanes.map(usual).fold(f64::NEG_INFINITY, f64::max);
            let ratio = found.ln_probability - likeliest;
            if ratio.is_finite() {
                ratios.push(ratio);
            }
        }
        ratios.sort_by(f64::total_cmp);
        let median = ratios.get(ratios.len() / 2).copied().unwrap_or(self.ln_correction);
        median.clamp(LEAST_CORRECTION.ln(), MOST_CORRECTION.ln())
    }
}

/// A link must clear every window's quantile, so a cell's spare is the steepest line under them.
fn spares(cells: &[Cell], tails: &[WindowTails]) -> Vec<f64> {
    #[inline(always)]
    fn raise<S: Simd>(simd: S, cells: &[Cell], tails: &WindowTails, spares: &mut [f64]) {
        let ln_shortfalls = vector::ln(f64x8::load_array(simd, tails.windows.map(usual_shortfall)));
        let per_slot = f64x8::load_array(simd, tails.windows).recip();
        let mut last_sought = f64::NAN;
        let mut levels = per_slot;
        for (cell, spare) in cells.iter().zip(spares) {
            // Until they are corrected, all the cells of a target have the same quantiles.
            let sought = cell.ln_target - cell.ln_correction;
            if sought != last_sought {
                last_sought = sought;
                levels = tails.levels(-ln_shortfalls + sought);
            }
            *spare = spare.max(((levels - cell.buffer) * per_slot).reduce_max());
        }
    }
    let mut spares = vec![f64::NEG_INFINITY; cells.len()];
    for tails in tails {
        dispatch!(vector::level(), simd => raise(simd, cells, tails, &mut spares));
    }
    spares
}

fn usual_shortfall(window: f64) -> f64 {
    SHORTFALL_IN_THE_LIMIT - (SHORTFALL_IN_THE_LIMIT - SHORTFALL_IN_ONE_SLOT) / window.sqrt()
}
