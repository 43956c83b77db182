//! What pcap and pcapng share: byte order, and the choosing and counting of packets.

use super::Sink;
use super::filter::Filter;
use super::quantity::Scale;
use crate::error::{Position, Result};
use crate::trace::clock::Nanos;
use crate::trace::facts::Facts;
use crate::trace::options::ReadAs;
use crate::trace::rows::Row;
use crate::units::Unit;
use crate::warning::ReadingWarning;

/// The longest record or block, in bytes. Capture tools stop at a quarter of a megabyte.
pub(super) const MAX_RECORD: usize = 16 << 20;

const BATCH: usize = 512;

/// The byte order of a capture.
#[derive(Clone, Copy)]
pub(super) struct Order {
    pub is_big: bool,
}

impl Order {
    #[inline(always)]
    fn bytes<const N: usize>(self, bytes: &[u8], at: usize) -> [u8; N] {
        let mut field = bytes[at..].first_chunk().copied().unwrap_or([0; N]);
        if self.is_big {
            field.reverse();
        }
        field
    }

    pub fn u16(self, bytes: &[u8], at: usize) -> u16 {
        u16::from_le_bytes(self.bytes(bytes, at))
    }

    #[inline(always)]
    pub fn u32(self, bytes: &[u8], at: usize) -> u32 {
        let word = u32::from_le_bytes(bytes[at..].first_chunk().copied().unwrap_or_default());
        if self.is_big { word.swap_bytes() } else { word }
    }

    pub fn i64(self, bytes: &[u8], at: usize) -> i64 {
        i64::from_le_bytes(self.bytes(bytes, at))
    }
}

/// Takes the packets of one capture.
pub(super) struct Packets<'a, 'o> {
    pub sink: &'a mut Sink<'o>,
    pub filter: Filter,
    scale: Scale,
    /// The times and lengths that have yet to be passed on.
    batch: Vec<(i64, u32)>,
    pub untimed: u64,
}

impl<'a, 'o> Packets<'a, 'o> {
    pub fn new(sink: &'a mut Sink<'o>) -> Result<Self> {
        sink.refuse_columns("a capture")?;
        let scale = sink.fixed_scale("a capture", ReadAs::Events, Unit::bytes())?;
        Ok(Self { filter: Filter::new(sink.options)?, scale, batch: Vec::new(), sink, untimed: 0 })
    }

    /// Counts a packet of `length` bytes on the wire, of which `data` was captured.
    #[inline(always)]
    pub fn add(&mut self, time: Nanos, length: u32, link: u16, data: &[u8]) -> Result<()> {
        self.sink.packets_seen += 1;
        if self.filter.looks_inside && !self.filter.keeps(link, data)? {
            return Ok(());
        }
        match i64::try_from(time) {
            Ok(time) if self.scale.factor == 1.0 => self.batch.push((time, length)),
            _ => self.sink.rows.push(Row::new(time, f64::from(length) * self.scale.factor))?,
        }
        if self.batch.len() == BATCH { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        self.sink.rows.push_many(&self.batch)?;
        self.batch.clear();
        Ok(())
    }

    /// `cut_at` is the place of a last record that is not whole.
    pub fn finish(mut self, format: &'static str, cut_at: Option<u64>) -> Result<Facts> {
        self.flush()?;
        if let Some(byte) = cut_at {
            self.sink.warn_cut(Position::Byte(byte));
        }
        if self.untimed > 0 {
            self.sink.warn(ReadingWarning::UntimedPackets { packets: self.untimed });
        }
        if self.filter.too_short > 0 {
            self.sink.warn(ReadingWarning::TooShortToFilter { packets: self.filter.too_short });
        }
        Ok(facts(format, self.scale.unit))
    }
}

pub(super) fn facts(format: &'static str, unit: Option<Unit>) -> Facts {
    Facts { meaning: Some(ReadAs::Events), unit, row_name: Some("packets"), ..Facts::new(format) }
}
