//! Simulation against the exact formula, against plain Markov chains and against plain Monte Carlo.
//! The ignored test is the long version that docs/accuracy.md reports.
//!
//! Over 200 seeds on each of ten queues, the truth lay within two stated errors 92.5 % to 96.5 % of
//! the time. The bias was at most 1.1 %, and had a standard error of about 0.6 %.

use super::chain::Chain;
use crate::effort::Effort;
use crate::formula::Question;
use crate::formula::on_off::exact;
use crate::model::on_off::{Source, Sources, Switch};
use crate::model::{Part, Traffic};
use crate::queue::Measure::{self, Congestion, Loss, Overflow};
use crate::queue::{Estimate, LinkSize};
use crate::simulate::{estimate, monte_carlo};
use crate::{Component, Constant, Fgn, Model, OnOff, OnOffSeries, Ppbp, Unit};

fn source(peak: f64, down: f64, up: f64) -> Source {
    Source { peak, switch: Switch { up, down }, count: 1.0 }
}

fn one() -> Vec<Source> {
    vec![source(2.0, 0.21, 0.09)]
}

fn three() -> Vec<Source> {
    vec![one()[0], source(2.0, 0.069_375, 0.005_625), source(1.5, 0.4, 0.02)]
}

/// Sources that are on so rarely that one long period of each decides.
fn rare() -> Vec<Source> {
    vec![source(2.0, 0.02, 2e-7), source(1.5, 0.005, 1e-8)]
}

/// A common source, and one so rare and so fast that it sets the exponential tilt and little else.
fn masked() -> Vec<Source> {
    vec![one()[0], source(9.0, 1e-3, 1e-17)]
}

fn series(decay: f64, count: u32) -> Vec<Source> {
    OnOffSeries::new(2.0, 0.6, decay, count).unwrap().in_slots(1.0).unwrap().kinds
}

#[derive(Debug, Clone)]
struct Case {
    traffic: Traffic,
    link: LinkSize,
    measure: Measure,
    horizon: Option<f64>,
}

fn case(sources: Sources, capacity: f64, buffer: f64) -> Case {
    let traffic = Traffic { parts: vec![Part::OnOff(sources)], ..Traffic::empty(1.0) };
    Case { traffic, link: LinkSize { capacity, buffer }, measure: Overflow, horizon: None }
}

fn server(kinds: Vec<Source>, capacity: f64, buffer: f64) -> Case {
    case(Sources { exponential_server: true, ..Sources::new(kinds) }, capacity, buffer)
}

fn slotted(kinds: Vec<Source>, capacity: f64, buffer: f64) -> Case {
    case(Sources::new(kinds), capacity, buffer)
}

fn effort(precision: f64, seed: u64) -> Effort {
    let mut effort = Effort::default();
    effort.precision = precision;
    effort.seed = seed;
    effort
}

impl Case {
    fn of(&self, measure: Measure) -> Self {
        Self { measure, ..self.clone() }
    }

    fn after(self, horizon: f64) -> Self {
        Self { horizon: Some(horizon), ..self }
    }

    fn question(&self) -> Question<'_> {
        let Self { ref traffic, link, measure, horizon } = *self;
        Question { traffic, link, measure, horizon }
    }

    fn simulated(&self, precision: f64, seed: u64) -> Estimate {
        estimate(&self.question(), &effort(precision, seed)).unwrap()
    }

    /// The logarithm of the exact answer. Where a chain gives the steady state, it runs for `long`.
    fn truth(&self, long: f64) -> f64 {
        let Self { link, measure, horizon, .. } = *self;
        let sources = self.traffic.parts[0].on_off().unwrap();
        let chain = Chain { sources: &sources.kinds, link, measure };
        // A path that climbs past this level and falls back below the buffer takes too long to count.
        let time = horizon.unwrap_or(long);
        let top = link.buffer as usize + 300;
        if !sources.exponential_server {
            chain.slotted(time as usize, top).ln()
        } else if measure == Overflow && horizon.is_none() {
            exact::estimate(&self.question()).unwrap().ln_probability
        } else {
            chain.exponential(time, top).ln()
        }
    }

    #[track_caller]
    fn assert_right(&self, truth: f64) {
        let found = self.simulated(0.04, 1);
        let gap = (found.ln_probability - truth) / found.relative_error.unwrap();
        assert!(gap.abs() < 3.5 && found.warnings.is_empty(), "{self:?}: {found:?} for {truth}");
    }

    /// The share of the seeds whose answer lies within two stated errors of the truth, and their bias.
    fn coverage(&self, truth: f64, precision: f64, seeds: u64) -> (f64, f64) {
        crate::testing::coverage(truth, seeds, |seed| self.simulated(precision, seed))
    }
}

#[test]
fn simulate_agrees_with_exact_down_to_1e_12_and_beyond() {
    let common = [
        server(one(), 1e9, 0.0),
        server(vec![source(2.0, 0.3, 1e-9)], 1.0, 0.0),
        server(one(), 1.0, 0.0),
        server(three(), 1.0, 10.0),
        server(rare(), 1.0, 100.0),
    ];
    let deep = [
        server(one(), 1.0, 300.0),
        server(one(), 1.0, 5000.0),
        server(one(), 8.0, 25.0),
        server(three(), 1.0, 2200.0),
        server(rare(), 2.5, 500.0),
        server(series(0.8, 6), 1.0, 1e6),
        server(series(0.8, 6), 6.0, 3000.0),
        server(vec![Source { count: 40.0, ..source(1.0, 0.1, 0.05) }], 25.0, 170.0),
        server(masked(), 1.0, 310.0),
        server(vec![source(3e3, 1.0, 1e-15)], 1.0, 5e3),
        server(vec![source(1.5, 3e4, 1e4)], 1.0, 30.0),
    ];
    for case in &deep {
        assert!(case.truth(0.0) < 1e-12f64.ln(), "{case:?} is {}", case.truth(0.0).exp());
    }
    for case in common.iter().chain(&deep) {
        case.assert_right(case.truth(0.0));
    }
}

#[test]
fn every_measure_at_an_exponential_server_agrees_with_its_chain() {
    let cases = [
        server(three(), 1.0, 5.0).after(3.0),
        server(one(), 1.5, 150.0).after(400.0),
        server(rare(), 1.0, 80.0).after(300.0),
        server(one(), 0.5, 60.0).after(200.0),
    ];
    for case in cases.iter().flat_map(|case| [Overflow, Congestion, Loss].map(|m| case.of(m))) {
        case.assert_right(case.truth(0.0));
    }
    for capacity in [0.4, 0.6, 1.0] {
        let steady = server(one(), capacity, 40.0).of(Loss);
        steady.assert_right(steady.truth(5000.0));
    }
}

#[test]
fn every_measure_in_the_slotted_queue_agrees_with_its_chain() {
    let cases = [
        slotted(one(), 1.0, 0.0).after(1.0),
        slotted(one(), 1.0, 250.0),
        slotted(three(), 3.0, 40.0).after(100.0),
        slotted(rare(), 1.0, 80.0).after(300.0),
        slotted(rare(), 3.0, 60.0).after(400.0),
        slotted(masked(), 2.0, 40.0).after(150.0),
        slotted(vec![source(1.5, 90.0, 70.0)], 1.0, 30.0),
    ];
    for case in cases.iter().flat_map(|case| [Overflow, Congestion, Loss].map(|m| case.of(m))) {
        case.assert_right(case.truth(1200.0));
    }
}

#[test]
fn sums_with_other_components_agree_with_plain_monte_carlo() {
    let sixty: Component = OnOffSeries::new(2.0, 0.6, 0.5, 60).unwrap().into();
    let sums: [Vec<Component>; 3] = [
        vec![sixty, Fgn::new(0.7, 0.5).unwrap().into(), Constant::new(0.5).into()],
        vec![
            OnOff::new(5.0, 0.05, 0.002).unwrap().into(),
            Ppbp::new(0.3, 1.0, 1.0, 1.5).unwrap().into(),
        ],
        vec![OnOff::new(4.0, 0.1, 0.005).unwrap().into(), Fgn::new(0.8, 4.0).unwrap().into()],
    ];
    for (sum, measure) in [(0, Overflow), (1, Loss), (2, Overflow), (2, Congestion), (2, Loss)] {
        let model = Model::new(1.0, Unit::default(), sums[sum].clone()).unwrap();
        let traffic = model.traffic().clone();
        let link = LinkSize { capacity: 2.2, buffer: 20.0 };
        let case = Case { traffic, link, measure, horizon: Some(150.0) };
        let plain = monte_carlo::estimate(&case.question(), &effort(0.03, 2)).unwrap();
        let found = case.simulated(0.03, 1);
        let error = plain.relative_error.unwrap().hypot(found.relative_error.unwrap());
        let gap = (found.ln_probability - plain.ln_probability) / error;
        assert!(gap.abs() < 3.5, "{found:?} against {plain:?}");
    }
}

#[test]
fn a_lone_job_keeps_a_slow_link_busy_for_many_slots() {
    // A job leaves a queue behind at the end of 64 slots, and two are hardly ever near each other.
    let light = slotted(vec![source(2e-9, 0.1, 0.1)], 1.0 / 64.5, 0.0);
    light.assert_right(64e-9f64.ln());
}

#[test]
fn a_crowd_that_stays_as_it_is_has_a_mixed_poisson_tail() {
    let count = 20_000.0;
    let share = 0.3;
    let buffer = 600.0;
    let crowd = Source { count, ..source(1.0, 1e-9 * (1.0 - share), 1e-9 * share) };
    let given = |on: f64| {
        let ways =
            xsf::gammaln(count + 1.0) - xsf::gammaln(on + 1.0) - xsf::gammaln(count - on + 1.0);
        let chance = (ways + on * share.ln() + (count - on) * (1.0 - share).ln()).exp();
        chance * xsf::pdtrc(6100.0 + buffer, on)
    };
    let truth: f64 = (5500..7500).map(f64::from).map(given).sum();
    slotted(vec![crowd], 6100.0, buffer).after(1.0).assert_right(truth.ln());
}

#[test]
fn error_bars_cover_the_truth() {
    for case in [server(rare(), 2.5, 100.0), slotted(one(), 2.0, 40.0).after(150.0)] {
        let (covered, _) = case.coverage(case.truth(0.0), 0.1, 100);
        // Three standard errors of a share of 95 % among a hundred.
        assert!(covered >= 0.88, "{case:?}: {covered}");
    }
}

#[test]
#[ignore = "takes minutes"]
fn error_bars_cover_the_truth_over_200_seeds() {
    let cases = [
        ("server, one source", server(one(), 1.0, 300.0)),
        ("server, three sources", server(three(), 1.0, 100.0)),
        ("server, series of six", server(series(0.8, 6), 1.0, 3e4)),
        ("server, series of six, three needed", server(series(0.8, 6), 6.0, 3000.0)),
        ("server, two rare sources, loss", server(rare(), 2.5, 100.0).of(Loss).after(1000.0)),
        ("server, a rare giant beside a common source", server(masked(), 1.0, 310.0)),
        ("slotted, one source", slotted(one(), 1.0, 200.0)),
        ("slotted, two rare sources", slotted(rare(), 1.0, 80.0).after(1000.0)),
        ("slotted, both needed", slotted(rare(), 3.0, 60.0).after(400.0)),
        ("slotted, three sources, loss", slotted(three(), 3.0, 40.0).of(Loss)),
    ];
    let mut short = Vec::new();
    for (name, case) in cases {
        let truth = case.truth(1500.0);
        let (covered, bias) = case.coverage(truth, 0.1, 200);
        println!("{name}: {:.1e}, covered {covered}, bias {bias:+.3}", truth.exp());
        if covered < 0.9 {
            short.push(name);
        }
    }
    assert!(short.is_empty(), "{short:?}");
}
