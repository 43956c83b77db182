//! The traffic between each pair of nodes, on one clock and in one unit.

use std::collections::BTreeMap;

use super::limits::require_room;
use super::naming::NamedSeries;
use super::topology::Topology;
use crate::error::{Result, Setting, input_error, refuse};
use crate::statistics::moments;
use crate::trace::{Origin, Trace};
use crate::units::show_time;
use crate::warning::show_clock;

/// Slots whose edges are within this share of a slot of each other count as the same. Pollers
/// take some seconds to go round a network.
pub(super) const SAME_SLOT: f64 = 0.1;
/// Exports that overlap may round one poll in two ways.
const SAME_AMOUNT: f64 = 1e-6;

/// All the traffic of a network.
pub(super) struct Demands {
    /// In the order of their targets, since routes are found for one target at a time.
    pub all: Vec<Demand>,
    /// How they were read, taken together.
    pub origin: Origin,
    /// The series whose clock and unit the others were brought to.
    pub first: Trace,
}

/// The traffic from one node to another.
pub(super) struct Demand {
    pub source: usize,
    pub target: usize,
    /// One for each slot of the common clock.
    pub amounts: Vec<f64>,
    pub peak: f64,
    /// No slot is negative, or missing for it alone, so a link never needs more for being rid of it.
    pub is_plain: bool,
    /// The arc that it takes while that is up, whatever the weights say.
    pub held_to: Option<usize>,
}

impl Demand {
    /// One that was estimated with all the others, and so lacks the same slots.
    pub fn estimated([source, target]: [usize; 2], amounts: Vec<f64>) -> Self {
        let peak = moments::positive_peak(&amounts);
        Self { source, target, amounts, peak, is_plain: true, held_to: None }
    }
}

/// Where a series lies on the clock of the first, and what brings it to that one's unit.
struct Placed {
    series: NamedSeries,
    first_slot: i64,
    factor: f64,
}

impl Demands {
    /// Series of the same pair are joined in time.
    pub fn new(series: Vec<NamedSeries>, topology: &Topology) -> Result<Self> {
        let mut pairs = BTreeMap::<_, Vec<Placed>>::new();
        let mut first = None;
        for series in series {
            let file = series.file.clone();
            let [source, target] = series.ends(topology).map_err(|error| error.in_file(&file))?;
            // Traffic that stays at its node loads no link.
            if source != target {
                let first =
                    first.get_or_insert_with(|| (series.title().into(), series.trace.clone()));
                let placed = Placed::new(series, first).map_err(|error| error.in_file(&file))?;
                pairs.entry((target, source)).or_default().push(placed);
            }
        }
        let Some((_, first)) = first else {
            refuse!(Empty, "no demand runs between two different nodes; give at least one");
        };
        require_common_time(&pairs)?;
        let (start, end) = extent(pairs.values().flatten());
        let slots = (end - start) as usize;
        require_room(slots.saturating_mul(pairs.len() + topology.arcs.len()))?;
        let events = pairs.values().flatten().map(|it| it.series.trace.origin().events).sum();
        let mut all = Vec::new();
        let mut total = 0.0;
        let mut is_missing = vec![false; slots];
        for ((target, source), parts) in pairs {
            crate::interrupt::check();
            let mut amounts = vec![f64::NAN; slots];
            for part in parts {
                part.write(&mut amounts, start)?;
            }
            for (amount, is_missing) in amounts.iter().zip(&mut is_missing) {
                *is_missing |= amount.is_nan();
                total += if amount.is_nan() { 0.0 } else { *amount };
            }
            let peak = moments::positive_peak(&amounts);
            let is_plain = amounts.iter().all(|&amount| amount >= 0.0);
            all.push(Demand { source, target, amounts, peak, is_plain, held_to: None });
        }
        let origin = Origin {
            events,
            total,
            duration: slots as f64 * first.slot(),
            slots,
            missing_slots: is_missing.into_iter().filter(|&is_missing| is_missing).count(),
            start: first.origin().start + start as f64 * first.slot(),
            column: None,
            ..first.origin().clone()
        };
        Ok(Self { all, origin, first })
    }

    /// Multiplies every amount. The origin stays as it was read.
    pub fn grow(&mut self, factor: f64) {
        for demand in self.all.iter_mut().filter(|_| factor != 1.0) {
            demand.amounts.iter_mut().for_each(|amount| *amount *= factor);
            demand.peak *= factor;
        }
    }
}

impl Placed {
    fn new(series: NamedSeries, (other, first): &(String, Trace)) -> Result<Self> {
        let own = series.trace.origin();
        let first = first.origin();
        let name = series.title();
        let factor = series.factor_to(other, &first.unit)?;
        let offset = (own.start - first.start) / first.slot;
        // Slots of nearly one length drift apart over a series, so it is their whole drift
        // that counts.
        if (own.slot / first.slot - 1.0).abs() * own.slots as f64 > SAME_SLOT {
            refuse!(
                WrongSource,
                "{name} has slots of {} and {other} of {}; give the longer as {}, or, if rows with \
                 no traffic were left out, write them with 0",
                show_time(own.slot),
                show_time(first.slot),
                Setting::Slot
            );
        } else if (offset - offset.round()).abs() > SAME_SLOT {
            refuse!(
                WrongSource,
                "the slots of {name} are {} out of step with those of {other}, so their traffic \
                 cannot be added; export both at the same times, or give a {} of ten times that",
                show_time((offset - offset.round()).abs() * first.slot),
                Setting::Slot
            );
        }
        // This leaves room for the differences that are taken later.
        let first_slot = (offset.round() as i64).clamp(i64::MIN / 4, i64::MAX / 4);
        Ok(Self { series, first_slot, factor })
    }

    /// Writes it into the amounts of its demand, which begin at the slot `start`.
    fn write(self, amounts: &mut [f64], start: i64) -> Result<()> {
        let trace = &self.series.trace;
        let skipped = (self.first_slot - start) as usize;
        let own = trace.whole_slots().iter().map(|amount| amount * self.factor);
        let time_of = |slot: usize| trace.origin().start + slot as f64 * trace.slot();
        join(&mut amounts[skipped..], own).map_err(|slot| self.series.given_twice(time_of(slot)))
    }
}

/// Fills the missing slots of a series from another part of it. It fails at the first slot in which
/// the two differ.
pub(super) fn join(
    amounts: &mut [f64],
    part: impl Iterator<Item = f64>,
) -> std::result::Result<(), usize> {
    for (slot, (held, amount)) in amounts.iter_mut().zip(part).enumerate() {
        if held.is_nan() {
            *held = amount;
        } else if (*held - amount).abs() > SAME_AMOUNT * amount.abs() {
            return Err(slot);
        }
    }
    Ok(())
}

/// The first slot of these series, and the one after their last.
fn extent<'a>(parts: impl Iterator<Item = &'a Placed>) -> (i64, i64) {
    parts.fold((i64::MAX, i64::MIN), |(start, end), Placed { series, first_slot, .. }| {
        (start.min(*first_slot), end.max(first_slot + series.trace.whole_slots().len() as i64))
    })
}

fn require_common_time<K>(pairs: &BTreeMap<K, Vec<Placed>>) -> Result<()> {
    let extents = pairs.values().map(|parts| (extent(parts.iter()), &parts[0].series));
    let latest = extents.clone().max_by_key(|((start, _), _)| *start);
    let earliest = extents.min_by_key(|((_, end), _)| *end);
    if let Some(((start, _), late)) = latest
        && let Some(((_, end), early)) = earliest
        && start >= end
    {
        let error = input_error!(
            WrongSource,
            "{} starts at {}, when {} has ended, so their traffic cannot be added; give all the \
             demands for the same time",
            late.title(),
            show_clock(late.trace.origin().start),
            early.title()
        );
        return Err(error.in_file(&late.file));
    }
    Ok(())
}
