//! Does one job for each of many links, here or on a cluster.
//!
//! A file is read once, by the thread or the worker that takes it, and is dropped when its links
//! are done. So a fleet with a file for each link holds only a few files in memory at a time.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::remote::elsewhere;
use super::row_store::{RowStore, RowWriter};
use crate::effort::Effort;
use crate::error::{Result, refuse};
use crate::read::{Input, Labels, ReadOptions, Series, read_each};
use crate::study::{Source, Study};
use crate::trace::Trace;

/// What is asked of each link.
pub(crate) trait LinkJob: Serialize + DeserializeOwned + Sync {
    type Found: Serialize + DeserializeOwned + Send;

    /// What marks its units of work.
    const KIND: u8;
    /// What the progress is called.
    const DOING: &str;
    /// A cluster gets at most so many units, with several tasks in each if need be.
    const MOST_UNITS: usize = usize::MAX;

    fn run(&self, link: &LinkId, study: &Study) -> Result<Self::Found>;
}

/// Which link a result is for.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LinkId {
    /// The name of its row: that of its input, of its series, or both.
    pub name: String,
    pub input: String,
    /// `None` for the only series of an input.
    pub series: Option<String>,
    pub labels: Labels,
}

/// A link, and what was found for it.
pub(crate) type Done<T> = (LinkId, Result<T>);

/// A piece of the work.
pub(super) enum Task {
    /// A file that has yet to be opened. The series of one that is alone need only their own names.
    File { input: Input, is_alone: bool },
    /// Boxed, so that a long list of files stays small.
    One(Box<(LinkId, Series)>),
}

impl Task {
    pub fn one(link: LinkId, series: Series) -> Self {
        Self::One(Box::new((link, series)))
    }

    /// A link whose traffic has been read already.
    pub fn ready(name: String, trace: Result<Trace>) -> Self {
        let link = LinkId { name: name.clone(), input: name.clone(), ..LinkId::default() };
        Self::one(link, Series::ready(name, trace))
    }

    pub fn all_of(series: Vec<Series>, input: &str, is_alone: bool) -> Vec<Self> {
        let task = |series: Series| {
            let name = match &series.name {
                None => input.into(),
                Some(own) if is_alone => own.clone(),
                Some(own) => format!("{input}: {own}"),
            };
            let own = series.name.clone();
            let labels = series.labels.clone();
            Self::one(LinkId { name, input: input.into(), series: own, labels }, series)
        };
        series.into_iter().map(task).collect()
    }

    /// Its links, which for a file means reading it.
    fn open(self, reading: &ReadOptions, effort: &Effort) -> Vec<Self> {
        let Self::File { input, is_alone } = self else { return vec![self] };
        // Among several files, the progress is that of the whole job.
        let quiet = Effort::default();
        match read_each(&input, reading, if is_alone { effort } else { &quiet }) {
            Ok(series) => Self::all_of(series, input.name(), is_alone),
            Err(error) => vec![Self::ready(input.name().into(), Err(error))],
        }
    }

    pub fn run<J: LinkJob>(
        self,
        reading: &ReadOptions,
        job: &J,
        keep: &mut dyn FnMut(Done<J::Found>),
    ) {
        crate::interrupt::check();
        let Self::One(one) = self else {
            for task in self.open(reading, &Effort::default()) {
                task.run(reading, job, keep);
            }
            return;
        };
        let (link, series) = *one;
        let source = series.into_content().and_then(|content| Source::of(content, &link.input));
        let found = source.and_then(|source| job.run(&link, &Study::new(source)));
        keep((link, found));
    }
}

/// Lists the work. A folder stands for its files, and a server is asked once for all its series.
/// This fails only if there are no inputs, or if the only one is a server that fails.
pub(super) fn tasks(inputs: &[Input], reading: &ReadOptions, effort: &Effort) -> Result<Vec<Task>> {
    if inputs.is_empty() {
        refuse!(Empty, "there are no links; give at least one input");
    }
    effort.report("reading", 0.0);
    let is_alone = inputs.len() == 1;
    let within = |input: &Input| {
        if input.is_server() {
            return Ok(Task::all_of(read_each(input, reading, effort)?, input.name(), is_alone));
        }
        let file = |input| Task::File { input, is_alone: false };
        Ok(match input.files_within()? {
            Some(files) => files.into_iter().map(file).collect(),
            None => vec![Task::File { input: input.clone(), is_alone }],
        })
    };
    let listed = inputs.par_iter().map(|input| match within(input) {
        Err(error) if !(is_alone && input.is_server()) => {
            Ok(vec![Task::ready(input.name().into(), Err(error))])
        }
        tasks => tasks,
    });
    Ok(listed.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Does the job for every link, and keeps their order. A link that fails does not stop the others.
pub(crate) fn each_link<J: LinkJob>(
    inputs: &[Input],
    reading: &ReadOptions,
    effort: &Effort,
    job: &J,
) -> Result<RowStore<J::Found>> {
    let tasks = tasks(inputs, reading, effort)?;
    let rows = RowWriter::default();
    match &effort.cluster {
        Some(cluster) => elsewhere(tasks, reading, cluster, job, &rows)?,
        None => here(tasks, reading, effort, job, &rows),
    }
    Ok(rows.finish())
}

fn here<J: LinkJob>(
    mut tasks: Vec<Task>,
    reading: &ReadOptions,
    effort: &Effort,
    job: &J,
    rows: &RowWriter,
) {
    // The last files are opened first and their links shared out, or one thread might be left to
    // do a wide table by itself.
    let last = tasks.split_off(tasks.len().saturating_sub(rayon::current_num_threads()));
    let opened = one_at_a_time(last, |task, _| task.open(reading, effort));
    tasks.extend(opened.into_iter().flatten());
    let count = tasks.len() as f64;
    one_at_a_time(tasks, |task, index| {
        effort.report(J::DOING, index as f64 / count);
        task.run(reading, job, &mut |done| rows.add(index, done));
    });
}

/// Each thread takes one item at a time, and is told its place. A parallel iterator would let a
/// thread that waits start another, and then another, all in memory at once.
pub(super) fn one_at_a_time<T: Send, R: Send>(
    items: Vec<T>,
    work: impl Fn(T, usize) -> R + Sync,
) -> Vec<R> {
    let waiting = Mutex::new(items.into_iter().enumerate());
    let take = || {
        let (index, item) = waiting.lock().unwrap_or_else(PoisonError::into_inner).next()?;
        Some((index, work(item, index)))
    };
    let by_thread = rayon::broadcast(|_| std::iter::from_fn(take).collect::<Vec<_>>());
    let mut found: Vec<_> = by_thread.into_iter().flatten().collect();
    found.sort_by_key(|&(index, _)| index);
    found.into_iter().map(|(_, result)| result).collect()
}
