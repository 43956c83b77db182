//! The files that burstline itself wrote. One may lie among the inputs when a job is run again.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// What each page says of itself, near its start.
pub(crate) const PAGE_MARK: &str = r#"<meta name="generator" content="burstline">"#;
const METRICS_START: &str = "# HELP burstline_";
/// Each of our tables has one of these titles, and then one of the next. No export of traffic has both.
const OWN_TITLES: [&str; 8] = [
    "covariance_asymptote",
    "held",
    "relative_error",
    "rule_held",
    "runs_out_earliest",
    "set_aside",
    "share_held",
    "worst_failure",
];
const LAST_TITLES: [&str; 2] = ["warnings", "verdict"];
/// How our JSON starts, and two keys that soon follow: for a trace, a model, a fleet and its backtest.
const JSON_HEADS: [(&str, [&str; 2]); 4] = [
    (r#"{"source":{"format":"#, ["read_as", "missing_slots"]),
    (r#"{"source":null,"#, ["unit", "is_default"]),
    (r#"{"rows":[{"name":"#, ["labels", "members"]),
    (r#"{"rows":[{"description":"#, ["error", "failure"]),
];
const HEAD: u64 = 1024;

/// Whether a file is a page, a table, the JSON or the metrics of an answer, or is about to get this one.
pub(crate) fn is_answer(path: &Path) -> bool {
    let mut head = Vec::with_capacity(HEAD as usize);
    let read = |file: File| file.take(HEAD).read_to_end(&mut head);
    // A pipe would lose what is read from it.
    if !path.is_file() || File::open(path).and_then(read).is_err() {
        return false;
    } else if head.is_empty() {
        return path.canonicalize().ok() == Path::new("/dev/stdout").canonicalize().ok();
    }
    let head = String::from_utf8_lossy(&head);
    let header = head.lines().next().unwrap_or_default();
    let titles = header.split(',').filter_map(|title| title.split(' ').next());
    let has_one_of = |known: &[&str]| titles.clone().any(|title| known.contains(&title));
    (header.starts_with("<!doctype") && head.contains(PAGE_MARK))
        || header.starts_with(METRICS_START)
        || (has_one_of(&OWN_TITLES) && has_one_of(&LAST_TITLES))
        || (header.starts_with('{')
            && is_json_of_answer(&head.split_whitespace().collect::<String>()))
}

fn is_json_of_answer(head: &str) -> bool {
    let fits = |(start, keys): &(&str, [&str; 2])| {
        head.starts_with(start) && keys.iter().all(|key| head.contains(&format!("\"{key}\":")))
    };
    JSON_HEADS.iter().any(fits)
}
