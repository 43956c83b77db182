//! Units as they are written in cells, in the names of columns and in the option `unit`.

use super::ReadOptions;
use super::bytes::encoding::UNREADABLE;
use crate::error::{Result, Setting, refuse};
use crate::units::{Unit, amount_in, seconds_in, split_rate};

/// No unit in a name has more bytes than this.
const LONGEST_UNIT: usize = 12;

/// What may stand before a unit with nothing between them, as in `InAveragebps` or `rxbytes`. They
/// are listed so that `Peakbps` is not read as kbps.
const QUALIFIERS: [&str; 13] = [
    "average", "avg", "mean", "minimum", "min", "maximum", "max", "peak", "total", "in", "out",
    "rx", "tx",
];

/// What a written number must be multiplied by, and what it then counts.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Scale {
    pub factor: f64,
    pub unit: Option<Unit>,
    /// The product is per second.
    pub is_rate: bool,
}

impl Default for Scale {
    fn default() -> Self {
        Self { factor: 1.0, unit: None, is_rate: false }
    }
}

impl Scale {
    pub fn of(unit: Unit) -> Self {
        Self { unit: Some(unit), ..Self::default() }
    }

    /// Reads a unit such as `kB`, `Mbit/s`, `req/min`, `pps` or a bare `M`.
    pub fn parse(text: &str) -> Option<Self> {
        let text = text.trim();
        if let Some((amount, seconds)) = split_rate(text) {
            let (size, unit) = amount_in(&amount)?;
            return Some(Self { factor: size / seconds, unit, is_rate: true });
        }
        let (factor, unit) = amount_in(text).filter(|_| !text.is_empty())?;
        Some(Self { factor, unit, is_rate: false })
    }

    /// The unit that a column's name gives, as in `In (Mbit/s)`, `rx_bytes` or `bitsPerSecond`.
    pub fn in_name(name: &str) -> Self {
        let words = words_of(name);
        let lower: Vec<String> = words.iter().map(|word| word.to_lowercase()).collect();
        let per = lower
            .windows(2)
            .find_map(|pair| seconds_in(&pair[1]).filter(|_| matches!(&*pair[0], "per" | "/")));
        let named = words.iter().rev().find_map(|word| {
            // `size_kb` may be bytes or bits, and a lone letter may be anything.
            let is_unclear = matches!(&**word, "kb" | "mb" | "gb" | "b")
                || (word == "B" && per.is_none() && !name.contains("(B)") && !name.contains("[B]"));
            Self::parse(word).or_else(|| Self::after_qualifier(word)).filter(|scale| {
                scale.unit.is_some() && (!is_unclear || (per.is_some() && name.contains("b/")))
            })
        });
        let mut scale = named.unwrap_or_default();
        if let Some(seconds) = per.filter(|_| !scale.is_rate) {
            scale = Self { factor: scale.factor / seconds, is_rate: true, ..scale };
        }
        const RATES: [&str; 6] = ["rate", "irate", "bitrate", "throughput", "bandwidth", "speed"];
        scale.is_rate |= lower.iter().any(|word| RATES.contains(&&**word));
        scale
    }

    /// The unit at the end of a word such as `Averagebps`.
    fn after_qualifier(word: &str) -> Option<Self> {
        QUALIFIERS.iter().find_map(|qualifier| {
            let (start, unit) = word.split_at_checked(qualifier.len())?;
            // A shorter ending, as in `inb`, may be anything.
            Self::parse(unit).filter(|_| start.eq_ignore_ascii_case(qualifier) && unit.len() > 2)
        })
    }

    /// This scale, found in a file, with the option `unit` applied. Bytes and bits are converted.
    pub fn with_option(self, options: &ReadOptions) -> Result<Self> {
        let Some(text) = options.unit.as_deref().filter(|_| !options.count) else {
            return Ok(self);
        };
        let given = Self::parse(text).filter(|given| given.unit.is_some()).unwrap_or_else(|| {
            let rate =
                text.split_once('/').and_then(|(name, time)| Some((name, seconds_in(time)?)));
            let (name, seconds) = rate.unwrap_or((text, 1.0));
            Self { factor: seconds.recip(), unit: Some(Unit::new(name)), is_rate: rate.is_some() }
        });
        let is_rate = self.is_rate || given.is_rate;
        match (&self.unit, &given.unit) {
            (Some(own), Some(wanted)) => match own.measured_in(wanted) {
                Some(ratio) if given.factor == 1.0 || given.factor == self.factor => {
                    Ok(Self { factor: self.factor * ratio, is_rate, ..given })
                }
                None if own.bits_each().or(wanted.bits_each()).is_none() => {
                    Ok(Self { unit: given.unit, is_rate, ..self })
                }
                _ => refuse!(
                    BadOption,
                    "the file says that it is in {own}, which {} contradicts; leave out {}",
                    Setting::Unit.set_to(text),
                    Setting::Unit
                ),
            },
            _ if given.is_rate => Ok(given),
            _ => Ok(Self { factor: self.factor * given.factor, is_rate, ..given }),
        }
    }
}

/// The words of a name, split at punctuation and where `camelCase` starts one. `/` is a word.
pub(super) fn words_of(name: &str) -> Vec<String> {
    let is_letter = |c: char| c.is_alphanumeric() || c == '/' || c == UNREADABLE;
    let is_unit = |text: &str| Scale::parse(text).is_some_and(|scale| scale.unit.is_some());
    let mut words = Vec::new();
    for part in without_nodes(name).replace('/', " / ").split(|c| !is_letter(c)) {
        let mut start = 0;
        for (before, (at, letter)) in part.chars().zip(part.char_indices().skip(1)) {
            let is_hump = before.is_lowercase() && letter.is_uppercase();
            if is_hump && (part.len() - start > LONGEST_UNIT || !is_unit(&part[start..])) {
                // The k of rxkB belongs to the unit.
                let is_in_unit = part[start..].ends_with("kB") && at + 1 == part.len();
                let at = at - usize::from(is_in_unit);
                words.push(mended(&part[start..at]));
                start = at;
            } else if before == UNREADABLE && stands_alone(&part[at..]) {
                words.push(mended(&part[start..at]));
                start = at;
            }
        }
        words.push(mended(&part[start..]));
    }
    words.retain(|word| !word.is_empty());
    words
}

/// Whether this is a unit that ends no word, so that an unreadable byte before it was a no-break
/// space. `Mbit` and `ms` are such units, and the ends of `Débit` and `Accès` are not.
fn stands_alone(end: &str) -> bool {
    let has_prefix = |scale: Scale| scale.unit.is_some() && scale.factor > 1.0;
    (2..=LONGEST_UNIT).contains(&end.len())
        && (Scale::parse(end).is_some_and(has_prefix) || seconds_in(end).is_some())
}

/// A word without a no-break space that could not be read, or with its micro sign.
pub(super) fn mended(word: &str) -> String {
    match word.strip_prefix(UNREADABLE) {
        Some("s" | "sec") => "µs".into(),
        _ => word.trim_end_matches(UNREADABLE).into(),
    }
}

/// What follows the nodes in a name like `GB>ID (Mbit/s)`, or else the whole name. A node is no
/// unit, time or identifier, whatever it is called.
fn without_nodes(name: &str) -> &str {
    let (pair, rest) = name.split_at(name.find(['(', '[']).unwrap_or(name.len()));
    let is_node = |node: &str| {
        let node = node.trim().trim_end_matches('-').trim_end();
        !node.is_empty() && node.chars().all(|c| c.is_alphanumeric() || "-_.".contains(c))
    };
    let is_pair = pair.split_once(['>', '→']).is_some_and(|(source, target)| {
        // With spaces and a number, as in `bytes > 0`, it is a comparison.
        is_node(source)
            && is_node(target)
            && !(target.starts_with(' ') && target.trim().parse::<f64>().is_ok())
    });
    if is_pair { rest } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parts(scale: Scale) -> (f64, String, bool) {
        (scale.factor, scale.unit.unwrap_or_default().to_string(), scale.is_rate)
    }

    #[test]
    fn units_are_found_in_the_names_of_columns() {
        for (name, factor, unit, is_rate) in [
            ("In (Mbit/s)", 1e6, "bits", true),
            ("rx_bytes", 1.0, "bytes", false),
            ("ifHCInOctets", 1.0, "bytes", false),
            ("bitsPerSecond", 1.0, "bits", true),
            ("rxkB/s", 1e3, "bytes", true),
            ("out MBps", 1e6, "bytes", true),
            ("OUT MBPS", 1e6, "bits", true),
            ("Volume [KiB]", 1024.0, "bytes", false),
            ("requests per minute", 1.0 / 60.0, "requests", true),
            ("kpps", 1e3, "packets", true),
            ("InAveragebps", 1.0, "bits", true),
            ("OutPeakbps", 1.0, "bits", true),
            ("Maximumbps", 1.0, "bits", true),
            ("rxmbps", 1e6, "bits", true),
            ("Link B", 1.0, "units", false),
            ("size_kb", 1.0, "units", false),
            ("GeneratedTokens", 1.0, "units", false),
        ] {
            assert_eq!(parts(Scale::in_name(name)), (factor, unit.into(), is_rate), "{name}");
        }
    }

    #[test]
    fn the_unit_option_fills_in_or_converts_but_never_contradicts() {
        let with = |name: &str, unit: &str| {
            let options = ReadOptions { unit: Some(unit.into()), ..ReadOptions::default() };
            Scale::in_name(name).with_option(&options).map(parts).ok()
        };
        assert_eq!(with("value", "Mbit/s"), Some((1e6, "bits".into(), true)));
        assert_eq!(with("value", "tokens"), Some((1.0, "tokens".into(), false)));
        assert_eq!(with("kB", "bits"), Some((8e3, "bits".into(), false)));
        assert_eq!(with("bytes", "requests"), None);
        assert_eq!(with("bytes", "MB"), None);
    }
}
