//! The Poisson law, in logarithms.

use std::f64::consts::TAU;

/// ln P(N = count) for N Poisson with this mean. It is smooth between whole counts.
pub(crate) fn ln_mass(count: f64, mean: f64) -> f64 {
    if count > 100.0 && (mean - count).abs() < 0.5 * count {
        // Stirling's series, as the three large terms below would cancel.
        let small = (1.0 - (30.0 * count * count).recip()) / (12.0 * count);
        return count * xsf::log1pmx((mean - count) / count) - 0.5 * (TAU * count).ln() - small;
    }
    xsf::xlogy(count, mean) - mean - xsf::gammaln(count + 1.0)
}

/// ln P(N ≥ count).
pub(crate) fn ln_tail(count: f64, mean: f64) -> f64 {
    if count <= 0.0 {
        return 0.0;
    }
    let is_near_the_bulk = count - mean < 30.0 * mean.sqrt() && mean > 0.5 * count;
    if is_near_the_bulk {
        return xsf::gammainc(count, mean).ln();
    }
    // Further out the tail itself can underflow, so it is taken relative to its first term.
    let (tail_over_mass, _) = beyond(count, mean);
    ln_mass(count, mean) + tail_over_mass.ln()
}

/// ln E max(N - level, 0).
pub(crate) fn ln_mean_excess(level: f64, mean: f64) -> f64 {
    let first = (level.floor() + 1.0).max(0.0);
    let ln_tail = ln_tail(first, mean);
    // Far out, the closed form is a small difference of large terms.
    let past_first = if first - mean > 30.0 * mean.sqrt() || first > 2.0 * mean {
        beyond(first, mean).1
    } else {
        mean - first + first * (ln_mass(first, mean) - ln_tail).exp()
    };
    ln_tail + (first - level + past_first).ln()
}

/// For a count well above the mean: P(N ≥ count) / P(N = count), and E(N - count | N ≥ count).
fn beyond(count: f64, mean: f64) -> (f64, f64) {
    let ratio = mean / (count + 1.0);
    if ratio > 0.9 {
        // The terms fall slowly and almost geometrically; `bend` is the first correction.
        let steps = mean / (count + 1.0 - mean);
        let bend = steps * steps / (count + 1.0);
        return ((1.0 + steps) * (1.0 - bend + 3.0 * bend * bend), steps * (1.0 - 2.0 * bend));
    }
    let mut term = 1.0;
    let mut sum = 1.0;
    let mut moment = 0.0;
    let mut step = 0.0;
    while term > 1e-17 * sum {
        step += 1.0;
        term *= mean / (count + step);
        sum += term;
        moment += step * term;
    }
    (sum, moment / sum)
}

/// ln(exp(a) + exp(b)).
pub(crate) fn ln_add(a: f64, b: f64) -> f64 {
    let larger = a.max(b);
    // Two terms of minus infinity would give NaN below.
    if a.min(b) == f64::NEG_INFINITY {
        return larger;
    }
    larger + (-(a - b).abs()).exp().ln_1p()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_and_excesses_match_plain_sums() {
        let cases = [(1.0, 1e-30), (3.0, 0.2), (2.0, 9.0), (46.0, 30.0), (400.0, 0.01)];
        let large = [(19_600.0, 19_200.0), (24_000.0, 19_200.0), (1.04e6, 1e6), (1.02e6, 1e6)];
        for (count, mean) in cases.into_iter().chain(large) {
            let plain = |n: f64| n * f64::ln(mean) - mean - xsf::gammaln(n + 1.0);
            let sum = |weight: fn(f64) -> f64| {
                let terms = (0..20_000).map(f64::from).map(|k| plain(count + k) + weight(k).ln());
                terms.fold(f64::NEG_INFINITY, ln_add)
            };
            assert!((ln_mass(count, mean) - plain(count)).abs() < 1e-7);
            assert!((ln_tail(count, mean) - sum(|_| 1.0)).abs() < 1e-5, "{count} {mean}");
            let excess = ln_mean_excess(count - 0.25, mean);
            assert!((excess - sum(|k| k + 0.25)).abs() < 1e-4, "{count} {mean}");
        }
    }
}
