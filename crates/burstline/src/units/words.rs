//! The words for times, amounts and rates. Options and files both take them from here.

use super::{DAY, Unit, WEEK, YEAR};

/// The seconds in each unit of time, and its spellings. A lone `m` could be minutes or months.
const TIMES: [(f64, &[&str]); 9] = [
    (1e-9, &["ns", "nsec", "nanos", "nanosecond", "nanoseconds"]),
    // The micro sign and the Greek letter look alike.
    (1e-6, &["us", "µs", "μs", "usec", "micros", "microsecond", "microseconds"]),
    (1e-3, &["ms", "msec", "millis", "millisecond", "milliseconds"]),
    (1.0, &["s", "sec", "secs", "second", "seconds"]),
    (60.0, &["min", "mins", "minute", "minutes"]),
    (3600.0, &["h", "hr", "hour", "hours"]),
    (DAY, &["d", "day", "days"]),
    (WEEK, &["w", "week", "weeks"]),
    (YEAR, &["y", "year", "years"]),
];

/// What traffic is counted in, and its spellings.
const NOUNS: [(&str, &[&str]); 4] = [
    ("bytes", &["bytes", "byte", "octets", "octet", "byt"]),
    ("bits", &["bits", "bit"]),
    ("packets", &["packets", "packet", "pkts", "pkt", "pck"]),
    ("requests", &["requests", "reqs", "req"]),
];

/// The size of each prefix, and its spellings. Grafana writes `Mil`, `Bil` and `Tri`.
const PREFIXES: [(u64, &[&str]); 11] = [
    (1, &[""]),
    (1000, &["k", "kilo"]),
    (1000_u64.pow(2), &["m", "mega", "mil"]),
    (1000_u64.pow(3), &["g", "giga", "bil"]),
    (1000_u64.pow(4), &["t", "tera", "tri"]),
    (1000_u64.pow(5), &["p", "peta"]),
    (1 << 10, &["ki", "kibi"]),
    (1 << 20, &["mi", "mebi"]),
    (1 << 30, &["gi", "gibi"]),
    (1 << 40, &["ti", "tebi"]),
    (1 << 50, &["pi", "pebi"]),
];

fn look_up<T: Copy>(table: &[(T, &[&str])], word: &str) -> Option<T> {
    let is_word = |spelling: &&str| spelling.eq_ignore_ascii_case(word);
    table.iter().find(|(_, spellings)| spellings.iter().any(is_word)).map(|entry| entry.0)
}

fn prefix(word: &str) -> Option<f64> {
    look_up(&PREFIXES, word).map(|size| size as f64)
}

/// The seconds in a unit of time, in any letter case.
pub(crate) fn seconds_in(word: &str) -> Option<f64> {
    look_up(&TIMES, word)
}

/// The size and the unit of an amount such as `kB`, `Mbit` or `packets`. A bare prefix has no unit.
pub(crate) fn amount_in(word: &str) -> Option<(f64, Option<Unit>)> {
    let lower = word.to_ascii_lowercase().replace(' ', "");
    for (unit, spellings) in NOUNS {
        let size = spellings.iter().find_map(|noun| prefix(lower.strip_suffix(noun)?));
        if let Some(size) = size {
            return Some((size, Some(Unit::new(unit))));
        }
    }
    // Only the case of this letter tells bytes from bits.
    if let Some(size) = lower.strip_suffix('b').and_then(prefix) {
        let unit = if word.ends_with('B') { Unit::bytes() } else { Unit::bits() };
        return Some((size, Some(unit)));
    }
    // A lone `m` is more likely to be minutes than millions.
    prefix(&lower).filter(|_| word != "m").map(|size| (size, None))
}

/// The amount and the seconds in a rate such as `Mbit/s`, `req/min`, `Gbps` or `kpps`.
pub(crate) fn split_rate(text: &str) -> Option<(String, f64)> {
    if let Some((amount, time)) = text.split_once('/') {
        let amount = amount.trim();
        let seconds = seconds_in(time.trim())?;
        // Before a stroke, `p` is packets.
        return match amount.strip_suffix(['p', 'P']).filter(|size| prefix(size).is_some()) {
            Some(size) => Some((format!("{size}packets"), seconds)),
            None => Some((amount.to_owned(), seconds)),
        };
    }
    let (size, ending) = text.split_at_checked(text.len().checked_sub(3)?)?;
    let noun = match &*ending.to_ascii_lowercase() {
        // MBPS is Mbps in capitals, where MBps is bytes.
        "bps" if ending.starts_with('B') && ending != "BPS" => "bytes",
        "bps" => "bits",
        "pps" if matches!(size, "" | "k" | "K" | "m" | "M") => "packets",
        "rps" | "qps" if size.is_empty() => "requests",
        _ => return None,
    };
    prefix(size.trim())?;
    Some((format!("{size}{noun}"), 1.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Effort, Input, ReadOptions, Trace, parse_time};

    fn read(table: String) -> Trace {
        let input = Input::bytes("table", table);
        Trace::from_inputs(&[input], &ReadOptions::default(), &Effort::default()).unwrap()
    }

    #[test]
    fn options_and_files_take_the_same_words_for_time() {
        for (seconds, spellings) in TIMES {
            for word in spellings {
                assert_eq!(parse_time(&format!("1{word}")), Ok(seconds), "{word}");
                let in_title = read(format!("time ({word}),bytes\n0,5\n1,4\n2,6\n"));
                let in_cells = read(format!("time,bytes\n0 {word},5\n1 {word},4\n2 {word},6\n"));
                assert_eq!([in_title.slot(), in_cells.slot()], [seconds; 2], "{word}");
            }
        }
    }

    #[test]
    fn options_and_files_take_the_same_words_for_amounts_and_rates() {
        let nouns = NOUNS.iter().flat_map(|noun| noun.1);
        let prefixes = PREFIXES.iter().flat_map(|prefix| prefix.1);
        let amounts = nouns.map(|noun| format!("k{noun}"));
        let amounts = amounts.chain(prefixes.map(|prefix| format!("{prefix}B")));
        let first_of = |word: &str| {
            let trace = read(format!("time,in\n0,5 {word}\n1,4 {word}\n2,6 {word}\n"));
            (trace.unit().clone(), trace.amounts()[0])
        };
        for word in amounts {
            let (unit, amount) = first_of(&word);
            assert_eq!(unit.parse_amount(&format!("5{word}")), Ok(amount), "{word}");
        }
        for word in ["Mbit/s", "mbps", "MBps", "MBPS", "kpps", "kp/s", "qps", "GB/week"] {
            let (unit, amount) = first_of(word);
            let rate = unit.parse_rate(&format!("5{word}")).unwrap();
            assert!((rate / amount - 1.0).abs() < 1e-12, "{word}");
        }
    }
}
