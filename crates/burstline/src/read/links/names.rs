//! What people would call each link of an input.

use std::collections::{HashMap, HashSet};

use super::subject::{Found, Subject, particular_words, without_unit};
use crate::read::find_ends;
use crate::read::port::{self, Role};

/// A name for each link, no longer than tells it from the others. It is empty for a link that
/// nothing names but its input.
pub fn names(links: &[Found]) -> Vec<String> {
    let pairs = links.iter().filter(|link| link.places.len() == 2).count();
    let mut all: Vec<String> = links.iter().map(|link| shortest(link, pairs == 1)).collect();
    let mut namesakes = HashMap::<String, Vec<usize>>::new();
    for (place, name) in all.iter().enumerate() {
        namesakes.entry(name.clone()).or_default().push(place);
    }
    for places in namesakes.into_values().filter(|places| places.len() > 1) {
        let subjects: Vec<&Subject> = places.iter().map(|&place| &links[place].subject).collect();
        for (place, name) in places.into_iter().zip(told_apart(&subjects)) {
            all[place] = name;
        }
    }
    all
}

fn shortest(link: &Found, is_only_pair: bool) -> String {
    let title = &link.subject.title;
    let by_labels = by_labels(&link.subject);
    let is_untitled = is_only_pair && link.places.len() == 2 && particular_words(title).is_empty();
    match without_unit(title) {
        _ if !by_labels.is_empty() || is_untitled => by_labels,
        "" => title.clone(),
        short => short.into(),
    }
}

/// Its device, its port, and whatever else sets it apart for life.
fn by_labels(subject: &Subject) -> String {
    let parts = port::with_role(&subject.labels, |role| role == Role::Part);
    let keys: Vec<String> = parts.iter().map(|label| label.0.clone()).collect();
    let mut words = Vec::from_iter(port::device_name(&subject.labels));
    words.extend(port::port_name(&subject.labels));
    let ends = find_ends(&keys);
    words.extend(ends.map(|[source, target]| format!("{}>{}", parts[source].1, parts[target].1)));
    let is_end = |place: usize| ends.is_some_and(|ends| ends.contains(&place));
    words.extend((0..parts.len()).filter(|&at| !is_end(at)).map(|at| parts[at].1.clone()));
    words.retain(|word| !word.is_empty());
    words.join(" ")
}

/// Longer names for links that would share one. Those that nothing tells apart still share it.
fn told_apart(namesakes: &[&Subject]) -> Vec<String> {
    let differing = |subject: &Subject| {
        let is_shared = |label| namesakes.iter().all(|other| other.labels.contains(label));
        let own = subject.labels.iter().filter(|&label| !is_shared(label));
        Vec::from_iter(own.map(|label| &*label.1)).join(" ")
    };
    let endings: [&dyn Fn(&Subject) -> String; 4] = [
        &|subject| without_unit(&subject.title).into(),
        &|subject| subject.title.clone(),
        &differing,
        &|subject| format!("{} {}", differing(subject), subject.title).trim().into(),
    ];
    let names_with = |ending: &dyn Fn(&Subject) -> String| -> Vec<String> {
        let name = |subject: &&Subject| {
            let parts = [by_labels(subject), ending(subject)];
            Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join(": ")
        };
        namesakes.iter().map(name).collect()
    };
    let are_distinct =
        |names: &Vec<String>| names.iter().collect::<HashSet<_>>().len() == names.len();
    endings.into_iter().map(names_with).find(are_distinct).unwrap_or_else(|| names_with(endings[0]))
}
