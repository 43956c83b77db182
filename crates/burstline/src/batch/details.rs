//! What a row says of its link beside the answer.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::trace::LinkId;

/// What is known of a link beside its name and its traffic.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkDetails {
    /// The newest words that someone wrote of it, such as its `ifAlias`.
    pub description: Option<String>,
    /// The newest labels of its series.
    pub labels: BTreeMap<String, String>,
    /// The names of the links that it is made of.
    pub members: Vec<String>,
}

impl LinkDetails {
    pub(crate) fn of(link: &LinkId) -> Self {
        Self {
            description: link.description.clone(),
            labels: link.labels.iter().cloned().collect(),
            members: link.members.iter().map(|member| member.name.clone()).collect(),
        }
    }
}
