//! Some inputs as one link: the only one that they hold, the one that is named, or their sum.

use super::choice::{asks_for_column, chosen, names_of, not_one};
use super::link::both_ways;
use super::{Link, LinkFiles, add_up, links_in, read_links, surveyed};
use crate::effort::Effort;
use crate::error::{Cause, Error, Result, Setting, refuse};
use crate::read::table::is_total;
use crate::read::{Content, Input, ReadOptions, read_with, refuse_repeats};
use crate::trace::{LinkId, Trace};

/// Reads one model file, or any number of traces as one link with its directions.
pub(crate) fn read_link(
    inputs: &[Input],
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Content> {
    let inputs = &*Input::without_answers(inputs);
    if options.sum {
        return read_sum(inputs, options, effort).map(Content::Trace);
    } else if options.labelling.is_some() {
        return read_with(inputs, options, effort);
    }
    if let [input] = inputs
        && let Some(links) = surveyed(input, options, effort)?
    {
        return only(chosen(links.all, None), input)?.into_content();
    }
    if let Some(link) = of_two_files(inputs, options, effort) {
        return link.into_content();
    }
    let open = |input: &Input| input.opened(options, effort);
    let inputs = inputs.iter().map(open).collect::<Result<Vec<_>>>()?;
    match read_with(&inputs, options, effort) {
        Err(error) if asks_for_column(&error) => among_several(&inputs, options, effort, error),
        content => content,
    }
}

fn only(mut links: Vec<Link>, input: &Input) -> Result<Link> {
    if links.len() == 1 {
        return Ok(links.remove(0));
    }
    let names: Vec<String> = links.iter().map(|link| link.id.name.clone()).collect();
    Err(not_one(&names, None).in_file(input.name()))
}

/// The link whose directions are in a file each. Captures are merged, and show their own.
fn of_two_files(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Option<Link> {
    if inputs.len() != 2 || inputs.iter().any(|input| input.is_pipe() || input.is_capture()) {
        return None;
    }
    let [files] = &LinkFiles::among(inputs)[..] else { return None };
    let mut links = read_links(files, options, effort).ok()?.all;
    links.pop().filter(|_| links.is_empty())
}

/// The link that is meant, where a reader found several series and gave this error.
fn among_several(
    inputs: &[Input],
    options: &ReadOptions,
    effort: &Effort,
    error: Error,
) -> Result<Content> {
    let first = &inputs[0];
    let every = ReadOptions { column: None, ..options.clone() };
    let Ok(all) = links_in(first.name(), &inputs[..1], &every, effort) else { return Err(error) };
    let has_directions = all.iter().any(|link| link.columns.len() == 2);
    let names = names_of(&all);
    let found = chosen(all, options.column.as_deref());
    // Where each link is one series, the reader's own words say how to choose.
    if found.len() != 1 && !has_directions {
        return Err(error);
    } else if found.is_empty() {
        return Err(match options.column.as_deref() {
            Some(wanted) if error.cause() == Cause::BadOption => {
                not_one(&names, Some(wanted)).in_file(first.name())
            }
            _ => error,
        });
    }
    let link = only(found, first)?;
    if link.columns.is_empty() {
        return Err(error);
    } else if inputs.len() == 1 {
        return link.into_content();
    }
    let joined = |column: &String| {
        let options = ReadOptions { column: Some(column.clone()), ..options.clone() };
        read_with(inputs, &options, effort)?.into_trace()
    };
    let traces = link.columns.iter().map(joined).collect::<Result<_>>()?;
    Ok(Content::Trace(both_ways(traces)?.of_link(link.id)))
}

/// The sum of all the links in these inputs, or of those that the option `column` names.
pub fn read_sum(inputs: &[Input], options: &ReadOptions, effort: &Effort) -> Result<Trace> {
    let options = &ReadOptions { sum: false, ..options.clone() };
    // Packets add up exactly, and stay packets.
    if inputs.iter().all(Input::is_capture) {
        return read_with(inputs, options, effort)?.into_trace();
    }
    refuse_repeats(inputs)?;
    let all = LinkFiles::among(inputs);
    let mut members = Vec::new();
    for files in &all {
        for mut link in chosen(read_links(files, options, effort)?.all, None) {
            if link.id.series.first().is_some_and(|name| is_total(name.as_bytes())) {
                refuse!(
                    WrongSource,
                    "{}: '{}' may be the sum of the others already; choose it with {} in place of \
                     {}, or rename it",
                    files.name(),
                    link.id.name,
                    Setting::Column,
                    Setting::Sum
                );
            } else if all.len() > 1 {
                link.id.name_with_input();
            }
            members.push(link);
        }
    }
    let ids = members.iter().map(|link| link.id.clone()).collect();
    let trace = add_up(members.into_iter().map(|link| (link.id.name.clone(), link.into_trace())))?;
    if options.labelling.is_some() {
        trace.require_one_direction()?;
    }
    let name = trace.origin().column.clone().unwrap_or_default();
    Ok(trace.of_link(LinkId { name, members: ids, ..LinkId::default() }))
}
