//! Text for a terminal, a page or a spreadsheet, in which users' own words stay words.

pub(crate) use burstline_plot::escape;

use crate::warning::WarningCode;

/// Text from a file or a user, safe to print. Characters that would move the cursor, set colours
/// or reorder the line are spelled out.
///
/// ```
/// assert_eq!(burstline::show_text("eth0\u{1b}[2J"), r"eth0\u{1b}[2J");
/// ```
pub fn show_text(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        let reorders = matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if c.is_control() || reorders {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The names of warnings' codes as JSON spells them, each once.
pub(crate) fn code_list(codes: impl IntoIterator<Item = WarningCode>) -> String {
    let mut names: Vec<String> = Vec::new();
    for code in codes {
        let name = serde_json::json!(code).as_str().unwrap_or_default().to_owned();
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names.join(", ")
}

/// A cell of CSV that holds text, with an apostrophe wherever a formula could start.
pub(crate) fn text_cell(text: &str) -> String {
    let defused = |part: &str| {
        let start = part.trim_start_matches(|c: char| c.is_whitespace() || c == '"');
        let is_formula = start.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
        format!("{}{part}", if is_formula { "'" } else { "" })
    };
    // Where the decimal mark is a comma, a spreadsheet starts a new cell at each semicolon.
    let cell = show_text(text).split(';').map(defused).collect::<Vec<_>>().join(";");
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
            assert_eq!(text_cell(given), written);
        }
    }
}
