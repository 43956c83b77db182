//! Reasons to doubt an answer from polls with a sample.

use serde::{Deserialize, Serialize};

use super::WarningCode;
use super::moment::Moment;
use crate::error::{Job, Setting, Text, text};
use crate::units::{Unit, show_number, show_time};

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
pub(crate) enum SampleWarning {
    /// Polls were asked about a delay that is shorter than their step, with no sample.
    NoSample { delay: f64, step: f64 },
    /// The sample is much quieter than the polls' 95th percentile, which the poll at `busy_at` had.
    QuietSample { sample_rate: f64, busy_rate: f64, busy_at: Moment, unit: Unit },
    /// The sample's mean is not that of the polls of its own time.
    SampleMismatch { at: Moment, sample_rate: f64, polled_rate: f64, unit: Unit },
    /// The sample's longest piece is much shorter than a poll.
    ShortSample { duration: f64, poll: f64 },
    /// The sample's slots show no probability below `rarest`.
    BeyondSample { slots: usize, rarest: f64 },
    /// The delay is shorter than the sample's slot, or than the tick of its clock.
    DelayBelowSample { delay: f64, step: f64 },
    /// The sample names no unit, and was taken to have the polls'.
    SampleUnitAssumed { unit: Unit },
}

impl SampleWarning {
    pub(super) fn words(&self) -> (WarningCode, Text) {
        match self {
            Self::NoSample { delay, step } => (
                WarningCode::BelowResolution,
                text!(
                    "the delay of {} is shorter than the polls' step, {}, so the bursts that matter \
                     cannot be seen and the answer may be far too low; capture five busy minutes, \
                     as with 'timeout 300 tcpdump -i eth0 -Q out -s 128 -w busy.pcap', and give \
                     them to {}",
                    show_time(*delay),
                    show_time(*step),
                    Job::Size.with_value(Setting::Sample, "busy.pcap")
                ),
            ),
            Self::QuietSample { sample_rate, busy_rate, busy_at, unit } => (
                WarningCode::QuietSample,
                text!(
                    "the sample averages {} and busy polls reach {}, so their bursts are scaled up \
                     from much lighter traffic and may be far off; take a sample at a busy time, \
                     like {busy_at}",
                    unit.show_rate(*sample_rate),
                    unit.show_rate(*busy_rate)
                ),
            ),
            Self::SampleMismatch { at, sample_rate, polled_rate, unit } => (
                WarningCode::SampleMismatch,
                text!(
                    "the sample averages {} from {at}, when the polls show {}, so they may not \
                     measure the same traffic; check the link, the direction ({} or {}), the polls' \
                     {} and the time zone, and that the capture lost no packets",
                    unit.show_rate(*sample_rate),
                    unit.show_rate(*polled_rate),
                    Setting::Src,
                    Setting::Dst,
                    Setting::Unit
                ),
            ),
            Self::ShortSample { duration, poll } => (
                WarningCode::TooShort,
                text!(
                    "the sample lasts {} and a poll {}, so slower swings within a poll were not \
                     seen and the answer may be low; take a sample as long as a poll",
                    show_time(*duration),
                    show_time(*poll)
                ),
            ),
            Self::BeyondSample { slots, rarest } => (
                WarningCode::BeyondData,
                text!(
                    "the sample's {slots} slots show nothing rarer than {}, so a rarer figure rests \
                     on its worst burst; take a longer sample, or several",
                    show_number(*rarest)
                ),
            ),
            Self::DelayBelowSample { delay, step } => (
                WarningCode::BelowResolution,
                text!(
                    "the delay of {} is shorter than the sample's steps of {}, so the bursts that \
                     matter cannot be seen and the answer may be far off; take a capture as the \
                     sample, or give it a finer {}",
                    show_time(*delay),
                    show_time(*step),
                    Setting::SampleSlot
                ),
            ),
            Self::SampleUnitAssumed { unit } => (
                WarningCode::AssumedAmounts,
                text!(
                    "the sample does not say what it counts, and was taken to be in {unit}, as the \
                     polls are; name its unit in its header, as in 'time,bytes'"
                ),
            ),
        }
    }
}
