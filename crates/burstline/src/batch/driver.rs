//! Does one job for each of many links, here or on a cluster.
//!
//! A file is read once, by the thread or the worker that takes it, and is dropped when its links
//! are done. So a fleet with a file for each link holds only a few files in memory at a time.

use std::sync::{Mutex, OnceLock, PoisonError};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::inventory::Inventory;
use super::remote::elsewhere;
use super::row_store::{RowStore, RowWriter};
use super::sums::Sums;
use super::survey::Survey;
use super::tasks::{Task, Tasks};
use crate::effort::Effort;
use crate::error::{ErrorKind, Result};
use crate::read::{Input, Link, Listed, ReadOptions};
use crate::study::{Source, Study};
use crate::trace::{LinkId, Trace};

/// What is asked of each link.
pub(crate) trait LinkJob: Serialize + DeserializeOwned + Sync {
    type Found: Serialize + DeserializeOwned + Send;

    /// What marks its units of work.
    const KIND: u8;
    /// What the progress is called.
    const DOING: &str;
    /// A cluster gets at most so many units, with several tasks in each if need be.
    const MOST_UNITS: usize = usize::MAX;

    fn run(&self, link: &LinkId, inventory: &Inventory, study: &Study) -> Result<Self::Found>;
}

/// A link, and what was found for it.
pub(crate) type Done<T> = (LinkId, Result<T>);

/// What was found for many links.
pub(crate) struct Batch<T> {
    pub rows: RowStore<T>,
    pub survey: Option<Survey>,
}

/// What becomes of one link.
#[derive(Serialize, Deserialize)]
pub(super) enum Step<T> {
    Done(Done<T>),
    /// A sum may need it, so these are its slots.
    Held(Done<ByteBuf>),
}

/// Takes a step, after the number of its task.
pub(super) type Keep<'a, T> = &'a (dyn Fn(usize, Step<T>) + Sync);

/// One pass over some links.
pub(super) struct Round<'a, J> {
    pub reading: &'a ReadOptions,
    pub inventory: &'a Inventory,
    pub job: &'a J,
    /// Whether the members of sums are held back. The sums themselves come in a second round.
    pub holds_members: bool,
}

impl<J: LinkJob> Round<'_, J> {
    pub fn step(&self, link: Link) -> Step<J::Found> {
        crate::interrupt::check();
        if self.holds_members && self.inventory.may_be_in_sum(&link.id) {
            return Step::Held(held(link));
        }
        let mut id = link.id.clone();
        let source = link.into_content().and_then(|content| Source::of(content, &id.input));
        let found =
            source.and_then(|source| self.job.run(&id, self.inventory, &Study::new(source)));
        self.inventory.describe(&mut id);
        Step::Done((id, found))
    }

    fn run(&self, tasks: Vec<Task>, effort: &Effort, keep: Keep<J::Found>) -> Result<()> {
        match &effort.cluster {
            Some(cluster) if !tasks.is_empty() => elsewhere(tasks, self, cluster, keep)?,
            _ => self.here(tasks, effort, keep),
        }
        Ok(())
    }

    fn here(&self, mut tasks: Vec<Task>, effort: &Effort, keep: Keep<J::Found>) {
        // The last files are opened first and their links shared out, or one thread might be left
        // to do a wide table by itself.
        let last = tasks.split_off(tasks.len().saturating_sub(rayon::current_num_threads()));
        let opened = one_at_a_time(last, |task, _| task.open(self.reading, effort));
        tasks.extend(opened.into_iter().flat_map(|links| Task::all_of(links, true)));
        let count = tasks.len() as f64;
        one_at_a_time(tasks, |task, index| {
            effort.report(J::DOING, index as f64 / count);
            for link in task.open(self.reading, &Effort::default()) {
                keep(index, self.step(link));
            }
        });
    }
}

/// A link with its slots as bytes.
pub(super) fn held(link: Link) -> Done<ByteBuf> {
    (link.id.clone(), link.into_trace().map(|trace| trace.into_bytes().into()))
}

/// Does the job for every link, and keeps their order, with the inventory's sums last. A link that
/// fails does not stop the others.
pub(crate) fn each_link<J: LinkJob>(
    inputs: &[Input],
    reading: &ReadOptions,
    inventory: &Inventory,
    effort: &Effort,
    job: &J,
) -> Result<Batch<J::Found>> {
    /// The number of the first task of the second round, which is after all those of the first.
    const SECOND_ROUND: usize = 1 << 31;
    let Tasks { all, survey } = Tasks::list(inputs, reading, inventory, effort)?;
    let rows = RowWriter::default();
    let members = RowWriter::default();
    let breakdown = OnceLock::new();
    let keep = |members: &RowWriter, task: usize, step: Step<J::Found>| {
        if let Step::Done((_, Err(error))) | Step::Held((_, Err(error))) = &step
            && error.kind() == ErrorKind::System
        {
            breakdown.get_or_init(|| error.clone());
        }
        match step {
            Step::Done(done) => rows.add(task, done),
            Step::Held(member) => members.add(task, member),
        }
    };
    let first = Round { reading, inventory, job, holds_members: true };
    first.run(all, effort, &|task, step| keep(&members, task, step))?;
    // A server that stops answering halfway gives no answer, as one that fails at once.
    if let Some(error) = breakdown.get().filter(|_| inputs.len() == 1 && survey.is_some()) {
        return Err(error.clone());
    }
    let sums = Task::all_of(Sums::new(members.finish(), inventory)?.into_links()?, true);
    let second = Round { holds_members: false, ..first };
    second
        .run(sums, effort, &|task, step| keep(&RowWriter::default(), SECOND_ROUND + task, step))?;
    Ok(Batch { rows: rows.finish(), survey })
}

/// The traffic of one of the inventory's sums.
pub(crate) fn read_listed_sum(
    sum: &Listed,
    inputs: &[Input],
    reading: &ReadOptions,
    inventory: &Inventory,
    effort: &Effort,
) -> Result<Trace> {
    let members = RowWriter::default();
    one_at_a_time(Tasks::list(inputs, reading, inventory, effort)?.all, |task, index| {
        let links = task.open(reading, effort).into_iter();
        for link in links.filter(|link| inventory.may_be_in_sum(&link.id)) {
            members.add(index, held(link));
        }
    });
    Sums::new(members.finish(), inventory)?.link_of(sum)?.into_trace()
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
