//! Synthetic traffic from a model, streamed.

mod csv;
mod npy;
mod pcap;

use std::io::Write;
use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Serialize;

use self::pcap::Capture;
pub use self::pcap::Packets;
use super::bursts::Bursts;
use super::{Model, Part};
use crate::effort::Effort;
use crate::error::{Job, Result, Setting, input_error, refuse, require_positive};
use crate::numeric::random::Random;
use crate::output::write_whole;
use crate::trace::{Origin, Trace};
use crate::units::{Unit, show_number};
use crate::warning::Warning;

/// Slots drawn at once.
const STRETCH: u64 = 1 << 16;
/// Independent streams drawn side by side, whatever the number of threads.
const STREAMS: usize = 8;
/// About a day's work for one core.
const MOST_WORK: f64 = 2e13;
/// The work in one stretch, which is some tenths of a second, and the fewest slots worth a stretch.
const STRETCH_WORK: f64 = 1e8;
const SHORTEST_STRETCH: u64 = 64;
/// A duration that rounding put a hair above a whole number of slots gets no further slot.
const ROUNDING: f64 = 1.0 - 1e-12;

/// How much traffic to [`generate`], and where to.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The number of slots. Give this or `duration`.
    pub slots: Option<u64>,
    /// The length in seconds, which is rounded up to whole slots.
    pub duration: Option<f64>,
    /// The file to write, whose extension is `csv`, `npy` or `pcap`, or `None` for CSV on standard
    /// output.
    pub output: Option<PathBuf>,
    /// For a capture, the length of each packet in bytes, with its Ethernet header; 1500 by default.
    pub packet_size: Option<u32>,
    /// For a capture, the most bytes of each packet to store; all of them by default.
    pub snap_length: Option<u32>,
    /// The seed, and who hears of the progress.
    pub effort: Effort,
}

impl GenerateOptions {
    fn slots_of(&self, model: &Model) -> Result<u64> {
        let slots = match (self.slots, self.duration) {
            (Some(slots), None) => slots,
            (None, Some(duration)) => {
                let duration = require_positive(Setting::Duration, duration)?;
                (duration / model.slot * ROUNDING).ceil() as u64
            }
            _ => refuse!(
                BadOption,
                "say how much to generate with one of {} and {}",
                Setting::Slots,
                Setting::Duration
            ),
        };
        check_length(model, slots)?;
        Ok(slots)
    }
}

/// What [`generate`] wrote.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// The file, or `None` for standard output.
    pub output: Option<String>,
    /// The file's format.
    pub format: String,
    /// What the amounts count.
    pub unit: Unit,
    /// The length of a slot, in seconds.
    pub slot: f64,
    /// The number of slots.
    pub slots: u64,
    /// The seconds that the slots cover.
    pub duration: f64,
    /// The sum of the amounts, or of the packets of a capture.
    pub total: f64,
    /// The mean amount per second of this sample.
    pub mean_rate: f64,
    /// The mean amount per second of the model.
    pub model_mean_rate: f64,
    /// The packets, if the file is a capture. In JSON its fields stand beside the others.
    #[serde(flatten)]
    pub capture: Option<Packets>,
    /// The seed that gives these amounts again.
    pub seed: u64,
    /// Reasons for doubt.
    pub warnings: Vec<Warning>,
}

/// Writes synthetic traffic as CSV with the columns `time,amount`, as a NumPy array of the amounts,
/// or as a capture.
///
/// Gaussian components are drawn whole, in memory, up to 2^26 slots. All others are streamed. In a
/// capture, amounts with no unit are bytes, and each of a unit such as `requests` is one packet.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// use burstline::{GenerateOptions, Model, Ppbp, Unit, generate};
///
/// let model = Model::new(0.01, Unit::bytes(), vec![Ppbp::new(50.0, 1e5, 0.02, 1.5)?.into()])?;
/// let mut options = GenerateOptions::default();
/// options.duration = Some(2.0);
/// options.output = Some(folder.path().join("traffic.pcap"));
/// assert_eq!(generate(&model, &options)?.slots, 200);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn generate(model: &Model, options: &GenerateOptions) -> Result<Generated> {
    let slots = options.slots_of(model)?;
    let mut format = Format::new(model, slots, options)?;
    let name = format.name();
    let mut write = |out: &mut dyn Write| format.write(model, slots, &options.effort, out);
    let total = match options.output.as_deref() {
        Some(path) => write_whole(path, write)?,
        None => write(&mut std::io::stdout().lock())?,
    };
    let (capture, total, warnings) = match format {
        Format::Pcap(capture) => {
            let (packets, total, warnings) = capture.finish(&model.unit);
            (Some(packets), total, warnings)
        }
        _ => (None, total, Vec::new()),
    };
    let output = options.output.as_ref().map(|path| path.display().to_string());
    Ok(Generated {
        output,
        capture,
        warnings,
        ..Generated::new(model, name, slots, total, options)
    })
}

/// Like [`generate`], but the amounts are kept as a trace. `options` must name no file.
///
/// ```
/// use burstline::{Constant, GenerateOptions, Model, Unit, generate_in_memory};
///
/// let model = Model::new(0.5, Unit::bytes(), vec![Constant::new(100.0).into()])?;
/// let mut options = GenerateOptions::default();
/// options.duration = Some(1.0);
/// let (generated, trace) = generate_in_memory(&model, &options)?;
/// assert_eq!((generated.total, trace.amounts()), (100.0, &[50.0, 50.0][..]));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn generate_in_memory(model: &Model, options: &GenerateOptions) -> Result<(Generated, Trace)> {
    if options.output.is_some() {
        refuse!(
            BadOption,
            "traffic that is kept in memory goes to no file; leave out {}, or use {}",
            Setting::Output,
            Job::Generate
        );
    }
    let slots = options.slots_of(model)?;
    // This refuses the options that only a capture takes.
    Format::new(model, slots, options)?;
    let trace = model.sample(usize::try_from(slots).unwrap_or(usize::MAX), options.effort.seed)?;
    let Origin { format, total, .. } = trace.origin();
    Ok((Generated::new(model, format, slots, *total, options), trace))
}

impl Generated {
    fn new(model: &Model, format: &str, slots: u64, total: f64, options: &GenerateOptions) -> Self {
        let duration = slots as f64 * model.slot;
        Self {
            output: None,
            format: format.into(),
            unit: model.unit.clone(),
            slot: model.slot,
            slots,
            duration,
            total,
            mean_rate: total / duration,
            model_mean_rate: model.mean_rate(),
            capture: None,
            seed: options.effort.seed,
            warnings: Vec::new(),
        }
    }
}

impl Model {
    /// A synthetic trace in memory, with the amounts that [`generate`] writes for the same seed.
    ///
    /// The model keeps what it prepared for a Gaussian trace of up to four million slots, so a
    /// second of the same length is quicker.
    ///
    /// ```
    /// use burstline::{Fgn, Model, Unit};
    ///
    /// let noise = Model::new(0.01, Unit::bytes(), vec![Fgn::new(0.8, 1e6)?.into()])?;
    /// assert_eq!(noise.sample(1000, 7)?.origin().duration, 10.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn sample(&self, slots: usize, seed: u64) -> Result<Trace> {
        check_length(self, slots as u64)?;
        if let Some(gaussian) = self.traffic.only_gaussian() {
            let sampler = self.last_sampler.get(gaussian, slots)?;
            let mut amounts = sampler.whole(slots, &mut Random::new(seed, "generate", 0));
            for amount in &mut amounts {
                *amount += self.traffic.constant;
            }
            return Trace::from_amounts(amounts, self.slot, self.unit.clone());
        }
        let mut amounts = Vec::new();
        if amounts.try_reserve_exact(slots).is_err() {
            refuse!(
                TooLarge { limit: slots - 1 },
                "{slots} slots do not fit in memory; generate them to a file"
            );
        }
        let keep = |stretch: &[f64]| {
            amounts.extend_from_slice(stretch);
            Ok(())
        };
        stream(self, slots as u64, seed, keep)?;
        Trace::from_amounts(amounts, self.slot, self.unit.clone())
    }
}

fn check_length(model: &Model, slots: u64) -> Result<()> {
    let per_slot = 1.0 + model.traffic.sum(|part| part.arrivals().unwrap_or(1.0));
    let most = (MOST_WORK / per_slot).floor();
    if slots == 0 {
        refuse!(
            OutOfRange { value: 0, low: 1, high: most },
            "{} is 0; ask for at least one",
            Setting::Slots
        );
    } else if slots as f64 > most {
        refuse!(
            TooLarge { limit: most },
            "{slots} slots of this model would take days to draw; ask for at most {}",
            show_number(most)
        );
    }
    Ok(())
}

/// A kind of file, with what it needs to carry from one stretch to the next.
enum Format {
    Csv,
    Npy,
    Pcap(Capture),
}

impl Format {
    fn new(model: &Model, slots: u64, options: &GenerateOptions) -> Result<Self> {
        let path = options.output.as_deref().unwrap_or(Path::new(""));
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        match extension.as_str() {
            "pcap" | "cap" => Ok(Self::Pcap(Capture::new(model, slots, options)?)),
            _ if options.packet_size.or(options.snap_length).is_some() => {
                refuse!(
                    BadOption,
                    "{} and {} are for captures; name a .pcap file with {}",
                    Setting::PacketSize,
                    Setting::SnapLength,
                    Setting::Output
                )
            }
            "" | "csv" | "txt" => Ok(Self::Csv),
            "npy" => Ok(Self::Npy),
            _ => Err(input_error!(
                Unwritable,
                "traffic cannot be written as .{extension}; name a .csv, .npy or .pcap file"
            )
            .in_file(path.display())),
        }
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Csv => "csv",
            Self::Npy => "npy",
            Self::Pcap(_) => "pcap",
        }
    }

    /// Writes the whole file, and returns the sum of the amounts drawn.
    fn write(
        &mut self,
        model: &Model,
        slots: u64,
        effort: &Effort,
        out: &mut dyn Write,
    ) -> Result<f64> {
        let mut header = match self {
            Self::Csv => Trace::csv_header(model.unit()).into_bytes(),
            Self::Npy => npy::header(slots),
            Self::Pcap(capture) => capture.header(),
        };
        let mut done = 0;
        let mut total = 0.0;
        effort.report("generating", 0.0);
        stream(model, slots, effort.seed, |amounts| {
            // The header waits for the first amounts, so that a refusal writes nothing to a pipe.
            out.write_all(&std::mem::take(&mut header))?;
            match self {
                Self::Csv => csv::write(out, model.slot, done, amounts),
                Self::Npy => npy::write(out, amounts),
                Self::Pcap(capture) => capture.write(out, done, amounts),
            }?;
            done += amounts.len() as u64;
            total += amounts.iter().sum::<f64>();
            effort.report("generating", done as f64 / slots as f64);
            Ok(())
        })?;
        Ok(total)
    }
}

/// Hands consecutive stretches of one path to `take`.
fn stream(
    model: &Model,
    slots: u64,
    seed: u64,
    mut take: impl FnMut(&[f64]) -> Result<()>,
) -> Result<()> {
    let parts = model.traffic.parts.iter().flat_map(split);
    let samplers = parts.map(|part| part.sampler(slots)).collect::<Result<Vec<_>>>()?;
    let randoms = (0..).map(|index| Random::new(seed, "generate", index));
    let mut streams: Vec<_> = samplers.iter().map(|sampler| sampler.start()).zip(randoms).collect();
    // Short stretches for dense traffic keep the output and the progress moving.
    let cost = samplers.iter().map(|sampler| sampler.cost()).sum::<f64>() / slots as f64;
    let stretch = ((STRETCH_WORK / cost) as u64).clamp(SHORTEST_STRETCH, STRETCH);
    for first in (0..slots).step_by(stretch as usize) {
        crate::interrupt::check();
        let length = stretch.min(slots - first) as usize;
        let mut amounts = vec![model.traffic.constant; length];
        for group in streams.chunks_mut(STREAMS) {
            let drawn = group.par_iter_mut().map(|(stream, random)| {
                let mut own = crate::memory::written_zeros(length);
                stream.add_next(&mut own, random);
                own
            });
            // Added in order, so that the rounding does not depend on the threads.
            for own in drawn.collect::<Vec<_>>() {
                for (amount, own) in amounts.iter_mut().zip(own) {
                    *amount += own;
                }
            }
        }
        take(&amounts)?;
    }
    Ok(())
}

/// Dense bursts are the sum of several thinner streams, which can be drawn side by side.
fn split(part: &Part) -> Vec<Part> {
    match part.bursts() {
        Some(bursts) if bursts.arrivals >= 4.0 * STREAMS as f64 => {
            let arrivals = bursts.arrivals / STREAMS as f64;
            vec![Part::Bursts(Bursts { arrivals, ..*bursts }); STREAMS]
        }
        _ => vec![part.clone()],
    }
}
