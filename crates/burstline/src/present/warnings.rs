//! Which warnings come first, and which may wait for the details.

use super::blocks::Blocks;
use super::words::count;
use crate::error::Spelling;
use crate::text::{code_list, show_text};
use crate::warning::{Warning, WarningCode};

/// The brief form has room for this many warnings, and for more only if they are grave.
const ROOM: usize = 3;

/// Warnings that can mean an answer is far off, the weightiest first: the question has no good
/// answer, the file may be misread, the data do not speak for the goal, the model is doubtful.
const GRAVE: [WarningCode; 15] = [
    WarningCode::Overloaded,
    WarningCode::Saturated,
    WarningCode::AssumedAmounts,
    WarningCode::DroppedPackets,
    WarningCode::BelowResolution,
    WarningCode::TooShort,
    WarningCode::OneEpisode,
    WarningCode::BeyondData,
    WarningCode::NotStationary,
    WarningCode::SetAside,
    WarningCode::PoorFit,
    WarningCode::OutOfRange,
    WarningCode::Imprecise,
    WarningCode::Truncated,
    WarningCode::Impossible,
];

/// Flaws that were mended in reading, and doubts that move an answer little. A code that is in
/// neither list counts as grave, so that a new one is never hidden.
const SLIGHT: [WarningCode; 10] = [
    WarningCode::Gaps,
    WarningCode::CounterReset,
    WarningCode::StaleCounter,
    WarningCode::RepeatedTimes,
    WarningCode::UntimedPackets,
    WarningCode::DuplicatePackets,
    WarningCode::Mirrored,
    WarningCode::Rounded,
    WarningCode::ShortMemory,
    WarningCode::NotNormal,
];

/// A result's warnings in words, each part in order of weight.
#[derive(Debug, Clone, Default)]
pub(crate) struct Doubts {
    /// Those that the brief form shows.
    first: Vec<(WarningCode, String)>,
    rest: Vec<(WarningCode, String)>,
}

impl Doubts {
    pub(crate) fn new(warnings: &[Warning], spelling: Spelling) -> Self {
        let mut sorted: Vec<_> = warnings.iter().collect();
        sorted.sort_by_key(|warning| rank(warning.code));
        // To count one more warning takes a line, just as showing it does.
        let all_fit = warnings.len() <= ROOM + 1;
        let mut doubts = Self::default();
        for warning in sorted {
            let is_repeat = doubts.first.iter().any(|(code, _)| *code == warning.code);
            let has_room = doubts.first.len() < ROOM || !SLIGHT.contains(&warning.code);
            let is_first = all_fit || (has_room && !is_repeat);
            let part = if is_first { &mut doubts.first } else { &mut doubts.rest };
            part.push((warning.code, show_text(&warning.message_in(spelling))));
        }
        doubts
    }

    pub(crate) fn has_more(&self) -> bool {
        !self.rest.is_empty()
    }

    /// What the brief form leaves out, such as "2 more warnings (gaps, rounded)".
    pub(crate) fn more(&self) -> Option<String> {
        let codes = code_list(self.rest.iter().map(|(code, _)| *code));
        let number = count(self.rest.len() as u64, "more warning");
        self.has_more().then(|| format!("{number} ({codes})"))
    }

    pub(crate) fn lines(&self, in_full: bool) -> Vec<String> {
        let mut shown: Vec<_> =
            self.first.iter().chain(self.rest.iter().filter(|_| in_full)).collect();
        shown.sort_by_key(|(code, _)| rank(*code));
        let lines =
            shown.iter().map(|(code, text)| format!("warning ({}): {text}", code_list([*code])));
        let more = self.more().filter(|_| !in_full);
        lines.chain(more.map(|more| format!("and {more} in the details"))).collect()
    }

    /// The warnings of the brief form, and the rest.
    pub(crate) fn blocks(&self) -> [Blocks; 2] {
        [&self.first, &self.rest].map(|part| {
            let mut blocks = Blocks::default();
            part.iter()
                .for_each(|(code, text)| blocks.field(&format!("⚠ {}", code_list([*code])), text));
            blocks
        })
    }
}

fn rank(code: WarningCode) -> usize {
    let place = |list: &[WarningCode]| list.iter().position(|&listed| listed == code);
    let slight = place(&SLIGHT).map(|place| GRAVE.len() + 1 + place);
    place(&GRAVE).or(slight).unwrap_or(GRAVE.len())
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn brief(codes: &[&str]) -> Vec<String> {
        let warning =
            |code| serde_json::from_value(json!({"code": code, "message": "why"})).unwrap();
        Doubts::new(&codes.iter().map(warning).collect::<Vec<_>>(), Spelling::Rust).lines(false)
    }

    #[test]
    fn the_weightiest_come_first_and_the_rest_are_counted() {
        let lines = brief(&["rounded", "gaps", "poor_fit", "poor_fit", "overloaded"]);
        let expected = [
            "warning (overloaded): why",
            "warning (poor_fit): why",
            "warning (gaps): why",
            "and 2 more warnings (poor_fit, rounded) in the details",
        ];
        assert_eq!(lines, expected);
    }

    #[test]
    fn no_grave_code_is_left_out() {
        let lines =
            brief(&["gaps", "clipped", "poor_fit", "one_episode", "too_short", "imprecise"]);
        assert_eq!((lines.len(), &*lines[4]), (6, "warning (clipped): why"));
        assert_eq!(lines[5], "and 1 more warning (gaps) in the details");
    }
}
