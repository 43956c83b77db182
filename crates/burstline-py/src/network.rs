//! Every link of a network.

use burstline::{
    Cause, Error, NetworkOptions, ReportOptions, Setting, check_outputs, parse_share, parse_time,
};
use pyo3::prelude::*;

use crate::forms::Forms;
use crate::inputs::{Sources, inputs};
use crate::runner::Call;

/// The first source lists the links, and the others hold the demands.
#[pyfunction]
pub fn network(py: Python, sources: Sources, call: Call) -> PyResult<Forms> {
    let (inputs, keywords) = (inputs(sources)?, &call.keywords);
    call.run(py, |effort| {
        let Some((links, demands)) = inputs.split_first() else {
            return Err(Error::new(Cause::Missing, "no links were given; give a table or a graph"));
        };
        let (page, table) = (keywords.path(Setting::Report), keywords.table_file());
        check_outputs(&inputs, page.iter().chain(&table))?;
        let (request, mut options) = (keywords.request(effort)?, NetworkOptions::default());
        (options.buffer, options.link_rates) = (request.buffer, request.link_rates);
        (options.delay, options.effort) = (request.options.delay, request.options.effort);
        (options.target, options.confidence) = (request.options.target, request.options.confidence);
        options.measure = request.options.measure;
        options.failures = keywords.word(Setting::Failures)?;
        options.growth = keywords.one(Setting::Growth, parse_share)?;
        options.ahead = keywords.one(Setting::Ahead, parse_time)?;
        options.reading = keywords.reading(None)?;

        let found = burstline::network(links, demands, &options)?;
        let mut heading = ReportOptions::for_inputs(&inputs[..1]);
        heading.name = heading.name.filter(|_| links.path().is_some());
        heading.command = Some(call.written.clone());
        page.iter().try_for_each(|path| found.report(&heading).save(path))?;
        table.iter().try_for_each(|path| found.save_csv(path))?;
        Forms::new(&found, page.or(table).as_deref())?.with_csv(|out| found.write_csv(out))
    })
}
