//! Measures the diagnostics on synthetic traffic of known structure.
//!
//!     cargo run --release --example diagnostics [RUNS]
//!
//! These tables are from 400 runs. A trace has 4,096 slots unless its row says otherwise. "Covers"
//! is how often the 95 % interval held the true H. A share near 95 % has a standard error of 1.1
//! points, and an RMSE has one of about 4 % of itself. The bursts have a shape of 1.5, so their H
//! is 0.75.
//!
//! | Traffic | Wavelet RMSE | covers | Whittle RMSE | covers | `not_stationary` | `short_memory` |
//! | --- | --- | --- | --- | --- | --- | --- |
//! | white noise | 0.0179 | 96.8 % | 0.0097 | 96.2 % | 0.0 % | 0.0 % |
//! | FGN, H = 0.7 | 0.0141 | 96.0 % | 0.0102 | 96.5 % | 0.0 % | 0.0 % |
//! | FGN, H = 0.8 | 0.0145 | 96.0 % | 0.0104 | 96.5 % | 0.0 % | 0.0 % |
//! | FGN, H = 0.9 | 0.0148 | 96.2 % | 0.0106 | 95.8 % | 1.0 % | 0.0 % |
//! | FGN, H = 0.8, 256 slots | 0.0729 | 96.5 % | 0.0427 | 94.0 % | 0.2 % | 0.0 % |
//! | FGN, H = 0.8, 65,536 slots | 0.0125 | 96.5 % | 0.0025 | 96.0 % | 0.2 % | 0.0 % |
//! | FGN, H = 0.8, one slot in 300 missing | 0.0173 | 95.2 % | 0.0113 | 95.2 % | 0.0 % | 0.0 % |
//! | FARIMA, d = 0.3, AR 0.5, 65,536 slots | 0.0254 | 100.0 % | none | | 0.2 % | 0.2 % |
//! | AR(1), 0.8, 16,384 slots | 0.0702 | 99.8 % | none | | 0.0 % | 90.0 % |
//! | bursts, 10 a slot, 65,536 slots | 0.0411 | 96.2 % | none | | 0.2 % | 0.0 % |
//! | bursts, 0.1 a slot, 65,536 slots | 0.1370 | 96.8 % | none | | 9.2 % | 13.5 % |
//!
//! A few long bursts look like level shifts, and their absence looks like short memory. The last
//! row shows both.
//!
//! In the next table the noise has a standard deviation of 1, and a shift comes at 60 % of the
//! trace.
//!
//! | Traffic | `not_stationary` | level shift | trend | random walk | cycle |
//! | --- | --- | --- | --- | --- | --- |
//! | white noise + shift of 0.5 | 100.0 % | 99.8 % | 0.2 % | 0.0 % | 0.0 % |
//! | FGN 0.8 + shift of 2 | 99.8 % | 99.5 % | 0.2 % | 0.0 % | 0.0 % |
//! | white noise + rise of 1 | 100.0 % | 0.0 % | 100.0 % | 0.0 % | 0.0 % |
//! | FGN 0.8 + rise of 3 | 100.0 % | 0.5 % | 99.2 % | 0.0 % | 0.2 % |
//! | random walk | 99.8 % | 0.2 % | 4.0 % | 93.8 % | 1.8 % |
//! | FGN 0.8 + 4 waves of amplitude 1 | 99.8 % | 0.0 % | 0.0 % | 0.0 % | 99.8 % |
//! | FGN 0.8 + 30 waves of amplitude 1 | 100.0 % | 0.0 % | 0.5 % | 0.0 % | 100.0 % |

mod common;

use std::f64::consts::TAU;

use burstline::{
    InspectOptions, Inspection, Interval, Model, Result, Source, Trace, Unit, WarningCode, inspect,
};
use rayon::prelude::*;

const SLOTS: usize = 4096;
const VERDICTS: [&str; 4] = ["level shift", "trend", "random walk", "cycle"];

/// What is done to a sample before it is inspected.
type Spoil = fn(&mut [f64]);

struct Case {
    name: &'static str,
    component: String,
    slots: usize,
    spoil: Spoil,
}

fn case(name: &'static str, component: impl Into<String>, slots: usize, spoil: Spoil) -> Case {
    Case { name, component: component.into(), slots, spoil }
}

fn fgn(hurst: f64) -> String {
    format!(r#"{{"type": "fgn", "hurst": {hurst}, "variance": 1}}"#)
}

fn farima(d: f64, ar: f64) -> String {
    format!(r#"{{"type": "farima", "d": {d}, "ar": [{ar}], "variance": 1}}"#)
}

fn bursts(arrival_rate: f64) -> String {
    format!(
        r#"{{"type": "ppbp", "arrival_rate": {arrival_rate}, "burst_rate": 1, "min_duration": 1, "shape": 1.5}}"#
    )
}

/// Adds a shape, given as a function of the share of the series that has passed.
fn add(amounts: &mut [f64], shape: fn(f64) -> f64) {
    let count = amounts.len() as f64;
    for (slot, amount) in amounts.iter_mut().enumerate() {
        *amount += shape(slot as f64 / count);
    }
}

fn stationary() -> Vec<Case> {
    vec![
        case("white noise", fgn(0.5), SLOTS, |_| {}),
        case("FGN, H = 0.7", fgn(0.7), SLOTS, |_| {}),
        case("FGN, H = 0.8", fgn(0.8), SLOTS, |_| {}),
        case("FGN, H = 0.9", fgn(0.9), SLOTS, |_| {}),
        case("FGN, H = 0.8, 256 slots", fgn(0.8), 256, |_| {}),
        case("FGN, H = 0.8, 65,536 slots", fgn(0.8), 65_536, |_| {}),
        case("FGN, H = 0.8, one slot in 300 missing", fgn(0.8), SLOTS, |amounts| {
            for amount in amounts.iter_mut().step_by(300) {
                *amount = f64::NAN;
            }
        }),
        case("FARIMA, d = 0.3, AR 0.5, 65,536 slots", farima(0.3, 0.5), 65_536, |_| {}),
        case("AR(1), 0.8, 16,384 slots", farima(0.0, 0.8), 16_384, |_| {}),
        case("bursts, 10 a slot, 65,536 slots", bursts(10.0), 65_536, |_| {}),
        case("bursts, 0.1 a slot, 65,536 slots", bursts(0.1), 65_536, |_| {}),
    ]
}

fn changing() -> Vec<Case> {
    vec![
        case("white noise + shift of 0.5", fgn(0.5), SLOTS, |x| {
            add(x, |t| 0.5 * f64::from(t > 0.6))
        }),
        case("FGN 0.8 + shift of 2", fgn(0.8), SLOTS, |x| add(x, |t| 2.0 * f64::from(t > 0.6))),
        case("white noise + rise of 1", fgn(0.5), SLOTS, |x| add(x, |t| t)),
        case("FGN 0.8 + rise of 3", fgn(0.8), SLOTS, |x| add(x, |t| 3.0 * t)),
        case("random walk", fgn(0.5), SLOTS, |x| {
            for slot in 1..x.len() {
                x[slot] += x[slot - 1];
            }
        }),
        case("FGN 0.8 + 4 waves of amplitude 1", fgn(0.8), SLOTS, |x| {
            add(x, |t| (4.0 * TAU * t).sin())
        }),
        case("FGN 0.8 + 30 waves of amplitude 1", fgn(0.8), SLOTS, |x| {
            add(x, |t| (30.0 * TAU * t).sin())
        }),
    ]
}

/// The model's Hurst parameter, and what `inspect` finds in each run.
fn run(case: &Case, runs: u64) -> Result<(f64, Vec<Inspection>)> {
    let file = format!(
        r#"{{"format": 1, "slot": 1, "unit": "units", "components": [{}]}}"#,
        case.component
    );
    let model = Model::from_json(&file)?;
    let one = |seed| {
        let mut amounts = model.sample(case.slots as _, seed)?.amounts().to_vec();
        (case.spoil)(&mut amounts);
        let trace = Trace::from_amounts(amounts, 1.0, Unit::default())?;
        inspect(&Source::Trace(trace), &InspectOptions::default())
    };
    let found = (1..=runs).into_par_iter().map(one).collect::<Result<_>>()?;
    Ok((model.hurst().unwrap_or(0.5), found))
}

fn percent(count: usize, of: usize) -> String {
    format!("{:.1} %", 100.0 * count as f64 / of as f64)
}

/// The root mean squared error and the coverage, of the runs that gave an estimate.
fn score(truth: f64, estimates: impl Iterator<Item = Option<Interval>>) -> [String; 2] {
    let found: Vec<Interval> = estimates.flatten().collect();
    if found.is_empty() {
        return ["none".into(), String::new()];
    }
    let square =
        found.iter().map(|h| (h.estimate - truth).powi(2)).sum::<f64>() / found.len() as f64;
    let covered = found.iter().filter(|h| (h.low..=h.high).contains(&truth)).count();
    [format!("{:.4}", square.sqrt()), percent(covered, found.len())]
}

/// The share of the runs with a warning of this code whose opening clause has these words.
fn warned(runs: &[Inspection], code: WarningCode, words: &str) -> String {
    let opens =
        |message: &str| message.split([':', ',']).next().is_some_and(|start| start.contains(words));
    let has =
        |run: &&Inspection| run.warnings.iter().any(|w| w.code == code && opens(&w.message()));
    percent(runs.iter().filter(has).count(), runs.len())
}

fn main() -> Result<()> {
    let runs = std::env::args().nth(1).and_then(|runs| runs.parse().ok()).unwrap_or(1000);
    let mut rows = Vec::new();
    for case in stationary() {
        let (truth, found) = run(&case, runs)?;
        let mut row = vec![case.name.to_owned()];
        row.extend(score(truth, found.iter().map(|run| run.hurst.wavelet)));
        row.extend(score(truth, found.iter().map(|run| run.hurst.whittle)));
        row.push(warned(&found, WarningCode::NotStationary, ""));
        row.push(warned(&found, WarningCode::ShortMemory, ""));
        rows.push(row);
    }
    let header = [
        "Traffic",
        "Wavelet RMSE",
        "covers",
        "Whittle RMSE",
        "covers",
        "`not_stationary`",
        "`short_memory`",
    ];
    common::table(&format!("Stationary traffic, {runs} runs each"), &header, &rows);

    rows.clear();
    for case in changing() {
        let (_, found) = run(&case, runs)?;
        let share = |words| warned(&found, WarningCode::NotStationary, words);
        let mut row = vec![case.name.to_owned(), share("")];
        row.extend(VERDICTS.map(share));
        rows.push(row);
    }
    let header = [&["Traffic", "`not_stationary`"][..], &VERDICTS].concat();
    common::table(&format!("Changing traffic, {runs} runs each"), &header, &rows);
    Ok(())
}
