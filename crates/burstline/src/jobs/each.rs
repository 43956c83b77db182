//! Many links, each sized by itself.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::links::{LinkRow, Links};
use super::request::SizeRequest;
use super::wire::Wire;
use crate::cluster::{Cluster, FOR_LINKS, decode, encode};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::sizing::{Sizing, open, size};
use crate::trace::{Input, NamedSeries, ReadOptions, series_in};

/// What [`size_each`] is asked.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct EachOptions {
    /// What each link must meet. Its effort hears of the progress, and its cluster sizes the links.
    pub size: SizeRequest,
    /// How each input is read. With no `delay` here, it is read for the goal's.
    pub reading: ReadOptions,
}

/// Sizes each input as a link of its own, and each series of an input that holds several. A
/// folder stands for its files, and a server is asked once for all its series.
///
/// A link that cannot be sized is a row with its error, and does not stop the others. The whole
/// fails only if the question itself is wrong, or if the only input is a server that fails.
///
/// ```
/// use burstline::{Cause, EachOptions, Input, Method, size_each};
///
/// let export = Input::bytes("export", "time,in,out\n0,4,70\n1,2,80\n2,3,50\n3,1,60\n");
/// let mut options = EachOptions::default();
/// (options.size.options.method, options.size.options.target) = (Method::Replay, 0.25);
/// let rows = size_each(&[export, Input::file("lost.csv")], &options)?.rows;
/// assert_eq!(rows[1].name, "export: out");
/// assert_eq!(rows[1].sizing.clone()?.capacity.round(), 70.0);
/// assert!(rows[2].sizing.as_ref().is_err_and(|error| error.cause() == Cause::Missing));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn size_each(inputs: &[Input], options: &EachOptions) -> Result<Links> {
    let (request, mut reading) = (&options.size, options.reading.clone());
    request.check()?;
    if inputs.is_empty() {
        refuse!(Empty, "there are no links; give at least one input");
    }
    reading.delay = reading.delay.or(request.reading_delay());
    let effort = &request.options.effort;
    effort.report("reading", 0.0);
    let is_alone = inputs.len() == 1;
    let listed =
        inputs.par_iter().map(|input| match Link::all_in(input, &reading, is_alone, effort) {
            Err(error) if !is_alone || input.path().is_some() => Ok(vec![Link {
                name: input.name().into(),
                input: Err(error),
                reading: reading.clone(),
            }]),
            links => links,
        });
    let links: Vec<Link> = listed.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
    let found = match &effort.cluster {
        Some(cluster) => size_elsewhere(&links, request, cluster)?,
        None => size_here(&links, request),
    };
    let row = |(link, sizing): (Link, _)| LinkRow { name: link.name, sizing };
    Ok(Links::new(links.into_iter().zip(found).map(row).collect()))
}

/// Where one link's traffic is, and how to read it.
#[derive(Serialize, Deserialize)]
struct Link {
    name: String,
    input: Result<Arc<Input>>,
    reading: ReadOptions,
}

impl Link {
    /// A link for each series of an input. Those of an input that is alone need only their own names.
    fn all_in(
        input: &Input,
        reading: &ReadOptions,
        is_alone: bool,
        effort: &Effort,
    ) -> Result<Vec<Self>> {
        if let Some(series) = input.series_of_server(reading, effort)? {
            let link = |series: Input| Self {
                name: match is_alone || reading.column.is_some() {
                    true => series.name().into(),
                    false => format!("{}: {}", input.name(), series.name()),
                },
                input: Ok(Arc::new(series)),
                reading: reading.clone(),
            };
            return Ok(series.into_iter().map(link).collect());
        }
        let Some(files) = input.files_within()? else {
            return Ok(Self::all_in_file(input, reading, is_alone));
        };
        Ok(files.par_iter().flat_map_iter(|file| Self::all_in_file(file, reading, false)).collect())
    }

    fn all_in_file(input: &Input, reading: &ReadOptions, is_alone: bool) -> Vec<Self> {
        let (file, input) = (input.name(), input.rereadable().map(Arc::new));
        let series = input.as_ref().map_or(Vec::new(), |input| series_in(input, reading));
        if series.is_empty() {
            return vec![Self { name: file.into(), input, reading: reading.clone() }];
        }
        let link = |NamedSeries { name, column }| Self {
            name: if is_alone { name } else { format!("{file}: {name}") },
            input: input.clone(),
            reading: ReadOptions { column: Some(column), ..reading.clone() },
        };
        series.into_iter().map(link).collect()
    }

    fn size(&self, request: &SizeRequest) -> Result<Sizing> {
        let source =
            open(std::slice::from_ref(&*self.input.clone()?), &self.reading, &Effort::default())?;
        let mut options = request.in_unit(source.unit())?;
        options.effort = options.effort.step(options.effort.precision, 1.0);
        size(&source, &options)
    }
}

/// Each thread takes one link at a time. A parallel iterator would let a thread that waits start
/// another link, and then another, with all their traces in memory.
fn size_here(links: &[Link], request: &SizeRequest) -> Vec<Result<Sizing>> {
    let (next, effort) = (AtomicUsize::new(0), &request.options.effort);
    let take = || {
        let index = next.fetch_add(1, Relaxed);
        let link = links.get(index)?;
        effort.report("sizing", index as f64 / links.len() as f64);
        Some((index, link.size(request)))
    };
    let by_thread = rayon::broadcast(|_| std::iter::from_fn(take).collect::<Vec<_>>());
    let mut found: Vec<_> = by_thread.into_iter().flatten().collect();
    found.sort_by_key(|&(index, _)| index);
    found.into_iter().map(|(_, sizing)| sizing).collect()
}

/// One link and the bytes of its request, as a unit of work.
#[derive(Serialize, Deserialize)]
pub(super) struct LinkUnit(Link, Vec<u8>);

fn size_elsewhere(
    links: &[Link],
    request: &SizeRequest,
    cluster: &Cluster,
) -> Result<Vec<Result<Sizing>>> {
    let unit = |link: &Link| {
        let input = link.input.clone().map(|input| Arc::new(input.portable()));
        let link = Link { name: link.name.clone(), input, reading: link.reading.clone() };
        encode(&(FOR_LINKS, LinkUnit(link, request.to_wire())))
    };
    let received = |bytes: &Vec<u8>| {
        Ok(decode::<Result<Vec<u8>>>(bytes)?.and_then(|sent| Sizing::from_wire(&mut &*sent)))
    };
    cluster(links.iter().map(unit).collect()).iter().map(received).collect()
}

/// The size of the link that a unit holds, or what is wrong with it.
pub(super) fn work_on_link(LinkUnit(link, request): LinkUnit) -> Result<Vec<u8>> {
    let request = SizeRequest::from_wire(&mut &*request)?;
    Ok(encode(&link.size(&request).map(|found| found.to_wire())))
}
