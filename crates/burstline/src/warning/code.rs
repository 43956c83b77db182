//! The codes by which a program tells warnings apart.

use serde::{Deserialize, Serialize};

/// What a [`Warning`](crate::Warning) is about. In JSON it is the same name in snake case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WarningCode {
    /// The target is rarer than the trace can show, so the answer rests on the model.
    BeyondData,
    /// The delay is shorter than the slot, or than the tick of the trace's clock; or a store has
    /// averaged its old data.
    BelowResolution,
    /// A single stretch of the trace sets the answer.
    OneEpisode,
    /// There is too little data for an estimate.
    TooShort,
    /// A trend, a level shift, a cycle or a random walk is present.
    NotStationary,
    /// Correlation is strong at fine scales and gone at coarse ones.
    ShortMemory,
    /// The model misses the trace's own queue.
    PoorFit,
    /// The mean rate is not below the capacity, or recent weeks needed more than it.
    Overloaded,
    /// The work budget ran out before the precision was reached.
    Imprecise,
    /// A formula is used where it is known to be poor.
    OutOfRange,
    /// A simulation's runs are so far from normal that its standard error is only a guide.
    NotNormal,
    /// Evenly timed values were taken for amounts, though nothing said so.
    AssumedAmounts,
    /// Some slots have no data.
    Gaps,
    /// Several rows have the same time.
    RepeatedTimes,
    /// A counter fell, or may have gone round unseen.
    CounterReset,
    /// A counter was refreshed less often than it was polled.
    StaleCounter,
    /// The file ends in the middle of a record, or a server's answer may not be whole.
    Truncated,
    /// Packets with no time stamp were left out.
    UntimedPackets,
    /// The file gives rounded figures.
    Rounded,
    /// Negative amounts were raised to zero, to make packets of them.
    Clipped,
    /// The traffic has a flat top, so it shows the link and not the demand.
    Saturated,
    /// Readings above the port's speed, or a counter's glitch in one poll, were left out.
    Impossible,
    /// The capture says that it lost packets.
    DroppedPackets,
    /// Packets that were seen on several interfaces, or that a mirror repeated, were counted once.
    DuplicatePackets,
    /// The packets came through a mirror's tunnel, whose headers were not counted.
    Mirrored,
    /// A forecast left out weeks that could change it.
    SetAside,
    /// A listed capacity is for no link, a link has none or a name that cannot be read, or a network's node is of no use.
    Unmatched,
    /// A link's data end long before those of the others.
    Stale,
    /// The sample is much quieter than the busy polls.
    QuietSample,
    /// The sample does not match the polls of its own time.
    SampleMismatch,
    /// The capture has frames that the host merged from several packets, whose own times are lost.
    Offloaded,
    /// The capture does not show its directions, so they share one queue.
    NoDirections,
    /// Transfers were estimated from packets that hide their numbers.
    Estimated,
    /// A failure in a network leaves demands with no path.
    CutOff,
    /// What enters a node and what leaves it differ.
    Unbalanced,
    /// No demands on a network's shortest paths give its counters.
    Unexplained,
    /// A link of a network was down during the polls.
    LinkDown,
}
