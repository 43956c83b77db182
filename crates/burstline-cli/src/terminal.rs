//! Everything that reaches the terminal goes through here.

use std::io::{self, BufWriter, Write};

use burstline::{Result, WarningCode};

use crate::answer::Answer;

/// Prints a result as JSON or as a page, and its warnings on standard error.
pub fn print(answer: &Answer, json: bool) -> Result<()> {
    write(|out| match json {
        true => answer.write_json(out),
        false => Ok(out.write_all(answer.text().as_bytes())?),
    })?;
    for warning in &answer.warnings {
        complain(&format!("warning ({})", code(warning.code)), &warning.message);
    }
    Ok(())
}

/// Writes to standard output.
pub fn write(fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let written = fill(&mut out).and_then(|()| Ok(out.flush()?));
    written.map_err(|error| error.at("standard output"))
}

/// A warning's code, as JSON spells it.
pub fn code(code: WarningCode) -> String {
    serde_json::to_value(code).unwrap_or_default().as_str().unwrap_or_default().to_owned()
}

/// A list of codes, each once.
pub fn codes(codes: impl IntoIterator<Item = WarningCode>) -> String {
    let mut names: Vec<String> = Vec::new();
    for name in codes.into_iter().map(code) {
        names.extend((!names.contains(&name)).then_some(name));
    }
    names.join(", ")
}

/// Prints one line on standard error, which may be closed.
pub fn complain(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {}", harmless(message));
}

/// Spells out the characters that would move the cursor, set colours or reorder a line.
pub fn harmless(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}
