//! When a link runs out, or each of many.

use std::path::PathBuf;

use burstline::{
    Effort, FleetOptions, ForecastOptions, Input, ReportOptions, Result, Setting, Spelling,
    check_outputs, forecast_one, parse_share, parse_time,
};
use pyo3::prelude::*;

use crate::forms::Forms;
use crate::questions::ask;
use crate::runner::Call;
use crate::study::About;

#[pyfunction]
pub fn forecast(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (options, page) = (options(&call, effort.clone())?, keywords.path(Setting::Report));
        check_files(&subject.inputs, &options, &[&page])?;
        let found = match &subject.study {
            None => forecast_one(&subject.inputs, &options)?,
            Some(study) => {
                let (mut asked, mut request) = (options.forecast, keywords.request(effort)?);
                // Today's link is no part of the goal that a sample is read for.
                let link = request.capacity.take();
                let delay = request.reading_delay();
                request.capacity = link;
                let goal = &mut request.options;
                goal.target = asked.size.target;
                goal.sample = subject.study_and_sample(&call, delay, &goal.effort)?.1;
                asked.size = request.in_unit(study.source().unit())?;
                study.forecast(&asked)?
            }
        };
        let heading = heading(&subject.inputs, &call);
        page.iter().try_for_each(|path| found.report(&heading).save(path))?;
        Forms::new(&found, page.as_deref())
    })
}

#[pyfunction]
pub fn forecast_each(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (options, output) = (options(&call, effort)?, keywords.table_file());
        let page = keywords.path(Setting::Report);
        check_files(&subject.inputs, &options, &[&output, &page])?;
        let fleet = burstline::forecast_each(&subject.inputs, &options)?;
        // A file of CSV is the same whichever front end wrote it.
        output.iter().try_for_each(|path| fleet.save_csv(path, Spelling::Command))?;
        let heading = heading(&subject.inputs, &call);
        page.iter().try_for_each(|path| fleet.report(&heading).save(path))?;
        let forms = Forms::new(&fleet, page.or(output).as_deref())?;
        forms.with_csv(|out| fleet.write_csv(out, Spelling::Command))
    })
}

fn heading(inputs: &[Input], call: &Call) -> ReportOptions {
    let mut heading = ReportOptions::for_inputs(inputs);
    heading.command = Some(call.written.clone());
    heading
}

fn check_files(
    inputs: &[Input],
    options: &FleetOptions,
    outputs: &[&Option<PathBuf>],
) -> Result<()> {
    let read = [inputs, options.capacities.as_slice(), &options.sample];
    let outputs = outputs.iter().copied().chain([&options.metrics]).flatten();
    read.iter().try_for_each(|inputs| check_outputs(inputs, outputs.clone()))
}

fn options(call: &Call, effort: Effort) -> Result<FleetOptions> {
    let keywords = &call.keywords;
    let (mut options, usual) = (FleetOptions::default(), ForecastOptions::default());
    let goal = keywords.request(effort)?;
    (options.forecast.size, options.buffer) = (goal.options, goal.buffer);
    (options.capacity, options.link_rates) = (goal.capacity, goal.link_rates);
    let asked = &mut options.forecast;
    asked.size.target = keywords.one(Setting::Target, parse_share)?.unwrap_or(usual.size.target);
    asked.ahead = keywords.one(Setting::Ahead, parse_time)?.unwrap_or(usual.ahead);
    asked.lead_time = keywords.one(Setting::LeadTime, parse_time)?.unwrap_or(usual.lead_time);
    asked.limit = keywords.one(Setting::Limit, parse_share)?.unwrap_or(usual.limit);
    asked.growth = keywords.one(Setting::Growth, parse_share)?;
    options.capacities = match keywords.has("capacities_are_text") {
        true => keywords.text(Setting::Capacities).map(|it| Input::bytes("the capacities", it)),
        false => keywords.path(Setting::Capacities).map(Input::file),
    };
    options.capacity_query = keywords.text(Setting::CapacityQuery);
    options.sample = call.sample.clone();
    options.sample_slot = keywords.one(Setting::SampleSlot, parse_time)?;
    options.metrics = keywords.path(Setting::Metrics);
    options.reading = keywords.reading(None)?;
    Ok(options)
}
