//! The events that a trace was binned from, kept for questions that its slots are too coarse for.
//!
//! They stay packed in the temporary file that reading put them in, so they cost little memory.

mod finer;
pub(super) mod order;
mod queues;

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::clock::{Nanos, push_decimal, to_seconds};
use super::events::Slotting;
use super::headers::{Headers, Record, Selection};
use super::rows::{Extent, Rows};
use super::{LinkId, Trace};
use crate::error::{Result, Setting, refuse};

/// A trace's hold on its events. It plays no part in whether two traces are equal.
#[derive(Clone, Default)]
pub(crate) struct Behind {
    arrivals: Option<Arc<Arrivals>>,
    /// Nobody chose the slot, so a question may choose a finer one.
    slot_is_default: bool,
    queues: Arc<[Trace]>,
    direction: Option<String>,
    link: Option<Arc<LinkId>>,
}

impl PartialEq for Behind {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Behind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.arrivals.is_some() { "events" } else { "nothing" })
    }
}

/// The packets, or other events, of a trace.
#[derive(Clone)]
pub(crate) struct Arrivals {
    slotting: Slotting,
    filter: PacketFilter,
    store: Arc<Store>,
    /// Which packets of a capture they are, if its headers were kept.
    selection: Option<Selection>,
}

/// Which of a capture's packets were kept, as the user wrote it.
#[derive(Clone)]
pub(crate) struct PacketFilter {
    pub interface: Option<String>,
    pub src: Option<String>,
    pub dst: Option<String>,
    pub port: Option<u16>,
    pub vlan: Option<u16>,
    pub dscp: Option<u8>,
}

pub(crate) struct Store {
    /// In the order of the files.
    rows: Rows,
    /// The stretches between files, of which nothing is known.
    holes: Vec<(Nanos, Nanos)>,
    /// The same rows in order of time, once that was asked for and they came out of order.
    sorted: OnceLock<Result<Rows>>,
}

impl Trace {
    /// The same trace, which was binned from these events.
    pub(crate) fn with_events(
        self,
        store: Store,
        slotting: Slotting,
        filter: PacketFilter,
    ) -> Self {
        let arrivals = Arrivals { slotting, filter, store: Arc::new(store), selection: None };
        let behind = Behind {
            arrivals: Some(Arc::new(arrivals)),
            slot_is_default: slotting.slot.is_none(),
            ..Behind::default()
        };
        Self { behind, ..self }
    }

    /// The same without its events, which frees their temporary file.
    pub(crate) fn without_events(self) -> Self {
        Self { behind: Behind::default(), ..self }
    }

    /// Its events, if it has them and each arrives at an instant, as a packet does.
    pub(crate) fn arrivals(&self) -> Option<&Arrivals> {
        self.behind.arrivals.as_deref().filter(|_| self.origin.read_as != "flows")
    }

    /// The same for a trace that was just made of packets.
    pub(crate) fn required_arrivals(&self) -> &Arrivals {
        self.arrivals().expect("a capture keeps its packets")
    }

    /// The time so many nanoseconds after the trace's start, in seconds on its own clock.
    pub(crate) fn time_at(&self, nanos: i64) -> f64 {
        to_seconds(self.start + Nanos::from(nanos))
    }

    /// The same as text, which keeps every digit.
    pub(crate) fn exact_time_at(&self, nanos: i64) -> String {
        let mut text = String::new();
        push_decimal(&mut text, self.start + Nanos::from(nanos));
        text
    }
}

impl Arrivals {
    /// What chose them.
    pub(crate) fn filter(&self) -> &PacketFilter {
        &self.filter
    }

    /// What is added to the size of each.
    pub(crate) fn extra(&self) -> f64 {
        self.slotting.extra
    }

    /// The time that they are from, in seconds on the clock of these headers, and the seconds of the
    /// whole capture.
    pub(crate) fn seconds_within(&self, headers: &Headers) -> Result<(Range<f64>, f64)> {
        let View { start, end, .. } = self.view()?;
        let [start, end] = [start, end].map(|time| to_seconds(time - headers.rows.earliest));
        Ok((start..end, to_seconds(self.store.rows.latest - self.store.rows.earliest)))
    }

    /// The stretches of time of which nothing is known.
    pub(crate) fn holes(&self) -> Vec<(Nanos, Nanos)> {
        self.store.holes.clone()
    }

    /// The times of the whole capture, whatever stretch of it was asked for.
    pub(crate) fn span(&self) -> Extent {
        Extent { earliest: self.store.rows.earliest, latest: self.store.rows.latest, count: 0 }
    }

    /// Which packets of a capture they are.
    pub(crate) fn selection(&self) -> Option<&Selection> {
        self.selection.as_ref()
    }

    /// Shows each to `visit` in order of time: its nanoseconds since the trace's start, and its
    /// size. Those that share a time keep the order that they had in the file.
    #[inline(always)]
    pub(crate) fn each(&self, mut visit: impl FnMut(i64, f64)) -> Result<()> {
        let view = self.view()?;
        self.store.in_order()?.each(|row| {
            if let Some((time, size)) = view.of(row.time, row.value) {
                visit(time, size);
            }
        })
    }

    /// The same in the order of the files, with each one's record. It shows none if they have none.
    #[inline]
    pub(crate) fn each_recorded(&self, mut visit: impl FnMut(i64, f64, &Record)) -> Result<()> {
        let Some(selection) = &self.selection else { return Ok(()) };
        let view = self.view()?;
        let headers = &*selection.headers;
        headers.each_on_wire(|time, length, record| {
            if let Some((time, size)) = view.of(time, f64::from(length) * headers.factor)
                && selection.holds(record)
            {
                visit(time, size, record);
            }
            Ok(())
        })
    }

    /// The seconds that were measured, which leaves out the holes between files.
    pub(crate) fn measured_time(&self) -> Result<f64> {
        let store = &*self.store;
        let View { start, end, .. } = self.view()?;
        let end = end.min(store.rows.latest);
        let within = |&(from, to): &(Nanos, Nanos)| (to.min(end) - from.max(start)).max(0);
        Ok(to_seconds(end - start - store.holes.iter().map(within).sum::<Nanos>()))
    }

    fn view(&self) -> Result<View> {
        let store = &*self.store;
        let (start, end) =
            self.slotting.window.within(store.rows.earliest, store.rows.latest + 1)?;
        if end - start > Nanos::from(i64::MAX) {
            refuse!(
                TooLarge { limit: i64::MAX / 1_000_000_000 },
                "the times span centuries; leave out the wrong ones with {} or {}",
                Setting::From,
                Setting::To
            );
        }
        Ok(View { start, end, extra: self.slotting.extra, counts: self.slotting.counts })
    }
}

impl Store {
    pub fn new(rows: Rows, holes: Vec<(Nanos, Nanos)>) -> Self {
        Self { rows, holes, sorted: OnceLock::new() }
    }

    /// The rows in order of time.
    fn in_order(&self) -> Result<&Rows> {
        if self.rows.are_in_order {
            return Ok(&self.rows);
        }
        self.sorted.get_or_init(|| order::sorted(&self.rows)).as_ref().map_err(Clone::clone)
    }
}

/// Which rows count, and for how much.
#[derive(Clone, Copy)]
struct View {
    start: Nanos,
    end: Nanos,
    extra: f64,
    counts: bool,
}

impl View {
    #[inline(always)]
    fn of(&self, time: Nanos, value: f64) -> Option<(i64, f64)> {
        let size = if self.counts { 1.0 } else { value + self.extra };
        let is_kept = (self.start..self.end).contains(&time) && !size.is_nan();
        is_kept.then_some(((time - self.start) as i64, size))
    }
}
