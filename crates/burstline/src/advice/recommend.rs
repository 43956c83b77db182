//! The size to buy for any load: what it needs, with the margin for the time to come.

use std::cell::RefCell;

use super::margin::{MOST_ROOM, Margin, MarginRule, STRICTER};
use crate::error::Result;
use crate::load::{Load, Slots};
use crate::numeric::search::least_where;
use crate::outlook::{Calendar, allowance};
use crate::queue::{Aim, Unknown};
use crate::statistics::drift::drift;
use crate::statistics::moments;
use crate::trace::Trace;

/// A recommended buffer is found to this share of itself.
const BUFFER_TOLERANCE: f64 = 1e-4;
/// The search for it reaches down to this share of the largest that it could be.
const SMALLEST_BUFFER: f64 = 1e-9;
/// Transfers need about twice as much for a tenth of the target. A smaller buffer would only slow
/// their senders, so their room is not measured as that of other loads is.
const ROOM_OF_TRANSFERS: f64 = std::f64::consts::LN_2;

/// The size to buy: a capacity for each slot or a buffer, as the unknown is.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Advice {
    pub size: f64,
    pub margin: Margin,
}

/// The measurements that a load's margin rests on.
#[derive(Clone, Copy)]
pub(crate) enum Footing<'a> {
    /// None, as for a model that was given.
    Unmeasured,
    /// The load is a replay of these amounts.
    Replay(Record<'a>),
    /// The load is too costly to replay for each trial of a margin, and takes that of these slots.
    Borrowed(SlotsNeed<'a>),
    /// The load is so many transfers behind these amounts.
    Adapting(Record<'a>, u64),
    /// The load is a model of these slots. Where a formula answers for it, `engine` is the same
    /// model by simulation, since a formula may be far too low to buy by.
    Fitted { slots: SlotsNeed<'a>, engine: Option<&'a dyn Load> },
}

/// Measured amounts, which show how much the traffic drifts and how rare a target is.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub amounts: &'a [f64],
    /// The chances to fail within each amount: more than one where a sample is laid over it.
    pub trials_in_each: f64,
    /// The logarithm of what that sample's being short adds.
    pub short_sample: Option<f64>,
    /// If the amounts are polls or the busy part of some: all those polls, and their calendar.
    pub polls: Option<(&'a [f64], Calendar)>,
}

/// Slots, and what their replay needs for an aim.
#[derive(Clone, Copy)]
pub(crate) struct SlotsNeed<'a> {
    pub record: Record<'a>,
    pub aim: Aim,
    pub need: f64,
}

/// The size to buy for a load that has this `need`, or `None` if too little was measured to say.
pub(crate) fn recommend(
    load: &dyn Load,
    footing: Footing,
    aim: Aim,
    need: f64,
    confidence: f64,
) -> Result<Option<Advice>> {
    let (record, target) = match footing {
        Footing::Unmeasured => return Ok(None),
        Footing::Replay(record) | Footing::Adapting(record, _) => (record, aim.target),
        Footing::Borrowed(own) | Footing::Fitted { slots: own, .. } => (own.record, own.aim.target),
    };
    let Some(rule) = record.rule(target, confidence) else { return Ok(None) };
    let advice = match footing {
        Footing::Unmeasured | Footing::Replay(_) => over_replay(load, rule, aim, need)?,
        Footing::Adapting(_, count) => {
            rule.for_transfers(count).over_replay(ROOM_OF_TRANSFERS).advice_for(load, aim, need)?
        }
        Footing::Borrowed(own) => {
            let margin = over_replay(&Slots(record.amounts), rule, own.aim, own.need)?.margin;
            margin.advice_for(load, aim, need)?
        }
        Footing::Fitted { slots: own, engine } => {
            let by_replay = over_replay(&Slots(record.amounts), rule, own.aim, own.need)?;
            let by_model = over_model(load, engine, rule.over_model(), aim, need)?;
            if by_model.size > by_replay.size { by_model } else { by_replay }
        }
    };
    Ok(Some(advice))
}

impl<'a> Record<'a> {
    /// Slots that are sized whole. They have a calendar if they are polls.
    pub(crate) fn of(slots: Slots<'a>, calendar: Option<Calendar>) -> Self {
        let polls = calendar.map(|calendar| (slots.0, calendar));
        Self { amounts: slots.0, trials_in_each: 1.0, short_sample: None, polls }
    }

    /// The slots that are sized of a trace, which may be only its busy periods.
    pub(crate) fn within(trace: &'a Trace, sized: Slots<'a>) -> Self {
        let calendar = trace.is_polls().then(|| Calendar::of(trace));
        Self { amounts: sized.0, ..Self::of(Slots(trace.whole_slots()), calendar) }
    }

    /// No margin over a replay of these amounts has a larger factor than this, whatever the measure
    /// and the buffer. It takes no replay.
    pub(crate) fn largest_factor(self, target: f64, confidence: f64) -> Option<f64> {
        Some(self.rule(target, confidence)?.over_replay(MOST_ROOM).factor())
    }

    /// Whether these amounts show a target so well that their margin leaves a model no say.
    pub(crate) fn shows_well(self, target: f64, confidence: f64) -> bool {
        self.rule(target, confidence).is_some_and(|rule| !rule.is_rare())
    }

    /// It is `None` for amounts too few to show their drift.
    fn rule(self, target: f64, confidence: f64) -> Option<MarginRule> {
        let trials = moments::known(self.amounts).count() as f64 * self.trials_in_each;
        let weekly =
            self.polls.and_then(|(polls, calendar)| allowance(polls, calendar, confidence));
        // A few daily polls are too few to show a drift, and still have an outlook.
        let drift = drift(self.amounts).or(weekly.map(|_| 0.0))?;
        let mut rule = MarginRule::new(drift, target * trials, confidence);
        if let Some(allowance) = weekly {
            rule = rule.for_weeks(allowance, target);
        }
        Some(self.short_sample.map_or(rule, |allowance| rule.for_sample(allowance)))
    }
}

impl Margin {
    /// A need with this margin. A capacity is multiplied by it, and a buffer is the one that
    /// `least_buffer` gives for a link that is slower by it.
    pub(crate) fn added_to(
        self,
        need: f64,
        unknown: Unknown,
        least_buffer: impl FnOnce(f64) -> Result<f64>,
    ) -> Result<f64> {
        match unknown {
            Unknown::BufferForCapacity(capacity) => {
                Ok(least_buffer(capacity / self.factor())?.max(need))
            }
            _ => Ok(need * self.factor()),
        }
    }

    fn advice_for(self, load: &dyn Load, aim: Aim, need: f64) -> Result<Advice> {
        let size =
            self.added_to(need, aim.unknown, |capacity| least_buffer(load, aim, capacity))?;
        Ok(Advice { size, margin: self })
    }
}

fn least_buffer(load: &dyn Load, aim: Aim, capacity: f64) -> Result<f64> {
    Ok(load.least(Aim { unknown: Unknown::BufferForCapacity(capacity), ..aim })?.value)
}

/// The model's need, or more where the target is so rare that the model must speak.
fn over_model(
    model: &dyn Load,
    engine: Option<&dyn Load>,
    margin: Margin,
    aim: Aim,
    need: f64,
) -> Result<Advice> {
    if margin.total <= 0.0 {
        return Ok(Advice { size: need, margin });
    }
    let need = match (engine, aim.unknown) {
        // A buffer is sought anew for the slower link in any case.
        (None, _) | (_, Unknown::BufferForCapacity(_)) => need,
        (Some(engine), _) => engine.least(aim)?.value.max(need),
    };
    margin.advice_for(engine.unwrap_or(model), aim, need)
}

fn over_replay(load: &dyn Load, rule: MarginRule, aim: Aim, need: f64) -> Result<Advice> {
    if let Unknown::BufferForCapacity(capacity) = aim.unknown {
        return buffer_over_replay(load, rule, aim, capacity);
    }
    let stricter = Aim {
        measure: aim.measure,
        unknown: aim.unknown.with_buffer_times(STRICTER.recip()),
        target: aim.target / STRICTER,
    };
    let room = if need > 0.0 { (load.least(stricter)?.value / need).ln() } else { 0.0 };
    rule.over_replay(room).advice_for(load, aim, need)
}

/// The least buffer for which the recommended capacity is no more than the link's. The margin
/// depends on the buffer, so it takes a search between the buffers of the least and the most room.
fn buffer_over_replay(
    load: &dyn Load,
    rule: MarginRule,
    aim: Aim,
    capacity: f64,
) -> Result<Advice> {
    let for_buffer = |buffer: f64| {
        let aim = Aim { unknown: Unknown::CapacityForBuffer(buffer), ..aim };
        over_replay(load, rule, aim, load.least(aim)?.value)
    };
    let for_room = |room: f64| least_buffer(load, aim, capacity / rule.over_replay(room).factor());
    let least = for_room(0.0)?;
    let most = for_room(MOST_ROOM)?;
    if least >= most || for_buffer(least)?.size <= capacity {
        return Ok(Advice { size: least, margin: for_buffer(least)?.margin });
    }
    // The search cannot stop for an error, so one is kept until it has ended.
    let outcome = RefCell::new(Ok(()));
    let is_enough = |place: f64| match for_buffer(place.exp()) {
        Ok(advice) => advice.size <= capacity,
        Err(error) => {
            *outcome.borrow_mut() = Err(error);
            true
        }
    };
    let ends = (least.max(SMALLEST_BUFFER * most).ln(), most.ln());
    let size = least_where(ends, BUFFER_TOLERANCE, is_enough).exp();
    outcome.into_inner()?;
    Ok(Advice { size, margin: for_buffer(size)?.margin })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::queue::Measure;
    use crate::testing::cases;

    proptest! {
        #![proptest_config(cases(48))]

        #[test]
        fn the_size_lies_between_the_need_and_the_bound(
            amounts in prop::collection::vec(0.0..10.0, 16..200), buffer in 0.0..20.0,
            target in 1e-4..0.2, confidence in 0.5..0.999,
        ) {
            let unknown = Unknown::CapacityForBuffer(buffer);
            let aim = Aim { measure: Measure::Overflow, unknown, target };
            let slots = Slots(&amounts);
            let record = Record::of(slots, None);
            let need = slots.need(aim);
            let advice = recommend(&slots, Footing::Replay(record), aim, need, confidence);
            let size = advice.unwrap().unwrap().size;
            let bound = record.largest_factor(target, confidence).unwrap();
            prop_assert!(need <= size && size <= need * bound, "{need} {size} {bound}");
        }
    }
}
