//! Real amounts through the queue, for many links at once.
//!
//! The queue starts empty. A missing slot (NaN) is not counted, and the queue is carried across it.

use fearless_simd::{Level, f64x8, prelude::*};
use rayon::prelude::*;

use super::{LinkSize, Measure, Unknown, no_buffer};
use crate::numeric::vector::{self, LANES, dispatch};
use crate::statistics::moments::{self, Sums, known};

/// The links that a search tries at each step.
const WIDTH: usize = 4 * LANES;
/// With many targets, each bracket is still cut into this many parts in a pass.
const FEWEST_STEPS: usize = 3;
/// Slots are passed over this many at a time where no queue forms, as is usual at a rare target.
const STRETCH: usize = 16;

/// The measure that `amounts` give at each link.
pub(crate) fn replay(amounts: &[f64], measure: Measure, links: &[LinkSize]) -> Vec<f64> {
    if vector::has_wide_registers() {
        replay_at::<4>(vector::level(), amounts, measure, links)
    } else {
        replay_at::<2>(vector::level(), amounts, measure, links)
    }
}

/// A pass takes `CHAINS` independent vectors, to hide the delay between one slot's queue and the
/// next. More than the registers hold are slower.
fn replay_at<const CHAINS: usize>(
    level: Level,
    amounts: &[f64],
    measure: Measure,
    links: &[LinkSize],
) -> Vec<f64> {
    let sums = Sums::about(0.0, amounts);
    let whole = if measure == Measure::Loss { sums.total } else { sums.count };
    let share = |part: f64| if part > 0.0 { part / whole.max(part) } else { 0.0 };
    let pass = |links: &[LinkSize]| {
        crate::interrupt::check();
        let totals = dispatch!(level, simd => match measure {
            Measure::Overflow => run::<_, CHAINS, false, false>(simd, amounts, links),
            Measure::Congestion => run::<_, CHAINS, true, false>(simd, amounts, links),
            Measure::Loss => run::<_, CHAINS, true, true>(simd, amounts, links),
        });
        totals.into_iter().flatten().take(links.len()).map(share)
    };
    links.par_chunks(CHAINS * LANES).flat_map_iter(pass).collect()
}

#[inline(always)]
fn run<S: Simd, const CHAINS: usize, const LIMITED: bool, const WORK: bool>(
    simd: S,
    amounts: &[f64],
    links: &[LinkSize],
) -> [[f64; LANES]; CHAINS] {
    let zero = f64x8::splat(simd, 0.0);
    let mut capacity = [zero; CHAINS];
    let mut buffer = [zero; CHAINS];
    let mut queue = [zero; CHAINS];
    let mut total = [zero; CHAINS];
    for chain in 0..CHAINS {
        // The last link fills any lanes that are left over.
        let padded: [LinkSize; LANES] =
            std::array::from_fn(|lane| links[(chain * LANES + lane).min(links.len() - 1)]);
        capacity[chain] = f64x8::from_slice(simd, &padded.map(|link| link.capacity));
        buffer[chain] = f64x8::from_slice(simd, &padded.map(|link| link.buffer));
    }
    let slowest = links.iter().fold(f64::INFINITY, |least, link| least.min(link.capacity));
    let mut is_idle = true;
    for stretch in amounts.chunks(STRETCH) {
        if is_idle && !stretch.iter().fold(false, |found, &amount| found | (amount > slowest)) {
            continue;
        }
        for &amount in stretch {
            if amount.is_nan() {
                continue;
            }
            let amount = f64x8::splat(simd, amount);
            for chain in 0..CHAINS {
                let held = (queue[chain] + (amount - capacity[chain])).max(zero);
                total[chain] = if WORK {
                    total[chain] + (held - buffer[chain]).max(zero)
                } else {
                    held.simd_gt(buffer[chain]).select(total[chain] + 1.0, total[chain])
                };
                queue[chain] = if LIMITED { held.min(buffer[chain]) } else { held };
            }
        }
        let mut longest = zero;
        for held in queue {
            longest = longest.max(held);
        }
        is_idle = !longest.simd_gt(zero).any_true();
    }
    let mut totals = [[0.0; LANES]; CHAINS];
    for (chunk, total) in totals.iter_mut().zip(total) {
        total.store_slice(chunk);
    }
    totals
}

/// The least capacity or buffer at which `amounts` meet `target`, to seven digits.
pub(crate) fn least(amounts: &[f64], measure: Measure, unknown: Unknown, target: f64) -> f64 {
    match measure {
        Measure::Congestion if unknown.has_no_buffer() => {
            no_buffer::for_congestion(amounts, target)
        }
        Measure::Overflow if unknown.has_no_buffer() => no_buffer::for_overflow(amounts, target),
        _ => least_for_each(amounts, measure, unknown, &[target], 1e-7)[0],
    }
}

/// The same for several targets, which share each pass, to within the share `tolerance`.
pub(crate) fn least_for_each(
    amounts: &[f64],
    measure: Measure,
    unknown: Unknown,
    targets: &[f64],
    tolerance: f64,
) -> Vec<f64> {
    let is_open = |&(low, high): &(f64, f64)| high - low > tolerance * high + f64::MIN_POSITIVE;
    let mut brackets = vec![(0.0, ample(amounts, unknown)); targets.len()];
    // Only the first pass tries a bracket's low end, which is zero. Later ones have failed already.
    let mut first_step = 0;
    while brackets.iter().any(is_open) {
        let mut open: Vec<_> = brackets.iter().copied().filter(is_open).collect();
        // Targets that still have the same bracket try the same values.
        open.dedup();
        let steps = (WIDTH / open.len()).max(FEWEST_STEPS);
        let within = |&(low, high): &(f64, f64)| {
            (first_step..steps).map(move |step| low + (high - low) * step as f64 / steps as f64)
        };
        let values: Vec<f64> = open.iter().flat_map(within).collect();
        let links: Vec<LinkSize> = values.iter().map(|&value| unknown.link(value)).collect();
        for (&value, share) in values.iter().zip(replay(amounts, measure, &links)) {
            for ((low, high), &target) in brackets.iter_mut().zip(targets) {
                if (*low..*high).contains(&value) {
                    if share <= target {
                        *high = value;
                    } else {
                        *low = value;
                    }
                }
            }
        }
        first_step = 1;
    }
    brackets.into_iter().map(|(_, high)| high).collect()
}

/// A value at which nothing overflows: the peak rate, or room for the longest queue.
fn ample(amounts: &[f64], unknown: Unknown) -> f64 {
    match unknown {
        Unknown::BufferForCapacity(capacity) => {
            let step = |(queue, most): (f64, f64), amount: f64| {
                let queue = (queue + (amount - capacity)).max(0.0);
                (queue, most.max(queue))
            };
            let (_, longest) = known(amounts).fold((0.0, 0.0), step);
            longest
        }
        _ => moments::positive_peak(amounts),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const MEASURES: [Measure; 3] = [Measure::Overflow, Measure::Congestion, Measure::Loss];

    fn plain(amounts: &[f64], measure: Measure, link: LinkSize) -> f64 {
        let mut queue = 0.0f64;
        let mut slots_over = 0.0;
        let mut lost = 0.0;
        for amount in amounts {
            queue = (queue + (amount - link.capacity)).max(0.0);
            if queue > link.buffer {
                slots_over += 1.0;
                if measure != Measure::Overflow {
                    lost += queue - link.buffer;
                    queue = link.buffer;
                }
            }
        }
        match measure {
            Measure::Loss => lost / Sums::about(0.0, amounts).total,
            _ => slots_over / amounts.len() as f64,
        }
    }

    #[test]
    fn a_worked_example_with_a_missing_slot() {
        // The queue runs 3, 4, 2, 0 with no limit, and 2, 2, 0, 0 when limited, dropping 1 twice.
        let amounts = [5.0, f64::NAN, 3.0, 0.0, 0.0];
        let link = [LinkSize { capacity: 2.0, buffer: 2.0 }];
        assert_eq!(MEASURES.map(|m| replay(&amounts, m, &link)[0]), [0.5, 0.5, 0.25]);
        assert_eq!(least(&amounts, Measure::Overflow, Unknown::BufferForCapacity(2.0), 0.25), 3.0);
    }

    proptest! {
        #![proptest_config(crate::testing::cases(64))]

        #[test]
        fn both_paths_equal_a_plain_loop(
            amounts in prop::collection::vec(0.1..10.0, 1..200),
            links in prop::collection::vec((0.1..12.0, 0.0..20.0), 1..70),
            more in prop::sample::select(vec![0.0, 9.5]),
        ) {
            let links: Vec<_> =
                links.into_iter().map(|(capacity, buffer)| LinkSize { capacity: capacity + more, buffer }).collect();
            for measure in MEASURES {
                let expected: Vec<_> = links.iter().map(|&l| plain(&amounts, measure, l)).collect();
                for level in [Level::new(), Level::fallback()] {
                    prop_assert_eq!(&replay_at::<2>(level, &amounts, measure, &links), &expected);
                    prop_assert_eq!(&replay_at::<4>(level, &amounts, measure, &links), &expected);
                }
            }
        }

        #[test]
        fn the_least_value_meets_the_target_and_a_smaller_one_does_not(
            amounts in prop::collection::vec(0.1..10.0, 20..200), given in 0.0..6.0,
        ) {
            use Unknown::*;
            for unknown in [CapacityForBuffer, CapacityForDelay, BufferForCapacity].map(|u| u(given)) {
                for measure in MEASURES {
                    let value = least(&amounts, measure, unknown, 0.05);
                    prop_assert!(plain(&amounts, measure, unknown.link(value)) <= 0.05);
                    let smaller = unknown.link(value * (1.0 - 2e-7));
                    prop_assert!(value == 0.0 || plain(&amounts, measure, smaller) > 0.05);
                }
            }
        }

        #[test]
        fn with_no_buffer_the_selection_equals_the_search(
            steps in prop::collection::vec(prop::option::weighted(0.9, -3..12), 0..300),
            scale in prop::sample::select(vec![1.0, 0.1, 3.7e9]),
            target in prop::sample::select(vec![0.0, 1e-3, 0.01, 0.05, 0.07, 0.29, 0.9]),
        ) {
            // Few different amounts make for ties, where rounding could leave a queue.
            let amounts: Vec<f64> =
                steps.iter().map(|step| step.map_or(f64::NAN, |it| scale * f64::from(it))).collect();
            let unknown = Unknown::CapacityForBuffer(0.0);
            for measure in [Measure::Overflow, Measure::Congestion] {
                let selected = least(&amounts, measure, unknown, target);
                let searched = least_for_each(&amounts, measure, unknown, &[target], 1e-9)[0];
                prop_assert!((selected - searched).abs() <= 1e-7 * scale, "{selected} {searched}");
                prop_assert!(replay(&amounts, measure, &[unknown.link(selected)])[0] <= target);
            }
        }
    }
}
