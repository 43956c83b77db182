//! The bursts that made a port drop, and their cure.

mod page;

use super::{BurstFlow, CapturedCure, Cure, Microburst, Microbursts};
use crate::error::Spelling;
use crate::present::words::{cell, count, percent, rounded_up};
use crate::present::{
    Blocks, Cell, Columns, KeyFigure, Listing, Summarize, Summary, Table, goal, source,
};
use crate::units::{Unit, show_time};
use crate::warning::show_clock;

/// The flows that are shown for a burst. The JSON has more.
const SHOWN_FLOWS: usize = 5;

impl Summarize for Microbursts {
    fn table(&self) -> Option<Table<'_>> {
        let columns = Columns::<&Microburst>::of(&self.unit)
            .number("start", |burst| burst.start)
            .number("duration", |burst| burst.duration)
            .amount("peak_queue", |burst| burst.peak_queue)
            .number("time_over_buffer", |burst| burst.time_over_buffer)
            .amount("amount", |burst| burst.amount)
            .plain("packets", |burst| burst.packets)
            .plain("dropped_packets", |burst| burst.dropped_packets)
            .text("sender", |burst| burst.sender.as_ref().map_or("", |sender| &sender.address))
            .amount("sender_amount", |burst| burst.sender.as_ref().map(|sender| sender.amount))
            .text("filter", |burst| burst.filter.as_deref().unwrap_or(""));
        Some(columns.table(|| &self.bursts))
    }

    fn summary(&self, spelling: Spelling) -> Summary {
        let mut summary = Summary::new(&answer(self), &self.warnings, spelling);
        let brief = &mut summary.brief;
        let unit = &self.unit;
        let each = self
            .directions
            .iter()
            .map(|own| (own.direction.as_deref(), count(own.count, "microburst")));
        source::direction(brief, self.direction.as_deref(), "queues more", each);
        if let Some(cure) = self.cure {
            brief.aside("Cure", self.cure_in_words(cure));
            if let Some(checked) = cure.as_captured {
                brief.fact("Senders", self.check_in_words(checked));
            }
            let share = format!(", {} of the traffic ({})", percent(self.loss), self.kind);
            brief.figure(KeyFigure::new("Dropped", count(self.dropped_packets, "packet"), share));
        }
        if let Some((rate, share)) = self.mean_rate.zip(self.utilization) {
            brief.figure(goal::mean_rate(unit, rate, share));
        }
        brief.listing(bursts(unit, &self.bursts));
        if let Some(worst) = self.bursts.first() {
            senders(brief, unit, "flows of the worst", worst);
        }
        source::read(brief, Some(&self.source), None);
        for burst in self.bursts.iter().skip(1) {
            senders(
                &mut summary.details,
                unit,
                &format!("flows at {}", moment(burst.start)),
                burst,
            );
        }
        summary
    }
}

impl Microbursts {
    fn cure_in_words(&self, cure: Cure) -> String {
        let [amount, drain] = self.curing_buffer(cure);
        let buffer = format!("a buffer of {amount} ({drain})");
        match self.curing_capacity(cure) {
            Some([rate, with]) => format!("{buffer}, or a capacity of {rate}{with}, drops nothing"),
            None => {
                format!("{buffer} drops nothing; no capacity does, as {}", why_no_capacity(cure))
            }
        }
    }

    /// What the transfers made of the cures for the captured packets.
    fn check_in_words(&self, checked: CapturedCure) -> String {
        let buffer = (self.unit.amount(checked.buffer), checked.loss_with_buffer);
        let capacity =
            checked.capacity.map(|rate| self.unit.rate(rate)).zip(checked.loss_with_capacity);
        let failed = [Some(buffer), capacity].into_iter().flatten().filter(|(_, loss)| *loss > 0.0);
        let failed: Vec<_> =
            failed.map(|(cure, loss)| format!("{cure} would drop {}", percent(loss))).collect();
        if failed.is_empty() {
            return "adapt to the port, and their transfers were replayed with each cure".into();
        }
        format!(
            "speed up with the port, so what holds the captured packets is too little: {}",
            failed.join(", and ")
        )
    }

    /// The buffer that drops nothing, and the time that it takes to drain.
    fn curing_buffer(&self, cure: Cure) -> [String; 2] {
        let buffer = rounded_up(cure.buffer);
        [self.unit.amount(buffer), show_time(buffer / self.capacity)]
    }

    /// The capacity that drops nothing, and words for its buffer. One that was given as a delay
    /// grows with the link, and any other needs no words.
    fn curing_capacity(&self, cure: Cure) -> Option<[String; 2]> {
        let rate = self.unit.rate_rounded_up(cure.capacity?);
        let grown = self.is_for_delay.then(|| rounded_up(self.delay * rate));
        let with = cell(grown, |buffer| format!(" with a buffer of {}", self.unit.amount(buffer)));
        Some([self.unit.rate(rate), with])
    }
}

fn why_no_capacity(cure: Cure) -> &'static str {
    match cure.as_captured.and_then(|checked| checked.capacity) {
        Some(_) => "the senders speed up with it",
        None => "more than the buffer arrives at once",
    }
}

fn answer(found: &Microbursts) -> String {
    let unit = &found.unit;
    let capacity = unit.rate(found.capacity);
    let buffer = unit.amount(found.buffer);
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

fn bursts(unit: &Unit, bursts: &[Microburst]) -> Listing {
    let row = |burst: &Microburst| {
        let sender = burst.sender.as_ref();
        let sender =
            sender.map(|it| format!("{} ({})", it.address, percent(it.amount / burst.amount)));
        [
            Cell { code: burst.filter.clone(), ..moment(burst.start).into() },
            show_time(burst.duration).into(),
            show_time(burst.time_over_buffer).into(),
            unit.amount(burst.peak_queue).into(),
            burst.packets.to_string().into(),
            burst.dropped_packets.to_string().into(),
            sender.unwrap_or_default().into(),
        ]
    };
    let header =
        ["start", "lasted", "over buffer", "peak queue", "packets", "dropped", "main sender"];
    Listing::new(header, bursts.iter().map(row))
}

/// Who sent a burst, and how to see its packets.
fn senders(blocks: &mut Blocks, unit: &Unit, title: &str, burst: &Microburst) {
    blocks.listing(flows(unit, title, burst, SHOWN_FLOWS));
    if let Some(filter) = &burst.filter {
        blocks.aside("Wireshark", filter);
    }
}

/// The largest flows of a burst, and a row for all the others if it has more than the `most`.
fn flows(unit: &Unit, title: &str, burst: &Microburst, most: usize) -> Listing {
    let row = |name: String, protocol: String, amount: f64| {
        let share = amount / burst.amount;
        let bar = Cell { bar: Some(share), ..percent(share).into() };
        [name.into(), protocol.into(), unit.amount(amount).into(), bar]
    };
    let shown = burst.flows.iter().take(most);
    let others = burst.amount - shown.clone().map(|flow| flow.amount).sum::<f64>();
    let mut rows: Vec<_> = shown.map(|flow| row(ends(flow), protocol(flow), flow.amount)).collect();
    if burst.flows.len() > most {
        rows.push(row("all other flows".into(), String::new(), others));
    }
    Listing::new([title, "protocol", "sent", "share"], rows)
}

/// A time to the microsecond: a date in UTC if it counts from 1970, or else seconds.
fn moment(seconds: f64) -> String {
    let micros = (seconds * 1e6).round();
    match show_clock((micros / 1e6).floor()) {
        date if date.contains(':') => format!("{date}.{:06} UTC", micros.rem_euclid(1e6)),
        _ => format!("{seconds:.6} s"),
    }
}

/// Where a flow is from and where it goes, such as `[2001:db8::1]:443 > [2001:db8::2]:50030`.
fn ends(flow: &BurstFlow) -> String {
    let ends = [(&flow.src, flow.src_port), (&flow.dst, flow.dst_port)].map(|end| match end {
        (None, _) => "unknown".into(),
        (Some(address), None) => address.clone(),
        (Some(address), Some(port)) if address.contains(':') => format!("[{address}]:{port}"),
        (Some(address), Some(port)) => format!("{address}:{port}"),
    });
    ends.join(" > ")
}

/// The name of a flow's protocol, or its number if it is a rare one.
fn protocol(flow: &BurstFlow) -> String {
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
