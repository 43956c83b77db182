//! Figures and sentences as people read them.

use crate::load::packets::PacketReplay;
use crate::queue::Kind;
use crate::units::{Unit, show_number, show_time};

/// Rarer shares than this have too many zeros to read as a percentage.
const LOG10_RAREST_PERCENT: f64 = -6.0;

/// A share as a percentage, with two significant digits where it is small.
pub(crate) fn percent(share: f64) -> String {
    let size = 100.0 * share.abs();
    let decimals = if size > 0.0 { (1.0 - size.log10().floor()).clamp(0.0, 4.0) } else { 0.0 };
    // What is nearly all must not read as all.
    let decimals = if (99.0..100.0).contains(&size) { 2 } else { decimals as usize };
    format!("{:.decimals$} %", 100.0 * share)
}

/// A share that the user chose, such as a target, with all the digits that it is likely to have.
pub(crate) fn chosen_share(share: f64) -> String {
    if share > 0.0 && share.log10() < LOG10_RAREST_PERCENT {
        return show_number(share);
    }
    let digits = format!("{:.7}", 100.0 * share);
    format!("{} %", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// A share that was found, from its logarithm, for use in a sentence.
pub(crate) fn found_share(log10: f64) -> String {
    match log10.min(0.0) {
        f64::NEG_INFINITY => "0 %".into(),
        ..LOG10_RAREST_PERCENT => probability(log10),
        log10 => format!("{:.*} %", (-log10.floor()) as usize, 10f64.powf(log10 + 2.0)),
    }
}

/// A probability to three digits, from its logarithm, so that none underflows.
pub(crate) fn probability(log10: f64) -> String {
    match log10.min(0.0) {
        f64::NEG_INFINITY => "0".into(),
        log10 @ ..-2.0 => scientific(log10, 2),
        log10 => format!("{:.*}", if log10 < -1.0 { 4 } else { 3 }, 10f64.powf(log10)),
    }
}

/// A ratio to two or three digits, from its logarithm.
pub(crate) fn ratio(log10: f64) -> String {
    match log10 {
        -2.0..3.0 => format!("{:.*}", (1.0 - log10.floor()).max(0.0) as usize, 10f64.powf(log10)),
        _ => scientific(log10, 1),
    }
}

fn scientific(log10: f64, decimals: usize) -> String {
    // Digits that would round up to 10 move to the next power.
    let rounds_to_ten = 10.0 - 0.5 * 0.1f64.powi(decimals as i32);
    let exponent = (log10 + 1.0 - rounds_to_ten.log10()).floor();
    format!("{:.decimals$}e{exponent}", 10f64.powf(log10 - exponent))
}

/// The kind of an answer, with its standard error where it has one.
pub(crate) fn kind(kind: Kind, relative_error: Option<f64>) -> String {
    match relative_error {
        Some(error) => format!("{kind}, standard error {}", percent(error)),
        None => kind.to_string(),
    }
}

/// When the queue is looked at.
pub(crate) fn horizon(seconds: Option<f64>) -> String {
    seconds.map_or("the steady state".into(), |time| {
        format!("{} after an empty start", show_time(time))
    })
}

/// A count with its thousands set off, and its noun.
pub(crate) fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// As in "998 of 1,000 links".
pub(crate) fn some_of(some: usize, all: usize, noun: &str) -> String {
    format!("{} of {}", grouped(some as u64), count(all as u64, noun))
}

pub(crate) fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// A price, in whatever currency the user gave, with cents only if it has some.
pub(crate) fn money(price: f64) -> String {
    let cents = (100.0 * price).round() as u64;
    match cents % 100 {
        0 => grouped(cents / 100),
        rest => format!("{}.{rest:02}", grouped(cents / 100)),
    }
}

/// The cost of some orders, which lacks those that nothing on offer is enough for.
pub(crate) fn cost_of_orders(cost: f64, unpriced: usize) -> String {
    money(cost) + if unpriced > 0 { " or more" } else { "" }
}

/// A change as a whole percentage with its sign.
pub(crate) fn signed_percent(change: f64) -> String {
    // Adding zero takes the sign off a negative zero.
    format!("{:+} %", (100.0 * change).round() + 0.0)
}

/// Only bytes and bits take prefixes, so the figures of other units can be long. These forms set
/// off their thousands.
impl Unit {
    pub(crate) fn rate(&self, rate: f64) -> String {
        with_groups(self.show_rate(rate))
    }

    pub(crate) fn amount(&self, amount: f64) -> String {
        with_groups(self.show_amount(amount))
    }

    /// Like [`rounded_up`] for a rate, which for bytes is shown in bit/s.
    pub(crate) fn rate_rounded_up(&self, rate: f64) -> f64 {
        let bits = if *self == Unit::bytes() { 8.0 } else { 1.0 };
        rounded_up(rate * bits) / bits
    }
}

/// A size raised to the four digits that are shown, so that the figure shown is enough too.
pub(crate) fn rounded_up(size: f64) -> f64 {
    let last_digit = 10f64.powf(size.log10().floor() - 3.0);
    if size > 0.0 { (size / last_digit * (1.0 - 1e-12)).ceil() * last_digit } else { size }
}

fn with_groups(figure: String) -> String {
    match figure.split_once(' ').and_then(|(digits, name)| Some((digits.parse().ok()?, name))) {
        Some((whole, name)) => format!("{} {name}", grouped(whole)),
        None => figure,
    }
}

/// The packets' median delay, its 99th percentile and the worst.
pub(crate) fn delays(met: &PacketReplay) -> [String; 3] {
    [met.median_delay, met.p99_delay, met.worst_delay].map(|delay| cell(delay, show_time))
}

/// Text with a capital letter.
pub(crate) fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).collect()
}

/// A clause as a sentence.
pub(crate) fn sentence(clause: &str) -> String {
    capitalized(clause.trim_end_matches('.')) + "."
}

/// A cell of a table, which is empty if there is no figure.
pub(crate) fn cell(figure: Option<f64>, show: impl Fn(f64) -> String) -> String {
    figure.map(show).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_shown_at_any_size() {
        let shown = [0.3, -0.5, -1.5, 9.9999e-7f64.log10(), -4546.447].map(probability);
        assert_eq!(shown, ["1.000", "0.316", "0.0316", "1.00e-6", "3.57e-4547"]);
        assert_eq!(Unit::new("requests").rate(5_769_820.0), "5,769,820 requests/s");
        assert_eq!([0.0031, 0.25, 0.9962].map(percent), ["0.31 %", "25 %", "99.62 %"]);
    }

    #[test]
    fn a_share_in_a_sentence_is_a_percentage_while_that_is_easy_to_read() {
        let chosen = [0.9, 0.999, 1e-3, 1e-6, 2.5e-9].map(chosen_share);
        assert_eq!(chosen, ["90 %", "99.9 %", "0.1 %", "0.0001 %", "2.5e-9"]);
        let found = [0.2, -0.5, -4.5, -7.0, f64::NEG_INFINITY].map(found_share);
        assert_eq!(found, ["100 %", "31.6 %", "0.00316 %", "1.00e-7", "0 %"]);
    }
}
