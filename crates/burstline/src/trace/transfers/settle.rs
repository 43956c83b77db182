//! Gathers what the connections sent, and fills in what one of them cannot show from those like it.

use std::collections::HashMap;
use std::hash::BuildHasher;

use foldhash::fast::{FixedState, RandomState};

use super::Demand;
use super::round_trip::Timing;
use super::sending::{Packet, Sent};
use crate::trace::Label;
use crate::trace::headers::Segment;

/// A round trip that can have spent less than this share in a queue is taken as it is.
const LEAST_DOUBT: f32 = 0.1;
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
    paths: Vec<(Path, Option<Timing>)>,
}

pub(super) struct Ledger {
    pub merged_above: Option<u32>,
    accounts: Vec<Account>,
    numbers: HashMap<(u8, Label), u32, RandomState>,
    /// By host, the senders that started as BBR does, less those that did not.
    votes: HashMap<u32, i64, RandomState>,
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
            votes: HashMap::default(),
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
                paths: Vec::new(),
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
        let Sent { queue, mut sender, transfers, round_trip, starts_as_bbr } = sent;
        if let Some(is_bbr) = starts_as_bbr {
            *self.votes.entry(path.host).or_default() += if is_bbr { 1 } else { -1 };
        }
        let Account { demand, paths, .. } = &mut self.accounts[queue as usize];
        let first = demand.transfers.len() as u32;
        demand.transfers.extend(transfers);
        sender.transfers = first..demand.transfers.len() as u32;
        demand.senders.push(sender);
        paths.push((path, round_trip));
    }

    pub fn settle(self) -> HashMap<(u8, Label), Demand> {
        let known = RoundTrips::of(&self.accounts);
        let settled = self.accounts.into_iter().map(|account| {
            let Account { side, class, mut demand, paths } = account;
            demand.fixed.sort_by(|a, b| a.0.total_cmp(&b.0));
            let Some(known) = &known else {
                // Numbers that rise are not enough: nothing was ever seen to wait for an answer.
                return ((side, class), Demand { bytes: demand.bytes, ..Demand::default() });
            };
            for (sender, (path, own)) in demand.senders.iter_mut().zip(paths) {
                sender.round_trip = known.best_for(path, own).max(SHORTEST_ROUND_TRIP);
                // A host has one congestion control, and most transfers are too short to show it.
                sender.is_bbr = self.votes.get(&path.host).is_some_and(|&votes| votes > 0);
            }
            ((side, class), demand)
        });
        settled.collect()
    }
}

/// The round trips that no queue has lengthened.
struct RoundTrips {
    /// Each with its service, in rising order of both.
    sure: Vec<(u32, f32)>,
    /// The median of all, for a sender with nothing like it.
    usual: f32,
}

impl RoundTrips {
    /// It is `None` if no connection showed a round trip.
    fn of(accounts: &[Account]) -> Option<Self> {
        let paths = accounts.iter().flat_map(|account| &account.paths);
        let timed = paths.filter_map(|&(path, timing)| Some((path, timing?)));
        let mut all: Vec<f32> = timed.clone().map(|(_, timing)| timing.seconds).collect();
        let middle = all.len().checked_sub(1)? / 2;
        let usual = *all.select_nth_unstable_by(middle, f32::total_cmp).1;
        let sure = timed.filter(|(_, timing)| is_sure(*timing));
        let mut sure: Vec<_> = sure.map(|(path, timing)| (path.service, timing.seconds)).collect();
        sure.sort_unstable_by_key(|&(service, seconds)| (service, seconds.to_bits()));
        Some(Self { sure, usual })
    }

    /// A sender's own round trip, or the median of those of its service that it may have had.
    fn best_for(&self, path: Path, own: Option<Timing>) -> f32 {
        let (low, high) = match own {
            Some(own) if is_sure(own) => return own.seconds,
            Some(own) => (own.seconds - own.doubt, own.seconds),
            None => (0.0, f32::INFINITY),
        };
        let place = |seconds: f32| self.sure.partition_point(|&it| it <= (path.service, seconds));
        let possible = &self.sure[place(low)..place(high)];
        match possible.get(possible.len() / 2) {
            Some(&(_, seconds)) => seconds,
            None => own.map_or(self.usual, |own| own.seconds),
        }
    }
}

fn is_sure(timing: Timing) -> bool {
    timing.doubt <= LEAST_DOUBT * timing.seconds
}
