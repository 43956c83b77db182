//! What a capture's headers say of each packet: its direction, its class and its connection.
//!
//! They are kept once for the whole capture. Each direction and each class is a [`Selection`] of
//! them, and sees the rest of its connections too.

pub(super) mod labels;
mod record;

use std::sync::{Arc, OnceLock};

pub(crate) use self::labels::{Flow, Label};
pub(crate) use self::record::{Record, Segment};
use super::clock::Nanos;
use super::rows::Rows;
use super::transfers::Demands;
use crate::error::Result;
use crate::warning::Warning;

/// The bytes of Ethernet's, IPv4's and TCP's headers, for a frame that was cut before its own.
const USUAL_HEADERS: u32 = 66;
const ETHERNET_HEADER: u32 = 14;
/// The most that switches allow beyond a packet, for tags, labels and tunnels.
const MOST_FRAMING: u32 = 300;

pub(crate) struct Headers {
    /// Each packet's time and length, with a [`Record`] for its label.
    pub rows: Rows,
    /// For each way that packets take, which of the link's two queues they join.
    pub sides: Vec<u8>,
    /// Whether any packets join each.
    pub has_two_sides: bool,
    /// The names of their directions, if the capture shows them.
    pub names: Option<[String; 2]>,
    /// The doubts that only a queue has.
    pub warnings: Vec<Warning>,
    /// The most bytes of IP in a packet, if the capture has frames that a host merged.
    pub merged_above: Option<u32>,
    /// What a length is multiplied by, to be in the trace's unit.
    pub factor: f64,
    /// The share of the bytes that are TCP's, or may be QUIC's.
    pub segment_share: f64,
    /// The transfers, once they were sought.
    pub demands: OnceLock<Result<Demands>>,
}

/// The packets of a capture that one trace holds.
#[derive(Clone)]
pub(crate) struct Selection {
    pub headers: Arc<Headers>,
    /// `None` stands for all, here and in the class.
    pub side: Option<u8>,
    pub class: Option<Label>,
}

impl Headers {
    #[inline(always)]
    pub fn side_of(&self, record: &Record) -> u8 {
        self.sides[usize::from(record.way)]
    }

    /// Shows the time, the length and the record of each packet as it was on the wire, in the order
    /// of the files. A frame that a host merged is shown as the packets that it stood for.
    #[inline]
    pub fn each_on_wire(
        &self,
        mut visit: impl FnMut(Nanos, u32, &Record) -> Result<()>,
    ) -> Result<()> {
        labels::each(&self.rows, |row, label| {
            let record = Record::of(label);
            if record.is_kept {
                for length in self.on_wire(row.value as u32, &record) {
                    visit(row.time, length, &record)?;
                }
            }
            Ok(true)
        })
    }

    /// The lengths of the packets that a frame stands for. Each has its own copy of the headers.
    #[inline(always)]
    pub fn on_wire(&self, length: u32, record: &Record) -> impl Iterator<Item = u32> + use<> {
        let (headers, most) = match self.merged_above {
            Some(packet) if length > packet + MOST_FRAMING => shape(length, packet, record),
            _ => (0, length),
        };
        let mut left = length - headers;
        std::iter::from_fn(move || {
            let payload = left.min(most);
            left -= payload;
            (payload > 0).then_some(headers + payload)
        })
    }
}

/// The bytes of a merged frame's headers, and the most payload in each of its packets.
#[cold]
fn shape(length: u32, packet: u32, record: &Record) -> (u32, u32) {
    match record.segment() {
        Some(segment) if segment.payload > 0 => {
            (length - segment.payload, packet - u32::from(segment.headers))
        }
        _ => (USUAL_HEADERS, packet + ETHERNET_HEADER - USUAL_HEADERS),
    }
}

impl Selection {
    #[inline]
    pub fn holds(&self, record: &Record) -> bool {
        self.side.is_none_or(|side| side == self.headers.side_of(record))
            && self.class.is_none_or(|class| class.bytes() == record.class)
    }
}
