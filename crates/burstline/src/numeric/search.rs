//! Searches on a line.

/// The least point of `low..=high` at which `holds` is true, to within `tolerance`.
///
/// `holds` must be false up to some point and true from there to `high`.
pub(crate) fn least_where(
    (mut low, mut high): (f64, f64),
    tolerance: f64,
    mut holds: impl FnMut(f64) -> bool,
) -> f64 {
    loop {
        let middle = 0.5 * (low + high);
        // The middle falls on an end once the two are neighbouring floats.
        if !(high - low > tolerance && low < middle && middle < high) {
            return high;
        }
        if holds(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
}

/// Where a smooth, rising function passes zero in `low..=high`, to within `tolerance`. `at` gives its
/// value and its slope.
pub(crate) fn root(
    (mut low, mut high): (f64, f64),
    tolerance: f64,
    at: impl Fn(f64) -> (f64, f64),
) -> f64 {
    let mut place = 0.5 * (low + high);
    let mut last_step = high - low;
    while last_step > tolerance {
        let (value, slope) = at(place);
        *(if value < 0.0 { &mut low } else { &mut high }) = place;
        // Newton's step must stay within the bounds, and shrink as fast as halving them would.
        let newton = place - value / slope;
        let is_sound = (low..=high).contains(&newton) && (newton - place).abs() < 0.5 * last_step;
        let next = if is_sound { newton } else { 0.5 * (low + high) };
        last_step = (next - place).abs();
        place = next;
    }
    place
}

/// A place that the search has tried.
#[derive(Clone, Copy)]
struct Probe {
    place: f64,
    height: f64,
}

/// The place and the height of a peak of `height` in `low..=high`, by golden section.
pub(crate) fn peak(
    (mut low, mut high): (f64, f64),
    tolerance: f64,
    mut height: impl FnMut(f64) -> f64,
) -> (f64, f64) {
    const GOLDEN: f64 = 0.618_033_988_749_895;
    let mut probe = |place: f64| Probe { place, height: height(place) };
    let mut left = probe(high - GOLDEN * (high - low));
    let mut right = probe(low + GOLDEN * (high - low));
    while high - low > tolerance && left.place < right.place {
        if left.height >= right.height {
            high = right.place;
            right = left;
            left = probe(high - GOLDEN * (high - low));
        } else {
            low = left.place;
            left = right;
            right = probe(low + GOLDEN * (high - low));
        }
    }
    let best = if left.height >= right.height { left } else { right };
    (best.place, best.height)
}

/// Whole numbers from 1 to `last`, both included, about `per_octave` of them for each doubling.
pub(crate) fn whole_ladder(per_octave: f64, last: f64) -> impl Iterator<Item = f64> {
    let ratio = per_octave.recip().exp2();
    let next = move |&t: &f64| (t < last).then(|| (t * ratio).round().max(t + 1.0).min(last));
    std::iter::successors(Some(1.0), next)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_is_found_where_newton_alone_would_run_away() {
        let found = root((-3.0, 400.0), 1e-9, |x| (x.atan() - 1.0, (1.0 + x * x).recip()));
        assert!((found - 1f64.tan()).abs() < 1e-12, "{found}");
    }

    #[test]
    fn searches_find_a_step_and_a_peak() {
        assert_eq!(least_where((0.0, 8.0), 0.0, |x| x >= 1.1), 1.1);
        let (place, height) = peak((0.0, 3.0), 1e-7, f64::sin);
        assert!((place - std::f64::consts::FRAC_PI_2).abs() < 1e-6 && height > 1.0 - 1e-12);
        assert_eq!(whole_ladder(1.0, 10.0).collect::<Vec<_>>(), [1.0, 2.0, 4.0, 8.0, 10.0]);
    }
}
