//! The port that the option `column` asks for.

use super::labelled::Labelled;
use crate::error::{Result, Setting, input_error};
use crate::read::ReadOptions;

/// The most series that a message lists.
const MOST_LISTED: usize = 20;
/// An error offers so many series as choices, and offers one with a longer name by its number.
const MOST_CHOICES: usize = 1000;
const LONGEST_CHOICE: usize = 4096;

/// The one of `ports` that is wanted. Any labels that it has had will do.
pub(super) fn choose(
    series: &[Labelled],
    ports: &[Vec<usize>],
    format: &'static str,
    options: &ReadOptions,
) -> Result<Vec<usize>> {
    let wanted = options.column.as_deref();
    let found = wanted.map_or_else(|| ports.iter().collect(), |it| fitting(series, ports, it));
    let selector = |(number, port): (usize, &Vec<usize>)| {
        let name = series[port[0]].name();
        if name.len() <= LONGEST_CHOICE { name } else { number.to_string() }
    };
    let choices: Vec<String> = (1..).zip(ports).take(MOST_CHOICES).map(selector).collect();
    let numbered = (1..).zip(&choices).map(|(number, name)| format!("{number} {name:.300}"));
    let more = if choices.len() > MOST_LISTED { ", …" } else { "" };
    let list = numbered.take(MOST_LISTED).collect::<Vec<_>>().join(", ") + more;
    let error = match found[..] {
        [only] => return Ok(only.clone()),
        [] => input_error!(
            BadOption,
            "there is no series '{}'; give {} a label of one of {list}",
            wanted.unwrap_or_default(),
            Setting::Column
        ),
        [first, ..] => {
            // A fault that no choice would mend comes first.
            series[first[0]].describe(format, options)?;
            input_error!(
                Ambiguous,
                "there are several series; choose one with {}, by the value of a label, by pairs \
                 such as device=eth0,instance=a, or by number: {list}",
                Setting::Column
            )
        }
    };
    Err(error.with_choices(Setting::Column, choices))
}

/// A port that is wanted by a whole name wins over any that only fits the labels.
fn fitting<'a>(series: &[Labelled], ports: &'a [Vec<usize>], wanted: &str) -> Vec<&'a Vec<usize>> {
    let is_named = |port: &&Vec<usize>| port.iter().any(|&index| series[index].name() == wanted);
    if let Some(named) = ports.iter().find(is_named) {
        return vec![named];
    }
    let fits = |&(number, port): &(usize, &Vec<usize>)| {
        wanted.parse() == Ok(number) || port.iter().any(|&index| series[index].matches(wanted))
    };
    (1..).zip(ports).filter(fits).map(|(_, port)| port).collect()
}
