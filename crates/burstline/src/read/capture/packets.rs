//! What pcap and pcapng share: byte order, and the choosing and counting of packets.

use super::copies::{Copies, fingerprint};
use super::filter::Filter;
use super::layers::{COOKED, COOKED_V2, ERF, Frame};
use super::recorder::{Crossing, Recorder};
use super::sides::Mark;
use super::{erf, mirror, wire};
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

/// What a capture says of a packet, beside its bytes.
#[derive(Clone, Copy)]
pub struct Seen {
    pub time: Nanos,
    /// The interface's number in the capture.
    pub interface: u32,
    pub mark: Mark,
}

/// One of the first packets, which wait until the kind of capture is known.
struct Waiting {
    seen: Seen,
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
    /// The bytes of a checksum that the frames have, though the file does not say so.
    checksum: u32,
    is_by_interface: bool,
    /// The label of each interface, by its number.
    interfaces: Vec<Vec<u8>>,
    pub untimed: u64,
    pub dropped: u64,
}

impl<'a, 'o> Packets<'a, 'o> {
    pub fn new(sink: &'a mut Sink<'o>) -> Result<Self> {
        sink.refuse_columns("a capture")?;
        let scale = sink.fixed_scale("a capture", ReadAs::Events, Unit::bytes())?;
        if sink.options.labelling != Some(Labelling::Nothing) {
            sink.recorder.get_or_insert_with(|| Recorder::new(sink.options, scale.factor));
        }
        Ok(Self {
            scale,
            filter: Filter::new(sink.options)?,
            batch: Vec::new(),
            waiting: Some(Vec::new()),
            is_plain: false,
            has_erf: false,
            may_have_copies: false,
            copies: Copies::default(),
            mirrored: None,
            seen_before: sink.packets_seen,
            checksum: 0,
            is_by_interface: sink.options.labelling == Some(Labelling::Classes(By::Interface)),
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
        self.may_have_copies |=
            link == COOKED || (!self.is_by_interface && (is_one_of_several || link == COOKED_V2));
        self.choose_way();
    }

    /// Notes the name of an interface. Their numbers come in order, from 0 in each section.
    pub fn name_interface(&mut self, number: usize, name: &str) -> Result<()> {
        if !self.is_by_interface {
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
        let has_copies = self.may_have_copies || self.copies.is_doubled;
        let needs_care = self.has_erf || has_copies || self.mirrored.is_some() || self.checksum > 0;
        self.is_plain = self.waiting.is_none() && !needs_care;
    }

    /// Counts a frame.
    #[inline(always)]
    pub fn add(&mut self, seen: Seen, frame: Frame) -> Result<()> {
        self.sink.packets_seen += 1;
        if !self.is_plain {
            return self.add_with_care(seen, frame.for_call());
        }
        let is_kept = !self.filter.looks_inside || self.filter.keeps(frame.for_call())?;
        self.count(seen, frame, is_kept)
    }

    #[inline(never)]
    fn add_with_care(&mut self, seen: Seen, record: Frame) -> Result<()> {
        let found = if record.link == ERF { erf::unwrap(record) } else { Some((record, 0)) };
        let Some((frame, lost)) = found else { return Ok(()) };
        self.dropped = self.dropped.saturating_add(lost.into());
        if !self.filter.keeps_interface_of(frame) {
            self.pass_over(seen.time);
            return Ok(());
        }
        let Some(waiting) = &mut self.waiting else { return self.choose(seen, frame) };
        let headers = frame.data[..frame.data.len().min(HEADER_BYTES)].to_vec();
        waiting.push(Waiting { seen, link: frame.link, length: frame.length, headers });
        if waiting.len() == FIRST_PACKETS { self.judge_first() } else { Ok(()) }
    }

    /// Decides from the packets that wait what kind of capture this is, and passes them on.
    fn judge_first(&mut self) -> Result<()> {
        let Some(waiting) = self.waiting.take() else { return Ok(()) };
        let mut frames: Vec<Frame> = waiting.iter().map(Waiting::frame).collect();
        if mirror::is_mirror(&frames, &self.filter) {
            self.mirrored = Some(0);
            for frame in &mut frames {
                *frame = mirror::open(*frame).map_or(*frame, |tunnel| tunnel.inner);
            }
        }
        self.checksum = wire::undeclared_checksum(&frames);
        let sighting = |(outer, &inner): (&Waiting, &Frame)| {
            (fingerprint(inner), outer.seen.time, interface_of(outer.seen, outer.frame()))
        };
        self.copies = Copies::new(waiting.iter().zip(&frames).map(sighting));
        self.choose_way();
        waiting.iter().try_for_each(|it| self.choose(it.seen, it.frame()))
    }

    /// Counts a frame, or what it mirrors, unless it is a copy.
    fn choose(&mut self, mut seen: Seen, outer: Frame) -> Result<()> {
        let mut frame = outer;
        if let Some(mirrored) = &mut self.mirrored {
            match mirror::open(outer) {
                Some(tunnel) => {
                    frame = tunnel.inner;
                    // The mark is that of the tunnel, by which both directions come in.
                    seen.mark = Mark::None;
                    *mirrored += 1;
                }
                None if mirror::is_later_fragment(outer) => return Ok(()),
                None => {}
            }
        }
        let is_kept = !self.filter.looks_inside || self.filter.keeps(frame)?;
        if (self.may_have_copies || self.copies.is_doubled)
            && let Some(fingerprint) = fingerprint(frame)
        {
            // Where each interface is a link of its own, a packet counts on each that it crosses.
            let interface = interface_of(seen, outer);
            let own = if self.is_by_interface { fingerprint ^ interface } else { fingerprint };
            if self.copies.is_copy(own, seen.time, outer.link, interface) {
                self.pass_over(seen.time);
                return Ok(());
            }
        }
        self.count(seen, wire::without_checksum(frame, self.checksum), is_kept)
    }

    /// Leaves a packet out. What is kept lasts as long as its capture, or one burst would look like
    /// a load that never ends.
    pub fn pass_over(&mut self, time: Nanos) {
        self.sink.rows.stand_for(Extent { earliest: time, latest: time, count: 0 });
    }

    #[inline(always)]
    fn count(&mut self, seen: Seen, frame: Frame, is_kept: bool) -> Result<()> {
        let time = seen.time;
        let length = wire::length(frame);
        if let Some(recorder) = &mut self.sink.recorder {
            let interface = self.interfaces.get(seen.interface as usize).map_or(&[][..], |it| it);
            let mark = Mark::of_cooked(frame).unwrap_or(seen.mark);
            recorder.add(Crossing { time, frame, length, mark, interface, is_kept })?;
        }
        if !is_kept {
            self.pass_over(time);
            return Ok(());
        }
        match i64::try_from(time) {
            Ok(time) if self.scale.factor == 1.0 => self.batch.push((time, length)),
            _ => {
                // Packets that share a time must stay in the order of the file.
                self.flush()?;
                self.sink.rows.push(Row::new(time, f64::from(length) * self.scale.factor))?;
            }
        }
        if self.batch.len() == BATCH { self.flush() } else { Ok(()) }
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
        if self.copies.from_elsewhere > 0 {
            self.sink.warn(CaptureWarning::SeenTwice { packets: self.copies.from_elsewhere });
        }
        if self.copies.from_mirror > 0 {
            self.sink.warn(CaptureWarning::MirroredTwice { packets: self.copies.from_mirror });
        }
        if let Some(packets) = self.mirrored {
            self.sink.warn(CaptureWarning::Mirrored { packets });
        }
        Ok(facts(format, self.scale.unit))
    }
}

/// The capture's number for a record's interface, and the kernel's if the record has that.
fn interface_of(seen: Seen, record: Frame) -> u64 {
    u64::from(seen.interface) << 32 | u64::from(record.cooked_interface().unwrap_or(0))
}

pub fn facts(format: &'static str, unit: Option<Unit>) -> Facts {
    Facts { meaning: Some(ReadAs::Events), unit, row_name: Some("packets"), ..Facts::new(format) }
}
