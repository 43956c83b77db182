//! The links of a job, as units of work for other machines.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::driver::{Done, LinkId, LinkJob, Task, one_at_a_time};
use super::row_store::RowWriter;
use crate::cluster::{Cluster, decode, encode};
use crate::error::Result;
use crate::read::{Input, ReadOptions, Series, read_if_several};
use crate::trace::Trace;

/// From so many files on, there is work for every machine of a cluster without taking any apart.
const ENOUGH_FILES: usize = 64;

/// A task as it travels: a file by its name, and one of several series by its own slots.
#[derive(Serialize, Deserialize)]
enum Parcel {
    File { input: Input, is_alone: bool },
    One(LinkId, Result<ByteBuf>),
}

/// Some tasks, how to read them, and their job.
#[derive(Serialize, Deserialize)]
pub(crate) struct LinkUnit<J> {
    parcels: Vec<Parcel>,
    reading: ReadOptions,
    job: J,
}

/// Has the cluster do the tasks, and adds what it found to `rows`.
pub(super) fn elsewhere<J: LinkJob>(
    tasks: Vec<Task>,
    reading: &ReadOptions,
    cluster: &Cluster,
    job: &J,
    rows: &RowWriter,
) -> Result<()> {
    let files = tasks.iter().filter(|task| matches!(task, Task::File { .. })).count();
    let is_few = files < ENOUGH_FILES;
    let packed = one_at_a_time(tasks, |task, _| parcels_of(task, reading, is_few));
    let parcels: Vec<Parcel> = packed.into_iter().flatten().collect();
    let in_each = parcels.len().div_ceil(J::MOST_UNITS).max(1);
    let unit = |parcels| encode(&(J::KIND, LinkUnit { parcels, reading: reading.clone(), job }));
    let results = cluster(parcels.into_par_iter().chunks(in_each).map(unit).collect());
    for (index, result) in results.into_iter().enumerate() {
        for done in decode::<Vec<Done<J::Found>>>(&result)? {
            rows.add(index, done);
        }
    }
    Ok(())
}

/// With `takes_apart`, a file of several series is read here, so that machines can share them.
fn parcels_of(task: Task, reading: &ReadOptions, takes_apart: bool) -> Vec<Parcel> {
    let Task::File { input, is_alone } = task else { return vec![pack(task)] };
    // A pipe can be read only here.
    let input = match input.rereadable() {
        Ok(input) => input,
        Err(error) => return vec![pack(Task::ready(input.name().into(), Err(error)))],
    };
    if takes_apart && let Some(all) = read_if_several(&input, reading) {
        return Task::all_of(all, input.name(), is_alone).into_par_iter().map(pack).collect();
    }
    vec![pack(Task::File { input, is_alone })]
}

fn pack(task: Task) -> Parcel {
    match task {
        Task::File { input, is_alone } => Parcel::File { input: input.portable(), is_alone },
        Task::One(one) => {
            let (link, series) = *one;
            Parcel::One(link, series.into_trace().map(|trace| trace.into_bytes().into()))
        }
    }
}

/// What is found for the links of a unit, or what is wrong with each.
pub(crate) fn work_on<J: LinkJob>(unit: LinkUnit<J>) -> Vec<u8> {
    let mut all = Vec::new();
    for parcel in unit.parcels {
        let task = match parcel {
            Parcel::File { input, is_alone } => Task::File { input, is_alone },
            Parcel::One(link, sent) => {
                let trace = sent.and_then(|sent| Trace::from_bytes(&sent));
                Task::one(link, Series::ready(String::new(), trace))
            }
        };
        task.run(&unit.reading, &unit.job, &mut |done| all.push(done));
    }
    encode(&all)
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
