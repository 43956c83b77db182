//! Special functions. Tails are logarithms, so that they never underflow.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

/// The standard normal quantile that leaves 2.5 % above it.
pub(crate) const NORMAL_95: f64 = 1.959_963_984_540_054;

/// ln P(Z > z) for a standard normal Z.
pub(crate) fn ln_normal_tail(z: f64) -> f64 {
    xsf::log_ndtr(-z)
}

/// The z at which ln P(Z > z) equals `ln_tail`.
pub(crate) fn normal_tail_inverse(ln_tail: f64) -> f64 {
    -xsf::ndtri_exp(ln_tail)
}

/// The logarithm of the standard normal density.
pub(crate) fn ln_normal_density(z: f64) -> f64 {
    -0.5 * (z * z + (2.0 * PI).ln())
}

/// Mills' ratio: the standard normal tail over its density.
pub(crate) fn mills_ratio(z: f64) -> f64 {
    (PI / 2.0).sqrt() * xsf::erfcx(z * FRAC_1_SQRT_2)
}

/// The point that Student's t with n degrees of freedom stays below with this probability.
pub(crate) fn student_point(n: f64, probability: f64) -> f64 {
    if n != 4.0 {
        return xsf::stdtri(n, probability);
    }
    // Every margin asks for this one, which is the root of a cubic.
    let root = (4.0 * probability * (1.0 - probability)).sqrt();
    let ratio = (root.acos() / 3.0).cos() / root;
    (2.0 * (ratio - 1.0).max(0.0).sqrt()).copysign(probability - 0.5)
}

/// P(X > x) for X chi-squared with n degrees of freedom.
pub(crate) fn chi_squared_tail(n: f64, x: f64) -> f64 {
    xsf::chdtrc(n, x)
}

/// The x at which that tail equals `tail`.
pub(crate) fn chi_squared_point(n: f64, tail: f64) -> f64 {
    xsf::chdtri(n, tail)
}

/// The mean and the variance of ln(X/n), for X chi-squared with n degrees of freedom.
pub(crate) fn ln_chi_squared_moments(n: f64) -> (f64, f64) {
    (xsf::digamma(n / 2.0) - (n / 2.0).ln(), xsf::trigamma(n / 2.0))
}

/// The integral of u^(power-1) from 1 to `limit`, without cancellation at a power near zero.
pub(crate) fn power_integral(power: f64, limit: f64) -> f64 {
    (power * limit.ln()).exp_m1() / power
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_closed_form_of_students_point_is_the_general_one() {
        for probability in [1e-6, 0.1, 0.5, 0.6, 0.9, 0.999_999] {
            assert!((student_point(4.0, probability) - xsf::stdtri(4.0, probability)).abs() < 1e-7);
        }
    }

    #[test]
    fn normal_tails_match_tabulated_values() {
        assert!((ln_normal_tail(NORMAL_95) - 0.025f64.ln()).abs() < 1e-14);
        assert!((ln_normal_tail(10.0) - 7.619_853_024_160_527e-24f64.ln()).abs() < 1e-12);
        assert!((normal_tail_inverse(1e-6f64.ln()) - 4.753_424_308_822_899).abs() < 1e-12);
        let ratio = (ln_normal_tail(3.0) - ln_normal_density(3.0)).exp();
        assert!((mills_ratio(3.0) / ratio - 1.0).abs() < 1e-13);
    }
}
