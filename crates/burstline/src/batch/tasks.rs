//! The pieces of the work on many links.

use rayon::prelude::*;

use super::inventory::Inventory;
use super::survey::{LeftOutPort, Survey};
use crate::effort::Effort;
use crate::error::{Error, Result, Setting, refuse};
use crate::read::{Input, Link, LinkFiles, ReadOptions, read_links};
use crate::trace::{LeftOut, LinkId};

/// A piece of the work.
pub(super) enum Task {
    /// A file that has yet to be opened. The links of one that is alone need only their own names.
    Files { files: LinkFiles, is_alone: bool },
    /// Boxed, so that a long list of files stays small.
    One(Box<Link>),
}

impl Task {
    /// An input that could not be read.
    pub fn failed(name: &str, error: Error) -> Self {
        Self::One(Box::new(Link::new(LinkId::of_input(name), || Err(error))))
    }

    pub fn all_of(links: Vec<Link>, is_alone: bool) -> Vec<Self> {
        named(links, is_alone).into_iter().map(|link| Self::One(Box::new(link))).collect()
    }

    /// Its links, which for a file means reading it.
    pub fn open(self, reading: &ReadOptions, effort: &Effort) -> Vec<Link> {
        let (files, is_alone) = match self {
            Self::One(link) => return vec![*link],
            Self::Files { files, is_alone } => (files, is_alone),
        };
        // Among several files, the progress is that of the whole job.
        let quiet = Effort::default();
        match read_links(&files, reading, if is_alone { effort } else { &quiet }) {
            Ok(links) => named(links.all, is_alone),
            Err(error) => Self::failed(files.name(), error).open(reading, effort),
        }
    }
}

fn named(mut links: Vec<Link>, is_alone: bool) -> Vec<Link> {
    for link in links.iter_mut().filter(|_| !is_alone) {
        link.id.name_with_input();
    }
    links
}

/// All the work, and what any servers were found to have.
pub(super) struct Tasks {
    pub all: Vec<Task>,
    pub survey: Option<Survey>,
}

impl Tasks {
    /// A folder stands for its files, and a server is asked for its links at once. This fails only
    /// if there are no inputs, or if the only one is a server that fails.
    pub fn list(
        inputs: &[Input],
        reading: &ReadOptions,
        inventory: &Inventory,
        effort: &Effort,
    ) -> Result<Self> {
        if inputs.is_empty() {
            refuse!(Empty, "there are no links; give at least one input");
        } else if reading.sum {
            refuse!(
                BadOption,
                "{} makes one link of all; leave out {}, or list the members of each sum in {}",
                Setting::Sum,
                Setting::Each,
                Setting::Capacities
            );
        }
        effort.report("reading", 0.0);
        let mut all = LinkFiles::among(inputs);
        if all.len() > 1 {
            all.retain(|files| !inventory.came_from(&files.inputs[0]));
        }
        let is_alone = all.len() == 1 && !inputs[0].path().is_some_and(|path| path.is_dir());
        let ask = |files: &LinkFiles| {
            files.inputs[0].is_server().then(|| Box::new(read_links(files, reading, effort)))
        };
        let asked: Vec<_> = all.par_iter().map(ask).collect();
        let mut tasks = Self { all: Vec::with_capacity(all.len()), survey: None };
        for (files, asked) in all.into_iter().zip(asked) {
            match asked.map(|answer| *answer) {
                None => tasks.all.push(Task::Files { files, is_alone }),
                Some(Err(error)) if is_alone => return Err(error),
                Some(Err(error)) => tasks.all.push(Task::failed(files.name(), error)),
                Some(Ok(links)) => tasks.add(named(links.all, is_alone), links.metrics, inventory),
            }
        }
        Ok(tasks)
    }

    fn add(&mut self, mut links: Vec<Link>, metrics: Vec<String>, inventory: &Inventory) {
        if !metrics.is_empty() {
            let survey = self.survey.get_or_insert_default();
            survey.metrics.extend(metrics);
            for Link { id, .. } in &mut links {
                // A VLAN is a link to whoever lists it.
                if id.left_out == Some(LeftOut::Virtual) && inventory.names(id) {
                    id.left_out = None;
                }
                match id.left_out {
                    Some(reason) => {
                        survey.left_out.push(LeftOutPort { name: id.name.clone(), reason })
                    }
                    None => survey.taken += 1,
                }
            }
        }
        links.retain(|link| link.id.left_out.is_none() || inventory.may_be_in_sum(&link.id));
        self.all.extend(Task::all_of(links, true));
    }
}
