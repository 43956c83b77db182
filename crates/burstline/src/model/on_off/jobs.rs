//! The jobs that sources send in consecutive cells of time.

use rand_distr::StandardNormal;

use super::walker::Walker;
use crate::numeric::random::Random;

/// Below this mean, a Poisson count is quickest found by inversion.
const INVERT_BELOW: f64 = 16.0;
/// Above this one, it is normal to a part in 1e5.
const NORMAL_FROM: f64 = 1e10;

/// A Poisson count, with no set-up to pay for where the mean is small.
#[inline]
pub(crate) fn poisson(mean: f64, random: &mut Random) -> f64 {
    if mean <= 0.0 {
        return 0.0;
    } else if mean > NORMAL_FROM {
        return (mean + mean.sqrt() * random.draw(StandardNormal)).round();
    } else if mean >= INVERT_BELOW {
        return random.poisson(mean);
    }
    let mut count = 0.0;
    let mut chance = (-mean).exp();
    let mut draw = random.uniform();
    // Rounding may leave the draw above the sum of all the chances, so the search has an end.
    while draw > chance && chance > 1e-20 {
        count += 1.0;
        draw -= chance;
        chance *= mean / count;
    }
    count
}

/// The mean numbers of jobs in consecutive cells, as sources are added to them.
#[derive(Default)]
pub(crate) struct Intensity {
    /// For each cell, the jobs from sources that switch in it, and the change in the others' rate.
    cells: Vec<[f64; 2]>,
}

impl Intensity {
    pub(crate) fn clear(&mut self, cells: usize) {
        self.cells.clear();
        self.cells.resize(cells + 1, [0.0; 2]);
    }

    /// Takes a source from the start of this cell to the last of the edges.
    pub(crate) fn add(
        &mut self,
        walker: &mut Walker,
        mut cell: usize,
        edges: &[f64],
        random: &mut Random,
    ) {
        let cells = edges.len() - 1;
        while cell < cells {
            let calm_until = edges[cell] + walker.wait;
            // Whole cells in which nothing happens are passed in one step.
            if edges[cell + 1] <= calm_until {
                let next = if edges[cells] <= calm_until {
                    cells
                } else {
                    cell + edges[cell + 1..].partition_point(|&edge| edge <= calm_until)
                };
                if walker.pass(walker.wait.min(edges[next] - edges[cell])) > 0.0 {
                    self.cells[cell][1] += walker.peak;
                    self.cells[next][1] -= walker.peak;
                }
                cell = next;
            }
            if cell < cells {
                self.cells[cell][0] += walker.advance(edges[cell + 1] - edges[cell], random);
                cell += 1;
            }
        }
    }

    pub(crate) fn add_to_cell(&mut self, cell: usize, jobs: f64) {
        self.cells[cell][0] += jobs;
    }

    /// The mean number of jobs in each cell.
    pub(crate) fn means<'a>(&'a self, edges: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.cells.iter().zip(edges.windows(2)).scan(0.0, |rate, (&[jobs, change], edges)| {
            // Rounding may leave the running rate a hair below zero.
            *rate += change;
            Some(jobs + rate.max(0.0) * (edges[1] - edges[0]))
        })
    }
}
