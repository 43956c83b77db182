//! Sorts a capture's packets into connections, and keeps only those that are still open.

use std::collections::HashMap;

use foldhash::fast::RandomState;

use super::Demands;
use super::connection::{Connection, Ends};
use super::sending::Packet;
use super::settle::Ledger;
use crate::error::Result;
use crate::trace::arrivals::order;
use crate::trace::ceiling::Stretches;
use crate::trace::clock::Nanos;
use crate::trace::headers::{Headers, Record, Segment, labels};
use crate::trace::rows::Rows;

/// The speed of the link is taken from so many packets.
const PACKETS_FOR_SPEED: usize = 200_000;
/// Connections are looked over whenever their number has doubled, from this many on.
const FEWEST_TO_LOOK_OVER: usize = 2048;
/// The seconds of silence after which a closed connection is forgotten.
const AFTER_CLOSING: f64 = 1.0;
/// The same for an open one, by how many are open at most. This bounds the memory.
const PATIENCE: [(usize, f64); 3] = [(50_000, 120.0), (100_000, 2.0), (usize::MAX, 0.0)];
/// Packets that come within this many bytes' time of each other were queued together.
const SLACK_BYTES: f64 = 750.0;

/// How long one direction of the captured link has been sending without a break.
struct Busy {
    speed: f64,
    since: f64,
    last_time: f64,
    last_length: u32,
}

struct Tracker {
    places: HashMap<Ends, usize, RandomState>,
    open: Vec<Option<Connection>>,
    free: Vec<usize>,
    last_place: usize,
    look_over_at: usize,
    ledger: Ledger,
}

pub(super) fn find(headers: &Headers) -> Result<Demands> {
    let is_sorted = headers.rows.are_in_order;
    let sorted = if is_sorted { None } else { Some(order::sorted(&headers.rows)?) };
    let rows = sorted.as_ref().unwrap_or(&headers.rows);
    let start = headers.rows.earliest;
    let link_speed = link_speed(headers, rows)?;
    let mut sides = [Busy::new(link_speed), Busy::new(link_speed)];
    let mut tracker = Tracker::new(headers.merged_above);
    labels::each(rows, |row, label| {
        let record = Record::of(label);
        let time = seconds(row.time - start);
        let length = row.value as u32;
        let side = headers.side_of(&record);
        let waited = sides[usize::from(side)].pass(time, length);
        let queue = record.is_kept.then(|| tracker.ledger.queue_of(side, record.class));
        let is_taken = record.segment().is_some_and(|segment| {
            tracker.take(record.flow, Packet { time, length, waited, queue, segment })
        });
        if let Some(queue) = queue.filter(|_| !is_taken) {
            for length in headers.on_wire(length, &record) {
                tracker.ledger.add_fixed(queue, time, length);
            }
        }
        Ok(true)
    })?;
    let end = seconds(headers.rows.latest - start);
    for connection in tracker.open.into_iter().flatten() {
        connection.finish(Some(end), &mut tracker.ledger);
    }
    Ok(Demands { all: tracker.ledger.settle(), link_speed })
}

#[inline(always)]
fn seconds(time: Nanos) -> f64 {
    time as i64 as f64 * 1e-9
}

/// The speed of the faster direction. The other may only carry acknowledgements, which show none.
fn link_speed(headers: &Headers, rows: &Rows) -> Result<f64> {
    let mut sides = [Stretches::default(), Stretches::default()];
    let mut seen = 0;
    labels::each(rows, |row, label| {
        let side = headers.side_of(&Record::of(label));
        sides[usize::from(side)].add(seconds(row.time - rows.earliest), row.value);
        seen += 1;
        Ok(seen < PACKETS_FOR_SPEED)
    })?;
    Ok(sides.iter().filter_map(Stretches::speed).reduce(f64::max).unwrap_or(f64::INFINITY))
}

impl Busy {
    fn new(speed: f64) -> Self {
        Self { speed, since: 0.0, last_time: f64::NEG_INFINITY, last_length: 0 }
    }

    /// The longest that this packet can have waited in the link's queue.
    #[inline(always)]
    fn pass(&mut self, time: f64, length: u32) -> f32 {
        // A clock may stamp a packet's first bit or its last.
        let sending = f64::from(length.max(self.last_length)) + SLACK_BYTES;
        if (time - self.last_time) * self.speed > sending {
            self.since = time;
        }
        self.last_time = time;
        self.last_length = length;
        (time - self.since) as f32
    }
}

impl Tracker {
    fn new(merged_above: Option<u32>) -> Self {
        Self {
            places: HashMap::default(),
            open: Vec::new(),
            free: Vec::new(),
            last_place: 0,
            look_over_at: FEWEST_TO_LOOK_OVER,
            ledger: Ledger::new(merged_above),
        }
    }

    /// Gives a packet to its connection, and says whether it has one.
    #[inline(always)]
    fn take(&mut self, flow: &[u8], packet: Packet) -> bool {
        let Some((ends, from)) = Ends::of(flow) else { return false };
        let is_last = matches!(self.open.get(self.last_place), Some(Some(it)) if it.ends == ends);
        if !is_last {
            let Some(place) = self.place_of(ends, &packet) else { return false };
            self.last_place = place;
        }
        let Some(connection) = &mut self.open[self.last_place] else { return false };
        if connection.is_replaced_by(from, &packet.segment) {
            std::mem::replace(connection, Connection::new(ends)).finish(None, &mut self.ledger);
        }
        connection.take(from, &packet, &mut self.ledger);
        true
    }

    fn place_of(&mut self, ends: Ends, packet: &Packet) -> Option<usize> {
        if let Some(&place) = self.places.get(&ends) {
            return Some(place);
        }
        // Much else over UDP looks like QUIC in its first bits.
        let segment = &packet.segment;
        if segment.has(Segment::QUIC) && !segment.has(Segment::SYN) && !ends.has_web_port() {
            return None;
        }
        if self.places.len() >= self.look_over_at {
            self.forget_silent(packet.time);
        }
        let place = self.free.pop().unwrap_or_else(|| {
            self.open.push(None);
            self.open.len() - 1
        });
        self.open[place] = Some(Connection::new(ends));
        self.places.insert(ends, place);
        Some(place)
    }

    #[cold]
    fn forget_silent(&mut self, now: f64) {
        for (most, patience) in PATIENCE {
            let is_over = |connection: &mut Connection| {
                let wait = if connection.is_closed() { AFTER_CLOSING } else { patience };
                now - connection.last_time >= wait.min(patience)
            };
            for (place, held) in self.open.iter_mut().enumerate() {
                if let Some(connection) = held.take_if(is_over) {
                    self.places.remove(&connection.ends);
                    self.free.push(place);
                    connection.finish(None, &mut self.ledger);
                }
            }
            if self.places.len() <= most {
                break;
            }
        }
        self.look_over_at = FEWEST_TO_LOOK_OVER.max(2 * self.places.len());
    }
}
