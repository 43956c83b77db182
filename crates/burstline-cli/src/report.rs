//! `size --report`

use std::path::{Path, PathBuf};

use burstline::internal::Input;
use burstline::{Error, Report, ReportOptions, Result, SizeOptions, Sizing, Source};

use crate::commands::Common;
use crate::reading;

#[derive(clap::Args)]
pub struct ReportArgs {
    /// Also write the answer, with charts that show why, as one self-contained HTML page
    #[arg(long, value_name = "FILE.html")]
    report: Option<PathBuf>,
}

impl ReportArgs {
    /// Refuses a bad place for the page before any work is done.
    pub fn check(&self, inputs: &[Input]) -> Result<()> {
        match &self.report {
            Some(path) if path == Path::new("-") => {
                Err(Error::input("--report takes the name of a file, such as report.html"))
            }
            path => path.iter().try_for_each(|path| reading::check_output(inputs, path)),
        }
    }

    /// Writes the page, if one was asked for.
    pub fn write(
        &self,
        (inputs, common): (&[Input], &Common),
        source: &Source,
        options: &SizeOptions,
        found: &Sizing,
    ) -> Result<()> {
        let save = |path| Report::new(source, options, found, &about(inputs, common)).save(path);
        self.report.as_ref().map_or(Ok(()), save)
    }
}

/// The name of the traffic, and this command as its user would write it.
fn about(inputs: &[Input], common: &Common) -> ReportOptions {
    let name = |input: &Input| match input.path().and_then(Path::file_name) {
        Some(name) => name.to_string_lossy().into_owned(),
        None => input.name.clone(),
    };
    let words = common.words.iter().skip(1).map(|word| quoted(&word.to_string_lossy()));
    let line = || format!("burstline {}", words.collect::<Vec<_>>().join(" "));
    let mut about = ReportOptions::default();
    about.command = Some(common.host.as_ref().map_or_else(line, |host| host.call.clone()));
    about.name = match inputs {
        [only] if only.path() != Some(Path::new("-")) => Some(name(only)),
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
