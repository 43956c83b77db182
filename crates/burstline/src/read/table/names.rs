//! Finds a column by its name, and tells what a name means.

use super::cells::Kind;
use super::date;
use super::memo::{Form, NameIndex, fold};
use super::shape::Shape;
use crate::error::{Result, Setting, input_error};
use crate::read::ReadAs;
use crate::read::bytes::encoding::require_readable;
use crate::read::quantity::{Scale, words_of};
use crate::units::{Unit, seconds_in};

const TIME_WORDS: [&str; 20] = [
    "clock",
    "time",
    "timestamp",
    "datetime",
    "date",
    "epoch",
    "ts",
    "t",
    "unixtime",
    "timeunix",
    "zeit",
    "zeitstempel",
    "uhrzeit",
    "datum",
    "temps",
    "heure",
    "fecha",
    "hora",
    "tiempo",
    "tijd",
];
const COUNTING_NAMES: [&str; 13] = [
    "no",
    "no.",
    "nr",
    "nr.",
    "#",
    "id",
    "index",
    "idx",
    "row",
    "slot",
    "sample",
    "frame.number",
    "unnamed: 0",
];
/// These may also name a count of something, so they number the rows only if they rise by ones.
const SERIAL_NAMES: [&str; 8] =
    ["cnt", "seq", "sequence", "num", "number", "record", "line", "rownum"];
const IDENTIFIER_NAMES: [&str; 5] = ["itemid", "hostid", "ifindex", "version", "table"];
/// Words that make a time a length, not a moment.
const LENGTHS: [&str; 12] = [
    "response", "request", "delta", "duration", "service", "wait", "taken", "per", "/", "up",
    "down", "latency",
];

/// The words for the time that a poll covers, and those that may stand beside them.
const PERIODS: [&str; 3] = ["period", "interval", "elapsed"];
const BESIDE_PERIODS: [&str; 4] = ["poll", "polling", "sample", "length"];

/// A column, and the text in it that marks the rows of one series.
pub type Label = (usize, String);

pub fn names_a_time(name: &str) -> bool {
    let words: Vec<String> = words_of(&name.to_lowercase())
        .into_iter()
        .chain(words_of(name))
        .map(|word| word.to_lowercase())
        .collect();
    let has = |list: &[&str]| {
        words.iter().any(|word| list.contains(&&**word) && (word != "t" || words.len() <= 4))
    };
    // A week or a year beside other columns labels a row, and seldom tells it from the next.
    let is_label = ["week", "year"].iter().any(|label| name.eq_ignore_ascii_case(label));
    (has(&TIME_WORDS) && (!has(&LENGTHS) || has(&["date"])))
        || (name.len() > 1 && !is_label && seconds_in(name).is_some())
}

/// Whether one of the words of a name is among these.
pub fn has_word(name: &str, wanted: &[&str]) -> bool {
    words_of(name).iter().any(|word| wanted.contains(&&*word.to_lowercase()))
}

pub fn names_a_length(name: &str) -> bool {
    has_word(name, &LENGTHS)
}

/// Whether a name is like `period` or `Poll interval (s)`.
pub fn names_a_period(name: &str) -> bool {
    let words: Vec<String> = words_of(name).iter().map(|word| word.to_lowercase()).collect();
    let is_period = |word: &String| PERIODS.contains(&&**word);
    let fits = |word: &String| {
        is_period(word) || BESIDE_PERIODS.contains(&&**word) || seconds_in(word).is_some()
    };
    words.iter().any(is_period) && words.iter().all(fits)
}

/// The unit of a series of this name.
pub fn scale_in_name(name: &str) -> Scale {
    let lower = name.to_lowercase();
    match &*lower {
        "frame.len" | "frame.cap_len" | "ip.len" | "tcp.len" | "ibyt" | "obyt" => {
            Scale::of(Unit::bytes())
        }
        // CloudWatch's metrics for a machine's traffic.
        "networkin" | "networkout" => Scale::of(Unit::bytes()),
        "ipkt" | "opkt" => Scale::of(Unit::new("packets")),
        // PRTG's raw speeds are in bytes a second, whatever it displays.
        _ if lower.ends_with("(raw)") && lower.contains("traffic") => {
            Scale { is_rate: lower.contains("speed"), ..Scale::of(Unit::bytes()) }
        }
        _ => match (
            lower.strip_prefix("amount (").and_then(|rest| rest.strip_suffix(')')),
            Scale::in_name(name),
        ) {
            (Some(_), Scale { unit: None, is_rate: false, .. }) if name.is_ascii() => {
                Scale::of(Unit::new(&name[8..name.len() - 1]))
            }
            (_, scale) => scale,
        },
    }
}

/// What a column's name suggests that its values are.
pub fn hint_in(name: &str) -> Option<ReadAs> {
    let words: Vec<String> = words_of(name).iter().map(|word| word.to_lowercase()).collect();
    let has = |wanted: &str| words.iter().any(|word| word == wanted);
    let lower = name.to_lowercase();
    let is_snmp = ["ifin", "ifout", "ifhcin", "ifhcout"].iter().any(|start| lower.contains(start))
        && (lower.contains("octets") || lower.contains("pkts"));
    if has("increase") || has("amount") || has("volume") || (has("sum") && words.len() == 1) {
        Some(ReadAs::Amounts)
    } else if is_snmp
        || has("counter")
        || lower.contains("/counters/")
        || lower.ends_with("_total")
        || lower.contains("_total{")
    {
        Some(ReadAs::Counter)
    } else {
        None
    }
}

/// A message that lists more columns than this is too long to read.
const MOST_LISTED: usize = 40;

fn only(columns: &[usize]) -> Option<usize> {
    columns.first().copied().filter(|_| columns.len() == 1)
}

impl Shape {
    /// The column of this name, in any letter case if none has it exactly.
    pub fn named(&self, wanted: &str) -> Option<usize> {
        let index = self.index();
        let folded = fold(wanted);
        (index.find(Form::Exact, wanted).first())
            .or_else(|| index.find(Form::Folded, &folded).first())
            .copied()
            .or_else(|| only(index.find(Form::FoldedBeforeUnit, &folded)))
            .filter(|_| !folded.is_empty())
    }

    fn index(&self) -> &NameIndex {
        self.memo.names.get_or_init(|| NameIndex::new(&self.names))
    }

    pub fn pick(&self, wanted: &str, option: Setting) -> Result<usize> {
        let by_number =
            wanted.parse::<usize>().ok().filter(|number| (1..=self.names.len()).contains(number));
        // A name may be given without its unit.
        let by_stem = only(self.index().find(Form::Stem, &wanted.to_lowercase()));
        let by_leaf = || only(self.index().find(Form::Leaf, wanted));
        let found = self.named(wanted).or(by_number.map(|number| number - 1));
        match found.or(by_stem).or_else(by_leaf) {
            Some(column) if by_number == Some(column + 1) => Ok(column),
            Some(column) => self.require_unique(column, option),
            None => {
                // A label that was meant may have lost its letters.
                if !wanted.is_ascii() {
                    for cell in self.label_columns().iter().flat_map(|&column| self.cells(column)) {
                        require_readable(cell)?;
                    }
                }
                let all: Vec<_> = (0..self.names.len()).collect();
                Err(input_error!(
                    BadOption,
                    "there is no column '{wanted}'; give {} one of {}",
                    option,
                    self.list(&all)
                )
                .with_choices(option, self.selectors(&all)))
            }
        }
    }

    /// Refuses a column that was found by a name which another has too.
    pub fn require_unique(&self, column: usize, option: Setting) -> Result<usize> {
        let alike = self.named_like(column);
        if alike.len() == 1 {
            return Ok(column);
        }
        let list = self.list(alike);
        Err(input_error!(
            Ambiguous,
            "several columns have this name; give {} the number of one: {list}",
            option
        )
        .with_choices(option, self.selectors(alike)))
    }

    fn named_like(&self, column: usize) -> &[usize] {
        self.index().find(Form::Exact, &self.names[column])
    }

    /// The column of values and the labels that the option `column` names: `in`, `eth0`, or both,
    /// as in `in{interface=eth0}` or `in{host=a,interface=eth0}`.
    pub fn series(&self, wanted: &str) -> Result<(Option<usize>, Vec<Label>)> {
        if self.named(wanted).is_none() {
            if let Some(label) = self.label(wanted) {
                return Ok((None, vec![label]));
            }
            let parts = wanted.strip_suffix('}').and_then(|rest| rest.split_once('{'));
            if let Some((value, pairs)) = parts
                && pairs.contains('=')
            {
                let column =
                    if value.is_empty() { None } else { Some(self.pick(value, Setting::Column)?) };
                return Ok((column, self.labels(pairs)?));
            }
        }
        Ok((Some(self.pick(wanted, Setting::Column)?), Vec::new()))
    }

    fn labels(&self, pairs: &str) -> Result<Vec<Label>> {
        let mut labels: Vec<Label> = Vec::new();
        for part in pairs.split(',') {
            let (key, label) = part.split_once('=').unwrap_or(("", part));
            match (self.pick(key.trim(), Setting::Column), labels.last_mut()) {
                (Ok(column), _) => labels.push((column, label.to_owned())),
                // A label may hold a comma of its own.
                (Err(_), Some(last)) => last.1 += &format!(",{part}"),
                (Err(error), None) => return Err(error),
            }
        }
        Ok(labels)
    }

    /// The column of text that has this value, in a table with a row for each series and time.
    fn label(&self, wanted: &str) -> Option<Label> {
        let has = |column: &usize| {
            self.kinds[*column] == Kind::Text && self.cells(*column).contains(&wanted)
        };
        (0..self.kinds.len()).find(has).map(|column| (column, wanted.to_owned()))
    }

    /// What picks a column as the value of an option: its name if that is enough, or its number.
    pub fn selector(&self, column: usize) -> String {
        match &self.names[column] {
            name if self.named(name) == Some(column)
                && !name.contains(['{', '='])
                && self.named_like(column).len() == 1 =>
            {
                name.clone()
            }
            _ => (column + 1).to_string(),
        }
    }

    pub fn selectors(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.selector(column)).collect()
    }

    /// The first of these columns, by number and by name, for a message.
    pub fn list(&self, columns: &[usize]) -> String {
        let show = |&column: &usize| match &*self.names[column] {
            "" => format!("{}", column + 1),
            name => format!("{} '{}'", column + 1, name.chars().take(100).collect::<String>()),
        };
        let more = if columns.len() > MOST_LISTED { ", …" } else { "" };
        columns.iter().take(MOST_LISTED).map(show).collect::<Vec<_>>().join(", ") + more
    }

    /// Whether a column of dates has days, or only times of day.
    pub fn has_dates(&self, column: usize) -> Option<bool> {
        if self.kinds[column] != Kind::Date {
            return None;
        }
        let first = self.cells(column).first().copied()?;
        date::parse(first.as_bytes()).map(|moment| moment.has_date)
    }

    /// Whether a column only numbers the rows.
    pub fn is_counting(&self, column: usize) -> bool {
        let name = self.names[column].to_lowercase();
        let may_count = SERIAL_NAMES.contains(&&*name)
            || (name.is_empty() && column == 0 && self.kinds.len() > 1);
        self.has_header
            && (COUNTING_NAMES.contains(&&*name) || (may_count && self.rises_by_ones(column)))
    }

    /// Whether a column's numbers only say whose row it is, as an item's or a version's do.
    pub fn is_identifier(&self, column: usize) -> bool {
        let name = &self.names[column];
        IDENTIFIER_NAMES.contains(&&*name.to_lowercase())
            || name.starts_with("tags.")
            || words_of(name).last().is_some_and(|word| word.eq_ignore_ascii_case("id"))
    }

    pub fn may_hold_values(&self, column: usize) -> bool {
        let starts_like_one = |cell: &&str| {
            cell.starts_with(|c: char| c.is_ascii_digit()) && cell.matches(['.', ':']).count() < 2
        };
        let is_named = !self.names[column].is_empty();
        (self.kinds[column] == Kind::Empty && is_named)
            || (self.kinds[column] == Kind::Text && self.cells(column).iter().any(starts_like_one))
    }
}
