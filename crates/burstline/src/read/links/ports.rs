//! The ports that a server was found to have, as links.

use std::sync::Arc;

use super::link::{Link, both_ways, identity};
use super::names::names;
use super::subject::{Found, Subject};
use super::sum::add_up;
use crate::effort::Effort;
use crate::error::Result;
use crate::read::server::{Port, Ports};
use crate::read::{Data, Input, ReadOptions, read_with};
use crate::trace::{LinkId, Trace};

/// A link for each port, whose traffic is fetched only when it is read.
pub fn links_of(input: &str, ports: Ports, options: &ReadOptions) -> Vec<Link> {
    let found = |port: &Port| Found {
        subject: Subject { title: String::new(), labels: port.labels.clone() },
        places: Vec::new(),
    };
    let found: Vec<Found> = ports.all.iter().map(found).collect();
    let names = names(&found);
    let id_of = |place: usize| {
        let port = &ports.all[place];
        let mut id = identity(input, names[place].clone(), found[place].subject.clone());
        id.series.extend(port.series_names());
        let description = id.description.or(port.description.clone());
        LinkId { description, speed: port.speed.clone(), left_out: port.left_out, ..id }
    };
    let with_members = |place: usize| {
        let members = ports.all[place].working_members.iter().map(|&at| id_of(at)).collect();
        (place, LinkId { members, ..id_of(place) })
    };
    let listed = (0..ports.all.len()).filter(|&place| ports.all[place].is_listed());
    let mut ids: Vec<(usize, LinkId)> = listed.map(with_members).collect();
    ids.sort_by(|a, b| a.1.name.cmp(&b.1.name));

    let options = ReadOptions { column: None, ..options.clone() };
    let reader = Arc::new(Reader { input: input.into(), ports, names, options });
    let link = |(place, id)| {
        let reader = reader.clone();
        Link::new(id, move || reader.link(place))
    };
    ids.into_iter().map(link).collect()
}

struct Reader {
    input: String,
    ports: Ports,
    names: Vec<String>,
    options: ReadOptions,
}

impl Reader {
    /// A bundle's own counters are best, since they also cover the time when it had other members.
    fn link(&self, place: usize) -> Result<Trace> {
        let port = &self.ports.all[place];
        if port.members.is_empty() || port.has_traffic {
            return self.counters(place);
        }
        add_up(port.members.iter().map(|&at| (self.names[at].clone(), self.counters(at))))
    }

    fn counters(&self, place: usize) -> Result<Trace> {
        let read = |fetched| {
            let input =
                Input { name: self.names[place].clone(), data: Data::Fetched(Arc::new(fetched)) };
            read_with(&[input], &self.options, &Effort::default())?.into_trace()
        };
        let fetched = self.ports.fetch(place).map_err(|error| error.in_file(&self.input))?;
        both_ways(fetched.into_iter().map(read).collect::<Result<_>>()?)
    }
}
