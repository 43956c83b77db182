//! The engine's time to ±5 % at a probability of 1e-9, beside plain Monte Carlo's.
//!
//! Plain Monte Carlo would take years, so its time is projected from its measured path rate.

use std::time::Instant;

use burstline::{
    Method, Model, OverflowOptions, Ppbp, Probability, Result, SizeOptions, Source, Unit, overflow,
    size,
};

const TARGET: f64 = 1e-9;
const PRECISION: f64 = 0.05;
const SEEDS: u64 = 9;

fn timed(source: &Source, options: &OverflowOptions) -> Result<(f64, Probability)> {
    let start = Instant::now();
    let found = overflow(source, options)?.results.remove(0);
    Ok((start.elapsed().as_secs_f64(), found))
}

fn main() -> Result<()> {
    println!("arrivals  shape  horizon  probability  simulate   plain paths/s  plain     ratio");
    for (arrivals, shape, buffer, horizon) in
        [(10.0, 1.5, 150.0, 1000.0), (0.1, 1.3, 50.0, 1000.0), (100.0, 1.8, 100.0, 100.0)]
    {
        let bursts = Ppbp::new(arrivals, 1.0, 1.0, shape)?;
        let source = Source::Model(Model::new(1.0, Unit::default(), vec![bursts.into()])?);
        let mut goal = SizeOptions::default();
        goal.buffer = Some(buffer);
        goal.horizon = Some(horizon);
        goal.target = TARGET;

        let mut options = OverflowOptions::default();
        options.capacity = size(&source, &goal)?.capacity;
        options.buffers = vec![buffer];
        options.horizons = vec![horizon];
        options.effort.precision = PRECISION;
        let mut runs = Vec::new();
        for seed in 1..=SEEDS {
            options.effort.seed = seed;
            runs.push(timed(&source, &options)?);
        }
        runs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (seconds, Probability { probability, .. }) = &runs[runs.len() / 2];

        options.methods = vec![Method::MonteCarlo];
        options.effort.budget = 5e8;
        let (spent, plain) = timed(&source, &options)?;
        let path_rate = plain.details["paths"].as_f64().unwrap_or(f64::NAN) / spent;
        let projected = (1.0 - probability) / (probability * PRECISION * PRECISION) / path_rate;
        println!(
            "{arrivals:<9} {shape:<6} {horizon:<8} {probability:<12.2e} {:<10} {path_rate:<14.0} \
             {:<9} {:.1e}",
            format!("{:.1} ms", 1e3 * seconds),
            format!("{:.0} days", projected / 86_400.0),
            projected / seconds
        );
    }
    Ok(())
}
