//! A clock so coarse that it makes bursts which were never on the wire.

use super::queue::{PacketQueue, Port};
use crate::error::Result;
use crate::warning::{CaptureWarning, Warning};

/// A clock matters once the link sends this share of the buffer in one of its ticks.
const TELLING_SHARE: f64 = 0.1;

/// What one pass over the packets shows of the capture itself.
#[derive(Default)]
pub(crate) struct Census {
    /// The most that arrives with one time stamp.
    pub most_at_once: f64,
    /// The packets that have the time of the one before.
    sharing_times: u64,
}

impl PacketQueue<'_> {
    pub(crate) fn census(self) -> Result<Census> {
        let mut census = Census::default();
        let mut last = -1;
        let mut at_once = 0.0;
        self.arrivals.each(|time, size| {
            census.sharing_times += u64::from(time == last);
            at_once = if time == last { at_once + size } else { size };
            last = time;
            if at_once > census.most_at_once {
                census.most_at_once = at_once;
            }
        })?;
        Ok(census)
    }

    /// The reasons to doubt what the packets show at this port.
    pub(crate) fn doubts(self, port: Port) -> Result<Vec<Warning>> {
        let drain = port.buffer / port.capacity;
        let Some(tick) = self.trace.tick().filter(|&tick| tick > TELLING_SHARE * drain) else {
            return Ok(Vec::new());
        };
        let packets = self.census()?.sharing_times;
        let warning = (packets > 0).then_some(CaptureWarning::CoarseClock { tick, drain, packets });
        Ok(Vec::from_iter(warning.map(Warning::from)))
    }
}
