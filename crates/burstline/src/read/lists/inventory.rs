//! A table of links and their capacities.

use super::small::read_small_text;
use super::speeds::{Speed, rate_in};
use crate::error::{Position, Result, refuse};
use crate::read::Input;
use crate::read::bytes::encoding::require_readable;
use crate::read::formats::separator::Separator;
use crate::read::quantity::words_of;
use crate::read::table::Cells;

/// No fleet has more links than this.
const MOST_ROWS: usize = 1_000_000;
/// A word in the title of the column of capacities, and the titles of that of names, the best first.
const CAPACITY_WORDS: [&str; 4] = ["capacity", "speed", "ifhighspeed", "bandwidth"];
const NAME_TITLES: [&str; 2] = ["name", "link"];
const REMEDY: &str = "give a CSV file with the columns name and capacity, as in eth0,1Gbit/s";

pub(crate) fn read_speeds(input: &Input) -> Result<Vec<Speed>> {
    let mut layout = None::<Layout>;
    let mut speeds = Vec::new();
    for (number, line) in (1..).zip(read_small_text(input)?.lines()) {
        let text = line.trim_ascii();
        let line = line.as_bytes();
        // Below the first row, a line that starts like a comment is a row if it looks like one.
        let is_note = text.starts_with('#') || text.starts_with("sep=");
        if text.is_empty() || (is_note && !layout.as_ref().is_some_and(|it| it.is_whole_row(line)))
        {
            continue;
        }
        let mut take = || {
            if speeds.len() == MOST_ROWS {
                refuse!(TooLarge { limit: MOST_ROWS }, "there are over {MOST_ROWS} rows; {REMEDY}");
            }
            match &layout {
                Some(layout) => speeds.extend(layout.speed(line, number)?),
                None => {
                    let found = layout.insert(Layout::of(line)?);
                    if !found.has_header {
                        speeds.extend(found.speed(line, number)?);
                    }
                }
            }
            Ok(())
        };
        take().map_err(|error| error.at_position(Position::Line(number)))?;
    }
    if speeds.is_empty() {
        refuse!(Empty, "no row has a capacity; {REMEDY}");
    }
    Ok(speeds)
}

/// What the first row says of the others.
struct Layout {
    separator: Separator,
    titles: Vec<String>,
    has_header: bool,
    capacity: usize,
    /// The columns that say which link a row is for.
    keys: Vec<usize>,
}

impl Layout {
    fn of(line: &[u8]) -> Result<Self> {
        let mut separators = b"\t;,".iter().copied().map(Separator::Byte);
        let splits = |separator: &Separator| cells(*separator, line).is_ok_and(|it| it.len() > 1);
        let separator = separators.find(splits).unwrap_or(Separator::Spaces);
        let mut titles = cells(separator, line)?;
        let has_header = !matches!(&titles[..], [_, rate] if rate.starts_with(char::is_numeric));
        if !has_header {
            titles = vec![String::new(); 2];
        }
        let has_word = |title: &String, word: &str| {
            words_of(title).iter().any(|it| it.eq_ignore_ascii_case(word))
        };
        let titled =
            CAPACITY_WORDS.iter().find_map(|word| titles.iter().position(|it| has_word(it, word)));
        let capacity = match titles.len() {
            0 | 1 => None,
            2 => titled.or(Some(1)),
            _ => titled,
        };
        let Some(capacity) = capacity else {
            refuse!(Unreadable, "there is no column of capacities beside one of names; {REMEDY}");
        };
        let name = (NAME_TITLES.iter())
            .find_map(|title| titles.iter().position(|it| it.eq_ignore_ascii_case(title)));
        let others = || (0..titles.len()).filter(|&column| column != capacity).collect();
        let keys = name.map_or_else(others, |name| vec![name]);
        Ok(Self { separator, titles, has_header, capacity, keys })
    }

    fn is_whole_row(&self, line: &[u8]) -> bool {
        let row = cells(self.separator, line).unwrap_or_default();
        row.len() == self.titles.len() && row[self.capacity].starts_with(char::is_numeric)
    }

    fn speed(&self, line: &[u8], number: u64) -> Result<Option<Speed>> {
        let row = cells(self.separator, line)?;
        // A comma within a figure would otherwise cut it short without a word.
        if row.iter().skip(self.titles.len()).any(|cell| !cell.is_empty()) {
            refuse!(
                Unreadable,
                "this row has more cells than the first; put quotation marks around a name that \
                 holds a comma, and write a figure without one"
            );
        }
        let cell = |column: usize| row.get(column).cloned().unwrap_or_default();
        let figure = cell(self.capacity);
        let rate = match figure.parse() {
            Ok(number) => rate_in(&self.titles[self.capacity], number),
            Err(_) => Some(figure).filter(|figure| !figure.is_empty()),
        };
        let name = self.keys.iter().map(|&key| cell(key)).collect::<Vec<_>>().join(" ");
        require_readable(&name)?;
        let labels = match self.keys.len() {
            1 => Vec::new(),
            _ => self.keys.iter().map(|&key| (self.titles[key].clone(), cell(key))).collect(),
        };
        Ok(rate.map(|rate| Speed { name, labels, rate, line: Some(number) }))
    }
}

fn cells(separator: Separator, line: &[u8]) -> Result<Vec<String>> {
    let mut ranges = Vec::new();
    if !separator.split(line, &mut ranges) {
        refuse!(
            Unreadable,
            "a quoted cell does not end on its line; close it, or take out its line break"
        );
    }
    Ok(Cells::new(line, &ranges).to_strings())
}
