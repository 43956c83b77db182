//! How well the `moments` fit recovers the rate of arrival of bursts from long synthetic traces.
//!
//!     cargo run --release --example moments_recovery
//!
//! Each row gives medians over five traces of 524,288 slots, fitted at the default capacity. The
//! last column is the error against replay that `fit` reports.
//!
//! | H    | λ   | fitted λ / λ | range          | fitted H | error in capacity |
//! | ---- | --- | ------------ | -------------- | -------- | ----------------- |
//! | 0.7  | 0.1 | 1.54         | 0.55 to 1.93   | 0.74     | 5.8 %             |
//! | 0.7  | 1   | 0.74         | 0.48 to 0.93   | 0.70     | 2.7 %             |
//! | 0.7  | 10  | 184.69       | 0.29 to 273.48 | 0.73     | 3.0 %             |
//! | 0.85 | 0.1 | 1.79         | 1.14 to 6.04   | 0.86     | 3.3 %             |
//! | 0.85 | 1   | 6.81         | 1.68 to 54.37  | 0.86     | 5.1 %             |
//! | 0.85 | 10  | 34.76        | 30.16 to 73.37 | 0.86     | 2.6 %             |
//!
//! With 0.1 bursts a slot, the median is within a factor of two. With 10, it is tens to hundreds of
//! times too high. Such traffic is nearly Gaussian, so its queue says little about λ. For the same
//! reason, the capacities stay close.

mod common;

use burstline::{Component, FitMethod, FitOptions, Model, Result, Unit, fit};
use common::table;

const SLOTS: usize = 1 << 19;
const TRACES: u64 = 5;

fn main() -> Result<()> {
    let mut options = FitOptions::default();
    options.method = FitMethod::Moments;
    let mut rows = Vec::new();
    for (hurst, rate) in [0.7, 0.85].into_iter().flat_map(|h| [0.1, 1.0, 10.0].map(|r| (h, r))) {
        let truth = Model::with_moments(1.0, Unit::default(), 100.0, 2500.0, hurst, rate)?;
        let mut ratios = Vec::new();
        let mut hursts = Vec::new();
        let mut errors = Vec::new();
        for seed in 0..TRACES {
            let fitted = fit(&truth.sample(SLOTS, seed)?, &options)?;
            if let Component::Ppbp(bursts) = fitted.model.components()[0] {
                ratios.push(bursts.arrival_rate / rate);
            }
            hursts.extend(fitted.model.hurst());
            errors.push(100.0 * fitted.fit.median_error);
        }
        for values in [&mut ratios, &mut hursts, &mut errors] {
            values.sort_by(f64::total_cmp);
        }
        let middle = ratios.len() / 2;
        rows.push(vec![
            hurst.to_string(),
            rate.to_string(),
            format!("{:.2}", ratios[middle]),
            format!("{:.2} to {:.2}", ratios[0], ratios[ratios.len() - 1]),
            format!("{:.2}", hursts[middle]),
            format!("{:.1} %", errors[middle]),
        ]);
    }
    let header = ["H", "λ", "fitted λ / λ", "range", "fitted H", "error in capacity"];
    table(&format!("Medians of {TRACES} traces of {SLOTS} slots"), &header, &rows);
    Ok(())
}
