//! Ways in which a capture differs from what was on the link.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};
use crate::units::show_time;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum CaptureWarning {
    /// The capture says that it lost so many packets, beside those that it holds.
    DroppedPackets { dropped: u64, captured: u64 },
    /// So many packets were left out as copies from another interface.
    SeenTwice { packets: u64 },
    /// So many were left out as a mirror's repeats.
    MirroredTwice { packets: u64 },
    /// Nothing shows which way the packets went.
    NoDirections {},
    /// So many packets were taken out of a tunnel.
    Mirrored { packets: u64 },
    /// So many frames are several packets that the host merged. The longest has so many bytes.
    Offloaded { frames: u64, longest: f64 },
    /// The clock's tick is long beside the time that the buffer takes to drain, and so many packets
    /// have the time of the one before.
    CoarseClock { tick: f64, drain: f64, packets: u64 },
}

impl CaptureWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match *self {
            Self::DroppedPackets { dropped, captured } => (
                WarningCode::DroppedPackets,
                text!(
                    "the capture says that it lost {dropped} packets beside the {captured} that it \
                     holds, most likely in bursts, so the link needs more than it shows; capture \
                     again with a larger buffer and fewer bytes of each packet"
                ),
            ),
            Self::SeenTwice { packets } => (
                WarningCode::DuplicatePackets,
                text!(
                    "{packets} packets were copies of one just seen on another interface, as on a \
                     bond and its port, and were left out; to be sure, capture on one interface or \
                     choose it with {}",
                    Setting::Interface
                ),
            ),
            Self::MirroredTwice { packets } => (
                WarningCode::DuplicatePackets,
                text!(
                    "{packets} packets were repeats of one just seen, as from a mirror that copies \
                     both what enters a switch and what leaves it, and were left out"
                ),
            ),
            Self::NoDirections {} => (
                WarningCode::NoDirections,
                text!(
                    "the capture does not show which way its packets went, so all share one queue, \
                     as they do on Wi-Fi; if the link has a queue for each direction, choose one \
                     with {} or {}",
                    Setting::Src,
                    Setting::Dst
                ),
            ),
            Self::Mirrored { packets } => (
                WarningCode::Mirrored,
                text!(
                    "{packets} packets came in VXLAN, Geneve, GRE or ERSPAN, as from a mirror, so the \
                     packets inside were counted, without the tunnel's headers; to size the tunnel \
                     itself, give its own address to {}",
                    Setting::Dst
                ),
            ),
            Self::Offloaded { frames, longest } => (
                WarningCode::Offloaded,
                text!(
                    "{frames} of the frames, of up to {longest} bytes, were several packets that \
                     the host merged (TSO or GRO), and were split again, though their own times \
                     are lost; for those, capture on a tap or a mirror"
                ),
            ),
            Self::CoarseClock { tick, drain, packets } => (
                WarningCode::BelowResolution,
                text!(
                    "the capture's clock ticks every {} and the buffer drains in {}, so the \
                     {packets} packets that share a time stamp with the one before make false \
                     bursts; capture with a finer clock, as with `tcpdump --nano`",
                    show_time(tick),
                    show_time(drain)
                ),
            ),
        }
    }
}
