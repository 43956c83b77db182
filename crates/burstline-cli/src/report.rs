//! `size --report`

use std::path::{Path, PathBuf};

use burstline::{Error, Report, ReportOptions, Result, SizeOptions, Sizing, Source};

use crate::reading;

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Also write the answer, with charts that show why, as one self-contained HTML page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl ReportArgs {
    /// Refuses a bad place for the page before any work is done.
    pub fn check(&self, inputs: &[PathBuf]) -> Result<()> {
        let Some(path) = &self.report else { return Ok(()) };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let fault = if folder.is_some_and(|folder| !folder.is_dir()) {
            "there is no such folder; make it, or write elsewhere"
        } else if path.is_dir() || path == Path::new("-") {
            "--report takes the name of a file, such as report.html"
        } else {
            return reading::protect(inputs, path);
        };
        Err(Error::input(fault).at(path.display()))
    }

    /// Writes the page, if one was asked for.
    pub fn write(
        &self,
        inputs: &[PathBuf],
        source: &Source,
        options: &SizeOptions,
        found: &Sizing,
    ) -> Result<()> {
        let save = |path| Report::new(source, options, found, &about(inputs)).save(path);
        self.report.as_ref().map_or(Ok(()), save)
    }
}

/// The name of the traffic, and this command as a shell would take it.
fn about(inputs: &[PathBuf]) -> ReportOptions {
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let words = std::env::args_os().skip(1).map(|word| quoted(&word.to_string_lossy()));
    let mut about = ReportOptions::default();
    about.command = Some(format!("burstline {}", words.collect::<Vec<_>>().join(" ")));
    about.name = match inputs {
        [only] if only != Path::new("-") => Some(name(only)),
        [first, .., last] => Some(format!("{} to {}", name(first), name(last))),
        _ => None,
    };
    about
}

fn quoted(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "%+,-./:=@_".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}
