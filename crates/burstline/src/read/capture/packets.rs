//! What pcap and pcapng share: byte order, and the choosing and counting of packets.

use super::copies::Copies;
use super::filter::Filter;
use super::layers::{COOKED, COOKED_V2, ERF, Frame};
use super::{erf, label, mirror};
use crate::error::{Position, Result};
use crate::read::quantity::Scale;
use crate::read::{By, Facts, Labelling, ReadAs, Sink};
use crate::trace::clock::Nanos;
use crate::trace::rows::{Extent, Row};
use crate::units::Unit;
use crate::warning::{CaptureWarning, ReadingWarning};

/// The longest record or block, in bytes. Capture tools stop at a quarter of a megabyte.
pub const MAX_RECORD: usize = 16 << 20;

const BATCH: usize = 512;

/// So many packets show what kind of capture this is, and so many bytes hold all their headers.
const FIRST_PACKETS: usize = 1000;
const HEADER_BYTES: usize = 1024;

/// The byte order of a capture.
#[derive(Clone, Copy)]
pub struct Order {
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

/// One of the first packets, which wait until the kind of capture is known.
struct Waiting {
    time: Nanos,
    interface: u32,
    link: u16,
    length: u32,
    headers: Vec<u8>,
}

impl Waiting {
    fn frame(&self) -> Frame<'_> {
        Frame { link: self.link, length: self.length, data: &self.headers }
    }
}

/// Takes the packets of one capture.
pub struct Packets<'a, 'o> {
    pub sink: &'a mut Sink<'o>,
    pub filter: Filter,
    scale: Scale,
    /// The times and lengths that have yet to be passed on.
    batch: Vec<(i64, u32)>,
    /// `None` once the kind of capture is known.
    waiting: Option<Vec<Waiting>>,
    /// Each record is one packet as it was on the link, which allows the quick way.
    is_plain: bool,
    has_erf: bool,
    may_have_copies: bool,
    copies: Copies,
    /// In a mirror, the number of packets that were taken out of its tunnel.
    mirrored: Option<u64>,
    seen_before: u64,
    labelling: Option<Labelling>,
    /// The label of each interface, by its number.
    interfaces: Vec<Vec<u8>>,
    pub untimed: u64,
    pub dropped: u64,
}

impl<'a, 'o> Packets<'a, 'o> {
    pub fn new(sink: &'a mut Sink<'o>) -> Result<Self> {
        sink.refuse_columns("a capture")?;
        Ok(Self {
            scale: sink.fixed_scale("a capture", ReadAs::Events, Unit::bytes())?,
            filter: Filter::new(sink.options)?,
            batch: Vec::new(),
            waiting: Some(Vec::new()),
            is_plain: false,
            has_erf: false,
            may_have_copies: false,
            copies: Copies::default(),
            mirrored: None,
            seen_before: sink.packets_seen,
            labelling: sink.options.labelling,
            interfaces: vec![vec![0; 4]],
            untimed: 0,
            dropped: 0,
            sink,
        })
    }

    /// Prepares for the packets of an interface, which may be one of several that are kept.
    pub fn expect(&mut self, link: u16, is_one_of_several: bool) {
        self.has_erf |= link == ERF;
        // Where each interface is a link of its own, a packet counts on each that it crosses.
        let are_apart = self.labelling == Some(Labelling::Classes(By::Interface));
        self.may_have_copies |=
            link == COOKED || (!are_apart && (is_one_of_several || link == COOKED_V2));
        self.choose_way();
    }

    /// Notes the name of an interface. Their numbers come in order, from 0 in each section.
    pub fn name_interface(&mut self, number: usize, name: &str) -> Result<()> {
        if self.labelling != Some(Labelling::Classes(By::Interface)) {
            return Ok(());
        } else if number == 0 && self.waiting.as_ref().is_some_and(|it| !it.is_empty()) {
            // The packets that wait go by the numbers of the section before.
            self.judge_first()?;
        }
        self.interfaces.truncate(number);
        self.interfaces.push([&(number as u32).to_be_bytes(), name.as_bytes()].concat());
        Ok(())
    }

    fn choose_way(&mut self) {
        let needs_care = self.has_erf || self.may_have_copies || self.mirrored.is_some();
        self.is_plain = self.waiting.is_none() && !needs_care;
    }

    /// Counts a frame from the interface that has this number in the capture.
    #[inline(always)]
    pub fn add(&mut self, time: Nanos, interface: u32, frame: Frame) -> Result<()> {
        self.sink.packets_seen += 1;
        if !self.is_plain {
            return self.add_with_care(time, interface, frame);
        } else if self.filter.looks_inside && !self.filter.keeps(frame)? {
            return self.pass_over(time);
        }
        self.count(time, interface, frame)
    }

    #[inline(never)]
    fn add_with_care(&mut self, time: Nanos, interface: u32, record: Frame) -> Result<()> {
        let found = if record.link == ERF { erf::unwrap(record) } else { Some((record, 0)) };
        let Some((frame, lost)) = found else { return Ok(()) };
        self.dropped = self.dropped.saturating_add(lost.into());
        if !self.filter.keeps_interface_of(frame) {
            return Ok(());
        }
        let Some(waiting) = &mut self.waiting else { return self.choose(time, interface, frame) };
        let headers = frame.data[..frame.data.len().min(HEADER_BYTES)].to_vec();
        waiting.push(Waiting { time, interface, link: frame.link, length: frame.length, headers });
        if waiting.len() == FIRST_PACKETS { self.judge_first() } else { Ok(()) }
    }

    /// Decides from the packets that wait what kind of capture this is, and passes them on.
    fn judge_first(&mut self) -> Result<()> {
        let Some(waiting) = self.waiting.take() else { return Ok(()) };
        let frames: Vec<Frame> = waiting.iter().map(Waiting::frame).collect();
        self.mirrored = mirror::is_mirror(&frames, &self.filter).then_some(0);
        self.copies = Copies::new(&frames);
        self.choose_way();
        waiting.iter().try_for_each(|it| self.choose(it.time, it.interface, it.frame()))
    }

    /// Counts a frame, or what it mirrors, unless it is filtered out or is a copy.
    fn choose(&mut self, time: Nanos, interface: u32, outer: Frame) -> Result<()> {
        let mut frame = outer;
        if let Some(mirrored) = &mut self.mirrored {
            match mirror::open(outer) {
                Some(tunnel) => {
                    frame = tunnel.inner;
                    *mirrored += 1;
                }
                None if mirror::is_later_fragment(outer) => return Ok(()),
                None => {}
            }
        }
        let is_left_out = (self.filter.looks_inside && !self.filter.keeps(frame)?)
            || (self.may_have_copies && self.copies.is_copy(outer, time, interface));
        if is_left_out { self.pass_over(time) } else { self.count(time, interface, frame) }
    }

    /// Leaves a packet out. A class lasts as long as its capture, or one burst would look like a
    /// load that never ends.
    fn pass_over(&mut self, time: Nanos) -> Result<()> {
        if self.sink.options.dscp.is_some() || matches!(self.labelling, Some(Labelling::Classes(_)))
        {
            self.sink.rows.stand_for(Extent { earliest: time, latest: time, count: 0 });
        }
        Ok(())
    }

    #[inline(always)]
    fn count(&mut self, time: Nanos, interface: u32, frame: Frame) -> Result<()> {
        if let Some(labelling) = self.labelling {
            self.label(labelling, interface, frame)?;
        }
        let length = frame.length;
        match i64::try_from(time) {
            Ok(time) if self.scale.factor == 1.0 => self.batch.push((time, length)),
            _ => {
                // Rows must stay in the order of their labels.
                self.flush()?;
                self.sink.rows.push(Row::new(time, f64::from(length) * self.scale.factor))?;
            }
        }
        if self.batch.len() == BATCH { self.flush() } else { Ok(()) }
    }

    #[inline(never)]
    fn label(&mut self, labelling: Labelling, interface: u32, frame: Frame) -> Result<()> {
        let interface = self.interfaces.get(interface as usize).map_or(&[][..], Vec::as_slice);
        self.sink.rows.labels.push(|out| label::write(labelling, frame, interface, out))
    }

    fn flush(&mut self) -> Result<()> {
        match &mut self.sink.direct {
            Some(direct) => direct.add(&self.batch, self.sink.options)?,
            None => self.sink.rows.push_many(&self.batch)?,
        }
        self.batch.clear();
        Ok(())
    }

    /// `cut_at` is the place of a last record that is not whole.
    pub fn finish(mut self, format: &'static str, cut_at: Option<u64>) -> Result<Facts> {
        self.judge_first()?;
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
        if self.dropped > 0 {
            let captured = self.sink.packets_seen - self.seen_before;
            self.sink.warn(CaptureWarning::DroppedPackets { dropped: self.dropped, captured });
        }
        if self.copies.count > 0 {
            self.sink.warn(CaptureWarning::SeenTwice { packets: self.copies.count });
        }
        if let Some(packets) = self.mirrored {
            self.sink.warn(CaptureWarning::Mirrored { packets });
        }
        Ok(facts(format, self.scale.unit))
    }
}

pub fn facts(format: &'static str, unit: Option<Unit>) -> Facts {
    Facts { meaning: Some(ReadAs::Events), unit, row_name: Some("packets"), ..Facts::new(format) }
}
