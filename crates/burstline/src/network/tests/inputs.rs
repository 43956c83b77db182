//! Lists of links and demands as people have them, and what is wrong with them.

use proptest::prelude::*;

use super::{loaded, request, run};
use crate::{Cause, Failures, Network, NetworkRequest, Result, WarningCode};

const PAIR: &str = "source,target\nA,B\n";
const CHAIN: &str = "source,target\nA,B\nB,C\n";
const DEMANDS: &str = "time,A>C (bit),C>A (bit)\n0,8,1\n1,2,6\n2,4,3\n";

const GRAPHML: &str = r#"<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="d0" for="edge" attr.name="weight"><default>1.5</default></key>
  <key id="d1" for="edge" attr.name="capacity"/><key id="d2" for="node" attr.name="label"/>
  <graph edgedefault="undirected">
    <node id="0"><data key="d2">A</data></node><node id="1"><data key="d2">&#66;</data></node>
    <node id="2"><data key="d2"><![CDATA[C]]></data></node>
    <edge source="0" target="1"><data key="d1">1 kbit/s</data></edge>
    <edge source="1" target="2"/>
    <edge source="0" target="2"><data key="d0">3</data></edge>
  </graph>
</graphml>"#;
const NODE_LINK: &str = r#"{"nodes": [{"id": 0, "name": "A"}, {"id": 1, "name": "B"}, {"id": 2, "name": "C"}],
  "links": [{"source": 0, "target": 1, "weight": 1.5, "capacity": 1e3},
            {"source": 1, "target": 2, "weight": 1.5}, {"source": 0, "target": 2, "weight": 3}]}"#;
const TABLE: &str = "source,target,weight,capacity\nA,B,1.5,1 kbit/s\nB,C,1.5,\nA,C,3\n";

fn plainly(links: &str, demands: &[&str]) -> Result<Network> {
    run(links, demands, &request(Failures::None, 0.01))
}

#[track_caller]
fn assert_refused(links: &str, demands: &[&str], words: &str) {
    let message = plainly(links, demands).unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn every_form_of_a_list_gives_the_same_network() {
    let expected = plainly(TABLE, &[DEMANDS]).unwrap();
    assert_eq!(loaded(&expected), "A>B 4, B>A 3, B>C 4, C>B 3, A>C 4, C>A 3");
    for links in [
        GRAPHML,
        NODE_LINK,
        "\u{feff}Core links\r\n\r\nTo;From;IGP metric;Capacity (kbit/s)\r\nB;A;1,5;1\r\n;;;\r\nC;B;1,5;\r\nC;A;3;",
        "# src\tdst\tcost\tspeed\n\"A\"\tB\t1.5\t1,000.0\n# a note\nB\tC\t1.5\nA\tC\t3\n",
        "source target weight capacity_mbps\nA B 1.5 0.001\nB C 1.5\nA C 3\n",
    ] {
        assert_eq!(plainly(links, &[DEMANDS]).unwrap(), expected, "{links}");
    }
}

#[test]
fn bare_capacities_are_refused_beside_bytes_and_doubted_if_tiny() {
    let doubts = |links: &str, demands: &str| {
        let all = plainly(links, &[demands]).unwrap().warnings.into_iter();
        all.filter(|it| it.code == WarningCode::AssumedAmounts)
            .map(|it| it.message())
            .collect::<Vec<_>>()
    };
    let in_bytes = DEMANDS.replace("bit", "bytes");
    let table = "source,target,capacity\nB,C,1Gbps\nA,B,1000\nA,C,2000\n";
    for links in [table, NODE_LINK, &GRAPHML.replace("1 kbit/s", "1000")] {
        assert_eq!(plainly(links, &[&in_bytes]).unwrap_err().cause(), Cause::Ambiguous);
        assert!(doubts(links, DEMANDS).is_empty());
    }
    let found = doubts(table, &DEMANDS.replace("bit", "Mbit"));
    assert!(found.len() == 1 && found[0].contains("A>C has no unit and was taken for 2 kbit/s"));
    for links in [TABLE, GRAPHML, CHAIN, "source,target,capacity_mbps\nA,C,5\n"] {
        assert!(doubts(links, &in_bytes).is_empty(), "{links}");
    }
}

#[test]
fn a_pair_that_is_listed_both_ways_is_one_link_with_two_weights() {
    let links = "source,target,weight\nC,A,1\nA,B,1\nB,C,1\nA,C,9\n";
    let found = run(links, &[DEMANDS], &request(Failures::Links, 0.01)).unwrap();
    assert_eq!(loaded(&found), "C>A 6, A>B 8, B>C 8");
    assert_eq!(found.links[2].worst.failure.nodes, ["C", "A"]);
    // An undirected graph has no directions to list, so these are parallel.
    let twice = r#"{"edges": [{"source": "A", "target": "C"}, {"source": "C", "target": "A"}]}"#;
    assert_eq!(plainly(twice, &[DEMANDS]).unwrap().links.len(), 4);
    let directed = twice.replacen('{', r#"{"directed": true, "#, 1);
    assert_eq!(plainly(&directed, &[DEMANDS]).unwrap().links.len(), 2);
}

#[test]
fn a_fault_in_the_list_is_refused_with_its_place() {
    for (links, words) in [
        ("source,target,weight\nA,B,1\nB,C,-2\n", "links: line 3: link B>C: the weight is -2"),
        ("source,target,weight\nA,C,0\n", "line 2: link A>C: the weight is 0"),
        ("source,target,weight\nA,C,high\n", "'high' is not a number"),
        ("source,target,weight\nA,C,1e308\n", "out of range"),
        ("source,target,weight\nA,B,1e-9\nB,C,10\n", "line 2: link A>B: its weight is less"),
        ("source,target,weight\nA,C,1,000\n", "line 2: the row has more cells"),
        ("source,target,capacity\nA,C,0\n", "line 2: link A>C: the capacity is 0"),
        ("source,target,capacity\nA,C,fast\n", "line 2: link A>C: 'fast'"),
        ("source,target\nA,C\nC,C\n", "line 3: link C>C: it joins a node to itself"),
        ("source,target\nA,C\nB\n", "line 3: link B>: it lacks a node"),
        ("source,target\nA,C\nA,C\nC,A\n", "list each parallel link both ways"),
        ("source,target\nA,B\nC,D\n", "in pieces, and the demand C>A has no path"),
        ("source,target\n", "no link is listed"),
        (DEMANDS, "this is no list of links"),
        (&NODE_LINK.replace(r#""target": 1"#, r#""target": 7"#), "link 0>7: '7' is not among"),
        (&NODE_LINK[..100], "line 2"),
        (&GRAPHML.replace(">3<", ">-3<"), "line 10: link 0>2: the weight is -3"),
        (&GRAPHML.replace("</graphml>", ""), "cut short"),
        ("<html></html>", "not GraphML"),
    ] {
        assert_refused(links, &[DEMANDS], words);
    }
}

#[test]
fn either_every_link_has_a_weight_or_none_has() {
    for (links, place) in [
        (TABLE.replace("B,C,1.5", "B,C,"), "line 3: link B>C"),
        (TABLE.replace("A,C,3", "A,C,3\nC,A"), "line 5: link C>A"),
        (NODE_LINK.replace(r#", "weight": 3"#, ""), "edge 3: link 0>2"),
        (NODE_LINK.replace(r#""weight": 3"#, r#""weight": null"#), "edge 3: link 0>2"),
        (GRAPHML.replace("<default>1.5</default>", ""), "line 8: link 0>1"),
    ] {
        assert_refused(&links, &[DEMANDS], &format!("{place}: it has no weight"));
    }
    let by_hops = plainly("source,target,weight\nA,B,\nB,C,\nA,C,\n", &[DEMANDS]).unwrap();
    assert_eq!(loaded(&by_hops), "A>C 8, C>A 6");
    // A default counts as given, also where its key is named only by its identifier.
    let unnamed = GRAPHML.replace(r#" attr.name="weight""#, "").replace("d0", "weight");
    assert_eq!(plainly(&unnamed, &[DEMANDS]).unwrap(), plainly(TABLE, &[DEMANDS]).unwrap());
}

#[test]
fn every_form_of_the_demands_gives_the_same_loads() {
    for demands in [
        &[
            "time,source,target,bit\n0,A,C,8\n0,C,A,1\n0,A,A,99\n1,A,C,2\n1,C,A,6\n1,A,A,9\n2,A,C,4\n2,C,A,3\n",
        ][..],
        &["time,A -> C [bit],C→A [bit]\n0,8,1\n1,2,6\n2,4,3\n"],
        // Rotated files that overlap, out of order.
        &["time,A>C,C>A\n1,2,6\n2,4,3\n", "time,C>A,A>C\n0,1,8\n1,6,2\n"],
        // Bits and bytes, polled a moment apart.
        &["time,C>A (bit)\n0,1\n1,6\n2,3\n", "time,A>C (bytes)\n0.02,1\n1.02,0.25\n2.02,0.5\n"],
    ] {
        let found = plainly(CHAIN, demands).unwrap();
        assert_eq!(loaded(&found), "A>B 8, B>A 6, B>C 8, C>B 6", "{demands:?}");
        assert_eq!((found.demands, found.source.slots, found.source.missing_slots), (2, 3, 0));
    }
}

#[test]
fn nodes_may_be_numbers_or_the_labels_of_a_metric() {
    let found = plainly("source,target\n1,2\n2,3\n", &["source,target,bit\n1,2,5\n1,3,1\n2,3,3\n"]);
    assert_eq!(loaded(&found.unwrap()), "1>2 6, 2>3 4");
    let answer = r#"{"status": "success", "data": {"resultType": "matrix", "result": [{"metric":
        {"__name__": "sent", "src": "C", "dst": "B"}, "values": [[0, "7"], [1, "2"], [2, "3"]]}]}}"#;
    assert_eq!(loaded(&plainly(CHAIN, &[answer]).unwrap()), "C>B 7");
}

#[test]
fn demands_are_added_by_their_times_and_not_by_their_rows() {
    let demands = ["time,A>B\n10,1\n11,5\n12,2\n", "time,A>C\n11,30\n12,10\n13,70\n"];
    assert_eq!(loaded(&plainly(CHAIN, &demands).unwrap()), "A>B 35, B>C 70");
}

#[test]
fn a_node_is_never_taken_for_a_unit_a_time_or_an_identifier() {
    let links = "source,target\nGB,ID\nID,TS\nTS,a>b\n";
    let mut request = NetworkRequest::default();
    request.options.size.target = 0.01;
    request.files.reading.unit = Some("bit/s".into());
    let found = run(links, &["time,GB>ID,ID>TS,TS>a>b\n0,8,1,5\n1,2,6,1\n2,4,3,2\n"], &request);
    assert_eq!(loaded(&found.unwrap()), "GB>ID 8, ID>TS 6, TS>a>b 5");
}

#[test]
fn demands_that_cannot_be_added_are_refused_by_name() {
    let first = "time,A>B (bit)\n0,8\n60,2\n120,4\n";
    for (second, words) in [
        ("time,A>Z (bit)\n0,8\n60,2\n", "demands2: the demand A>Z (bit) names the node 'Z'"),
        ("time,A>C,C>A\n0,up,1\n60,up,2\n120,up,1\n", "demand A>C: demands2"),
        ("time,total\n0,8\n60,2\n", "demands2: 'total' does not say which nodes"),
        ("time,A>C (packets)\n0,8\n60,2\n", "A>C (packets) is in packets and A>B (bit) in bits"),
        ("time,A>C (bit)\n0,8\n30,2\n", "A>C (bit) has slots of 30 s"),
        ("time,A>C (bit)\n20,8\n80,2\n", "are 20 s out of step"),
        ("time,A>C (bit)\n600,8\n660,2\n", "when A>B (bit) has ended"),
        ("time,A>B (bit)\n60,3\n120,1\n", "demands2: A>B (bit) is given twice"),
        ("time,A>C (bit)\n120,\n180,1\n240,3\n", "no slot is known in all the demands on A>B"),
    ] {
        assert_refused(CHAIN, &[first, second], words);
    }
    assert_refused(PAIR, &["time,A>A\n0,1\n1,0\n"], "no demand runs between two");
}

#[test]
fn a_network_past_a_limit_is_refused() {
    let table = |rows: Vec<String>| format!("source,target\n{}", rows.concat());
    let nodes = table((0..1000).map(|node| format!("n{node},n{}\n", node + 1)).collect());
    // Thirty years of seconds lie between the two files of one demand.
    let far_apart = ["time,A>B\n0,8\n1,2\n", "time,A>B\n900000000,8\n900000001,2\n"];
    for (links, limit) in [(&*nodes, 1e3), (&table(vec!["A,B\n".into(); 3001]), 3e3), (PAIR, 2.5e8)]
    {
        assert_eq!(plainly(links, &far_apart).unwrap_err().cause(), Cause::TooLarge { limit });
    }
    let pairs: String = (0..100_001).map(|node| format!("0,A,n{node},1\n")).collect();
    let error = plainly(PAIR, &[&format!("time,source,target,amount\n{pairs}")]).unwrap_err();
    assert_eq!(error.cause(), Cause::TooLarge { limit: 1e5 });
}

proptest! {
    #![proptest_config(crate::testing::cases(150))]

    #[test]
    fn a_damaged_list_gets_an_answer_or_an_error_that_names_it(
        list in prop::sample::select(vec![TABLE, NODE_LINK, GRAPHML]),
        place in any::<prop::sample::Index>(), lost in 0..12usize, put in "[-<>&\",:\n0eé]{0,2}",
    ) {
        let start = place.index(list.len());
        let damaged = [&list[..start], &put, &list[list.len().min(start + lost)..]].concat();
        match plainly(&damaged, &[DEMANDS]) {
            Ok(found) => prop_assert!(found.totals.replay >= 14.0),
            Err(error) => prop_assert!(error.to_string().contains("links"), "{error}"),
        }
    }
}

#[test]
fn a_node_that_is_misspelt_in_one_row_is_named() {
    let dead_ends = |links: &str| {
        let found = run(links, &["time,A>C\n0,1\n1,2\n"], &request(Failures::None, 0.0)).unwrap();
        found.warnings.iter().find_map(|warning| warning.data().get("nodes").cloned())
    };
    assert_eq!(dead_ends("source,target\nA,B\nB,C\nA,c.\n"), Some(["c."].into()));
    assert_eq!(dead_ends("source,target\nA,B\nB,C\n"), None);
}
