//! Many links, each sized by itself.

use super::links::Links;
use super::{Sizing, size};
use crate::ask::request::SizeRequest;
use crate::batch::classes::each_class;
use crate::batch::driver::{LinkId, LinkJob, each_link, tasks};
use crate::cluster::FOR_LINKS;
use crate::error::Result;
use crate::read::Input;
use crate::read::{By, ReadOptions};
use crate::study::Source;

/// What [`size_each`] is asked.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct EachOptions {
    /// What each link must meet. Its effort hears of the progress, and its cluster sizes the links.
    pub size: SizeRequest,
    /// How each input is read. With no `delay` here, it is read for the goal's.
    pub reading: ReadOptions,
    /// Gives a row to each class of a capture's packets, in rising order. These are sized here,
    /// and not on a cluster.
    pub by: Option<By>,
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
/// let rows: Vec<_> = size_each(&[export, Input::file("lost.csv")], &options)?.rows().collect();
/// assert_eq!(rows[1].name, "export: out");
/// assert_eq!(rows[1].sizing.clone()?.capacity.round(), 70.0);
/// assert!(rows[2].sizing.as_ref().is_err_and(|error| error.cause() == Cause::Missing));
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn size_each(inputs: &[Input], options: &EachOptions) -> Result<Links> {
    let (request, mut reading) = (&options.size, options.reading.clone());
    request.check()?;
    reading.delay = reading.delay.or(request.reading_delay());
    let effort = &request.options.effort;
    let tasks = tasks(inputs, &reading, effort)?;
    Ok(Links::new(match options.by {
        Some(by) => each_class(tasks, by, &reading, effort, request)?,
        None => each_link(tasks, &reading, effort, request)?,
    }))
}

impl LinkJob for SizeRequest {
    type Found = Sizing;

    const KIND: u8 = FOR_LINKS;
    const DOING: &str = "sizing";

    fn run(&self, _: &LinkId, source: Source) -> Result<Sizing> {
        let mut options = self.in_unit(source.unit())?;
        options.effort = options.effort.step(options.effort.precision, 1.0);
        size(&source, &options)
    }
}
