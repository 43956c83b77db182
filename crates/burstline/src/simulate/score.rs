//! What a path does to the queue, for eight links at once.
//!
//! Let S(t) be the work less the service in the last t slots. A queue with no limit holds max S.
//! One limited to x holds max over t of min(S(t), x + min of S before t). That gives its queue at the
//! start of the last slots, and what it drops in those is its score.
//!
//! A grid misses what happens between its times. Leaving out every other time misses more, by a
//! known factor, so the two scores extrapolate to that of every slot.

use fearless_simd::{f64x8, prelude::*};

use super::grid::Grid;
use super::survey::{Survey, roughness};
use crate::formula::Question;
use crate::numeric::vector::{self, LANES, dispatch};
use crate::queue::{LinkSize, Measure};

/// Times are left out in runs of this many, so that a peak sees one spacing on both its sides.
const RUN: usize = 8;

pub(super) struct Scorer {
    measure: Measure,
    mean: f64,
    /// The slots over which a limited queue is scored.
    last_slots: f64,
    spares: [f64; LANES],
    buffers: [f64; LANES],
    /// The indices and times of the whole grid, and of two coarser ones unless it has every slot.
    grids: Vec<Vec<(usize, f64)>>,
    /// How far to go beyond the fine grid's score, in differences from the coarse grids'.
    extrapolation: f64,
}

impl Scorer {
    pub(super) fn new(
        question: &Question,
        survey: &Survey,
        grid: &Grid,
        links: &[LinkSize],
        last_slots: f64,
    ) -> Self {
        let traffic = question.traffic;
        let mean = question.traffic.mean();
        let whole: Vec<_> = grid.times().iter().copied().enumerate().collect();
        // Even every slot is a grid. Thinning only a share of the runs leaves that much uncorrected.
        let mut thinned = vec![false; whole.len()];
        let mut owed = 0.5;
        for zone in grid.zones.iter().filter(|zone| zone.width > 1.0) {
            let share = 1.0 - roughness(traffic, 1.0) / roughness(traffic, zone.width);
            for run in thinned[zone.cells.clone()].chunks_mut(RUN) {
                owed += share.clamp(0.0, 1.0);
                run.fill(owed >= 1.0);
                owed = owed.fract();
            }
        }
        // The horizon itself is on every grid, and so is the start of the slots that are scored.
        thinned[grid.cell_of(last_slots.next_down())] = false;
        thinned[whole.len() - 1] = false;
        let coarse = |parity: usize| {
            whole.iter().copied().filter(|&(k, _)| !thinned[k] || k % 2 == parity).collect()
        };
        let mut grids = vec![whole.clone()];
        if thinned.contains(&true) {
            grids.extend([coarse(0), coarse(1)]);
        }
        let window = survey.likeliest();
        let zone = grid.zones.iter().find(|zone| zone.end >= window.time && zone.width > 1.0);
        let width = zone.map_or(1.0, |zone| zone.width);
        let missed = |step: f64| {
            let (wander, sharp) = window.missed(traffic, step);
            wander + sharp
        };
        // How many times more a grid of half the times misses, near the likeliest window.
        let growth = (missed(2.0 * width) / missed(width)).clamp(1.1, 2.0);
        // The last link fills any lanes that are left over.
        let link = |lane: usize| links[lane.min(links.len() - 1)];
        Self {
            measure: question.measure,
            mean,
            last_slots,
            spares: std::array::from_fn(|lane| link(lane).capacity - mean),
            buffers: std::array::from_fn(|lane| link(lane).buffer),
            grids,
            extrapolation: (growth - 1.0).recip(),
        }
    }

    pub(super) fn is_exact(&self) -> bool {
        self.grids.len() == 1
    }

    /// The measure for each link, or `None` if it is zero for all.
    pub(super) fn score(&self, levels: &[f64]) -> Option<[f64; LANES]> {
        dispatch!(vector::level(), simd => self.score_with(simd, levels))
    }

    #[inline(always)]
    fn score_with<S: Simd>(&self, simd: S, levels: &[f64]) -> Option<[f64; LANES]> {
        let fine = self.on_grid(simd, &self.grids[0], levels);
        if self.is_exact() {
            return fine.simd_gt(0.0).any_true().then(|| fine.to_array());
        }
        // A coarse grid can miss a dip as well as a peak, but only a limited queue cares.
        if self.measure == Measure::Overflow && !fine.simd_gt(0.0).any_true() {
            return None;
        }
        let coarse =
            self.on_grid(simd, &self.grids[1], levels) + self.on_grid(simd, &self.grids[2], levels);
        let score = fine + (fine - coarse * 0.5) * self.extrapolation;
        score.abs().simd_gt(0.0).any_true().then(|| score.to_array())
    }

    #[inline(always)]
    fn on_grid<S: Simd>(&self, simd: S, grid: &[(usize, f64)], levels: &[f64]) -> f64x8<S> {
        let spares = f64x8::load_array(simd, self.spares);
        let buffers = f64x8::load_array(simd, self.buffers);
        let zero = f64x8::splat(simd, 0.0);
        let one = f64x8::splat(simd, 1.0);
        if self.measure == Measure::Overflow {
            let mut highest = zero;
            for &(k, time) in grid {
                highest = highest.max(f64x8::splat(simd, levels[k]) - spares * time);
            }
            return highest.simd_gt(buffers).select(one, zero);
        }
        let (last, earlier) = grid.split_at(grid.partition_point(|it| it.1 <= self.last_slots));
        let walk_from = |near: Option<&(usize, f64)>, &(k, time): &(usize, f64)| {
            let (level, since) = near.map_or((0.0, 0.0), |&(k, time)| (levels[k], time));
            (levels[k] - level, time - since)
        };
        let mut queue = zero;
        let mut lowest = zero;
        for run in earlier.chunks(RUN) {
            // The lowest so far caps what any longer window can leave in the queue.
            if !(buffers + lowest).simd_gt(queue).any_true() {
                break;
            }
            for far in run {
                let (work, slots) = walk_from(last.last(), far);
                let walk = f64x8::splat(simd, work) - spares * slots;
                queue = queue.max(walk.min(buffers + lowest));
                lowest = lowest.min(walk);
            }
        }
        let mut score = zero;
        for (place, far) in last.iter().enumerate().rev() {
            let (work, slots) = walk_from(last[..place].last(), far);
            let held = (queue + (f64x8::splat(simd, work) - spares * slots)).max(zero);
            queue = held.min(buffers);
            score += match self.measure {
                Measure::Loss => (held - queue) / self.mean,
                _ => held.simd_gt(buffers).select(one, zero),
            };
        }
        score / self.last_slots
    }
}
