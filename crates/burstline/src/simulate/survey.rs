//! Which windows can matter, and how finely each must be resolved.

use super::boost::Boost;
use super::grid::{Grid, octaves, zone_of};
use super::on_off::lumps::{Lumps, cost_of_whole_jobs};
use super::on_off::twists::{Twisted, twisted};
use super::partial_tilt::PartialTilt;
use crate::formula::{LONGEST_WINDOW, Question};
use crate::model::Traffic;
use crate::model::bursts::Bursts;
use crate::model::pulses::PulseTrain;
use crate::model::saddlepoint::Saddlepoint;
use crate::numeric::search::whole_ladder;
use crate::queue::Measure;

const WINDOWS_PER_OCTAVE: f64 = 4.0;
/// The share of the precision that the windows left out may cost.
const TRUNCATION: f64 = 0.03;
const FEWEST_CELLS: f64 = 4.0;
const MOST_CELLS: f64 = 8192.0;

/// What formulas say of one window.
pub(super) struct Window {
    pub time: f64,
    pub point: Saddlepoint,
    pub boosts: Vec<Boost>,
    pub partial_tilt: Option<PartialTilt>,
    lumps: Option<Lumps>,
    pub twisted: Vec<Twisted>,
    /// Low and high guesses at ln P that the window overflows.
    pub ln_low: f64,
    ln_high: f64,
    /// A bound on it.
    ln_bound: f64,
}

impl Window {
    pub(super) fn new(question: &Question, time: f64) -> Self {
        crate::interrupt::check();
        let traffic = question.traffic;
        let excess = question.excess(time);
        let point = if excess > 0.0 {
            Saddlepoint::solve(traffic, time, excess)
        } else {
            Saddlepoint::at(traffic, time, 0.0)
        };
        let parts = 0..traffic.parts.len();
        let boosts: Vec<_> = parts.filter_map(|part| Boost::new(question, part, time)).collect();
        // Where long bursts are rare, Chebyshev's bound falls faster than Chernoff's.
        let chebyshev = traffic.variance(time).ln() - 2.0 * excess.max(0.0).ln();
        let mut ln_bound = chebyshev.min(-point.exponent());
        if traffic.parts.len() == 1
            && let [boost] = &boosts[..]
            && boost.ordinary < 0.01
        {
            ln_bound = ln_bound.min(boost.ln_tail + 4.0);
        }
        let (twisted, by_tilt) = twisted(question, time, &point).unzip();
        let twisted = twisted.unwrap_or_default();
        let by_twist = twisted.iter().map(|law| law.ln_tail);
        let ln_high = by_twist.clone().fold(point.ln_tail(), f64::max).min(ln_bound);
        let lumps = Lumps::new(question, time, &point);
        let by_lumps = lumps.and_then(|lumps| lumps.ln_tail(question, time)).or(by_tilt);
        let by_lumps = by_lumps.into_iter().chain(by_twist);
        let by_boost = boosts.iter().map(|boost| boost.ln_tail).chain(by_lumps).reduce(f64::max);
        // The saddlepoint counts on fractions of a burst or a lump. Guesses that use whole ones
        // can only lower it.
        let ln_low = by_boost.map_or(ln_high, |ln_tail| ln_tail.min(ln_high));
        let ln_low = ln_low - cost_of_whole_jobs(question, time, point.tilt);
        // The other parts may overflow the window far more often than the bursts, whichever law
        // then draws them.
        let partial_tilt = PartialTilt::new(question, time, &boosts);
        let by_rest = partial_tilt.as_ref().map_or(f64::NEG_INFINITY, |law| law.ln_tail);
        let ln_low = ln_low.max(by_rest);
        let ln_high = ln_high.max(by_rest);
        let partial_tilt = partial_tilt.filter(|law| law.is_needed_beside(&point));
        Self { time, point, boosts, partial_tilt, lumps, twisted, ln_low, ln_high, ln_bound }
    }

    /// About what share of the probability is missed by looking only every `step` slots, because
    /// the path wanders between looks, and because its peak may be the sharp end of one burst.
    pub(super) fn missed(&self, traffic: &Traffic, step: f64) -> (f64, f64) {
        let Saddlepoint { tilt, excess, .. } = self.point;
        let sensitivity = tilt.max(traffic.variance(self.time).sqrt().recip());
        // Where rare on-periods set the variance, it says nothing of how the tail falls.
        let telling = self.twisted.iter().filter(|law| law.ln_tail > self.ln_low - 3.0);
        let sensitivity = if self.twisted.is_empty() {
            sensitivity
        } else {
            telling.map(|law| law.tilt).fold(tilt.max(excess.recip()), f64::max)
        };
        let sharpness = |bursts: &Bursts| {
            let full = bursts.rate * self.time;
            let lumpiness = (tilt * full).min(1.0).powi(2);
            lumpiness * (1.0 + excess / full * (bursts.shape - 1.0))
        };
        let of_pulses = |pulses: &PulseTrain| {
            let full = pulses.rate * pulses.duration.min(self.time);
            (tilt * full).min(1.0).powi(2) * (excess / full).max(1.0)
        };
        let of_lumps = self.lumps.map_or(0.0, |lumps| lumps.sharpness());
        let of_lumps =
            traffic.parts.iter().filter_map(|p| p.pulses()).map(of_pulses).fold(of_lumps, f64::max);
        let sharpest =
            traffic.parts.iter().filter_map(|p| p.bursts()).map(sharpness).fold(of_lumps, f64::max);
        let of_rest = self.partial_tilt.as_ref().filter(|law| law.ln_tail > self.ln_low - 3.0);
        let of_rest = of_rest.map_or(0.0, |law| law.point.tilt * roughness(&law.rest, step));
        let wander = of_rest.max(sensitivity * roughness(traffic, step));
        let sharp = sharpest * step / self.time / 2.0;
        (wander, sharp)
    }
}

/// The standard deviation of the middle of two steps about the line that joins their ends.
pub(super) fn roughness(traffic: &Traffic, step: f64) -> f64 {
    let variance = traffic.variance(step);
    (variance - traffic.variance(2.0 * step) / 4.0).max(1e-14 * variance).sqrt()
}

/// Windows from one slot out to where longer ones cannot matter.
pub(super) struct Survey {
    pub windows: Vec<Window>,
    /// A low guess at the logarithm of the answer.
    pub ln_reference: f64,
    /// Whether the longest window that the arithmetic allows came too soon.
    pub cut_short: bool,
}

impl Survey {
    pub(super) fn new(question: &Question, precision: f64) -> Self {
        let mut windows = Vec::<Window>::new();
        let mut ln_reference = f64::NEG_INFINITY;
        let ln_share = (TRUNCATION * precision).ln();
        for time in whole_ladder(WINDOWS_PER_OCTAVE, question.longest_window()) {
            let window = Window::new(question, time);
            ln_reference = ln_reference.max(window.ln_low);
            // The bounds of all later e-folds, summed as a geometric series.
            let ln_rest = windows.last().map_or(f64::INFINITY, |last| {
                let decay = (last.ln_bound - window.ln_bound) / (time / last.time).ln();
                window.ln_bound + decay.max(0.0).recip().ln_1p()
            });
            let spent = question.buffer_is_behind(time * 10.0) && ln_rest < ln_reference + ln_share;
            windows.push(window);
            if spent || limited_queue_has_forgotten(question, time, precision) {
                return Self { windows, ln_reference, cut_short: false };
            }
        }
        let last = &windows[windows.len() - 1];
        let cut_short =
            last.time >= LONGEST_WINDOW && last.ln_low > ln_reference + precision.ln() - 1.0;
        Self { windows, ln_reference, cut_short }
    }

    pub(super) fn horizon(&self) -> f64 {
        self.windows[self.windows.len() - 1].time
    }

    pub(super) fn likeliest(&self) -> &Window {
        let found = self.windows.iter().find(|window| window.ln_low >= self.ln_reference);
        found.unwrap_or(&self.windows[0])
    }

    /// The fewest paths whose spread can be believed. Rare on-periods make the scores skewed, and a
    /// short run of such scores tends to stop when it is low.
    pub(super) fn fewest_paths(&self) -> f64 {
        let mut laws = self.windows.iter().flat_map(|window| &window.twisted);
        if laws.any(|law| law.ln_tail > self.ln_reference - 3.0) { 8192.0 } else { 0.0 }
    }

    /// For each zone, its most important window and a high guess at its share of the answer.
    pub(super) fn zones(&self) -> Vec<(&Window, f64)> {
        let mut zones: Vec<(&Window, f64)> = Vec::new();
        for window in &self.windows {
            let share = (window.ln_high - self.ln_reference).min(0.0).exp();
            // A window that ends a zone belongs to it, and not to the next.
            match zones.get_mut(zone_of(window.time * (1.0 - 1e-12))) {
                Some((_, highest)) if share <= *highest => {}
                Some(zone) => *zone = (window, share),
                None => zones.push((window, share)),
            }
        }
        zones.resize(octaves(self.horizon()).count(), zones[zones.len() - 1]);
        // A peak on the edge between two zones needs both of them.
        let shares: Vec<f64> = zones.iter().map(|&(_, share)| share).collect();
        for ((_, share), before) in zones.iter_mut().skip(1).zip(shares) {
            *share = share.max(0.25 * before);
        }
        zones
    }

    /// A grid on which what is missed between cells is small enough to extrapolate away.
    pub(super) fn grid(&self, question: &Question, precision: f64) -> Grid {
        let traffic = question.traffic;
        let peak = self.likeliest().time;
        let most_wander = 0.4 * precision.sqrt();
        let most_sharp = 0.6 * precision;
        let width = |((start, _), (window, share)): ((f64, f64), (&Window, f64))| {
            // A limited queue also asks whether the walk has dipped below zero at any scale.
            let dips_matter =
                question.measure != Measure::Overflow && (start < peak || share > 0.1);
            let too_coarse = |width: f64| {
                let (wander, sharp) = window.missed(traffic, width);
                let dips = || roughness(traffic, width) / traffic.variance(start).sqrt();
                wander * share.sqrt() > most_wander
                    || sharp * share.sqrt() > most_sharp
                    || (dips_matter && (dips() > most_wander / 2.0 || width > start / 32.0))
                    || width * share.sqrt() > start / 32.0
            };
            let mut width = (start / FEWEST_CELLS).max(1.0);
            while width > (start / MOST_CELLS).max(1.0) && too_coarse(width) {
                width /= 2.0;
            }
            width
        };
        Grid::new(self.horizon(), octaves(self.horizon()).zip(self.zones()).map(width))
    }

    /// For each zone, how many bursts should stand for each e-fold of duration.
    pub(super) fn detail(&self, question: &Question, precision: f64) -> Vec<f64> {
        let full = (4.0 / precision).clamp(32.0, 1000.0);
        let least = if question.measure == Measure::Overflow { 2.0 } else { full / 4.0 };
        let mut detail: Vec<f64> =
            self.zones().iter().map(|(_, share)| full * share.sqrt()).collect();
        // A zone also holds half as much of the next one's window as that zone does.
        let mut later = 0.0f64;
        for detail in detail.iter_mut().rev() {
            later = detail.max(later / 2.0);
            *detail = later.max(least);
        }
        detail
    }
}

/// Whether a limited queue has almost surely been full or empty within `time`. That is known if it is
/// overloaded, or has no room at all.
fn limited_queue_has_forgotten(question: &Question, time: f64, precision: f64) -> bool {
    if question.measure == Measure::Overflow {
        return false;
    } else if question.link.buffer == 0.0 {
        return true;
    }
    let variance = question.traffic.variance(time);
    let excess = question.excess(time);
    let share = (TRUNCATION * precision).powi(2);
    question.spare() <= 0.0
        && (variance < share * excess.min(0.0).powi(2)
            || question.link.buffer.powi(2) < share * share * variance)
}
