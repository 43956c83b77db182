//! The delays that packets saw.

use serde::{Deserialize, Serialize};

/// Backlogs are counted by their exponent and this many bits, so a quantile is right to 0.1 %.
const KEPT_BITS: u32 = 10;
const RANGES_OF_EXPONENT: usize = 1 << KEPT_BITS;
const DROPPED_BITS: u32 = f32::MANTISSA_DIGITS - 1 - KEPT_BITS;

/// What the packets of a capture met in a link.
///
/// A delay is the seconds from a packet's arrival until it has been sent whole. It is of the packets
/// that were not dropped, and is `None` if all were.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PacketReplay {
    /// The number of packets that arrived.
    pub packets: u64,
    /// The number that were dropped, or `None` where the queue had no limit.
    pub dropped_packets: Option<u64>,
    /// Half of the packets waited no longer than this. It is right to 0.1 %.
    pub median_delay: Option<f64>,
    /// The same for 99 % of them.
    pub p99_delay: Option<f64>,
    /// The longest delay.
    pub worst_delay: Option<f64>,
}

/// The backlogs that packets joined, in narrow ranges. Each has a count and its largest backlog.
/// The ranges of an exponent get their room when it first occurs.
pub(crate) struct Delays(Vec<Vec<(u64, f64)>>);

impl Delays {
    pub(crate) fn new() -> Self {
        Self(vec![Vec::new(); range_of(f64::INFINITY) / RANGES_OF_EXPONENT + 1])
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, backlog: f64) {
        let range = range_of(backlog);
        let of_exponent = &mut self.0[range / RANGES_OF_EXPONENT];
        if of_exponent.is_empty() {
            of_exponent.resize(RANGES_OF_EXPONENT, (0, 0.0));
        }
        let (count, largest) = &mut of_exponent[range % RANGES_OF_EXPONENT];
        *count += 1;
        *largest = largest.max(backlog);
    }

    pub(crate) fn finish(self, capacity: f64, dropped_packets: Option<u64>) -> PacketReplay {
        let ranges = self.0.concat();
        let sent: u64 = ranges.iter().map(|(count, _)| count).sum();
        let delay = |percent: u64| {
            let rank = (sent * percent).div_ceil(100).max(1);
            let mut seen = 0;
            let (_, largest) = ranges.iter().find(|(count, _)| {
                seen += count;
                seen >= rank
            })?;
            Some(largest / capacity)
        };
        PacketReplay {
            packets: sent + dropped_packets.unwrap_or(0),
            dropped_packets,
            median_delay: delay(50),
            p99_delay: delay(99),
            worst_delay: delay(100),
        }
    }
}

/// The bits of a positive float rise with its value.
#[inline(always)]
fn range_of(backlog: f64) -> usize {
    ((backlog as f32).abs().to_bits() >> DROPPED_BITS) as usize
}
