//! What an exponential tilt of one window adds to a path of bursts.
//!
//! It adds bursts of intensity exp(ay) - 1 times the ordinary one, where y is the overlap. The term
//! ay can hold millions, and is thinned as the ordinary bursts are. The rest are always few.

use super::burst_paths::Mark;
use super::canvas::{Canvas, Scratch};
use super::extras::Extras;
use super::grid::Grid;
use crate::model::Process;
use crate::model::bursts::Bursts;
use crate::numeric::pareto::Pareto;
use crate::numeric::random::Random;

/// Extra bursts this much shorter than the window add their mean and next to no variance.
const NEGLIGIBLE_SHARE: f64 = 1.0 / 64.0;

pub(super) struct TiltedBursts {
    window: f64,
    rate: f64,
    /// The mean count and the durations of the real bursts of the linear term.
    real: Option<(f64, Pareto)>,
    /// The count, durations and mark of the stand-ins for shorter ones.
    stand_ins: Option<(usize, Pareto, Mark)>,
    /// The mean work of all that are not real, at each of the grid's times. Empty if all are.
    drift: Vec<f64>,
    others: Extras,
}

impl TiltedBursts {
    /// At most about `most` bursts are drawn for the linear term.
    pub(super) fn new(bursts: &Bursts, window: f64, tilt: f64, grid: &Grid, most: f64) -> Self {
        let alpha = tilt * bursts.rate * window;
        // A burst of the linear term is one that covers a random instant of the window.
        let total = alpha * bursts.spanning(0.0);
        let shape = bursts.shape - 1.0;
        let count_above = |duration: f64| total * (bursts.shortest / duration).powf(shape);
        // The cut leaves `most` bursts above it. If it is far beyond the horizon, none is
        // kept real.
        let cut = bursts.shortest * (total / most).max(1.0).powf(shape.recip());
        let cut = if cut < 1e3 * grid.horizon().max(bursts.shortest) { cut } else { f64::INFINITY };
        let real = cut.is_finite().then(|| bursts.longer_than(cut));
        let least = bursts.shortest.max(NEGLIGIBLE_SHARE * window);
        let stand_ins = (least < cut).then(|| {
            let count = (most / 2.0).ceil();
            let stood_for = count_above(least) - count_above(cut);
            let mark = Mark::new(stood_for / count, bursts.rate);
            (count as usize, Pareto::new(least, cut, shape), mark)
        });
        let drift = |&time: &f64| {
            let of_real = real.map_or(0.0, |real| real.window_covariance(time, window));
            tilt * (bursts.window_covariance(time, window) - of_real)
        };
        Self {
            window,
            rate: bursts.rate,
            real: real.map(|_| (count_above(cut), Pareto::new(cut, f64::INFINITY, shape))),
            stand_ins,
            drift: if total > most { grid.times().iter().map(drift).collect() } else { Vec::new() },
            others: Extras::new(bursts, window, 0.0, (1.0, alpha), &[1.0, alpha]),
        }
    }

    pub(super) fn draw(
        &self,
        part: usize,
        canvas: &mut Canvas,
        scratch: &mut Scratch,
        random: &mut Random,
    ) {
        canvas.shift(&self.drift);
        self.others.draw(part, canvas, random);
        if let Some((mean, durations)) = &self.real {
            let count = random.poisson(*mean) as usize;
            let places = random.uniforms(2 * count, &mut scratch.places).chunks_exact(2);
            let durations = random.paretos(durations, count, &mut scratch.sizes);
            for (place, duration) in places.zip(durations) {
                let (start, end) = self.covering(place, *duration);
                canvas.burst(part, start, end, self.rate);
            }
        }
        if let Some((count, durations, mark)) = &self.stand_ins {
            let places = random.uniforms(3 * count, &mut scratch.places).chunks_exact(3);
            let durations = random.paretos(durations, *count, &mut scratch.sizes);
            for (place, duration) in places.zip(durations) {
                let (start, end) = self.covering(place, *duration);
                canvas.pulse(start, end, mark.rate(place[2]));
            }
        }
    }

    /// A burst around a random instant of the window, from two uniform draws.
    #[inline]
    fn covering(&self, uniforms: &[f64], duration: f64) -> (f64, f64) {
        let instant = uniforms[0] * self.window;
        let start = instant - uniforms[1] * duration;
        let end = instant + (1.0 - uniforms[1]) * duration;
        (start.max(0.0), end)
    }
}
