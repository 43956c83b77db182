//! A capture that is read with the flow of each packet.

use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::load::packets::PacketQueue;
use crate::read::{Content, Input, Labelling, ReadOptions, read_with};
use crate::trace::Trace;
use crate::units::Unit;

/// The packets of a capture with the flow of each, for [`microbursts`](crate::microbursts).
///
/// They lie in temporary files, which take up to 83 bytes for each packet. A
/// table with a row for each packet will do too, but has no flows.
#[derive(Debug, Clone)]
pub struct Capture {
    pub(crate) trace: Trace,
}

impl Capture {
    /// Reads inputs as one capture. `effort` hears of the progress.
    ///
    /// ```
    /// use burstline::{Capture, Effort, Input, ReadOptions};
    ///
    /// let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
    /// Capture::from_inputs(&[packets], &ReadOptions::default(), &Effort::default())?;
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_inputs(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Result<Self> {
        if options.speed.is_some() {
            refuse!(
                BadOption,
                "{} leaves out slots, and every packet counts here; give the port's speed as {}",
                Setting::Speed,
                Setting::Capacity
            );
        }
        let options = ReadOptions { labelling: Some(Labelling::Flows), ..options.clone() };
        let trace = match read_with(inputs, &options, effort)? {
            Content::Trace(trace) => Some(trace),
            Content::Model(_) => None,
        };
        let queue = PacketQueue::of(trace.as_ref()).map_err(|it| it.in_file(inputs[0].name()))?;
        Ok(Self { trace: queue.trace.clone() })
    }

    /// What the amounts count: bytes, unless the options for reading say otherwise.
    ///
    /// ```
    /// # use burstline::*;
    /// let packets = Input::bytes("packets", "time,bytes\n0,1500\n0.001,1500\n0.5,64\n");
    /// let capture = Capture::from_inputs(&[packets], &ReadOptions::default(), &Effort::default())?;
    /// assert_eq!(capture.unit().parse_rate("1Gbps")?, 125e6);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn unit(&self) -> &Unit {
        self.trace.unit()
    }
}
