//! Finds the series in a document: lists whose items have times, and what stands beside them.

use compact_str::CompactString;

use super::tree::{Node, Value};
use crate::read::table::{
    Kind, are_epochs, exactly, last_key, length_of, names_a_time, unambiguous_moment,
};
use crate::trace::clock::{Nanos, SECOND};

/// Only so many series are looked for, and only so many fields, of this length, kept for each.
pub const MAX_SERIES: usize = 2000;
const MOST_FIELDS: usize = 200;
const LONGEST_FIELD: usize = 200;

/// The keys under which the names of a table's columns are listed.
const NAME_KEYS: [&str; 6] = ["columns", "labels", "legend", "fields", "names", "header"];

const STEP_KEYS: [&str; 3] = ["step", "interval", "period"];

pub enum Body<'a> {
    /// A record, a row or a value for each time.
    Items(&'a [Node]),
    /// A list for each column, with its name.
    Columns(Vec<(&'a str, &'a [Node])>),
    /// Each time is a key.
    Keyed(&'a [(CompactString, Node)]),
}

pub struct Series<'a> {
    pub body: Body<'a>,
    /// The keys that lead to it, from the innermost out.
    pub path: Vec<&'a str>,
    /// The texts that stand beside it, from the innermost out.
    pub fields: Vec<(String, String)>,
    /// Which of a file's documents it is in.
    pub document: usize,
}

impl<'a> Series<'a> {
    fn new(body: Body<'a>) -> Self {
        Self { body, path: Vec::new(), fields: Vec::new(), document: 0 }
    }

    pub fn rows(&self) -> usize {
        match &self.body {
            Body::Items(items) => items.len(),
            Body::Columns(columns) => {
                columns.iter().map(|column| column.1.len()).min().unwrap_or(0)
            }
            Body::Keyed(pairs) => pairs.len(),
        }
    }
}

/// The series in the documents of one file.
pub fn find(documents: &[Node]) -> Vec<Series<'_>> {
    let mut found = match documents {
        [only] => within(only, false),
        _ => in_list(documents, false),
    };
    // A list of one dated thing is more often a note than a series.
    let fewest = if found.iter().any(|series| series.rows() > 1) { 2 } else { 1 };
    found.retain(|series| series.rows() >= fewest);
    if documents.len() == 1 {
        for series in &mut found {
            series.document = 0;
        }
    }
    found
}

/// The names that these fields give to the cells of a row.
pub fn column_names(fields: &[(String, String)]) -> Vec<String> {
    let is_list = |key: &str| {
        let list = key.strip_suffix(".name").or(key.strip_suffix(".entry")).unwrap_or(key);
        NAME_KEYS.contains(&last_key(list))
    };
    // rrdtool's XML gives the number of its columns under the same word.
    let is_name = |text: &str| text.parse::<u64>().is_err();
    let Some(first) = fields.iter().find(|field| is_list(&field.0) && is_name(&field.1)) else {
        return Vec::new();
    };
    fields.iter().filter(|field| field.0 == first.0).map(|field| field.1.clone()).collect()
}

/// The time of the first row and the step, where these fields give both.
pub fn start_and_step(fields: &[(String, String)]) -> Option<(Nanos, Nanos)> {
    let step = field(fields, &STEP_KEYS).and_then(length_of)?;
    Some((field(fields, &["start", "from", "start_time", "starttime"]).and_then(moment)?, step))
}

pub fn field<'a>(fields: &'a [(String, String)], keys: &[&str]) -> Option<&'a str> {
    let is_it = |key: &str| keys.iter().any(|wanted| last_key(key).eq_ignore_ascii_case(wanted));
    fields.iter().find(|field| is_it(&field.0)).map(|field| &*field.1)
}

/// The time that a date or a plain count of seconds since 1970 stands for.
pub fn moment(text: &str) -> Option<Nanos> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    match text.parse::<f64>() {
        Ok(number) if is_plain && are_epochs(&[number]) => {
            let unit = (0..4).map(|power| SECOND / Nanos::pow(1000, power));
            unit.filter_map(|unit| exactly(text, unit)).find(|&time| time < 2 * SECOND * SECOND)
        }
        Ok(_) => None,
        Err(_) => unambiguous_moment(text.as_bytes()),
    }
}

/// `is_timed` tells that a start and a step stand above the node.
fn within(node: &Node, is_timed: bool) -> Vec<Series<'_>> {
    match &node.value {
        Value::Text(_) => Vec::new(),
        Value::List(items) => in_list(items, is_timed),
        Value::Fields(fields) => in_object(fields, is_timed),
    }
}

fn in_list(items: &[Node], is_timed: bool) -> Vec<Series<'_>> {
    let Some(first) = items.first() else { return Vec::new() };
    let is_column = |list: &[Node]| {
        list.len() > items.len() && list.iter().all(|cell| cell.text().and_then(moment).is_some())
    };
    if first.list().is_some_and(is_column) {
        let columns = items.iter().filter_map(|item| Some(("", item.list()?)));
        return vec![Series::new(Body::Columns(columns.collect()))];
    }
    let mut found = within(first, is_timed);
    // A record may hold a short list of its own, and a series may say when it starts.
    let is_row = match found.iter().map(Series::rows).max() {
        None => first.text().is_none() && has_time(first, true),
        Some(longest) => items.len() > longest && has_time(first, false),
    };
    if is_row {
        return vec![Series::new(Body::Items(items))];
    }
    for series in &mut found {
        series.document = 0;
    }
    for (document, item) in items.iter().enumerate().skip(1) {
        if found.len() > MAX_SERIES {
            break;
        }
        found
            .extend(within(item, is_timed).into_iter().map(|series| Series { document, ..series }));
    }
    found
}

/// Whether a row has a time among its own cells, or else at any depth.
fn has_time(row: &Node, at_any_depth: bool) -> bool {
    let is_time = |key: &str, text: &str| {
        moment(text).is_some() || (names_a_time(key) && Kind::of(text).is_typed())
    };
    let mut is_found = false;
    let mut seen = 0;
    let name_item: fn(usize, &Node) -> String =
        |_, item| if item.text().is_some() { String::new() } else { "item".into() };
    row.each_text(&mut String::new(), name_item, &mut |key, text| {
        is_found = (at_any_depth || !key.contains(['.']) && key != "item") && is_time(key, text);
        seen += 1;
        !is_found && seen < MOST_FIELDS
    });
    is_found
}

fn in_object(fields: &[(CompactString, Node)], is_timed: bool) -> Vec<Series<'_>> {
    if !fields.is_empty() && fields.iter().all(|field| moment(&field.0).is_some()) {
        return vec![Series::new(Body::Keyed(fields))];
    }
    let is_timed = is_timed || states_clock(fields);
    let mut found = Vec::new();
    let mut others = Vec::new();
    for (key, node) in fields {
        let inner = if found.len() > MAX_SERIES { Vec::new() } else { within(node, is_timed) };
        if inner.is_empty() {
            others.push((&**key, node));
        }
        found.extend(inner.into_iter().map(|mut series| {
            series.path.push(key);
            series
        }));
    }
    let is_figures = |node: &Node| node.list().is_some_and(holds_figures);
    let (lists, rest): (Vec<_>, Vec<_>) = others.into_iter().partition(|other| is_figures(other.1));
    if found.is_empty() && lists.is_empty() {
        return found;
    }
    let beside = texts_of(&rest);
    let lists: Vec<_> = lists.iter().filter_map(|(key, node)| Some((*key, node.list()?))).collect();
    found.extend(without_own_times(lists, &beside, is_timed));
    for series in &mut found {
        let room = MOST_FIELDS.saturating_sub(series.fields.len());
        series.fields.extend(beside.iter().take(room).cloned());
    }
    found
}

/// Whether an object gives a step and a start for the lists of bare values that lie deeper in it.
fn states_clock(fields: &[(CompactString, Node)]) -> bool {
    if !fields.iter().any(|field| STEP_KEYS.contains(&&*field.0)) {
        return false;
    }
    let nodes = fields.iter().map(|(key, node)| (&**key, node));
    let plain: Vec<_> = nodes.filter(|(_, node)| node.list().is_none()).collect();
    start_and_step(&texts_of(&plain)).is_some()
}

/// Whether a list holds numbers or dates, or rows of them.
fn holds_figures(items: &[Node]) -> bool {
    let first = items.first().map(|first| first.list().and_then(<[Node]>::first).unwrap_or(first));
    let text = first.and_then(Node::text);
    items.len() > 1 && text.is_some_and(|text| !text.is_empty() && Kind::of(text) != Kind::Text)
}

/// The series among lists that get their times from a neighbour: another list, a list of names, or
/// a start and a step.
fn without_own_times<'a>(
    lists: Vec<(&'a str, &'a [Node])>,
    beside: &[(String, String)],
    is_timed: bool,
) -> Vec<Series<'a>> {
    let is_times = |(key, items): &&(&str, &[Node])| {
        let is_named = names_a_time(key) || names_a_time(key.trim_end_matches('s'));
        items[0].text().is_some_and(|first| is_named || moment(first).is_some())
    };
    if let Some(times) = lists.iter().find(is_times) {
        let fits = |items: &[Node]| items.len() == times.1.len() && items[0].text().is_some();
        let columns: Vec<_> = lists.iter().copied().filter(|list| fits(list.1)).collect();
        // One of the columns holds the times themselves.
        return if columns.len() > 1 {
            vec![Series::new(Body::Columns(columns))]
        } else {
            Vec::new()
        };
    }
    let names_times = column_names(beside).iter().any(|name| names_a_time(name));
    let is_timed = is_timed || start_and_step(beside).is_some();
    let kept =
        lists.into_iter().filter(|list| is_timed || (names_times && list.1[0].list().is_some()));
    kept.map(|(key, items)| Series { path: vec![key], ..Series::new(Body::Items(items)) }).collect()
}

fn texts_of(nodes: &[(&str, &Node)]) -> Vec<(String, String)> {
    let mut texts = Vec::new();
    let cut = |text: &str| text.chars().take(LONGEST_FIELD).collect::<String>();
    nodes.iter().all(|(key, node)| {
        node.each_text(&mut cut(key), |_, _| String::new(), &mut |key, text| {
            texts.push((cut(key), cut(text)));
            texts.len() < MOST_FIELDS
        })
    });
    texts
}
