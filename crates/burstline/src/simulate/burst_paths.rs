//! Stationary paths of bursts on a grid, at a cost that does not grow with their number.
//!
//! In each zone the longest bursts are drawn as they are. Where there are too many shorter ones, a
//! few stand-ins with random signs take their place, with the same second and third cumulants.
//! Those that fit in a cell become normal noise. All of it is centred on zero.

use super::canvas::{Canvas, Scratch};
use super::grid::{Grid, Zone};
use crate::model::bursts::Bursts;
use crate::numeric::pareto::Pareto;
use crate::numeric::random::{Count, Random};
use crate::numeric::special::power_integral;

/// The random rate of a stand-in for several bursts. Its mean is zero, and its second and third
/// moments are the sums of theirs.
#[derive(Debug, Clone, Copy)]
pub(super) struct Mark {
    up: f64,
    down: f64,
    chance_up: f64,
}

impl Mark {
    pub(super) fn new(bursts: f64, rate: f64) -> Self {
        // The root of d (d + 1) = bursts, in a form that does not cancel when they are few.
        let down = bursts / ((bursts + 0.25).sqrt() + 0.5);
        Self { up: (down + 1.0) * rate, down: -down * rate, chance_up: down / (2.0 * down + 1.0) }
    }

    #[inline]
    pub(super) fn rate(&self, uniform: f64) -> f64 {
        std::hint::select_unpredictable(uniform < self.chance_up, self.up, self.down)
    }
}

/// The bursts that start in one zone, seen from the present.
struct ZoneBursts {
    zone: Zone,
    /// Those that are drawn as they are.
    real: Bursts,
    real_count: Count,
    durations: Pareto,
    /// The durations and marks of the stand-ins.
    stand_ins: Vec<(f64, Mark)>,
    noise: Option<Noise>,
}

/// The work that one normal draw adds to its own cell and to the next.
#[derive(Clone, Copy)]
struct Noise {
    own: f64,
    next: f64,
}

/// The bursts that are in progress now.
struct PresentBursts {
    bursts: Bursts,
    /// Mean counts of the real ones: ending before the shortest duration, after it, and never.
    counts: [Count; 3],
    /// Those that end sooner than this have stand-ins.
    real_from: f64,
    late_ends: Pareto,
    /// The ends and marks of the stand-ins.
    stand_ins: Vec<(f64, Mark)>,
}

pub(super) struct BurstPaths {
    part: usize,
    present: PresentBursts,
    zones: Vec<ZoneBursts>,
    /// Minus the mean work of the real bursts, at each of the grid's times.
    centring: Vec<f64>,
}

impl BurstPaths {
    /// `detail` gives, for each zone, how many bursts should stand for each e-fold of duration.
    pub(super) fn new(part: usize, bursts: &Bursts, grid: &Grid, detail: &[f64]) -> Self {
        let zones = grid.zones.iter().zip(detail);
        let zones: Vec<_> = zones.map(|(zone, &n)| ZoneBursts::new(bursts, zone, n)).collect();
        // The noise of the first cell includes the short bursts that are in progress.
        let longer = bursts.longer_than(zones[0].real.shortest.min(1.0));
        let present = PresentBursts::new(longer, grid, detail);
        let mean = |&t: &f64| present.mean(t) + zones.iter().map(|zone| zone.mean(t)).sum::<f64>();
        let centring = grid.times().iter().map(|t| -bursts.rate * mean(t)).collect();
        Self { part, present, zones, centring }
    }

    /// The mean number of bursts, stand-ins and normal draws in a path.
    pub(super) fn cost(&self) -> f64 {
        let zone =
            |z: &ZoneBursts| z.real_count.mean + (z.stand_ins.len() + z.zone.cells.len()) as f64;
        let PresentBursts { counts, stand_ins, .. } = &self.present;
        self.zones.iter().map(zone).sum::<f64>()
            + counts[0].mean
            + counts[1].mean
            + stand_ins.len() as f64
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, scratch: &mut Scratch, random: &mut Random) {
        canvas.shift(&self.centring);
        self.present.draw(self.part, canvas, scratch, random);
        for zone in &self.zones {
            zone.draw(self.part, canvas, scratch, random);
        }
        let normals = random.normals(self.centring.len() + 1, &mut scratch.sizes);
        // The one draw more is for the cell before the first, whose noise spills into it.
        let mut carried =
            self.zones[0].noise.map_or(0.0, |noise| noise.next * normals[normals.len() - 1]);
        for ZoneBursts { zone, noise, .. } in &self.zones {
            let Some(Noise { own, next }) = *noise else { continue };
            // The horizon may cut the last cell short.
            let last_share = (zone.end - zone.start) / zone.width - (zone.cells.len() - 1) as f64;
            normals[zone.cells.end - 1] *= last_share.sqrt();
            for cell in zone.cells.clone() {
                canvas.work(cell, carried + own * normals[cell]);
                carried = next * normals[cell];
            }
        }
    }
}

impl ZoneBursts {
    fn new(bursts: &Bursts, zone: &Zone, detail: f64) -> Self {
        let length = zone.end - zone.start;
        let cells = zone.cells.len() as f64;
        let count_above = |duration: f64| length * bursts.longer_than(duration).arrivals;
        // Enough for the work to look normal at every scale from a cell up.
        let wanted = |duration: f64| {
            let coarse = (length / duration).min(1.0);
            let fine = (zone.width / duration).min(1.0);
            (detail * coarse).max(cells * fine).max(1.0)
        };
        // Real bursts are worth twice the draws, as they are exact and need no noise beside them.
        let mut cut = bursts.shortest;
        let mut stand_ins = Vec::new();
        if count_above(cut) > 4.0 * wanted(cut) {
            let ln_count = (length * bursts.arrivals).ln();
            // The cut starts where half a burst is left above it, and comes down while few
            // enough are.
            let mut guess = cut * ((ln_count - 0.5f64.ln()) / bursts.shape).exp();
            while guess > cut && count_above(guess / 1.25) <= wanted(guess) {
                guess /= 1.25;
            }
            cut = guess.max(cut);
        }
        // Between a cell's width and the cut, each band of durations gets one stand-in.
        let mut low = zone.width.max(bursts.shortest);
        while low < cut {
            let high = (low * wanted(low).recip().min(0.7).exp()).min(cut);
            let duration = typical_duration(bursts.shape, low, high);
            let stands_for = count_above(low) - count_above(high);
            stand_ins.push((duration, Mark::new(stands_for, bursts.rate)));
            low = high;
        }
        let real = bursts.longer_than(cut);
        Self {
            zone: zone.clone(),
            real,
            real_count: Count::new(real.arrivals * length),
            durations: Pareto::new(real.shortest, f64::INFINITY, real.shape),
            stand_ins,
            noise: cell_noise(bursts, cut.min(zone.width), zone.width),
        }
    }

    /// The mean time that the real bursts spend sending before `time`.
    fn mean(&self, time: f64) -> f64 {
        let Zone { start, end, .. } = self.zone;
        if time <= start {
            return 0.0;
        }
        let still_to_come = |age: f64| self.real.spanning_integral(age.max(0.0));
        self.real.spanning(0.0) * (end.min(time) - start)
            - (still_to_come(time - start) - still_to_come(time - end))
    }

    fn draw(&self, part: usize, canvas: &mut Canvas, scratch: &mut Scratch, random: &mut Random) {
        let first = self.zone.start;
        let length = self.zone.end - self.zone.start;
        let count = random.count(&self.real_count) as usize;
        let places = random.uniforms(count + self.stand_ins.len(), &mut scratch.places);
        let durations = random.paretos(&self.durations, count, &mut scratch.sizes);
        for (place, duration) in places.iter().zip(durations) {
            let start = first + place * length;
            canvas.burst(part, start, start + *duration, self.real.rate);
        }
        let signs = random.uniforms(self.stand_ins.len(), &mut scratch.signs);
        for ((place, sign), (duration, mark)) in
            places[count..].iter().zip(signs).zip(&self.stand_ins)
        {
            let start = first + place * length;
            canvas.pulse(start, start + duration, mark.rate(*sign));
        }
    }
}

/// The duration that stands for those from `low` to `high`: their root mean square.
fn typical_duration(shape: f64, low: f64, high: f64) -> f64 {
    let integral = |power: f64| power_integral(power, high / low);
    low * (integral(2.0 - shape) / integral(-shape)).sqrt().max(1.0)
}

/// The moving average of normal draws that has the covariance of the bursts shorter than `limit`.
fn cell_noise(bursts: &Bursts, limit: f64, width: f64) -> Option<Noise> {
    let Bursts { arrivals, rate, shortest, shape } = *bursts;
    let moment = |n: f64| {
        let integral = power_integral(n - shape, limit / shortest);
        arrivals * shape * shortest.powf(n) * integral
    };
    (limit > shortest).then(|| {
        // The two weights follow from their sum, which sets the variance of a long window, and
        // their product, which is the covariance of neighbouring cells.
        let sum_squared = width * moment(2.0);
        let product = moment(3.0) / 6.0;
        let sum = sum_squared.sqrt();
        let difference = (sum_squared - 4.0 * product).sqrt();
        Noise { own: rate * (sum + difference) / 2.0, next: rate * (sum - difference) / 2.0 }
    })
}

impl PresentBursts {
    fn new(bursts: Bursts, grid: &Grid, detail: &[f64]) -> Self {
        let horizon = grid.horizon();
        let most_real = detail.iter().fold(0.0, |a, &b| b.max(a));
        let never = bursts.spanning(horizon);
        let real_from = if bursts.spanning(0.0) - never <= 2.0 * most_real {
            0.0
        } else {
            bursts.window_spanned_by(never + most_real).min(horizon)
        };
        let late_from = bursts.shortest.clamp(real_from, horizon);
        let mut stand_ins = Vec::new();
        for (zone, detail) in grid.zones.iter().zip(detail) {
            let mut low = zone.start;
            let last = zone.end.min(real_from);
            let ratio = (1.0 / detail.max(2.0)).exp().max(1.0 + zone.width / zone.end / 16.0);
            while low < last {
                // The first slot has ends of all sizes, down to zero.
                let high = (low * ratio).max(low + 0.5 / detail.max(2.0)).min(last);
                let stands_for = bursts.spanning(low) - bursts.spanning(high);
                let time_beyond_low = bursts.spanning_integral(high)
                    - bursts.spanning_integral(low)
                    - (high - low) * bursts.spanning(high);
                let mean_end = low + time_beyond_low / stands_for;
                if stands_for > 0.0 {
                    stand_ins.push((mean_end.clamp(low, high), Mark::new(stands_for, bursts.rate)));
                }
                low = high;
            }
        }
        let late = bursts.spanning(late_from);
        Self {
            bursts,
            counts: [bursts.spanning(real_from) - late, late - never, never].map(Count::new),
            real_from,
            late_ends: Pareto::new(late_from, horizon, bursts.shape - 1.0),
            stand_ins,
        }
    }

    /// The mean time that the real bursts spend sending before `time`.
    fn mean(&self, time: f64) -> f64 {
        let sure = time.min(self.real_from);
        self.bursts.spanning(self.real_from) * sure + self.bursts.spanning_integral(time)
            - self.bursts.spanning_integral(sure)
    }

    fn draw(&self, part: usize, canvas: &mut Canvas, scratch: &mut Scratch, random: &mut Random) {
        let rate = self.bursts.rate;
        let early = random.count(&self.counts[0]);
        let late = random.count(&self.counts[1]);
        let never = random.count(&self.counts[2]);
        canvas.spanning_bursts(part, never, rate);
        // Before the shortest duration, bursts end at an even rate.
        let early_span = self.counts[0].mean / self.bursts.arrivals;
        for place in random.uniforms(early as usize, &mut scratch.places) {
            canvas.burst(part, 0.0, self.real_from + *place * early_span, rate);
        }
        for end in random.paretos(&self.late_ends, late as usize, &mut scratch.sizes) {
            canvas.burst(part, 0.0, *end, rate);
        }
        let signs = random.uniforms(self.stand_ins.len(), &mut scratch.signs);
        let mut total = 0.0;
        for (sign, (end, mark)) in signs.iter().zip(&self.stand_ins) {
            let rate = mark.rate(*sign);
            canvas.step(*end, -rate);
            total += rate;
        }
        // The stand-ins all start now, so one step starts them all.
        canvas.step(0.0, total);
    }
}
