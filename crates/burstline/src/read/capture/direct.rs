//! A capture binned while it is read, where its slots are wanted and not its packets.
//!
//! Packets are usually kept until the end of the file shows which is the earliest, and keeping them
//! takes as long as reading them. But the earliest is nearly always among the first, so this starts
//! the slots there. If that proves wrong, the file is read again in the usual way.

use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::read::bytes::meter::Meter;
use crate::read::slots::gather::gather;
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
        if self.filled.events == 0 {
            self.start = packets.iter().map(|packet| packet.0).min().unwrap_or(0);
        }
        self.note_early(packets);
        let mut rest = packets;
        while let Some(&(first, _)) = rest.first() {
            let index = first.abs_diff(self.start) / self.slot;
            if first < self.start || index >= MAX_SLOTS as u64 {
                refuse!(Other, "a packet lies outside the slots");
            }
            // The packets that follow in the same slot are only added up, which saves a division
            // for each. A time before the edge wraps round to a vast one.
            let edge = self.start.wrapping_add_unsigned(index * self.slot);
            let is_within = |packet: &&(i64, u32)| (packet.0.wrapping_sub(edge) as u64) < self.slot;
            let mut count = 0;
            let mut bytes = 0;
            for &(time, length) in rest.iter().take_while(is_within) {
                count += 1;
                bytes += u64::from(length);
                self.latest = self.latest.max(time);
            }
            let overhead = count as f64 * options.overhead.unwrap_or(0.0);
            let amount = if options.count { count as f64 } else { bytes as f64 + overhead };
            self.add_to_slot(index as usize, count as u64, amount);
            rest = &rest[count..];
        }
        Ok(())
    }

    fn add_to_slot(&mut self, index: usize, packets: u64, amount: f64) {
        let filled = &mut self.filled;
        if index >= filled.amounts.len() {
            filled.amounts.resize(index + 1, 0.0);
        }
        filled.amounts[index] += amount;
        filled.total += amount;
        filled.events += packets;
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
