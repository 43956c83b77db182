//! The time of a first `size` on a trace, and of a second one with another goal.
//!
//!     cargo bench --bench study

use std::time::Instant;

use burstline::{Model, Ppbp, Result, SizeOptions, Source, Study, Unit};

const LENGTHS: [usize; 2] = [12_000, 100_000];
/// Each trace has its own seed, and the median of their times is given.
const TRACES: usize = 5;

fn main() -> Result<()> {
    let model = Model::new(0.01, Unit::bytes(), vec![Ppbp::new(60.0, 5e5, 0.02, 1.4)?.into()])?;
    println!("Milliseconds for a delay of 50 ms and then of 10 ms, the median of {TRACES} traces");
    println!("{:>8}{:>8}{:>8}{:>8}", "slots", "first", "second", "share");
    for slots in LENGTHS {
        let mut firsts = Vec::new();
        let mut seconds = Vec::new();
        for seed in 0..TRACES {
            let study = Study::new(Source::Trace(model.sample(slots, seed as u64)?));
            firsts.push(milliseconds_to_size(&study, 0.05)?);
            seconds.push(milliseconds_to_size(&study, 0.01)?);
        }
        let first = median(firsts);
        let second = median(seconds);
        println!("{slots:8}{first:8.0}{second:8.0}{:6.0} %", 100.0 * second / first);
    }
    Ok(())
}

fn milliseconds_to_size(study: &Study, delay: f64) -> Result<f64> {
    let mut options = SizeOptions::default();
    options.delay = Some(delay);
    let start = Instant::now();
    std::hint::black_box(study.size(&options)?);
    Ok(1e3 * start.elapsed().as_secs_f64())
}

fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}
