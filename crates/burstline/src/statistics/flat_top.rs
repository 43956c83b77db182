//! Traffic that piles up against a ceiling, as it does on a link that is full.

/// The shares of the slots that are tried as the pile. Less than the first hides little.
const PILE_SHARES: [f64; 12] =
    [0.01, 0.015, 0.02, 0.03, 0.05, 0.08, 0.12, 0.2, 0.3, 0.45, 0.6, 0.8];
/// With fewer slots than this, chance alone can bunch the highest ones together.
const FEWEST_IN_PILE: usize = 20;
/// This share of a pile may stand above the rest of it, as polls that come late do.
const STRAYS: f64 = 0.05;
/// A pile is at most this wide, as a share of its level. Timing errors make it a few percent.
const WIDEST_PILE: f64 = 0.05;
/// A pile is so many times as dense as the traffic just below it. The crest of a pure sine wave,
/// which is the flattest top that a cycle has by nature, is three times as dense.
const DENSER: f64 = 5.0;
/// At least this share of the slots must move freely between idle and the ceiling. A source of
/// constant rate has a flat top too, but it is only ever on or off.
const LEAST_FREE: f64 = 0.03;
/// Free slots lie between these shares of the ceiling.
const LOWEST_FREE: f64 = 0.02;
const HIGHEST_FREE: f64 = 0.93;
/// They fall into this many of fifty equal bands or more, where whole packets of a constant stream
/// fall into a few.
const FEWEST_BANDS: u32 = 6;
const BANDS: f64 = 50.0;
/// A full link carries whole packets, so its top is rough in short slots. Sums of so many slots are
/// looked at too.
const SUMS: [usize; 3] = [1, 8, 64];
/// Even so, no slot of a full link holds more than this many times its ceiling.
const ROUGHNESS: f64 = 1.3;
/// Amounts that differ by less than this share are the same but for rounding.
const SAME: f64 = 1e-7;
/// A longer series is thinned to this many values, which show a pile as well and sort quickly.
const MOST_VALUES: usize = 1 << 14;

/// A ceiling that the traffic often reaches and does not pass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FlatTop {
    /// The amount in a slot.
    pub level: f64,
    /// The share of the time that is spent there.
    pub share: f64,
}

impl FlatTop {
    pub(crate) fn of(amounts: &[f64]) -> Option<Self> {
        SUMS.into_iter().find_map(|slots| {
            let mean = |window: &[f64]| window.iter().sum::<f64>() / slots as f64;
            let windows = amounts.chunks_exact(slots);
            // An odd step does not keep time with the usual periods of polls and frames.
            let step = (windows.len() / MOST_VALUES) | 1;
            let means = windows.step_by(step).map(mean).filter(|mean| !mean.is_nan()).collect();
            // Noise narrows by the root of the number of slots, which must not make it a pile.
            Self::in_series(means, WIDEST_PILE / (slots as f64).sqrt())
                .filter(|top| top.bounds(amounts) && moves_freely(amounts, top.level))
        })
    }

    fn in_series(mut falling: Vec<f64>, widest: f64) -> Option<Self> {
        // Traffic below zero is idle here. The rest is in the order of its bits, which sort quicker.
        falling.iter_mut().for_each(|amount| *amount = if *amount > 0.0 { *amount } else { 0.0 });
        falling.sort_unstable_by_key(|amount| std::cmp::Reverse(amount.to_bits()));
        let count = |share: f64| (share * falling.len() as f64) as usize;
        // Amounts that are whole packets or rounded figures are as wide as the step between them.
        let differing = falling.windows(2).filter(|pair| pair[0] - pair[1] > SAME * pair[0]);
        let grain = differing.map(|pair| pair[0] - pair[1]).reduce(f64::min)?;
        let (level, width) =
            PILE_SHARES.iter().rev().find_map(|&s| pile(&falling, count(s), widest, grain))?;
        let within = falling.partition_point(|&amount| amount >= level - width);
        Some(Self { level, share: within as f64 / falling.len() as f64 })
    }

    /// Whether single slots keep to the ceiling too. Those of a source that only holds its average
    /// steady, as a video encoder does, stand far above it.
    fn bounds(&self, amounts: &[f64]) -> bool {
        let above = amounts.iter().filter(|&&amount| amount > ROUGHNESS * self.level).count();
        above as f64 <= STRAYS * self.share * amounts.len() as f64
    }
}

/// The level and the width of the `count` highest amounts, if they form a pile.
fn pile(falling: &[f64], count: usize, widest: f64, grain: f64) -> Option<(f64, f64)> {
    if count < FEWEST_IN_PILE {
        return None;
    }
    let strays = (STRAYS * count as f64) as usize;
    let below = count.min((falling.len() - count) / 2);
    let level = falling[count / 2];
    let foot = falling[count];
    let width = falling[strays] - foot;
    let density = (count - strays) as f64 / (width + grain);
    let density_below = below as f64 / (foot - falling[count + below]);
    (width < widest * level && density > DENSER * density_below).then_some((level, width))
}

/// Whether the traffic takes many values below the ceiling. A slot counts only after another such
/// slot, since a constant source fills part of the one in which it starts or stops.
fn moves_freely(series: &[f64], ceiling: f64) -> bool {
    let is_free = |amount: f64| (LOWEST_FREE..HIGHEST_FREE).contains(&(amount / ceiling));
    let free = series.windows(2).filter(|pair| is_free(pair[0]) && is_free(pair[1]));
    let mut count = 0usize;
    // One bit for each band that is met.
    let mut bands = 0u64;
    for pair in free {
        count += 1;
        bands |= 1 << (BANDS * pair[1] / ceiling) as u32;
    }
    count as f64 >= LEAST_FREE * series.len() as f64 && bands.count_ones() >= FEWEST_BANDS
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::samples::{fgn, white};
    use crate::testing::assert_near;

    const SLOTS: usize = 4000;

    fn demand(seed: u64) -> Vec<f64> {
        fgn(0.8, seed, SLOTS).iter().map(|x| 100.0 * (0.4 * x).exp()).collect()
    }

    #[test]
    fn a_ceiling_is_found_with_its_level_and_its_share() {
        for (ceiling, jitter) in [(200.0, 0.0), (150.0, 0.0), (150.0, 0.005), (70.0, 0.002)] {
            let demand = demand(1);
            let full = demand.iter().filter(|&&amount| amount >= ceiling).count();
            let carried = |(amount, x): (&f64, f64)| amount.min(ceiling) * (1.0 + jitter * x);
            let found =
                FlatTop::of(&Vec::from_iter(demand.iter().zip(white(2, SLOTS)).map(carried)));
            assert_near(found.unwrap().level, ceiling, 0.005);
            assert_near(found.unwrap().share, full as f64 / SLOTS as f64, 0.2);
        }
    }

    #[test]
    fn a_full_link_of_whole_packets_is_found() {
        let mut queue = 0.0f64;
        let mut credit = 0.0f64;
        let sent = |x: f64| {
            queue += 6.0 * (0.5 * x).exp();
            credit = credit.fract() + 8.3;
            let packets = queue.floor().min(credit.floor());
            queue -= packets;
            packets
        };
        let found = FlatTop::of(&fgn(0.8, 3, 50_000).into_iter().map(sent).collect::<Vec<_>>());
        assert_near(found.unwrap().level, 8.3, 0.01);
    }

    #[test]
    fn free_steady_and_constant_rate_traffic_raise_no_alarm() {
        let shaped = |shape: &dyn Fn(f64, f64) -> f64| -> Vec<f64> {
            white(4, SLOTS).iter().enumerate().map(|(at, &x)| shape(at as f64, x)).collect()
        };
        let packets =
            |rate: f64| shaped(&|at, _| (rate * (at + 1.0)).floor() - (rate * at).floor());
        let cases = [
            shaped(&|_, _| 100.0),
            shaped(&|_, _| 0.0),
            shaped(&|_, x| 100.0 + 0.3 * x),
            shaped(&|_, x| (3.0 + x).round()),
            shaped(&|at, x| 100.0 + 60.0 * (at / 40.0).sin() + 0.1 * x),
            shaped(&|at, x| if at % 50.0 < 30.0 { 100.0 + 0.2 * x } else { 0.0 }),
            shaped(&|at, _| 100.0 * (6.3 - at % 11.7).min(at % 11.7).clamp(0.0, 1.0)),
            shaped(&|at, x| 10.0 * x + if at % 288.0 < 96.0 { 300.0 } else { 100.0 }),
            packets(0.4),
            packets(2.95),
            packets(41.5),
        ];
        for (index, amounts) in cases.into_iter().chain((0..100).map(demand)).enumerate() {
            assert_eq!(FlatTop::of(&amounts), None, "case {index}");
        }
    }

    #[test]
    fn a_cycle_that_repeats_but_for_rounding_has_no_flat_top() {
        let rate = |hour: u32| 0.7 + 0.3 * (f64::from(hour) * std::f64::consts::PI / 12.0).sin();
        assert_eq!(FlatTop::of(&(0..1680).map(rate).collect::<Vec<_>>()), None);
    }
}
