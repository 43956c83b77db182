//! Properties that every answer must have, whatever the model.

use proptest::prelude::*;

use crate::testing::{assert_near, cases};
use crate::{
    Measure, Method, Model, OverflowOptions, Ppbp, Probability, SizeOptions, Source, Unit,
    overflow, size,
};

/// Bursts of rate 1 and a link, with time in slots.
#[derive(Debug, Clone, Copy)]
struct Setting {
    arrivals: f64,
    shortest: f64,
    shape: f64,
    capacity: f64,
    buffer: f64,
    horizon: f64,
    /// The length of a slot, and the size of the unit.
    scales: (f64, f64),
}

prop_compose! {
    fn settings()(
        log_arrivals in -2.0..4.0f64, shortest in 0.3..3.0f64, shape in 1.1..1.9f64,
        spare in 1.0..4.0f64, buffer in 0.0..20.0f64, horizon in 10..2000u32,
    ) -> Setting {
        let arrivals = 10f64.powf(log_arrivals);
        let mean = arrivals * shortest * shape / (shape - 1.0);
        let capacity = mean + spare * mean.sqrt();
        let buffer = buffer * mean.sqrt();
        Setting { arrivals, shortest, shape, capacity, buffer, horizon: horizon.into(), scales: (1.0, 1.0) }
    }
}

impl Setting {
    fn source(&self) -> Source {
        let (slot, unit) = self.scales;
        let bursts = Ppbp::new(self.arrivals / slot, unit / slot, self.shortest * slot, self.shape);
        Source::Model(Model::new(slot, Unit::default(), vec![bursts.unwrap().into()]).unwrap())
    }

    fn ask(&self, method: Method, measure: Measure) -> Probability {
        let (slot, unit) = self.scales;
        let mut options = OverflowOptions {
            capacity: self.capacity * unit / slot,
            buffers: vec![self.buffer * unit],
            horizons: vec![self.horizon * slot],
            methods: vec![method],
            measure,
            ..Default::default()
        };
        options.effort.precision = 0.1;
        overflow(&self.source(), &options).unwrap().results.remove(0)
    }

    fn simulate(&self, measure: Measure) -> Probability {
        self.ask(Method::Simulate, measure)
    }
}

/// Whether `low` is at most `factor` times `high`, as far as their errors can tell.
fn at_most(low: &Probability, factor: f64, high: &Probability) -> bool {
    let error = low.relative_error.unwrap_or(0.0).hypot(high.relative_error.unwrap_or(0.0));
    (low.log10_probability - high.log10_probability) * std::f64::consts::LN_10
        <= factor.ln() + 3.5 * error
}

proptest! {
    #![proptest_config(cases(16))]

    #[test]
    fn the_probability_falls_as_capacity_or_buffer_grows(base in settings()) {
        let deviation = base.source().mean_rate().unwrap().sqrt();
        let faster = Setting { capacity: base.capacity + deviation + 1.0, ..base };
        let deeper = Setting { buffer: 3.0 * base.buffer + 10.0 * deviation, ..base };
        for measure in [Measure::Overflow, Measure::Congestion, Measure::Loss] {
            let before = base.simulate(measure);
            prop_assert!(faster.simulate(measure).probability < before.probability);
            prop_assert!(at_most(&deeper.simulate(measure), 1.0, &before));
        }
        let formula = |setting: Setting| setting.ask(Method::OneWindow, Measure::Overflow).probability;
        prop_assert!(formula(faster).max(formula(deeper)) < formula(base));
    }

    #[test]
    fn a_change_of_unit_or_time_scale_changes_nothing(base in settings()) {
        for method in [Method::Simulate, Method::OneWindow] {
            let expected = base.ask(method, Measure::Overflow).probability;
            for scales in [(1e-3, 1.0), (1.0, 1500.0), (300.0, 1e-9)] {
                let scaled = Setting { scales, ..base }.ask(method, Measure::Overflow);
                assert_near(scaled.probability, expected, 1e-6);
            }
        }
    }

    #[test]
    fn a_limited_queue_fails_no_more_than_overflow_allows(base in settings()) {
        let over = base.simulate(Measure::Overflow);
        let utilization = base.source().mean_rate().unwrap() / base.capacity;
        prop_assert!(at_most(&base.simulate(Measure::Congestion), 1.0, &over));
        prop_assert!(at_most(&base.simulate(Measure::Loss), utilization.recip(), &over));
    }

    #[test]
    fn size_inverts_overflow(base in settings(), log_target in -20.0..-2.0f64) {
        let target = 10f64.powf(log_target);
        let buffer = Some(base.buffer);
        let horizon = Some(base.horizon);
        let options = SizeOptions { buffer, horizon, target, ..Default::default() };
        let found = size(&base.source(), &options).unwrap();
        // On a step of the curve no capacity gives the target itself, so look on both sides.
        let margin = 4.0 * found.relative_error.unwrap() * found.capacity;
        let at = |capacity| Setting { capacity, ..base }.simulate(Measure::Overflow).probability;
        prop_assert!(at(found.capacity + margin) < 1.3 * target);
        prop_assert!(at(found.capacity - margin) > target / 1.3);
    }
}
