//! Counters as a monitoring system names them.

use std::fmt::Write;

use super::backbone::{
    Backbone, LINKS, NODES, START, STEP, Table, asking, assert_close, from_counters, name, warned,
};
use crate::{Failures, Input, Network, Result, WarningCode, network};

const SLOTS: usize = 100;

/// A row for each poll of each port. Every router has the same names for its ports, and splits its
/// edge over two.
fn export(counters: &Table) -> Input {
    let mut text = String::from("time,host,interface,in (bit/s),out (bit/s)\n");
    for (slot, time) in (START..).step_by(STEP).take(SLOTS).enumerate() {
        let mut poll = |node: usize, port: &str, names: [String; 2], share: f64| {
            let [inbound, outbound] = names.map(|name| share * counters[&name][slot]);
            writeln!(text, "{time},{},{port},{inbound},{outbound}", NODES[node]).unwrap();
        };
        for (near, far) in LINKS.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]) {
            poll(near, &format!("xe-0/0/{far}"), [name(far, near), name(near, far)], 1.0);
        }
        for (node, own) in NODES.iter().enumerate() {
            for (port, share) in [("ge-1", 0.25), ("ge-2", 0.75), ("fxp0", 0.01)] {
                poll(node, port, [format!("*>{own}"), format!("{own}>*")], share);
            }
        }
    }
    Input::bytes("polls", text)
}

fn sized(counters: &Table, edit: impl FnOnce(String) -> String) -> Result<Network> {
    let mut links = String::from("source,target,weight,port,target port\n");
    for (a, b, weight) in LINKS {
        writeln!(links, "{},{},{weight},xe-0/0/{b},{} xe-0/0/{a}", NODES[a], NODES[b], NODES[b])
            .unwrap();
    }
    for node in NODES {
        writeln!(links, "{node},*,,ge-1,\n{node},*,,ge-2,").unwrap();
    }
    let mut request = asking(Failures::Links);
    request.files.inputs = vec![Input::bytes("links", edit(links))];
    request.counters.push(export(counters));
    network(&request)
}

#[test]
fn ports_at_both_ends_and_at_the_edge_give_what_named_counters_do() {
    let counters = Backbone::new(30, SLOTS).counters(0.0, None);
    let found = sized(&counters, |links| links).unwrap();
    assert!(found.warnings.is_empty(), "{:?}", found.warnings);
    assert_close(&found, &from_counters(&counters), [1e-4, 1e-3]);
    assert_eq!(found.counters.unwrap().series, 2 * (18 + 12));
}

#[test]
fn an_edge_with_a_port_that_is_not_polled_is_inferred_as_a_whole() {
    let backbone = Backbone::new(31, SLOTS);
    let found =
        sized(&backbone.counters(0.0, None), |it| it.replace("C,*,,ge-2", "C,*,,ge-9")).unwrap();
    assert_eq!(warned(&found, WarningCode::Unmatched)["ports"], serde_json::json!(["C ge-9"]));
    assert_close(&found, &backbone.truth(Failures::Links), [0.01, 0.2]);
    assert_eq!(found.counters.unwrap().unpolled, ["*>C", "C>*"]);
}

#[test]
fn a_port_serves_one_link() {
    let counters = Backbone::new(32, SLOTS).counters(0.0, None);
    let error = sized(&counters, |links| links.replace("A,*,,ge-1", "A,*,,xe-0/0/1")).unwrap_err();
    assert!(error.to_string().contains("'xe-0/0/1' is another link's too"), "{error}");
}
