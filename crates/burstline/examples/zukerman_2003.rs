//! Figures 1 and 6 of M. Zukerman, T. D. Neame and R. G. Addie's 2003 paper on fitting Poisson
//! Pareto bursts. Its trace is not public, so figures 2 to 5 are drawn for one that you name, fitted
//! at the capacity that you give or else at one that the fit chooses.
//!
//!     cargo run --release --example zukerman_2003 [TRACE [CAPACITY]]
//!
//! For section X we find utilizations of 13.2 % and 82.4 %, which the text rounds to 15 % and 80 %.
//! In place of equations 3 and 7 we use the variance of equation 4 in the 2002 paper, which is the
//! integral that both papers define.

mod common;

use std::path::PathBuf;

use burstline::{
    Component, FitMethod, FitOptions, InspectOptions, Method, Model, PlanOptions, ReadOptions,
    Result, Source, Trace, Unit, fit, inspect, plan,
};
use burstline_plot::{Axis, Plot};
use common::curves::{Queue, dots, on_linear};
use common::{linear_grid, log_grid, save, table};

/// The paper averages sixty runs of a model.
const RUNS: u64 = 60;

fn main() -> Result<()> {
    convergence()?;
    multiplexing_gain()?;
    let mut arguments = std::env::args().skip(1);
    match arguments.next() {
        Some(path) => own_trace(path.into(), arguments.next()),
        None => {
            println!("For figures 2 to 5, name a trace.");
            Ok(())
        }
    }
}

fn convergence() -> Result<()> {
    let title = "2003, figure 1: simulate (dots) and quasi-stationary (lines)";
    let mut plot = Plot::new(title, Axis::linear("buffer x"), Axis::log("P(Q > x)"));
    let fine = linear_grid(0.0, 10_000.0, 51);
    let coarse = linear_grid(0.0, 10_000.0, 6);
    for rate in [0.1, 1.0, 10.0, 100.0, 1000.0] {
        let model = Model::with_moments(1.0, Unit::default(), 100.0, 14_400.0, 0.8, rate)?;
        let queue = Queue::new(Source::Model(model), 350.0);
        let name = format!("λ = {rate}");
        plot = dots(plot, &name, &queue.curve(Method::Simulate, &coarse)?, |x| x)
            .line(&name, on_linear(&queue.curve(Method::QuasiStationary, &fine)?));
        if rate == 1000.0 {
            plot = plot.dashes("gaussian", on_linear(&queue.curve(Method::Gaussian, &fine)?));
        }
    }
    save("2003-1", &plot)
}

fn multiplexing_gain() -> Result<()> {
    let model = Model::with_moments(0.1, Unit::bytes(), 52_250.0, 21.223e6, 0.91, 2.67)?;
    let mut options = PlanOptions::default();
    options.size.buffer = Some(0.0);
    options.size.target = 1e-6;
    let mut utilizations = |method, copies, gaussian_rule| {
        options.size.method = method;
        options.copies = copies;
        options.gaussian_rule = gaussian_rule;
        let found = plan(&Source::Model(model.clone()), &options)?;
        let points = found.rows.iter().filter_map(|r| Some((r.copies.log10(), r.utilization?)));
        Result::Ok((points.collect::<Vec<_>>(), found.gaussian_from))
    };
    let (line, _) = utilizations(Method::QuasiStationary, log_grid(1.0, 500.0, 28), false)?;
    let (simulated, from) = utilizations(Method::Simulate, log_grid(1.0, 500.0, 6), true)?;
    let percent = |point: (f64, f64)| format!("{:.1}", 100.0 * point.1);
    let rows = [
        vec!["1".into(), "15".into(), percent(line[0]), percent(simulated[0])],
        vec!["500".into(), "80".into(), percent(line[27]), percent(simulated[5])],
    ];
    let header = ["copies", "printed", "quasi-stationary", "simulate"];
    table("Section X: the utilization, in %, for 1e-6 with no buffer", &header, &rows);
    if let Some(from) = from {
        println!("The Gaussian rule is within 5 % from about {from} copies on.");
    }
    let title = "2003, figure 6: utilization as sources are multiplexed";
    let plot = Plot::new(title, Axis::log("copies"), Axis::linear("utilization").range(0.0, 1.0));
    save("2003-6", &plot.line("quasi-stationary", line).points("simulate", simulated))
}

fn own_trace(path: PathBuf, capacity: Option<String>) -> Result<()> {
    let trace = Trace::read(&[path], &ReadOptions::default())?;
    let mut options = FitOptions::default();
    options.method = FitMethod::Moments;
    options.capacity = capacity.map(|text| trace.unit().parse_rate(&text)).transpose()?;
    let fitted = fit(&trace, &options)?;
    for warning in &fitted.warnings {
        eprintln!("warning: {}", warning.message());
    }
    let model = &fitted.model;
    let matched = fitted.moments.expect("the moments fit says how it chose");
    let Component::Ppbp(bursts) = model.components()[0] else { unreachable!("bursts come first") };
    let name =
        format!("bursts, λ = {} a slot", common::rounded(bursts.arrival_rate * model.slot()));
    println!("Fitted {name}, at a capacity of {}.", trace.unit().show_rate(matched.capacity));

    let measured = |capacity| Queue::new(Source::Trace(trace.clone()), capacity);
    let modelled = |capacity| Queue::new(Source::Model(model.clone()), capacity);
    let queue = modelled(matched.capacity);
    let largest = matched.largest_buffer;
    let fine = linear_grid(0.0, largest, 41);
    let coarse = linear_grid(0.0, largest, 9);
    // Two powers of ten below one slot in the trace.
    let floor = -2.0 - (trace.amounts().len() as f64).log10();
    let x = Axis::linear(format!("buffer x, {}", trace.unit()));
    let plot =
        Plot::new("2003, figure 2: the fit at one capacity", x, Axis::log("P(Q > x)").low(floor))
            .line("the trace", on_linear(&measured(matched.capacity).curve(Method::Replay, &fine)?))
            .dashes("gaussian", on_linear(&queue.curve(Method::Gaussian, &fine)?))
            .line(&name, on_linear(&queue.curve(Method::QuasiStationary, &fine)?));
    save("2003-2", &dots(plot, &name, &queue.curve(Method::Simulate, &coarse)?, |x| x))?;

    // The paper's buffer is about one mean slot.
    let mean = model.mean_rate();
    let least = 0.6 * model.mean_rate() / matched.capacity;
    let line = |queue: &dyn Fn(f64) -> Queue, method, count| {
        let at = |share: f64| queue(mean / share).at(method, mean * model.slot());
        let point = |share| Ok((share, at(share)?.log10_probability));
        linear_grid(least, 0.85, count).into_iter().map(point).collect::<Result<Vec<_>>>()
    };
    let title = "2003, figure 3: other capacities, with a buffer of one mean slot";
    let plot =
        Plot::new(title, Axis::linear("utilization"), Axis::log("P(Q > x)").range(-7.0, 0.2))
            .line("the trace", line(&measured, Method::Replay, 41)?)
            .dashes("gaussian", line(&modelled, Method::Gaussian, 41)?)
            .line(&name, line(&modelled, Method::QuasiStationary, 41)?)
            .points(&name, line(&modelled, Method::Simulate, 9)?);
    save("2003-3", &plot)?;
    statistics(&trace, model)
}

/// Figures 4 and 5, from runs of the model as long as the trace.
fn statistics(trace: &Trace, model: &Model) -> Result<()> {
    let slots = trace.amounts().len().min(200_000);
    let mut options = InspectOptions::default();
    options.at = (0..=100.min(slots as u32 / 4)).map(|lag| f64::from(lag) * model.slot()).collect();
    let covariances = |source: Source| -> Result<Vec<f64>> {
        let found = inspect(&source, &options)?.at.into_iter();
        Ok(found.map(|at| at.covariance.unwrap_or(f64::NAN) * model.slot().powi(2)).collect())
    };
    let mut drawn = Vec::new();
    let mut averages = vec![0.0; options.at.len()];
    for seed in 0..RUNS {
        let run = model.sample(slots, seed)?;
        drawn.extend_from_slice(run.amounts());
        for (average, covariance) in averages.iter_mut().zip(covariances(Source::Trace(run))?) {
            *average += covariance / RUNS as f64;
        }
    }

    let measured = quantiles(trace.amounts().to_vec());
    let modelled = quantiles(drawn);
    let x = Axis::linear(format!("trace, {} a slot", trace.unit()));
    let y = Axis::linear(format!("model, {} a slot", trace.unit()));
    let plot = Plot::new("2003, figure 4: quantiles of the trace and the model", x, y)
        .points("quantiles, 1 % to 99.9 %", measured.iter().copied().zip(modelled))
        .dashes("equal", measured.iter().map(|&amount| (amount, amount)));
    save("2003-4", &plot)?;

    let by_lag = |values: Vec<f64>| (0..).map(f64::from).zip(values);
    let variance_at = |lag: f64| model.variance(lag * model.slot());
    let exact =
        |lag| (variance_at(lag + 1.0) - 2.0 * variance_at(lag) + variance_at(lag - 1.0)) / 2.0;
    let lags = (0..options.at.len()).map(|lag| lag as f64);
    let x = Axis::linear("lag, slots");
    let y = Axis::linear("covariance of amounts").low(0.0);
    let plot = Plot::new("2003, figure 5: autocovariance of the trace and the model", x, y)
        .line("the trace", by_lag(covariances(Source::Trace(trace.clone()))?))
        .line("the model, mean of 60 runs", by_lag(averages))
        .dashes("the model, exact", lags.map(|lag| (lag, exact(lag))));
    save("2003-5", &plot)
}

fn quantiles(mut amounts: Vec<f64>) -> Vec<f64> {
    amounts.retain(|amount| !amount.is_nan());
    amounts.sort_by(f64::total_cmp);
    let shares = linear_grid(0.01, 0.99, 50).into_iter().chain([0.995, 0.998, 0.999]);
    shares.map(|share| amounts[(share * amounts.len() as f64) as usize]).collect()
}
