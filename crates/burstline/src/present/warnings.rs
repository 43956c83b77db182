//! Warnings for people: their headlines, which come first, and which may wait for the details.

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
    pub fn new(warnings: &[Warning], spelling: Spelling) -> Self {
        let mut sorted: Vec<_> = warnings.iter().collect();
        sorted.sort_by_key(|warning| rank(warning.code));
        // To count one more warning takes a line, just as showing it does.
        let all_fit = warnings.len() <= ROOM + 1;
        let mut doubts = Self::default();
        for warning in sorted {
            let is_repeat = doubts.first.iter().any(|(code, _)| *code == warning.code);
            let has_room = doubts.first.len() < ROOM || !SLIGHT.contains(&warning.code);
            let doubt = (warning.code, show_text(&warning.message_in(spelling)));
            if all_fit || (has_room && !is_repeat) {
                doubts.first.push(doubt);
            } else {
                doubts.rest.push(doubt);
            }
        }
        doubts
    }

    pub fn has_more(&self) -> bool {
        !self.rest.is_empty()
    }

    /// What the brief form leaves out, such as "2 more warnings (gaps, rounded)".
    pub fn more(&self) -> Option<String> {
        let codes = code_list(self.rest.iter().map(|(code, _)| *code));
        let number = count(self.rest.len() as u64, "more warning");
        self.has_more().then(|| format!("{number} ({codes})"))
    }

    /// Every warning, the weightiest first.
    pub fn all(&self) -> Vec<&(WarningCode, String)> {
        let mut all: Vec<_> = self.first.iter().chain(&self.rest).collect();
        all.sort_by_key(|(code, _)| rank(*code));
        all
    }

    pub fn lines(&self, in_full: bool) -> Vec<String> {
        let line = |(code, text): &(_, String)| format!("warning ({}): {text}", code_list([*code]));
        if in_full {
            return self.all().into_iter().map(line).collect();
        }
        let more = self.more().map(|more| format!("and {more} in the details"));
        self.first.iter().map(line).chain(more).collect()
    }

    /// The warnings of the brief form, and the rest.
    pub fn blocks(&self) -> [Blocks; 2] {
        [&self.first, &self.rest].map(|part| {
            let mut blocks = Blocks::default();
            for (code, text) in part {
                blocks.aside(&format!("⚠ {}", code_list([*code])), text);
            }
            blocks
        })
    }
}

/// A warning in a few words, for a reader who will not read its message.
pub(crate) fn headline(code: WarningCode) -> &'static str {
    match code {
        WarningCode::BeyondData => "The target is rarer than the measurement can show",
        WarningCode::BelowResolution => "The measurement is too coarse for this delay",
        WarningCode::TooShort => "The measurement is short",
        WarningCode::NotStationary => "The traffic changes over time",
        WarningCode::ShortMemory => "The bursts are short-lived",
        WarningCode::OneEpisode => "One episode sets the answer",
        WarningCode::PoorFit => "The model matches this traffic poorly",
        WarningCode::Overloaded => "The link is overloaded",
        WarningCode::Imprecise => "The simulation is less precise than was asked",
        WarningCode::OutOfRange => "A formula was used outside its range",
        WarningCode::Saturated => "The link was full, so the answer is only a floor",
        WarningCode::SetAside => "Some weeks were set aside",
        WarningCode::QuietSample => "The sample was taken at a quiet time",
        WarningCode::SampleMismatch => "The sample does not match the polls",
        WarningCode::Offloaded => "The capture has merged frames, which make false bursts",
        WarningCode::CutOff => "A failure cuts traffic off",
        WarningCode::Unbalanced => "A counter does not fit the others",
        WarningCode::Unexplained => "The weights cannot explain the counters",
        WarningCode::LinkDown => "A link was down during the polls",
        WarningCode::Gaps => "Some of the measurement is missing",
        _ => "Check how the file was read",
    }
}

/// The lower, the weightier. A code in neither list comes between the two.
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
        assert_eq!(lines.len(), 6);
        assert_eq!(lines[4], "warning (clipped): why");
        assert_eq!(lines[5], "and 1 more warning (gaps) in the details");
    }
}
