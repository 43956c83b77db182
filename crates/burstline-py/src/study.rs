//! A source that has been read, and that keeps what is found out about it.

use std::path::Path;
use std::sync::Arc;

use burstline::{
    Effort, Input, Result, Sample, Setting, SizeOptions, Source, Trace, check_outputs, parse_time,
    read_with_sample, show_time,
};
use pyo3::prelude::*;

use crate::inputs::{Sources, inputs};
use crate::keywords::Keywords;
use crate::runner::Call;

#[pyclass(frozen, module = "burstline._native")]
pub struct Study {
    study: Arc<burstline::Study>,
    /// The inputs' names and paths without their data, for a report and to keep files safe.
    inputs: Vec<Input>,
}

#[pymethods]
impl Study {
    #[new]
    fn new(py: Python, sources: Sources, call: Call) -> PyResult<Self> {
        let inputs = inputs(sources)?;
        let source = call.run(py, |effort| {
            let mut goal = SizeOptions::default();
            goal.delay = call.keywords.one(Setting::Delay, parse_time)?;
            Source::from_inputs(&inputs, &call.keywords.reading(goal.reading_delay())?, &effort)
        })?;
        // The program may move to another folder before it writes a file.
        let stub = |input: &Input| match input.path().map(std::path::absolute) {
            Some(Ok(path)) => Input::file(path),
            _ => Input::bytes(input.name(), []),
        };
        Ok(Self {
            study: Arc::new(burstline::Study::new(source)),
            inputs: inputs.iter().map(stub).collect(),
        })
    }

    /// What was read, in a few words.
    fn describe(&self) -> String {
        let (source, slot) = (self.study.source(), show_time(self.study.source().slot()));
        match source {
            Source::Trace(trace) => format!("{} slots of {slot}", trace.origin().slots),
            _ => format!("a model with slots of {slot}"),
        }
    }

    fn slot(&self) -> f64 {
        self.study.source().slot()
    }

    fn unit(&self) -> &str {
        self.study.source().unit().name()
    }
}

/// What Python asks a question about.
#[derive(FromPyObject)]
pub enum About<'py> {
    Study(Bound<'py, Study>),
    Sources(Sources<'py>),
}

/// The same in a form that needs no GIL. Sources are read only once the question has been checked.
pub struct Subject {
    pub inputs: Vec<Input>,
    pub study: Option<Arc<burstline::Study>>,
}

impl Subject {
    pub fn new(about: About) -> PyResult<Self> {
        Ok(match about {
            About::Sources(sources) => Self { inputs: inputs(sources)?, study: None },
            About::Study(held) => {
                let Study { study, inputs } = held.get();
                Self { inputs: inputs.clone(), study: Some(study.clone()) }
            }
        })
    }

    /// The study that was given, or else a new one with slots that are fine enough for `delay`.
    pub fn study(
        &self,
        keywords: &Keywords,
        delay: Option<f64>,
        effort: &Effort,
    ) -> Result<Arc<burstline::Study>> {
        self.or_read(|| Source::from_inputs(&self.inputs, &keywords.reading(delay)?, effort))
    }

    /// The same with the call's sample, if it has one, which is then what is read for `delay`.
    pub fn study_and_sample(
        &self,
        call: &Call,
        delay: Option<f64>,
        effort: &Effort,
    ) -> Result<(Arc<burstline::Study>, Option<Sample>)> {
        let slot = call.keywords.one(Setting::SampleSlot, parse_time)?;
        let reading = call.keywords.reading(delay)?;
        if let Some(study) = &self.study {
            return Ok((study.clone(), Sample::from_inputs(&call.sample, slot, &reading, effort)?));
        }
        let (source, sample) =
            read_with_sample(&self.inputs, &call.sample, slot, &reading, effort)?;
        Ok((Arc::new(burstline::Study::new(source)), sample))
    }

    /// Refuses a file that cannot be written, or that is an input or the call's sample.
    pub fn check_page(&self, call: &Call, page: &Path) -> Result<()> {
        check_outputs(&self.inputs, [page]).and_then(|()| check_outputs(&call.sample, [page]))
    }

    /// Like [`Self::study`] where a model will not do, so that the refusal names its file.
    pub fn study_of_trace(
        &self,
        keywords: &Keywords,
        delay: Option<f64>,
        effort: &Effort,
    ) -> Result<Arc<burstline::Study>> {
        self.or_read(|| {
            Trace::from_inputs(&self.inputs, &keywords.reading(delay)?, effort).map(Source::Trace)
        })
    }

    fn or_read(&self, read: impl FnOnce() -> Result<Source>) -> Result<Arc<burstline::Study>> {
        self.study.clone().map_or_else(|| Ok(Arc::new(burstline::Study::new(read()?))), Ok)
    }
}
