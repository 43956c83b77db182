//! The command `generate`, from its inputs to its outputs.

use crate::ask::request::{Answer, Argument, Files, Request, whole};
use crate::effort::Effort;
use crate::error::{Job, Result, Setting, input_error};
use crate::model::{GenerateOptions, generate, generate_in_memory};
use crate::study::Source;
use crate::units::Unit;

/// All that `generate` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct GenerateRequest {
    /// The model, and the file for its traffic: .csv, .npy or .pcap.
    pub files: Files,
    /// How much to draw. Its `output` is replaced by that of `files`.
    pub options: GenerateOptions,
    /// Whether traffic that goes to no file is kept in the answer, and not written to standard output.
    pub in_memory: bool,
}

impl Request for GenerateRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Slots => self.options.slots = Some(argument.parse(whole)?),
            Setting::Duration => self.options.duration = Some(argument.time()?),
            Setting::PacketSize => self.options.packet_size = Some(argument.parse(whole_bytes)?),
            Setting::SnapLength => self.options.snap_length = Some(argument.parse(whole_bytes)?),
            _ => argument.give_to(&mut [&mut self.options.effort, &mut self.files])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(&[], &[])?;
        let no_model = || {
            let name = self.files.inputs.first().map_or("the study", |input| input.name());
            let error =
                input_error!(WrongSource, "this is a trace; make a model of it with {}", Job::Fit);
            error.in_file(name)
        };
        // Only a trace has faults that an option for reading would mend.
        let study = self.files.open(&self.files.reading, &Effort::default());
        let study = study.map_err(|error| error.option().map_or(error, |_| no_model()))?;
        let Source::Model(model) = &study.source else { return Err(no_model()) };
        let options = GenerateOptions { output: self.files.output.clone(), ..self.options.clone() };
        if options.output.is_some() || !self.in_memory {
            return Ok(Answer::new(generate(model, &options)?));
        }
        let (generated, trace) = generate_in_memory(model, &options)?;
        let mut answer = Answer::new(generated);
        answer.trace = Some(trace);
        Ok(answer)
    }
}

fn whole_bytes(text: &str) -> Result<u32> {
    whole(&Unit::bytes().parse_amount(text)?.to_string())
}
