//! Flaws of a capture that make bursts which were never on the wire.

use super::queue::{PacketQueue, Port};
use crate::error::Result;
use crate::units::Unit;
use crate::warning::{CaptureWarning, Warning};

/// No frame on an ordinary Ethernet is longer, whatever its tags and labels.
const LONGEST_USUAL_FRAME: f64 = 1600.0;
/// No jumbo frame is longer: switches allow 9,216 bytes, and some a few tags more.
const LONGEST_JUMBO_FRAME: f64 = 9300.0;
/// What TCP carries in a packet of 1,500 bytes, in IPv4 and IPv6, with and without time stamps.
const USUAL_SEGMENTS: [f64; 4] = [1448.0, 1460.0, 1428.0, 1440.0];
/// The bytes of the link's, IP's and TCP's headers lie in this range.
const HEADERS: std::ops::RangeInclusive<f64> = 40.0..=96.0;
/// A clock matters once the link sends this share of the buffer in one of its ticks.
const TELLING_SHARE: f64 = 0.1;

/// What one pass over the packets shows of the capture itself.
#[derive(Default)]
pub(crate) struct Census {
    /// The most that arrives with one time stamp.
    pub most_at_once: f64,
    /// The packets that have the time of the one before.
    sharing_times: u64,
    /// Frames too long for an ordinary Ethernet, and those of them that look like several in one.
    long: u64,
    merged: u64,
    /// In bytes.
    longest: f64,
}

impl PacketQueue<'_> {
    pub(crate) fn census(self) -> Result<Census> {
        let bytes_each = if *self.trace.unit() == Unit::bits() { 0.125 } else { 1.0 };
        let mut census = Census::default();
        let mut last = -1;
        let mut at_once = 0.0;
        let extra = self.arrivals.extra();
        self.arrivals.each(|time, size| {
            census.sharing_times += u64::from(time == last);
            at_once = if time == last { at_once + size } else { size };
            last = time;
            if at_once > census.most_at_once {
                census.most_at_once = at_once;
            }
            let length = (size - extra) * bytes_each;
            if length > LONGEST_USUAL_FRAME {
                // A merged frame is whole segments and one set of headers.
                let is_segments = |segment: &f64| HEADERS.contains(&(length % segment));
                let is_merged =
                    length > LONGEST_JUMBO_FRAME || USUAL_SEGMENTS.iter().any(is_segments);
                census.long += 1;
                census.merged += u64::from(is_merged);
                census.longest = census.longest.max(length);
            }
        })?;
        Ok(census)
    }

    /// The reasons to doubt what the packets show at this port.
    pub(crate) fn doubts(self, port: Port) -> Result<Vec<Warning>> {
        let census = self.census()?;
        let mut warnings = Vec::new();
        // Only a capture's sizes are surely those of frames. A jumbo frame has the length of several
        // segments only by chance.
        let is_capture = self.trace.origin().selection.is_some();
        if is_capture && (census.longest > LONGEST_JUMBO_FRAME || 2 * census.merged > census.long) {
            let frames = census.merged;
            let longest = census.longest;
            warnings.push(CaptureWarning::Offloaded { frames, longest }.into());
        }
        let drain = port.buffer / port.capacity;
        let packets = census.sharing_times;
        let is_coarse = |&tick: &f64| tick > TELLING_SHARE * drain && packets > 0;
        if let Some(tick) = self.trace.tick().filter(is_coarse) {
            warnings.push(CaptureWarning::CoarseClock { tick, drain, packets }.into());
        }
        Ok(warnings)
    }
}
