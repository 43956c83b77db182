//! Paths of on/off sources on the engine's grid.
//!
//! Each source is drawn exactly, as far back as a cell can tell its switches apart. Beyond that it
//! is normal noise, with the mean and the variance of the law that it is drawn from. Of a crowd
//! of like sources only a sample is drawn, and scaled to the mean and the covariance of them all.

use rand_distr::StandardNormal;

use crate::model::Process;
use crate::model::on_off::jobs::{Intensity, poisson};
use crate::model::on_off::push::{Push, Starter, Twist};
use crate::model::on_off::{Source, Sources, Switch};
use crate::numeric::random::Random;
use crate::simulate::canvas::Canvas;
use crate::simulate::grid::Grid;
use crate::simulate::mixture::Tilt;

/// A source becomes noise once a cell holds this many of its memory spans, the window holds this
/// many, and the window holds this many on-periods of its kind.
const SPANS_IN_A_CELL: f64 = 8.0;
const SPANS_IN_THE_WINDOW: f64 = 256.0;
const PERIODS_IN_THE_WINDOW: f64 = 1000.0;
/// A sample stands for a crowd once the number on in it has this variance.
const CROWD: f64 = 250.0;
/// The work of a Poisson count, or of a leap over any number of switches, in random draws.
const CELL_COST: f64 = 10.0;
/// Whole jobs often fill a buffer exactly. Taking this share off keeps rounding from tipping them over.
const TIE_BREAK: f64 = 1e-12;

pub(in crate::simulate) struct OnOffPaths {
    kinds: Vec<Source>,
    mean: f64,
    /// The windows that have twisted laws, and the edges at which they end.
    windows: Vec<f64>,
    ends: Vec<usize>,
    /// For each kind, how many of those windows it must be recorded in.
    recorded: Vec<usize>,
}

impl OnOffPaths {
    pub(in crate::simulate) fn new(sources: &Sources, grid: &Grid, tilts: &[Tilt]) -> Self {
        let mut windows = Vec::new();
        let mut recorded = vec![0; sources.kinds.len()];
        for tilt in tilts.iter().filter(|tilt| !tilt.twists.is_empty()) {
            if windows.last() != Some(&tilt.window) {
                windows.push(tilt.window);
            }
            for twist in &tilt.twists {
                recorded[twist.kind] = windows.len();
            }
        }
        let edge = |&time: &f64| grid.edges.partition_point(|&edge| edge < time);
        let ends = windows.iter().map(edge).collect();
        Self { kinds: sources.kinds.clone(), mean: sources.mean(), windows, ends, recorded }
    }

    /// The mean number of random draws in a path.
    pub(in crate::simulate) fn cost(&self, grid: &Grid) -> f64 {
        let one = |kind: &Source| {
            let cells = exact_cells(grid, kind.count, [kind.switch; 2]);
            let switches = 2.0 * kind.switch.cycles() * grid.edges[cells];
            20.0 + sample_size(kind) * (10.0 + (4.0 * switches).min(3.0 * CELL_COST * cells as f64))
        };
        let recording = (self.windows.len() * self.kinds.len()) as f64;
        recording + CELL_COST * grid.cells() as f64 + self.kinds.iter().map(one).sum::<f64>()
    }

    /// Adds the sources' work under a push that starts and ends at times of the grid.
    pub(in crate::simulate) fn draw(
        &self,
        grid: &Grid,
        (push, twists): (Push, &[Twist]),
        canvas: &mut Canvas,
        random: &mut Random,
    ) {
        let edges = &grid.edges[..=grid.cells()];
        let mut intensity = Intensity::default();
        intensity.clear(grid.cells());
        // Where sources become noise: the cell, and their mean and variance without and with the push.
        let mut blurs = Vec::new();
        canvas.periods.clear(&self.windows, self.kinds.len());
        for (index, kind) in self.kinds.iter().enumerate() {
            let starter = Starter::new(kind, index, push, twists);
            let ends = &self.ends[..self.recorded[index]];
            let cells = exact_cells(grid, kind.count, starter.laws).max(*ends.last().unwrap_or(&0));
            // A twist's weight counts every source of its kind, so no sample can stand for those.
            let drawn = if ends.is_empty() { sample_size(kind) } else { kind.count };
            let scale = (kind.count / drawn).sqrt();
            if drawn < kind.count {
                // The scale gives the sample the crowd's variance, and this makes up its mean.
                for cell in 0..cells {
                    let mean = kind.peak * starter.mean_time_on(edges[cell], edges[cell + 1]);
                    intensity.add_to_cell(cell, (kind.count - scale * drawn) * mean);
                }
            }
            for _ in 0..drawn as usize {
                let mut walker = starter.start(random);
                let mut cell = 0;
                walker.peak *= scale;
                for (window, &end) in ends.iter().enumerate() {
                    intensity.add(&mut walker, cell, &edges[..=end], random);
                    canvas.periods.note(window, index, &walker);
                    cell = end;
                }
                intensity.add(&mut walker, cell, &edges[..=cells], random);
            }
            if cells < grid.cells() {
                blurs.push((cells, starter.laws.map(|law| long_run_moments(kind, law))));
            }
        }
        // The nearest comes last, to be taken first.
        blurs.sort_by_key(|&(cell, _)| std::cmp::Reverse(cell));

        let mut noise = [[0.0; 2]; 2];
        let mut total = 0.0;
        let growth = push.tilt.exp();
        canvas.jobs.clear();
        canvas.jobs.push(0.0);
        for (cell, exact) in intensity.means(edges).enumerate() {
            while let Some((_, more)) = blurs.pop_if(|(from, _)| *from == cell) {
                for (sum, more) in noise.as_flattened_mut().iter_mut().zip(more.as_flattened()) {
                    *sum += more;
                }
            }
            let width = edges[cell + 1] - edges[cell];
            let pushed = (push.start..push.end).contains(&edges[cell]);
            let [rate, variance] = if pushed { noise[1] } else { noise[0] };
            let gain = if pushed { growth } else { 1.0 };
            let jobs =
                count(gain * (exact + rate * width), gain * (variance * width).sqrt(), random);
            let work = jobs * (1.0 - TIE_BREAK) - self.mean * width * (1.0 + TIE_BREAK);
            total += work;
            canvas.work(cell, work);
            canvas.jobs.push(total);
        }
    }
}

fn sample_size(kind: &Source) -> f64 {
    kind.count.min((CROWD / kind.switch.spread()).ceil())
}

/// A Poisson count whose mean is normal. It stays a whole number unless that mean may be negative.
fn count(mean: f64, deviation: f64, random: &mut Random) -> f64 {
    let noise = if deviation > 0.0 { deviation * random.draw(StandardNormal) } else { 0.0 };
    if mean > 6.0 * deviation {
        poisson(mean + noise, random)
    } else {
        poisson(mean, random) + noise
    }
}

/// The growth in a slot of the mean and of the variance of a kind's mean number of jobs.
fn long_run_moments(kind: &Source, law: Switch) -> [f64; 2] {
    let full = kind.count * kind.peak;
    [full * law.share_on(), 2.0 * full * kind.peak * law.spread() / law.rate()]
}

/// The number of cells, from the present back, in which sources with these laws are drawn exactly.
fn exact_cells(grid: &Grid, count: f64, laws: [Switch; 2]) -> usize {
    let rate = laws[0].rate().min(laws[1].rate());
    let periods = count * laws[0].cycles().min(laws[1].cycles());
    let last_sharp = grid.zones.iter().rfind(|zone| {
        rate * zone.width < SPANS_IN_A_CELL
            || rate * zone.start < SPANS_IN_THE_WINDOW
            || periods * zone.start < PERIODS_IN_THE_WINDOW
    });
    last_sharp.map_or(0, |zone| zone.cells.end)
}
