//! The listings of a network's links. They choose from one set of columns.

use crate::network::{CutOff, DemandShare, Failures, LinkVerdict, Network, NetworkLink};
use crate::present::goal::link_on_offer;
use crate::present::words::{cell, percent};
use crate::present::{Cell, Listing, Tone};

/// A title, and the way to its cell.
type Column<'a> = (&'a str, &'a dyn Fn(&Network, &NetworkLink) -> String);

const LINK: Column = ("link", &|_, link| link.name());
const CAPACITY: Column = ("capacity", &|all, link| cell(link.capacity, |it| all.unit.rate(it)));
const VERDICT: Column = ("verdict", &|_, link| link.verdict.map_or("", LinkVerdict::words).into());
const MEAN_RATE: Column = ("mean rate", &|all, link| all.unit.rate(link.mean_rate));
const INTACT: Column = ("nothing failed", &|all, link| all.unit.rate(link.replay));
const NEEDS: Column = ("needs", &|all, link| link.show_need(|rate| all.unit.rate(rate)));
const RANGE: Column = ("range", &|all, link| link.show_range(|rate| all.unit.rate(rate)));
const FAILURE: Column = ("if this fails", &|all, link| match all.failures {
    Failures::None => String::new(),
    _ => link.worst.failure.to_string(),
});
const SHARE: Column = ("of capacity", &|_, link| cell(link.worst.utilization, percent));
const ADVICE: Column = ("recommended", &|all, link| cell(link.recommended, |it| all.unit.rate(it)));
const RATE: Column =
    ("link rate", &|all, link| link_on_offer(&all.unit, link.link_rate, &all.link_rates));
const PEAKS: Column = ("sum of peaks", &|all, link| all.unit.rate(link.sum_of_peaks));
const PEAKS_RATE: Column = ("its link rate", &|all, link| {
    link_on_offer(&all.unit, link.sum_of_peaks_link_rate, &all.link_rates)
});

/// What to buy for these links, with so many of the demands that fill each.
pub(super) fn sizes(network: &Network, links: &[&NetworkLink], demands: usize) -> Listing {
    let share = |it: &DemandShare| format!("{}>{} {}", it.source, it.target, percent(it.share));
    let main: Column = ("main demands", &|_, link| {
        link.worst.main_demands.iter().take(demands).map(share).collect::<Vec<_>>().join(", ")
    });
    listing(network, links, [LINK, CAPACITY, NEEDS, RANGE, FAILURE, ADVICE, RATE, main])
}

/// The load of every link, in the order of the file.
pub(super) fn loads(network: &Network) -> Listing {
    let columns =
        [LINK, MEAN_RATE, INTACT, NEEDS, RANGE, FAILURE, SHARE, ADVICE, RATE, PEAKS, PEAKS_RATE];
    listing(network, &Vec::from_iter(&network.links), columns)
}

/// The verdict on every link, the most urgent first.
pub(super) fn verdicts(network: &Network) -> Listing {
    let columns = [
        LINK, CAPACITY, VERDICT, INTACT, NEEDS, RANGE, FAILURE, SHARE, ADVICE, RATE, PEAKS,
        PEAKS_RATE,
    ];
    listing(network, &network.by_urgency(), columns)
}

pub(super) fn cut_off(network: &Network) -> Listing {
    let row = |cut: &CutOff| [cut.failure.to_string(), cut.demands.to_string()];
    Listing::new(["failure", "demands cut off"], network.cut_off.iter().map(row))
}

fn listing<const N: usize>(
    network: &Network,
    links: &[&NetworkLink],
    columns: [Column; N],
) -> Listing {
    let row = |link: &&NetworkLink| {
        let mut cells = columns.map(|(_, text)| Cell::from(text(network, link)));
        if link.verdict == Some(LinkVerdict::TooSmall) {
            cells[0].tone = Tone::Bad;
        }
        cells
    };
    Listing::new(columns.map(|(title, _)| title), links.iter().map(row))
}
