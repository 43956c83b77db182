//! What a capture cannot show of its transfers.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use crate::error::{Setting, Text, text};
use crate::units::{Unit, show_time};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum TransferWarning {
    /// The captured link was full at so many bytes a second.
    SeenThroughFullLink { level: f64 },
    /// This share of the bytes is QUIC's.
    QuicEstimated { share: f64 },
    /// The capture holds only so many whole transfers.
    FewTransfers { transfers: u64 },
    /// The target is rarer than so many seconds of transfers can show.
    BeyondTransfers { duration: f64 },
}

impl TransferWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match *self {
            Self::SeenThroughFullLink { level } => (
                WarningCode::Saturated,
                text!(
                    "the captured link was full at {}; the answer is for what was asked of it, but \
                     cannot count users who gave up or video that lowered its quality, and may miss \
                     a sender's own pace above that rate; capture again after an upgrade",
                    Unit::bytes().show_rate(level)
                ),
            ),
            Self::QuicEstimated { share } => (
                WarningCode::Estimated,
                text!(
                    "{:.0} % of the bytes are QUIC, which hides its numbers, so its transfers are \
                     estimates from the sizes and times of its packets, and count what was sent \
                     again",
                    100.0 * share
                ),
            ),
            Self::BeyondTransfers { duration } => (
                WarningCode::BeyondData,
                text!(
                    "the target is rarer than {} of transfers can show, so the size is one that \
                     hardly ever failed in them; capture for longer",
                    show_time(duration)
                ),
            ),
            Self::FewTransfers { transfers } => (
                WarningCode::TooShort,
                text!(
                    "the capture holds {transfers} whole transfers in this direction, too few to \
                     judge by, and one long transfer takes whatever link it gets; capture for \
                     longer, or size the packets as they came with {}",
                    Setting::Method.set_to("packets")
                ),
            ),
        }
    }
}
