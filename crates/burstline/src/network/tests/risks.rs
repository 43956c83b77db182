//! Links that fail together, and columns that nothing reads.

use super::{request, run};
use crate::{Failures, Network};

/// Three routes of one, two and three hops from A to B.
fn routes(title: &str, cells: [&str; 2]) -> String {
    let [direct, second] = cells;
    format!("source,target,{title}\nA,B,{direct}\nA,C,{second}\nC,B,\nA,D,-\nD,E,-\nE,B,n/a\n")
}

fn sized(links: &str, failures: Failures) -> Network {
    run(links, &["time,A>B\n0,8\n1,2\n2,4\n"], &request(failures, 0.1)).unwrap()
}

#[test]
fn a_third_route_is_needed_only_if_the_first_two_share_a_duct() {
    let apart = sized(&routes("srlg", ["river", "rail"]), Failures::Links);
    assert_eq!(apart.links[6].worst.replay, 0.0);
    // A group of one link is no worse than that link, which is named instead.
    assert_eq!(apart.links[2].worst.failure.to_string(), "link A-B");

    for title in ["srlg", "Risks", "SRLG 1", "shared risk groups"] {
        let found = sized(&routes(title, ["card7 river", "rail;River"]), Failures::Links);
        let worst = &found.links[6].worst;
        assert_eq!(found.groups, ["card7", "river", "rail"], "{title}");
        assert_eq!(worst.replay, 8.0);
        assert_eq!(worst.failure.group.as_deref(), Some("river"));
        assert_eq!(worst.failure.nodes, ["A", "B", "C"]);
        assert!(found.finding().ends_with("when any one link or shared risk fails"));
    }
}

#[test]
fn groups_fail_beside_nodes_but_not_when_nothing_does() {
    let links = routes("srlg", ["river", "river"]);
    assert_eq!(sized(&links, Failures::Nodes).links[6].worst.replay, 8.0);
    assert_eq!(sized(&links, Failures::None).links[6].worst.replay, 0.0);
}

#[test]
fn a_graph_may_list_its_groups_and_a_group_may_cut_traffic_off() {
    let graph = r#"{"edges": [{"source": "A", "target": "B", "srlg": ["duct", 7]},
        {"source": "A", "target": "C", "srlg": "duct"}, {"source": "C", "target": "B"}]}"#;
    let found = sized(graph, Failures::Links);
    assert_eq!(found.groups, ["duct", "7"]);
    assert_eq!(found.cut_off.len(), 1);
    assert_eq!(found.cut_off[0].failure.to_string(), "group duct");
}

#[test]
fn a_column_that_nothing_reads_is_named() {
    let unused = |links: &str| {
        let found = sized(links, Failures::Links);
        found.warnings.iter().find_map(|warning| warning.data().get("columns").cloned())
    };
    assert_eq!(unused(&routes("conduit", ["a", "a"])), Some(serde_json::json!(["conduit"])));
    assert_eq!(unused("source,target,metric,speed,srlg,port,notes\nA,B,1,9,a,xe0,\n"), None);
}
