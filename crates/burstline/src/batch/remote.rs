//! The links of a job, as units of work for other machines.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::driver::{Done, Keep, LinkJob, Round, Step, held, one_at_a_time};
use super::inventory::Inventory;
use super::tasks::Task;
use crate::cluster::{Cluster, decode, encode};
use crate::effort::Effort;
use crate::error::Result;
use crate::read::{Input, Link, LinkFiles, ReadOptions, links_if_several};
use crate::trace::Trace;

/// From so many files on, there is work for every machine of a cluster without taking any apart.
const ENOUGH_FILES: usize = 64;
/// Each unit holds the whole inventory, so there are at most so many where there is one.
const MOST_WITH_INVENTORY: usize = 256;

/// A task as it travels: a file by its name, and one of several links by its own slots.
#[derive(Serialize, Deserialize)]
enum Parcel {
    Files { files: LinkFiles, is_alone: bool },
    One(Box<Done<ByteBuf>>),
}

/// Some tasks, and all that their round needs.
#[derive(Serialize, Deserialize)]
pub(crate) struct LinkUnit<J, I = Inventory> {
    parcels: Vec<Parcel>,
    reading: ReadOptions,
    inventory: I,
    job: J,
    holds_members: bool,
}

/// Has the cluster do the tasks, and keeps what it found.
pub(super) fn elsewhere<J: LinkJob>(
    tasks: Vec<Task>,
    round: &Round<J>,
    cluster: &Cluster,
    keep: Keep<J::Found>,
) -> Result<()> {
    let &Round { reading, inventory, job, holds_members } = round;
    let files = tasks.iter().filter(|task| matches!(task, Task::Files { .. })).count();
    let is_few = files < ENOUGH_FILES;
    let packed = one_at_a_time(tasks, |task, _| parcels_of(task, reading, is_few));
    let parcels: Vec<Parcel> = packed.into_iter().flatten().collect();
    let most = if inventory.rows().is_empty() { J::MOST_UNITS } else { MOST_WITH_INVENTORY };
    let in_each = parcels.len().div_ceil(most).max(1);
    let unit = |parcels| {
        let reading = reading.clone();
        encode(&(J::KIND, LinkUnit { parcels, reading, inventory, job, holds_members }))
    };
    let results = cluster(parcels.into_par_iter().chunks(in_each).map(unit).collect());
    for (index, result) in results.into_iter().enumerate() {
        for step in decode::<Vec<Step<J::Found>>>(&result)? {
            keep(index, step);
        }
    }
    Ok(())
}

/// With `takes_apart`, a file of several links is read here, so that machines can share them.
fn parcels_of(task: Task, reading: &ReadOptions, takes_apart: bool) -> Vec<Parcel> {
    let Task::Files { files, is_alone } = task else { return vec![pack(task)] };
    // A pipe can be read only here.
    let inputs = match files.inputs.iter().map(Input::rereadable).collect::<Result<Vec<_>>>() {
        Ok(inputs) => inputs,
        Err(error) => return vec![pack(Task::failed(files.name(), error))],
    };
    if let [input] = &inputs[..]
        && takes_apart
        && let Some(all) = links_if_several(input, reading)
    {
        return Task::all_of(all, is_alone).into_par_iter().map(pack).collect();
    }
    let inputs = inputs.iter().map(Input::portable).collect();
    vec![pack(Task::Files { files: LinkFiles { inputs, ..files }, is_alone })]
}

fn pack(task: Task) -> Parcel {
    match task {
        Task::Files { files, is_alone } => Parcel::Files { files, is_alone },
        Task::One(link) => Parcel::One(Box::new(held(*link))),
    }
}

/// What is found for the links of a unit, or what is wrong with each.
pub(crate) fn work_on<J: LinkJob>(unit: LinkUnit<J>) -> Vec<u8> {
    let LinkUnit { parcels, reading, inventory, job, holds_members } = unit;
    let round = Round { reading: &reading, inventory: &inventory, job: &job, holds_members };
    let links = |parcel| match parcel {
        Parcel::Files { files, is_alone } => {
            Task::Files { files, is_alone }.open(&reading, &Effort::default())
        }
        Parcel::One(sent) => {
            let (id, bytes) = *sent;
            vec![Link::new(id, || Trace::from_bytes(&bytes?))]
        }
    };
    encode(&Vec::from_iter(parcels.into_iter().flat_map(links).map(|link| round.step(link))))
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::{Method, SizeRequest, size_each, work};

    /// Sizes the inputs both ways, and gives the length of each unit that was sent.
    fn unit_lengths(inputs: &[Input]) -> Vec<usize> {
        let mut request = SizeRequest::default();
        request.files.inputs = inputs.to_vec();
        request.options.method = Method::Replay;
        request.options.target = 0.4;
        let alone = size_each(&request).unwrap();
        let lengths = Arc::new(Mutex::new(Vec::new()));
        let seen = lengths.clone();
        request.options.effort.on_cluster(move |units| {
            seen.lock().unwrap().extend(units.iter().map(Vec::len));
            units.iter().map(|unit| work(unit).unwrap()).collect()
        });
        assert_eq!(size_each(&request).unwrap(), alone);
        assert_eq!(alone.failed, 0);
        lengths.lock().unwrap().clone()
    }

    fn wide(links: u32) -> Input {
        let header =
            (0..links).fold("time".into(), |row: String, link| format!("{row},l{link:02}"));
        let row = |time: u32| {
            (0..links).fold(time.to_string(), |row, link| format!("{row},{}", (time + link) % 3))
        };
        let mut lines = vec![header];
        lines.extend((0..9).map(row));
        Input::bytes("export", lines.join("\n"))
    }

    #[test]
    fn a_unit_holds_its_own_link_and_not_the_whole_table() {
        let few = unit_lengths(&[wide(2)]);
        let many = unit_lengths(&[wide(30)]);
        assert_eq!((many.len(), many[0]), (30, few[0]));
    }

    #[test]
    fn each_of_many_files_is_one_unit() {
        assert_eq!(unit_lengths(&vec![wide(2); ENOUGH_FILES]).len(), ENOUGH_FILES);
    }
}
