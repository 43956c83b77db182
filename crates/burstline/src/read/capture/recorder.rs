//! Keeps what the headers say of each packet, while a capture is read.

use std::sync::{Arc, OnceLock};

use super::layers::Frame;
use super::merged::LongFrames;
use super::sides::{Mark, Ways};
use super::{label, segment};
use crate::error::Result;
use crate::read::{Labelling, ReadOptions};
use crate::trace::clock::Nanos;
use crate::trace::headers::{Headers, Record, Segment};
use crate::trace::rows::{Row, Rows};
use crate::warning::{CaptureWarning, Warning};

#[derive(Default)]
pub struct Recorder {
    labelling: Option<Labelling>,
    rows: Rows,
    ways: Ways,
    long_frames: LongFrames,
    /// The packets that pass the filters, and their bytes.
    kept: u64,
    bytes: u64,
    segments: SegmentBytes,
    /// What a length is multiplied by, to be in the trace's unit.
    factor: f64,
}

/// A packet that crossed the link.
#[derive(Clone, Copy)]
pub struct Crossing<'a> {
    pub time: Nanos,
    pub frame: Frame<'a>,
    /// Its bytes on the wire.
    pub length: u32,
    pub mark: Mark,
    /// The label of the interface that it came from.
    pub interface: &'a [u8],
    /// Whether the filters let it pass.
    pub is_kept: bool,
}

/// The bytes of TCP, and of what may be QUIC.
#[derive(Default)]
struct SegmentBytes {
    tcp: u64,
    quic: u64,
    has_quic_handshake: bool,
    /// Whether any of the latter went to a web server, and came from one.
    quic_ways: [bool; 2],
}

impl SegmentBytes {
    #[inline(always)]
    fn add(&mut self, segment: &Segment, length: u32) {
        if !segment.has(Segment::QUIC) {
            self.tcp += u64::from(length);
            return;
        }
        self.quic += u64::from(length);
        self.has_quic_handshake |= segment.has(Segment::SYN);
        self.quic_ways[usize::from(segment.has(Segment::FROM_WEB))] = true;
    }

    /// Datagrams that open no connection and get no answer are not worth a search for transfers.
    fn may_adapt(&self) -> u64 {
        let is_quic_at_work = self.has_quic_handshake || self.quic_ways == [true; 2];
        self.tcp + if is_quic_at_work { self.quic } else { 0 }
    }
}

impl Recorder {
    pub fn new(options: &ReadOptions, factor: f64) -> Self {
        Self { labelling: options.labelling, factor, ..Self::default() }
    }

    #[inline]
    pub fn add(&mut self, crossing: Crossing) -> Result<()> {
        let Crossing { time, frame, length, mark, interface, is_kept } = crossing;
        let (segment, allowed) = segment::of(frame).unzip();
        if !is_kept && segment.is_none() {
            return Ok(());
        }
        let way = self.ways.note(frame, mark);
        self.long_frames.note(length, segment.as_ref(), allowed.flatten());
        if is_kept {
            self.kept += 1;
            self.bytes += u64::from(length);
        }
        if let Some(segment) = &segment {
            self.segments.add(segment, if is_kept { length } else { 0 });
        }
        let labelling = self.labelling;
        let class = move |out: &mut Vec<u8>| {
            if let Some(Labelling::Classes(by)) = labelling {
                label::class(by, frame.for_call(), interface, out);
            }
        };
        let flow = move |out: &mut Vec<u8>| {
            if segment.is_some() || labelling == Some(Labelling::Flows) {
                label::flow(frame, out);
            }
        };
        self.rows.labels.push(|out| Record::write(out, way, is_kept, class, flow, segment))?;
        self.rows.push(Row::new(time, length.into()))
    }

    /// What was found, unless some of so many rows came from files that are no captures.
    pub fn finish(self, rows: u64, options: &ReadOptions) -> Option<Arc<Headers>> {
        if self.kept != rows || rows == 0 {
            return None;
        }
        let (merged_above, of_merged) = self.long_frames.verdict().unzip();
        let mut warnings = Vec::from_iter(of_merged.map(Warning::from));
        let sides = self.ways.sides();
        let has_two_sides = sides.as_ref().is_some_and(|sides| sides.are_both_used);
        let (sides, names) = sides.map(|sides| (sides.of_ways, sides.names)).unzip();
        if sides.is_none() && options.src.is_none() && options.dst.is_none() {
            warnings.push(CaptureWarning::NoDirections {}.into());
        }
        let sides = sides.unwrap_or_else(|| vec![0; self.ways.count()]);
        Some(Arc::new(Headers {
            rows: self.rows,
            sides,
            has_two_sides,
            names,
            warnings,
            merged_above,
            factor: self.factor,
            segment_share: self.segments.may_adapt() as f64 / self.bytes as f64,
            demands: OnceLock::new(),
        }))
    }
}
