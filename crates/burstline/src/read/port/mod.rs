//! Which series are of one port.
//!
//! A port is its device and its name. Labels that only describe it may change, and each change
//! starts a new series. `labels` tells the two kinds of label apart, and `history` compares and
//! joins the polls.

mod history;
mod labels;

use std::collections::HashMap;

pub(super) use self::history::{History, Point};
pub(crate) use self::labels::own_names;
pub(super) use self::labels::{
    Role, description, device_name, identity, is_unknown, port_name, roles, with_role,
};
use super::Labels;

/// More series than this with one identity are no single port's, and are not compared.
const MOST_ALIKE: usize = 200;

/// The indices of the series that share each identity, in the order in which they first came.
pub(super) fn namesakes(labels: &[Labels]) -> Vec<Vec<usize>> {
    let mut places = HashMap::new();
    let mut sets = Vec::<Vec<usize>>::new();
    for (index, own) in labels.iter().enumerate() {
        let place = *places.entry(identity(own)).or_insert(sets.len());
        match sets.get_mut(place) {
            Some(set) => set.push(index),
            None => sets.push(vec![index]),
        }
    }
    sets
}

/// The indices of the series of each port, of which the first has its newest description.
/// `points_of` is asked only for the series that have a namesake.
pub(super) fn ports(labels: &[Labels], points_of: impl Fn(usize) -> Vec<Point>) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    for set in namesakes(labels) {
        if (2..=MOST_ALIKE).contains(&set.len()) {
            let port =
                |index| Port { series: vec![index], history: History::new(points_of(index)) };
            all.extend(join(set.into_iter().map(port).collect(), labels));
        } else {
            all.extend(set.into_iter().map(|index| vec![index]));
        }
    }
    all.sort_by_key(|series| series.iter().min().copied());
    all
}

/// The series that are known so far to be of one port, the newest first.
struct Port {
    series: Vec<usize>,
    history: History,
}

/// Joins each of these namesakes to the earlier port that it goes on from.
fn join(mut namesakes: Vec<Port>, labels: &[Labels]) -> Vec<Vec<usize>> {
    namesakes.sort_by_key(|port| port.history.first_time());
    let mut ports = Vec::<Port>::new();
    for next in namesakes {
        crate::interrupt::check();
        let port = match predecessor(&ports, &next, labels) {
            Some(place) => ports.remove(place).joined(next),
            None => next,
        };
        ports.push(port);
    }
    ports.into_iter().map(|port| port.series).collect()
}

/// The place of the port that shares most labels with `next`, of those that it does not contradict.
/// Between two that share as many, nothing is guessed.
fn predecessor(ports: &[Port], next: &Port, labels: &[Labels]) -> Option<usize> {
    let likeness = |&place: &usize| {
        let known = &labels[ports[place].series[0]];
        labels[next.series[0]].iter().filter(|label| known.contains(label)).count()
    };
    // With no polls to compare, nothing shows that two series are one.
    next.history.first_time()?;
    let fits = |&place: &usize| !ports[place].history.contradicts(&next.history);
    let mut fitting: Vec<usize> = (0..ports.len()).filter(fits).collect();
    fitting.sort_by_key(likeness);
    let best = fitting.pop()?;
    fitting.last().is_none_or(|second| likeness(second) < likeness(&best)).then_some(best)
}

impl Port {
    fn joined(self, next: Self) -> Self {
        if next.history.last_time() >= self.history.last_time() {
            next.succeeding(self)
        } else {
            self.succeeding(next)
        }
    }

    fn succeeding(self, older: Self) -> Self {
        let series = [self.series, older.series].concat();
        Self { series, history: self.history.filled_from(older.history) }
    }
}

/// The polls of a port, from those of its series in the order that [`ports`] gives.
pub(super) fn whole_history(series: impl Iterator<Item = Vec<Point>>) -> Option<History> {
    series.map(History::new).reduce(History::filled_from)
}
