//! When a port's queue passed its buffer, who filled it, and what would have cured it.

mod capture;
mod course;
mod cure;
mod document;
mod flows;
mod periods;
mod request;
mod result;
mod wireshark;

pub use self::capture::Capture;
pub(crate) use self::course::Course;
pub use self::flows::{BurstFlow, BurstSender};
pub use self::request::MicroburstsRequest;
pub use self::result::{CapturedCure, Cure, Microburst, Microbursts};
use super::directions::directed;
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse, require_non_negative, require_positive};
use crate::load::packets::queue::{NANOS_PER_SECOND, PacketQueue, Port, share};
use crate::queue::{Kind, LARGEST_LINK};
use crate::study::{Source, Study};
use crate::trace::Trace;
use crate::warning::SizingWarning;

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

/// The microbursts of a capture at a port, the flows that caused them, and their cure.
///
/// ```
/// use burstline::{Capture, Effort, Input, MicroburstOptions, ReadOptions, microbursts};
///
/// let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
/// let capture = Capture::from_inputs(&[packets], &ReadOptions::default(), &Effort::default())?;
/// let mut port = MicroburstOptions::default();
/// port.capacity = capture.unit().parse_rate("1Mbit/s")?;
/// port.buffer = Some(2000.0);
/// let found = microbursts(&capture, &port)?;
/// assert_eq!((found.count, found.bursts[0].peak_queue), (1, 2875.0));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn microbursts(capture: &Capture, options: &MicroburstOptions) -> Result<Microbursts> {
    let study = Study::new(Source::Trace(capture.trace.clone()));
    study.for_each_direction(|queue| in_queue(queue.source.required_trace()?, options))
}

directed!(Microbursts, |found| [found.loss * found.source.total, found.peak_queue]);

fn in_queue(trace: &Trace, options: &MicroburstOptions) -> Result<Microbursts> {
    let port = options.port()?;
    let queue = PacketQueue::of(Some(trace))?;
    let Port { capacity, buffer } = port;
    options.effort.report("replaying", 0.0);
    let origin = trace.origin();
    let unit = trace.unit().clone();
    let mean_rate =
        Some(origin.total / queue.arrivals.measured_time()?).filter(|it| it.is_finite());
    // Each of these is a pass over every packet, so those that need no other's result run side by side.
    let (all, doubts) =
        rayon::join(|| periods::find(queue, port, options.top), || queue.doubts(port));
    let all = all?;
    options.effort.report("replaying", 0.3);
    let cure =
        || (all.count > 0).then(|| cure::find(queue, port, options.delay, all.peak)).transpose();
    let courses = || course::follow(queue, port, origin.duration * NANOS_PER_SECOND, &all.worst);
    let (cure, (flows, courses)) =
        rayon::join(cure, || rayon::join(|| flows::of(queue, &all.worst), courses));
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
        direction: None,
        directions: Vec::new(),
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
        if capacity.max(buffer).max(capacity.recip()) > LARGEST_LINK {
            refuse!(
                BadOption,
                "no port has such a {} and such a {}; check their units",
                Setting::Capacity,
                Setting::Buffer
            );
        }
        if self.top == 0 {
            refuse!(BadOption, "{} is 0; give 1 or more", Setting::Top);
        }
        Ok(Port { capacity, buffer })
    }
}
