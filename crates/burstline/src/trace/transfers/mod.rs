//! The transfers of a capture, which stay the same on another link, where its packets do not.
//!
//! A transfer is a run of data in one direction of a connection. `tracker` sorts the packets into
//! connections, `sending` cuts each direction into transfers, `habits` finds what holds a sender
//! back, and `settle` fills in what one connection cannot show from those like it.

mod connection;
mod habits;
mod round_trip;
mod sending;
mod settle;
mod tracker;

use std::collections::HashMap;
use std::ops::Range;

use super::headers::Selection;
use super::{Arrivals, Label, Trace};
use crate::error::Result;
use crate::units::Unit;

/// What a sender may send before it hears anything (RFC 6928).
pub(crate) const FIRST_SEGMENTS: u32 = 10;

/// Times are in seconds since the capture's start, and sizes in bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Transfer {
    /// When it was asked for.
    pub asked: f64,
    /// Its payload, with nothing counted twice.
    pub size: u64,
    /// How long its sender took to answer.
    pub think: f32,
    /// If it was asked for only once the one before had arrived, how much later.
    pub pause: Option<f32>,
    /// Whether it answers a request, and whether its connection was opened for it.
    pub is_requested: bool,
    pub has_handshake: bool,
    /// One that the capture cuts off loads the link, and its time says nothing.
    pub is_whole: bool,
}

/// One direction of a connection.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sender {
    /// Its transfers among those of its [`Demand`].
    pub transfers: Range<u32>,
    /// With no queue on the way.
    pub round_trip: f32,
    /// The payload that it keeps itself to each second, and in each round trip.
    pub pace: Option<f32>,
    pub window: Option<f32>,
    /// The payload of a full packet, and the other bytes of each.
    pub segment: u16,
    pub framing: u16,
    pub is_bbr: bool,
}

/// All that is sent into one queue.
#[derive(Debug, Default)]
pub(crate) struct Demand {
    pub senders: Vec<Sender>,
    pub transfers: Vec<Transfer>,
    /// The time and the length of each packet that does not adapt, in order.
    pub fixed: Vec<(f64, u32)>,
    /// The bytes of all packets, and of those that belong to working connections.
    pub bytes: u64,
    pub adapting_bytes: u64,
    /// Of those, the bytes of QUIC, and the bytes and the number of packets that carry no data.
    pub quic_bytes: u64,
    pub control_bytes: u64,
    pub control_packets: u64,
}

/// The demand on each side, by class.
pub(crate) struct Demands {
    all: HashMap<(u8, Label), Demand>,
    /// The bytes a second that the captured link is seen to carry.
    pub link_speed: f64,
}

impl Selection {
    pub fn demands(&self) -> Result<&Demands> {
        let found = self.headers.demands.get_or_init(|| tracker::find(&self.headers));
        found.as_ref().map_err(Clone::clone)
    }

    /// The demand on its own queue, if any packet went there.
    pub fn demand(&self) -> Result<Option<&Demand>> {
        // Where all packets take one side, so do those of no known way.
        self.demand_on(self.side.unwrap_or(self.headers.sides[0]))
    }

    fn demand_on(&self, side: u8) -> Result<Option<&Demand>> {
        Ok(self.demands()?.all.get(&(side, self.class.unwrap_or(Label::new(&[])))))
    }

    /// The share of the bytes that adapt, in both directions together.
    pub fn adapting_share(&self) -> Result<f64> {
        let sides = [self.demand_on(0)?, self.demand_on(1)?];
        let bytes: u64 = sides.iter().flatten().map(|demand| demand.bytes).sum();
        let adapting: u64 = sides.iter().flatten().map(|demand| demand.adapting_bytes).sum();
        Ok(adapting as f64 / bytes.max(1) as f64)
    }
}

impl Trace {
    /// Its packets among those of its capture, if they are counted in bytes and may have transfers.
    pub(crate) fn with_connections(&self) -> Option<&Selection> {
        let selection = self.arrivals().and_then(Arrivals::selection)?;
        let is_in_bytes = *self.unit() == Unit::bytes() && selection.headers.factor == 1.0;
        (is_in_bytes && selection.headers.segment_share > 0.0).then_some(selection)
    }

    /// Whether most bytes on its link are in transfers.
    pub(crate) fn adapts(&self) -> Result<bool> {
        let Some(selection) = self.with_connections() else { return Ok(false) };
        let may_adapt = selection.class.is_some() || selection.headers.segment_share > 0.5;
        Ok(may_adapt && selection.adapting_share()? > 0.5)
    }
}
