//! Analytic methods, one to a file.
//!
//! Comments here use the papers' letters. Bursts arrive at the rate λ, send at the rate r, and last
//! at least δ, with a Pareto shape γ. C is the capacity, x the buffer, m the mean rate and σ the
//! deviation of one slot's work. η = 1 + ⌊(C - m)/r⌋ is the fewest bursts that overload the link.
//!
//! A year names a paper by Addie, Neame and Zukerman. That of 2002 is on the queue, that of 2003 on
//! fitting, and that of 2009 on the full range of parameters. Where a file departs from the printed
//! text, its comment says why.
//!
//! The formulas for overflow give the same figure for congestion, and that figure over the
//! utilization for loss, each with a warning. Those that search for a window look no further than
//! the horizon. Those for no buffer ignore the horizon. `large-buffer`, `heavy-traffic` and the two
//! bounds ignore it too, but warn if it is short.

pub(crate) mod burst_queue;
mod burst_range;
#[cfg(test)]
mod burst_tests;
pub(crate) mod gaussian;
pub(crate) mod heavy_traffic;
pub(crate) mod large_buffer;
pub(crate) mod many_sources;
pub(crate) mod minimum_run;
pub(crate) mod on_off;
pub(crate) mod one_window;
pub(crate) mod power_law_onset;
pub(crate) mod quasi_stationary;
pub(crate) mod quasi_stationary_max;
mod range;
mod scan;
pub(crate) mod split;
pub(crate) mod steady;
pub(crate) mod tsybakov_georganas;
pub(crate) mod weibull;
mod window_search;
pub(crate) mod zero_buffer_gaussian;
pub(crate) mod zero_buffer_poisson;

use crate::model::Traffic;
use crate::queue::{LinkSize, Measure};

/// The longest window that any method looks at, in slots. Its square still fits in a float.
pub(crate) const LONGEST_WINDOW: f64 = 1e100;

/// What every method is asked. Time is in slots.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Question<'a> {
    pub traffic: &'a Traffic,
    pub link: LinkSize,
    pub measure: Measure,
    /// A whole number of slots, at least one, or `None` for the steady state.
    pub horizon: Option<f64>,
}

impl Question<'_> {
    /// The capacity less the mean rate.
    pub(crate) fn spare(&self) -> f64 {
        self.link.capacity - self.traffic.mean()
    }

    /// How far the work in a window must pass its mean to overflow the buffer.
    pub(crate) fn excess(&self, window: f64) -> f64 {
        self.link.buffer + self.spare() * window
    }

    pub(crate) fn longest_window(&self) -> f64 {
        self.horizon.map_or(LONGEST_WINDOW, |horizon| horizon.min(LONGEST_WINDOW))
    }

    /// Whether the buffer is small beside what this window drains, so that longer windows are
    /// only less likely to overflow it.
    pub(crate) fn buffer_is_behind(&self, window: f64) -> bool {
        self.spare() * window > 50.0 * self.link.buffer
    }
}
