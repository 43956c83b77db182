//! Figures 1 to 8 of R. G. Addie, T. D. Neame and M. Zukerman's 2009 paper on a Poisson Pareto
//! queue over the full range of its parameters.
//!
//!     cargo run --release --example addie_2009
//!
//! In figure 8 we find a utilization of 98 % for 32,000 bursts a second, where 99 % is printed. The
//! files in src/formula/ say where we depart from the paper's equations.

mod common;

use std::f64::consts::LN_10;

use burstline::{
    BurstLimits, InspectOptions, Measure, Method, Model, Ppbp, Probability, Result, inspect,
};
use burstline_plot::{Axis, Plot};
use common::curves::{Queue, bursts, dots, on_log};
use common::{linear_grid, log_grid, save, table};

fn main() -> Result<()> {
    likeliest_overflow(1, 2.0, 0.9)?;
    likeliest_overflow(2, 4.0, 3.0)?;
    gap_between_bounds()?;
    scenarios()?;
    onsets()?;
    weights(6, "broad", &linear_grid(0.05, 100.0, 4000))?;
    weights(7, "close", &linear_grid(8.0, 14.0, 1200))?;
    limits_compared()
}

/// A model served at its mean rate plus so many standard deviations of one second's work.
fn with_deviations(model: &Model, deviations: f64) -> Queue {
    Queue::with_spare(model, deviations * model.variance(1.0).sqrt())
}

/// The bursts of figures 3 to 5. The paper gives none for 6 and 7, so they serve there too.
fn unit_bursts(arrival_rate: f64) -> Result<Model> {
    bursts(arrival_rate, 1.0, 1.0, 1.5)
}

fn limits(queue: &Queue) -> Result<Option<BurstLimits>> {
    let mut options = InspectOptions::default();
    options.capacity = Some(queue.options.capacity);
    Ok(inspect(&queue.source, &options)?.limits)
}

fn detail(result: &Probability, name: &str) -> f64 {
    result.details[name].as_f64().unwrap_or(f64::NAN)
}

fn likeliest_overflow(figure: u32, arrival_rate: f64, deviations: f64) -> Result<()> {
    let queue = with_deviations(&bursts(arrival_rate, 0.2, 1.0, 1.3)?, deviations);
    let buffers = log_grid(0.01, 1e8, 201);
    let found = queue.curve(Method::QuasiStationaryMax, &buffers)?;
    let chart = |what: &str, y: Axis| {
        let title = format!("2009, figure {figure}: {what}, for λ = {arrival_rate}");
        Plot::new(title, Axis::log("buffer x"), y)
    };
    let plot = chart("overflow", Axis::log("P(Q > x)"))
        .line("quasi-stationary-max", on_log(&found))
        .line("quasi-stationary", on_log(&queue.curve(Method::QuasiStationary, &buffers)?));
    let simulated = queue.curve(Method::Simulate, &log_grid(0.01, 1e8, 11))?;
    save(&format!("2009-{figure}a"), &dots(plot, "simulate", &simulated, f64::log10))?;
    let counts = found.iter().map(|r| (r.buffer.log10(), detail(r, "long_bursts")));
    let plot = chart("the likeliest number of long bursts", Axis::linear("long bursts").low(0.0));
    save(&format!("2009-{figure}b"), &plot.line("", counts))?;
    let lengths = found.iter().map(|r| (r.buffer.log10(), detail(r, "duration").log10()));
    let plot = chart("the likeliest length of long bursts", Axis::log("seconds"));
    save(&format!("2009-{figure}c"), &plot.line("", lengths))
}

/// A figure of the link against the rate of arrival of bursts.
fn sweep(
    rates: &[f64],
    deviations: f64,
    figure: impl Fn(Queue) -> Result<f64>,
) -> Result<Vec<(f64, f64)>> {
    let point = |&rate: &f64| Ok((rate, figure(with_deviations(&unit_bursts(rate)?, deviations))?));
    rates.iter().map(point).collect()
}

fn gap_between_bounds() -> Result<()> {
    let ratios = sweep(&linear_grid(0.05, 20.0, 800), 2.0, |queue| {
        let queue = queue.measure(Measure::Loss);
        let bound = |method| queue.at(method, 100.0).map(|result| result.log10_probability);
        Ok(bound(Method::TsybakovGeorganasUpper)? - bound(Method::TsybakovGeorganasLower)?)
    })?;
    let title = "2009, figure 3: the Tsybakov-Georganas bounds on loss, at x = 100";
    let plot = Plot::new(title, Axis::linear("λ").low(0.0), Axis::log("upper bound / lower bound"));
    save("2009-3", &plot.line("", ratios))
}

/// Equations 24 and 26, written out here so that their crossing checks the library's onset.
fn scenarios() -> Result<()> {
    let model = unit_bursts(10.65)?;
    let bursts = Ppbp::new(10.65, 1.0, 1.0, 1.5)?;
    let queue = with_deviations(&model, 3.0);
    let title = "2009, figure 4: overflow with so many long bursts, for λ = 10.65";
    let mut plot =
        Plot::new(title, Axis::log("buffer x"), Axis::log("probability").range(-80.0, 0.0));
    for count in [16.0, 15.0, 14.0, 13.0, 11.0, 8.0] {
        let spare = queue.options.capacity - model.mean_rate() - count;
        let point = |buffer: f64| {
            // H / (1 - H) is 3.
            let window = if spare > 0.0 { 3.0 * buffer / spare } else { -buffer / spare };
            let score = (buffer + spare * window) / model.variance(window).sqrt();
            let long = bursts.split(window)?.long_bursts;
            let ln_long = count * long.ln() - long - xsf::gammaln(count + 1.0);
            let ln_short = if spare > 0.0 { xsf::log_ndtr(-score) } else { 0.0 };
            Ok((buffer.log10(), (ln_long + ln_short) / LN_10))
        };
        let points = log_grid(10.0, 1e9, 161).into_iter().map(point).collect::<Result<Vec<_>>>()?;
        plot = plot.line(&count.to_string(), points);
    }
    let onset = limits(&queue)?.and_then(|limits| limits.power_law_onset);
    save("2009-4", &plot.mark_x("power_law_onset", onset.map_or(f64::NAN, f64::log10)))
}

fn onsets() -> Result<()> {
    let onsets = sweep(&linear_grid(0.5, 40.0, 2000), 3.0, |queue| {
        Ok(limits(&queue)?.and_then(|limits| limits.power_law_onset).map_or(f64::NAN, f64::log10))
    })?;
    let title = "2009, figure 5: a lower limit for the onset of the power law";
    let plot = Plot::new(title, Axis::linear("λ").low(0.0), Axis::log("buffer, MB").low(-1.0));
    save("2009-5", &plot.line("", onsets.into_iter().map(|(rate, onset)| (rate, onset.max(-2.0)))))
}

fn weights(figure: u32, view: &str, rates: &[f64]) -> Result<()> {
    let weight = |queue: Queue| Ok(detail(&queue.at(Method::LargeBuffer, 1.0)?, "log10_weight"));
    let title = format!("2009, figure {figure}: the weight of the power law, {view} view");
    let plot = Plot::new(title, Axis::linear("λ"), Axis::log("weight"));
    save(&format!("2009-{figure}"), &plot.line("", sweep(rates, 3.0, weight)?))
}

fn limits_compared() -> Result<()> {
    // On this log-of-log scale a Weibull tail is a straight line.
    let height = |result: &Probability| -(-result.log10_probability).log10();
    let y =
        Axis::linear("P(Q > x)").range(-3.0, 0.0).ticks(|y| format!("1e−{:.0}", 10f64.powf(-y)));
    let title = "2009, figure 8: quasi-stationary-max (solid) and large-buffer (dashed)";
    let mut plot = Plot::new(title, Axis::log("buffer / √λ"), y);
    let mut rows = Vec::new();
    let printed = [(1.0, 2.79089, 21.5), (64.0, 55.9271, 69.0), (32_000.0, 19_591.9, 99.0)];
    for (rate, capacity, utilization) in printed {
        let model = bursts(rate, 1.0, 0.2, 1.5)?;
        let name = format!("λ = {rate}");
        let queue = Queue::with_spare(&model, 3.0 * model.variance(0.2).sqrt() / 0.2);
        let line = |method, count| {
            let buffers = log_grid(0.01 * rate.sqrt(), 1e10 * rate.sqrt(), count);
            let point = |r: &Probability| ((r.buffer / rate.sqrt()).log10(), height(r));
            queue
                .curve(method, &buffers)
                .map(|results| results.iter().map(point).collect::<Vec<_>>())
        };
        plot = plot
            .line(&name, line(Method::QuasiStationaryMax, 121)?)
            .dashes(&name, line(Method::LargeBuffer, 241)?)
            .points(&name, if rate < 100.0 { line(Method::Simulate, 7)? } else { Vec::new() });
        if rate > 100.0 {
            plot = plot.line("gaussian, for every λ", line(Method::Gaussian, 121)?);
        }
        let ours = queue.options.capacity;
        let share = 100.0 * model.mean_rate() / ours;
        rows.push(vec![
            rate.to_string(),
            f64::to_string(&capacity),
            format!("{ours:.5}"),
            f64::to_string(&utilization),
            format!("{share:.1}"),
        ]);
    }
    table("The links of figure 8", &["λ", "Mbit/s", "ours", "utilization, %", "ours"], &rows);
    println!("The dots in figure 8 are by simulate, whose slots of 1 s hide the shortest swings.");
    save("2009-8", &plot)
}
