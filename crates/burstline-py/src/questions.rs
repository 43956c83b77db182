//! The questions that a study answers. Each also takes sources, which it then reads first.

use burstline::{
    BacktestOptions, Effort, FitOptions, InspectOptions, OverflowOptions, PlanOptions,
    ReportOptions, Result, Setting, Sizing, check_outputs, parse_share, parse_time,
};
use pyo3::prelude::*;

use crate::forms::Forms;
use crate::keywords::{Keywords, method, number};
use crate::runner::Call;
use crate::study::{About, Subject};

pub fn ask(
    py: Python,
    about: About,
    call: &Call,
    question: impl FnOnce(&Subject, &Keywords, Effort) -> Result<Forms> + Send,
) -> PyResult<Forms> {
    let subject = Subject::new(about)?;
    call.run(py, |effort| question(&subject, &call.keywords, effort))
}

#[pyfunction]
pub fn size(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (mut request, page) = (keywords.request(effort)?, keywords.path(Setting::Report));
        page.iter().try_for_each(|path| subject.check_page(&call, path))?;
        let (study, sample) =
            subject.study_and_sample(&call, request.reading_delay(), &request.options.effort)?;
        request.options.sample = sample;
        let options = request.in_unit(study.source().unit())?;
        let mut heading = ReportOptions::for_inputs(&subject.inputs);
        heading.command = Some(call.written.clone());
        let report = |found: &Sizing| {
            page.iter().try_for_each(|path| study.report(&options, found, &heading).save(path))
        };
        if keywords.asks_for_all() {
            let all = study.size_by_all(&options)?;
            return report(&all.sizing).and_then(|()| Forms::new(&all, page.as_deref()));
        }
        let found = study.size(&options)?;
        report(&found).and_then(|()| Forms::new(&found, page.as_deref()))
    })
}

#[pyfunction]
pub fn overflow(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let mut options = OverflowOptions::default();
        options.delays = keywords.list(Setting::Delay, parse_time)?;
        options.horizons = keywords.list(Setting::Horizon, parse_time)?;
        options.methods = keywords.list(Setting::Method, method)?.into_iter().flatten().collect();
        options.all_methods = keywords.asks_for_all();
        options.measure = keywords.word(Setting::Measure)?;
        options.service = keywords.word(Setting::Service)?;
        let shortest = options.delays.iter().copied().filter(|&delay| delay > 0.0).reduce(f64::min);
        let needs_slots = options.methods != [burstline::Method::Packets];
        let shortest = shortest.filter(|_| needs_slots);
        let (study, sample) = subject.study_and_sample(&call, shortest, &effort)?;
        (options.sample, options.target) = (sample, keywords.one(Setting::Target, parse_share)?);
        let unit = study.source().unit();
        // With no capacity, the library refuses the 0 that stands for it.
        options.capacity =
            keywords.one(Setting::Capacity, |it| unit.parse_rate(it))?.unwrap_or(0.0);
        options.buffers = keywords.list(Setting::Buffer, |text| unit.parse_amount(text))?;
        options.effort = effort;
        Forms::new(&study.overflow(&options)?, None)
    })
}

#[pyfunction]
pub fn plan(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (request, mut options) =
            (keywords.request_by_one_method(effort)?, PlanOptions::default());
        options.copies = keywords.list(Setting::Copies, number)?;
        options.growth = keywords.one(Setting::Growth, parse_share)?;
        options.years = keywords.whole(Setting::Years)?.unwrap_or(options.years);
        options.gaussian_rule = !keywords.has("no_gaussian_rule");
        let study = subject.study(
            keywords,
            request.reading_delay_for(&options),
            &request.options.effort,
        )?;
        options.size = request.in_unit(study.source().unit())?;
        Forms::new(&study.plan(&options)?, None)
    })
}

#[pyfunction]
pub fn backtest(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (request, mut options) = (keywords.request(effort)?, BacktestOptions::default());
        options.folds = keywords.whole(Setting::Folds)?.unwrap_or(options.folds);
        let study =
            subject.study_of_trace(keywords, request.reading_delay(), &request.options.effort)?;
        options.size = request.in_unit(study.source().unit())?;
        Forms::new(&study.backtest(&options)?, None)
    })
}

#[pyfunction]
pub fn inspect(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let mut options = InspectOptions::default();
        options.at = keywords.list(Setting::At, parse_time)?;
        let study = subject.study(keywords, None, &effort)?;
        options.capacity =
            keywords.one(Setting::Capacity, |it| study.source().unit().parse_rate(it))?;
        Forms::new(&study.inspect(&options)?, None)
    })
}

#[pyfunction]
pub fn fit(py: Python, about: About, call: Call) -> PyResult<Forms> {
    ask(py, about, &call, |subject, keywords, effort| {
        let (mut options, output) = (FitOptions::default(), keywords.path(Setting::Output));
        check_outputs(&subject.inputs, output.as_ref())?;
        options.family = keywords.word(Setting::Family)?;
        options.method = keywords.word(Setting::Method)?;
        let study = subject.study_of_trace(keywords, None, &effort)?;
        options.capacity =
            keywords.one(Setting::Capacity, |it| study.source().unit().parse_rate(it))?;
        options.effort = effort;
        let found = study.fit(&options)?;
        output.iter().try_for_each(|path| found.model.save(path))?;
        Forms::new(&found, output.as_deref())
    })
}
