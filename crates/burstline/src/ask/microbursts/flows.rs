//! The largest flows and senders of the worst bursts, in bounded memory.
//!
//! A burst may hold millions of flows. Where they outgrow their table, the summary of Misra and
//! Gries keeps every flow that has a real share of the burst, and a second pass counts those exactly.

use std::collections::HashMap;

use serde::Serialize;

use super::periods::Period;
use crate::error::Result;
use crate::load::packets::PacketQueue;
use crate::trace::{Flow, Label};

/// The flows that are listed for a burst.
const LISTED: usize = 100;
/// The entries of all the bursts' tables of flows together, which take some 25 MB.
const ENTRIES: usize = if cfg!(test) { 0 } else { 200_000 };
/// A larger table would not stay in the processor's cache, and would be several times as slow.
const MOST_ENTRIES: usize = 10_000;
/// However many bursts there are, a table has room for this many. A flow that has more than 2 in so
/// many parts of its burst is sure to be kept.
const FEWEST_ENTRIES: usize = 4 * LISTED;

/// What one flow sent in a burst. A field is `None` if its packets have none, or if the capture cut
/// them before it.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BurstFlow {
    /// The IP address that it is from, or the MAC address if it is not IP.
    pub src: Option<String>,
    /// The address that it goes to.
    pub dst: Option<String>,
    /// The number of IP's protocol, such as 6 for TCP and 17 for UDP.
    pub protocol: Option<u8>,
    /// The port that it is from.
    pub src_port: Option<u16>,
    /// The port that it goes to.
    pub dst_port: Option<u16>,
    /// The amount that it sent.
    pub amount: f64,
    /// The number of packets that it sent.
    pub packets: u64,
}

/// What one address sent in a burst.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct BurstSender {
    /// The IP address, or the MAC address for traffic that is not IP.
    pub address: String,
    /// The amount that it sent.
    pub amount: f64,
}

/// The main sender and the largest flows of each period.
pub(super) fn of(
    queue: PacketQueue,
    periods: &[Period],
) -> Result<Vec<(Option<BurstSender>, Vec<BurstFlow>)>> {
    if periods.is_empty() {
        return Ok(Vec::new());
    }
    let span =
        |(place, period): (usize, &Period)| Span { first: period.first, last: period.last, place };
    let mut by_time: Vec<Span> = periods.iter().enumerate().map(span).collect();
    by_time.sort_unstable();
    let room = (ENTRIES / periods.len()).clamp(FEWEST_ENTRIES, MOST_ENTRIES);
    let mut tallies: Vec<[Tally; 2]> = vec![[Tally::new(room), Tally::new(room)]; periods.len()];
    let count = |tallies: &mut [[Tally; 2]]| {
        // The first period that does not end before the packet. It seldom changes.
        let mut next = None;
        let mut holds = -1..=-1;
        queue.arrivals.each_recorded(|time, size, record| {
            if !holds.contains(&time) {
                let index = by_time.partition_point(|span| span.last < time);
                let after = index.checked_sub(1).map_or(0, |before| by_time[before].last + 1);
                next = by_time.get(index);
                holds = after..=next.map_or(i64::MAX, |span| span.last);
            }
            if let Some(&Span { place, .. }) = next.filter(|span| span.first <= time) {
                let [flows, senders] = &mut tallies[place];
                flows.add(record.flow, size);
                senders.add(Flow::of(record.flow).src, size);
            }
        })
    };
    count(&mut tallies)?;
    if tallies.iter().flatten().any(|tally| tally.was_thinned) {
        for tally in tallies.iter_mut().flatten() {
            tally.start_recount();
        }
        count(&mut tallies)?;
    }
    let sender = |(label, sum): (Label, Sum)| {
        Some(BurstSender { address: label.address()?, amount: sum.amount })
    };
    let found = |[flows, senders]: [Tally; 2]| {
        (senders.largest().find_map(sender), flows.largest().map(flow).collect())
    };
    Ok(tallies.into_iter().map(found).collect())
}

/// The times of a period's first and last packets, and its place among the worst.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Span {
    first: i64,
    last: i64,
    place: usize,
}

fn flow((label, Sum { amount, packets }): (Label, Sum)) -> BurstFlow {
    let Flow { src, dst, protocol, ports } = Flow::of(label.bytes());
    BurstFlow {
        src: Label::new(src).address(),
        dst: Label::new(dst).address(),
        protocol,
        src_port: ports.map(|ports| ports[0]),
        dst_port: ports.map(|ports| ports[1]),
        amount,
        packets,
    }
}

#[derive(Clone, Copy, Default)]
struct Sum {
    amount: f64,
    packets: u64,
}

/// The amount of each label, or of the large ones.
#[derive(Clone)]
struct Tally {
    sums: HashMap<Label, Sum>,
    room: usize,
    /// Small labels were forgotten, and the sums are too low.
    was_thinned: bool,
    /// Only the labels that it has are counted.
    is_recount: bool,
}

impl Tally {
    fn new(room: usize) -> Self {
        Self { sums: HashMap::new(), room, was_thinned: false, is_recount: false }
    }

    fn add(&mut self, label: &[u8], size: f64) {
        let label = Label::new(label);
        let sum = if self.is_recount {
            self.sums.get_mut(&label)
        } else {
            if self.sums.len() > self.room {
                self.thin();
            }
            Some(self.sums.entry(label).or_default())
        };
        if let Some(sum) = sum {
            sum.amount += size;
            sum.packets += 1;
        }
    }

    /// Takes the median off every sum, and forgets the half that has nothing left.
    #[cold]
    fn thin(&mut self) {
        let mut amounts: Vec<f64> = self.sums.values().map(|sum| sum.amount).collect();
        let median = *amounts.select_nth_unstable_by(self.room / 2, f64::total_cmp).1;
        let left = self.sums.drain().filter(|(_, sum)| sum.amount > median);
        let less = |(label, sum): (_, Sum)| (label, Sum { amount: sum.amount - median, ..sum });
        let left: Vec<_> = left.map(less).collect();
        self.sums.extend(left);
        self.was_thinned = true;
    }

    fn start_recount(&mut self) {
        for sum in self.sums.values_mut() {
            *sum = Sum::default();
        }
        self.is_recount = true;
    }

    fn largest(self) -> impl Iterator<Item = (Label, Sum)> {
        let mut all: Vec<_> = self.sums.into_iter().collect();
        // The label breaks a tie, since a map's order differs from run to run.
        all.sort_unstable_by(|a, b| b.1.amount.total_cmp(&a.1.amount).then(a.0.cmp(&b.0)));
        all.into_iter().take(LISTED)
    }
}
