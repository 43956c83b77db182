//! Paths of pulses on a grid, and what a tilt adds to them.
//!
//! Pulses are drawn as they are wherever they are few. Where they are many, a few stand-ins with
//! random signs take their place, as for [bursts](super::burst_paths). All is centred on zero.

use super::burst_paths::Mark;
use super::canvas::{Canvas, Scratch};
use super::grid::Grid;
use crate::model::Process;
use crate::model::pulses::PulseTrain;
use crate::numeric::random::{Count, Random};

/// Real pulses are exact, so they are worth this many times the draws of stand-ins.
const WORTH_OF_REAL: f64 = 2.0;
/// A pulse shorter than this share of its age would be lost in rounding. It is stretched to that
/// length, with the same work.
const LEAST_SHARE_OF_AGE: f64 = 1e-7;
/// The series of a tilt's intensity ends where a term is below this share of the sum.
const NEGLIGIBLE: f64 = 1e-9;

/// The pulses that start in one stretch of time, or that cover a random instant of one.
struct Crowd {
    /// The mean number of real pulses, or the number of stand-ins.
    count: Count,
    /// The random rate of a stand-in, as a multiple of a pulse's, or `None` for real pulses.
    mark: Option<Mark>,
}

impl Crowd {
    /// For so many pulses on average, where `enough` would make their work look as it should.
    fn new(mean_count: f64, enough: f64) -> Self {
        let enough = enough.max(1.0).ceil();
        if mean_count > WORTH_OF_REAL * enough {
            Self { count: Count::new(enough), mark: Some(Mark::new(mean_count / enough, 1.0)) }
        } else {
            Self { count: Count::new(mean_count), mark: None }
        }
    }

    /// Calls `paint` for each, with two uniform draws and its multiple of a pulse's rate.
    #[inline]
    fn draw(&self, scratch: &mut Scratch, random: &mut Random, mut paint: impl FnMut(&[f64], f64)) {
        let count = if self.mark.is_some() { self.count.mean } else { random.count(&self.count) };
        for draws in random.uniforms(3 * count as usize, &mut scratch.places).chunks_exact(3) {
            paint(draws, self.mark.map_or(1.0, |mark| mark.rate(draws[2])));
        }
    }
}

/// The pulses that start from `first` on, for so long. Time runs back from the present.
struct Starts {
    first: f64,
    length: f64,
    pulses: PulseTrain,
    crowd: Crowd,
}

impl Starts {
    fn new(pulses: &PulseTrain, (first, last): (f64, f64), enough: f64) -> Self {
        let duration = pulses.duration.max(LEAST_SHARE_OF_AGE * last);
        let stretched =
            PulseTrain { duration, rate: pulses.rate * pulses.duration / duration, ..*pulses };
        let crowd = Crowd::new(pulses.arrivals * (last - first), enough);
        Self { first, length: last - first, pulses: stretched, crowd }
    }

    /// The mean work that real pulses do before `time`.
    fn mean_before(&self, time: f64) -> f64 {
        let PulseTrain { arrivals, rate, duration } = self.pulses;
        let done_by = |time: f64| {
            // Those that are still sending have done less than their whole work.
            let oldest_age = time - self.first;
            let oldest = oldest_age.clamp(0.0, duration);
            let youngest = (oldest_age - self.length).clamp(0.0, duration);
            let finished = (oldest_age - duration).clamp(0.0, self.length);
            finished * duration + (oldest - youngest) * (oldest + youngest) / 2.0
        };
        // Stand-ins have a mean of zero already.
        if self.crowd.mark.is_some() {
            0.0
        } else {
            arrivals * rate * (done_by(time) - done_by(0.0))
        }
    }
}

pub(super) struct PulsePaths {
    starts: Vec<Starts>,
    /// Minus the mean work of the real pulses, at each of the grid's times.
    centring: Vec<f64>,
}

impl PulsePaths {
    /// `detail` gives, for each zone, how many pulses make its work look normal.
    pub(super) fn new(pulses: &PulseTrain, grid: &Grid, detail: &[f64]) -> Self {
        let duration = pulses.duration;
        let mut starts: Vec<Starts> = Vec::new();
        for (zone, detail) in grid.zones.iter().zip(detail) {
            let length = zone.end - zone.start;
            let cells = zone.cells.len() as f64;
            let coarse = (length / duration).min(1.0);
            let fine = (zone.width / duration).min(1.0);
            let enough = (detail * coarse).max(cells * fine);
            let own = Starts::new(pulses, (zone.start, zone.end), enough);
            // Neighbouring zones of real pulses are one Poisson process, and need only one count.
            if let Some(last) = starts.last_mut()
                && last.crowd.mark.is_none()
                && own.crowd.mark.is_none()
                && last.pulses == own.pulses
            {
                last.length += own.length;
                last.crowd.count = Count::new(last.crowd.count.mean + own.crowd.count.mean);
            } else {
                starts.push(own);
            }
        }
        let most_detail = detail.iter().copied().fold(0.0, f64::max);
        // The pulses that are in progress now.
        starts.push(Starts::new(pulses, (-duration, 0.0), most_detail));
        let mean = |&time: &f64| -starts.iter().map(|own| own.mean_before(time)).sum::<f64>();
        Self { centring: grid.times().iter().map(mean).collect(), starts }
    }

    /// The mean number of pulses and stand-ins in a path.
    pub(super) fn cost(&self) -> f64 {
        self.starts.iter().map(|own| own.crowd.count.mean + 1.0).sum()
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, scratch: &mut Scratch, random: &mut Random) {
        canvas.shift(&self.centring);
        for Starts { first, length, pulses, crowd } in &self.starts {
            crowd.draw(scratch, random, |draws, times| {
                let start = first + draws[0] * length;
                canvas.pulse(start.max(0.0), start + pulses.duration, times * pulses.rate);
            });
        }
    }
}

/// The extra pulses of an exponential tilt of one window.
///
/// Their intensity is exp(aw) - 1 times the ordinary one, where w is a pulse's share of the longest
/// overlap. The term aw can hold millions, and gets stand-ins. The other terms always hold few.
pub(super) struct TiltedPulses {
    pulses: PulseTrain,
    window: f64,
    /// The pulses of the term aw, each of which covers a random instant of the window.
    linear: Crowd,
    /// Their mean work at each of the grid's times, if stand-ins take their place.
    drift: Vec<f64>,
    /// Running totals of the mean numbers of the others: those with the longest overlap, and then
    /// those over an end of the window, for each power of w from the second up.
    totals: Vec<f64>,
}

impl TiltedPulses {
    /// At most about `most` pulses are drawn for the linear term.
    pub(super) fn new(pulses: &PulseTrain, window: f64, tilt: f64, grid: &Grid, most: f64) -> Self {
        let (longest, whole, partial) = pulses.overlaps(window);
        let alpha = tilt * pulses.rate * longest;
        let mut totals = Vec::new();
        let mut total = 0.0;
        let mut term = alpha;
        let mut higher_terms = 0.0;
        for power in (2..).map(f64::from) {
            term *= alpha / power;
            higher_terms += term;
            total += partial * term / (power + 1.0);
            totals.push(total);
            if power > alpha && term <= NEGLIGIBLE * higher_terms {
                break;
            }
        }
        totals.insert(0, 0.0);
        for total in &mut totals {
            *total += whole * higher_terms;
        }
        let linear = Crowd::new(tilt * pulses.mean() * window, most / WORTH_OF_REAL);
        let drift = |&time: &f64| tilt * pulses.window_covariance(time, window);
        let drift = linear.mark.map_or(Vec::new(), |_| grid.times().iter().map(drift).collect());
        Self { pulses: *pulses, window, linear, drift, totals }
    }

    pub(super) fn draw(&self, canvas: &mut Canvas, scratch: &mut Scratch, random: &mut Random) {
        let PulseTrain { rate, duration, .. } = self.pulses;
        let window = self.window;
        canvas.shift(&self.drift);
        let mut paint = |start: f64, times: f64| {
            let length = duration.max(LEAST_SHARE_OF_AGE * start);
            canvas.pulse(start.max(0.0), start + length, times * rate * duration / length);
        };
        self.linear.draw(scratch, random, |draws, times| {
            paint(draws[0] * window - draws[1] * duration, times);
        });
        for _ in 0..random.poisson(self.totals[self.totals.len() - 1]) as u64 {
            let start = match random.pick(&self.totals) {
                0 => random.uniform() * (window - duration),
                term => {
                    // Entry n is for w^(n+1), whose shares have the distribution function w^(n+2).
                    let share = random.uniform().powf((term as f64 + 2.0).recip());
                    let overlap = share * window.min(duration);
                    if random.uniform() < 0.5 { overlap - duration } else { window - overlap }
                }
            };
            paint(start, 1.0);
        }
    }
}
