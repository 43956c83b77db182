//! All the series of an input, from one pass over it.
//!
//! A reader that finds several series keeps what they need, and leaves a [`Part`] for each. A part
//! is read later, on any thread, by the same code that reads it when the option `column` names it.

use std::sync::Arc;

use super::bytes::encoding::{UNREADABLE, require_readable};
use super::bytes::meter::Meter;
use super::{
    Content, Data, Facts, Found, Input, ReadOptions, Sink, check_last, read_all, read_input,
    read_with,
};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::trace::Trace;
use crate::warning::{ReadingWarning, Warning};

/// Keys and values that say whose traffic a series is, such as a host and an interface.
pub(crate) type Labels = Vec<(String, String)>;

/// Hands the rows of one series to a sink.
pub(super) type Replay = Box<dyn Fn(&mut Sink) -> Result<Facts> + Send + Sync>;

/// One of several series that a reader has found.
pub(super) struct Part {
    pub name: String,
    /// What chooses it, as [`ReadOptions::column`].
    pub column: String,
    pub labels: Labels,
    /// The title of its column, or the name of its metric.
    pub title: String,
    /// Further labels that say whose it is, though they are not needed to choose it.
    pub about: Labels,
    pub replay: Replay,
}

/// What is wanted of a reader that is to find all series, and what it has found.
#[derive(Default)]
pub(super) struct Split {
    pub parts: Vec<Part>,
    /// Columns of sources and targets label the rows, whatever the rows look like.
    pub by_ends: bool,
    /// A file with one series is to be left unread.
    pub only_several: bool,
    /// A table leaves a part even for its only series, since it is one of several tables.
    pub even_one: bool,
}

/// One series of an input, which has yet to be put into slots.
pub(crate) struct Series {
    /// `None` for the only series of a file.
    pub name: Option<String>,
    pub labels: Labels,
    /// These three are as in a [`Part`].
    pub(super) title: String,
    pub(super) about: Labels,
    pub(super) column: Option<String>,
    /// Whether it is a model or a capture, which is never one direction of something else.
    pub(super) stands_alone: bool,
    read: Box<dyn FnOnce() -> Result<Content> + Send>,
}

impl Series {
    fn unnamed(read: impl FnOnce() -> Result<Content> + Send + 'static) -> Self {
        Self {
            name: None,
            labels: Vec::new(),
            title: String::new(),
            about: Vec::new(),
            column: None,
            stands_alone: false,
            read: Box::new(read),
        }
    }

    /// The only series of an input, which has been read already.
    fn alone(content: Content) -> Vec<Self> {
        let is_series =
            matches!(&content, Content::Trace(trace) if trace.origin().selection.is_none());
        vec![Self { stands_alone: !is_series, ..Self::unnamed(|| Ok(content)) }]
    }

    /// What reading this series alone gives.
    pub fn into_content(self) -> Result<Content> {
        (self.read)()
    }

    /// The same, where a model will not do.
    pub fn into_trace(self) -> Result<Trace> {
        self.into_content()?.into_trace()
    }
}

/// Every series of a file or a server. An error is a fault of the whole input.
pub(crate) fn read_each(
    input: &Input,
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<Series>> {
    split_input(input, options, effort, Split::default())
}

/// The same for traffic between nodes. In a table with columns of sources and targets, each pair
/// is a series named like `A>B`.
pub(crate) fn read_each_pair(
    input: &Input,
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<Series>> {
    let all = split_input(input, options, effort, Split { by_ends: true, ..Split::default() })?;
    for name in all.iter().filter_map(|series| series.name.as_ref()) {
        require_readable(name).map_err(|error| error.in_file(&input.name))?;
    }
    Ok(all)
}

/// The series of a file that holds several. Any other file is read no further than shows this,
/// and its faults are left for its reading to report.
pub(super) fn read_if_several(input: &Input, options: &ReadOptions) -> Option<Vec<Series>> {
    let split = Split { only_several: true, ..Split::default() };
    let all = split_file(input, options, &Effort::default(), split).ok()?;
    all.iter().all(|series| series.name.is_some()).then_some(all)
}

/// What the option `column` takes for each series of a file that holds several.
pub(super) fn choices_in(input: &Input, options: &ReadOptions) -> Vec<String> {
    let is_file = !matches!(input.data, Data::Server(_) | Data::Fetched(_));
    if !is_file || options.count {
        return Vec::new();
    }
    let Ok(mut sink) = Sink::new(options) else { return Vec::new() };
    sink.split = Some(Split { only_several: true, ..Split::default() });
    if read_input(input, &mut sink, &Meter::default()).is_err() {
        return Vec::new();
    }
    sink.split.into_iter().flat_map(|split| split.parts).map(|part| part.column).collect()
}

fn split_input(
    input: &Input,
    options: &ReadOptions,
    effort: &Effort,
    split: Split,
) -> Result<Vec<Series>> {
    if options.sum {
        refuse!(BadOption, "each series is read by itself here; leave out {}", Setting::Sum);
    } else if input.is_server() {
        return split_input(&input.opened(options, effort)?, options, effort, split);
    }
    let Data::Fetched(all) = &input.data else { return split_file(input, options, effort, split) };
    if options.column.is_some() {
        return read_with(std::slice::from_ref(input), options, effort).map(Series::alone);
    }
    let series = |port: Vec<usize>| {
        let newest = &all.series[port[0]];
        let name = newest.name();
        let labels = newest.label_list();
        let title = newest.labels.get("__name__").cloned().unwrap_or_default();
        let column = Some(name.clone());
        let all = all.clone();
        let options = options.clone();
        let read = move || {
            let name = all.series[port[0]].name();
            let input = Input { name, data: Data::Fetched(Arc::new(all.part(&port))) };
            read_with(&[input], &options, &Effort::default())
        };
        Series { name: Some(name), labels, title, column, ..Series::unnamed(read) }
    };
    Ok(all.ports().into_iter().map(series).collect())
}

fn split_file(
    input: &Input,
    options: &ReadOptions,
    effort: &Effort,
    split: Split,
) -> Result<Vec<Series>> {
    if options.count || matches!(input.data, Data::Binned(..)) {
        return if split.only_several {
            Err(super::sink::only_one())
        } else {
            read_with(std::slice::from_ref(input), options, effort).map(Series::alone)
        };
    }
    let meter = Meter::new(std::slice::from_ref(input), effort);
    let mut parts = Vec::new();
    let mut warnings = Vec::new();
    let read = |sink: &mut Sink| {
        sink.split = Some(split);
        let found = read_input(input, sink, &meter)?;
        parts = sink.split.take().map_or(Vec::new(), |split| split.parts);
        if !parts.is_empty() {
            warnings = std::mem::take(&mut sink.warnings);
        }
        Ok(found)
    };
    // Where there are parts the sink has no rows, and its complaint of that means nothing.
    let content = read_all([(input.name.clone(), read)].into_iter(), options);
    if parts.is_empty() {
        return content.map(Series::alone);
    }
    let file = Arc::new(File { name: input.name.clone(), options: options.clone(), warnings });
    Ok(parts.into_iter().map(|part| file.clone().series(part)).collect())
}

/// What the parts of one file share.
struct File {
    name: String,
    options: ReadOptions,
    /// The flaws of the whole file, such as an end that is cut short.
    warnings: Vec<Warning>,
}

impl File {
    fn series(
        self: Arc<Self>,
        Part { name, column, labels, title, about, replay }: Part,
    ) -> Series {
        let flaw = name
            .contains(UNREADABLE)
            .then(|| ReadingWarning::UnreadableName { name: name.clone() });
        let column = Some(column);
        let options = ReadOptions { column: column.clone(), ..self.options.clone() };
        let read = move || {
            let read = |sink: &mut Sink| {
                let facts = replay(sink)?;
                sink.warnings.extend_from_slice(&self.warnings);
                if let Some(flaw) = flaw {
                    sink.warn(flaw);
                }
                check_last(Found::Rows(facts), &options)
            };
            read_all([(self.name.clone(), read)].into_iter(), &options)
        };
        Series { name: Some(name), labels, title, about, column, ..Series::unnamed(read) }
    }
}
