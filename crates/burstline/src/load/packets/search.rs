//! The least capacity or buffer at which the packets meet a target.

use std::cell::OnceCell;
use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::queue::{LANES, NANOS_PER_SECOND, PacketQueue, Port, drained, larger};
use crate::error::{Result, Setting, refuse};
use crate::queue::{Measure, Unknown};

/// Sizes are found to this share of themselves.
const TOLERANCE: f64 = 1e-6;
/// A capacity below this share of the whole capture each second counts as none, and so does a
/// buffer below this share of the whole capture.
const NEGLIGIBLE: f64 = 1e-15;
/// Once a size meets the target, larger ones are tried, up to each of these multiples of it.
const CHECKED_UP_TO: [f64; 3] = [1.5, 1.1, 1.01];
/// Once the answer is known within this factor, only the packets that can fail are replayed.
const CLOSE: f64 = 1.25;
/// A backlog past the buffer by less than this share asks for no more capacity. It is far below
/// what a replay allows for rounding, so that a replay at the capacity that is found drops nothing.
const ROUNDING: f64 = 1e-12;

/// Here an [`Unknown`] counts time in seconds, as if a slot were a second long.
fn port(unknown: Unknown, size: f64) -> Port {
    let link = unknown.link(size);
    Port { capacity: link.capacity, buffer: link.buffer }
}

impl PacketQueue<'_> {
    /// The least port that meets the target, where `unknown` counts time in seconds.
    ///
    /// If the size `likely_short` fails, the search needs only the packets that can fail there.
    pub(crate) fn least(
        self,
        measure: Measure,
        unknown: Unknown,
        target: f64,
        likely_short: Option<f64>,
    ) -> Result<Port> {
        let crowded = likely_short.map(|size| self.crowded_at(port(unknown, size))).transpose()?;
        let narrowed = self.narrowed_to(crowded.as_ref().and_then(Option::as_deref));
        let found = match likely_short {
            Some(size) if narrowed.shares(measure, [port(unknown, size); LANES])?[0] > target => {
                narrowed.least_from(size, measure, unknown, target)?
            }
            _ => self.least_from(0.0, measure, unknown, target)?,
        };
        match found {
            Some(size) => Ok(port(unknown, size)),
            None => refuse!(
                NotApplicable,
                "no capacity is enough, since {} arrive at one instant and the buffer cannot hold \
                 them; give a larger {} or {}, or check the capture for offloaded frames and a \
                 coarse clock",
                self.trace.unit().show_amount(self.census()?.most_at_once),
                Setting::Buffer,
                Setting::Delay
            ),
        }
    }

    fn total(self) -> f64 {
        self.trace.origin().total
    }

    /// The least size above `short` that meets the target, if there is one.
    fn least_from(
        self,
        short: f64,
        measure: Measure,
        unknown: Unknown,
        target: f64,
    ) -> Result<Option<f64>> {
        let faultless = match unknown {
            Unknown::BufferForCapacity(capacity) => Some(self.peak(capacity)?),
            Unknown::CapacityForBuffer(buffer) => self.capacity_without_loss(short, buffer, 0.0)?,
            Unknown::CapacityForDelay(delay) => self.capacity_without_loss(short, 0.0, delay)?,
        };
        if target == 0.0 {
            return Ok(faultless);
        }
        // At the latter capacity any backlog is gone in a nanosecond, which is as fine as times are.
        let ample = faultless.unwrap_or(self.total() * NANOS_PER_SECOND);
        self.search(measure, unknown, target, short..ample)
    }

    fn peak(self, capacity: f64) -> Result<f64> {
        let rate = capacity / NANOS_PER_SECOND;
        let mut backlog = 0.0;
        let mut peak = 0.0;
        self.each_gap(|gap, size| {
            backlog = drained(backlog, rate * gap) + size;
            peak = larger(backlog, peak);
        })?;
        Ok(peak)
    }

    /// The least capacity, from `least` up, at which the backlog stays within `buffer` plus what is
    /// sent in `delay`.
    ///
    /// Any run of packets needs (their amount − buffer) / (their time + delay), and the answer is the
    /// most that a run needs. So wherever a busy period passes the limit, the capacity is raised to
    /// what that period needs, and passes are repeated until one raises nothing. This is Dinkelbach's
    /// method for the largest ratio. It is exact, and takes a few passes.
    pub(crate) fn capacity_without_loss(
        self,
        least: f64,
        buffer: f64,
        delay: f64,
    ) -> Result<Option<f64>> {
        let limit = buffer * (1.0 + ROUNDING);
        let delay = delay * NANOS_PER_SECOND;
        let mut rate = least.max(NEGLIGIBLE * self.total()) / NANOS_PER_SECOND;
        loop {
            let before = rate;
            let mut lasted = 0.0;
            let mut amount = 0.0;
            self.each_gap(|gap, size| {
                let is_empty = amount <= rate * (lasted + gap);
                // Whether a busy period starts is too random for the processor to predict.
                lasted = select(is_empty, 0.0, lasted + gap);
                amount = select(is_empty, 0.0, amount) + size;
                let allowed = lasted + delay;
                if amount - limit > rate * allowed {
                    rate = rate.max((amount - buffer) / allowed);
                }
            })?;
            if rate == before || rate.is_infinite() {
                return Ok(Some(rate * NANOS_PER_SECOND).filter(|it| it.is_finite()));
            }
        }
    }

    /// The size up to `ample` from which on the target is met, if `ample` meets it.
    ///
    /// A faster link may admit a large packet that then shuts out several others, so loss can rise
    /// with the size. A size that is met by luck would mislead, as one a little larger may fail. So
    /// each pass keeps the largest size that fails, and at the end sizes above the answer are tried.
    fn search(
        self,
        measure: Measure,
        unknown: Unknown,
        target: f64,
        Range { start: short, end: ample }: Range<f64>,
    ) -> Result<Option<f64>> {
        // Tries sizes above `low` and up to `high`, and gives the last that fails and the next.
        let crowded = OnceCell::new();
        let last_failure = |low: f64, high: f64| -> Result<Option<(f64, f64)>> {
            // No later pass tries a size below `low`.
            if high < CLOSE * low && crowded.get().is_none() {
                let _ = crowded.set(self.crowded_at(port(unknown, low))?);
            }
            let queue = self.narrowed_to(crowded.get().and_then(Option::as_deref));
            let size = |step: usize| match step {
                LANES.. => high,
                _ => low * (high / low).powf(step as f64 / LANES as f64),
            };
            let ports = std::array::from_fn(|lane| port(unknown, size(lane + 1)));
            let failing = queue.shares(measure, ports)?.iter().rposition(|&share| share > target);
            Ok(failing.map(|lane| (size(lane + 1), size(lane + 2))))
        };
        let none = NEGLIGIBLE * self.total();
        let mut low = short.max(none);
        let mut high = ample;
        'narrow: loop {
            while high > low * (1.0 + TOLERANCE) {
                let first = low * (high / low).powf(1.0 / LANES as f64);
                (low, high) = last_failure(low, high)?.unwrap_or((low, first));
            }
            // Even `ample` failed, unless it is so small that nothing was tried.
            if low >= ample {
                return Ok((ample <= none).then_some(ample));
            }
            // An unlimited queue only ever gains from a larger size.
            let checked = if measure == Measure::Loss { &CHECKED_UP_TO[..] } else { &[] };
            for factor in checked {
                if let Some((failed, next)) = last_failure(high, (factor * high).min(ample))? {
                    low = failed;
                    // The top of this ladder may be what failed, and nothing is known above it.
                    high = if failed < next { next } else { ample };
                    continue 'narrow;
                }
            }
            let needs_no_buffer = low == none && matches!(unknown, Unknown::BufferForCapacity(_));
            return Ok(Some(if needs_no_buffer { 0.0 } else { high }));
        }
    }
}
