//! Ways in which what a monitoring system kept falls short of what was asked of it.

use serde::{Deserialize, Serialize};

use super::{Warning, WarningCode, show_clock};
use crate::error::{Setting, Text, text};
use crate::units::show_time;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum StoreWarning {
    /// Averages over `step` were read, since those over `finest` begin only at `fine_from`.
    Averaged { step: f64, finest: f64, fine_from: f64 },
    /// A forecast read averages over `step`. In the `overlap` with those over `finest`, their peaks
    /// are this share as high.
    PeaksHidden { step: f64, finest: f64, overlap: f64, share: f64 },
    /// Polls of so many seconds were rebuilt from their means and their peaks over up to `step`.
    RebuiltPolls { step: f64, poll: f64 },
    /// The finest data are averages over `step`, each of so many polls.
    OnlyAverages { step: f64, polls: u64 },
    /// The data before `fine_from` were not read, being averages over `step` or more.
    OlderLeftOut { step: f64, fine_from: f64 },
    /// For so many seconds in all, a series was unknown next to rates near its `maximum`, which is
    /// as the file has it.
    AboveMaximum { series: String, maximum: f64, time: f64 },
    /// A server sent this warning with its answer.
    ServerWarned { words: String },
    /// A server's samples span only a part of the stretch that was asked for.
    ShortOfStretch { first: f64, last: f64, share: f64 },
}

impl StoreWarning {
    /// The share of the peaks of its polls that a trace with these warnings shows.
    pub(crate) fn share_of_peaks(warnings: &[Warning]) -> f64 {
        let share = |warning: &Warning| match Self::deserialize(warning.data()) {
            Ok(Self::PeaksHidden { share, .. }) => Some(share),
            _ => None,
        };
        warnings.iter().find_map(share).unwrap_or(1.0)
    }

    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::Averaged { step, finest, fine_from } => (
                WarningCode::BelowResolution,
                text!(
                    "data so old have been averaged over {}, which hides their peaks; for steps of \
                     {}, ask for no time before {}",
                    show_time(*step),
                    show_time(*finest),
                    show_clock(*fine_from)
                ),
            ),
            Self::PeaksHidden { step, finest, overlap, share } => (
                WarningCode::BelowResolution,
                text!(
                    "only averages over {} go back far enough, and the file keeps no peaks beside \
                     them. In the last {} they reach {:.0} % of the peaks over {}, so a forecast \
                     raises each week's need to match; add a MAX archive with `rrdtool tune`",
                    show_time(*step),
                    show_time(*overlap),
                    (100.0 * share).floor(),
                    show_time(*finest)
                ),
            ),
            Self::RebuiltPolls { step, poll } => (
                WarningCode::Rounded,
                text!(
                    "older polls of {} are kept only as the mean and the peak of up to {}, and were \
                     rebuilt from those in the shape of recent ones; to have them exactly, keep \
                     more rows of single polls",
                    show_time(*poll),
                    show_time(*step)
                ),
            ),
            Self::OnlyAverages { step, polls } => (
                WarningCode::BelowResolution,
                text!(
                    "even the finest data are averages of {polls} polls over {}, which hide their \
                     peaks; keep each poll, in an archive that `rrdtool tune` adds",
                    show_time(*step)
                ),
            ),
            Self::OlderLeftOut { step, fine_from } => (
                WarningCode::BelowResolution,
                text!(
                    "the data before {} were left out, as they have been averaged over {} or more; \
                     to read them too, give {}, or a date to {}",
                    show_clock(*fine_from),
                    show_time(*step),
                    Setting::Last,
                    Setting::From
                ),
            ),
            Self::AboveMaximum { series, maximum, time } => (
                WarningCode::Saturated,
                text!(
                    "rrdtool discards any rate of '{series}' above its maximum of {maximum}, and \
                     {} of polls are unknown between rates near it; they are counted as that \
                     maximum, so the demand is at least what is shown. To keep such polls from \
                     now on, run `rrdtool tune FILE --maximum {series}:U`",
                    show_time(*time)
                ),
            ),
            Self::ServerWarned { words } => (
                WarningCode::Truncated,
                text!("the answer may not be whole, for the server says: {words}; ask again later"),
            ),
            Self::ShortOfStretch { first, last, share } => (
                WarningCode::Gaps,
                text!(
                    "the server has samples only from {} to {}, which is {:.0} % of the stretch \
                     that was asked for; check how long it keeps them",
                    show_clock(*first),
                    show_clock(*last),
                    (100.0 * share).floor()
                ),
            ),
        }
    }
}
