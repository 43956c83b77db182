//! Tables 1 to 4 and figures 1 to 4 of R. G. Addie, T. D. Neame and M. Zukerman, "Performance
//! evaluation of a queue fed by a Poisson Pareto burst process" (2002).
//!
//!     cargo run --release --example addie_2002
//!
//! Our results differ from the printed ones in three tables:
//!
//! - Table 2: for λ = 100 and 1000 we find 14.88 and 9.96, where 14.48 and 9.819 are printed. The
//!   condition has many roots, and we take the last.
//! - Table 3: K for 1e-6 is 4.753, where 4.77 is printed.
//! - Table 4: from two copies on, we need larger buffers. In runs of 20,000 slots, the printed ones
//!   give a congestion of 4.3e-5 to 5.3e-5, and not 3.17e-5.

mod common;

use burstline::{
    Constant, InspectOptions, Measure, Method, Model, PlanOptions, Ppbp, Result, SizeOptions,
    Source, Unit, inspect, plan, size,
};
use burstline_plot::{Axis, Plot};
use common::curves::{Queue, bursts, dots, on_linear};
use common::{linear_grid, log_grid, save, table};

/// The congestion that four standard deviations of headroom promise.
const FOUR_DEVIATIONS: f64 = 3.167e-5;
/// The paper does not say how long its runs for table 4 and figure 4 were. This is 20,000 slots.
const HORIZON: f64 = 2000.0;

fn main() -> Result<()> {
    tails()?;
    minimum_runs()?;
    deviations()?;
    buffers_for_the_gaussian_rule()?;
    methods(1, 10.0)?;
    methods(2, 100.0)?;
    multiplexing_gain()?;
    congestion_by_copies()
}

/// Models with one variance and H = 0.75, which the paper serves at their mean rate plus 1.
fn family(arrival_rate: f64) -> Result<Model> {
    bursts(arrival_rate, 0.2 / arrival_rate.sqrt(), 1.0, 1.5)
}

/// The paper's fit to an IP link, whose figures are per slot of 0.1 s.
fn ip_link() -> Result<Model> {
    let bursts = Ppbp::new(4.0, 30_600.0, 0.09153, 1.18)?;
    Model::new(0.1, Unit::bytes(), vec![bursts.into(), Constant::new(-21_190.0).into()])
}

/// So many copies of that link, served at their mean plus four standard deviations.
fn by_the_gaussian_rule(copies: f64) -> Result<Queue> {
    let model = ip_link()?.copies(copies)?;
    let headroom = 4.0 * model.variance(model.slot()).sqrt() / model.slot();
    Ok(Queue::with_spare(&model, headroom).measure(Measure::Congestion).horizon(HORIZON))
}

fn tails() -> Result<()> {
    let printed = [
        ["0.03567", "0.03162", "0.2108"],
        ["3.34e-15", "0.001", "0.06667"],
        ["0", "3.162e-5", "0.02108"],
        ["0", "1.000e-6", "0.006667"],
        ["0", "3.162e-8", "0.002108"],
        ["0", "1.000e-9", "0.000667"],
        ["0", "3.162e-11", "0.000211"],
        ["0", "1.000e-12", "6.67e-5"],
    ];
    let bursts = Ppbp::new(1.0, 1.0, 1.0, 1.5)?;
    let active = bursts.split(0.0)?.long_bursts;
    let mut rows = Vec::new();
    for (x, printed) in log_grid(10.0, 1e8, 8).into_iter().zip(printed) {
        let ours = [(-x / 3.0).exp(), x.powf(-bursts.shape), bursts.split(x)?.long_bursts / active];
        let pairs = printed.into_iter().zip(ours).flat_map(|(a, b)| [a.into(), common::rounded(b)]);
        rows.push(std::iter::once(common::rounded(x)).chain(pairs).collect());
    }
    let header = ["x", "exponential", "ours", "Pareto", "ours", "forward recurrence", "ours"];
    table("Table 1: P(X > x)", &header, &rows);
    Ok(())
}

fn minimum_runs() -> Result<()> {
    let printed = [(0.5, 302_578.0), (1.0, 2314.0), (10.0, 52.49), (100.0, 14.48), (1000.0, 9.819)];
    let mut rows = Vec::new();
    for (arrival_rate, printed) in printed {
        let model = family(arrival_rate)?;
        let mut options = InspectOptions::default();
        options.capacity = Some(model.mean_rate() + 1.0);
        let run = inspect(&Source::Model(model), &options)?.limits.and_then(|l| l.minimum_run);
        let ours = run.map_or("none".into(), |run| format!("{run:.2}"));
        rows.push(vec![arrival_rate.to_string(), f64::to_string(&printed), ours]);
    }
    table("Table 2: the minimum run, in slots", &["λ", "printed", "ours"], &rows);
    println!(
        "For λ = 100 and 1000 the condition is a saw-tooth with many roots; ours is the last."
    );
    Ok(())
}

fn deviations() -> Result<()> {
    let model = family(10.0)?;
    let mut rows = Vec::new();
    for (power, printed) in (1..).zip([1.28, 2.33, 3.09, 3.72, 4.27, 4.77]) {
        let mut options = SizeOptions::default();
        options.buffer = Some(0.0);
        options.target = 0.1f64.powi(power);
        options.method = Method::ZeroBufferGaussian;
        let found = size(&Source::Model(model.clone()), &options)?;
        let ours = (found.capacity - found.mean_rate) / model.variance(1.0).sqrt();
        rows.push(vec![format!("1e-{power}"), f64::to_string(&printed), format!("{ours:.3}")]);
    }
    table("Table 3: K in C = m + Kσ", &["congestion", "printed", "ours"], &rows);
    Ok(())
}

fn buffers_for_the_gaussian_rule() -> Result<()> {
    let buffers = [74_150.0, 18_900.0, 15_450.0, 11_100.0, 8650.0, 6000.0, 2100.0];
    let delays = [313.0, 51.8, 26.7, 11.8, 5.5, 2.22, 0.43];
    let mut rows = Vec::new();
    for (doublings, (buffer, delay)) in (0..).zip(buffers.into_iter().zip(delays)) {
        let copies = 2f64.powi(doublings);
        let queue = by_the_gaussian_rule(copies)?;
        let mut options = SizeOptions::default();
        options.capacity = Some(queue.options.capacity);
        options.horizon = Some(HORIZON);
        options.measure = Measure::Congestion;
        options.target = FOUR_DEVIATIONS;
        let ours = size(&queue.source, &options)?;
        let congestion = queue.at(Method::Simulate, buffer)?;
        let error = |share: Option<f64>| format!("± {:.0} %", 100.0 * share.unwrap_or(0.0));
        rows.push(vec![
            copies.to_string(),
            f64::to_string(&buffer),
            format!("{:.0} {}", ours.buffer, error(ours.relative_error)),
            f64::to_string(&delay),
            format!("{:.1}", 1e3 * ours.delay),
            format!("{:.1e} {}", congestion.probability, error(congestion.relative_error)),
        ]);
    }
    let header = ["copies", "bytes", "ours", "ms", "ours", "congestion at the printed buffer"];
    table("Table 4: the buffer for a congestion of 3.17e-5 at C = m + 4σ", &header, &rows);
    Ok(())
}

fn methods(figure: u32, arrival_rate: f64) -> Result<()> {
    let mut queue = Queue::with_spare(&family(arrival_rate)?, 1.0);
    let fine = linear_grid(0.0, 5.0, 51);
    let coarse = linear_grid(0.0, 5.0, 11);
    let line = |method| queue.curve(method, &fine).map(|results| on_linear(&results));
    let level = |method| queue.at(method, 0.0).map(|result| result.log10_probability);
    let title = format!("2002, figure {figure}: the estimates compared, for λ = {arrival_rate}");
    let plot = Plot::new(title, Axis::linear("buffer x"), Axis::log("P(Q > x)").range(-9.0, -2.0));
    let simulated = queue.curve(Method::Simulate, &coarse)?;
    let mut plot = dots(plot, "simulate", &simulated, |x| x)
        .line("quasi-stationary", line(Method::QuasiStationary)?)
        .line("gaussian", line(Method::Gaussian)?)
        .mark_y("zero-buffer-poisson", level(Method::ZeroBufferPoisson)?)
        .mark_y("zero-buffer-gaussian", level(Method::ZeroBufferGaussian)?);
    // The bounds are off the page, so the paper draws their slope through a simulated point.
    let bound = line(Method::TsybakovGeorganasUpper)?;
    for index in if figure == 1 { &[2, 7][..] } else { &[2] } {
        let shift = simulated[*index].log10_probability - bound[5 * index].1;
        let tail = bound[1..].iter().map(|&(x, y)| (x, y + shift));
        plot = plot.dashes("slope of the Tsybakov-Georganas bounds", tail);
    }
    queue.options.effort.precision = 0.1;
    queue.options.effort.budget = 1e9;
    let weighted = queue.horizon(1e4).curve(Method::LongBurstWeighted, &[0.25, 0.75, 1.25])?;
    save(&format!("2002-{figure}"), &dots(plot, "long-burst-weighted", &weighted, |x| x))
}

fn multiplexing_gain() -> Result<()> {
    let mut options = PlanOptions::default();
    options.size.buffer = Some(0.0);
    options.size.target = FOUR_DEVIATIONS;
    options.copies = log_grid(1.0, 1000.0, 61);
    options.gaussian_rule = false;
    let title = "2002, figure 3: efficiency as sources are multiplexed";
    let mut plot =
        Plot::new(title, Axis::log("copies"), Axis::linear("utilization").range(0.0, 1.0));
    for method in [Method::ZeroBufferGaussian, Method::ZeroBufferPoisson] {
        options.size.method = method;
        let rows = plan(&Source::Model(ip_link()?), &options)?.rows;
        let points = rows.iter().filter_map(|row| Some((row.copies.log10(), row.utilization?)));
        plot = plot.line(method.name(), points);
    }
    save("2002-3", &plot)
}

fn congestion_by_copies() -> Result<()> {
    let title = "2002, figure 4: congestion at C = m + 4σ, simulated";
    let mut plot = Plot::new(title, Axis::linear("buffer, bytes"), Axis::log("congestion"));
    for copies in (0..7).map(|doublings| 2f64.powi(doublings)) {
        let results =
            by_the_gaussian_rule(copies)?.curve(Method::Simulate, &linear_grid(0.0, 3e4, 7))?;
        let name = format!("M = {copies}");
        plot = dots(plot, &name, &results, |x| x).line(&name, on_linear(&results));
    }
    save("2002-4", &plot.mark_y("the Gaussian rule's promise", FOUR_DEVIATIONS.log10()))
}
