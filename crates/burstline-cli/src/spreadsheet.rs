//! Cells of CSV that a spreadsheet will take for what they are.

use crate::terminal::harmless;

/// A number with all its digits, or nothing.
pub fn number(value: impl Into<Option<f64>>) -> String {
    value
        .into()
        .filter(|value| value.is_finite())
        .map_or(String::new(), |value| format!("{value:?}"))
}

/// Text, with an apostrophe wherever a formula could start.
pub fn text(text: &str) -> String {
    let defused = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    // Where the decimal mark is a comma, a spreadsheet starts a new cell at each semicolon.
    let cell = harmless(text).split(';').map(defused).collect::<Vec<_>>().join(";");
    if cell.contains([',', '"', ';']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_stay_text_wherever_a_cell_may_start() {
        for (given, written) in [
            ("eth0-in", "eth0-in"),
            ("=1+1", "'=1+1"),
            (" @SUM(A1)", "' @SUM(A1)"),
            ("\t=1\r\n", r"\t=1\r\n"),
            ("a;-2", "\"a;'-2\""),
            ("+\"x\",y", "\"'+\"\"x\"\",y\""),
        ] {
            assert_eq!(text(given), written);
        }
    }
}
