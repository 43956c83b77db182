//! What transfers met on a link, in words.

use super::blocks::Blocks;
use super::words::{count, percent};
use crate::load::transfers::TransferReplay;
use crate::units::show_time;

/// Calls suffer from a longer wait than this, in seconds.
const TOO_LONG_FOR_CALLS: f64 = 0.02;

/// A slowdown, such as "1.48".
pub(crate) fn slowdown(times: f64) -> String {
    format!("{times:.*}", if times < 10.0 { 2 } else { 1 })
}

/// A wait, to a tenth of a millisecond.
pub(crate) fn wait(seconds: f64) -> String {
    let rounded = (seconds * 1e4).round() / 1e4;
    if rounded > 0.0 { show_time(rounded) } else { "0 ms".into() }
}

/// `place` says which link this is, such as "at that size".
pub(crate) fn describe(blocks: &mut Blocks, met: &TransferReplay, place: &str) {
    let times = |median: Option<f64>, p90: Option<f64>| {
        let [median, p90] = [median?, p90?].map(slowdown);
        Some(format!("{median} times their best time in the median, and nine in ten at most {p90}"))
    };
    if let Some(times) = times(met.median_slowdown, met.p90_slowdown) {
        blocks.fact("Transfers", format!("{place}, {} take {times}", count(met.count, "transfer")));
    }
    if let Some(times) = times(met.large_median_slowdown, met.large_p90_slowdown) {
        blocks.fact("Large ones", format!("the {} of 1 MB or more take {times}", met.large_count));
    }
    let waits = format!(
        "would wait {} in the median, and {} at the 99th percentile; {} of the traffic is dropped",
        wait(met.median_delay),
        wait(met.p99_delay),
        percent(met.loss)
    );
    blocks.fact("Calls", waits);
}

/// Says what shortens the wait, if it is too long for calls.
pub(crate) fn cure_for_delay(blocks: &mut Blocks, met: &TransferReplay) {
    if met.p99_delay > TOO_LONG_FOR_CALLS {
        let cure = "TCP fills any buffer: a shorter buffer or a priority class cures that wait, \
                    where only a far faster link would";
        blocks.fact("", cure);
    }
}

/// How much of the traffic adapts, and how.
pub(crate) fn shares(blocks: &mut Blocks, met: &TransferReplay) {
    let mut shares = format!("{} of the bytes", percent(met.share));
    for (share, name) in [(met.bbr_share, "BBR"), (met.quic_share, "QUIC")] {
        if share > 0.0 {
            shares += &format!("; {name} has {}", percent(share));
        }
    }
    blocks.fact("Adapting", shares);
}
