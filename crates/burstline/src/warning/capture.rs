//! Ways in which a capture differs from what was on the link.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum CaptureWarning {
    /// The capture says that it lost so many packets, beside those that it holds.
    DroppedPackets { dropped: u64, captured: u64 },
    /// So many packets were left out as copies from another interface.
    SeenTwice { packets: u64 },
    /// So many packets were taken out of a tunnel.
    Mirrored { packets: u64 },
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
            Self::Mirrored { packets } => (
                WarningCode::Mirrored,
                text!(
                    "{packets} packets came in VXLAN, GRE or ERSPAN, as from a mirror, so the \
                     packets inside were counted, without the tunnel's headers; to size the tunnel \
                     itself, give its own address to {}",
                    Setting::Dst
                ),
            ),
        }
    }
}
