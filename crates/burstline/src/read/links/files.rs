//! Files that each hold one direction of the same links.

use serde::{Deserialize, Serialize};

use super::direction::{DIRECTIONS, Mention, Pair, Reading, mentions, pairs};
use crate::read::Input;
use crate::read::folder::files_in;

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
        // A fleet holds one of these for each link, so no second list of its inputs is made.
        let single = |input: Input| Self { shared_name: None, inputs: vec![input] };
        let mut all = Vec::new();
        for input in Input::without_answers(inputs).iter() {
            match input.path().filter(|path| path.is_dir()).map(files_in) {
                Some(Ok(paths)) => all.extend(paths.into_iter().map(Input::file).map(single)),
                _ => all.push(single(input.clone())),
            }
        }
        let found = pairs(all.iter().map(|files| readings(&files.inputs[0])).collect());
        for Pair { places: [inbound, outbound], link } in found {
            let both = [inbound, outbound].map(|place| all[place].inputs.remove(0));
            all[inbound.min(outbound)] = Self { shared_name: Some(link), inputs: both.into() };
        }
        all.retain(|files| !files.inputs.is_empty());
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
