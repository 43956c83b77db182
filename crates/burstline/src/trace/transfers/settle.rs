//! Gathers what the connections sent, and fills in what one of them cannot show from those like it.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::fast::{FixedState, RandomState};

use super::Demand;
use super::habits::Start;
use super::sending::{Packet, Sent};
use crate::trace::Label;
use crate::trace::headers::Segment;

/// This share of a service's round trips may be too short, by a packet that was misread.
const STRAYS: f32 = 0.02;
/// Among so many senders that are held back, one hits on the pace of BBR by chance.
const HELD_BACK_FOR_ONE: i64 = 4;
/// On a free link, BBR raises its pace within so many round trips.
const ROUNDS_TO_RAISE: f32 = 1.5;
/// Hosts on one switch are no closer than so many seconds, whatever a coarse clock says.
const SHORTEST_ROUND_TRIP: f32 = 1e-4;

/// Hashes of a sender's host, and of the two hosts and the service.
#[derive(Clone, Copy)]
pub(super) struct Path {
    host: u32,
    service: u32,
}

struct Account {
    side: u8,
    class: Label,
    demand: Demand,
    /// For each sender.
    clues: Vec<Clues>,
}

/// What a sender showed, which is settled once all have been seen.
#[derive(Clone, Copy)]
struct Clues {
    path: Path,
    round_trip: Option<f32>,
    pace_held: f32,
    was_held_back: bool,
}

pub(super) struct Ledger {
    pub merged_above: Option<u32>,
    accounts: Vec<Account>,
    numbers: HashMap<(u8, Label), u32, RandomState>,
    /// How each host's connections started, and how all did.
    starts: HashMap<u32, Starts, RandomState>,
    all_starts: Starts,
}

#[derive(Default, Clone, Copy)]
struct Starts {
    faster: i64,
    as_bbr: i64,
    slower: i64,
}

impl Path {
    pub fn new(from: u128, to: u128, service_port: u16) -> Self {
        let hasher = FixedState::default();
        let service = hasher.hash_one((from, to, service_port)) as u32;
        Self { host: hasher.hash_one(from) as u32, service }
    }
}

impl Ledger {
    pub fn new(merged_above: Option<u32>) -> Self {
        let mut ledger = Self {
            merged_above,
            accounts: Vec::new(),
            numbers: HashMap::default(),
            starts: HashMap::default(),
            all_starts: Starts::default(),
        };
        for side in [0, 1] {
            ledger.look_up(side, &[]);
        }
        ledger
    }

    /// The number of the queue that packets of this side and this class join.
    #[inline(always)]
    pub fn queue_of(&mut self, side: u8, class: &[u8]) -> u32 {
        if class.is_empty() { side.into() } else { self.look_up(side, class) }
    }

    fn look_up(&mut self, side: u8, class: &[u8]) -> u32 {
        let class = Label::new(class);
        *self.numbers.entry((side, class)).or_insert_with(|| {
            self.accounts.push(Account {
                side,
                class,
                demand: Demand::default(),
                clues: Vec::new(),
            });
            self.accounts.len() as u32 - 1
        })
    }

    pub fn add_fixed(&mut self, queue: u32, time: f64, length: u32) {
        let demand = &mut self.accounts[queue as usize].demand;
        demand.bytes += u64::from(length);
        demand.fixed.push((time, length));
    }

    #[inline(always)]
    pub fn add_adapting(&mut self, packet: &Packet) {
        let Some(queue) = packet.queue else { return };
        let demand = &mut self.accounts[queue as usize].demand;
        let length = u64::from(packet.length);
        demand.bytes += length;
        demand.adapting_bytes += length;
        if packet.segment.has(Segment::QUIC) {
            demand.quic_bytes += length;
        }
        if !packet.has_data() {
            demand.control_bytes += length;
            demand.control_packets += 1;
        }
    }

    pub fn add_sender(&mut self, sent: Sent, path: Path) {
        let Sent { queue, mut sender, transfers, round_trip, start, pace_held } = sent;
        if let Some(start) = start {
            self.starts.entry(path.host).or_default().add(start);
            self.all_starts.add(start);
        }
        let Account { demand, clues, .. } = &mut self.accounts[queue as usize];
        let first = demand.transfers.len() as u32;
        demand.transfers.extend(transfers);
        sender.transfers = first..demand.transfers.len() as u32;
        demand.senders.push(sender);
        let was_held_back = matches!(start, Some(Start::Slower));
        clues.push(Clues { path, round_trip, pace_held, was_held_back });
    }

    pub fn settle(self) -> HashMap<(u8, Label), Demand> {
        let known = RoundTrips::of(&self.accounts);
        let settled = self.accounts.into_iter().map(|account| {
            let Account { side, class, mut demand, clues } = account;
            demand.fixed.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some(known) = &known else {
                // Numbers that rise are not enough: nothing was ever seen to wait for an answer.
                return ((side, class), Demand { bytes: demand.bytes, ..Demand::default() });
            };
            for (sender, clues) in demand.senders.iter_mut().zip(clues) {
                sender.round_trip = known.of_path(clues.path);
                // A host has one congestion control, and most transfers are too short to show it.
                let own = self.starts.get(&clues.path.host).and_then(|starts| starts.are_of_bbr());
                sender.is_bbr = own.or(self.all_starts.are_of_bbr()) == Some(true);
                // BBR always has some pace. It is a limit only if BBR would else have raised it.
                let is_limit =
                    clues.was_held_back || clues.pace_held > ROUNDS_TO_RAISE * sender.round_trip;
                sender.pace = sender.pace.filter(|_| is_limit || !sender.is_bbr);
            }
            ((side, class), demand)
        });
        settled.collect()
    }
}

/// The round trips that no queue has lengthened. A short connection on a full link may never have
/// seen its own, and has that of the others to the same service.
struct RoundTrips {
    least: HashMap<u32, f32, RandomState>,
    /// The median of all, for a sender with nothing like it.
    usual: f32,
}

impl RoundTrips {
    /// It is `None` if no connection showed a round trip.
    fn of(accounts: &[Account]) -> Option<Self> {
        let clues = accounts.iter().flat_map(|account| &account.clues);
        let timed = clues.filter_map(|it| Some((it.path.service, it.round_trip?)));
        let mut all: Vec<(u32, f32)> = timed.collect();
        let middle = all.len().checked_sub(1)? / 2;
        let usual = all.select_nth_unstable_by(middle, |a, b| a.1.total_cmp(&b.1)).1.1;
        all.sort_unstable_by_key(|&(service, seconds)| (service, seconds.to_bits()));
        let services = all.chunk_by(|a, b| a.0 == b.0);
        let least = services.map(|own| own[(STRAYS * own.len() as f32) as usize]).collect();
        Some(Self { least, usual })
    }

    fn of_path(&self, path: Path) -> f32 {
        self.least.get(&path.service).unwrap_or(&self.usual).max(SHORTEST_ROUND_TRIP)
    }
}

impl Starts {
    fn add(&mut self, start: Start) {
        match start {
            Start::Faster => self.faster += 1,
            Start::AsBbr => self.as_bbr += 1,
            Start::Slower => self.slower += 1,
        }
    }

    /// It is `None` if all were held back.
    fn are_of_bbr(self) -> Option<bool> {
        let lead = HELD_BACK_FOR_ONE * (self.as_bbr - self.faster) - self.slower;
        (lead > 0 || self.faster > 0).then_some(lead > 0)
    }
}
