//! The events that a trace was binned from, kept for questions that its slots are too coarse for.
//!
//! They stay packed in the temporary file that reading put them in, so they cost little memory.

mod classes;
mod finer;
mod labels;
mod order;

use std::fmt;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

pub(crate) use self::labels::{Flow, Label, Labelling, Labels};
use super::clock::{Nanos, push_decimal, to_seconds, window};
use super::rows::Rows;
use super::{ReadOptions, Trace};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::read::Input;
use crate::units::Unit;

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
    options: ReadOptions,
    /// What is added to the size of each, in the trace's unit.
    extra: f64,
    place: Mutex<Place>,
}

enum Place {
    Here(Arc<Store>),
    /// A cluster binned these files. They are read here only if a question needs their packets.
    InFiles(Vec<Input>),
}

struct Store {
    /// In the order of the files, which is also that of their labels.
    rows: Rows,
    /// The stretches between files, of which nothing is known.
    holes: Vec<(Nanos, Nanos)>,
    /// Once their order was looked at: the same rows in order of time, if they came out of order.
    sorted: OnceLock<Result<Option<Rows>>>,
}

impl Trace {
    /// The same trace, which was binned from these rows with these options.
    pub(crate) fn with_events(
        self,
        events: Option<(Rows, Vec<(Nanos, Nanos)>)>,
        options: &ReadOptions,
    ) -> Self {
        let Some((rows, holes)) = events else { return self };
        self.with_place(
            Place::Here(Arc::new(Store { rows, holes, sorted: OnceLock::new() })),
            options,
        )
    }

    /// The same for a trace that a cluster binned from these files.
    pub(crate) fn with_events_in(self, files: &[Input], options: &ReadOptions) -> Self {
        self.with_place(Place::InFiles(files.iter().map(Input::portable).collect()), options)
    }

    fn with_place(self, place: Place, options: &ReadOptions) -> Self {
        let per_byte = if *self.unit() == Unit::bits() { 8.0 } else { 1.0 };
        let extra = options.overhead.unwrap_or(0.0) * per_byte;
        let arrivals = Arrivals { options: options.clone(), extra, place: Mutex::new(place) };
        let (arrivals, slot_is_default) = (Some(Arc::new(arrivals)), options.slot.is_none());
        Self { behind: Behind { arrivals, slot_is_default }, ..self }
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
    /// How they were read.
    pub(crate) fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// What was added to the size of each.
    pub(crate) fn extra(&self) -> f64 {
        self.extra
    }

    /// Shows each to `visit` in order of time: its nanoseconds since the trace's start, and its
    /// size. Those that share a time keep the order that they had in the file.
    #[inline(always)]
    pub(crate) fn each(&self, mut visit: impl FnMut(i64, f64)) -> Result<()> {
        self.with_store(|store| {
            let view = self.view(store)?;
            store.in_order()?.each(|row| {
                if let Some((time, size)) = view.of(row.time, row.value) {
                    visit(time, size);
                }
            })
        })
    }

    /// The same in the order of the files, with each one's label. It shows none if they have none.
    #[inline]
    pub(crate) fn each_labelled(&self, mut visit: impl FnMut(i64, f64, &[u8])) -> Result<()> {
        self.with_store(|store| {
            let view = self.view(store)?;
            labels::each(&store.rows, |row, label| {
                if let Some((time, size)) = view.of(row.time, row.value) {
                    visit(time, size, label);
                }
                Ok(())
            })
        })
    }

    /// The seconds that were measured, which leaves out the holes between files.
    pub(crate) fn measured_time(&self) -> Result<f64> {
        self.with_store(|store| {
            let View { start, end, .. } = self.view(store)?;
            let end = end.min(store.rows.latest);
            let within = |&(from, to): &(Nanos, Nanos)| (to.min(end) - from.max(start)).max(0);
            Ok(to_seconds(end - start - store.holes.iter().map(within).sum::<Nanos>()))
        })
    }

    fn view(&self, store: &Store) -> Result<View> {
        let (start, end) = window(store.rows.earliest, store.rows.latest + 1, &self.options)?;
        if end - start > Nanos::from(i64::MAX) {
            refuse!(
                TooLarge { limit: i64::MAX / 1_000_000_000 },
                "the times span centuries; leave out the wrong ones with {} or {}",
                crate::Setting::From,
                crate::Setting::To
            );
        }
        Ok(View { start, end, extra: self.extra, counts: self.options.count })
    }

    #[inline(always)]
    fn with_store<T>(&self, work: impl FnOnce(&Store) -> Result<T>) -> Result<T> {
        work(&*self.store()?)
    }

    fn store(&self) -> Result<Arc<Store>> {
        let mut place = self.place.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match &*place {
                Place::Here(store) => return Ok(store.clone()),
                Place::InFiles(files) => *place = Place::Here(self.read(files)?),
            }
        }
    }

    #[cold]
    fn read(&self, files: &[Input]) -> Result<Arc<Store>> {
        let trace = Trace::from_inputs(files, &self.options, &Effort::default())?;
        match trace.behind.arrivals {
            Some(read) => read.store(),
            None => refuse!(Unreadable, "the captures changed while they were read; try again"),
        }
    }
}

impl Store {
    /// The rows in order of time.
    fn in_order(&self) -> Result<&Rows> {
        let sort =
            || (!order::is_sorted(&self.rows)?).then(|| order::sorted(&self.rows)).transpose();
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
