//! The last step of reading: checks that something was kept, and says what.

use std::collections::BTreeSet;

use super::assemble::Gathered;
use crate::error::{Error, Result, Setting, Text, input_error, refuse, text};
use crate::read::{Facts, Sink};
use crate::trace::clock::Nanos;
use crate::trace::rows::Extent;

/// `holes` are the stretches of time between the files.
pub fn gather(sink: Sink, mut facts: Facts, holes: Vec<(Nanos, Nanos)>) -> Result<Gathered> {
    let filters = sink.options.filters();
    let is_capture = facts.format.starts_with("pcap");
    if !is_capture && !filters.is_empty() {
        refuse!(
            BadOption,
            "{} needs a capture, and this is {}; filter when you export it",
            as_typed(&filters),
            facts.format
        );
    }
    if sink.options.sheet.is_some() && !facts.is_workbook {
        refuse!(
            BadOption,
            "{} needs a workbook, and this is {}; leave it out",
            Setting::Sheet,
            facts.format
        );
    }
    match (sink.rows.count, sink.packets_seen) {
        (0, 0) if is_capture => {
            refuse!(Empty, "there are no packets with a time stamp; capture again")
        }
        (0, 0) => refuse!(Empty, "there are no rows of data; check the export"),
        (0, _) => return Err(nothing_matches(&sink, &filters)),
        _ => {}
    }
    if is_capture {
        facts.selection = Some(selection(&sink, &filters));
    }
    Ok(Gathered { rows: sink.rows, facts, holes, warnings: sink.warnings })
}

/// The filters as the user gave them, one after another.
fn as_typed(filters: &[(Setting, String)]) -> Text {
    let each = filters.iter().map(|(option, value)| text!("{}", option.set_to(value)));
    each.reduce(|all, next| text!("{} {}", all, next)).unwrap_or_default()
}

fn nothing_matches<'a>(sink: &'a Sink, filters: &[(Setting, String)]) -> Error {
    let by_interface = sink.options.interface.is_some();
    let cut_off = sink.warnings.iter().find(|flaw| {
        flaw.data().get("reason").is_some_and(|reason| reason == "too_short_to_filter")
    });
    let hint = match cut_off {
        Some(warning) => warning.text().clone(),
        None if by_interface => text!("the interfaces are {}", sink.interfaces.join(", ")),
        None => text!("check the filter"),
    };
    let error = input_error!(
        Empty,
        "none of the {} packets matches {}; {}",
        sink.packets_seen,
        as_typed(filters),
        hint
    );
    // A label is like `0 (eth0)`, or a bare number. The sections of a file may repeat an interface.
    let name = |label: &'a String| {
        label
            .strip_suffix(')')
            .and_then(|rest| rest.split_once(" ("))
            .map_or(&**label, |(_, name)| name)
    };
    let names: BTreeSet<&str> = sink.interfaces.iter().map(name).collect();
    match filters.first() {
        Some(&(option, _)) => error.with_choices(option, names.iter().filter(|_| by_interface)),
        None => error,
    }
}

/// Which packets of a capture count. This is stored as plain words for every front end, so it gives
/// each option the bare name that they all share.
fn selection(sink: &Sink, filters: &[(Setting, String)]) -> String {
    if !filters.is_empty() {
        let each = filters.iter().map(|(option, value)| format!("{} {value}", option.name()));
        let all = each.collect::<Vec<_>>().join(" and ");
        return format!("{} of {} packets match {all}", sink.rows.count, sink.packets_seen);
    }
    match sink.interfaces.len() {
        0 | 1 => "not filtered".into(),
        _ => format!("not filtered, from interfaces {}", sink.interfaces.join(", ")),
    }
}

/// The stretches between files that are too long for a lull, as when one of a set is lost.
pub fn holes_between(mut files: Vec<Extent>) -> Vec<(Nanos, Nanos)> {
    files.retain(|file| file.count > 1);
    files.sort_by_key(|file| file.earliest);
    let mut holes = Vec::new();
    let mut reached = Nanos::MIN;
    for pair in files.windows(2) {
        reached = reached.max(pair[0].latest);
        let is_long = |file: &Extent| {
            let gap = pair[1].earliest - reached;
            let length = file.latest - file.earliest;
            gap > length / 4 && gap > length / Nanos::from(file.count - 1) * 100
        };
        if pair.iter().all(is_long) {
            holes.push((reached, pair[1].earliest));
        }
    }
    holes
}
