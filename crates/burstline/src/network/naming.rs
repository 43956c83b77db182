//! Finds the two nodes that a series of traffic runs between.

use super::nodes::Nodes;
use super::ports::PortSide;
use super::topology::{OUTSIDE, Topology};
use crate::error::{Error, Result, Setting, input_error, refuse};
use crate::read::{Labels, find_ends};
use crate::trace::Trace;
use crate::units::Unit;
use crate::warning::show_clock;

/// What may stand between a demand's nodes. A node's own name may have one of these in it too.
const ARROWS: [&str; 3] = ["->", ">", "→"];
/// A name is split at no more arrows than this, since each split is a copy.
const MOST_SPLITS: usize = 16;
/// An error lists so many nodes, to show how they are spelt.
const NODES_SHOWN: usize = 12;

/// A series, and all that may say which demand it is.
pub(crate) struct NamedSeries {
    pub file: String,
    /// The same without its folder.
    pub input_name: String,
    /// `None` for the only series of a file.
    pub name: Option<String>,
    pub labels: Labels,
    /// The listed port that it is a direction of, if it is a counter.
    pub port: Option<PortSide>,
    pub trace: Trace,
}

impl NamedSeries {
    /// Its name, or else that of its column or its file, whichever first has an arrow.
    pub(crate) fn title(&self) -> &str {
        let own = [self.name.as_deref(), self.trace.origin().column.as_deref()];
        let labels = self.labels.iter().map(|(_, value)| &**value);
        let mut all = labels.chain(own.into_iter().flatten()).chain([&*self.input_name]);
        let has_arrow = |text: &&str| ARROWS.iter().any(|arrow| text.contains(arrow));
        let first = own.into_iter().flatten().next().unwrap_or(&self.file);
        if self.labelled_ends().is_some() { first } else { all.find(has_arrow).unwrap_or(first) }
    }

    fn labelled_ends(&self) -> Option<[&str; 2]> {
        let own = self.labels.iter().map(|(key, value)| (&**key, &**value));
        // The only series of a file has its labels in its name, as in `bytes{dst="B",src="A"}`.
        let column = self.trace.origin().column.as_deref().filter(|_| self.labels.is_empty());
        let in_name = column.and_then(|name| name.strip_suffix("\"}")?.split_once('{'));
        let in_name = in_name.into_iter().flat_map(|(_, all)| all.split("\","));
        let labels: Vec<_> = own.chain(in_name.filter_map(|it| it.split_once("=\""))).collect();
        let keys: Vec<String> = labels.iter().map(|(key, _)| key.to_string()).collect();
        Some(find_ends(&keys)?.map(|end| labels[end].1.trim()))
    }

    /// Each way to read it as a source and a target, the plainest first.
    pub(super) fn readings(&self) -> Vec<[&str; 2]> {
        if let Some(ends) = self.labelled_ends() {
            return vec![ends];
        }
        let title = self.title();
        // A unit may follow a column's name, and extensions a file's.
        let marks: &[char] = if title == self.input_name { &['(', '[', '.'] } else { &['(', '['] };
        let cuts = title.rmatch_indices(marks).map(|(at, _)| &title[..at]).take(MOST_SPLITS);
        let mut readings = Vec::new();
        for text in std::iter::once(title).chain(cuts) {
            let arrows = ARROWS.iter().flat_map(|arrow| text.match_indices(arrow));
            for (at, arrow) in arrows.take(MOST_SPLITS) {
                readings.push([text[..at].trim(), text[at + arrow.len()..].trim()]);
            }
        }
        readings
    }

    /// Whether both of its nodes are among these.
    pub(super) fn is_between(&self, nodes: &Nodes) -> bool {
        let is_known = |name: &&str| *name == OUTSIDE || !nodes.called(name).is_empty();
        self.readings().iter().any(|ends| ends.iter().all(is_known))
    }

    /// The numbers of its source and its target.
    pub(super) fn ends(&self, topology: &Topology) -> Result<[usize; 2]> {
        let nodes = &topology.nodes;
        let readings = self.readings();
        let numbers = |[source, target]: &[&str; 2]| {
            Some([nodes.number_of(source)?, nodes.number_of(target)?])
        };
        if let Some(ends) = readings.iter().find_map(numbers) {
            return Ok(ends);
        }
        if readings.iter().flatten().any(|&name| name == OUTSIDE) {
            refuse!(
                WrongSource,
                "{} is the counter of an edge port, and no demand; give its file as {}",
                self.title(),
                Setting::Counters
            );
        }
        Err(self.unknown_node("demand", topology))
    }

    /// Why its name does not give its nodes. `kind` says what it is.
    pub(super) fn unknown_node(&self, kind: &str, topology: &Topology) -> Error {
        let nodes = &topology.nodes;
        let readings = self.readings();
        let title = self.title();
        let names = readings.iter().flatten();
        if let Some((name, [first, second, ..])) =
            names.map(|it| (it, nodes.called(it))).find(|it| it.1.len() > 1)
        {
            return input_error!(
                Ambiguous,
                "the {kind} {title} names '{name}', as several nodes of {} are called; write '{}' or \
                 '{}'",
                topology.file(),
                nodes.names[*first],
                nodes.names[*second]
            );
        }
        // The shortest reading has neither a unit nor a part of an arrow left in a name.
        let shortest = readings.iter().min_by_key(|[source, target]| source.len() + target.len());
        let is_unknown = |name: &&&str| **name != OUTSIDE && nodes.number_of(name).is_none();
        let Some(unknown) = shortest.into_iter().flatten().find(is_unknown) else {
            return input_error!(
                Unreadable,
                "'{title}' does not say which nodes it runs between; name each {kind} like A>B, \
                 or give a table with the columns source and target"
            );
        };
        let shown = nodes.names[..nodes.names.len().min(NODES_SHOWN)].join(", ");
        input_error!(
            Unreadable,
            "the {kind} {title} names the node '{unknown}', which {} does not have; add its \
             links, or spell it as there: {shown}{}",
            topology.file(),
            if nodes.names.len() > NODES_SHOWN { ", ..." } else { "" }
        )
    }

    /// What brings its amounts to the `unit` of the series that is called `other`.
    pub(super) fn factor_to(&self, other: &str, unit: &Unit) -> Result<f64> {
        let own = self.trace.unit();
        own.measured_in(unit).ok_or_else(|| {
            input_error!(
                WrongSource,
                "{} is in {own} and {other} in {unit}; say what both count with {}, or keep one \
                 kind with {}",
                self.title(),
                Setting::Unit,
                Setting::Column
            )
        })
    }

    /// The error for a `time` at which another series of the same name has other traffic.
    pub(super) fn given_twice(&self, time: f64) -> Error {
        let error = input_error!(
            WrongSource,
            "{} is given twice for {}, with different traffic; add the two up, or keep one, as {} \
             does",
            self.title(),
            show_clock(time),
            Setting::Column
        );
        error.in_file(&self.file)
    }
}
