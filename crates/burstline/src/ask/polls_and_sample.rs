//! Polls and their sample, read with one set of options.

use std::mem::take;

use crate::effort::Effort;
use crate::error::{Cause, Error, Job, Result, Setting, input_error, refuse, text};
use crate::load::sample::Sample;
use crate::read::Input;
use crate::read::ReadOptions;
use crate::study::Source;
use crate::trace::Trace;

/// Reads polls, and a sample of the same link. With no `samples` it is [`Source::from_inputs`].
///
/// The options that choose and count packets, and `delay`, are for the sample. All others are for the
/// polls. Each input of the sample is read by itself, in slots of `sample_slot` if that is given.
///
/// ```
/// use burstline::{Effort, Input, ReadOptions, SizeOptions, read_with_sample, size};
///
/// let polls = Input::bytes("polls", "time,In (kbit/s)\n0,8\n60,8\n120,8\n");
/// let fine = Input::bytes("fine", format!("bytes\n{}", "0\n2000\n".repeat(30)));
/// let (reading, effort) = (ReadOptions::default(), Effort::default());
/// let (source, sample) = read_with_sample(&[polls], &[fine], Some(1.0), &reading, &effort)?;
///
/// let mut options = SizeOptions::default();
/// (options.buffer, options.sample) = (Some(0.0), sample);
/// assert!((size(&source, &options)?.capacity - 16_000.0).abs() < 20.0);
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn read_with_sample(
    polls: &[Input],
    samples: &[Input],
    sample_slot: Option<f64>,
    options: &ReadOptions,
    effort: &Effort,
) -> Result<(Source, Option<Sample>)> {
    if samples.is_empty() {
        let sample = Sample::from_inputs(samples, sample_slot, options, effort)?;
        return Ok((Source::from_inputs(polls, options, effort)?, sample));
    }
    let (for_polls, for_sample) = divide(options);
    let source = match Source::from_inputs(polls, &for_polls, effort) {
        Err(error) if options.slot.is_some() && matches!(error.cause(), Cause::TooLarge { .. }) => {
            return Err(slot_is_for_polls());
        }
        source => source?,
    };
    if let Source::Trace(trace) = &source {
        if trace.origin().selection.is_some() {
            refuse!(
                WrongSource,
                "the source is a capture, which needs no {}; give the link's polls as the source, \
                 and the capture as the sample",
                Setting::Sample
            );
        } else if options.slot.is_some() && trace.tick() > Some(trace.slot()) {
            return Err(slot_is_for_polls());
        }
    }
    Ok((source, Sample::from_inputs(samples, sample_slot, &for_sample, effort)?))
}

impl Sample {
    /// Reads each file by itself, also in a folder, for polls that have been read already. With no input it gives
    /// `None`. Of `options` it takes only those that [`read_with_sample`] gives to a sample.
    ///
    /// ```
    /// use burstline::{Effort, Input, ReadOptions, Sample};
    ///
    /// let fine = Input::bytes("fine", "bytes\n0\n2000\n500\n");
    /// let (reading, effort) = (ReadOptions::default(), Effort::default());
    /// assert!(Sample::from_inputs(&[fine], Some(0.001), &reading, &effort)?.is_some());
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_inputs(
        inputs: &[Input],
        slot: Option<f64>,
        options: &ReadOptions,
        effort: &Effort,
    ) -> Result<Option<Self>> {
        match (inputs, slot) {
            ([], None) => return Ok(None),
            ([], Some(_)) => refuse!(
                BadOption,
                "{} is for a sample; give {} too, or leave it out",
                Setting::SampleSlot,
                Setting::Sample
            ),
            _ => {}
        }
        let options = ReadOptions { slot, ..divide(options).1 };
        let mut pieces = Vec::new();
        for input in inputs {
            for file in input.files_within()?.unwrap_or_else(|| vec![input.clone()]) {
                let trace = Trace::from_inputs(std::slice::from_ref(&file), &options, effort);
                pieces.push((file.name().to_owned(), trace.map_err(in_sample)?));
            }
        }
        Self::new(pieces).map(Some)
    }
}

/// The options for the polls, and those for the sample.
fn divide(options: &ReadOptions) -> (ReadOptions, ReadOptions) {
    let mut polls = options.clone();
    let sample = ReadOptions {
        interface: take(&mut polls.interface),
        src: take(&mut polls.src),
        dst: take(&mut polls.dst),
        port: take(&mut polls.port),
        vlan: take(&mut polls.vlan),
        dscp: take(&mut polls.dscp),
        overhead: take(&mut polls.overhead),
        count: take(&mut polls.count),
        delay: take(&mut polls.delay),
        ..ReadOptions::default()
    };
    (polls, sample)
}

fn slot_is_for_polls() -> Error {
    input_error!(
        BadOption,
        "{} is for the polls, and is too fine for them; give the sample's as {}",
        Setting::Slot,
        Setting::SampleSlot
    )
}

/// A reader's remedy may name an option that goes to the polls, so the error says what to do instead.
fn in_sample(error: Error) -> Error {
    use Setting::*;
    match error.option() {
        Some(Slot) => error.with_note(text!("for a sample, that option is {}", SampleSlot)),
        Some(
            ReadAs | Column | TimeColumn | Sheet | Unit | TimeUnit | DateOrder | Decimal | Query,
        ) => error.with_note(text!(
            "that option goes to the polls here, so use it to save the sample as a table with {}",
            Job::Bin
        )),
        _ => error,
    }
}
