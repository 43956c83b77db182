//! What the nodes are called. A name's letter case does not matter, unless two nodes differ only by it.

use std::collections::HashMap;

use crate::text::folded;

#[derive(Default)]
pub(super) struct Nodes {
    /// They all differ.
    pub names: Vec<String>,
    exact: HashMap<String, usize>,
    /// The nodes that answer to each name in any letter case, or to a label that several have.
    alike: HashMap<String, Vec<usize>>,
}

impl Nodes {
    /// Each node under its label, or under its identifier if it has none. Where several have one
    /// label, as peers often do, their identifiers follow it in brackets.
    pub fn by_labels(listed: &[(String, Option<String>)]) -> Self {
        let labels = Vec::from_iter(listed.iter().map(|(id, label)| label.as_ref().unwrap_or(id)));
        let mut nodes = Self::default();
        for (&label, (id, _)) in labels.iter().zip(listed) {
            let is_shared = labels.iter().filter(|&&other| other == label).count() > 1;
            if is_shared {
                let number = nodes.add(&format!("{label} ({id})"));
                nodes.alike.entry(folded(label)).or_default().push(number);
            } else {
                nodes.add(label);
            }
        }
        nodes
    }

    /// Returns the new node's number.
    pub fn add(&mut self, name: &str) -> usize {
        let number = self.names.len();
        self.names.push(name.into());
        self.exact.insert(name.into(), number);
        self.alike.entry(folded(name)).or_default().push(number);
        number
    }

    pub fn has_exactly(&self, name: &str) -> bool {
        self.exact.contains_key(name)
    }

    /// The numbers of all the nodes that a name could mean.
    pub fn called(&self, name: &str) -> &[usize] {
        match self.exact.get(name) {
            Some(number) => std::slice::from_ref(number),
            None => self.alike.get(&folded(name)).map_or(&[], Vec::as_slice),
        }
    }

    /// The number of the node that a name means, if it can mean only one.
    pub fn number_of(&self, name: &str) -> Option<usize> {
        match *self.called(name) {
            [only] => Some(only),
            _ => None,
        }
    }
}
