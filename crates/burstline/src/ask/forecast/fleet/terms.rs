//! What an inventory says of one link: its capacity, and the options that are its own.

use crate::batch::Inventory;
use crate::error::{Result, Setting, input_error, refuse};
use crate::forecast::{Addition, ForecastOptions, capacity_left};
use crate::read::{Listed, WrittenAddition};
use crate::trace::LinkId;
use crate::units::Unit;

/// An inventory, for links in one unit.
pub(super) struct Terms<'a> {
    pub inventory: &'a Inventory,
    pub unit: &'a Unit,
    /// The capacity of a link that has none listed.
    pub usual: Option<f64>,
}

/// What a link can carry, and what it is made of.
#[derive(Default)]
struct Capacity {
    rate: Option<f64>,
    /// The capacities of its members, if the rate is theirs.
    members: Vec<f64>,
    spare: usize,
}

impl Terms<'_> {
    /// Puts the link's own terms in place of the common ones.
    pub fn apply(&self, link: &LinkId, options: &mut ForecastOptions) -> Result<()> {
        let Capacity { rate, members, spare } = self.capacity(link)?;
        options.size.capacity = rate;
        if !link.members.is_empty() {
            options.members = members;
            options.spare = spare;
        }
        options.limit =
            self.strictest(link, "limit", |row| row.limit, f64::min)?.unwrap_or(options.limit);
        options.growth =
            self.strictest(link, "growth", |row| row.growth, f64::max)?.or(options.growth);
        let lead_time = self.strictest(link, "lead time", |row| row.lead_time, f64::max)?;
        options.lead_time = lead_time.unwrap_or(options.lead_time);
        let additions = self.additions(link)?;
        if !additions.is_empty() {
            options.additions = additions;
        }
        Ok(())
    }

    fn capacity(&self, link: &LinkId) -> Result<Capacity> {
        let fitting = self.inventory.fitting(link);
        let rate_of = |row: &Listed| row.rate.as_ref().map(|rate| self.unit.parse_link_rate(rate));
        for row in fitting.rows_with(|row| row.rate.is_some()) {
            rate_of(row).transpose().map_err(|error| self.inventory.place(row, error))?;
        }
        let listed = fitting.agreed("capacity", |row| rate_of(row)?.ok())?;
        let spare = fitting.agreed("spare members", |row| row.spare)?.unwrap_or(0);
        if let Some(row) = fitting.rows_with(|row| row.spare.is_some()).pop()
            && spare >= link.members.len().max(1)
        {
            let error = input_error!(
                BadOption,
                "'{}' has {} members, so {spare} cannot be down; list its members, or fewer spare ones",
                link.name,
                link.members.len()
            );
            return Err(self.inventory.place(row, error));
        }

        // The usual capacity is each member's only in a listed sum. Any other link has it as a whole.
        let is_listed_sum = !fitting.rows_with(|row| !row.members.is_empty()).is_empty();
        let usual = self.usual.filter(|_| is_listed_sum);
        let of_member = |member| Ok(Terms { usual, ..*self }.capacity(member)?.rate);
        let members = link.members.iter().map(of_member).collect::<Result<Option<Vec<f64>>>>()?;
        let members = members.unwrap_or_default();
        let theirs = (!members.is_empty()).then(|| capacity_left(&members, spare));
        let own = link.speed.as_ref().and_then(|speed| self.unit.parse_rate(speed).ok());
        let rate = match (listed, theirs) {
            (Some(listed), Some(theirs)) if spare > 0 => Some(listed.min(theirs)),
            _ => listed.or(theirs).or(own.filter(|_| spare == 0)).or(self.usual),
        };
        Ok(Capacity { rate, members: if rate == theirs { members } else { Vec::new() }, spare })
    }

    /// The link's own figure, or else the strictest of its members'.
    fn strictest(
        &self,
        link: &LinkId,
        what: &str,
        field: fn(&Listed) -> Option<f64>,
        stricter: fn(f64, f64) -> f64,
    ) -> Result<Option<f64>> {
        let own = self.inventory.fitting(link).agreed(what, field)?;
        let theirs =
            link.members.iter().map(|member| self.strictest(member, what, field, stricter));
        Ok(own.or(theirs.collect::<Result<Vec<_>>>()?.into_iter().flatten().reduce(stricter)))
    }

    /// What comes to the link, or to any of its members.
    fn additions(&self, link: &LinkId) -> Result<Vec<Addition>> {
        let mut all = Vec::new();
        for row in self.rows_of_additions(link) {
            all.extend(
                in_unit(&row.additions, self.unit).map_err(|it| self.inventory.place(row, it))?,
            );
        }
        Ok(all)
    }

    /// A row that fits several members counts once.
    fn rows_of_additions(&self, link: &LinkId) -> Vec<&Listed> {
        let mut rows = self.inventory.fitting(link).rows_with(|row| !row.additions.is_empty());
        for row in link.members.iter().flat_map(|member| self.rows_of_additions(member)) {
            if !rows.contains(&row) {
                rows.push(row);
            }
        }
        rows
    }
}

/// Whether anything gives a link's capacity, or those of all its members.
pub(super) fn has_capacity(link: &LinkId, inventory: &Inventory) -> bool {
    link.speed.is_some()
        || !inventory.fitting(link).rows_with(|row| row.rate.is_some()).is_empty()
        || (!link.members.is_empty() && link.members.iter().all(|it| has_capacity(it, inventory)))
}

/// Additions as they were written, for a link in this unit.
pub(super) fn in_unit(written: &[WrittenAddition], unit: &Unit) -> Result<Vec<Addition>> {
    let addition = |WrittenAddition { rate, start }: &WrittenAddition| {
        let size = unit.parse_link_rate(rate.strip_prefix('-').unwrap_or(rate))?;
        if size < 0.0 {
            refuse!(BadOption, "'{rate}' has two signs; give {} one", Setting::Add);
        }
        Ok(Addition::new(if rate.starts_with('-') { -size } else { size }, *start))
    };
    written.iter().map(addition).collect()
}
