//! The sums that an inventory lists, from the links that were held back for them.

use std::collections::{BTreeSet, HashMap, HashSet};

use serde_bytes::ByteBuf;

use super::inventory::{Inventory, Names};
use super::row_store::RowStore;
use crate::error::{Error, Result, input_error};
use crate::read::{Link, Listed, add_up};
use crate::text::folded;
use crate::trace::{LinkId, Trace};

/// No site lies so many sums deep, so a deeper one holds itself.
const DEEPEST: usize = 16;

/// Links and their slots, most of which wait in a temporary file.
pub(super) type Held = RowStore<ByteBuf>;

pub(super) struct Sums<'a> {
    inventory: &'a Inventory,
    held: Held,
    links: Vec<LinkId>,
    /// For each folded name, the rank that it has for a link, and that link's place.
    by_name: HashMap<String, BTreeSet<(usize, usize)>>,
    rows: HashMap<String, &'a Listed>,
}

/// A sum or a member, and the places of the links that it is made of.
struct Resolved {
    id: LinkId,
    places: Vec<usize>,
}

impl<'a> Sums<'a> {
    pub fn new(held: Held, inventory: &'a Inventory) -> Result<Self> {
        let links: Vec<LinkId> = held.iter().map(|(link, _)| link).collect();
        let mut by_name = HashMap::<String, BTreeSet<_>>::new();
        for (place, link) in links.iter().enumerate() {
            for (rank, name) in Names::as_member(link) {
                by_name.entry(folded(&name)).or_default().insert((rank, place));
            }
        }
        let mut rows = HashMap::new();
        for row in inventory.sums() {
            if rows.insert(folded(&row.name), row).is_some() {
                let twice =
                    input_error!(Ambiguous, "two sums are called '{}'; rename one", row.name);
                return Err(inventory.place(row, twice));
            }
        }
        Ok(Self { inventory, held, links, by_name, rows })
    }

    /// The links that get a row: those that no sum took after all, and each sum that is in no other.
    pub fn into_links(self) -> Result<Vec<Link>> {
        let mut sums = Vec::new();
        let mut taken = HashSet::new();
        let mut inner = HashSet::new();
        for row in self.inventory.sums() {
            let sum = self.sum(row, 0)?;
            taken.extend(sum.places.iter().copied().chain(self.namesake(row)));
            inner.extend(
                sum.id.members.iter().map(|it| it.name.clone()).filter(|it| *it != row.name),
            );
            sums.push(sum);
        }
        sums.retain(|sum| !inner.contains(&sum.id.name));
        let is_left =
            |&place: &usize| !taken.contains(&place) && self.links[place].left_out.is_none();
        let alone = |place: usize| {
            let held = self.held.clone();
            Link::new(self.links[place].clone(), move || read_back(&held, place).1)
        };
        let others = (0..self.links.len()).filter(is_left).map(alone);
        Ok(others.chain(sums.into_iter().map(|sum| self.link(sum))).collect())
    }

    /// The link of one row.
    pub fn link_of(&self, row: &Listed) -> Result<Link> {
        Ok(self.link(self.sum(row, 0)?))
    }

    fn link(&self, Resolved { id, places }: Resolved) -> Link {
        let held = self.held.clone();
        Link::new(id, move || add_up(places.into_iter().map(|place| read_back(&held, place))))
    }

    fn sum(&self, row: &Listed, depth: usize) -> Result<Resolved> {
        let refusal = |error: Error| Err(self.inventory.place(row, error));
        if depth > DEEPEST {
            return refusal(input_error!(
                Unreadable,
                "'{}' is among its own members; take it out",
                row.name
            ));
        }
        // The bundle's own port keeps its description and its speed.
        let own = self.namesake(row).map(|place| self.links[place].clone()).unwrap_or_default();
        let mut id = LinkId {
            labels: if own.labels.is_empty() { row.labels.clone() } else { own.labels },
            description: own.description,
            speed: own.speed,
            name: row.name.clone(),
            ..LinkId::default()
        };
        let mut places = Vec::new();
        for name in &row.members {
            let member = self.member(row, name, depth)?;
            if let Some(&twice) = member.places.iter().find(|place| places.contains(*place)) {
                return refusal(input_error!(
                    Unreadable,
                    "'{}' would count the traffic of '{}' twice; name it once",
                    row.name,
                    self.links[twice].name
                ));
            }
            places.extend(member.places);
            id.members.push(member.id);
        }
        Ok(Resolved { id, places })
    }

    fn member(&self, sum: &Listed, name: &str, depth: usize) -> Result<Resolved> {
        if let Some(inner) = self.rows.get(&folded(name)).filter(|row| row.name != sum.name) {
            return self.sum(inner, depth + 1);
        }
        let mut found = self.called(name);
        // The ports of `edge1 ae0` need not say that they are on `edge1`.
        if let Some((device, _)) = sum.name.rsplit_once(' ').filter(|_| found.len() > 1) {
            let on_device = self.called(&format!("{device} {name}"));
            found = if on_device.is_empty() { found } else { on_device };
        }
        let error = match found[..] {
            [place] => return Ok(Resolved { id: self.links[place].clone(), places: found }),
            [] => input_error!(
                Missing,
                "'{}' has the member '{name}', and there is no such link; write each member's name \
                 as the answer would, with + between them",
                sum.name
            ),
            [first, second, ..] => input_error!(
                Ambiguous,
                "the member '{name}' of '{}' could be '{}' or '{}'; write its whole name",
                sum.name,
                self.links[first].name,
                self.links[second].name
            ),
        };
        Err(self.inventory.place(sum, error))
    }

    /// The link that a sum stands in for, as one does for a bundle's own counters.
    fn namesake(&self, sum: &Listed) -> Option<usize> {
        let found = self.called(&sum.name);
        found.first().copied().filter(|_| found.len() == 1)
    }

    /// The places of the links that a name fits best.
    fn called(&self, name: &str) -> Vec<usize> {
        let Some(all) = self.by_name.get(&folded(name)) else { return Vec::new() };
        let best = all.first().map(|&(rank, _)| rank);
        all.iter().filter(|it| Some(it.0) == best).map(|&(_, place)| place).collect()
    }
}

fn read_back(held: &Held, place: usize) -> (String, Result<Trace>) {
    let (link, bytes) = held.get(place);
    (link.name, bytes.and_then(|bytes| Trace::from_bytes(&bytes)))
}
