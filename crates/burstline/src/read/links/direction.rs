//! Which names differ only by their direction.

use std::cmp::Reverse;
use std::collections::HashMap;

/// What the two directions of polls are called, inbound first.
pub const DIRECTIONS: [&str; 2] = ["in", "out"];

/// Words for inbound and for outbound traffic. Only those of one line make a pair. A longer word
/// stands before one that it starts with, and the last line is the one that is most often meant
/// otherwise, as in `Traffic in Mbit/s`.
const FAMILIES: [[&[&str]; 2]; 12] = [
    [
        &["received", "receive", "recv", "rcvd", "rcv"],
        &["transmitted", "transmit", "trans", "xmit", "sent", "send"],
    ],
    [&["rx"], &["tx"]],
    [&["inbound"], &["outbound"]],
    [&["incoming"], &["outgoing"]],
    [&["ingress"], &["egress"]],
    [&["input"], &["output"]],
    [&["download"], &["upload"]],
    [&["ds0"], &["ds1"]],
    [&["eingehend"], &["ausgehend"]],
    [&["entrant"], &["sortant"]],
    [&["entrada"], &["salida"]],
    [&["in"], &["out"]],
];
/// What may stand right before and right after such a word, as in `IFINOCTETS` and `rxkB/s`. Other
/// letters make another word of it, such as `inside`.
const BEFORE: [&str; 6] = ["if", "ifhc", "network", "traffic", "bytes", "bits"];
const AFTER: [&str; 22] = [
    "octets", "byte", "bit", "bps", "kb", "mb", "gb", "rate", "traffic", "av", "max", "peak",
    "packets", "pkt", "pck", "err", "drop", "discards", "cmp", "ucast", "nucast", "fifo",
];
const JOINTS: [char; 6] = [' ', '_', '-', ':', '.', ','];

/// A word for a direction within a name.
pub struct Mention<'a> {
    /// Its place in [`DIRECTIONS`].
    pub direction: usize,
    family: usize,
    pub before: &'a str,
    pub after: &'a str,
}

impl Mention<'_> {
    /// What the name of the other direction has too.
    pub fn key(&self) -> String {
        format!("{}\0{}\0{}", self.family, self.before, self.after)
    }

    /// The name without the word.
    pub fn rest(&self) -> String {
        let unbracketed =
            (self.before.strip_suffix(['(', '['])).zip(self.after.strip_prefix([')', ']']));
        let (before, after) = unbracketed.unwrap_or((self.before, self.after));
        if before.is_empty() || before.ends_with(std::path::is_separator) {
            let is_joint = |letter| JOINTS.contains(&letter) || std::path::is_separator(letter);
            format!("{before}{}", after.trim_start_matches(is_joint))
        } else if after.starts_with(char::is_alphanumeric) {
            format!("{before}{after}")
        } else {
            format!("{}{after}", before.trim_end_matches(JOINTS))
        }
    }
}

/// The words for a direction in a name, the likeliest first.
pub fn mentions(name: &str) -> Vec<Mention<'_>> {
    let lower = name.to_ascii_lowercase();
    let mut all = Vec::new();
    for (family, sides) in FAMILIES.iter().enumerate() {
        for (direction, words) in sides.iter().enumerate() {
            for (at, word) in words.iter().flat_map(|word| lower.match_indices(word)) {
                let end = at + word.len();
                let starts = is_edge(name, at) || BEFORE.iter().any(|it| lower[..at].ends_with(it));
                let ends =
                    is_edge(name, end) || AFTER.iter().any(|it| lower[end..].starts_with(it));
                if starts && ends {
                    all.push(Mention {
                        direction,
                        family,
                        before: &name[..at],
                        after: &name[end..],
                    });
                }
            }
        }
    }
    all.sort_by_key(|mention| (mention.family, Reverse(mention.before.len())));
    all
}

/// Whether one word ends here or another starts, as between `HC` and `In`.
fn is_edge(name: &str, at: usize) -> bool {
    let mut later = name[at..].chars();
    let Some((last, next)) = name[..at].chars().next_back().zip(later.next()) else { return true };
    let is_hump = last.is_lowercase() || later.next().is_some_and(char::is_lowercase);
    !last.is_alphabetic() || !next.is_alphabetic() || (next.is_uppercase() && is_hump)
}

/// One way to take an item for a direction of a link.
pub struct Reading<T> {
    pub direction: usize,
    /// What the other direction has too.
    pub key: String,
    /// What the two would be together.
    pub link: T,
}

/// Two items by their places, the inbound one first, and what they are together.
pub struct Pair<T> {
    pub places: [usize; 2],
    pub link: T,
}

/// The pairs among items that have these readings, the likeliest first. Where two items could be the
/// other direction of a third, nothing is guessed.
pub fn pairs<T>(readings: Vec<Vec<Reading<T>>>) -> Vec<Pair<T>> {
    let mut by_key = HashMap::<String, [Vec<usize>; 2]>::new();
    for (place, own) in readings.iter().enumerate() {
        for reading in own {
            by_key.entry(reading.key.clone()).or_default()[reading.direction].push(place);
        }
    }
    let mut is_paired = vec![false; readings.len()];
    let mut all = Vec::new();
    for Reading { key, link, .. } in readings.into_iter().flatten() {
        let [inbound, outbound] = &by_key[&key];
        if let (&[inbound], &[outbound]) = (&inbound[..], &outbound[..])
            && inbound != outbound
            && !is_paired[inbound]
            && !is_paired[outbound]
        {
            is_paired[inbound] = true;
            is_paired[outbound] = true;
            all.push(Pair { places: [inbound, outbound], link });
        }
    }
    all
}

/// The places of each pair, and of each item that is in none, in the order of the items.
pub fn with_singles<T>(pairs: Vec<Pair<T>>, items: usize) -> Vec<(Vec<usize>, Option<T>)> {
    let mut is_single = vec![true; items];
    let mut all = Vec::new();
    for Pair { places, link } in pairs {
        for place in places {
            is_single[place] = false;
        }
        all.push((places.to_vec(), Some(link)));
    }
    all.extend((0..items).filter(|&place| is_single[place]).map(|place| (vec![place], None)));
    all.sort_by_key(|(places, _)| places.iter().min().copied());
    all
}
