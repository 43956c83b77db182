//! What a capture's transfers meet on the link that was found.

use crate::ask::size::Sizing;
use crate::present::{Blocks, transfers};
use crate::units::show_time;

pub(super) fn describe(blocks: &mut Blocks, found: &Sizing) {
    let Some(met) = &found.transfers else { return };
    transfers::describe(blocks, met, "at that size");
    if let Some(capacity) = found.capacity_with_short_buffer {
        let cheaper = format!(
            "TCP fills any buffer, so only a faster link keeps a long one short. With a \
             buffer of {}, or a priority class for calls, {} is enough for the transfers",
            show_time(found.delay),
            found.unit.rate(capacity)
        );
        blocks.reason("Cheaper", cheaper);
    } else if found.goal.slowdown.is_some() {
        transfers::cure_for_delay(blocks, met);
    }
}
