//! A network in SNDlib's native format: sections in brackets, with a node or a link on each line.

use super::{Entry, Graph, Place};
use crate::error::{Position, Result, refuse};

const SIGNATURE: &str = "?SNDlib native format";
/// Without its signature, a file shows its nodes within so many lines.
const HEAD_LINES: usize = 100;
/// How the section META names the unit of capacities and demands.
const UNITS: [(&str, &str); 4] = [
    ("BITPERSEC", "bit/s"),
    ("KBITPERSEC", "kbit/s"),
    ("MBITPERSEC", "Mbit/s"),
    ("GBITPERSEC", "Gbit/s"),
];

pub(super) fn recognise(text: &str) -> bool {
    let is_sign =
        |line: &str| line.starts_with(SIGNATURE) || line.split_whitespace().eq(["NODES", "("]);
    text.lines().take(HEAD_LINES).any(is_sign)
}

pub(super) fn read(text: &str) -> Result<Graph> {
    let mut graph = Graph::default();
    let mut section = None;
    let mut unit = "";
    let mut has_links = false;
    for (number, line) in (1..).zip(text.lines()) {
        let at = Position::Line(number);
        let content = line.split('#').next().unwrap_or_default();
        let spaced = content.replace('(', " ( ").replace(')', " ) ").replace('=', " = ");
        match (section.as_deref(), &Vec::from_iter(spaced.split_whitespace())[..]) {
            (_, []) => {}
            (None, [name, "("]) => section = Some((*name).to_owned()),
            (Some(name), [")"]) => {
                has_links |= name == "LINKS";
                section = None;
            }
            (Some("META"), ["unit", "=", name]) => {
                let known = UNITS.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
                let Some((_, known)) = known else {
                    refuse!(Unreadable, at = at, "the unit {name} is not known; use MBITPERSEC");
                };
                unit = known;
            }
            (Some("NODES"), [id] | [id, "(", .., ")"]) => graph.add_node((*id).into(), &[]),
            (Some("LINKS"), [_, "(", source, target, ")", installed, _, routing_cost, _, ..]) => {
                // Zero stands for none. The modules that follow are only on offer.
                let figures = [("capacity", installed, unit), ("routing cost", routing_cost, "")];
                let given = figures.into_iter().filter(|(_, figure, _)| figure.parse() != Ok(0.0));
                let attributes =
                    given.map(|(name, it, unit)| (name.into(), format!("{it} {unit}")));
                let entry =
                    Entry::new([source, target].map(|&end| end.into()), true, Place::At(at));
                graph.add_edge(entry, attributes.collect())?;
            }
            (Some(name @ ("NODES" | "LINKS")), _) => refuse!(
                Unreadable,
                at = at,
                "this is no entry of SNDlib's {name}; write a node like `A ( 0 0 )`, and a link \
                 like `L1 ( A B ) 0 0 0 0 ( )`"
            ),
            _ => {}
        }
    }
    if !has_links {
        refuse!(Unreadable, "there is no whole section LINKS; give SNDlib's file of the network");
    }
    Ok(graph)
}
