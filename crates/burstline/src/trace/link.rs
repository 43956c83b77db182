//! Which link a trace is of.

use serde::{Deserialize, Serialize};

/// A link's name, and all else that its source says of it.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct LinkId {
    /// The name of its row: that of its input, its own, or both.
    pub name: String,
    pub input: String,
    /// What it and its series are called within the input. It is empty if the input is the link.
    pub series: Vec<String>,
    pub labels: Vec<(String, String)>,
    pub description: Option<String>,
    /// Its speed as its server gives it, such as `1000 Mbit/s`.
    pub speed: Option<String>,
    /// The links that it is made of.
    pub members: Vec<Self>,
    /// Why it gets no row unless one is asked for.
    pub left_out: Option<LeftOut>,
}

/// Why a server's port is not taken for a link.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LeftOut {
    /// It is a member of a bundle, which has a row.
    Member,
    /// It has been down for over two days.
    Down,
    /// It carried nothing in the last week.
    Idle,
    /// It is a loopback, a VLAN, a tunnel or the like.
    Virtual,
    /// It was not polled in the last week.
    NotPolled,
}

impl LinkId {
    /// The link that is all of an input.
    pub fn of_input(name: &str) -> Self {
        Self { name: name.into(), input: name.into(), ..Self::default() }
    }

    /// The link of this name within an input.
    pub fn within(input: &str, own: String) -> Self {
        Self { name: own.clone(), input: input.into(), series: vec![own], ..Self::default() }
    }

    /// Puts the input's name before its own, as a row needs where there are several inputs.
    pub fn name_with_input(&mut self) {
        if self.name != self.input {
            self.name = format!("{}: {}", self.input, self.name);
        }
    }
}
