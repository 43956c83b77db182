//! Traffic that is known to come or to leave, as people write it.

use serde::{Deserialize, Serialize};

use crate::error::{Result, input_error};
use crate::read::table::unambiguous_moment;
use crate::trace::clock::to_seconds;

/// What may stand between two of them.
const SEPARATORS: [char; 3] = [' ', ',', ';'];

/// One such as `500Mbps@2027-03-01`, before the link's unit is known.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct WrittenAddition {
    /// It starts with a minus sign for traffic that leaves.
    pub rate: String,
    /// Seconds since 1970.
    pub start: f64,
}

/// Reads one, or several with commas, semicolons or spaces between them.
pub(crate) fn parse_additions(text: &str) -> Result<Vec<WrittenAddition>> {
    let misfit = || {
        input_error!(
            BadOption,
            "'{text}' is not a rate and a date; write it like 500Mbps@2027-03-01, with a minus sign \
             for traffic that leaves"
        )
    };
    let mut all = Vec::new();
    let mut rest = text;
    while all.is_empty() || !rest.is_empty() {
        let (rate, after) = rest.split_once('@').ok_or_else(misfit)?;
        let after = after.trim_start();
        let (date, later) = after.split_once(SEPARATORS).unwrap_or((after, ""));
        let start = to_seconds(unambiguous_moment(date.as_bytes()).ok_or_else(misfit)?);
        let rate = rate.trim().trim_start_matches(['+', ' ']).replace('−', "-").replace("- ", "-");
        all.push(WrittenAddition { rate, start });
        rest = later.trim_start_matches(SEPARATORS);
    }
    Ok(all)
}
