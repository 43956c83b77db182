//! What a file says of its table in titles, comments and neighbouring keys: a unit, a step, a date.

use super::date::unambiguous_moment;
use super::durations::exactly;
use super::number::split;
use crate::read::quantity::{Scale, words_of};
use crate::trace::clock::{Nanos, SECOND, to_nanos};
use crate::units::seconds_in;

const UNIT_KEYS: [&str; 4] = ["vertical label", "units", "unit", "y-axis"];
const STEP_KEYS: [&str; 7] = [
    "step",
    "interval",
    "period",
    "resolution",
    "granularity",
    "sample interval",
    "polling interval",
];
/// A line with one of these words gives the port's size, not the unit of the table.
const CAPACITY_WORDS: [&str; 5] = ["speed", "capacity", "limit", "threshold", "percentile"];

pub struct Stated {
    /// Each title, and each key with its value.
    lines: Vec<String>,
    pub scale: Option<Scale>,
    pub step: Option<Nanos>,
    /// The first date.
    pub date: Option<Nanos>,
}

impl Stated {
    /// Of several `fields` that say the same thing, the first counts.
    pub fn new<'a>(
        titles: impl Iterator<Item = &'a Vec<String>> + Clone,
        fields: &'a [(String, String)],
    ) -> Self {
        let mut cells = titles.clone().flatten().chain(fields.iter().map(|field| &field.1));
        let date = cells.find_map(|cell| unambiguous_moment(cell.as_bytes()));
        let mut lines: Vec<String> =
            titles.map(|cells| cells.join(" ").trim().to_owned()).collect();
        let values = |keys: &[&str]| -> Vec<String> {
            let is_wanted = |key: &str| keys.contains(&&*last_key(key).to_lowercase());
            let of_fields =
                fields.iter().filter(|field| is_wanted(&field.0)).map(|field| &*field.1);
            let of_titles = lines.iter().filter_map(|line| value_in(line, keys));
            of_fields.chain(of_titles).map(str::to_owned).collect()
        };
        let step = values(&STEP_KEYS).iter().find_map(|value| length_of(value));
        let scale = values(&UNIT_KEYS).iter().find_map(|value| unit_of(value));
        let scale = scale.or_else(|| unit_in_parts(fields)).or_else(|| only_unit_in(&lines));
        lines.extend(fields.iter().map(|(key, value)| format!("{key} {value}")));
        Self { lines, scale, step, date }
    }

    pub fn says(&self, words: &str) -> bool {
        words.is_empty() || self.lines.iter().any(|line| line.contains(words))
    }

    /// What follows these words in the first line that starts with them.
    pub fn after(&self, words: &str) -> Option<&str> {
        self.lines.iter().find_map(|line| line.strip_prefix(words))
    }
}

/// The end of a key such as `meta.step`.
pub fn last_key(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

/// The rest of a line such as `Step: 300` or `unit=bytes`.
fn value_in<'a>(line: &'a str, keys: &[&str]) -> Option<&'a str> {
    const MARKS: [char; 3] = [' ', ':', '='];
    keys.iter().find_map(|key| {
        let (start, rest) = line.split_at_checked(key.len())?;
        (start.eq_ignore_ascii_case(key) && rest.starts_with(MARKS))
            .then(|| rest.trim_matches(MARKS))
    })
}

/// A unit that stands alone, such as `kB`, `Bits/Second` or `bits per second`.
pub fn unit_of(text: &str) -> Option<Scale> {
    let scale = Scale::parse(text).unwrap_or_else(|| Scale::in_name(text));
    (scale.unit.is_some() || scale.is_rate).then_some(scale)
}

/// A unit that is given as a list of an amount and a time, each with its name, as Datadog does.
fn unit_in_parts(fields: &[(String, String)]) -> Option<Scale> {
    let parts = fields.iter().filter(|field| field.0 == "unit.name").map(|field| &*field.1);
    unit_of(&parts.collect::<Vec<_>>().join(" per "))
}

/// The unit that the titles give, as in `Traffic (kB)` or `Uplink, Mbit/s`, if they give only one.
fn only_unit_in(titles: &[String]) -> Option<Scale> {
    let in_title = |title: &String| {
        let scale = Scale::in_name(title);
        let words = words_of(title);
        let is_unit = |word: &String| Scale::parse(word).is_some_and(|own| own.unit == scale.unit);
        let at = words.iter().rposition(is_unit).filter(|_| scale.unit.is_some())?;
        let before = words[..at].last().map_or("", String::as_str);
        let is_per = words.get(at + 1).is_some_and(|next| next == "/" || next == "per");
        let is_plain = is_per
            || Scale::parse(&words[at]).is_some_and(|own| own.is_rate)
            || before == "in"
            || ["(", "["].iter().any(|open| title.contains(&format!("{open}{}", words[at])));
        // After a number, as in 10 Gbit/s, a unit is that number's alone.
        let is_figure = !before.is_empty()
            && before.bytes().all(|byte| byte.is_ascii_digit())
            && [" ", ":"].iter().any(|gap| title.contains(&format!("{before}{gap}{}", words[at])));
        let is_capacity = words.iter().any(|word| CAPACITY_WORDS.contains(&&*word.to_lowercase()));
        (is_plain && !is_figure && !is_capacity).then_some(scale)
    };
    let mut scales = titles.iter().filter_map(in_title);
    let first = scales.next()?;
    scales.all(|scale| scale == first).then_some(first)
}

/// A length of time such as `300`, `5 min` or `PT5M`.
pub fn length_of(text: &str) -> Option<Nanos> {
    let text = text.strip_prefix("PT").or(text.strip_prefix('P')).unwrap_or(text);
    let (number, unit) = split(text);
    let unit = match unit {
        "" => SECOND,
        "M" | "m" => 60 * SECOND,
        _ => to_nanos(seconds_in(unit)?),
    };
    exactly(number, unit).filter(|&length| length > 0)
}
