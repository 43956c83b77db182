//! `burstline fit`

use std::path::PathBuf;

use burstline::units::{show_number, show_time};
use burstline::{Family, FitCell, FitOptions, Fitted, Result, Trace};
use clap::Args;

use super::Common;
use crate::describe;
use crate::reading::SourceArgs;
use crate::terminal::{self, Page};

#[derive(Args)]
pub struct Fit {
    /// Save the model to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// ppbp, fgn, or auto: whichever of these and their sum predicts the trace best
    #[arg(long, default_value = "auto")]
    family: Family,
    /// queue: match the capacities that the trace needed
    #[arg(long, default_value = "queue", value_parser = ["queue"])]
    method: String,
    #[command(flatten)]
    source: SourceArgs,
}

impl Fit {
    pub fn run(self, common: &Common) -> Result<()> {
        self.output.iter().try_for_each(|path| self.source.protect(path))?;
        let trace = Trace::read(self.source.paths(), &self.source.options()?)?;
        let mut options = FitOptions::default();
        (options.family, options.effort) = (self.family, common.effort());
        let found = burstline::fit(&trace, &options)?;
        drop(options);
        self.output.iter().try_for_each(|path| found.model.save(path))?;
        terminal::print(common.json, &found, &found.warnings, |page| self.describe(page, &found))
    }

    fn describe(&self, page: &mut Page, found: &Fitted) {
        let unit = found.model.unit();
        describe::origin(page, Some(&found.source));
        describe::model(page, &found.model, Some(&found.fit));
        page.field("Horizon", format!("{}, the length of the trace", show_time(found.horizon)));
        match &self.output {
            Some(path) => page.field("Saved", path.display().to_string()),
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
