//! `burstline fit`

use std::path::PathBuf;

use burstline::internal::{show_number, show_time};
use burstline::{Family, FitCell, FitMethod, FitOptions, Fitted, Result};
use clap::Args;

use super::Common;
use super::options::value;
use crate::answer::Answer;
use crate::describe;
use crate::page::Page;
use crate::reading::{SourceArgs, check_output};

#[derive(Args)]
pub struct Fit {
    /// Save the model to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// ppbp, fgn, farima, or auto: whichever of ppbp, fgn and their sum predicts the trace best
    #[arg(long, default_value = "auto")]
    family: Family,
    /// queue: match the capacities that the trace needed; moments: its mean, variance and H, and its overflow at one capacity
    #[arg(long, default_value = "queue")]
    method: FitMethod,
    /// That capacity [default: the one at which the trace queues in 3 % of its slots]
    #[arg(long, value_name = "RATE", allow_hyphen_values = true)]
    capacity: Option<String>,
    #[command(flatten)]
    source: SourceArgs,
}

impl Fit {
    pub fn run(self, common: &Common) -> Result<Answer> {
        self.output.iter().try_for_each(|path| check_output(&self.source.inputs(common), path))?;
        let trace = self.source.open_trace(&self.source.options()?, common)?;
        let mut options = FitOptions::default();
        (options.family, options.effort) = (self.family, common.effort());
        let rate = |text: &str| value("--capacity", text, |text| trace.unit().parse_rate(text));
        options.capacity = self.capacity.as_deref().map(rate).transpose()?;
        options.method = self.method;
        let found = burstline::fit(&trace, &options)?;
        self.output.iter().try_for_each(|path| found.model.save(path))?;
        Ok(Answer::new(found.warnings.clone(), found, |page, found| {
            self.describe(page, found, common)
        }))
    }

    fn describe(&self, page: &mut Page, found: &Fitted, common: &Common) {
        let unit = found.model.unit();
        describe::origin(page, Some(&found.source));
        describe::model(page, &found.model, Some(&found.fit));
        if let Some(matched) = found.moments {
            let (capacity, factor) =
                (unit.show_rate(matched.capacity), show_number(matched.typical_factor));
            page.field(
                "Matched",
                format!("overflow at {capacity}, to a typical factor of {factor}"),
            );
        }
        page.field("Horizon", format!("{}, the length of the trace", show_time(found.horizon)));
        match &self.output {
            Some(path) => page.field("Saved", path.display().to_string()),
            None if common.host.is_some() => {}
            None => page.field("Not saved", "name a file with -o"),
        }
        let row = |cell: &FitCell| {
            vec![
                show_number(cell.target),
                unit.show_amount(cell.buffer),
                unit.show_rate(cell.replay),
                unit.show_rate(cell.capacity),
                format!("{:+.1} %", 100.0 * cell.error),
            ]
        };
        let rows: Vec<_> = found.fit.cells.iter().map(row).collect();
        if !rows.is_empty() {
            page.table(&["overflow", "buffer", "trace needed", "model needs", "error"], &rows);
        }
    }
}
