//! Sources from inputs of any kind.

use super::{Source, open};
use crate::effort::Effort;
use crate::error::{Job, Result, input_error};
use crate::model::Model;
use crate::read::Input;
use crate::read::ReadOptions;

impl Source {
    /// Like [`Self::open`], for inputs of any kind. `effort` hears of the progress, and several
    /// captures are binned on its cluster.
    ///
    /// ```
    /// use burstline::{Effort, Input, ReadOptions, Source};
    ///
    /// let export = Input::bytes("export", "time,In (kbit/s)\n0,8\n60,24\n");
    /// let source = Source::from_inputs(&[export], &ReadOptions::default(), &Effort::default())?;
    /// assert_eq!(source.mean_rate(), Some(16_000.0));
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_inputs(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Result<Self> {
        open(inputs, options, effort)
    }
}

impl Model {
    /// Like [`Self::load`], for inputs of any kind, which must be one model.
    ///
    /// ```
    /// use burstline::{Input, Model};
    ///
    /// let file = r#"{"format": 1, "slot": 1, "unit": "bits",
    ///                "components": [{"type": "constant", "rate": 8}]}"#;
    /// assert_eq!(Model::from_inputs(&[Input::bytes("steady", file)])?.mean_rate(), 8.0);
    /// # Ok::<(), burstline::Error>(())
    /// ```
    pub fn from_inputs(inputs: &[Input]) -> Result<Self> {
        match open(inputs, &ReadOptions::default(), &Effort::default())? {
            Source::Model(model) => Ok(model),
            Source::Trace(_) => {
                let error = input_error!(
                    WrongSource,
                    "this is a trace; make a model of it with {}",
                    Job::Fit
                );
                Err(error.in_file(inputs[0].name()))
            }
        }
    }
}
