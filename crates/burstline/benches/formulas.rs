//! The time that each formula takes for a curve of fifty buffers, on one thread.
//!
//!     cargo bench --bench formulas

use std::time::Instant;

use burstline::{Method, Model, OverflowOptions, Ppbp, Result, Source, Unit, overflow};

const FORMULAS: [Method; 11] = [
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
/// The three links of figure 8 of Addie, Neame and Zukerman (2009): bursts a second, and capacity.
const LINKS: [(f64, f64); 3] = [(1.0, 2.79089), (64.0, 55.9271), (32_000.0, 19_591.9)];
const REPEATS: usize = 5;

fn main() -> Result<()> {
    println!("Milliseconds for 50 buffers from 0.01 √λ to 1e10 √λ, the best of {REPEATS}");
    println!("{:26}{}", "λ", LINKS.map(|(rate, _)| format!("{rate:>10}")).concat());
    for method in FORMULAS {
        print!("{:26}", method.name());
        for (rate, capacity) in LINKS {
            let bursts = Ppbp::new(rate, 1.0, 0.2, 1.5)?;
            let source = Source::Model(Model::new(1.0, Unit::default(), vec![bursts.into()])?);
            let buffer =
                |index: i32| rate.sqrt() * 10f64.powf(f64::from(index) * 12.0 / 49.0 - 2.0);
            let mut options = OverflowOptions::default();
            options.capacity = capacity;
            options.methods = vec![method];
            options.buffers = (0..50).map(buffer).collect();
            let mut best = f64::INFINITY;
            for _ in 0..REPEATS {
                let start = Instant::now();
                std::hint::black_box(overflow(&source, &options)?);
                best = best.min(start.elapsed().as_secs_f64());
            }
            print!("{:10.2}", 1e3 * best);
        }
        println!();
    }
    Ok(())
}
