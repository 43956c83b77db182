//! A weighted sum of normal laws.

use super::special::{ln_normal_density, normal_tail, normal_tail_inverse};

/// A quantile is found to this share of the narrowest deviation.
const TOLERANCE: f64 = 1e-4;
/// Halving alone would reach that in fewer steps than this.
const MOST_STEPS: usize = 100;

/// One normal law, and its weight among the others.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Normal {
    pub weight: f64,
    pub mean: f64,
    pub deviation: f64,
}

/// Normal laws whose weights add up to 1.
#[derive(Debug, Clone)]
pub(crate) struct Mixture(Vec<Normal>);

impl Mixture {
    pub(crate) fn new(mut normals: Vec<Normal>) -> Self {
        let total: f64 = normals.iter().map(|normal| normal.weight).sum();
        for normal in &mut normals {
            normal.weight /= total;
        }
        Self(normals)
    }

    pub(crate) fn shifted(mut self, by: f64) -> Self {
        for normal in &mut self.0 {
            normal.mean += by;
        }
        self
    }

    /// This law with an independent normal error of this deviation added.
    pub(crate) fn widened(mut self, by: f64) -> Self {
        for normal in &mut self.0 {
            normal.deviation = normal.deviation.hypot(by);
        }
        self
    }

    /// This law, or with this chance the other.
    pub(crate) fn mixed(self, other: Self, chance: f64) -> Self {
        let scaled = |law: Self, share: f64| {
            law.0.into_iter().map(move |it| Normal { weight: share * it.weight, ..it })
        };
        Self(scaled(self, 1.0 - chance).chain(scaled(other, chance)).collect())
    }

    pub(crate) fn share_above(&self, value: f64) -> f64 {
        self.0.iter().map(|it| it.weight * normal_tail((value - it.mean) / it.deviation)).sum()
    }

    fn density(&self, value: f64) -> f64 {
        let of =
            |it: &Normal| ln_normal_density((value - it.mean) / it.deviation).exp() / it.deviation;
        self.0.iter().map(|it| it.weight * of(it)).sum()
    }

    /// The value that has this share below it, by Newton's method within a bracket.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        let point = normal_tail_inverse((1.0 - share).ln());
        let own = |it: &Normal| it.mean + point * it.deviation;
        // The answer lies between the least and the greatest of the parts' own quantiles.
        let mut low = self.0.iter().map(own).fold(f64::INFINITY, f64::min);
        let mut high = self.0.iter().map(own).fold(f64::NEG_INFINITY, f64::max);
        let narrowest = self.0.iter().map(|it| it.deviation).fold(f64::INFINITY, f64::min);
        let mut value: f64 = self.0.iter().map(|it| it.weight * own(it)).sum();
        for _ in 0..MOST_STEPS {
            let lack = self.share_above(value) - (1.0 - share);
            if lack > 0.0 {
                low = value;
            } else {
                high = value;
            }
            let newton = value + lack / self.density(value);
            let next = if (low..=high).contains(&newton) { newton } else { (low + high) / 2.0 };
            if (next - value).abs() <= TOLERANCE * narrowest {
                return next;
            }
            value = next;
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numeric::special::NORMAL_95;
    use crate::testing::{assert_near, cases};

    fn one(mean: f64, deviation: f64) -> Mixture {
        Mixture::new(vec![Normal { weight: 3.0, mean, deviation }])
    }

    #[test]
    fn far_apart_laws_each_hold_their_own_quantiles() {
        let law = one(10.0, 1.0).mixed(one(1000.0, 2.0), 0.2);
        assert_near(law.quantile(0.4), 10.0, 1e-9);
        assert_near(law.quantile(0.995), 1000.0 + 2.0 * NORMAL_95, 1e-9);
    }

    proptest! {
        #![proptest_config(cases(300))]

        #[test]
        fn a_quantile_has_its_share_below_it(
            gap in -30.0..30.0f64, deviation in 0.01..20.0f64, chance in 0.0..1.0f64, share in 0.001..0.999f64,
        ) {
            let law = one(0.0, 1.0).mixed(one(gap, deviation), chance);
            prop_assert!((law.share_above(law.quantile(share)) - (1.0 - share)).abs() < 1e-4);
        }
    }
}
