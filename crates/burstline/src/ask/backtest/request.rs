//! The command `backtest`, from its inputs to its outputs.

use super::{BacktestOptions, OrderJob, backtest_each};
use crate::ask::request::{
    Answer, Argument, Figures, Files, Request, require_each_for_sums, whole,
};
use crate::effort::Effort;
use crate::error::{Result, Setting};
use crate::read::Input;

/// All that `backtest` is given.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct BacktestRequest {
    /// What is read, and where the table goes.
    pub files: Files,
    /// The question.
    pub options: BacktestOptions,
    /// The figures that need the source's unit.
    pub figures: Figures,
    /// Tries the [orders of a forecast](crate::backtest_orders) that must last so many seconds, in
    /// place of the sizes of periods. Unless a stretch is given, a server is asked for a year more.
    pub ahead: Option<f64>,
    /// Whether each input, and each series in one, is a link of its own. That tries orders, by
    /// default for 52 weeks.
    pub each: bool,
    /// With `each`, a table whose column `members` says which links are sums of others.
    pub capacities: Option<Input>,
    /// Whether the folds were given as text, though maybe as their default.
    names_folds: bool,
}

impl Request for BacktestRequest {
    fn files(&mut self) -> &mut Files {
        &mut self.files
    }

    fn effort(&mut self) -> &mut Effort {
        &mut self.options.size.effort
    }

    fn set(&mut self, argument: &Argument) -> Result<()> {
        match argument.option {
            Setting::Folds => {
                self.options.folds = argument.parse(whole)?;
                self.names_folds = true;
            }
            Setting::Ahead => self.ahead = Some(argument.time()?),
            Setting::Capacities => self.capacities = Some(argument.to_input()),
            Setting::Each => self.each = true,
            _ => argument.give_to(&mut [
                &mut self.options.size,
                &mut self.figures,
                &mut self.files,
            ])?,
        }
        Ok(())
    }

    fn run(&self) -> Result<Answer> {
        self.files.check(self.capacities.as_slice(), &[])?;
        require_each_for_sums(self.capacities.as_ref(), self.each)?;
        if self.each {
            self.run_for_each()
        } else if self.ahead.is_some() {
            self.run_for_orders()
        } else {
            self.run_for_sizes()
        }
    }
}

impl BacktestRequest {
    pub(super) fn gives_folds(&self) -> bool {
        self.names_folds || self.options.folds != BacktestOptions::default().folds
    }

    fn run_for_each(&self) -> Result<Answer> {
        let fleet = backtest_each(self)?;
        let all_failed = fleet.totals.is_none();
        let mut answer = self.files.finish(fleet, &[])?;
        answer.all_failed = all_failed;
        Ok(answer)
    }

    fn run_for_orders(&self) -> Result<Answer> {
        let job = OrderJob::new(self)?;
        let study = self.files.open_trace(&job.reading(&self.files), &self.options.size.effort)?;
        self.files.finish(job.try_orders(&study)?, &[])
    }

    fn run_for_sizes(&self) -> Result<Answer> {
        let mut options = self.options.clone();
        let reading = self.files.reading_for(self.figures.outline(&options.size).reading_delay());
        let study = self.files.open_trace(&reading, &options.size.effort)?;
        options.size = self.figures.applied_to(&options.size, study.source.unit())?;
        self.files.finish(study.backtest(&options)?, &[])
    }
}
