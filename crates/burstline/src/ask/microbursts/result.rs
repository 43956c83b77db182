//! What `microbursts` found.

use serde::Serialize;

use super::{BurstFlow, BurstSender, Course};
use crate::queue::Kind;
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::Warning;

/// What [`microbursts`](super::microbursts) found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Microbursts {
    /// How the capture was read.
    pub source: Origin,
    /// The direction that this answer is for, if the link has two: the one that drops more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub direction: Option<String>,
    /// Each direction's own answer.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub directions: Vec<Self>,
    /// What the amounts count.
    pub unit: Unit,
    /// The amount that the port sends each second.
    pub capacity: f64,
    /// Its buffer.
    pub buffer: f64,
    /// The seconds that a full buffer takes to drain.
    pub delay: f64,
    /// The mean amount that arrives each second, or `None` if all arrive at one instant.
    pub mean_rate: Option<f64>,
    /// The mean rate over the capacity.
    pub utilization: Option<f64>,
    /// What kind of answer this is: a measurement.
    pub kind: Kind,
    /// The number of microbursts, listed or not.
    pub count: u64,
    /// The largest backlog of a queue with no limit.
    pub peak_queue: f64,
    /// The seconds for which that queue was past the buffer.
    pub time_over_buffer: f64,
    /// The packets that the port drops.
    pub dropped_packets: u64,
    /// Their share of the capture's amount.
    pub loss: f64,
    /// What would have dropped nothing, or `None` if nothing was dropped.
    pub cure: Option<Cure>,
    /// The worst microbursts, the highest peak first.
    pub bursts: Vec<Microburst>,
    /// Whether the buffer was given as a delay.
    #[serde(skip)]
    pub(crate) is_for_delay: bool,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
    /// The queue over the whole capture, and then over each of the first bursts.
    #[serde(skip)]
    pub(crate) courses: Vec<Course>,
}

/// Two changes, each of which alone would have dropped nothing. Neither has a margin. Where most
/// bytes adapt, both hold for the transfers too, which speed up with the port.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cure {
    /// The least buffer, at the same capacity.
    pub buffer: f64,
    /// The least capacity, with the same buffer, or the same delay if that was given. It is `None`
    /// if more than the buffer arrives at one instant, or if the senders outrun every port.
    pub capacity: Option<f64>,
    /// Where most bytes adapt, what would have cured the packets as they were captured.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub as_captured: Option<CapturedCure>,
}

/// The cures of the captured packets alone, and what their transfers would lose with each.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CapturedCure {
    /// The least buffer that holds the captured packets.
    pub buffer: f64,
    /// The share of the traffic that is dropped with it.
    pub loss_with_buffer: f64,
    /// The least capacity for them.
    pub capacity: Option<f64>,
    /// The share that is dropped at it.
    pub loss_with_capacity: Option<f64>,
}

/// A stretch in which a queue with no limit is never empty, and passes the buffer.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Microburst {
    /// When its first packet arrives, in seconds on the capture's own clock.
    pub start: f64,
    /// The seconds until the queue is empty again.
    pub duration: f64,
    /// The largest backlog.
    pub peak_queue: f64,
    /// The seconds for which the backlog is past the buffer.
    pub time_over_buffer: f64,
    /// The amount that arrives.
    pub amount: f64,
    /// The number of packets that arrive.
    pub packets: u64,
    /// The number of them that the port drops.
    pub dropped_packets: u64,
    /// The address that sent the most, over all its flows.
    pub sender: Option<BurstSender>,
    /// The hundred largest flows, the largest first.
    pub flows: Vec<BurstFlow>,
    /// A display filter that shows its packets in Wireshark, if the source is a capture.
    pub filter: Option<String>,
}
