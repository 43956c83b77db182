//! The engine on pulses, against closed forms and plain Monte Carlo.

use crate::testing::assert_near;
use crate::{
    Component, Measure, Method, Model, OverflowOptions, Ppbp, Probability, Pulses, Source, Unit,
    overflow,
};

fn pulses(arrivals: f64, rate: f64, duration: f64) -> Component {
    Pulses::new(arrivals, rate, duration).unwrap().into()
}

fn ask(components: &[Component], mut options: OverflowOptions, method: Method) -> Probability {
    let model = Model::new(1.0, Unit::default(), components.to_vec()).unwrap();
    options.methods = vec![method];
    options.effort.precision = 0.03;
    overflow(&Source::Model(model), &options).unwrap().results.remove(0)
}

fn link(capacity: f64, buffer: f64, horizon: Option<f64>) -> OverflowOptions {
    let horizons = horizon.into_iter().collect();
    OverflowOptions { capacity, buffers: vec![buffer], horizons, ..Default::default() }
}

#[test]
fn one_slot_of_very_long_or_very_short_pulses_has_a_poisson_tail() {
    for (mean, count) in [(0.01, 4.0), (3.0, 20.0), (5000.0, 5450.0)] {
        for own in [pulses(mean * 1e-9, 1.0, 1e9), pulses(mean, 1e6, 1e-6)] {
            let found = ask(&[own], link(count + 0.5, 0.0, Some(1.0)), Method::Simulate);
            assert_near(found.probability, xsf::pdtrc(count, mean), 0.12);
        }
    }
}

/// Instant pulses of unit work, served one in a slot, are the slotted M/D/1 queue. Its tail is
/// P(Q > x) = (1 - ρ) / (ρz - 1) × z^-(x+1) for large whole x, where ρ(z - 1) = ln z.
#[test]
fn instant_pulses_have_the_tail_of_the_slotted_queue_of_fixed_jobs() {
    for (load, buffer) in [(0.5, 15.0), (0.9, 100.0), (0.99, 800.0)] {
        let is_beyond = |z: f64| load * (z - 1.0) > z.ln();
        let z = crate::numeric::search::least_where((1.001, 10.0), 1e-14, is_beyond);
        let exact = (1.0 - load) / (load * z - 1.0) * z.powf(-(buffer + 1.0));
        let found =
            ask(&[pulses(load, 1e6, 1e-6)], link(1.0, buffer + 0.5, None), Method::Simulate);
        assert_near(found.probability, exact, 0.12);
    }
}

#[test]
fn mixtures_agree_with_plain_monte_carlo() {
    let bursts = Component::from(Ppbp::new(0.3, 0.5, 2.0, 1.6).unwrap());
    let mixed = [bursts, pulses(0.2, 2.0, 1.5), pulses(0.004, 1.0, 60.0), pulses(3e-4, 30.0, 0.7)];
    for (components, capacity, buffer, measure) in [
        (&mixed[..], 6.0, 2.0, Measure::Overflow),
        (&mixed[..], 2.8, 60.0, Measure::Overflow),
        (&mixed[..], 3.0, 15.0, Measure::Loss),
        (&[pulses(40.0, 1.0, 8.0)], 338.0, 150.0, Measure::Overflow),
    ] {
        let options = OverflowOptions { measure, ..link(capacity, buffer, Some(300.0)) };
        let found = ask(components, options.clone(), Method::Simulate);
        let plain = ask(components, options, Method::MonteCarlo);
        assert!(plain.relative_error < Some(0.04), "{plain:?}");
        assert_near(found.probability, plain.probability, 0.13);
    }
}

#[test]
fn rare_bursts_that_play_no_part_take_few_paths_from_the_pulses() {
    let faint = Component::from(Ppbp::new(2e-5, 0.05, 700.0, 1.1).unwrap());
    let mixed = [faint, pulses(0.003, 2.0, 0.7), pulses(0.02, 0.2, 12.0)];
    let paths = |components: &[Component]| {
        let found = ask(components, link(1.0, 0.3, Some(40_000.0)), Method::Simulate);
        found.details["paths"].as_f64().unwrap()
    };
    assert!(paths(&mixed) < 2.0 * paths(&mixed[1..]));
}
