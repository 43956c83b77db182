//! Files that each hold one direction of the same links.

use serde::{Deserialize, Serialize};

use super::direction::{DIRECTIONS, Mention, Reading, mentions, pairs, with_singles};
use crate::read::Input;

/// What is read together: one input, or two whose names differ only by direction, inbound first.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct LinkFiles {
    pub name: String,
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
            let inputs: Vec<Input> = places.iter().filter_map(|&at| files[at].take()).collect();
            Self { name: name.unwrap_or_else(|| inputs[0].name.clone()), inputs }
        };
        with_singles(found, count).into_iter().map(joined).collect()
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
