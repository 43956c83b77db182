//! A link whose traffic has yet to be read, and the links that some series make.

use super::direction::DIRECTIONS;
use super::names::names;
use super::subject::{Found, Subject, links_among};
use crate::error::Result;
use crate::read::{Content, Series, port};
use crate::trace::{LinkId, Trace};

/// One link, with its traffic in one direction or in two.
pub(crate) struct Link {
    pub id: LinkId,
    /// What the option `column` takes for each of its series.
    pub(super) columns: Vec<String>,
    read: Box<dyn FnOnce() -> Result<Content> + Send>,
}

impl Link {
    pub fn new(id: LinkId, read: impl FnOnce() -> Result<Trace> + Send + 'static) -> Self {
        Self { id, columns: Vec::new(), read: Box::new(|| read().map(Content::Trace)) }
    }

    /// The link of an input that is a single series, or a model.
    fn whole(input: &str, series: Series) -> Self {
        Self {
            id: LinkId::of_input(input),
            columns: Vec::new(),
            read: Box::new(|| series.into_content()),
        }
    }

    /// Its trace, which knows whose it is, or the model that was given for it.
    pub fn into_content(self) -> Result<Content> {
        Ok(match (self.read)()? {
            Content::Trace(trace) => Content::Trace(trace.of_link(self.id)),
            model => model,
        })
    }

    /// The same, where a model will not do.
    pub fn into_trace(self) -> Result<Trace> {
        self.into_content()?.into_trace()
    }
}

/// The links among the series of an input of this name.
pub fn of_series(input: &str, mut series: Vec<Series>) -> Vec<Link> {
    if let [Series { name: None, .. }] = series[..] {
        return vec![Link::whole(input, series.remove(0))];
    }
    let subjects: Vec<Subject> = series.iter().map(Subject::of).collect();
    let found = links_among(&subjects);
    let names = names(&found);
    let mut series: Vec<Option<Series>> = series.into_iter().map(Some).collect();
    let is_only = found.len() == 1;
    let link = |(found, name): (Found, String)| {
        let own: Vec<Series> = found.places.iter().filter_map(|&at| series[at].take()).collect();
        let mut id = identity(input, name, found.subject);
        // Lists of capacities may name a link by its series, or by the labels that tell those apart.
        if !(is_only && id.series.is_empty()) {
            id.series.extend(own.iter().flat_map(other_names));
        }
        let columns = own.iter().filter_map(|series| series.column.clone()).collect();
        let read = || both_ways(own.into_iter().map(Series::into_trace).collect::<Result<_>>()?);
        Link { columns, ..Link::new(id, read) }
    };
    found.into_iter().zip(names).map(link).collect()
}

/// The link of this name within an input, which with no name is the input's own.
pub fn identity(input: &str, name: String, subject: Subject) -> LinkId {
    let named = if name.is_empty() { LinkId::of_input(input) } else { LinkId::within(input, name) };
    LinkId { description: port::description(&subject.labels), labels: subject.labels, ..named }
}

fn other_names(series: &Series) -> Vec<String> {
    let values: Vec<&str> = series.labels.iter().map(|label| &*label.1).collect();
    series.name.iter().cloned().chain((!values.is_empty()).then(|| values.join(" "))).collect()
}

/// The trace of a link, from its only one or from one for each direction.
pub fn both_ways(mut traces: Vec<Trace>) -> Result<Trace> {
    if traces.len() == 1 {
        return Ok(traces.remove(0));
    }
    let named = traces.into_iter().zip(DIRECTIONS).map(|(trace, name)| trace.in_direction(name));
    Trace::of_directions(named.collect())
}
