//! What the transfers and the other packets met on one link.

use serde::{Deserialize, Serialize};

/// A transfer of at least so many bytes is a large one.
pub(crate) const LARGE_TRANSFER: u64 = 1_000_000;

/// What a capture's transfers met on a link, by the method `transfers`.
///
/// A slowdown is a transfer's time over its time on a link that never makes it queue. A delay is the
/// seconds for which a call's packets would wait in the queue.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TransferReplay {
    /// The number of transfers, without those that the capture cuts off.
    pub count: u64,
    /// Half of them had no larger slowdown. It is `None` if there are none.
    pub median_slowdown: Option<f64>,
    /// The same for nine in ten.
    pub p90_slowdown: Option<f64>,
    /// The number of transfers of a megabyte or more.
    pub large_count: u64,
    /// Their median slowdown.
    pub large_median_slowdown: Option<f64>,
    /// Their 90th percentile.
    pub large_p90_slowdown: Option<f64>,
    /// The share of the bytes that were dropped.
    pub loss: f64,
    /// The delay was no longer than this for half of the time.
    pub median_delay: f64,
    /// The same for 99 % of the time.
    pub p99_delay: f64,
    /// The share of the captured bytes that adapt.
    pub share: f64,
    /// The share of them that are QUIC's, whose transfers are only estimates.
    pub quic_share: f64,
    /// The share of the bytes that were replayed under BBR.
    pub bbr_share: f64,
}

/// The replays on one link, taken together.
#[derive(Default)]
pub(super) struct Outcome {
    pub slowdowns: Vec<f32>,
    pub large_slowdowns: Vec<f32>,
    pub waits: Vec<f32>,
    pub offered: f64,
    pub dropped: f64,
    /// The seconds for which the queue was past its mark, and those that were replayed.
    pub time_over: f64,
    pub time: f64,
}

impl Outcome {
    pub fn joined(mut self, other: Self) -> Self {
        self.slowdowns.extend(other.slowdowns);
        self.large_slowdowns.extend(other.large_slowdowns);
        self.waits.extend(other.waits);
        self.offered += other.offered;
        self.dropped += other.dropped;
        self.time_over += other.time_over;
        self.time += other.time;
        self
    }

    pub fn loss(&self) -> f64 {
        if self.dropped > 0.0 { self.dropped / self.offered } else { 0.0 }
    }

    pub fn share_of_time_over(&self) -> f64 {
        (self.time_over / self.time).min(1.0)
    }

    pub fn share_slower_than(&self, slowdown: f64) -> f64 {
        let slower = self.slowdowns.iter().filter(|&&own| f64::from(own) > slowdown).count();
        slower as f64 / self.slowdowns.len().max(1) as f64
    }
}

/// The least value that no more than this share of them pass.
pub(super) fn passed_by(values: &[f32], share: f64) -> Option<f64> {
    let place = values.len().checked_sub(1 + (share * values.len() as f64) as usize)?;
    Some((*values.to_vec().select_nth_unstable_by(place, f32::total_cmp).1).into())
}
