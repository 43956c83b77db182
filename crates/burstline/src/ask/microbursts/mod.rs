//! When a port's queue passed its buffer, who filled it, and what would have cured it.

mod capture;
mod course;
pub(crate) mod document;
mod flows;
mod periods;
mod request;
mod wireshark;

use serde::Serialize;

pub use self::capture::Capture;
pub(crate) use self::course::Course;
pub use self::flows::{BurstFlow, BurstSender};
pub use self::request::MicroburstsRequest;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse, require_non_negative, require_positive};
use crate::load::packets::queue::{NANOS_PER_SECOND, PacketQueue, Port, share};
use crate::queue::Kind;
use crate::trace::Origin;
use crate::units::Unit;
use crate::warning::{SizingWarning, Warning};

/// A capacity or a buffer beyond this is a slip, and the arithmetic is not safe for it.
const LARGEST_FIGURE: f64 = 1e60;

/// The port that [`microbursts`] is asked about, in seconds and the capture's unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct MicroburstOptions {
    /// The amount that the port sends each second.
    pub capacity: f64,
    /// Its buffer. Give this or `delay`.
    pub buffer: Option<f64>,
    /// Its buffer, as the seconds that it takes to drain.
    pub delay: Option<f64>,
    /// How many of the worst bursts to list; 20 by default.
    pub top: usize,
    /// Who hears of the progress.
    pub effort: Effort,
}

impl Default for MicroburstOptions {
    fn default() -> Self {
        Self { capacity: 0.0, buffer: None, delay: None, top: 20, effort: Effort::default() }
    }
}

/// What [`microbursts`] found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Microbursts {
    /// How the capture was read.
    pub source: Origin,
    /// What the amounts count.
    pub unit: Unit,
    /// The amount that the port sends each second.
    pub capacity: f64,
    /// Its buffer.
    pub buffer: f64,
    /// The seconds that a full buffer takes to drain.
    pub delay: f64,
    /// The mean amount that arrives each second, or `None` if all arrive at one instant.
    pub mean_rate: Option<f64>,
    /// The mean rate over the capacity.
    pub utilization: Option<f64>,
    /// What kind of answer this is: a measurement.
    pub kind: Kind,
    /// The number of microbursts, listed or not.
    pub count: u64,
    /// The largest backlog of a queue with no limit.
    pub peak_queue: f64,
    /// The seconds for which that queue was past the buffer.
    pub time_over_buffer: f64,
    /// The packets that the port drops.
    pub dropped_packets: u64,
    /// Their share of the capture's amount.
    pub loss: f64,
    /// What would have dropped nothing, or `None` if nothing was dropped.
    pub cure: Option<Cure>,
    /// The worst microbursts, the highest peak first.
    pub bursts: Vec<Microburst>,
    /// Whether the buffer was given as a delay.
    #[serde(skip)]
    pub(crate) is_for_delay: bool,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
    /// The queue over the whole capture, and then over each of the first bursts.
    #[serde(skip)]
    pub(crate) courses: Vec<Course>,
}

/// Two changes, each of which alone would have dropped nothing. Neither has a margin.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cure {
    /// The least buffer, at the same capacity.
    pub buffer: f64,
    /// The least capacity, with the same buffer, or the same delay if that was given. It is `None`
    /// if more than the buffer arrives at one instant.
    pub capacity: Option<f64>,
}

/// A stretch in which a queue with no limit is never empty, and passes the buffer.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Microburst {
    /// When its first packet arrives, in seconds on the capture's own clock.
    pub start: f64,
    /// The seconds until the queue is empty again.
    pub duration: f64,
    /// The largest backlog.
    pub peak_queue: f64,
    /// The seconds for which the backlog is past the buffer.
    pub time_over_buffer: f64,
    /// The amount that arrives.
    pub amount: f64,
    /// The number of packets that arrive.
    pub packets: u64,
    /// The number of them that the port drops.
    pub dropped_packets: u64,
    /// The address that sent the most, over all its flows.
    pub sender: Option<BurstSender>,
    /// The hundred largest flows, the largest first.
    pub flows: Vec<BurstFlow>,
    /// A display filter that shows its packets in Wireshark, if the source is a capture.
    pub filter: Option<String>,
}

/// The microbursts of a capture at a port, the flows that caused them, and their cure.
///
/// ```
/// use burstline::{Capture, Effort, Input, MicroburstOptions, ReadOptions, microbursts};
///
/// let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
/// let capture = Capture::from_inputs(&[packets], &ReadOptions::default(), &Effort::default())?;
/// let mut port = MicroburstOptions::default();
/// (port.capacity, port.buffer) = (capture.unit().parse_rate("1Mbit/s")?, Some(2000.0));
/// let found = microbursts(&capture, &port)?;
/// assert_eq!((found.count, found.bursts[0].peak_queue), (1, 2875.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn microbursts(capture: &Capture, options: &MicroburstOptions) -> Result<Microbursts> {
    let (trace, port) = (&capture.trace, options.port()?);
    let (queue, Port { capacity, buffer }) = (PacketQueue::of(Some(trace))?, port);
    options.effort.report("replaying", 0.0);
    let (origin, unit) = (trace.origin(), trace.unit().clone());
    let mean_rate =
        Some(origin.total / queue.arrivals.measured_time()?).filter(|it| it.is_finite());
    // Each of these is a pass over every packet, so those that need no other's result run side by side.
    let (all, doubts) =
        rayon::join(|| periods::find(queue, port, options.top), || queue.doubts(port));
    let all = all?;
    options.effort.report("replaying", 0.3);
    let cure = || {
        let fixed = if options.delay.is_some() { 0.0 } else { buffer };
        let capacity = queue.capacity_without_loss(capacity, fixed, options.delay.unwrap_or(0.0));
        capacity.map(|capacity| Cure { buffer: all.peak, capacity })
    };
    let courses = || course::follow(queue, port, origin.duration * NANOS_PER_SECOND, &all.worst);
    let (cure, (flows, courses)) = rayon::join(
        || (all.count > 0).then(cure).transpose(),
        || rayon::join(|| flows::of(queue, &all.worst), courses),
    );
    let burst = |(period, (sender, flows)): (&periods::Period, _)| Microburst {
        start: trace.time_at(period.first),
        duration: period.amount / capacity,
        peak_queue: period.peak,
        time_over_buffer: period.sent_while_over / capacity,
        amount: period.amount,
        packets: period.packets,
        dropped_packets: period.dropped_packets,
        sender,
        flows,
        filter: wireshark::filter(queue, period),
    };
    let bursts = all.worst.iter().zip(flows?).map(burst).collect();
    let mut warnings = [trace.warnings().to_vec(), doubts?].concat();
    if let Some(mean_rate) = mean_rate.filter(|&rate| rate >= capacity) {
        warnings.push(SizingWarning::Overloaded { mean_rate, capacity, unit: unit.clone() }.into());
    }
    Ok(Microbursts {
        source: origin.clone(),
        unit,
        capacity,
        buffer,
        delay: options.delay.unwrap_or(buffer / capacity),
        mean_rate,
        utilization: mean_rate.map(|rate| rate / capacity),
        kind: Kind::Measurement,
        count: all.count,
        peak_queue: all.peak,
        time_over_buffer: all.sent_while_over / capacity,
        dropped_packets: all.dropped_packets,
        loss: share(all.dropped, origin.total),
        cure: cure?,
        is_for_delay: options.delay.is_some(),
        bursts,
        warnings,
        courses: courses?,
    })
}

impl MicroburstOptions {
    fn port(&self) -> Result<Port> {
        let capacity = require_positive(Setting::Capacity, self.capacity)?;
        let buffer = match (self.buffer, self.delay) {
            (Some(buffer), None) => require_non_negative(Setting::Buffer, buffer)?,
            (None, Some(delay)) => require_non_negative(Setting::Delay, delay)? * capacity,
            _ => refuse!(
                BadOption,
                "give the port's buffer with one of {} and {}",
                Setting::Buffer,
                Setting::Delay
            ),
        };
        if capacity.max(buffer).max(capacity.recip()) > LARGEST_FIGURE {
            refuse!(
                BadOption,
                "no port has such a {} and such a {}; check their units",
                Setting::Capacity,
                Setting::Buffer
            );
        } else if self.top == 0 {
            refuse!(BadOption, "{} is 0; give 1 or more", Setting::Top);
        }
        Ok(Port { capacity, buffer })
    }
}
