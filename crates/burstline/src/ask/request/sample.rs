//! Polls and their sample, read with one set of options.

use std::mem::take;
use std::sync::Arc;

use super::{Argument, Files, Takes};
use crate::advice::clashes_with_sample;
use crate::effort::Effort;
use crate::error::{Cause, Error, Job, Result, Setting, input_error, refuse, text};
use crate::load::sample::Sample;
use crate::read::{Input, ReadOptions};
use crate::study::Study;
use crate::trace::Trace;

/// The files of a short, fine measurement of the link whose polls a request reads.
///
/// The options that choose and count packets are then for the sample, and all others for the polls.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct SampleFiles {
    /// Each file is read by itself, also in a folder.
    pub inputs: Vec<Input>,
    /// The length of a slot in them.
    pub slot: Option<f64>,
}

impl Takes for SampleFiles {
    fn take(&mut self, argument: &Argument) -> Result<bool> {
        match argument.option {
            Setting::Sample => self.inputs.push(argument.to_input()),
            Setting::SampleSlot => self.slot = Some(argument.time()?),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl SampleFiles {
    /// Refuses a sample for many links, and a slot with no sample.
    pub(crate) fn check(&self, is_for_many: bool) -> Result<()> {
        if self.inputs.is_empty() && self.slot.is_some() {
            refuse!(
                BadOption,
                "{} is for a sample; give {} too, or leave it out",
                Setting::SampleSlot,
                Setting::Sample
            );
        }
        if is_for_many && !self.inputs.is_empty() {
            return clashes_with_sample(Setting::Each);
        }
        Ok(())
    }

    /// Reads a request's source, and its sample if it has one.
    pub(crate) fn open(
        &self,
        files: &Files,
        reading: &ReadOptions,
        effort: &Effort,
    ) -> Result<(Arc<Study>, Option<Sample>)> {
        self.check(false)?;
        if self.inputs.is_empty() {
            return Ok((files.open(reading, effort)?, None));
        }
        let (for_polls, for_sample) = divide(reading);
        let has_slot = reading.slot.is_some();
        let study = match files.open(&for_polls, effort) {
            Err(error) if has_slot && matches!(error.cause(), Cause::TooLarge { .. }) => {
                return Err(slot_is_for_polls());
            }
            study => study?,
        };
        if let Some(trace) = study.source.trace() {
            if trace.origin().selection.is_some() {
                refuse!(
                    WrongSource,
                    "the source is a capture, which needs no {}; give the link's polls as the source, \
                     and the capture as the sample",
                    Setting::Sample
                );
            } else if has_slot && trace.tick() > Some(trace.slot()) {
                return Err(slot_is_for_polls());
            }
        }
        let sample = self.read(&ReadOptions { slot: self.slot, ..for_sample }, effort)?;
        Ok((study, Some(sample)))
    }

    fn read(&self, reading: &ReadOptions, effort: &Effort) -> Result<Sample> {
        let mut pieces = Vec::new();
        for input in &self.inputs {
            for file in input.files_within()?.unwrap_or_else(|| vec![input.clone()]) {
                let trace = Trace::from_inputs(std::slice::from_ref(&file), reading, effort);
                pieces.push((file.name().to_owned(), trace.map_err(in_sample)?));
            }
        }
        Sample::new(pieces)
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
