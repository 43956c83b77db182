//! A seeded backbone whose demands are known, and the counters that it would show.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use rand_distr::StandardNormal;

use super::request;
use crate::numeric::random::Random;
use crate::{Failures, Input, Network, NetworkRequest, Result, WarningCode, network};

pub const NODES: [&str; 6] = ["A", "B", "C", "D", "E", "F"];
/// A ring with two chords. A to C has two equal paths, and the chord B-F is on none.
pub const LINKS: [(usize, usize, u32); 9] = [
    (0, 1, 2),
    (1, 2, 3),
    (2, 3, 2),
    (3, 4, 2),
    (4, 5, 3),
    (5, 0, 2),
    (0, 3, 3),
    (1, 4, 4),
    (1, 5, 9),
];
pub const START: usize = 1_736_121_600;
pub const STEP: usize = 300;

/// Rates by the name of their series.
pub type Table = BTreeMap<String, Vec<f64>>;

pub struct Backbone {
    pub slots: usize,
    seed: u64,
    /// A source, a target and a rate for each slot.
    demands: Vec<(usize, usize, Vec<f64>)>,
}

impl Backbone {
    /// The demands are far from gravity, and each has a daily cycle and swings of its own.
    pub fn new(seed: u64, slots: usize) -> Self {
        let mut random = Random::new(seed, "backbone", 0);
        let mut demands = Vec::new();
        for (source, target) in (0..36).map(|it| (it / 6, it % 6)).filter(|(a, b)| a != b) {
            let size = random.draw(StandardNormal).exp();
            let mut swing = 0.0;
            let rate = |slot: usize| {
                swing = 0.8 * swing + 0.12 * size.powf(-0.25) * random.draw(StandardNormal);
                100.0 * size * (1.0 + 0.4 * (TAU * slot as f64 / 288.0).sin()) * f64::exp(swing)
            };
            demands.push((source, target, (0..slots).map(rate).collect()));
        }
        Self { slots, seed, demands }
    }

    pub fn demands(&self) -> Table {
        self.demands.iter().map(|(a, b, rates)| (name(*a, *b), rates.clone())).collect()
    }

    /// Each reading is off by the share `noise`. The router here shares no code with the real one.
    pub fn counters(&self, noise: f64, down: Option<usize>) -> Table {
        let up = LINKS.iter().enumerate().filter(|&(link, _)| Some(link) != down);
        let arcs: Vec<_> =
            up.flat_map(|(_, &(a, b, weight))| [(a, b, weight), (b, a, weight)]).collect();
        let names = LINKS.iter().flat_map(|&(a, b, _)| [name(a, b), name(b, a)]);
        let mut table: Table = names.map(|name| (name, vec![0.0; self.slots])).collect();
        for (source, target, rates) in &self.demands {
            let mut add = |name: String, share: f64| {
                let own = table.entry(name).or_insert(vec![0.0; self.slots]);
                own.iter_mut().zip(rates).for_each(|(sum, rate)| *sum += share * rate);
            };
            add(format!("*>{}", NODES[*source]), 1.0);
            add(format!("{}>*", NODES[*target]), 1.0);
            let mut far = [1000; 6];
            far[*target] = 0;
            for &(a, b, weight) in arcs.iter().cycle().take(6 * arcs.len()) {
                far[a] = far[a].min(far[b] + weight);
            }
            let mut parcels = vec![(*source, 1.0)];
            while let Some((node, share)) = parcels.pop() {
                let is_next = |&&(a, b, weight): &&_| a == node && far[node] == far[b] + weight;
                let next: Vec<&(usize, usize, u32)> = arcs.iter().filter(is_next).collect();
                for &&(a, b, _) in &next {
                    add(name(a, b), share / next.len() as f64);
                    parcels.push((b, share / next.len() as f64));
                }
            }
        }
        let mut random = Random::new(self.seed, "noise", 0);
        for rate in table.values_mut().flatten() {
            *rate *= 1.0 + noise * random.draw(StandardNormal);
        }
        table
    }

    /// What the demands themselves need.
    pub fn truth(&self, failures: Failures) -> Network {
        let mut request = asking(failures);
        request.files.inputs.push(input("demands", &self.demands(), START, STEP));
        network(&request).unwrap()
    }
}

pub fn name(source: usize, target: usize) -> String {
    format!("{}>{}", NODES[source], NODES[target])
}

/// For the 99th percentile, with the links and no traffic yet.
pub fn asking(failures: Failures) -> NetworkRequest {
    let mut request = request(failures, 0.01);
    request.files.reading = Default::default();
    let rows = LINKS.map(|(a, b, weight)| format!("{},{},{weight}\n", NODES[a], NODES[b]));
    request
        .files
        .inputs
        .push(Input::bytes("links", format!("source,target,weight\n{}", rows.concat())));
    request
}

pub fn input(name: &str, table: &Table, start: usize, step: usize) -> Input {
    let titles: String = table.keys().map(|name| format!(",{name} (bit/s)")).collect();
    let row = |slot: usize| {
        let cells: String = table.values().map(|rates| format!(",{:.4}", rates[slot])).collect();
        format!("{}{}\n", start + slot * step, cells.replace("NaN", ""))
    };
    let rows: String = (0..table.values().next().unwrap().len()).map(row).collect();
    Input::bytes(name, format!("time{titles}\n{rows}"))
}

pub fn from_inputs(counters: Vec<Input>) -> Result<Network> {
    network(&NetworkRequest { counters, ..asking(Failures::Links) })
}

pub fn from_counters(counters: &Table) -> Network {
    from_inputs(vec![input("counters", counters, START, STEP)]).unwrap()
}

/// The largest errors among the links: in the need with nothing failed, and in the worst need.
pub fn errors(found: &Network, truth: &Network) -> [f64; 2] {
    let mut most = [0.0f64; 2];
    for (own, real) in found.links.iter().zip(&truth.links) {
        most[0] = most[0].max((own.replay - real.replay).abs() / real.replay.max(1.0));
        most[1] =
            most[1].max((own.worst.replay - real.worst.replay).abs() / real.worst.replay.max(1.0));
    }
    most
}

#[track_caller]
pub fn assert_close(found: &Network, truth: &Network, allowed: [f64; 2]) {
    let errors = errors(found, truth);
    assert!(errors[0] <= allowed[0] && errors[1] <= allowed[1], "{errors:?}\n{:?}", found.warnings);
}

/// The data of the warning with this code, or null.
pub fn warned(found: &Network, code: WarningCode) -> serde_json::Value {
    let warning = found.warnings.iter().find(|warning| warning.code == code);
    serde_json::json!(warning.map(|warning| warning.data()))
}
