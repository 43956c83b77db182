//! A job for each class of a capture's packets.

use super::driver::LinkJob;
use super::inventory::Inventory;
use super::row_store::{RowStore, RowWriter};
use super::tasks::{Task, Tasks};
use crate::effort::Effort;
use crate::error::{Result, Setting, refuse};
use crate::read::{By, Input, Labelling, ReadOptions};
use crate::study::{Source, Study};
use crate::trace::{LinkId, Trace};

/// Reads each capture once, and takes a few of its classes at a time, so that few are in memory.
/// Their packets lie in temporary files here, so no cluster is used.
///
/// A capture that cannot be read is a row with its error, unless it is the only one.
pub(crate) fn each_class<J: LinkJob>(
    inputs: &[Input],
    by: By,
    reading: &ReadOptions,
    effort: &Effort,
    job: &J,
) -> Result<RowStore<J::Found>> {
    // The slots of the whole capture are not used, so they need not be fine.
    let labelling = Some(Labelling::Classes(by));
    let whole = ReadOptions { labelling, slot: None, delay: None, speed: None, ..reading.clone() };
    let rows = RowWriter::default();
    let inventory = &Inventory::default();
    for (index, task) in
        Tasks::list(inputs, reading, inventory, effort)?.all.into_iter().enumerate()
    {
        let (files, is_alone) = match task {
            Task::Files { files, is_alone } => (files, is_alone),
            Task::One(link) => {
                let input = link.id.input.clone();
                link.into_trace()?;
                refuse!(
                    WrongSource,
                    "{} needs a capture, and {} is none; leave it out",
                    Setting::By,
                    input
                )
            }
        };
        let file = files.name().to_owned();
        let link = |name, series| LinkId { name, input: file.clone(), series, ..LinkId::default() };
        let work = |class: String, trace: Result<Trace>| {
            let name = if is_alone { class.clone() } else { format!("{file}: {class}") };
            let link = link(name, vec![class]);
            let found = trace
                .and_then(|trace| job.run(&link, inventory, &Study::new(Source::Trace(trace))));
            (link, found)
        };
        let keep = |row, share| {
            effort.report(J::DOING, share);
            rows.add(index, row);
        };
        let outcome = Trace::from_inputs(&files.inputs, &whole, effort).and_then(|all| {
            all.each_class(by, reading, work, keep).map_err(|it| it.in_file(&file))
        });
        match outcome {
            Err(error) if is_alone => return Err(error),
            Err(error) => rows.add::<J::Found>(index, (link(file.clone(), Vec::new()), Err(error))),
            Ok(()) => {}
        }
    }
    Ok(rows.finish())
}
