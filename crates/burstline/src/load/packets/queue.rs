//! The queue itself.

use std::hint::select_unpredictable as select;

use super::delays::{Delays, PacketReplay};
use crate::error::{Result, Setting, refuse};
use crate::numeric::vector::{self, dispatch};
use crate::queue::Measure;
use crate::trace::{Arrivals, Trace};

pub(crate) const NANOS_PER_SECOND: f64 = 1e9;
/// A backlog that passes the buffer by less than this share does so by rounding alone.
pub(crate) const ROUNDING: f64 = 1e-9;
/// The ports that one pass tries side by side.
pub(crate) const LANES: usize = 16;
/// A search holds at most so many packets in memory.
const MOST_CROWDED: usize = 1 << 20;

/// A link's capacity, as an amount for each second, and its buffer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Port {
    pub capacity: f64,
    pub buffer: f64,
}

impl Port {
    /// The amount that it sends in a nanosecond.
    pub(crate) fn rate(self) -> f64 {
        self.capacity / NANOS_PER_SECOND
    }

    /// The largest backlog that is not past the buffer.
    pub(crate) fn limit(self) -> f64 {
        self.buffer * (1.0 + ROUNDING)
    }
}

/// What is left of a backlog once so much could be sent.
#[inline(always)]
pub(crate) fn drained(backlog: f64, sent: f64) -> f64 {
    larger(backlog - sent, 0.0)
}

/// This is one instruction, where `f64::max` spends several on NaN.
#[inline(always)]
pub(crate) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The packets of a trace, ready to be sent through ports.
#[derive(Clone, Copy)]
pub(crate) struct PacketQueue<'a> {
    pub(crate) trace: &'a Trace,
    pub(crate) arrivals: &'a Arrivals,
    /// The only packets that can fail, each with its gap, once a search has found them.
    crowded: Option<&'a [(f64, f64)]>,
}

impl<'a> PacketQueue<'a> {
    /// Refuses a source that has no packets. A model is `None`.
    pub(crate) fn of(trace: Option<&'a Trace>) -> Result<Self> {
        let Some((trace, arrivals)) = trace.and_then(|it| Some((it, it.arrivals()?))) else {
            let what = match trace.map(Trace::origin) {
                None => "a model".into(),
                Some(origin) if origin.read_as == "events" => "in slots already".into(),
                Some(origin) => format!("{}, read as {}", origin.format, origin.read_as),
            };
            refuse!(
                WrongSource,
                "this needs the time of every packet, and the source is {what}; give a capture, \
                 such as one from `tcpdump -s 128 -w port.pcap`"
            );
        };
        Ok(Self { trace, arrivals, crowded: None })
    }

    /// Refuses a measure that only slots have.
    pub(crate) fn check_measure(measure: Measure) -> Result<()> {
        if measure == Measure::Congestion {
            refuse!(
                NotApplicable,
                "congestion is a share of slots, and {} has none; use {}",
                Setting::Method.set_to("packets"),
                Setting::Measure.set_to(Measure::Loss)
            );
        }
        Ok(())
    }

    /// Shows each packet to `visit`: the nanoseconds since the one before, and its size.
    #[inline(always)]
    pub(super) fn each_gap(self, mut visit: impl FnMut(f64, f64)) -> Result<()> {
        if let Some(crowded) = self.crowded {
            crowded.iter().for_each(|&(gap, size)| visit(gap, size));
            return Ok(());
        }
        let mut last = 0;
        self.arrivals.each(|time, size| {
            let gap = time - last;
            last = time;
            visit(gap as f64, size);
        })
    }

    /// The packets of the busy periods in which this port's backlog passes its buffer, unless they
    /// are too many to hold. No other packet can fail at a port that is faster or deeper.
    pub(super) fn crowded_at(self, port: Port) -> Result<Option<Vec<(f64, f64)>>> {
        let rate = port.rate();
        let mut packets = Vec::new();
        // How many of them are in busy periods that passed it, and the time since the last of those.
        let mut kept = 0;
        let mut since_kept = 0.0;
        let mut has_passed = false;
        let mut backlog = 0.0;
        self.each_gap(|gap, size| {
            if packets.len() > MOST_CROWDED {
                return;
            }
            // Whether a busy period starts is too random for the processor to predict.
            let is_empty = backlog <= rate * gap;
            packets.truncate(select(is_empty, kept, packets.len()));
            since_kept += gap;
            packets.push((select(is_empty, since_kept, gap), size));
            backlog = drained(backlog, rate * gap) + size;
            has_passed = (has_passed & !is_empty) | (backlog > port.buffer);
            if has_passed {
                kept = packets.len();
                since_kept = 0.0;
            }
        })?;
        let is_whole = packets.len() <= MOST_CROWDED;
        packets.truncate(kept);
        Ok(is_whole.then_some(packets))
    }

    /// The same queue for ports at which only these packets can fail.
    pub(super) fn narrowed_to(self, crowded: Option<&'a [(f64, f64)]>) -> Self {
        Self { crowded: crowded.or(self.crowded), ..self }
    }

    /// The measure at each port.
    pub(crate) fn shares(self, measure: Measure, ports: [Port; LANES]) -> Result<[f64; LANES]> {
        dispatch!(vector::level(), _simd => self.shares_in_lanes(measure, ports))
    }

    #[inline(always)]
    fn shares_in_lanes(self, measure: Measure, ports: [Port; LANES]) -> Result<[f64; LANES]> {
        let rates = ports.map(Port::rate);
        let limits = ports.map(Port::limit);
        let mut backlogs = [0.0; LANES];
        let mut failed = [0.0; LANES];
        if measure == Measure::Loss {
            self.each_gap(|gap, size| {
                for lane in 0..LANES {
                    let backlog = drained(backlogs[lane], rates[lane] * gap);
                    let dropped = if backlog + size > limits[lane] { size } else { 0.0 };
                    backlogs[lane] = backlog + (size - dropped);
                    failed[lane] += dropped;
                }
            })?;
            return Ok(failed.map(|lost| share(lost, self.trace.origin().total)));
        }
        // `failed` is the amount that is sent while the backlog is past the buffer.
        let mut last = 0.0;
        self.each_gap(|gap, size| {
            last += gap;
            for lane in 0..LANES {
                let excess = drained(backlogs[lane], limits[lane]);
                let sent = rates[lane] * gap;
                failed[lane] += if excess < sent { excess } else { sent };
                backlogs[lane] = drained(backlogs[lane], sent) + size;
            }
        })?;
        let measured = self.arrivals.measured_time()?;
        let quiet_end = self.trace.origin().duration - last / NANOS_PER_SECOND;
        Ok(std::array::from_fn(|lane| {
            // The clock runs on after the capture, until the backlog is within the buffer.
            let capacity = ports[lane].capacity;
            let during = failed[lane] / capacity;
            let after = drained(backlogs[lane], limits[lane]) / capacity;
            share(during + after, measured + drained(after, quiet_end))
        }))
    }

    /// The measure at one port, and what the packets met there.
    pub(crate) fn replay(self, measure: Measure, port: Port) -> Result<(f64, PacketReplay)> {
        let limit = if measure == Measure::Loss { port.limit() } else { f64::INFINITY };
        let rate = port.rate();
        let mut backlog = 0.0;
        let mut dropped = 0;
        let mut delays = Delays::new();
        self.each_gap(|gap, size| {
            backlog = drained(backlog, rate * gap);
            if backlog + size > limit {
                dropped += 1;
            } else {
                backlog += size;
                delays.add(backlog);
            }
        })?;
        let dropped = (measure == Measure::Loss).then_some(dropped);
        let shares = self.shares(measure, [port; LANES])?;
        Ok((shares[0], delays.finish(port.capacity, dropped)))
    }
}

pub(crate) fn share(part: f64, whole: f64) -> f64 {
    if part > 0.0 { part / whole.max(part) } else { 0.0 }
}
