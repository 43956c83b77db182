//! JSON whose series lie deeper than a list of records, read into a tree.

use super::parser::Json;
use crate::error::Result;
use crate::read::bytes::encoding::decode;
use crate::read::bytes::stream::Stream;
use crate::read::formats::nested;
use crate::read::formats::nested::search;
use crate::read::formats::nested::search::{Body, column_names, start_and_step};
use crate::read::formats::nested::tree::{Budget, Node, Value};
use crate::read::{Facts, Sink};

/// JSON Lines are told from nested documents by so many lines.
const PROBED_DOCUMENTS: usize = 100;

/// Whether the start of a file has series that a plain list of records would not give.
///
/// `wrapper` is the key of such a list, where an object is wrapped round one.
pub fn are_nested(head: &[u8], wrapper: Option<&str>) -> bool {
    let mut stream = Stream::new(head);
    let mut documents = Vec::new();
    let json = &mut Json::new(&mut stream);
    let budget = &mut Budget::default();
    // A fault is reported by the reader that is chosen.
    while documents.len() < PROBED_DOCUMENTS
        && take(json, budget, |node| documents.push(node)).is_ok()
    {}
    match &search::find(&documents)[..] {
        [] => false,
        [only] => {
            let is_positional = |items: &[Node]| !matches!(items[0].value, Value::Fields(_));
            let needs_fields =
                start_and_step(&only.fields).is_some() || !column_names(&only.fields).is_empty();
            let is_plain = |items| !(is_positional(items) && needs_fields);
            let is_in_place = only.path == wrapper.as_slice();
            !(is_in_place && matches!(only.body, Body::Items(items) if is_plain(items)))
        }
        _ => true,
    }
}

pub fn read(json: &mut Json, sink: &mut Sink) -> Result<(Facts, Option<u64>)> {
    let mut documents = Vec::new();
    let mut budget = Budget::default();
    let cut = json.each_value(|json| take(json, &mut budget, |node| documents.push(node)))?;
    Ok((nested::read(&documents, "json", sink)?, cut))
}

/// Takes a value and gives it to `keep`, even if the file ends within it.
fn take(json: &mut Json, budget: &mut Budget, keep: impl FnOnce(Node)) -> Result<()> {
    let first = json.peek()?;
    let line = json.line;
    budget.take(json.offset(), line)?;
    json.note_row();
    let (value, outcome) = contents(json, budget, first)?;
    keep(Node { value, line, is_whole: outcome.is_ok() });
    outcome
}

/// A value that starts with this byte, and whether all of it could be read.
fn contents(json: &mut Json, budget: &mut Budget, first: u8) -> Result<(Value, Result<()>)> {
    Ok(match first {
        b'{' => {
            let mut fields = Vec::new();
            let outcome = json.object(|json, key| {
                take(json, budget, |node| fields.push((decode(key).into(), node)))
            });
            fields.shrink_to_fit();
            (Value::Fields(fields), outcome)
        }
        b'[' => {
            let mut items = Vec::new();
            let outcome = json.array(|json| take(json, budget, |node| items.push(node)));
            items.shrink_to_fit();
            (Value::List(items), outcome)
        }
        _ => (Value::Text(json.string()?.into()), Ok(())),
    })
}
