//! Paths of on/off sources on the engine's grid.
//!
//! Each source is drawn exactly, as far back as a cell can tell its switches apart. Beyond that it
//! is normal noise, with the mean and the variance of the law that it is drawn from.

use rand_distr::StandardNormal;

use crate::model::Process;
use crate::model::on_off::walker::{Intensity, Push, Starter, poisson};
use crate::model::on_off::{Source, Sources, Switch};
use crate::numeric::random::Random;
use crate::simulate::canvas::Canvas;
use crate::simulate::grid::Grid;

/// A source becomes noise once a cell holds this many of its memory spans, the window holds this
/// many, and the window holds this many on-periods of its kind.
const SPANS_IN_A_CELL: f64 = 8.0;
const SPANS_IN_THE_WINDOW: f64 = 256.0;
const PERIODS_IN_THE_WINDOW: f64 = 1000.0;
/// The work of a Poisson count, or of a leap over any number of switches, in random draws.
const CELL_COST: f64 = 10.0;

pub(in crate::simulate) struct OnOffPaths {
    kinds: Vec<Source>,
    mean: f64,
}

impl OnOffPaths {
    pub(in crate::simulate) fn new(sources: &Sources) -> Self {
        Self { kinds: sources.kinds.clone(), mean: sources.mean() }
    }

    /// The mean number of random draws in a path.
    pub(in crate::simulate) fn cost(&self, grid: &Grid) -> f64 {
        let one = |kind: &Source| {
            let cells = exact_cells(grid, kind.count, [kind.switch; 2]);
            let switches = 2.0 * kind.switch.cycles() * grid.edges[cells];
            20.0 + kind.count * (10.0 + (4.0 * switches).min(3.0 * CELL_COST * cells as f64))
        };
        CELL_COST * grid.cells() as f64 + self.kinds.iter().map(one).sum::<f64>()
    }

    /// Adds the sources' work under a push that starts and ends at times of the grid.
    pub(in crate::simulate) fn draw(
        &self,
        grid: &Grid,
        push: Push,
        canvas: &mut Canvas,
        random: &mut Random,
    ) {
        let edges = &grid.edges[..=grid.cells()];
        let mut intensity = Intensity::default();
        intensity.clear(grid.cells());
        // Where sources become noise: the cell, and their mean and variance without and with the push.
        let mut blurs = Vec::new();
        for kind in &self.kinds {
            let starter = Starter::new(kind, push);
            let cells = exact_cells(grid, kind.count, starter.laws);
            for _ in 0..kind.count as usize {
                intensity.add(&mut starter.start(random), &edges[..=cells], random);
            }
            if cells < grid.cells() {
                blurs.push((cells, starter.laws.map(|law| long_run_moments(kind, law))));
            }
        }
        blurs.sort_by_key(|blur| std::cmp::Reverse(blur.0));

        let (mut noise, mut total, growth) = ([[0.0; 2]; 2], 0.0, push.tilt.exp());
        canvas.jobs.clear();
        canvas.jobs.push(0.0);
        for (cell, exact) in intensity.means(edges).enumerate() {
            while let Some((_, more)) = blurs.pop_if(|blur| blur.0 == cell) {
                noise = [0, 1].map(|law| [0, 1].map(|n| noise[law][n] + more[law][n]));
            }
            let (width, pushed) =
                (edges[cell + 1] - edges[cell], (push.start..push.end).contains(&edges[cell]));
            let ([rate, variance], gain) =
                if pushed { (noise[1], growth) } else { (noise[0], 1.0) };
            let jobs =
                count(gain * (exact + rate * width), gain * (variance * width).sqrt(), random);
            let work = jobs - self.mean * width;
            total += work;
            canvas.work(cell, work);
            canvas.jobs.push(total);
        }
    }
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
