//! Files that each hold one direction of the same links.

use serde::{Deserialize, Serialize};

use super::direction::{DIRECTIONS, Mention, Reading, mentions, pairs, with_singles};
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
        let files = inputs.iter().flat_map(|it| within(it).unwrap_or_else(|| vec![it.clone()]));
        let mut files: Vec<Option<Input>> = files.map(Some).collect();
        let count = files.len();
        let found = pairs(files.iter().flatten().map(readings).collect());
        let joined = |(places, name): (Vec<usize>, Option<String>)| {
            // A fleet holds one of these for each link, so none has spare room.
            let mut inputs = Vec::with_capacity(places.len());
            inputs.extend(places.iter().filter_map(|&at| files[at].take()));
            Self { shared_name: name, inputs }
        };
        with_singles(found, count).into_iter().map(joined).collect()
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
