//! Keeps folders, users and addresses off a page, which is made to be sent on.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};
use std::net::{IpAddr, SocketAddr};

use crate::present::words::capitalized;
use crate::text::show_text;

/// What stands for a network address.
const ADDRESS: &str = "ADDRESS";

/// What a page shows in place of the paths and URLs that name inputs in rows and messages.
#[derive(Debug, Clone, Default)]
pub(crate) struct Aliases {
    by_name: HashMap<String, String>,
    /// The lengths of those names. A fleet has thousands of names, and few lengths.
    lengths: BTreeSet<usize>,
    uses: HashMap<String, usize>,
}

impl Aliases {
    /// Shows `alias` in place of `name`. An alias that is taken gets a number.
    pub fn add(&mut self, name: &str, alias: &str) {
        if self.by_name.contains_key(name) {
            return;
        }
        let uses = self.uses.entry(alias.into()).or_default();
        *uses += 1;
        let alias = if *uses == 1 { alias.into() } else { format!("{alias} ({uses})") };
        // A bare name gives nothing away, and may be a word that the page uses too.
        if name.contains(std::path::is_separator) {
            // A name may start a sentence.
            for spelling in [name.to_owned(), show_text(name), capitalized(&show_text(name))] {
                self.lengths.insert(spelling.len());
                self.by_name.insert(spelling, show_text(&alias));
            }
        }
    }

    pub(super) fn apply<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.by_name.is_empty() || !text.contains(std::path::is_separator) {
            return text.into();
        }
        let mut shown = String::with_capacity(text.len());
        let mut rest = text;
        while let Some(letter) = rest.chars().next() {
            let starts_word = !shown.ends_with(char::is_alphanumeric);
            if starts_word && let Some((alias, after)) = self.longest_at(rest) {
                shown += alias;
                rest = after;
            } else {
                shown.push(letter);
                rest = &rest[letter.len_utf8()..];
            }
        }
        shown.into()
    }

    /// The alias of the longest name that starts a text, and what follows that name.
    fn longest_at<'a>(&self, text: &'a str) -> Option<(&str, &'a str)> {
        self.lengths.range(..=text.len()).rev().find_map(|&length| {
            let (name, after) = text.split_at_checked(length)?;
            let alias = self.by_name.get(name)?;
            (!after.starts_with(char::is_alphanumeric)).then_some((alias.as_str(), after))
        })
    }
}

/// The same text with no IP or MAC address.
pub(super) fn without_addresses(text: &str) -> String {
    let is_outside = |c: char| !(c.is_ascii_alphanumeric() || ".:-".contains(c));
    let shown = |piece: &str| {
        let word = piece.trim_end_matches(is_outside);
        // An address may end a clause or a sentence.
        let address =
            [word, word.trim_end_matches(['.', ':'])].into_iter().find(|it| is_address(it));
        address.map_or(piece.into(), |address| piece.replacen(address, ADDRESS, 1))
    };
    text.split_inclusive(is_outside).map(shown).collect()
}

fn is_address(word: &str) -> bool {
    let digits = word.replace([':', '-', '.'], "");
    let has_groups = |marks: &[char], size| word.split(marks).all(|group| group.len() == size);
    let is_mac = digits.len() == 12
        && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
        && (has_groups(&[':', '-'], 2) || has_groups(&['.'], 4));
    is_mac || word.parse::<IpAddr>().is_ok() || word.parse::<SocketAddr>().is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_replaced_whole_and_its_twin_is_numbered() {
        let mut aliases = Aliases::default();
        aliases.add("/home/ann/eth0.csv", "eth0.csv");
        aliases.add("/home/bob/eth0.csv", "eth0.csv");
        aliases.add("bit/s", "s");
        let text = "/home/bob/eth0.csv: in is 5 Mbit/s, as in '/home/ann/eth0.csv'.";
        assert_eq!(aliases.apply(text), "eth0.csv (2): in is 5 Mbit/s, as in 'eth0.csv'.");
    }

    #[test]
    fn addresses_go_and_figures_and_times_stay() {
        let text = "--src 192.0.2.0/24 to 2001:db8::, in{at=\"192.0.2.9:161\"} 02:00:5e:00:53:01.";
        let shown = "--src ADDRESS/24 to ADDRESS, in{at=\"ADDRESS\"} ADDRESS.";
        assert_eq!(without_addresses(text), shown);
        let figures = "1.5 GB from 2025-03-01T10:00:00 to 12:30:00, seed 123456789012";
        assert_eq!(without_addresses(figures), figures);
    }
}
