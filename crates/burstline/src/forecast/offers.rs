//! What to order of the links on offer, and what that costs.

use serde::{Deserialize, Serialize};

use crate::advice::reaches;

/// Few devices put more ports than this in a bundle.
const MOST_MEMBERS: usize = 16;

/// What to order in place of today's link, or beside its members.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Order {
    /// How many links to order.
    pub count: usize,
    /// The speed of each.
    pub speed: f64,
    /// Whether they join today's members. Otherwise they replace today's link.
    pub adds_members: bool,
    /// The capacity that there is then, with the spare members down.
    pub capacity: f64,
    /// The price of them all, if prices were given.
    pub price: Option<f64>,
}

/// The speeds on offer, and a price for each or for none.
#[derive(Clone, Copy)]
pub(crate) struct Offers<'a> {
    pub rates: &'a [f64],
    pub prices: &'a [f64],
}

/// Today's link.
#[derive(Clone, Copy)]
pub(crate) struct Installed<'a> {
    pub capacity: f64,
    /// The speeds of its members, if that capacity is theirs.
    pub members: &'a [f64],
    pub spare: usize,
}

/// What these members carry when so many of the largest are down.
pub(crate) fn capacity_left(members: &[f64], spare: usize) -> f64 {
    let mut rising = members.to_vec();
    rising.sort_by(f64::total_cmp);
    rising.iter().rev().skip(spare).sum()
}

impl Offers<'_> {
    /// The best order that gives more than today's link, and at least `needed`: the cheapest, or with
    /// no prices the smallest.
    pub fn best(self, today: Installed, needed: f64) -> Option<Order> {
        let needed = needed.max(today.capacity * (1.0 + 1e-6));
        let replacements =
            (0..self.rates.len()).filter_map(|at| self.replacement(at, today, needed));
        let all = replacements.chain(self.more_members(today, needed));
        // With no prices to say otherwise, a few fast links are better than many slow ones.
        let is_many = |order: &Order| order.count > today.members.len().max(1 + today.spare);
        let rank = |order: &Order| (order.price, is_many(order), order.capacity, order.count);
        all.reduce(|best, next| if rank(&next) < rank(&best) { next } else { best })
    }

    fn replacement(self, offer: usize, today: Installed, needed: f64) -> Option<Order> {
        let speed = self.rates[offer];
        let most = if today.shares_load() { MOST_MEMBERS.saturating_sub(today.spare) } else { 1 };
        let working = (1..=most).find(|&count| reaches(count as f64 * speed, needed))?;
        let count = working + today.spare;
        let price = self.prices.get(offer).map(|price| count as f64 * price);
        let order =
            Order { count, speed, adds_members: false, capacity: working as f64 * speed, price };
        today.members.iter().all(|&member| working == 1 || speed > member).then_some(order)
    }

    /// More members like the largest, if that speed can be had.
    fn more_members(self, today: Installed, needed: f64) -> Option<Order> {
        let speed =
            today.members.iter().copied().reduce(f64::max).filter(|_| today.shares_load())?;
        let offer =
            self.rates.iter().position(|&rate| reaches(rate, speed) && reaches(speed, rate));
        if offer.is_none() && !self.rates.is_empty() {
            return None;
        }
        let order = |count: usize| Order {
            count,
            speed,
            adds_members: true,
            capacity: capacity_left(&[today.members, &vec![speed; count]].concat(), today.spare),
            price: offer.and_then(|offer| self.prices.get(offer)).map(|price| count as f64 * price),
        };
        let room = MOST_MEMBERS.saturating_sub(today.members.len());
        (1..=room).map(order).find(|order| reaches(order.capacity, needed))
    }
}

impl Installed<'_> {
    /// Whether it is a bundle. Each member of a redundant pair must carry all by itself.
    fn shares_load(self) -> bool {
        self.members.len() > 1 + self.spare
    }
}
