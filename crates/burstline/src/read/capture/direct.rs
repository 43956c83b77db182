//! A capture binned while it is read, for a job that wants its slots and nothing else.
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
    let starts_at_first = options.from.or(options.to).is_none() && options.dscp.is_none();
    if !is_file || !is_whole || !starts_at_first {
        return None;
    }
    let mut sink = Sink::new(options).ok()?;
    let direct = Some(Direct::new(u64::try_from(to_nanos(options.slot?)).ok()?, options));
    (sink.name, sink.wants_captures, sink.direct) = (input.name.clone(), true, direct);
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
    /// A packet counts as its length times `weight`, plus `extra`.
    weight: f64,
    extra: f64,
    start: i64,
    latest: i64,
    filled: Filled,
    /// How often the time changes among the early ones.
    steps: usize,
}

/// Packets that follow one another in one slot. They are only added up, which saves a division each.
#[derive(Clone, Copy)]
pub struct Run {
    index: usize,
    /// When the slot starts.
    edge: i64,
    count: u64,
    sum: u64,
    latest: i64,
}

impl Direct {
    fn new(slot: u64, options: &ReadOptions) -> Self {
        let (weight, extra) =
            if options.count { (0.0, 1.0) } else { (1.0, options.overhead.unwrap_or(0.0)) };
        let (start, latest, filled) = (0, i64::MIN, Filled::default());
        Self { slot, weight, extra, start, latest, filled, steps: 0 }
    }

    /// Takes the times and the lengths of further packets.
    pub fn add(&mut self, packets: &[(i64, u32)]) -> Result<()> {
        if self.filled.events == 0 {
            self.start = packets.iter().map(|packet| packet.0).min().unwrap_or(0);
        }
        self.note_early(packets);
        let mut run = self.run();
        packets.iter().try_for_each(|&(time, length)| self.count(&mut run, time, length))?;
        self.end(run);
        Ok(())
    }

    /// Whether the early packets are over, so that a reader may [`count`](Self::count) the rest itself.
    pub fn has_early_times(&self) -> bool {
        self.steps == STEPS_FOR_TICK || self.filled.early.len() == EARLY_ROWS
    }

    /// An empty run in the first slot. The last run must be given to [`Self::end`].
    pub fn run(&self) -> Run {
        Run { index: 0, edge: self.start, count: 0, sum: 0, latest: self.latest }
    }

    #[inline(always)]
    pub fn count(&mut self, run: &mut Run, time: i64, length: u32) -> Result<()> {
        // A time before the edge wraps round to a vast one.
        if time.wrapping_sub(run.edge) as u64 >= self.slot {
            self.end(*run);
            let index = time.abs_diff(self.start) / self.slot;
            if time < self.start || index >= MAX_SLOTS as u64 {
                return outside();
            }
            let edge = self.start.wrapping_add_unsigned(index * self.slot);
            *run = Run { index: index as usize, edge, ..self.run() };
        }
        (run.count, run.sum) = (run.count + 1, run.sum + u64::from(length));
        run.latest = run.latest.max(time);
        Ok(())
    }

    /// Adds a run to its slot.
    #[inline]
    pub fn end(&mut self, Run { index, count, sum, latest, .. }: Run) {
        if count == 0 {
            return;
        }
        let Filled { amounts, total, events, .. } = &mut self.filled;
        if index >= amounts.len() {
            amounts.resize(index + 1, 0.0);
        }
        let amount = sum as f64 * self.weight + count as f64 * self.extra;
        (amounts[index], *total, *events) =
            (amounts[index] + amount, *total + amount, *events + count);
        self.latest = latest;
    }

    /// Keeps as many times as the clock's tick is judged from.
    fn note_early(&mut self, packets: &[(i64, u32)]) {
        for &(time, _) in packets {
            if self.has_early_times() {
                return;
            }
            let early = &mut self.filled.early;
            self.steps += usize::from(early.last().is_some_and(|&last| last != Nanos::from(time)));
            early.push(time.into());
        }
    }
}

#[cold]
fn outside() -> Result<()> {
    refuse!(Other, "a packet lies outside the slots")
}
