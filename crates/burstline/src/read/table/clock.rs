//! Finds a table's clock. A column is the clock only if its values behave as one.

use std::cell::RefCell;

use super::cells::{Kind, quote};
use super::names::{has_word, hint_in, names_a_length, names_a_time, scale_in_name};
use super::ranges;
use super::shape::Shape;
use super::stated::last_key;
use super::tools::Tool;
use crate::error::{Error, Result, Setting, input_error, refuse};
use crate::numeric::median::median;
use crate::units::seconds_in;

/// These name the time only over text, or over numbers that are plainly times.
const START_WORDS: [&str; 6] = ["start", "begin", "first", "seen", "when", "created"];
/// The parts of a date that may each have a column, with the mark that is written before each.
const CALENDAR: [(u8, &str); 6] = [
    (b' ', "year"),
    (b'-', "month"),
    (b'-', "day"),
    (b' ', "hour"),
    (b':', "minute"),
    (b':', "second"),
];
/// Fewer rows say nothing of how a column moves.
const FEWEST_ROWS: usize = 3;

/// Where a row's time is.
#[derive(Debug, Clone, Default)]
pub struct Clock {
    pub column: usize,
    /// Further columns of the same time, such as the time of day, each to follow this mark.
    pub rest: Vec<(u8, usize)>,
    /// Nothing but its place made this column the time.
    pub is_guessed: bool,
}

impl Clock {
    /// The clock in this column, with the rest of its date if that is in others.
    pub fn at(shape: &Shape, column: usize) -> Self {
        let part = |&(mark, name): &(u8, &str)| {
            let is_it = |&c: &usize| {
                shape.kinds[c] == Kind::Number
                    && last_key(&shape.names[c]).eq_ignore_ascii_case(name)
            };
            Some((mark, (0..shape.kinds.len()).find(is_it)?))
        };
        let parts = |from: usize| CALENDAR[from..].iter().map_while(part).collect::<Vec<_>>();
        let is_day = shape.has_dates(column) == Some(true)
            && shape.cells(column).iter().all(|cell| !cell.contains(':'));
        let mut beside = [column + 1, column.wrapping_sub(1)].into_iter();
        let time_of_day =
            beside.find(|&c| c < shape.kinds.len() && shape.has_dates(c) == Some(false));
        let is_year = || {
            last_key(&shape.names[column]).eq_ignore_ascii_case(CALENDAR[0].1)
                && part(&CALENDAR[0]).is_some_and(|year| year.1 == column)
        };
        let rest = match time_of_day {
            Some(time_of_day) if is_day => vec![(b' ', time_of_day)],
            None if is_day => parts(3),
            _ if is_year() && parts(1).len() > 1 => parts(1),
            _ => Vec::new(),
        };
        Self { column, rest, is_guessed: false }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        [self.column].into_iter().chain(self.rest.iter().map(|part| part.1))
    }
}

/// What a search for the clock found.
#[derive(Clone)]
pub struct Findings {
    /// The clock, and a column that is like times but could not be taken for them.
    pub outcome: Result<(Option<Clock>, Option<usize>)>,
    /// The columns that swayed the search. It goes the same way with any other set aside.
    swayed_by: Vec<usize>,
}

/// Finds the clock among the columns but `value`. With `needs_time`, some column must be it.
pub fn find_clock(shape: &Shape, tool: &Tool, value: Option<usize>, needs_time: bool) -> Findings {
    let search = |value| {
        let search = Search { shape, value, needs_time, swayed_by: RefCell::default() };
        let outcome = search.find(tool).map(|clock| {
            let unused = search.unused(clock.as_ref());
            (clock, unused)
        });
        Findings { outcome, swayed_by: search.swayed_by.into_inner() }
    };
    match shape.memo.clock.get_or_init(|| search(None)) {
        usual if value.is_some_and(|value| usual.swayed_by.contains(&value)) => search(value),
        usual => usual.clone(),
    }
}

/// The columns of a table that may be its clock.
struct Search<'a> {
    shape: &'a Shape,
    /// The column of values, where it is known.
    value: Option<usize>,
    needs_time: bool,
    swayed_by: RefCell<Vec<usize>>,
}

impl Search<'_> {
    /// Notes a column that would have been passed over if it held the values.
    fn note(&self, column: Option<usize>) -> Option<usize> {
        self.swayed_by.borrow_mut().extend(column);
        column
    }

    fn find(&self, tool: &Tool) -> Result<Option<Clock>> {
        let shape = self.shape;
        let guess = self.guess();
        let is_named = |c: usize| names_a_time(&shape.names[c]);
        let is_dated = |c: usize| {
            shape.has_dates(c) == Some(true)
                || ((is_named(c) || has_word(&shape.names[c], &START_WORDS)) && shape.is_epoch(c))
        };
        let moves = |c: usize| Clock::at(shape, c).columns().any(|c| !self.is_constant(c));
        let is_calendar =
            |c: usize| shape.kinds[c] == Kind::Number && !Clock::at(shape, c).rest.is_empty();
        let runs = |c: usize| moves(c) && !self.wanders(c) && !self.is_fraction(c);
        // The surest signs come first. A long table's first rows may all share their time, so a
        // column that stands still is the last resort, and is judged when the file has ended.
        let said = (tool.time.iter().find_map(|name| shape.named(name)))
            .or_else(|| self.typed(|c| shape.has_dates(c) == Some(true) && moves(c)))
            .or_else(|| self.typed(|c| is_dated(c) && moves(c)))
            .or_else(|| self.typed(is_calendar))
            .or_else(|| self.typed(|c| is_named(c) && runs(c)))
            .or_else(|| self.typed(|c| shape.kinds[c] == Kind::Date && moves(c)))
            .or_else(|| (0..shape.kinds.len()).find(|&c| ranges::fill(shape, c)));
        let last_resort = || {
            (self.typed(is_dated))
                .or_else(|| self.typed(is_named))
                .or_else(|| self.typed(|c| shape.kinds[c] == Kind::Date))
        };
        let is_sure = |&c: &usize| shape.is_epoch(c) && moves(c);
        let is_open = said.is_none() && guess.filter(is_sure).is_none();
        let said = if is_open { last_resort() } else { said };
        let Some(column) = said.or(guess) else { return Ok(None) };
        self.require_clock(column)?;
        Ok(Some(Clock { is_guessed: said.is_none(), ..Clock::at(shape, column) }))
    }

    /// A column that is like times, but could not be taken for them.
    fn unused(&self, clock: Option<&Clock>) -> Option<usize> {
        let shape = self.shape;
        match clock {
            Some(clock) if !clock.is_guessed => return None,
            Some(clock) if !shape.rises_by_ones(clock.column) => return self.rival(clock.column),
            _ => {}
        }
        let has_others = self.numbers().len() > 1;
        let is_like_times = |&c: &usize| match shape.kinds[c] {
            Kind::Text => {
                let cells = shape.cells(c);
                let has_digit = |cell: &str| cell.contains(|c: char| c.is_ascii_digit());
                let name = &shape.names[c];
                let is_named = names_a_time(name) || has_word(name, &START_WORDS);
                let test = if is_named { has_digit } else { is_like_a_time };
                cells.iter().filter(|cell| test(cell)).count() * 2 > cells.len()
            }
            Kind::Number => has_others && self.is_running_epoch(c) && !self.is_traffic(c),
            _ => false,
        };
        self.note((0..shape.kinds.len()).filter(|&c| Some(c) != self.value).find(is_like_times))
    }

    /// A column of times at even steps, beside a guess that may be only a running total.
    fn rival(&self, guess: usize) -> Option<usize> {
        if self.ticks(guess) {
            return None;
        }
        self.typed(|c| self.is_running_epoch(c) && self.ticks(c) && !self.is_traffic(c))
    }

    /// Whether nine steps in ten of a column are within 1 % of the usual one.
    fn ticks(&self, column: usize) -> bool {
        let steps = self.shape.numbers(column).windows(2).map(|pair| pair[1] - pair[0]);
        let steps: Vec<f64> = steps.filter(|&step| step != 0.0).collect();
        let Some(usual) = median(steps.clone()) else { return false };
        let even = steps.iter().filter(|&step| (step - usual).abs() <= usual.abs() / 100.0);
        steps.len() >= 4 * FEWEST_ROWS && even.count() * 10 >= steps.len() * 9
    }

    fn typed(&self, fits: impl Fn(usize) -> bool) -> Option<usize> {
        let kinds = &self.shape.kinds;
        self.note(
            (0..kinds.len()).find(|&c| kinds[c].is_typed() && Some(c) != self.value && fits(c)),
        )
    }

    /// The columns of numbers that measure something.
    fn numbers(&self) -> Vec<usize> {
        let shape = self.shape;
        let measures = |&c: &usize| !shape.is_counting(c) && !shape.is_identifier(c);
        (0..shape.kinds.len())
            .filter(|&c| shape.kinds[c] == Kind::Number)
            .filter(measures)
            .collect()
    }

    /// The first of several columns of numbers, if it never falls.
    fn guess(&self) -> Option<usize> {
        let shape = self.shape;
        let numbers = self.numbers();
        // A row's number or an item's may stand before the time.
        let is_aside = |&c: &usize| self.is_constant(c) || shape.rises_by_ones(c);
        let next = numbers.iter().copied().find(|c| !is_aside(c));
        let next = next.filter(|&c| self.is_running_epoch(c) && Some(&c) != numbers.last());
        let first = self.note(next.or(numbers.first().copied()))?;
        let fits = match numbers.len() {
            1 => self.needs_time,
            _ if Some(first) == self.value || self.is_traffic(first) => false,
            _ => self.needs_time || shape.numbers(first).is_sorted() || shape.is_epoch(first),
        };
        fits.then_some(first)
    }

    /// Refuses times that rise and fall while the rows are plainly in order.
    fn require_clock(&self, column: usize) -> Result<()> {
        let shape = self.shape;
        let name = &self.shape.names[column];
        let numbers_rows = |c: usize| shape.is_counting(c) && shape.numbers(c).is_sorted();
        let is_in_order = self.typed(numbers_rows).is_some();
        if self.wanders(column) && (is_in_order || names_a_length(name) || self.is_fraction(column))
        {
            refuse!(
                Ambiguous,
                "column {} rises and falls, so it is no clock; give {} if it is the time since the \
                 row before, or name the times with {}",
                shape.list(&[column]),
                Setting::ReadAs.set_to("gaps"),
                Setting::TimeColumn
            );
        }
        Ok(())
    }

    fn is_constant(&self, column: usize) -> bool {
        let cells = self.shape.cells(column);
        cells.len() >= FEWEST_ROWS && cells.iter().all(|cell| *cell == cells[0])
    }

    /// Whether small numbers go up and down, each at a quarter of their steps or more.
    fn wanders(&self, column: usize) -> bool {
        self.shape.kinds[column] == Kind::Number
            && !self.shape.is_epoch(column)
            && self.zigzags(column)
    }

    fn zigzags(&self, column: usize) -> bool {
        let numbers = self.shape.numbers(column);
        let count = |holds: fn(&&[f64]) -> bool| numbers.windows(2).filter(holds).count();
        let fewer = count(|pair| pair[0] < pair[1]).min(count(|pair| pair[0] > pair[1]));
        fewer >= FEWEST_ROWS && fewer * 4 >= numbers.len()
    }

    fn is_running_epoch(&self, column: usize) -> bool {
        let numbers = self.shape.numbers(column);
        let is_in_order = numbers.is_sorted() || numbers.iter().rev().is_sorted();
        let is_long = numbers.len() >= 4 * FEWEST_ROWS;
        numbers.len() >= FEWEST_ROWS
            && self.shape.is_epoch(column)
            && !self.is_constant(column)
            && (is_in_order || (is_long && !self.zigzags(column)))
    }

    /// Whether a column is named only for a part of a second, as beside one of whole seconds.
    fn is_fraction(&self, column: usize) -> bool {
        let shape = self.shape;
        let has_seconds = |c: usize| shape.kinds[c] == Kind::Date || shape.is_epoch(c);
        seconds_in(&shape.names[column]).is_some_and(|unit| unit < 1.0)
            && (shape.names[column] == "ns" && self.zigzags(column)
                || self.typed(|c| c != column && has_seconds(c)).is_some())
    }

    /// A running total never falls either, but its name gives it away.
    fn is_traffic(&self, column: usize) -> bool {
        let name = &self.shape.names[column];
        scale_in_name(name).unit.is_some_and(|unit| ["bytes", "bits"].contains(&unit.name()))
            || hint_in(name).is_some()
    }
}

/// The refusal of a column that [`find_clock`] found.
pub fn cannot_use(shape: &Shape, column: usize) -> Error {
    let name = shape.list(&[column]);
    let cells = shape.cells(column);
    let example = quote(cells.first().copied().unwrap_or_default().as_bytes());
    let none = Setting::TimeColumn.set_to("none");
    let error = match shape.kinds[column] {
        Kind::Number => input_error!(
            Ambiguous,
            "column {name} may hold the times, such as {example}; say so with {}, or take the rows \
             in order with {} and {}",
            Setting::TimeColumn.set_to(shape.selector(column)),
            none,
            Setting::Slot
        ),
        _ => input_error!(
            Unreadable,
            "column {name} looks like times, but {example} cannot be read as one; write them like \
             2024-03-05 10:00:00, or take the rows in order with {} and {}",
            none,
            Setting::Slot
        ),
    };
    error.in_column(column)
}

/// Whether text has digits around a colon, or around two like marks, and is no address.
fn is_like_a_time(cell: &str) -> bool {
    let between_digits = |mark: u8| {
        let is_it = |w: &&[u8]| w[1] == mark && w[0].is_ascii_digit() && w[2].is_ascii_digit();
        cell.as_bytes().windows(3).filter(is_it).count()
    };
    let is_address =
        between_digits(b'.') >= 3 || cell.matches(':').count() > 3 || cell.contains("::");
    let is_date = cell.starts_with(|c: char| c.is_ascii_digit())
        && cell.len() >= "24-03-05".len()
        && (between_digits(b'-') == 2 || between_digits(b'/') == 2);
    let has_clock = cell.split([' ', 'T', '_']).any(|word| {
        matches!(
            word.as_bytes(),
            [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', ..]
                | [b'0'..=b'9', b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9', ..]
        )
    });
    !is_address && (has_clock || is_date)
}
