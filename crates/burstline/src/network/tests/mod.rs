mod backbone;
mod counters;
mod faults;
mod formats;
mod inputs;
mod limit;
mod orders;
mod plain;
mod ports;
mod risks;
mod sizes;

use crate::{Failures, Input, Network, NetworkRequest, Result, network};

/// No buffer, so that a need is a percentile, and amounts in slots of a second.
fn request(failures: Failures, target: f64) -> NetworkRequest {
    let mut request = NetworkRequest::default();
    request.options.failures = failures;
    request.options.size.target = target;
    request.figures.buffer = Some("0".into());
    request.files.reading.read_as = Some(crate::ReadAs::Amounts);
    request
}

fn run(links: &str, demands: &[&str], request: &NetworkRequest) -> Result<Network> {
    let input = |(number, text): (usize, &&str)| Input::bytes(format!("demands{number}"), *text);
    let mut request = request.clone();
    request.files.inputs.push(Input::bytes("links", links));
    request.files.inputs.extend((1..).zip(demands).map(input));
    network(&request)
}

/// Each link's name and its need with nothing failed, where that is not zero.
fn loaded(found: &Network) -> String {
    let links = found.links.iter().filter(|link| link.replay != 0.0);
    links.map(|link| format!("{} {}", link.name(), link.replay)).collect::<Vec<_>>().join(", ")
}
