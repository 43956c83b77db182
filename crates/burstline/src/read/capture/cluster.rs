//! Many captures, binned into one trace on a cluster.
//!
//! Slots start at the earliest packet of all, so each file is read twice: for its times, and then
//! into its part of the common grid. Sizes are whole numbers, so their sums are exact in any order.

use serde::{Deserialize, Serialize};

use super::packets;
use crate::cluster::{Cluster, FOR_CAPTURES, decode, encode};
use crate::error::{Result, input_error};
use crate::read::bytes::meter::Meter;
use crate::read::slots::gather::{gather, holes_between};
use crate::read::{Found, Input, Labelling, ReadOptions, Sink, read_input};
use crate::trace::bins::Grid;
use crate::trace::events::{Filled, Slotting};
use crate::trace::rows::Extent;
use crate::trace::tick::EARLY_ROWS;
use crate::trace::{Trace, events};
use crate::units::Unit;
use crate::warning::Warning;

#[derive(Serialize, Deserialize)]
pub(crate) struct CaptureUnit {
    input: Input,
    options: ReadOptions,
    /// In the second pass, what to make of the packets.
    part: Option<Part>,
}

#[derive(Serialize, Deserialize)]
struct Part {
    /// What the first pass found.
    extent: Extent,
    grid: Grid,
    slotting: Slotting,
    /// How many of its first times are among the first of the whole trace.
    early: usize,
}

/// What the first pass finds in a capture.
#[derive(Serialize, Deserialize)]
struct Survey {
    is_pcapng: bool,
    unit: Option<Unit>,
    extent: Extent,
    warnings: Vec<Warning>,
    packets_seen: u64,
    interfaces: Vec<String>,
}

/// The trace, or `None` if these inputs must be read in one place.
pub fn read(inputs: &[Input], options: &ReadOptions, cluster: &Cluster) -> Result<Option<Trace>> {
    let is_whole = options.overhead.is_none_or(|bytes| bytes.fract() == 0.0);
    let are_files = inputs.iter().all(|input| input.path().is_some() && !input.is_pipe());
    // A queue needs every packet in one place.
    let wants_only_slots = options.labelling == Some(Labelling::Nothing);
    if inputs.len() < 2 || !is_whole || !are_files || !wants_only_slots {
        return Ok(None);
    }
    let unit = |input: &Input, part| {
        let unit = CaptureUnit { input: input.portable(), options: options.clone(), part };
        encode(&(FOR_CAPTURES, unit))
    };
    let mut sink = Sink::new(options)?;
    let mut facts = None;
    let mut extents = Vec::new();
    let mut unfiltered = Vec::new();
    for summary in cluster(inputs.iter().map(|input| unit(input, None)).collect()) {
        let Some(found) = decode::<Result<Option<Survey>>>(&summary)?? else { return Ok(None) };
        let format = if found.is_pcapng { "pcapng" } else { "pcap" };
        facts.get_or_insert_with(|| packets::facts(format, found.unit));
        sink.rows.stand_for(found.extent);
        sink.warnings.extend(found.warnings);
        sink.packets_seen += found.packets_seen;
        for label in found.interfaces {
            sink.note_interface(label);
        }
        extents.push(found.extent);
        unfiltered.push(Extent { count: found.packets_seen, ..found.extent });
    }
    let Some(facts) = facts else { return Ok(None) };
    let fill = |grid: Grid, slotting: Slotting| {
        let mut units = Vec::new();
        let mut firsts = Vec::new();
        let mut before = 0;
        for (input, &extent) in inputs.iter().zip(&extents).filter(|file| file.1.count > 0) {
            let (first, grid) = grid.around(extent.earliest, extent.latest);
            let early = EARLY_ROWS.saturating_sub(before);
            units.push(unit(input, Some(Part { extent, grid, slotting, early })));
            firsts.push(first);
            before = before.saturating_add(extent.count as usize);
        }
        let mut all = Filled { amounts: vec![0.0; grid.slots], ..Filled::default() };
        for (summary, first) in cluster(units).into_iter().zip(firsts) {
            all.add(first, decode::<Result<Filled>>(&summary)??);
        }
        Ok(all)
    };
    let trace = gather(sink, facts, holes_between(unfiltered))
        .and_then(|all| all.into_trace_of_events(options, &fill));
    trace.map(Some).map_err(|error| error.at(format!("the {} files", inputs.len())))
}

/// The summary of one pass over one file, or what is wrong with it.
pub(crate) fn work_on_capture(unit: CaptureUnit) -> Vec<u8> {
    let CaptureUnit { input, options, part } = unit;
    let read = read_capture(&input, &options);
    let Some(Part { extent, grid, slotting, early }) = part else {
        return encode(&read.map(|read| read.map(|(survey, _)| survey)));
    };
    encode(&read.and_then(|read| {
        match read {
            Some((survey, sink)) if survey.extent == extent => {
                events::fill(&sink.rows, grid, slotting, early)
            }
            _ => Err(input_error!(
                Unreadable,
                "it changed while it was read; leave out a file that still grows"
            )
            .in_file(&input.name)),
        }
    }))
}

fn read_capture<'o>(input: &Input, options: &'o ReadOptions) -> Result<Option<(Survey, Sink<'o>)>> {
    let mut sink = Sink { name: input.name.clone(), wants_captures: true, ..Sink::new(options)? };
    let before = sink.rows.start_file();
    let found = read_input(input, &mut sink, &Meter::default())
        .map_err(|error| error.in_file(&input.name))?;
    let Found::Rows(facts) = found else { return Ok(None) };
    let survey = Survey {
        is_pcapng: facts.format == "pcapng",
        unit: facts.unit,
        extent: sink.rows.end_file(before),
        warnings: std::mem::take(&mut sink.warnings),
        packets_seen: sink.packets_seen,
        interfaces: std::mem::take(&mut sink.interfaces),
    };
    Ok(Some((survey, sink)))
}
