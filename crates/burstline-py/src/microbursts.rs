//! Why a port dropped packets.

use burstline::{Capture, MicroburstOptions, ReportOptions, Setting, check_outputs, parse_time};
use pyo3::prelude::*;

use crate::forms::Forms;
use crate::inputs::{Sources, inputs};
use crate::runner::Call;

#[pyfunction]
pub fn microbursts(py: Python, sources: Sources, call: Call) -> PyResult<Forms> {
    let (inputs, keywords) = (inputs(sources)?, &call.keywords);
    call.run(py, |effort| {
        let (page, table) = (keywords.path(Setting::Report), keywords.table_file());
        check_outputs(&inputs, page.iter().chain(&table))?;
        let mut options = MicroburstOptions::default();
        options.delay = keywords.one(Setting::Delay, parse_time)?;
        options.top = keywords.whole(Setting::Top)?.unwrap_or(options.top);
        let capture = Capture::from_inputs(&inputs, &keywords.reading(None)?, &effort)?;
        let unit = capture.unit();
        // With no capacity, the library refuses the 0 that stands for it.
        options.capacity =
            keywords.one(Setting::Capacity, |text| unit.parse_rate(text))?.unwrap_or(0.0);
        options.buffer = keywords.one(Setting::Buffer, |text| unit.parse_amount(text))?;
        options.effort = effort;
        let found = burstline::microbursts(&capture, &options)?;
        let mut heading = ReportOptions::for_inputs(&inputs);
        heading.command = Some(call.written.clone());
        page.iter().try_for_each(|path| found.report(&heading).save(path))?;
        table.iter().try_for_each(|path| found.save_csv(path))?;
        Forms::new(&found, page.or(table).as_deref())?.with_csv(|out| found.write_csv(out))
    })
}
