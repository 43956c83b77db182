//! Flaws of the input, and what was done about them.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::show_clock;
use crate::error::{Position, Setting, Text, text};
use crate::units::show_time;

/// A time such as `first_at` is in seconds on the file's own clock.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum ReadingWarning {
    /// Values so many seconds apart were taken for amounts, though nothing said so.
    AssumedAmounts { step: f64 },
    /// Rows that are mostly so many seconds apart were taken for events.
    AssumedEvents { step: f64 },
    /// So many events have no size, and were left out.
    EventsWithoutSize { events: u64 },
    /// One silence takes up much of the trace.
    LongSilence { start: f64, duration: f64 },
    /// So many of the slots have no data.
    MissingSlots { missing: usize, slots: usize, first_at: f64 },
    /// So many slots lack a little of their time, and were given the rate of the rest.
    ScaledSlots { slots: u64 },
    /// The file says that so many rows cover only part of their slot.
    PartialRows { rows: u64, first: Position },
    /// A file with no times has blank rows among its values.
    BlankRows { first: Position },
    /// A counter was not polled in so many places.
    MissingPolls { places: u64 },
    /// Rows so many seconds apart were spread over shorter slots.
    SpreadRows { step: f64 },
    /// For so many seconds in all, the polls were up to `step` apart, and were spread over slots.
    StepChanged { step: f64, slot: f64, time: f64 },
    /// So many rows lie far from all the others, and were left out.
    StrayTimes { rows: u64, first_at: f64 },
    /// Local time goes back an hour.
    ClockWentBack { first_at: f64 },
    /// A counter fell too far for a wrap so many times.
    CounterReset { resets: usize, first_at: f64 },
    /// A counter ran through most of its range between two polls so many times.
    CounterNearlyLapped { times: usize },
    /// So many readings repeat the last, since the counter changes only every `refresh` seconds.
    StaleCounter { readings: usize, refresh: f64 },
    /// The file ends within a record.
    CutShort { at: Position },
    /// An array ends before the last of the rows that its header promises.
    ArrayCutShort { at: Position, rows: u64 },
    /// So many packets end before a field that a filter needs.
    TooShortToFilter { packets: u64 },
    /// So many packets have no time stamp.
    UntimedPackets { packets: u64 },
    /// nfdump gave the size of so many flows to two digits.
    RoundedFlows { flows: u64 },
    /// The last row covers only so many seconds of its slot.
    PartialLastRow { covered: f64 },
    /// So many rows repeat the time of another, and each such slot has the mean of its rows.
    RepeatsAveraged { rows: u64, first_at: f64 },
    /// So many readings of a counter repeat the time of another, and were left out.
    RepeatsDropped { rows: u64, first_at: f64 },
    /// So many readings or slots are above the port's speed, and are missing.
    AboveSpeed { readings: u64, speed: f64, first_at: f64 },
    /// So many readings of a counter lie off the line of their neighbours, and were left out.
    CounterGlitch { readings: usize, first_at: f64 },
    /// The traffic is never positive, so its sign was changed.
    TurnedOver {},
    /// A counter that is scraped every `scrape` seconds was asked for every `step`.
    StepBeats { step: f64, scrape: f64, slot: f64 },
    /// Each value is a mean over so many seconds, which is longer than a slot.
    MovingMean { window: f64 },
    /// The file says that it is not whole, in these words.
    Incomplete { says: String },
    /// The rows stand for up to so many times their own size.
    SampledRows { one_in: f64 },
    /// A column like times cannot be read, so each row was given one slot.
    UnusedTimes { column: String },
    /// The name of a series has bytes that are not UTF-8.
    UnreadableName { name: String },
}

impl ReadingWarning {
    /// Why letters were lost, and what to do.
    pub(crate) const NOT_UTF8: &str = "\u{fffd} stands for bytes that are not UTF-8, so save the file \
        as UTF-8, which Excel calls CSV UTF-8";

    pub(super) fn words(&self) -> (WarningCode, Text) {
        match *self {
            Self::AssumedAmounts { step } => (
                WarningCode::AssumedAmounts,
                text!(
                    "the rows are {} apart, and each value was taken for the amount in that time; \
                     confirm it with {}, or use {} if they are per second",
                    show_time(step),
                    Setting::ReadAs.set_to("amounts"),
                    Setting::ReadAs.set_to("rates")
                ),
            ),
            Self::AssumedEvents { step } => (
                WarningCode::Gaps,
                text!(
                    "most rows are {} apart, but too many are not, so they were taken for events \
                     and the time between them for silence; if rows are absent, give {} or {}",
                    show_time(step),
                    Setting::ReadAs.set_to("amounts"),
                    Setting::ReadAs.set_to("rates")
                ),
            ),
            Self::EventsWithoutSize { events } => (
                WarningCode::Gaps,
                text!(
                    "{events} of the events have no size and were left out; {} would count them",
                    Setting::Count
                ),
            ),
            Self::LongSilence { start, duration } => (
                WarningCode::Gaps,
                text!(
                    "nothing arrives for {} from {}, which was taken for silence; if a time is \
                     wrong or the record was paused, keep one side with {} or {}",
                    show_time(duration),
                    show_clock(start),
                    Setting::From,
                    Setting::To
                ),
            ),
            Self::MissingSlots { missing, slots, first_at } => (
                WarningCode::Gaps,
                text!(
                    "{missing} of {slots} slots have no data, the first at {}; they are left out, \
                     not taken for zero. Use {} and {} to keep a stretch without them",
                    show_clock(first_at),
                    Setting::From,
                    Setting::To
                ),
            ),
            Self::ScaledSlots { slots } => (
                WarningCode::Gaps,
                text!(
                    "{slots} of the slots lack data for up to a tenth of their time, and were \
                     given the rate of the rest; a shorter {} shows where",
                    Setting::Slot
                ),
            ),
            Self::PartialRows { rows, first } => (
                WarningCode::Gaps,
                text!(
                    "{rows} of the rows cover only part of their slot, the first at {first}; they \
                     were kept as they are, so their amounts may be low. {} and {} can avoid them",
                    Setting::From,
                    Setting::To
                ),
            ),
            Self::BlankRows { first } => (
                WarningCode::Gaps,
                text!(
                    "blank rows among the values were passed over, the first at {first}; write NaN \
                     in each if they are slots with no data"
                ),
            ),
            Self::MissingPolls { places } => (
                WarningCode::Gaps,
                text!(
                    "polls are missing in {places} places; what the counter gained there was \
                     spread evenly, which hides any burst. Check the poller if this is common"
                ),
            ),
            Self::SpreadRows { step } => (
                WarningCode::BelowResolution,
                text!(
                    "the rows are {} apart and were spread evenly over shorter slots, which cannot \
                     bring back the bursts within them; leave out {}, or measure more often",
                    show_time(step),
                    Setting::Slot
                ),
            ),
            Self::StepChanged { step, slot, time } => (
                WarningCode::BelowResolution,
                text!(
                    "for {} the polls are up to {} apart, and were spread evenly over slots of {}, \
                     so they show lower peaks than the rest; {} and {} can keep the finer polls alone",
                    show_time(time),
                    show_time(step),
                    show_time(slot),
                    Setting::From,
                    Setting::To
                ),
            ),
            Self::StrayTimes { rows, first_at } => (
                WarningCode::Impossible,
                text!(
                    "{rows} of the rows lie far from all the others, the first at {}, as when a \
                     year is mistyped; they were left out. Correct their times to have them count",
                    show_clock(first_at)
                ),
            ),
            Self::ClockWentBack { first_at } => (
                WarningCode::RepeatedTimes,
                text!(
                    "the clock goes back an hour at {}, as when summer time ends; the rows were \
                     kept in their order, and later times moved on. An export in UTC avoids this",
                    show_clock(first_at)
                ),
            ),
            Self::CounterReset { resets, first_at } => (
                WarningCode::CounterReset,
                text!(
                    "the counter fell too far for a wrap at {resets} of its readings, first at {}, \
                     so it was reset there and that time is missing; if it is not a running total, \
                     change {}",
                    show_clock(first_at),
                    Setting::ReadAs
                ),
            ),
            Self::CounterNearlyLapped { times } => (
                WarningCode::CounterReset,
                text!(
                    "the counter ran through most of its 32 bits between polls {times} times, so \
                     whole laps may be lost and the traffic be higher; poll faster, or use a \
                     64-bit counter"
                ),
            ),
            Self::StaleCounter { readings, refresh } => (
                WarningCode::StaleCounter,
                text!(
                    "{readings} of the readings only repeat the one before, as when a counter is \
                     refreshed less often than it is polled; each rise was spread back over them. \
                     Poll every {} or slower",
                    show_time(refresh)
                ),
            ),
            Self::CutShort { at } => (
                WarningCode::Truncated,
                text!(
                    "the file is cut short at {at}; all that is whole before it was read. Copy it \
                     again if there should be more"
                ),
            ),
            Self::ArrayCutShort { at, rows } => (
                WarningCode::Truncated,
                text!(
                    "the file is cut short at {at} of {rows}; all that is whole before it was \
                     read. Copy it again if there should be more"
                ),
            ),
            Self::TooShortToFilter { packets } => (
                WarningCode::Truncated,
                text!(
                    "{packets} of the packets were captured too short to filter, and were left \
                     out; capture at least 128 bytes of each (tcpdump -s 128)"
                ),
            ),
            Self::UntimedPackets { packets } => (
                WarningCode::UntimedPackets,
                text!(
                    "{packets} of the packets have no time stamp and were left out; capture again \
                     with a tool that stamps every packet"
                ),
            ),
            Self::RoundedFlows { flows } => (
                WarningCode::Rounded,
                text!(
                    "nfdump rounded the size of {flows} of the flows, as in 1.2 M, by up to 5 %; \
                     `nfdump -o csv` gives every digit"
                ),
            ),
            Self::PartialLastRow { covered } => (
                WarningCode::Gaps,
                text!(
                    "the last row covers only {} of its slot; it counts in the total, and analyses \
                     leave it out. {} can drop it",
                    show_time(covered),
                    Setting::To
                ),
            ),
            Self::RepeatsAveraged { rows, first_at } => (
                WarningCode::RepeatedTimes,
                text!(
                    "{}; each such slot has the mean of its rows. If they are amounts that add up, \
                     give their step as {} and use {}",
                    repeats(rows, first_at),
                    Setting::Slot,
                    Setting::ReadAs.set_to("events")
                ),
            ),
            Self::RepeatsDropped { rows, first_at } => (
                WarningCode::RepeatedTimes,
                text!("{}; the first reading at each time was kept", repeats(rows, first_at)),
            ),
            Self::AboveSpeed { readings, first_at, .. } => (
                WarningCode::Impossible,
                text!(
                    "{readings} of the readings are above the port's speed, the first at {}; they \
                     are missing, not traffic. If they are real, raise {}",
                    show_clock(first_at),
                    Setting::Speed
                ),
            ),
            Self::CounterGlitch { readings, first_at } => (
                WarningCode::Impossible,
                text!(
                    "{readings} of the counter's readings lie far off the line of those around \
                     them, the first at {}, as when a poll fails; they were left out. Check the \
                     poller if this is common",
                    show_clock(first_at)
                ),
            ),
            Self::TurnedOver {} => (
                WarningCode::Impossible,
                text!(
                    "the values are never positive, as some tools write sent traffic, so they were \
                     turned over; if they are not traffic, choose another {}",
                    Setting::Column
                ),
            ),
            Self::StepBeats { step, scrape, slot } => (
                WarningCode::StaleCounter,
                text!(
                    "the rises beat as if the counter were scraped every {} and asked for every \
                     {}, which makes false bursts in slots shorter than {}; ask with a step that \
                     is a multiple of the scrape interval",
                    show_time(scrape),
                    show_time(step),
                    show_time(slot)
                ),
            ),
            Self::MovingMean { window } => (
                WarningCode::BelowResolution,
                text!(
                    "each value is a mean over {}, as its name says, which hides shorter bursts; \
                     ask for the counter itself",
                    show_time(window)
                ),
            ),
            Self::Incomplete { ref says } => (
                WarningCode::Truncated,
                text!(
                    "the file says {says}, so it may lack data; what it holds was read. Export it \
                     again if there should be more"
                ),
            ),
            Self::SampledRows { one_in } => (
                WarningCode::Rounded,
                text!(
                    "as few as one packet in {one_in} was sampled, so each size was multiplied by \
                     its sampling rate; that makes short slots look burstier than the link was. A \
                     longer {} evens this out",
                    Setting::Slot
                ),
            ),
            Self::UnusedTimes { ref column } => (
                WarningCode::AssumedAmounts,
                text!(
                    "column {column} looks like times but cannot be read, so each row was taken \
                     for one slot; confirm it with {}",
                    Setting::TimeColumn.set_to("none")
                ),
            ),
            Self::UnreadableName { ref name } => (
                WarningCode::Unmatched,
                text!("the name '{name}' cannot be read, and matches no other; {}", Self::NOT_UTF8),
            ),
        }
    }
}

fn repeats(rows: u64, first_at: f64) -> String {
    format!(
        "{rows} of the rows repeat the time of another, first at {}, as after a clock change or \
         where exports overlap",
        show_clock(first_at)
    )
}
