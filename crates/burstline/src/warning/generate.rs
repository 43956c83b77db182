//! Ways in which generated packets fall short of their model.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};
use crate::units::Unit;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum GenerateWarning {
    /// Raising the negative amounts to zero added so much to the total.
    Clipped { clipped_slots: u64, slots: u64, added: f64, total: f64, unit: Unit },
    /// There are fewer packets than slots. Their size is in bytes.
    FewPackets { packets: u64, packet_size: u32, slots: u64 },
}

impl GenerateWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::Clipped { clipped_slots, slots, added, total, unit } => (
                WarningCode::Clipped,
                text!(
                    "{clipped_slots} of the {slots} slots had a negative amount, which cannot be \
                     packets; clipping them to zero added {} to a total of {}; give the model a \
                     larger constant, or write a .csv or .npy file",
                    unit.show_amount(*added),
                    unit.show_amount(*total)
                ),
            ),
            Self::FewPackets { packets, packet_size, slots } => (
                WarningCode::BelowResolution,
                text!(
                    "{packets} packets of {packet_size} bytes fill {slots} slots, so the capture \
                     cannot follow the model from slot to slot; a smaller {} follows it better",
                    Setting::PacketSize
                ),
            ),
        }
    }
}
