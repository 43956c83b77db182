//! A capture's transfers, each under a congestion window, through a tail-drop queue.
//!
//! Packets that do not adapt keep their times, and share the queue. Acknowledgements are small and
//! follow the other direction's data, so they only take their mean rate from the link.

mod bbr;
mod cubic;
mod flow;
mod outcome;
mod port;
mod replay;
mod search;
#[cfg(test)]
mod tests;
mod window;
mod workload;

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rayon::prelude::*;

pub use self::outcome::TransferReplay;
use self::outcome::{LARGE_TRANSFER, Outcome, passed_by};
use self::port::Port;
use self::replay::{replay, replay_alone};
use self::search::Ladder;
use self::workload::Workload;
use super::{Failing, Load};
use crate::error::{Job, Result, Setting, refuse};
use crate::queue::{Aim, Kind, LinkSize, Measure, Need, Unknown};
use crate::trace::Trace;
use crate::trace::transfers::Demand;
use crate::units::show_number;
use crate::warning::{TransferWarning, Warning, WarningCode};

/// TCP fills any buffer, so a limit on the delay is judged in a port that holds so many times it.
pub(crate) const PORT_OVER_LIMIT: f64 = 2.5;
/// A sender's own link is taken to carry so many bytes a second, unless the captured one is faster.
const USUAL_SENDER_SPEED: f64 = 1.25e8;
/// Before a port that is so many times as slow as its senders, their bursts might as well be instant.
const MUCH_SLOWER: f64 = 8.0;
/// A small workload is replayed several times, up to about so many packets in all.
const PACKETS_IN_REPEATS: u64 = 300_000;
const MOST_REPEATS: u64 = 8;
/// A sender costs as much time as so many packets.
const PACKETS_IN_SENDER: u64 = 3;
/// Copies of a capture are cut short to stay near so many packets, though not below so many seconds.
const PACKETS_IN_COPIES: f64 = 2e6;
const SHORTEST_COPY: f64 = 5.0;
/// More copies than that allows, and than this, are taken to need in proportion.
const COPIES_ALWAYS_REPLAYED: f64 = 10.0;
/// Traffic that does not adapt may lose this share, whatever the transfers would put up with.
const FIXED_LOSS: f64 = 1e-3;
/// No capacity is tried beyond so many times the speed of a sender, or of the mean rate.
const FAR_BEYOND: f64 = 64.0;
/// A link with no capacity takes so many times as long as the slowest that is replayed.
const ENDLESS: f64 = 1e9;
/// A search starts from this factor, and from the rate that this share of the transfers pass.
const HEADROOM_FACTOR: f64 = 1.5;
const BRISK_SHARE: f64 = 0.1;
/// A link that passes the mean rate by less than this share is as good as one that equals it.
const LEAST_HEADROOM: f64 = 0.01;
/// A capture must hold one in so many of the packets of its transfers, unless they are so few.
const MOST_FOR_EACH_CAPTURED: f64 = 10.0;
const FEW_PACKETS: f64 = 50_000.0;
const PACKET_BYTES: f64 = 1514.0;
/// A goal for the slowdown rests on too little unless it allows so many transfers to miss it.
const FEWEST_SLOW: f64 = 3.0;
/// A smaller share of QUIC hardly moves an answer.
const TELLING_QUIC_SHARE: f64 = 0.1;

pub(crate) struct TransferLoad<'a> {
    workload: Workload<'a>,
    demand: &'a Demand,
    /// The seconds in a slot of the links that it is given.
    slot: f64,
    /// With this, what fails is a transfer that takes so many times its best time, whatever the measure.
    slowdown: Option<f64>,
    /// The traffic is so many times the workload.
    multiple: f64,
    /// The bytes a second of the workload, of acknowledgements, and of a sender's own link.
    mean_rate: f64,
    control_rate: f64,
    sender_speed: f64,
    bbr_share: f64,
    repeats: u64,
    /// Whether the times of transfers that the capture cuts off must do, for want of others.
    counts_all: bool,
    best_times: OnceLock<Vec<f32>>,
    /// The last link that was tried. A search ends on its answer, whose details are wanted next.
    last: Mutex<Option<(Measure, LinkSize, Arc<Outcome>)>>,
}

/// Gaps in the sequence numbers count as data, so a small capture can stand for hours of replay.
fn require_most_packets(trace: &Trace, replayed: f64) -> Result<()> {
    let captured = trace.origin().events as f64;
    if replayed > FEW_PACKETS.max(MOST_FOR_EACH_CAPTURED * captured) {
        refuse!(
            NotApplicable,
            "by their sequence numbers the connections sent {} packets, and the capture has {}, as \
             if it were sampled or damaged; capture every packet, or size only these with {}",
            show_number(replayed),
            show_number(captured),
            Job::Size.with_value(Setting::Method, "packets")
        );
    }
    Ok(())
}

impl<'a> TransferLoad<'a> {
    /// The transfers of a trace, with so many times as many users.
    pub(crate) fn of(trace: Option<&'a Trace>, slowdown: Option<f64>, copies: f64) -> Result<Self> {
        let selection = trace.and_then(Trace::with_connections);
        let found = match trace.zip(selection) {
            Some((trace, selection)) if selection.adapting_share()? > 0.0 => {
                selection.demand()?.map(|demand| (trace, selection, demand))
            }
            _ => None,
        };
        let Some((trace, selection, demand)) = found else {
            refuse!(
                WrongSource,
                "this needs the transfers of working TCP or QUIC connections, counted in bytes, \
                 and the source shows none; give a capture with their headers, such as one from \
                 `tcpdump -s 128 -w link.pcap`, or leave out {} and {}",
                Setting::Slowdown,
                Setting::Method
            );
        };
        let arrivals = trace.required_arrivals();
        let (during, captured) = arrivals.seconds_within(&selection.headers)?;
        let length = arrivals.measured_time()?.max(trace.slot());
        let extra = arrivals.extra();
        let packet_rate = trace.origin().events as f64 / length;
        let affordable = PACKETS_IN_COPIES / (packet_rate * SHORTEST_COPY.min(length));
        let replayed = copies.min(affordable.max(COPIES_ALWAYS_REPLAYED));
        let whole = during.end - during.start;
        let cut = (PACKETS_IN_COPIES / (packet_rate * replayed)).max(SHORTEST_COPY);
        let duration = if replayed > 1.0 { cut.min(whole) } else { whole };
        let workload = Workload::new(demand, during, replayed, duration, extra);
        require_most_packets(trace, workload.packets() as f64 / replayed.max(1.0))?;
        let counts_all = !workload.transfers().any(|transfer| transfer.is_whole);
        let (bytes, bbr_bytes) = workload.bytes();
        let control_bytes = demand.control_bytes as f64 + extra * demand.control_packets as f64;
        let link_speed = Some(selection.demands()?.link_speed).filter(|speed| speed.is_finite());
        let work = workload.packets() + PACKETS_IN_SENDER * workload.runs.len() as u64;
        Ok(Self {
            demand,
            slot: trace.slot(),
            slowdown,
            multiple: copies / replayed,
            mean_rate: bytes / duration.max(trace.slot()),
            control_rate: replayed * control_bytes / captured.max(trace.slot()),
            sender_speed: link_speed.unwrap_or(0.0).max(USUAL_SENDER_SPEED),
            bbr_share: bbr_bytes / bytes.max(1.0),
            repeats: (PACKETS_IN_REPEATS / work.max(1)).clamp(1, MOST_REPEATS),
            counts_all,
            best_times: OnceLock::new(),
            last: Mutex::new(None),
            workload,
        })
    }

    /// The number of transfers whose times count.
    pub(crate) fn count(&self) -> u64 {
        self.workload.transfers().filter(|it| it.is_whole || self.counts_all).count() as u64
    }

    /// Each transfer's seconds on a link that never makes it queue.
    fn best_times(&self) -> &[f32] {
        self.best_times.get_or_init(|| replay_alone(&self.workload, self.sender_speed.recip()))
    }

    /// The bytes a second by which a link should pass the mean rate, at a first guess. As with
    /// calls on a trunk, it grows with the root of the number of transfers under way.
    fn likely_headroom(&self) -> f64 {
        let times = self.workload.transfers().zip(self.best_times());
        let rates: Vec<f32> = times.map(|(transfer, best)| transfer.size as f32 / best).collect();
        let brisk = passed_by(&rates, BRISK_SHARE).unwrap_or(0.0);
        HEADROOM_FACTOR * (self.mean_rate * brisk).sqrt()
    }

    /// The bytes a second at which a link is replayed, and how many times as long it really takes.
    /// On one far below the mean rate, the senders would time out again and again for ever.
    fn replayed_capacity(&self, link: LinkSize) -> (f64, f64) {
        let whole = link.capacity / self.slot / self.multiple;
        // A link that the acknowledgements alone would fill is as good as none.
        let own = (whole - self.control_rate).max(whole / FAR_BEYOND);
        let replayed = own.max(self.mean_rate.max(1.0) / FAR_BEYOND);
        (replayed, (replayed / own).min(ENDLESS))
    }

    /// The port for a link that is given in slots, where `measure` is what is asked of it.
    fn port(&self, measure: Measure, link: LinkSize) -> (Port, f64) {
        let (capacity, _) = self.replayed_capacity(link);
        let backlog = link.buffer / self.multiple;
        let is_limit = measure == Measure::Overflow && self.slowdown.is_none();
        let buffer = if is_limit { PORT_OVER_LIMIT * backlog } else { backlog };
        let is_slow = MUCH_SLOWER * capacity < self.sender_speed;
        let line = if is_slow { 0.0 } else { self.sender_speed.recip() };
        let port = Port::new(capacity, buffer, backlog, self.workload.duration);
        (port.with_senders_at(self.sender_speed), line)
    }

    fn outcome(&self, measure: Measure, link: LinkSize) -> Arc<Outcome> {
        let last = || self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((.., outcome)) = last().as_ref().filter(|it| (it.0, it.1) == (measure, link)) {
            return outcome.clone();
        }
        let outcome = Arc::new(self.replay_all(measure, link));
        *last() = Some((measure, link, outcome.clone()));
        outcome
    }

    fn replay_all(&self, measure: Measure, link: LinkSize) -> Outcome {
        let (_, stretch) = self.replayed_capacity(link);
        let once = |repeat: u64| {
            let (mut port, line) = self.port(measure, link);
            let mut times = replay(&self.workload, &mut port, line, repeat);
            times.iter_mut().chain(&mut port.waits).for_each(|time| *time *= stretch as f32);
            let Port { offered, dropped, time_over, waits, .. } = port;
            let time = self.workload.duration;
            let mut outcome =
                Outcome { offered, dropped, time_over, time, waits, ..Outcome::default() };
            for ((transfer, time), best) in
                self.workload.transfers().zip(times).zip(self.best_times())
            {
                if transfer.is_whole || self.counts_all {
                    outcome.slowdowns.push(time / best);
                    if transfer.size >= LARGE_TRANSFER {
                        outcome.large_slowdowns.push(time / best);
                    }
                }
            }
            outcome
        };
        let all: Vec<Outcome> = (0..self.repeats).into_par_iter().map(once).collect();
        all.into_iter().reduce(Outcome::joined).unwrap_or_default()
    }

    fn share(&self, measure: Measure, outcome: &Outcome) -> f64 {
        match (self.slowdown, measure) {
            (Some(slowdown), _) => outcome.share_slower_than(slowdown),
            (None, Measure::Loss) => outcome.loss(),
            (None, _) => outcome.share_of_time_over(),
        }
    }

    /// The logarithm of the factor by which a link misses the aim.
    fn miss(&self, aim: Aim, link: LinkSize) -> f64 {
        let outcome = self.outcome(aim.measure, link);
        let Some(slowdown) = self.slowdown else {
            return ln_over(self.share(aim.measure, &outcome), aim.target);
        };
        // The time that is added falls smoothly with the capacity, where a count would fall in steps.
        let reached = passed_by(&outcome.slowdowns, aim.target).unwrap_or(1.0);
        ln_over(reached - 1.0, slowdown - 1.0)
    }

    /// What the transfers meet on a link, and the measure there.
    pub(crate) fn replay(&self, measure: Measure, link: LinkSize) -> (f64, TransferReplay) {
        self.details(measure, &self.outcome(measure, link))
    }

    fn failing(&self, measure: Measure, outcome: &Outcome) -> Failing {
        let (share, met) = self.details(measure, outcome);
        Failing::counted(Kind::Simulation, share).with_details(&met)
    }

    fn details(&self, measure: Measure, outcome: &Outcome) -> (f64, TransferReplay) {
        let Demand { bytes, adapting_bytes, quic_bytes, .. } = *self.demand;
        let met = TransferReplay {
            count: outcome.slowdowns.len() as u64 / self.repeats,
            median_slowdown: passed_by(&outcome.slowdowns, 0.5),
            p90_slowdown: passed_by(&outcome.slowdowns, 0.1),
            large_count: outcome.large_slowdowns.len() as u64 / self.repeats,
            large_median_slowdown: passed_by(&outcome.large_slowdowns, 0.5),
            large_p90_slowdown: passed_by(&outcome.large_slowdowns, 0.1),
            loss: outcome.loss(),
            median_delay: passed_by(&outcome.waits, 0.5).unwrap_or(0.0),
            p99_delay: passed_by(&outcome.waits, 0.01).unwrap_or(0.0),
            share: adapting_bytes as f64 / bytes.max(1) as f64,
            quic_share: quic_bytes as f64 / adapting_bytes.max(1) as f64,
            bbr_share: self.bbr_share,
        };
        (self.share(measure, outcome), met)
    }

    /// The least size that meets the aim, if any within reach does.
    pub(crate) fn search(&self, aim: Aim) -> Option<f64> {
        self.search_from(aim, 0.0)
    }

    /// The same among the sizes from `least` up.
    pub(crate) fn search_from(&self, aim: Aim, least: f64) -> Option<f64> {
        let for_each_rate = self.slot * self.multiple;
        let mean = (self.mean_rate + self.control_rate).max(1.0) * for_each_rate;
        let is_smooth = self.slowdown.is_some();
        let rungs = if is_smooth { 4.0 } else { 8.0 };
        let checked_above: &[i32] = if is_smooth { &[] } else { &[1, 3] };
        let miss = |size: f64| self.miss(aim, aim.unknown.link(size));
        if let Unknown::BufferForCapacity(capacity) = aim.unknown {
            // A buffer that holds all the traffic drops none of it.
            let most = 2.0 * self.multiple * self.mean_rate * self.workload.duration;
            let ladder = Ladder { rungs, least: least.max(PACKET_BYTES), most, checked_above };
            return ladder.search(capacity / self.slot / 20.0, miss);
        }
        let most = FAR_BEYOND * mean.max(self.sender_speed * for_each_rate);
        let ladder = Ladder { rungs, least: least.max(mean), most, checked_above };
        if !is_smooth {
            return ladder.search(2.5 * mean, miss);
        }
        let fixed = self.workload.without_transfers();
        let fixed_miss = |size: f64| {
            let (mut port, line) = self.port(aim.measure, aim.unknown.link(size));
            replay(&fixed, &mut port, line, 0);
            ln_over(port.dropped / port.offered, FIXED_LOSS)
        };
        let least =
            if fixed.fixed.is_empty() { ladder.least } else { ladder.search(mean, fixed_miss)? };
        // What slows a transfer is the room that the others leave, so the rungs are of that room.
        let least_room = (least - mean).max(LEAST_HEADROOM * mean);
        let guess = self.likely_headroom() * for_each_rate;
        let of_room = Ladder { rungs: 3.0, least: least_room, ..ladder };
        Some(mean + of_room.search(guess, |room| miss(mean + room))?)
    }

    /// The doubts of any answer from these transfers. `of_traffic` are those of the trace's slots.
    pub(crate) fn doubts(&self, of_traffic: &[Warning], target: Option<f64>) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if let Some(full) = of_traffic.iter().find(|it| it.code == WarningCode::Saturated) {
            let level = full.data().get("level").and_then(|level| level.as_f64()).unwrap_or(0.0);
            warnings.push(TransferWarning::SeenThroughFullLink { level }.into());
        }
        let share = self.demand.quic_bytes as f64 / self.demand.bytes.max(1) as f64;
        if share >= TELLING_QUIC_SHARE {
            warnings.push(TransferWarning::QuicEstimated { share }.into());
        }
        let transfers = self.count();
        let slow = target
            .filter(|&it| it > 0.0 && self.slowdown.is_some())
            .map(|it| it * transfers as f64);
        let are_few = self.counts_all || slow.is_some_and(|slow| slow < FEWEST_SLOW);
        if are_few && transfers > 0 {
            let transfers = if self.counts_all { 0 } else { transfers };
            warnings.push(TransferWarning::FewTransfers { transfers }.into());
        }
        warnings
    }

    pub(crate) fn beyond_data(&self) -> Warning {
        TransferWarning::BeyondTransfers { duration: self.workload.duration }.into()
    }
}

/// The logarithm of a value over its limit, either of which may be zero.
fn ln_over(value: f64, limit: f64) -> f64 {
    match limit {
        _ if value <= 0.0 => f64::NEG_INFINITY,
        0.0 => 1.0,
        _ => (value / limit).ln(),
    }
}

impl Load for TransferLoad<'_> {
    /// The details are the fields of a [`TransferReplay`].
    fn failure(&self, measure: Measure, link: LinkSize) -> Result<Failing> {
        Ok(self.failing(measure, &self.outcome(measure, link)))
    }

    fn least(&self, aim: Aim) -> Result<Need> {
        let Some(size) = self.search(aim) else {
            refuse!(
                NotApplicable,
                "no link meets this goal, since the senders speed up with it; allow more with {} \
                 or {}, or give a larger {}",
                Setting::Target,
                Setting::Slowdown,
                Setting::Buffer
            );
        };
        Ok(Need::new(size, Kind::Simulation))
    }

    fn failures(&self, measure: Measure, links: &[LinkSize]) -> Result<Vec<Failing>> {
        // These may run beside a search, whose last link must stay at hand.
        let failing = |&link: &LinkSize| self.failing(measure, &self.replay_all(measure, link));
        Ok(links.par_iter().map(failing).collect())
    }
}
