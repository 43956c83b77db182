mod inputs;
mod plain;
mod sizes;

use crate::{Failures, Input, Network, NetworkOptions, Result, network};

/// No buffer, so that a need is a percentile, and amounts in slots of a second.
fn options(failures: Failures, target: f64) -> NetworkOptions {
    let mut options = NetworkOptions { failures, target, ..NetworkOptions::default() };
    (options.buffer, options.reading.read_as) = (Some("0".into()), Some(crate::ReadAs::Amounts));
    options
}

fn run(links: &str, demands: &[&str], options: &NetworkOptions) -> Result<Network> {
    let input = |(number, text): (usize, &&str)| Input::bytes(format!("demands{number}"), *text);
    let demands: Vec<_> = (1..).zip(demands).map(input).collect();
    network(&Input::bytes("links", links), &demands, options)
}

/// Each link's name and its need with nothing failed, where that is not zero.
fn loaded(found: &Network) -> String {
    let links = found.links.iter().filter(|link| link.replay != 0.0);
    links.map(|link| format!("{} {}", link.name(), link.replay)).collect::<Vec<_>>().join(", ")
}
