//! Microbursts, and what packets met in a link.

mod csv;
mod page;

use super::{BurstFlow, Cure, Microburst, Microbursts};
use crate::ask::size::Sizing;
use crate::error::Spelling;
use crate::load::packets::PacketReplay;
use crate::present::blocks::Blocks;
use crate::present::goal::Promise;
use crate::present::source;
use crate::present::summary::{Summarize, Summary};
use crate::present::words::{cell, count, percent};
use crate::present::{Columns, Table};
use crate::units::{Unit, show_time};
use crate::warning::show_clock;

/// The flows that are shown for a burst. The JSON has more.
const SHOWN_FLOWS: usize = 5;

impl Summarize for Microbursts {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&Microburst>::new()
            .number("start", |burst| burst.start)
            .number("duration", |burst| burst.duration)
            .number("peak_queue", |burst| burst.peak_queue)
            .number("time_over_buffer", |burst| burst.time_over_buffer)
            .number("amount", |burst| burst.amount)
            .plain("packets", |burst| burst.packets)
            .plain("dropped_packets", |burst| burst.dropped_packets)
            .text("sender", |burst| burst.sender.as_ref().map_or("", |sender| &sender.address))
            .number("sender_amount", |burst| burst.sender.as_ref().map(|sender| sender.amount))
            .text("filter", |burst| burst.filter.as_deref().unwrap_or(""));
        Some(columns.table(|| &self.bursts))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let (mut summary, unit) =
            (Summary::new(&answer(self), &self.warnings, spelling), &self.unit);
        let brief = &mut summary.brief;
        if let Some(Cure { buffer, capacity }) = self.cure.map(|cure| cure.rounded_up(unit)) {
            let drain = show_time(buffer / self.capacity);
            let buffer = format!("a buffer of {} ({drain})", unit.amount(buffer));
            let cures = match capacity {
                Some(rate) => {
                    let (rate, more) = (unit.rate(rate), self.grown_buffer(rate));
                    let with =
                        cell(more, |more| format!(" with a buffer of {}", unit.amount(more)));
                    format!("{buffer}, or a capacity of {rate}{with}, drops nothing")
                }
                None => format!(
                    "{buffer} drops nothing; no capacity does, as more than the buffer arrives at once"
                ),
            };
            brief.field("Cure", cures);
            let (packets, share) = (count(self.dropped_packets, "packet"), percent(self.loss));
            brief.field("Dropped", format!("{packets}, {share} of the traffic ({})", self.kind));
        }
        if let (Some(rate), Some(share)) = (self.mean_rate, self.utilization) {
            let (rate, share) = (unit.rate(rate), percent(share));
            brief.field("Mean rate", format!("{rate}, a utilization of {share}"));
        }
        let header =
            ["start", "lasted", "over buffer", "peak queue", "packets", "dropped", "main sender"];
        brief.table(header, self.bursts.iter().map(|burst| row(unit, burst)));
        if let Some(worst) = self.bursts.first() {
            flows(brief, unit, "flows of the worst", worst);
            worst.filter.iter().for_each(|filter| brief.field("Wireshark", filter));
        }
        source::read(brief, Some(&self.source), None);
        for burst in self.bursts.iter().skip(1) {
            flows(&mut summary.details, unit, &format!("flows at {}", moment(burst.start)), burst);
            burst.filter.iter().for_each(|filter| summary.details.field("Wireshark", filter));
        }
        summary
    }
}

fn answer(found: &Microbursts) -> String {
    let unit = &found.unit;
    let (capacity, buffer) = (unit.rate(found.capacity), unit.amount(found.buffer));
    let peak = unit.amount(found.peak_queue);
    let Some(worst) = found.bursts.first() else {
        return format!(
            "no microburst passed the buffer of {buffer} at {capacity}: the queue reached {peak}"
        );
    };
    let sender = worst.sender.as_ref().map(|sender| {
        format!(", and {} sent {} of it", sender.address, percent(sender.amount / worst.amount))
    });
    format!(
        "{} passed the buffer of {buffer} at {capacity}; {} began at {}, lasted {} and queued {peak}{}",
        count(found.count, "microburst"),
        if found.count == 1 { "it" } else { "the worst" },
        moment(worst.start),
        show_time(worst.duration),
        sender.unwrap_or_default()
    )
}

fn row(unit: &Unit, burst: &Microburst) -> [String; 7] {
    let sender = burst.sender.as_ref();
    let sender = sender.map(|it| format!("{} ({})", it.address, percent(it.amount / burst.amount)));
    [
        moment(burst.start),
        show_time(burst.duration),
        show_time(burst.time_over_buffer),
        unit.amount(burst.peak_queue),
        burst.packets.to_string(),
        burst.dropped_packets.to_string(),
        sender.unwrap_or_default(),
    ]
}

fn flows(blocks: &mut Blocks, unit: &Unit, heading: &str, burst: &Microburst) {
    let row = |flow: &BurstFlow| {
        let [from, to] = ends(flow);
        let share = percent(flow.amount / burst.amount);
        [format!("{from} > {to}"), protocol(flow), unit.amount(flow.amount), share]
    };
    blocks.table(
        [heading, "protocol", "sent", "share"],
        burst.flows.iter().take(SHOWN_FLOWS).map(row),
    );
}

/// A line on what the packets met at a size that was found.
pub(crate) fn replayed(blocks: &mut Blocks, met: &PacketReplay) {
    if let Some(dropped) = met.dropped_packets {
        blocks.field("Dropped", format!("{} at that size", count(dropped, "packet")));
    }
    if met.worst_delay.is_some() {
        let [median, p99, worst] = delays(met);
        let figures =
            format!("{median} in the median, {p99} at the 99th percentile, {worst} at worst");
        blocks.field("Packet delay", figures);
    }
}

/// The median, the 99th percentile and the worst.
pub(crate) fn delays(met: &PacketReplay) -> [String; 3] {
    [met.median_delay, met.p99_delay, met.worst_delay].map(|delay| cell(delay, show_time))
}

/// A time to the microsecond: a date in UTC if it counts from 1970, or else seconds.
pub(crate) fn moment(seconds: f64) -> String {
    let micros = (seconds * 1e6).round();
    match show_clock((micros / 1e6).floor()) {
        date if date.contains(':') => format!("{date}.{:06} UTC", micros.rem_euclid(1e6)),
        _ => format!("{seconds:.6} s"),
    }
}

/// Where a flow is from and where it goes, such as `[2001:db8::1]:443`.
pub(crate) fn ends(flow: &BurstFlow) -> [String; 2] {
    [(&flow.src, flow.src_port), (&flow.dst, flow.dst_port)].map(|end| match end {
        (None, _) => "unknown".into(),
        (Some(address), None) => address.clone(),
        (Some(address), Some(port)) if address.contains(':') => format!("[{address}]:{port}"),
        (Some(address), Some(port)) => format!("{address}:{port}"),
    })
}

/// The name of a flow's protocol, or its number if it is a rare one.
pub(crate) fn protocol(flow: &BurstFlow) -> String {
    let name = match flow.protocol {
        None => "",
        Some(1) => "ICMP",
        Some(6) => "TCP",
        Some(17) => "UDP",
        Some(47) => "GRE",
        Some(50) => "ESP",
        Some(58) => "ICMPv6",
        Some(132) => "SCTP",
        Some(number) => return format!("IP {number}"),
    };
    name.into()
}

/// The size that was found, to be shown. One by packets is exact, so it must not be rounded down.
pub(crate) fn needed(found: &Sizing) -> f64 {
    let exact = Cure { buffer: found.buffer, capacity: Some(found.capacity) };
    let shown = if found.packets.is_some() { exact.rounded_up(&found.unit) } else { exact };
    Promise::of(found).pick(shown.capacity.unwrap_or(found.capacity), shown.buffer)
}

impl Microbursts {
    /// The buffer at another capacity, where it was given as a delay and so grows with the link.
    pub(crate) fn grown_buffer(&self, capacity: f64) -> Option<f64> {
        let buffer = self.is_for_delay.then_some(self.delay * capacity)?;
        Some(Cure { buffer, capacity: None }.rounded_up(&self.unit).buffer)
    }
}

impl Cure {
    /// The same, raised to the four digits that are shown, so that the figures shown are enough too.
    pub(crate) fn rounded_up(self, unit: &Unit) -> Self {
        let raise = |size: f64, shown_times: f64| {
            let grain = 10f64.powf((size * shown_times).log10().floor() - 3.0) / shown_times;
            if size > 0.0 { (size / grain * (1.0 - 1e-12)).ceil() * grain } else { size }
        };
        // A rate of bytes is shown in bit/s.
        let bits = if *unit == Unit::bytes() { 8.0 } else { 1.0 };
        Self { buffer: raise(self.buffer, 1.0), capacity: self.capacity.map(|it| raise(it, bits)) }
    }
}
