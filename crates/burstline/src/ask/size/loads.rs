//! What is particular to each load in `size`: what its margin rests on, its doubts and its details.

use super::case::{Case, Draft};
use super::interval::Spread;
use super::{Alert, Sizing, episode};
use crate::advice::{Footing, Record, RulesOfThumb, SlotsNeed};
use crate::error::{Result, Setting, refuse};
use crate::load::packets::{PacketLoad, PacketQueue, Port};
use crate::load::sample::{Sample, bears_on_polls};
use crate::load::{Load, ModelLoad, Slots};
use crate::method::Method;
use crate::queue::{Aim, Kind, Measure, Need};
use crate::statistics::Interval;
use crate::study::{SizedPart, doubts};
use crate::units::show_number;
use crate::warning::{SizingWarning, Warning, WarningCode};

/// Where the polls alone need this share of the answer, an episode that sets their need sets it too.
const POLLS_DECIDE: f64 = 0.8;
/// A capacity that was found may lie below the mean rate by this share, from its search alone.
const SEARCH_ERROR: f64 = 1e-6;

/// The trace itself: its packets if it goes by them, or else its slots.
pub(super) fn by_replay<'a>(case: &Case<'a>, part: SizedPart<'a>) -> Result<Sizing> {
    let trace = part.study().source.required_trace()?;
    if !doubts::shows(trace, case.aim.target) {
        refuse!(
            TooShort { needed: case.aim.target.recip().ceil() },
            "replay cannot show a target below {} in this trace; leave out {} to use a model",
            show_number(doubts::rarest_seen(trace)),
            Setting::Method
        );
    }
    if case.own_packets().is_some() {
        return by_packets(case, part);
    }
    let slots = Slots(trace.whole_slots());
    let footing = Footing::Replay(Record::within(case.source.required_trace()?, slots));
    let needed = part.needed.expect("a trace is replayed when its part is chosen");
    let need = Need::new(needed, Kind::Measurement);
    let draft = case.size_for_need(&part, &slots, trace.slot(), footing, need)?;
    finish_slotted(case, &part, draft)
}

/// Whether a replay gives the size to buy, so that a model would only be there to compare.
fn needs_no_model(case: &Case, part: &SizedPart) -> bool {
    let target = case.aim.target;
    let is_shown_well = |slots: SlotsNeed| slots.record.shows_well(target, case.options.confidence);
    // A replay of packets is one of all hours, and the busy ones alone may need more.
    let hides_busy_hours = case.own_packets().is_some() && part.busy_period().is_some();
    part.trace().is_some_and(|trace| doubts::shows(trace, target))
        && !hides_busy_hours
        && slots_need(case, part, case.aim).is_some_and(is_shown_well)
}

/// The model that was given, or one that is fitted to the trace.
pub(super) fn by_model<'a>(case: &Case<'a>, part: SizedPart<'a>) -> Result<Sizing> {
    if case.options.may_spare_model() && needs_no_model(case, &part) {
        return Ok(Sizing { method: Method::Replay, ..by_replay(case, part)? });
    }
    let (draft, of_packets) =
        rayon::join(|| model_draft(case, &part), || packets_need(case, &part));
    let mut draft = draft?;
    if let Some(of_packets) = of_packets? {
        take_in_packets(&mut draft.sizing, of_packets);
    }
    finish_slotted(case, &part, draft)
}

fn model_draft(case: &Case, part: &SizedPart) -> Result<Draft> {
    let Case { options, aim, .. } = *case;
    let slot = case.source.slot();
    let (stand_in, simpler) =
        part.study().stand_in_for(options.method, aim.measure, &options.effort)?;
    let load = ModelLoad {
        model: &stand_in.model,
        service: options.service,
        method: options.method,
        horizon: case.horizon.or(stand_in.horizon),
        effort: &options.effort,
    };
    let engine = ModelLoad { method: Method::Simulate, ..load };
    // Another method's margin over the model is added to the engine's need.
    let engine = (load.method != engine.method).then_some(&engine as &dyn Load);
    let footing = match slots_need(case, part, aim) {
        Some(slots) => Footing::Fitted { slots, engine },
        None => Footing::Unmeasured,
    };
    let spread = || match case.goal.finds_buffer() {
        true => Ok(None),
        false => Spread::of(&stand_in, aim, options.effort.seed),
    };
    let (draft, spread) = rayon::join(|| case.size(part, &load, slot, footing), spread);
    let mut draft = draft?;
    draft.need.warnings.splice(..0, stand_in.warnings.iter().cloned());
    draft.need.warnings.extend(simpler);

    let sizing = &mut draft.sizing;
    let in_slots = spread?.and_then(|spread| spread.around(draft.need.value));
    sizing.capacity_interval = in_slots.map(|Interval { low, high, .. }| Interval {
        estimate: sizing.capacity,
        low: low / slot,
        high: high / slot,
    });
    sizing.horizon = load.horizon.map(|slots| slots * slot);
    sizing.model = Some(stand_in.model.clone());
    sizing.fit = stand_in.fit.clone();
    if let Some(fit) = &stand_in.fit {
        sizing.relative_error = sizing.relative_error.map(|error| fit.total_error(error));
    }
    Ok(draft)
}

/// What the packets need, with the margin of the slots, if the trace goes by its packets.
fn packets_need(case: &Case, part: &SizedPart) -> Result<Option<Sizing>> {
    let Some((load, slots)) = case.own_packets().zip(slots_need(case, part, case.aim)) else {
        return Ok(None);
    };
    let slot = case.source.slot();
    let Draft { sizing, need, .. } = case.size(part, &load, slot, Footing::Borrowed(slots))?;
    // There is none where the trace is too short to show the target.
    let replay = sizing.replay.and(Some(case.goal.given.in_seconds(need.value, slot)));
    Ok(Some(Sizing { replay, ..sizing }))
}

/// Slots miss what happens within them, so the packets say what the trace itself needed.
fn take_in_packets(sizing: &mut Sizing, of_packets: Sizing) {
    // The packets are those of all hours, and the busy ones alone may need more.
    if sizing.busy_period.is_none() || of_packets.replay > sizing.replay {
        sizing.replay = of_packets.replay;
    }
    if of_packets.recommended > sizing.recommended {
        sizing.recommended = of_packets.recommended;
        sizing.margin = of_packets.margin;
        sizing.link_rate = of_packets.link_rate;
        sizing.cost = of_packets.cost;
    }
}

/// Adds the rules of thumb, and the doubts of any answer in the source's own slots.
fn finish_slotted(case: &Case, part: &SizedPart, draft: Draft) -> Result<Sizing> {
    let Draft { mut sizing, need, .. } = draft;
    let Sizing { capacity, buffer, .. } = sizing;
    if let Some(trace) = case.source.trace() {
        sizing.rules_of_thumb = RulesOfThumb::of(trace, &Slots(trace.whole_slots()), case.aim)?;
    }
    let too_short = part.trace().filter(|trace| !doubts::shows(trace, case.aim.target));
    let warnings = &mut sizing.warnings;
    warnings.extend_from_slice(&part.warnings);
    warnings.extend(doubts::unresolved(case.source, case.goal.given, capacity, buffer));
    warnings.extend(too_short.map(doubts::beyond_data));
    warnings.extend(episode::warning(part, case.aim, need.value));
    warnings.extend(need.warnings);
    // A link that may drop its spikes can meet the goal below the mean rate.
    let must_carry_all = case.aim.measure == Measure::Overflow;
    let finds_buffer = case.goal.finds_buffer();
    let link = sizing.recommended.filter(|_| !finds_buffer).unwrap_or(capacity);
    if finds_buffer || (must_carry_all && case.mean_rate > link * (1.0 + SEARCH_ERROR)) {
        warnings.extend(doubts::overloaded(case.source, link));
    }
    Ok(sizing)
}

/// A capture's packets, with the margin and the rules of thumb of its slots.
pub(super) fn by_packets<'a>(case: &Case<'a>, mut part: SizedPart<'a>) -> Result<Sizing> {
    let Aim { measure, target, .. } = case.aim;
    let trace = case.source.required_trace()?;
    let mut slots_aim = case.aim;
    // The packets may show a target that the slots cannot. The slots are then never to fail.
    if part.trace().is_some_and(|sized| !doubts::shows(sized, target)) {
        slots_aim.target = 0.0;
        part = SizedPart::of(case.study, slots_aim);
    }
    let queue = PacketQueue::of(Some(trace))?;
    let load = PacketLoad::new(queue);
    let footing = slots_need(case, &part, slots_aim).map_or(Footing::Unmeasured, Footing::Borrowed);
    let Draft { mut sizing, need, .. } = case.size(&part, &load, trace.slot(), footing)?;

    let port = Port { capacity: sizing.capacity, buffer: sizing.buffer };
    let (_, met) = queue.replay(measure, port)?;
    sizing.packets = Some(met);
    sizing.replay = Some(case.goal.given.in_seconds(need.value, trace.slot()));
    sizing.rules_of_thumb = RulesOfThumb::of(trace, &Slots(trace.whole_slots()), slots_aim)?;
    // All the packets were replayed, and not only the busy ones.
    let had_busy_period = sizing.busy_period.take().is_some();

    // The margin counts on steady traffic. What bears only on a model or on slots is left out.
    let bears = |warning: &&Warning| match warning.code {
        WarningCode::NotStationary => !had_busy_period,
        code => [WarningCode::Saturated, WarningCode::TooShort].contains(&code),
    };
    let warnings = &mut sizing.warnings;
    doubts::add(warnings, part.warnings.iter().filter(bears).cloned());
    doubts::add(warnings, queue.doubts(port)?);
    warnings.extend(doubts::overloaded(case.source, port.capacity));
    if measure == Measure::Loss && target > 0.0 && target * (met.packets as f64) < 1.0 {
        warnings.push(SizingWarning::BeyondPackets { packets: met.packets }.into());
    }
    Ok(sizing)
}

/// Polls, with a sample's bursts laid over them.
pub(super) fn with_sample(case: &Case, sample: &Sample) -> Result<Sizing> {
    let aim @ Aim { measure, unknown, target } = case.aim;
    let polls = case.source.required_polls()?;
    let swings = sample.swings_for_goal(polls, aim)?;
    let part = SizedPart::of(case.study, aim);
    let sized = part.study().source.required_trace()?;
    let load = swings.rebuild(sized.whole_slots());
    let record = Record {
        trials_in_each: swings.slots_in_poll(),
        short_sample: Some(swings.allowance(sized)),
        ..Record::within(polls, Slots(sized.whole_slots()))
    };
    let draft = case.size(&part, &load, polls.slot(), Footing::Replay(record))?;
    let Draft { mut sizing, need, recommended } = draft;

    sizing.method = Method::Replay;
    sizing.sample = Some(swings.sample.origin());
    sizing.rules_of_thumb = RulesOfThumb::of(polls, &swings.rebuild(polls.whole_slots()), aim)?;
    sizing.safe_utilization = load.safe_utilization(measure, unknown.link(need.value), target);
    let chosen = sizing.link_rate.map(|rate| rate * polls.slot());
    let to_buy = unknown.link(chosen.or(recommended).unwrap_or(need.value));
    let stated = sizing.link_rate.or(case.options.capacity);
    sizing.alert = load.safe_utilization(measure, to_buy, target).map(|safe_utilization| Alert {
        capacity: stated.unwrap_or(to_buy.capacity / polls.slot()),
        buffer: to_buy.buffer,
        safe_utilization,
    });

    let finds_buffer = case.goal.finds_buffer();
    let warnings = &mut sizing.warnings;
    warnings.extend(part.warnings.iter().filter(|it| bears_on_polls(it)).cloned());
    warnings.extend(swings.warnings(polls));
    // That no buffer is needed may only mean that the sample's slots hide every burst.
    if sizing.buffer > 0.0 || finds_buffer {
        warnings.extend(swings.below_resolution(sizing.delay));
    }
    warnings.extend(swings.beyond_data(target));
    if part.needed >= Some(POLLS_DECIDE * need.value) {
        warnings.extend(episode::warning(&part, aim, need.value));
    }
    if finds_buffer || case.mean_rate > sizing.capacity {
        warnings.extend(doubts::overloaded(case.source, sizing.capacity));
    }
    Ok(sizing)
}

/// The slots of a part that was chosen for this aim, unless the source is a model.
fn slots_need<'a>(case: &Case<'a>, part: &'a SizedPart, aim: Aim) -> Option<SlotsNeed<'a>> {
    let record = Record::within(case.source.trace()?, Slots(part.trace()?.whole_slots()));
    Some(SlotsNeed { record, aim, need: part.needed? })
}
