//! Memoryless on/off sources of Poisson jobs, with time in slots (Jacquet, 1998).
//!
//! A source sends at the rate λ while it is on, which is a share p of the time. With r the sum of
//! its switching rates, its rate has the covariance λ² p (1 - p) exp(-rx) at the lag x. The
//! variance of a window also has the Poisson noise of the jobs.

pub(super) mod component;
pub(crate) mod jobs;
pub(crate) mod push;
mod sample;
mod switch;
#[cfg(test)]
mod tests;
pub(crate) mod walker;

use self::sample::OnOffSampler;
pub(crate) use self::switch::Switch;
use super::sample::Sampler;
use super::{Cumulant, Part, Process, Traffic};
use crate::error::{Result, refuse};
use crate::numeric::jet::Jet;

/// Simulation follows each source, so a path's cost grows with their number.
const MOST_SOURCES: f64 = 1e6;
/// Above this tilt of a window's time on, its square overflows.
const HIGHEST_TILT: f64 = 1e140;

/// Some independent sources of one kind.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Source {
    /// The mean number of jobs in a slot while one is on.
    pub peak: f64,
    pub switch: Switch,
    pub count: f64,
}

impl Source {
    /// The mean number of jobs in a slot from one of them.
    pub(crate) fn mean(&self) -> f64 {
        self.peak * self.switch.share_on()
    }

    fn rate_variance(&self) -> f64 {
        self.count * self.peak * self.peak * self.switch.spread()
    }
}

/// What a series tends to: the sum of share × exp(-rate × lag) over its sources is about
/// `weight` × lag^-`decay`, for lags well below 1 / `slowest`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct PowerLaw {
    pub peak: f64,
    pub decay: f64,
    pub weight: f64,
    pub slowest: f64,
}

/// All the on/off sources of a model.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sources {
    /// No two are alike, and the fastest come first.
    pub kinds: Vec<Source>,
    pub series: Vec<PowerLaw>,
    /// Whether their jobs go to an exponential server, and not to the slotted queue.
    pub exponential_server: bool,
    /// The rate of a Poisson stream that is taken from their work, less its mean. It is zero in a
    /// model; with an exponential server's rate, the cumulant is that of arrivals less services.
    pub service_noise: f64,
}

impl Sources {
    pub(crate) fn new(kinds: Vec<Source>) -> Self {
        Self { kinds, series: Vec::new(), exponential_server: false, service_noise: 0.0 }
    }

    pub(crate) fn count(&self) -> f64 {
        self.kinds.iter().map(|kind| kind.count).sum()
    }

    /// Adds these sources to the traffic's own.
    pub(super) fn add_to(mut self, traffic: &mut Traffic) -> Result<()> {
        let known = traffic.parts.iter().position(|part| part.on_off().is_some());
        if let Some(Part::OnOff(mut known)) = known.map(|index| traffic.parts.remove(index)) {
            known.kinds.append(&mut self.kinds);
            known.series.append(&mut self.series);
            self = known;
        }
        let order = |kind: &Source| [-kind.switch.rate(), kind.switch.up, kind.peak];
        // Sorting brings like kinds together, where they can merge.
        self.kinds.sort_by(|a, b| order(a).partial_cmp(&order(b)).expect("rates are numbers"));
        self.kinds.dedup_by(|next, kept| {
            let alike = (next.peak, next.switch) == (kept.peak, kept.switch);
            if alike {
                kept.count += next.count;
            }
            alike
        });
        if self.count() > MOST_SOURCES {
            refuse!(
                TooLarge { limit: MOST_SOURCES },
                "the model has {} on/off sources; give at most {MOST_SOURCES}",
                self.count()
            );
        }
        traffic.parts.push(Part::OnOff(self));
        Ok(())
    }

    /// Each kind's cumulant of the share of a window that one source spends on, under a tilt of
    /// the jobs, with the mean number of jobs that a source on throughout then sends.
    fn shares(&self, tilt: f64, window: f64) -> impl Iterator<Item = (&Source, Jet, f64)> {
        let gain = tilt.exp_m1();
        let growth = tilt.exp();
        self.kinds.iter().map(move |kind| {
            let full = kind.peak * window;
            (kind, kind.switch.cumulant(gain * full, window), full * growth)
        })
    }

    /// Tilted work comes in lumps where a few sources are on throughout a window or not at all.
    /// This gives the size of a lump, and the variance that lumps account for.
    pub(crate) fn lumps(&self, tilt: f64, window: f64) -> (f64, f64) {
        let mut sizes = 0.0;
        let mut variance = 0.0;
        for (kind, share, full) in self.shares(tilt, window) {
            let on = kind.switch.share_on() + share.slope;
            let all_or_nothing = (share.curvature / (on * (1.0 - on))).min(1.0);
            if share.curvature > 0.0 && on < 1.0 - 1e-9 {
                let own = kind.count * share.curvature * full * full * all_or_nothing;
                sizes += own * full;
                variance += own;
            }
        }
        let size = if variance > 0.0 { sizes / variance } else { 0.0 };
        (size, variance)
    }
}

impl Traffic {
    /// The sources, if the traffic is on its way to an exponential server.
    pub(crate) fn at_exponential_server(&self) -> Option<&Sources> {
        self.parts.first()?.on_off().filter(|sources| sources.exponential_server)
    }
}

/// exp(x) - 1 - x, without cancellation near zero.
fn exp_beyond_line(x: f64) -> f64 {
    if x.abs() > 0.01 {
        return x.exp_m1() - x;
    }
    // Taylor's series, by Horner's scheme.
    x * x / 2.0 * (3..=8).rev().fold(1.0, |rest, n| 1.0 + rest * x / f64::from(n))
}

impl Process for Sources {
    fn mean(&self) -> f64 {
        self.kinds.iter().fold(0.0, |sum, kind| sum + kind.count * kind.mean())
    }

    /// The Poisson noise of the jobs, plus the double integral of the rate's covariance.
    fn variance(&self, window: f64) -> f64 {
        let switching = self.kinds.iter().map(|kind| {
            let rate = kind.switch.rate();
            2.0 * kind.rate_variance() * (exp_beyond_line(-rate * window) / rate / rate)
        });
        (self.mean() + self.service_noise) * window + switching.sum::<f64>()
    }

    fn variance_slope(&self, window: f64) -> f64 {
        let switching = self.kinds.iter().map(|kind| {
            let rate = kind.switch.rate();
            2.0 * kind.rate_variance() * (-(-rate * window).exp_m1() / rate)
        });
        self.mean() + self.service_noise + switching.sum::<f64>()
    }

    /// Equation 5 of the paper.
    fn covariance(&self, lag: f64) -> f64 {
        self.kinds.iter().map(|k| k.rate_variance() * (-k.switch.rate() * lag).exp()).sum()
    }

    fn hurst(&self) -> f64 {
        self.series.iter().map(|law| 1.0 - law.decay / 2.0).fold(0.5, f64::max)
    }

    fn cumulant(&self, tilt: f64, window: f64) -> Cumulant {
        let highest_peak = self.kinds.iter().map(|kind| kind.peak).fold(0.0, f64::max);
        if tilt.exp_m1() * highest_peak * window > HIGHEST_TILT {
            let beyond = f64::INFINITY;
            return Cumulant { value: beyond, slope: beyond, curvature: beyond };
        }
        let poisson = |mean: f64, sign: f64| {
            if mean > 0.0 {
                Cumulant {
                    value: mean * exp_beyond_line(sign * tilt),
                    slope: mean * sign * (sign * tilt).exp_m1(),
                    curvature: mean * (sign * tilt).exp(),
                }
            } else {
                Cumulant::default()
            }
        };
        let noise = poisson(self.mean() * window, 1.0) + poisson(self.service_noise * window, -1.0);
        self.shares(tilt, window).fold(noise, |sum, (kind, share, full)| {
            sum + Cumulant {
                value: kind.count * share.value,
                slope: kind.count * share.slope * full,
                curvature: kind.count * (share.curvature.max(0.0) * full + share.slope) * full,
            }
        })
    }

    /// The least tilt at which the sources of one kind would bring the excess: by their Poisson
    /// noise, or by staying on.
    fn ample_tilt(&self, excess: f64, window: f64) -> f64 {
        let by_staying_on = self.kinds.iter().map(|kind| {
            let full = kind.peak * window;
            let share = kind.switch.share_on();
            let reward = kind.switch.down * window + 2.0 - share.ln();
            (reward / full).max(excess / (kind.count * full) + share - 1.0)
        });
        by_staying_on.fold(excess / (self.mean() * window), f64::min).ln_1p()
    }

    fn sampler(&self, slots: u64) -> Result<Box<dyn Sampler>> {
        Ok(Box::new(OnOffSampler::new(self.kinds.clone(), slots)))
    }
}
