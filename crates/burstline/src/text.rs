//! Text for a terminal or a page, in which users' own words stay words.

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

/// A name in the form in which it is compared, where its letter case and its spacing do not matter.
pub(crate) fn folded(name: &str) -> String {
    Vec::from_iter(name.split_whitespace()).join(" ").to_lowercase()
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
