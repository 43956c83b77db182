//! Each burst method's error against the engine: the figures that each method's file quotes. With
//! `cells` as its argument it prints every case too.
//!
//!     cargo run --release --example method_errors
//!
//! The error is the method's probability, clipped to 1, over that of `simulate`. The cases are the
//! steady-state overflow for every combination of these:
//!
//! - Shapes of 1.2, 1.5 and 1.8.
//! - 0.3, 3, 30 and 300 active bursts that last at least one slot, or 3 that last at least 0.1 or
//!   10 slots.
//! - Spare capacities of 0.7, 2.1 and 4.3 deviations of a slot's work.
//! - Buffers of 0, 3, 30, 300 and 30,000 such deviations.
//!
//! Cases below 1e-15 are left out, and the two plain simulations run only above 1e-2. Every
//! simulation stops at a standard error of 10 %, which alone spreads a ratio by about a quarter
//! each way.
//!
//! The plain simulations have a budget of 3e7, so most of their runs are shorter than the minimum
//! run, and warn of it. `monte-carlo` is right all the same, because the minimum guards against a
//! chance of only 1e-9. `long-burst-weighted` is far too low where its run is too short to fill the
//! buffer.

mod common;

use burstline::{Method, Probability, Result, WarningCode};
use common::curves::{Queue, bursts};
use common::table;

const SHAPES: [f64; 3] = [1.2, 1.5, 1.8];
/// The mean number of active bursts, and the shortest burst in slots.
const BURSTS: [(f64, f64); 6] =
    [(0.3, 1.0), (3.0, 1.0), (30.0, 1.0), (300.0, 1.0), (3.0, 0.1), (3.0, 10.0)];
/// Spare capacities and buffers, in standard deviations of a slot's work.
const SPARES: [f64; 3] = [0.7, 2.1, 4.3];
const BUFFERS: [f64; 5] = [0.0, 3.0, 30.0, 300.0, 3e4];
/// Cells rarer than this are left out.
const RAREST: f64 = 1e-15;
/// The plain simulations run only in cells commoner than this.
const RAREST_FOR_PLAIN: f64 = 1e-2;

const METHODS: [Method; 13] = [
    Method::MonteCarlo,
    Method::LongBurstWeighted,
    Method::OneWindow,
    Method::QuasiStationary,
    Method::QuasiStationaryMax,
    Method::Gaussian,
    Method::ZeroBufferPoisson,
    Method::ZeroBufferGaussian,
    Method::ManySources,
    Method::LargeBuffer,
    Method::HeavyTraffic,
    Method::TsybakovGeorganasUpper,
    Method::TsybakovGeorganasLower,
];

/// How far one answer is from the engine's.
#[derive(Clone)]
struct Error {
    log10_ratio: f64,
    has_warning: bool,
}

fn main() -> Result<()> {
    let prints_cells = std::env::args().any(|argument| argument == "cells");
    let mut errors = vec![Vec::<Error>::new(); METHODS.len()];
    for (shape, (active, shortest)) in
        SHAPES.into_iter().flat_map(|shape| BURSTS.map(|kind| (shape, kind)))
    {
        let model = bursts(active * (shape - 1.0) / (shape * shortest), 1.0, shortest, shape)?;
        let deviation = model.variance(1.0).sqrt();
        for (spare, buffer) in SPARES.into_iter().flat_map(|spare| BUFFERS.map(|x| (spare, x))) {
            let mut queue = Queue::with_spare(&model, spare * deviation);
            queue.options.effort.precision = 0.1;
            // The formula is quick, and spares the engine the cells that are far too rare.
            if queue.at(Method::OneWindow, buffer * deviation)?.probability < 1e-3 * RAREST {
                continue;
            }
            let truth = queue.at(Method::Simulate, buffer * deviation)?;
            if truth.probability < RAREST || truth.doubts.contains(&WarningCode::Imprecise) {
                continue;
            }
            queue.options.effort.budget = 3e7;
            for (&method, errors) in METHODS.iter().zip(&mut errors) {
                let simulates = matches!(method, Method::MonteCarlo | Method::LongBurstWeighted);
                if simulates && truth.probability < RAREST_FOR_PLAIN {
                    continue;
                }
                let Probability { log10_probability, doubts, .. } =
                    queue.at(method, truth.buffer)?;
                let error = log10_probability.min(0.0) - truth.log10_probability;
                errors.push(Error { log10_ratio: error, has_warning: !doubts.is_empty() });
                if prints_cells {
                    let truth = truth.log10_probability;
                    println!(
                        "{method} {shape} {active} {shortest} {spare} {buffer} {truth:.2} {error:.2} {doubts:?}"
                    );
                }
            }
        }
    }
    let row = |(method, errors): (&Method, &Vec<Error>)| {
        let unwarned = errors.iter().filter(|error| !error.has_warning);
        [vec![format!("`{method}`")], summary(errors.iter()), summary(unwarned)].concat()
    };
    let header = ["method", "cells", "median", "range", "with no warning", "median", "range"];
    let rows: Vec<_> = METHODS.iter().zip(&errors).map(row).collect();
    table("Each method's probability over that of simulate", &header, &rows);
    Ok(())
}

fn summary<'a>(errors: impl Iterator<Item = &'a Error>) -> Vec<String> {
    let mut errors: Vec<f64> = errors.map(|error| error.log10_ratio).collect();
    errors.sort_by(f64::total_cmp);
    let (Some(&least), Some(&most)) = (errors.first(), errors.last()) else {
        return vec!["0".into(), String::new(), String::new()];
    };
    let range = format!("{} to {}", ratio(least), ratio(most));
    vec![errors.len().to_string(), ratio(errors[errors.len() / 2]), range]
}

fn ratio(log10: f64) -> String {
    if (-2.0..3.0).contains(&log10) {
        format!("{:.*}", (1.0 - log10.floor()).max(0.0) as usize, 10f64.powf(log10))
    } else {
        format!("1e{log10:.0}")
    }
}
