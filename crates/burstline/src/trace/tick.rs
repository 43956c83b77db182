//! The tick of the clock that stamped events, which is the finest time that they resolve.

use super::clock::{Nanos, SECOND, to_seconds};

/// The tick of a clock is judged from so many rows.
pub(crate) const EARLY_ROWS: usize = 1 << 17;
/// Of those, it takes so many changes of the time.
pub(crate) const STEPS_FOR_TICK: usize = 20_000;

/// The tick of the clock that stamped these first events.
pub(super) fn tick(times: &[Nanos]) -> Option<f64> {
    let mut seen = 0;
    let mut moves = Vec::new();
    for pair in times.windows(2) {
        if moves.len() == STEPS_FOR_TICK {
            break;
        }
        seen += 1;
        if pair[0] != pair[1] {
            moves.push((pair[1] - pair[0]).abs());
        }
    }
    if moves.is_empty() {
        return None;
    }
    if moves.len() * 2 <= seen {
        // Most events share their time, so the clock is coarse, whatever digits it prints.
        let decile = moves.len() / 10;
        return Some(to_seconds(*moves.select_nth_unstable(decile).1));
    }
    // A few steps may share a large factor by chance.
    let start = if moves.len() < 30 { SECOND } else { 0 };
    Some(to_seconds(moves.into_iter().fold(start, common_divisor)))
}

pub(crate) fn common_divisor(a: Nanos, b: Nanos) -> Nanos {
    if a == 0 { b } else { common_divisor(b % a, a) }
}
