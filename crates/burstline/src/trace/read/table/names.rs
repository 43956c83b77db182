//! Finds a column by its name, and tells what a name means.

use super::cells::Kind;
use super::date;
use super::shape::Shape;
use crate::error::{Result, Setting, input_error};
use crate::trace::read::quantity::{seconds_in, words_of};

const TIME_WORDS: [&str; 19] = [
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

/// A column, and the text in it that marks the rows of one series.
pub type Label = (usize, String);

pub fn names_a_time(name: &str) -> bool {
    const LENGTHS: [&str; 12] = [
        "response", "request", "delta", "duration", "service", "wait", "taken", "per", "/", "up",
        "down", "latency",
    ];
    let words: Vec<String> = words_of(&name.to_lowercase())
        .into_iter()
        .chain(words_of(name))
        .map(|word| word.to_lowercase())
        .collect();
    let has = |list: &[&str]| {
        words.iter().any(|word| list.contains(&&**word) && (word != "t" || words.len() <= 4))
    };
    (has(&TIME_WORDS) && (!has(&LENGTHS) || has(&["date"])))
        || (name.len() > 1 && seconds_in(name).is_some())
}

/// A message that lists more columns than this is too long to read.
const MOST_LISTED: usize = 40;

impl Shape {
    /// The column of this name, in any letter case if none has it exactly.
    pub fn named(&self, wanted: &str) -> Option<usize> {
        let fold = |name: &str| name.to_lowercase().split_whitespace().collect::<String>();
        let (exact, folded) = (self.names.iter().position(|name| name == wanted), fold(wanted));
        exact
            .or_else(|| self.names.iter().position(|name| fold(name) == folded))
            .or_else(|| {
                let has_unit = |name: &String| {
                    name.split_once(" [").is_some_and(|(name, _)| fold(name) == folded)
                };
                self.names
                    .iter()
                    .position(has_unit)
                    .filter(|_| self.names.iter().filter(|name| has_unit(name)).count() == 1)
            })
            .filter(|_| !folded.is_empty())
    }

    pub fn pick(&self, wanted: &str, option: Setting) -> Result<usize> {
        let by_number =
            wanted.parse::<usize>().ok().filter(|number| (1..=self.names.len()).contains(number));
        // A name may be given without its unit.
        let stem =
            |name: &str| name.split(['(', '[']).next().unwrap_or_default().trim().to_lowercase();
        let stems: Vec<_> = (0..self.names.len())
            .filter(|&c| stem(&self.names[c]) == wanted.to_lowercase())
            .collect();
        match self
            .named(wanted)
            .or(by_number.map(|number| number - 1))
            .or(stems.first().copied().filter(|_| stems.len() == 1))
        {
            Some(column) => Ok(column),
            None => {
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

    /// The column of values and the label that the option `column` names: `in`, `eth0`, or both,
    /// as in `in{interface=eth0}`.
    pub fn series(&self, wanted: &str) -> Result<(Option<usize>, Option<Label>)> {
        let parts = wanted.strip_suffix('}').and_then(|rest| rest.split_once('{'));
        let parts = parts.and_then(|(value, pair)| Some((value, pair.split_once('=')?)));
        Ok(match (self.named(wanted), self.label(wanted), parts) {
            (None, Some(label), _) => (None, Some(label)),
            (None, None, Some((value, (key, label)))) => (
                (!value.is_empty()).then(|| self.pick(value, Setting::Column)).transpose()?,
                Some((self.pick(key, Setting::Column)?, label.to_owned())),
            ),
            _ => (Some(self.pick(wanted, Setting::Column)?), None),
        })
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
            name if self.named(name) == Some(column) && !name.contains(['{', '=']) => name.clone(),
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
        let first =
            (self.kinds[column] == Kind::Date).then(|| self.cells(column).first().copied())??;
        date::parse(first.as_bytes()).map(|moment| moment.has_date)
    }

    /// Whether a column only numbers the rows.
    pub fn is_counting(&self, column: usize) -> bool {
        let name = self.names[column].to_lowercase();
        let by_ones = || {
            let numbers = self.numbers(column);
            numbers.first().is_some_and(|&first| first <= 1.0)
                && numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
        };
        self.has_header
            && (COUNTING_NAMES.contains(&&*name)
                || (name.is_empty() && column == 0 && self.kinds.len() > 1 && by_ones()))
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
