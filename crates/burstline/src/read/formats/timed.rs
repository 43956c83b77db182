//! A named series with its times, as a program holds it.

use crate::error::{Position, Result, Setting, input_error, refuse};
use crate::read::table::{hint_in, scale_in_name};
use crate::read::{Facts, ReadAs, Sink};
use crate::trace::rows::Row;

pub fn read(name: &str, times: &[i64], values: &[f64], sink: &mut Sink) -> Result<Facts> {
    sink.refuse_columns("a series")?;
    if let Some(meaning @ (ReadAs::Gaps | ReadAs::Flows)) = sink.options.read_as {
        refuse!(
            BadOption,
            "a series with times holds no {meaning}; pass a table, or change {}",
            Setting::ReadAs
        );
    } else if sink.options.time_unit.is_some() {
        refuse!(
            BadOption,
            "the times of this series have their own unit; leave out {}",
            Setting::TimeUnit
        );
    }
    let scale = scale_in_name(name).with_option(sink.options)?;
    let mut facts = Facts {
        meaning: scale.is_rate.then_some(ReadAs::Rates),
        hint: hint_in(name),
        unit: scale.unit,
        factor: Some(scale.factor),
        column: Some(name.to_owned()).filter(|name| !name.is_empty()),
        ..Facts::new("series")
    };
    for (row, (&time, &value)) in (1u64..).zip(times.iter().zip(values)) {
        // This is how NumPy and pandas store a missing time.
        if time == i64::MIN {
            refuse!(Unreadable, at = Position::Row(row), "there is no time; drop it");
        } else if value.is_infinite() {
            refuse!(
                Unreadable,
                at = Position::Row(row),
                "the value is infinite; correct it, or use NaN for no data"
            );
        } else if value < 0.0 && facts.negative.is_none() {
            facts.negative = Some(input_error!(
                Unreadable,
                at = Position::Row(row),
                "the size {value} is negative, which no event's can be; correct it, or use {}",
                Setting::ReadAs.set_to("amounts")
            ));
        }
        facts.blanks += u64::from(value.is_nan());
        sink.rows.push(Row::new(time.into(), value * scale.factor))?;
    }
    Ok(facts)
}
