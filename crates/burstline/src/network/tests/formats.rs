//! Topologies in each format, and the names of their nodes.

use proptest::prelude::*;

use super::{loaded, request, run};
use crate::{Cause, Failures, Network, Result};

/// The direct link from Ash to Elm costs more than the way through Oak.
const TABLE: &str =
    "source,target,weight,capacity\nAsh,Oak,10,25Gbps\nAsh,Elm,100,25Gbps\nOak,Elm,10,2.5Gbps\n";
const DEMANDS: &str = "time,Ash>Elm (bit)\n0,8\n1,2\n2,4\n";

const GRAPHML: &str = r#"<graphml><key id="c" for="edge" attr.name="capacity_gbps"><default>25</default></key>
<key id="m" for="edge" attr.name="IGP metric"/><graph edgedefault="undirected">
<node id="Ash"/><node id="Oak"/><node id="n2"><data key="d"><y:NodeLabel>Elm</y:NodeLabel></data></node>
<edge source="Ash" target="Oak"><data key="m">10</data></edge>
<edge source="Ash" target="n2"><data key="m">100</data></edge>
<edge source="oak" target="n2"><data key="m">10</data><data key="c">2.5</data></edge></graph></graphml>"#;
const NODE_LINK: &str = r#"{"edges": [
{"source": "Ash", "target": "Oak", "igpMetric": 10, "Speed (Mbit/s)": 25000, "monthly cost": 900},
{"source": "Ash", "target": "Elm", "igpMetric": 100, "Speed (Mbit/s)": 25000},
{"source": "OAK", "target": "Elm", "igpMetric": 10, "Speed (Mbit/s)": 2500}]}"#;
const GML: &str = r#"Creator "a [test]" # a note
graph [ multigraph 1
  node [ id 0 label "Ash" graphics [ x 1 label "no" ] ] node [ id 1 label "&#79;ak" ]
  node [ id 2 label "Elm" ]
  edge [ source 0 target 1 weight 10 LinkSpeed "25" LinkSpeedUnits "G" LinkSpeedRaw 25000000000.0 ]
  edge [ source 0 target 2 weight 100 LinkSpeedRaw 2.5E10 ]
  edge [ source 2 target 2 ]
  edge [ source 1 target 2 weight 10 LinkSpeedRaw 2500000000 ]
]"#;
const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0
META (
  unit = MBITPERSEC
)
NODES (
  Ash ( 0.0 50.0 )
  Oak
  Elm ( 2.0 50.0 ) # a note
)
LINKS (
  L1 ( Ash Oak ) 25000.00 0.00 10.00 0.00 ( 40000.00 1.00 )
  L2 ( Ash Elm ) 25000.00 0.00 100.00 0.00 ( )
  L3 (Oak Elm) 2500.00 0.00 10.00 0.00 ( )
)
ADMISSIBLE_PATHS (
  D1 (
    P_0 ( L1 L3 )
  )
)";

fn plainly(links: &str, demands: &str) -> Result<Network> {
    run(links, &[demands], &request(Failures::None, 0.01))
}

#[test]
fn every_format_gives_the_same_weights_and_capacities() {
    let expected = plainly(TABLE, DEMANDS).unwrap();
    assert_eq!(loaded(&expected), "Ash>Oak 8, Oak>Elm 8");
    assert_eq!(expected.links[4].capacity, Some(2.5e9));
    for links in [
        GRAPHML,
        NODE_LINK,
        GML,
        SNDLIB,
        "Links from Ash to Elm\nSpeeds in Mbit/s\n\nSite A;Site Z;OSPF cost;Speed\nAsh;Oak;10;25.000\n\
         Ash;Elm;100;25.000\nOak;Elm;10;2.500,0\nTotal;;;52.500\n\nExported by NOC\n",
        "| from | to | metric | capacity (Gb) | note |\n|---|---|---|---|---|\n\
         | Ash | Oak | 10 | 25 | \"two\nlines\" |\n| Ash | Elm | 100 | 25 |\n| oak | ELM | 10 | 2,5 |\n",
    ] {
        let mut found = plainly(links, DEMANDS).unwrap();
        found.warnings.retain(|warning| warning.data()["reason"] != "unused_columns");
        assert_eq!(found, expected, "{links}");
    }
}

#[test]
fn a_demand_may_spell_a_node_in_any_case_unless_two_differ_only_so() {
    let lower = DEMANDS.replace("Ash>Elm", "ash>ELM");
    assert_eq!(plainly(TABLE, &lower).unwrap().links, plainly(TABLE, DEMANDS).unwrap().links);
    let long = "time,source,target,bits\n0,Ash,Elm,8\n0,Oak,Elm,1\n1,ASH,elm,2\n1,Oak,Elm,1\n\
                2,Ash,Elm,4\n2,Oak,Elm,1\n";
    let even = long.replace("ASH,elm", "Ash,Elm");
    assert_eq!(plainly(TABLE, long).unwrap().links, plainly(TABLE, &even).unwrap().links);
    let both = GML.replace("&#79;ak", "ASH");
    assert_eq!(loaded(&plainly(&both, DEMANDS).unwrap()), "Ash>ASH 8, ASH>Elm 8");
    assert_eq!(plainly(&both, &lower).unwrap_err().cause(), Cause::Ambiguous);
}

#[test]
fn nodes_with_one_label_are_told_apart_by_their_identifiers() {
    let twins = GML.replace("&#79;ak", "Elm");
    let message = plainly(&twins, DEMANDS).unwrap_err().to_string();
    assert!(message.contains("write 'Elm (1)' or 'Elm (2)'"), "{message}");
    let found = plainly(&twins, &DEMANDS.replace("Elm", "Elm (2)")).unwrap();
    assert_eq!(loaded(&found), "Ash>Elm (1) 8, Elm (1)>Elm (2) 8");
}

#[test]
fn numbers_in_demands_are_the_labels_of_gml_and_not_its_own_numbering() {
    let numbered = GML.replace("Ash", "1").replace("&#79;ak", "2").replace("Elm", "3");
    let found = plainly(&numbered, &DEMANDS.replace("Ash>Elm", "1>2")).unwrap();
    assert_eq!(found.links[0].replay, 8.0);
}

#[test]
fn nodes_may_be_called_like_columns() {
    let links = "source,target\nnode1,node2\nnode2,src\nsrc,dst\n";
    let found = plainly(links, &DEMANDS.replace("Ash>Elm", "node1>dst")).unwrap();
    assert_eq!(loaded(&found), "node1>node2 8, node2>src 8, src>dst 8");
}

#[test]
fn what_is_not_known_or_not_whole_is_refused() {
    for (links, words) in [
        ("node1,node2\nnode2,node3\n", "this is no list of links"),
        (&GML[..GML.len() - 1], "line 9: the GML is cut short"),
        (&GML.replace("source 1 ", ""), "line 8: the edge has no source"),
        (&format!("{GML}\n{GML}"), "keep one graph"),
        (&SNDLIB.replace("( Ash Elm )", "Ash Elm"), "line 12: this is no entry"),
        (&SNDLIB[..SNDLIB.find("  L3").unwrap()], "no whole section LINKS"),
        (&format!("{TABLE}target,source,capacity\nElm,Fir,1\n"), "line 5: another table starts"),
        ("from,to,speed in,speed out\nAsh,Elm,1,2\n", "both 'speed in' and 'speed out'"),
    ] {
        let message = plainly(links, DEMANDS).unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
}

proptest! {
    #![proptest_config(crate::testing::cases(150))]

    #[test]
    fn a_damaged_graph_gets_an_answer_or_an_error_that_names_it(
        graph in prop::sample::select(vec![GML, SNDLIB]),
        place in any::<prop::sample::Index>(), lost in 0..12usize, put in "[\\[\\]()#&\" \n0é]{0,2}",
    ) {
        let start = place.index(graph.len());
        let damaged = [&graph[..start], &put, &graph[graph.len().min(start + lost)..]].concat();
        match plainly(&damaged, DEMANDS) {
            Ok(found) => prop_assert!(found.totals.replay >= 8.0),
            Err(error) => prop_assert!(error.to_string().contains("links"), "{error}"),
        }
    }
}
