//! When a link runs out.

use burstline::{ForecastOptions, ReportOptions, Result, Setting, parse_share, parse_time};
use pyo3::prelude::*;

use crate::forms::Forms;
use crate::keywords::Keywords;
use crate::questions::ask;
use crate::runner::Call;
use crate::study::About;

#[pyfunction]
pub fn forecast(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (mut options, page) = (options(keywords)?, keywords.path(Setting::Report));
        let mut request = keywords.request(effort)?;
        request.options.target = options.size.target;
        page.iter().try_for_each(|path| subject.check_page(&call, path))?;
        let (study, sample) =
            subject.study_and_sample(&call, request.options.delay, &request.options.effort)?;
        request.options.sample = sample;
        options.size = request.in_unit(study.source().unit())?;
        let found = study.forecast(&options)?;
        let mut heading = ReportOptions::for_inputs(&subject.inputs);
        heading.command = Some(call.written.clone());
        page.iter().try_for_each(|path| found.report(&heading).save(path))?;
        Forms::new(&found, page.as_deref())
    })
}

/// The options that need no unit. Of the goal they hold only the target, which has its own default.
fn options(keywords: &Keywords) -> Result<ForecastOptions> {
    let mut options = ForecastOptions::default();
    options.size.target =
        keywords.one(Setting::Target, parse_share)?.unwrap_or(options.size.target);
    options.ahead = keywords.one(Setting::Ahead, parse_time)?.unwrap_or(options.ahead);
    options.lead_time = keywords.one(Setting::LeadTime, parse_time)?.unwrap_or(options.lead_time);
    options.limit = keywords.one(Setting::Limit, parse_share)?.unwrap_or(options.limit);
    options.growth = keywords.one(Setting::Growth, parse_share)?;
    Ok(options)
}
