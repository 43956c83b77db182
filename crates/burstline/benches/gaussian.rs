//! The time to ±5 % on one thread for Gaussian traffic: the engine, the three published estimators
//! and plain Monte Carlo, at horizons of 1,000 and 16,000 slots.
//!
//! Each time is scaled to an error of exactly 5 %. Plain Monte Carlo would take days, so its time is
//! projected from its measured path rate.

use std::time::Instant;

use burstline::Method::{DominatingPoint, MonteCarlo, SearchedBias, Simulate, UniformBias};
use burstline::{
    Fgn, Model, OverflowOptions, Probability, Result, Source, Unit, overflow, show_time,
};

const PRECISION: f64 = 0.05;

fn timed(source: &Source, options: &OverflowOptions) -> Result<(f64, Probability)> {
    let start = Instant::now();
    let found = overflow(source, options)?.results.remove(0);
    Ok((start.elapsed().as_secs_f64(), found))
}

fn main() -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().expect("this is the first pool");
    println!("H    horizon  method            probability  time to ±5 %  over simulate");
    for (hurst, capacity) in [(0.7, 0.5), (0.9, 2.0)] {
        let noise = Fgn::new(hurst, 1.0)?;
        let source = Source::Model(Model::new(1.0, Unit::default(), vec![noise.into()])?);
        for stretch in [1.0f64, 16.0] {
            // The paper's queue with time stretched, so that the whole horizon still matters.
            let mut options = OverflowOptions::default();
            let horizon = 1000.0 * stretch;
            options.capacity = capacity * stretch.powf(hurst - 1.0);
            options.buffers = vec![200.0 * stretch.powf(hurst)];
            options.horizons = vec![horizon];
            options.effort.precision = PRECISION;
            let mut engine_seconds = f64::NAN;
            let mut truth = f64::NAN;
            for method in [Simulate, UniformBias, SearchedBias, DominatingPoint, MonteCarlo] {
                options.methods = vec![method];
                options.effort.budget = if method == MonteCarlo { 1e8 } else { 2e10 };
                let (spent, found) = timed(&source, &options)?;
                let (seconds, probability) = if method == MonteCarlo {
                    let paths = found.details["paths"].as_f64().unwrap_or(f64::NAN);
                    (spent / paths * (1.0 - truth) / (truth * PRECISION * PRECISION), "-".into())
                } else {
                    let error = found.relative_error.unwrap_or(f64::NAN);
                    (spent * (error / PRECISION).powi(2), format!("{:.2e}", found.probability))
                };
                if method == Simulate {
                    engine_seconds = seconds;
                    truth = found.probability;
                }
                let ratio = seconds / engine_seconds;
                let name = method.name();
                let time = show_time(seconds);
                println!(
                    "{hurst:<4} {horizon:<8} {name:<17} {probability:<12} {time:<13} {ratio:.1e}"
                );
            }
        }
    }
    Ok(())
}
