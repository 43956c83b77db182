//! The events that a trace was binned from, kept for questions that its slots are too coarse for.
//!
//! They stay packed in the temporary file that reading put them in, so they cost little memory.

mod finer;
mod labels;
mod order;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(super) use self::labels::Labels;
pub(crate) use self::labels::{Flow, Label};
use super::Trace;
use super::clock::{Nanos, push_decimal, to_seconds};
use super::events::Slotting;
use super::rows::{Extent, Rows};
use crate::error::{Result, Setting, refuse};

/// A trace's hold on its events. It plays no part in whether two traces are equal.
#[derive(Clone, Default)]
pub(crate) struct Behind {
    arrivals: Option<Arc<Arrivals>>,
    /// Nobody chose the slot, so a question may choose a finer one.
    slot_is_default: bool,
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
pub(crate) struct Arrivals {
    slotting: Slotting,
    filter: PacketFilter,
    place: Mutex<Place>,
}

/// Which of a capture's packets were kept, as the user wrote it.
pub(crate) struct PacketFilter {
    pub interface: Option<String>,
    pub src: Option<String>,
    pub dst: Option<String>,
    pub port: Option<u16>,
    pub vlan: Option<u16>,
    pub dscp: Option<u8>,
}

/// Where events are kept.
pub(crate) enum Place {
    Here(Arc<Store>),
    /// Other machines binned them. This makes the trace again, if a question needs its packets.
    Elsewhere(Box<dyn Fn() -> Result<Trace> + Send>),
}

impl Place {
    pub fn here(rows: Rows, holes: Vec<(Nanos, Nanos)>) -> Self {
        Self::Here(Arc::new(Store { rows, holes, sorted: OnceLock::new() }))
    }
}

pub(crate) struct Store {
    /// In the order of the files, which is also that of their labels.
    rows: Rows,
    /// The stretches between files, of which nothing is known.
    holes: Vec<(Nanos, Nanos)>,
    /// Once their order was looked at: the same rows in order of time, if they came out of order.
    sorted: OnceLock<Result<Option<Rows>>>,
}

impl Trace {
    /// The same trace, which was binned from these events.
    pub(crate) fn with_events(
        self,
        place: Place,
        slotting: Slotting,
        filter: PacketFilter,
    ) -> Self {
        let arrivals = Some(Arc::new(Arrivals { slotting, filter, place: Mutex::new(place) }));
        let behind = Behind { arrivals, slot_is_default: slotting.slot.is_none() };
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

    /// What was added to the size of each.
    pub(crate) fn extra(&self) -> f64 {
        self.slotting.extra
    }

    /// The stretches of time of which nothing is known.
    pub(crate) fn holes(&self) -> Result<Vec<(Nanos, Nanos)>> {
        Ok(self.store()?.holes.clone())
    }

    /// Shows each to `visit` in order of time: its nanoseconds since the trace's start, and its
    /// size. Those that share a time keep the order that they had in the file.
    #[inline(always)]
    pub(crate) fn each(&self, mut visit: impl FnMut(i64, f64)) -> Result<()> {
        let store = self.store()?;
        let view = self.view(&store)?;
        store.in_order()?.each(|row| {
            if let Some((time, size)) = view.of(row.time, row.value) {
                visit(time, size);
            }
        })
    }

    /// The same in the order of the files, with each one's label. It shows none if they have none.
    #[inline]
    pub(crate) fn each_labelled(&self, mut visit: impl FnMut(i64, f64, &[u8])) -> Result<()> {
        let store = self.store()?;
        let view = self.view(&store)?;
        labels::each(&store.rows, |row, label| {
            if let Some((time, size)) = view.of(row.time, row.value) {
                visit(time, size, label);
            }
            Ok(())
        })
    }

    /// Deals them out by their labels into so many parts, each of which lasts as long as the whole.
    pub(crate) fn deal(
        &self,
        count: usize,
        part_of: impl Fn(&[u8]) -> Option<usize>,
    ) -> Result<Vec<Rows>> {
        let store = self.store()?;
        let view = self.view(&store)?;
        let latest = store.rows.latest.min(view.end - 1);
        let mut parts: Vec<Rows> = (0..count).map(|_| Rows::default()).collect();
        for part in &mut parts {
            part.stand_for(Extent { earliest: view.start, latest, count: 0 });
        }
        labels::each(&store.rows, |row, label| match part_of(label) {
            Some(part) if view.of(row.time, row.value).is_some() => parts[part].push(row),
            _ => Ok(()),
        })?;
        Ok(parts)
    }

    /// The seconds that were measured, which leaves out the holes between files.
    pub(crate) fn measured_time(&self) -> Result<f64> {
        let store = self.store()?;
        let View { start, end, .. } = self.view(&store)?;
        let end = end.min(store.rows.latest);
        let within = |&(from, to): &(Nanos, Nanos)| (to.min(end) - from.max(start)).max(0);
        Ok(to_seconds(end - start - store.holes.iter().map(within).sum::<Nanos>()))
    }

    fn view(&self, store: &Store) -> Result<View> {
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

    fn store(&self) -> Result<Arc<Store>> {
        let mut place = self.place.lock().unwrap_or_else(PoisonError::into_inner);
        let trace = match &*place {
            Place::Here(store) => return Ok(store.clone()),
            Place::Elsewhere(make_trace) => make_trace()?,
        };
        let Some(arrivals) = trace.behind.arrivals else {
            refuse!(Unreadable, "the captures changed while they were read; try again");
        };
        let store = arrivals.store()?;
        *place = Place::Here(store.clone());
        Ok(store)
    }
}

impl Store {
    /// The rows in order of time.
    fn in_order(&self) -> Result<&Rows> {
        let sort = || {
            if order::is_sorted(&self.rows)? {
                return Ok(None);
            }
            order::sorted(&self.rows).map(Some)
        };
        let sorted = self.sorted.get_or_init(sort).as_ref().map_err(Clone::clone)?;
        Ok(sorted.as_ref().unwrap_or(&self.rows))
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
