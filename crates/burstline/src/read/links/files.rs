//! Files that each hold one direction of the same links.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::direction::{DIRECTIONS, Mention, Pair, Reading, mentions, pairs};
use crate::read::Input;

/// What is read together: one input, or two whose names differ only by direction, inbound first.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct LinkFiles {
    /// The name that a pair shares.
    pub shared_name: Option<String>,
    pub inputs: Vec<Input>,
}

impl LinkFiles {
    /// These inputs in their order, with each pair as one. A folder stands for its files, and one
    /// that cannot be listed is left for its reading to report.
    pub fn among(inputs: &[Input]) -> Vec<Self> {
        let within = |input: &Input| input.files_within().ok().flatten();
        let mut files: Vec<Option<Input>> = Vec::new();
        for input in inputs {
            let own = within(input).unwrap_or_else(|| vec![input.clone()]);
            files.extend(own.into_iter().map(Some));
        }
        let found = pairs(files.iter().flatten().map(readings).collect());
        let by_first = |pair: Pair<String>| (pair.places[0].min(pair.places[1]), pair);
        let mut found: HashMap<usize, Pair<String>> = found.into_iter().map(by_first).collect();
        // A fleet holds one of these for each link, so no list has spare room.
        let mut all = Vec::with_capacity(files.len() - found.len());
        for place in 0..files.len() {
            if let Some(Pair { places, link }) = found.remove(&place) {
                let both = places.map(|at| files[at].take().expect("a file is in one pair"));
                all.push(Self { shared_name: Some(link), inputs: both.into() });
            } else if let Some(single) = files[place].take() {
                all.push(Self { shared_name: None, inputs: vec![single] });
            }
        }
        all
    }

    pub fn name(&self) -> &str {
        self.shared_name.as_ref().unwrap_or(&self.inputs[0].name)
    }
}

fn readings(input: &Input) -> Vec<Reading<String>> {
    let reading = |mention: Mention| Reading {
        direction: mention.direction,
        key: mention.key(),
        link: shared_name(&mention),
    };
    if input.is_server() {
        return Vec::new();
    }
    mentions(input.name()).into_iter().map(reading).collect()
}

/// A name that is nothing but its direction would be left with only its extension or its unit.
fn shared_name(mention: &Mention) -> String {
    let Mention { before, after, .. } = *mention;
    let starts_name = before.is_empty() || before.ends_with(std::path::is_separator);
    if starts_name && (after.is_empty() || after.trim_start().starts_with(['.', '(', '['])) {
        return format!("{before}{}{after}", DIRECTIONS.join("+"));
    }
    mention.rest()
}
