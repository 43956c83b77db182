//! Series that lie deep in a JSON or an XML document, whatever wrote it.
//!
//! `search` finds them, this file picks the one that is wanted, and `rows` hands it to a table.

mod ports;
mod rows;
pub mod search;
pub mod tree;
pub mod xml;

use std::collections::{HashMap, HashSet};

use self::search::{MAX_SERIES, Series};
use self::tree::Node;
use crate::error::{Result, Setting, input_error, refuse};
use crate::read::each::Part;
use crate::read::table::{Layout, Table, last_key};
use crate::read::{Facts, ReadOptions, Sink};

/// Lists of the same traffic in ever longer slots, as vnStat keeps. The finest is the usual one.
const RESOLUTIONS: [&str; 7] = ["minute", "fiveminute", "hour", "day", "month", "year", "top"];
/// A message that lists more series than this is too long to read.
const MOST_LISTED: usize = 20;

/// The pages of one series, and the labels that tell it from the others.
struct Group<'a> {
    labels: String,
    parts: Vec<&'a Series<'a>>,
}

pub fn read(documents: &[Node], format: &'static str, sink: &mut Sink) -> Result<Facts> {
    let mut all = search::find(documents);
    if all.is_empty() {
        refuse!(
            Unreadable,
            "this {} holds no list of rows with times; check the export, or save it as CSV",
            format.to_uppercase()
        );
    } else if all.len() > MAX_SERIES {
        refuse!(
            TooLarge { limit: MAX_SERIES },
            "the file holds more than {MAX_SERIES} series; export fewer"
        );
    }
    for series in &mut all {
        let keys: Vec<&str> = series.path.iter().rev().copied().collect();
        series.fields.push(("path".into(), keys.join(".")));
    }
    let groups = group(finest(all.iter().collect()));
    if sink.wants_parts() {
        let parts_of = |group| parts_of(group, all.len(), format, sink);
        let parts: Vec<Part> = groups.iter().flat_map(parts_of).collect();
        if parts.len() > 1 {
            sink.leave_parts(parts);
            return Ok(Facts::new(format));
        }
    }
    sink.has_one_series()?;
    let (column, chosen) = choose(&all, &groups, sink.options.column.as_deref());
    let [chosen] = &chosen[..] else { return Err(not_one(&groups, column, chosen.is_empty())) };
    let facts = table(&chosen.parts, column, format, sink)?;
    if all.len() == chosen.parts.len() {
        return Ok(facts);
    }
    let is_chosen = |group: &&Group| std::ptr::eq(group.parts[0], chosen.parts[0]);
    let labels = groups.iter().find(is_chosen).map_or("", |group| &*group.labels);
    Ok(labelled(facts, title(labels, chosen.parts[0])))
}

/// What tells a series from the others of its file: its labels, or else the key that leads to it.
fn title<'a>(labels: &'a str, series: &Series<'a>) -> &'a str {
    if labels.is_empty() { series.path.first().copied().unwrap_or("") } else { labels }
}

fn labelled(facts: Facts, title: &str) -> Facts {
    let column = format!("{}{{{title}}}", facts.column.as_deref().unwrap_or(""));
    Facts { column: Some(column), ..facts }
}

fn table(
    parts: &[&Series],
    column: Option<&str>,
    format: &'static str,
    sink: &mut Sink,
) -> Result<Facts> {
    let options = ReadOptions { column: column.map(str::to_owned), ..sink.options.clone() };
    let fields = parts[0].fields.clone();
    let options = Some(options);
    let mut table =
        Table::new(sink, Layout { is_typed: true, fields, options, ..Layout::new(format) });
    rows::feed(parts, &mut table)?;
    table.finish()
}

/// Splits the option `column`, such as `rx{eth0}`, into a column and the series that it fits.
fn choose<'a, 'w>(
    all: &'a [Series<'a>],
    groups: &[Group<'a>],
    wanted: Option<&'w str>,
) -> (Option<&'w str>, Vec<Group<'a>>) {
    let fitting = |labels: &str| {
        let exact = groups.iter().filter(|group| group.labels == labels).flat_map(|g| &g.parts);
        let mut found: Vec<&Series> = exact.copied().collect();
        if found.is_empty() {
            let fits = |series: &&Series| {
                has_label(series, labels) || labels.split(',').all(|label| has_label(series, label))
            };
            found.extend(all.iter().filter(fits));
        }
        group(finest(found))
    };
    let everything = || group(finest(all.iter().collect()));
    let Some(wanted) = wanted else { return (None, everything()) };
    let (column, found) = match wanted.strip_suffix('}').and_then(|rest| rest.split_once('{')) {
        Some((column, labels)) => (Some(column).filter(|c| !c.is_empty()), fitting(labels)),
        // A number is a column's, and so is a name in the list of columns.
        None if wanted.parse::<usize>().is_ok() || is_column(all, wanted) => (None, Vec::new()),
        None => (None, fitting(wanted)),
    };
    // Labels that fit no group are an error, and any other word may be a column of each.
    let names_labels = groups.len() > 1 && wanted.ends_with('}');
    if found.is_empty() && !names_labels { (Some(wanted), everything()) } else { (column, found) }
}

fn is_column(all: &[Series], name: &str) -> bool {
    all.iter().any(|series| rows::has_column(series, name))
}

/// Whether a series has a label such as `eth0` or `name=eth0`, or such a key leads to it.
fn has_label(series: &Series, label: &str) -> bool {
    let (key, value) = label.split_once('=').map_or((None, label), |(k, v)| (Some(k.trim()), v));
    let fits = |(own_key, own): &(String, String)| {
        own == label
            || (own == value.trim()
                && key.is_none_or(|key| key == own_key || key == last_key(own_key)))
    };
    series.fields.iter().any(fits) || series.path.contains(&label.trim())
}

fn finest<'a>(mut found: Vec<&'a Series<'a>>) -> Vec<&'a Series<'a>> {
    let rank = |series: &Series| {
        let key = series.path.first()?.trim_end_matches('s');
        RESOLUTIONS.iter().position(|known| *known == key)
    };
    let best = found.iter().filter_map(|series| rank(series)).min();
    found.retain(|series| rank(series).is_none_or(|rank| Some(rank) == best));
    found
}

/// Names the series by the fewest words that tell them apart, and joins the pages of each.
fn group<'a>(found: Vec<&'a Series<'a>>) -> Vec<Group<'a>> {
    let ports = ports::of(&found);
    let found: Vec<&Series> = ports.iter().map(|port| port[0]).collect();
    let Some(first) = found.first() else { return Vec::new() };
    // Numbers and times differ from page to page, so only words are labels. Short ones come first.
    let is_word = |text: &str| text.starts_with(char::is_alphabetic) || text.starts_with('/');
    let mut keys: Vec<_> = first.fields.iter().filter(|field| is_word(&field.1)).collect();
    let is_name =
        |key: &str| last_key(key).contains("name") || key.contains("name.") || key == "title";
    keys.sort_by_key(|field| (!is_name(&field.0), field.0 == "id"));
    let mut labels = vec![String::new(); found.len()];
    let mut distinct = 1;
    for (key, _) in keys {
        let extend = |(label, series): (&String, &&Series)| {
            let own =
                series.fields.iter().find(|field| field.0 == *key).map_or("", |field| &field.1);
            if label.is_empty() { own.to_owned() } else { format!("{label},{own}") }
        };
        let longer: Vec<String> = labels.iter().zip(&found).map(extend).collect();
        let count = longer.iter().collect::<HashSet<_>>().len();
        if count > distinct {
            labels = longer;
            distinct = count;
        }
    }
    let mut groups = Vec::<Group>::new();
    let mut seen = HashMap::new();
    for (labels, port) in labels.into_iter().zip(ports) {
        // Series of one document that have the same labels can only be told apart by number.
        let number =
            seen.entry((labels.clone(), port[0].document)).and_modify(|n| *n += 1).or_insert(1);
        let labels = if *number > 1 { format!("{labels}#{number}") } else { labels };
        match groups.iter_mut().find(|group| group.labels == labels) {
            Some(group) => group.parts.extend(port),
            None => groups.push(Group { labels, parts: port }),
        }
    }
    groups
}

/// A part for each column of values in a group, of the `in_all` series that the file holds.
fn parts_of(group: &Group, in_all: usize, format: &'static str, sink: &mut Sink) -> Vec<Part> {
    // A list that is no table of traffic leaves no parts.
    let parts = sink.parts_of(|sink| table(&group.parts, None, format, sink)).unwrap_or_default();
    let labels = &group.labels;
    let is_alone = parts.len() == 1;
    let title = (in_all > group.parts.len()).then(|| title(labels, group.parts[0]).to_owned());
    let within = |Part { name, column, labels: mut own, title: own_title, about, replay }| {
        let (name, column) = if labels.is_empty() {
            (name, column)
        } else if is_alone {
            (labels.clone(), format!("{{{labels}}}"))
        } else {
            (format!("{labels}: {name}"), format!("{column}{{{labels}}}"))
        };
        if !labels.is_empty() {
            own.push(("name".to_owned(), labels.clone()));
        }
        let title = title.clone();
        let replay = Box::new(move |sink: &mut Sink| {
            replay(sink).map(|facts| title.iter().fold(facts, |facts, it| labelled(facts, it)))
        });
        Part { name, column, labels: own, title: own_title, about, replay }
    };
    parts.into_iter().map(within).collect()
}

fn not_one(groups: &[Group], column: Option<&str>, is_unknown: bool) -> crate::Error {
    let selector = |group: &Group| format!("{}{{{}}}", column.unwrap_or(""), group.labels);
    let choices: Vec<String> = groups.iter().map(selector).collect();
    let more = if choices.len() > MOST_LISTED { ", …" } else { "" };
    let list = choices[..choices.len().min(MOST_LISTED)].join(", ") + more;
    let error = if is_unknown {
        input_error!(BadOption, "no series has such labels; give {} one of {list}", Setting::Column)
    } else {
        input_error!(
            Ambiguous,
            "there are several series; choose one with {}: {list}",
            Setting::Column
        )
    };
    error.with_choices(Setting::Column, choices)
}
