//! A finished page.

use std::path::Path;

use super::privacy::Aliases;
use crate::error::Result;
use crate::output::write_whole;

/// What a report says of its own origin.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ReportOptions {
    /// The name of the traffic, such as its file's, for the heading.
    pub name: Option<String>,
    /// The command that made the report. IP and MAC addresses in it are not shown.
    pub command: Option<String>,
    pub(crate) aliases: Aliases,
}

impl ReportOptions {
    /// A heading such as "Forecast for eth0", or only its subject if the traffic has no name.
    pub(crate) fn title(&self, subject: &str, preposition: &str) -> String {
        match &self.name {
            Some(name) => format!("{subject} {preposition} {name}"),
            None => subject.into(),
        }
    }
}

/// A page that gives an answer and shows why.
///
/// ```
/// use burstline::{ReportOptions, SizeOptions, Source, Study, Trace, Unit};
///
/// let study = Study::new(Source::Trace(Trace::from_amounts(vec![5.0; 99], 1.0, Unit::bytes())?));
/// let options = SizeOptions::default();
/// let report = study.report(&options, &study.size(&options)?, &ReportOptions::default());
/// assert!(report.html().starts_with("<!doctype html>"));
/// assert!(report.html().contains("Recommended capacity"));
///
/// # let folder = tempfile::tempdir()?;
/// let path = folder.path().join("uplink.html");
/// report.save(&path)?;
/// assert_eq!(std::fs::read_to_string(path)?, report.html());
/// # Ok::<(), burstline::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Report(pub(super) String);

impl Report {
    /// The page. See [`Report`] for an example.
    pub fn html(&self) -> &str {
        &self.0
    }

    /// Writes the page whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_whole(path.as_ref(), |file| Ok(file.write_all(self.0.as_bytes())?))
    }
}
