//! Figures 1 to 13 of Huang, Devetsikiotis, Lambadaris and Kaye, "Fast simulation of queues with
//! long-range dependent traffic", with the engine's answers beside the paper's estimators.
//!
//! Run `cargo run --release --example huang`. Time is in slots, and each source has variance 1.
//!
//! One finding differs. In the paper, the non-uniform bias always beats the uniform one. Here it
//! does so only for buffers beyond about 500. Our `dominating-point` spreads its runs over many
//! windows to keep its error honest, and we search for the best uniform bias.

mod common;

use burstline::Method::{
    DominatingPoint, MonteCarlo, OneWindow, SearchedBias, Simulate, UniformBias, Weibull,
};
use burstline::{Fgn, Method, Model, OverflowOptions, Probability, Result, Source, Unit, overflow};
use burstline_plot::{Axis, Plot};
use common::{linear_grid, save, table};

/// The paper's cases I and II.
const CASES: [Case; 2] =
    [Case { hursts: &[0.7], service: 0.5 }, Case { hursts: &[0.9], service: 2.0 }];
/// The runs that the paper gives to importance sampling, and to plain Monte Carlo.
const BIASED_RUNS: f64 = 1e3;
const PLAIN_RUNS: f64 = 1e5;

#[derive(Clone, Copy)]
struct Case<'a> {
    hursts: &'a [f64],
    service: f64,
}

impl Case<'_> {
    fn hurst(&self) -> f64 {
        self.hursts[self.hursts.len() - 1]
    }

    /// The time at which the queue enters its steady state, by equation 8.
    fn settling_time(&self, buffer: f64) -> f64 {
        (buffer / (self.service / self.hurst() - self.service)).ceil()
    }

    fn ask(
        &self,
        method: Method,
        buffer: f64,
        horizon: f64,
        precision: f64,
    ) -> Result<Probability> {
        let sources = self.hursts.iter().map(|&hurst| Ok(Fgn::new(hurst, 1.0)?.into()));
        let model = Model::new(1.0, Unit::default(), sources.collect::<Result<_>>()?)?;
        let mut options = OverflowOptions::default();
        options.capacity = self.service;
        options.methods = vec![method];
        options.buffers = vec![buffer];
        options.horizons = vec![horizon];
        options.effort.precision = precision;
        options.effort.budget = 3e8;
        Ok(overflow(&Source::Model(model), &options)?.results.remove(0))
    }
}

type Curve = Vec<(f64, Probability)>;

fn curve(places: &[f64], answer: impl Fn(f64) -> Result<Probability>) -> Result<Curve> {
    places.iter().map(|&place| Ok((place, answer(place)?))).collect()
}

fn logs(curve: &Curve) -> impl Iterator<Item = (f64, f64)> {
    curve.iter().map(|(place, found)| (*place, found.log10_probability))
}

/// Adds the points that a simulation saw, with their 95 % intervals.
fn simulated(plot: Plot, name: &str, curve: &Curve) -> Plot {
    let seen =
        || curve.iter().filter_map(|(x, p)| Some((*x, p.log10_probability, p.relative_error?)));
    let bar = |(x, y, error): (f64, f64, f64)| {
        (x, y + (1.0 - 1.96 * error).max(0.0).log10(), y + (1.0 + 1.96 * error).log10())
    };
    plot.points(name, seen().map(|(x, y, _)| (x, y))).bars(name, seen().map(bar))
}

fn detail(found: &Probability, name: &str) -> f64 {
    found.details.get(name).and_then(|value| value.as_f64()).unwrap_or(f64::NAN)
}

/// The variance of one run's score over the square of the probability.
fn normalized_variance(found: &Probability) -> f64 {
    found.relative_error.unwrap_or(f64::NAN).powi(2) * detail(found, "paths")
}

fn overflow_plot(title: String, across: &str) -> Plot {
    Plot::new(title, Axis::linear(across), Axis::log("P(Q > b)"))
}

/// Figures 1 and 2, from the pilot runs of the search.
fn choice_of_bias() -> Result<()> {
    let found = CASES[0].ask(SearchedBias, 50.0, 500.0, 0.012)?;
    let pilots = found.details["pilots"].as_array().cloned().unwrap_or_default();
    let column = |name: &str| -> Vec<(f64, f64)> {
        let number =
            |pilot: &serde_json::Value, name: &str| pilot[name].as_f64().unwrap_or(f64::NAN);
        pilots.iter().map(|pilot| (number(pilot, "bias"), number(pilot, name))).collect()
    };
    let across = "biased mean m*";
    let published = 0.5 / 0.7 - 0.5;
    let plot =
        overflow_plot("1. The estimate against the bias (H 0.7, b 50, k 500)".into(), across)
            .points("pilot runs", column("log10_probability"))
            .mark_y("final estimate", found.log10_probability)
            .mark_x("equation 16", published);
    save("huang-01", &plot)?;
    let valley = || column("normalized_variance").into_iter().map(|(bias, v)| (bias, v.log10()));
    let up = Axis::log("normalized variance of one run");
    let plot = Plot::new("2. The variance against the bias", Axis::linear(across), up)
        .line("pilot runs", valley())
        .points("pilot runs", valley())
        .mark_x("equation 16", published);
    save("huang-02", &plot)
}

/// Figure 3.
fn transient() -> Result<()> {
    let case = CASES[0];
    let horizons = [25.0, 50.0, 100.0, 150.0, 200.0, 300.0, 450.0, 600.0, 800.0];
    let mut plot = overflow_plot("3. The approach to the steady state (H 0.7)".into(), "horizon k");
    for (buffer, first) in [(20.0, 0), (50.0, 1), (100.0, 3)] {
        let by = |method| curve(&horizons[first..], |k| case.ask(method, buffer, k, 0.05));
        let name = format!("b {buffer}, k_s {}", case.settling_time(buffer));
        plot = simulated(plot, &name, &by(UniformBias)?).line(&name, logs(&by(Simulate)?));
    }
    let plain = curve(&horizons, |k| case.ask(MonteCarlo, 20.0, k, 0.03))?;
    save("huang-03", &plot.dashes("b 20, plain Monte Carlo", logs(&plain)))
}

/// Figures 4, 6 and 8.
fn against_buffer(figure: u32, title: &str, case: Case) -> Result<()> {
    let buffers = linear_grid(25.0, 200.0, 8);
    let by = |method, times: f64| {
        curve(&buffers, |b| case.ask(method, b, times * case.settling_time(b), 0.05))
    };
    let mut plot = overflow_plot(format!("{figure}. {title}"), "buffer b");
    for (name, times) in [("k = k_s", 1.0), ("k = 2 k_s", 2.0)] {
        plot =
            simulated(plot, name, &by(UniformBias, times)?).line(name, logs(&by(Simulate, times)?));
    }
    let plot = plot
        .dashes("Weibull asymptote", logs(&by(Weibull, 2.0)?))
        .dashes("optimistic bound", logs(&by(OneWindow, 2.0)?));
    save(&format!("huang-{figure:02}"), &plot)
}

/// Figures 5 and 7. Service and buffer grow with the sources, and the horizon shrinks.
fn against_sources(figure: u32, one: Case, buffer: f64, horizon: f64) -> Result<()> {
    let by = |method| {
        curve(&linear_grid(0.0, 9.0, 10), |more| {
            let count = more + 1.0;
            let hursts = one.hursts.repeat(more as usize + 1);
            let case = Case { hursts: &hursts, service: count * one.service };
            case.ask(method, count * buffer, (horizon / count).round(), 0.05)
        })
    };
    let title = format!("{figure}. The gain from multiplexing (H {})", one.hurst());
    let plot = overflow_plot(title, "sources less one, L");
    let plot = simulated(plot, "uniform-bias", &by(UniformBias)?)
        .line("simulate", logs(&by(Simulate)?))
        .dashes("optimistic bound", logs(&by(OneWindow)?));
    save(&format!("huang-{figure:02}"), &plot)
}

/// Figure 9.
fn improvement() -> Result<()> {
    let up = Axis::log("improvement factor");
    let buffers = linear_grid(25.0, 200.0, 8);
    let mut plot = Plot::new("9. The gain over plain Monte Carlo", Axis::linear("buffer b"), up);
    let mut rows: Vec<_> = buffers.iter().map(|buffer| vec![buffer.to_string()]).collect();
    for case in CASES {
        let found = curve(&buffers, |b| case.ask(UniformBias, b, case.settling_time(b), 0.03))?;
        let factors = || found.iter().map(|(b, p)| (*b, detail(p, "improvement_factor").log10()));
        let name = format!("H {}", case.hurst());
        plot = plot.line(&name, factors()).points(&name, factors());
        for (row, (_, p)) in rows.iter_mut().zip(&found) {
            row.push(format!("{:.2e}", p.probability));
            row.push(format!("{:.2e}", detail(p, "improvement_factor")));
        }
    }
    table("uniform-bias at k = k_s", &["b", "H 0.7", "improvement", "H 0.9", "improvement"], &rows);
    save("huang-09", &plot)
}

/// Figures 10 and 12, or 11 and 13, at a horizon of 1000. The figures of plain Monte Carlo follow
/// from the probability. Equation 16 cannot fill a large buffer in that time, so the uniform bias
/// is the searched one.
fn efficiency(figure: u32, buffers: &[f64], with_plain: bool) -> Result<()> {
    let plot = |title: String, up| Plot::new(title, Axis::linear("buffer b"), up);
    let mut accuracy = plot(format!("{figure}. Accuracy at k = 1000"), Axis::log("relative error"));
    let ratio = Axis::linear("log E[score²] / log P");
    let mut optimality = plot(format!("{}. Asymptotic efficiency, which is 2", figure + 2), ratio);
    for case in CASES {
        let mut add = |name: &str, runs: f64, found: &Curve, variance: fn(&Probability) -> f64| {
            let name = format!("H {}, {name}", case.hurst());
            let errors = found.iter().map(|(b, p)| (*b, (variance(p) / runs).sqrt().log10()));
            let ratios = found
                .iter()
                .map(|(b, p)| (*b, 2.0 + (1.0 + variance(p)).log10() / p.log10_probability));
            accuracy = accuracy.clone().line(&name, errors);
            optimality = optimality.clone().line(&name, ratios);
        };
        let by = |method| curve(buffers, |b| case.ask(method, b, 1000.0, 0.04));
        let aimed = by(DominatingPoint)?;
        add("uniform", BIASED_RUNS, &by(SearchedBias)?, normalized_variance);
        add("non-uniform", BIASED_RUNS, &aimed, normalized_variance);
        if with_plain {
            add("plain", PLAIN_RUNS, &aimed, |found| found.probability.recip() - 1.0);
        }
    }
    save(&format!("huang-{figure}"), &accuracy)?;
    save(&format!("huang-{}", figure + 2), &optimality)
}

fn main() -> Result<()> {
    println!("Dots are the paper's uniform bias, and the solid lines through them are the engine.");
    choice_of_bias()?;
    transient()?;
    against_buffer(4, "Overflow against the buffer (H 0.7)", CASES[0])?;
    against_sources(5, CASES[0], 50.0 * 0.21, 500.0)?;
    against_buffer(6, "Overflow against the buffer (H 0.9)", CASES[1])?;
    against_sources(7, CASES[1], 50.0 * 0.22, 1000.0)?;
    let both = Case { hursts: &[0.7, 0.9], service: 2.5 };
    against_buffer(8, "Sources of H 0.7 and 0.9, with the asymptote of the second alone", both)?;
    improvement()?;
    efficiency(10, &linear_grid(25.0, 200.0, 8), true)?;
    efficiency(11, &[200.0, 500.0, 1000.0, 2000.0, 3000.0, 4000.0], false)
}
