//! Links as people buy them: each has a name and one or two directions, and may be a sum.
//!
//! `direction` knows the words for in and out, and `subject` and `files` pair series and files by
//! them. `names` says what each link is called. `ports` makes links of what a server was found to
//! have, and `single` reads the one link that most commands ask about.

mod choice;
mod direction;
mod files;
mod link;
mod names;
mod ports;
mod single;
mod subject;
mod sum;
#[cfg(test)]
mod tests;

use self::choice::{asks_for_column, chosen, names_of, not_one};
use self::direction::DIRECTIONS;
pub(crate) use self::files::LinkFiles;
pub(crate) use self::link::Link;
pub(crate) use self::single::read_link;
pub(super) use self::single::read_sum;
use self::subject::DIRECTION;
pub(crate) use self::subject::{labels_in, without_unit};
pub(crate) use self::sum::add_up;
use super::each::read_if_several;
use super::{Data, Input, ReadOptions, read_each, server};
use crate::effort::Effort;
use crate::error::Result;

/// The links of a file, of a pair of files, or of a server.
pub(crate) struct Links {
    pub all: Vec<Link>,
    /// The metrics of their traffic, if they were found by asking a server what it has.
    pub metrics: Vec<String>,
}

/// Every link of these files, or those that the option `column` names. An error is a fault of the
/// whole input.
pub(crate) fn read_links(
    files: &LinkFiles,
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Links> {
    if let [input] = &files.inputs[..]
        && let Some(links) = surveyed(input, options, effort)?
    {
        return Ok(links);
    }
    let open = |input: &Input| input.opened(options, effort);
    let inputs = files.inputs.iter().map(open).collect::<Result<Vec<_>>>()?;
    let all = match links_in(files.name(), &inputs, options, effort) {
        // The option may name a link, which no reader of single series knows of.
        Err(error) if options.column.is_some() && asks_for_column(&error) => {
            let every = ReadOptions { column: None, ..options.clone() };
            let all = links_in(files.name(), &inputs, &every, effort).unwrap_or_default();
            Some(chosen(all, options.column.as_deref())).filter(|it| !it.is_empty()).ok_or(error)?
        }
        all => all?,
    };
    Ok(Links { all, metrics: Vec::new() })
}

/// The links of a file that holds several series. Any other is read no further than shows this.
pub(crate) fn links_if_several(input: &Input, options: &ReadOptions) -> Option<Vec<Link>> {
    Some(link::of_series(input.name(), read_if_several(input, options)?))
}

/// `inputs` are one, or one for each direction.
fn links_in(
    name: &str,
    inputs: &[Input],
    options: &ReadOptions,
    effort: &Effort,
) -> Result<Vec<Link>> {
    let each = inputs.iter().map(|input| read_each(input, options, effort));
    let mut each = each.collect::<Result<Vec<_>>>()?;
    if each.len() == 1 || each.iter().flatten().any(|series| series.stands_alone) {
        let name_of =
            |input: &Input| if inputs.len() == 1 { name.into() } else { input.name.clone() };
        let own = inputs.iter().zip(each).flat_map(|(it, all)| link::of_series(&name_of(it), all));
        return Ok(own.collect());
    }
    for (all, direction) in each.iter_mut().zip(DIRECTIONS) {
        for series in all {
            series.labels.push((DIRECTION.into(), direction.into()));
        }
    }
    Ok(link::of_series(name, each.into_iter().flatten().collect()))
}

/// The ports of a server, if it is to be asked what it has.
fn surveyed(input: &Input, options: &ReadOptions, effort: &Effort) -> Result<Option<Links>> {
    let Data::Server(url) = &input.data else { return Ok(None) };
    let in_input = |error: crate::Error| error.in_file(input.name());
    let Some(ports) = server::survey(url, options, effort).map_err(in_input)? else {
        return Ok(None);
    };
    let metrics = ports.metrics.clone();
    let mut all = ports::links_of(input.name(), ports, options);
    if let Some(wanted) = options.column.as_deref() {
        let names = names_of(&all);
        all = chosen(all, Some(wanted));
        for link in &mut all {
            link.id.left_out = None;
        }
        if all.is_empty() && options.query.is_empty() {
            return Err(in_input(not_one(&names, Some(wanted))));
        }
    }
    // A column that is no link may be one of the series of the user's own queries.
    Ok((!all.is_empty()).then_some(Links { all, metrics }))
}
