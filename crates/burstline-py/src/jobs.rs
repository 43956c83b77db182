//! The jobs that work on inputs and need no study.

use burstline::{
    BinOptions, EachOptions, GenerateOptions, Model, Origin, Setting, Spelling, Unit, Warning,
    check_outputs, generate_in_memory, parse_time,
};
use pyo3::prelude::*;
use serde::Serialize;

use crate::forms::{Forms, Kept};
use crate::inputs::{Held, Sources, inputs};
use crate::keywords::whole;
use crate::runner::{self, Call};

#[pyfunction]
pub fn size_each(py: Python, sources: Sources, call: Call) -> PyResult<Forms> {
    let (inputs, keywords) = (inputs(sources)?, &call.keywords);
    call.run(py, |effort| {
        let (mut options, output) = (EachOptions::default(), keywords.table_file());
        check_outputs(&inputs, output.as_ref())?;
        options.size = keywords.request_by_one_method(effort)?;
        options.reading = keywords.reading(None)?;
        options.by = keywords.one(Setting::By, str::parse)?;
        let links = burstline::size_each(&inputs, &options)?;
        // A file of CSV is the same whichever front end wrote it.
        output.iter().try_for_each(|path| links.save_csv(path, Spelling::Command))?;
        Forms::new(&links, output.as_deref())?
            .with_csv(|out| links.write_csv(out, Spelling::Command))
    })
}

#[pyfunction]
pub fn bin(py: Python, sources: Sources, call: Call) -> PyResult<Forms> {
    /// The JSON without the amounts, which Python gets as an array.
    #[derive(Serialize)]
    struct Fields<'a> {
        source: &'a Origin,
        start: f64,
        slot: f64,
        warnings: &'a [Warning],
    }
    let inputs = inputs(sources)?;
    call.run(py, |effort| {
        let mut options = BinOptions::default();
        (options.reading, options.effort) = (call.keywords.reading(None)?, effort);
        options.output = call.keywords.table_file();
        let binned = burstline::bin(&inputs, &options)?;
        let (source, warnings) = (binned.trace.origin(), binned.trace.warnings());
        let fields = Fields { source, start: source.start, slot: source.slot, warnings };
        let mut forms = Forms::with_fields(&binned, &fields, options.output.as_deref())?;
        forms.trace = Some(Kept(binned.trace));
        Ok(forms)
    })
}

#[pyfunction]
pub fn generate(py: Python, sources: Sources, call: Call) -> PyResult<Forms> {
    // A model that Python holds keeps what it prepared for its last sample, which its file lacks.
    let held = match &sources[..] {
        [(_, Held::Model(model))] => Some(model.get().0.clone()),
        _ => None,
    };
    let (inputs, keywords) = (inputs(sources)?, &call.keywords);
    let bytes = |text: &str| whole(&Unit::bytes().parse_amount(text)?.to_string(), 0..=u64::MAX);
    call.run(py, |effort| {
        let mut options = GenerateOptions::default();
        options.slots = keywords.whole(Setting::Slots)?;
        options.duration = keywords.one(Setting::Duration, parse_time)?;
        options.packet_size = keywords.one(Setting::PacketSize, bytes)?;
        options.snap_length = keywords.one(Setting::SnapLength, bytes)?;
        (options.output, options.effort) = (keywords.table_file(), effort);
        let model = held.map_or_else(|| Model::from_inputs(&inputs), Ok)?;
        if let Some(path) = &options.output {
            check_outputs(&inputs, [path])?;
            return Forms::new(&burstline::generate(&model, &options)?, None);
        }
        let (generated, trace) = generate_in_memory(&model, &options)?;
        let mut forms = Forms::new(&generated, None)?;
        forms.trace = Some(Kept(trace));
        Ok(forms)
    })
}

/// Does one unit of work that another call shared out.
#[pyfunction]
pub fn work(py: Python, unit: &[u8], threads: usize) -> PyResult<Vec<u8>> {
    runner::run(py, Some(threads), || burstline::work(unit))
}
