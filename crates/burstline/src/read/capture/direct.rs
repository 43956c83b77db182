//! A capture binned while it is read, where its slots are wanted and not its packets.
//!
//! Packets are usually kept until the end of the file shows which is the earliest, and keeping them
//! takes as long as reading them. But the earliest is nearly always among the first, so this starts
//! the slots there. If that proves wrong, the file is read again in the usual way.

use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::read::bytes::meter::Meter;
use crate::read::slots::gather::gather;
use crate::read::slots::strays::NEAREST_STRAY_EVENT;
use crate::read::{Found, Input, ReadOptions, Sink, read_input};
use crate::trace::Trace;
use crate::trace::bins::MAX_SLOTS;
use crate::trace::clock::{Nanos, to_nanos};
use crate::trace::events::Filled;
use crate::trace::rows::Extent;
use crate::trace::tick::{EARLY_ROWS, STEPS_FOR_TICK};

/// The trace without its packets, or `None` if the inputs must be read in the usual way. That also
/// finds any fault of theirs again, and words it.
pub(crate) fn bin_directly(
    inputs: &[Input],
    options: &ReadOptions,
    effort: &Effort,
) -> Option<Trace> {
    let [input] = inputs else { return None };
    let is_file = input.path().is_some() && !input.is_pipe();
    // Whole numbers have the same sum in any order.
    let is_whole = options.unit.is_none() && options.overhead.is_none_or(|it| it.fract() == 0.0);
    let starts_at_first = options.from.or(options.to).is_none() && options.filters().is_empty();
    if !is_file || !is_whole || !starts_at_first {
        return None;
    }
    let mut sink = Sink::new(options).ok()?;
    let slot = u64::try_from(to_nanos(options.slot?)).ok()?;
    sink.name = input.name.clone();
    sink.wants_captures = true;
    sink.direct = Some(Direct::new(slot));
    effort.report("reading", 0.0);
    let Ok(Found::Rows(facts)) = read_input(input, &mut sink, &Meter::new(inputs, effort)) else {
        return None;
    };
    let Direct { start, latest, filled, .. } =
        sink.direct.take().filter(|_| sink.rows.count == 0)?;
    sink.rows.stand_for(Extent {
        earliest: start.into(),
        latest: latest.into(),
        count: filled.events,
    });
    let filled = std::cell::Cell::new(filled);
    let gathered = gather(sink, facts, Vec::new()).ok()?;
    gathered.into_trace_of_events(options, &|_, _| Ok(filled.take())).ok()
}

/// The slots so far. Times are in nanoseconds.
pub struct Direct {
    slot: u64,
    start: i64,
    latest: i64,
    filled: Filled,
    /// How often the time changes among the early ones.
    steps: usize,
}

impl Direct {
    fn new(slot: u64) -> Self {
        Self { slot, start: 0, latest: i64::MIN, filled: Filled::default(), steps: 0 }
    }

    /// Takes the times and the lengths of further packets.
    pub fn add(&mut self, packets: &[(i64, u32)], options: &ReadOptions) -> Result<()> {
        let Some(&(first, _)) = packets.first() else { return Ok(()) };
        let mut earliest = first;
        let mut latest = first;
        for &(time, _) in packets {
            earliest = earliest.min(time);
            latest = latest.max(time);
        }
        if self.filled.events == 0 {
            self.start = earliest;
            self.latest = earliest;
        }
        let slots = latest.abs_diff(self.start) / self.slot + 1;
        let may_be_stray = Nanos::from(latest) - Nanos::from(self.latest) > NEAREST_STRAY_EVENT;
        if earliest < self.start || slots > MAX_SLOTS as u64 || may_be_stray {
            refuse!(Other, "a packet lies outside the slots");
        }
        self.latest = self.latest.max(latest);
        self.note_early(packets);

        let amounts = &mut self.filled.amounts;
        amounts.resize(amounts.len().max(slots as usize), 0.0);
        let (for_byte, for_packet) =
            if options.count { (0.0, 1.0) } else { (1.0, options.overhead.unwrap_or(0.0)) };
        let mut bytes = 0;
        let reciprocal = u128::from(u64::MAX / self.slot);
        for &(time, length) in packets {
            // A product is quicker than a division, and falls short of it by one at most.
            let since = time.wrapping_sub(self.start) as u64;
            let nearly = ((u128::from(since) * reciprocal) >> u64::BITS) as u64;
            let slot = nearly + u64::from(since - nearly * self.slot >= self.slot);
            amounts[slot as usize] += for_byte * f64::from(length) + for_packet;
            bytes += u64::from(length);
        }
        self.filled.total += for_byte * bytes as f64 + for_packet * packets.len() as f64;
        self.filled.events += packets.len() as u64;
        Ok(())
    }

    /// Keeps as many times as the clock's tick is judged from.
    fn note_early(&mut self, packets: &[(i64, u32)]) {
        for &(time, _) in packets {
            if self.steps == STEPS_FOR_TICK || self.filled.early.len() == EARLY_ROWS {
                return;
            }
            let early = &mut self.filled.early;
            self.steps += usize::from(early.last().is_some_and(|&last| last != Nanos::from(time)));
            early.push(time.into());
        }
    }
}
