//! The files that a job reads and writes: which may be written, and what a report calls them.

use std::path::Path;

use crate::error::{Cause, Error, Result};
use crate::report::ReportOptions;
use crate::trace::Input;

/// Refuses to write where there is no folder, or over an input under any of its names. Call it
/// before the work, so that a wrong path costs no time.
///
/// ```
/// use burstline::{Input, check_output};
///
/// # let folder = tempfile::tempdir()?;
/// # let capture = folder.path().join("uplink.pcap");
/// # std::fs::write(&capture, "")?;
/// let inputs = [Input::file(&capture)];
/// assert!(check_output(&inputs, &capture).is_err());
/// check_output(&inputs, capture.with_extension("html"))?;
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn check_output(inputs: &[Input], output: impl AsRef<Path>) -> Result<()> {
    let output = output.as_ref();
    let place = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let read = |path| place(if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
    let within: Vec<Input> =
        inputs.iter().filter_map(|input| input.files_within().ok()?).flatten().collect();
    let files = inputs.iter().chain(&within).filter_map(Input::path);
    let is_input = |taken| files.filter_map(read).any(|it| it == taken);
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    let fault = if output == Path::new("-") {
        "this goes to a file and not to standard output; give the name of one"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "there is no such folder; make it, or write elsewhere"
    } else if output.is_dir() {
        "this is a folder; give the name of a file"
    } else if place(output).is_some_and(is_input) {
        "this is an input; write to another file"
    } else {
        return Ok(());
    };
    Err(Error::new(Cause::Unwritable, fault).in_file(output.display()))
}

impl ReportOptions {
    /// Options that name the traffic after its inputs, without their folders.
    ///
    /// ```
    /// use burstline::{Input, ReportOptions};
    ///
    /// let about = ReportOptions::for_inputs(&["taps/1.pcap", "taps/9.pcap"].map(Input::file));
    /// assert_eq!(about.name.as_deref(), Some("1.pcap to 9.pcap"));
    /// ```
    pub fn for_inputs(inputs: &[Input]) -> Self {
        let name = |input: &Input| match input.path().and_then(Path::file_name) {
            Some(name) => name.to_string_lossy().into_owned(),
            None => input.name.clone(),
        };
        let name = match inputs {
            [only] if only.path() != Some(Path::new("-")) => Some(name(only)),
            [first, .., last] => Some(format!("{} to {}", name(first), name(last))),
            _ => None,
        };
        Self { name, ..Self::default() }
    }
}
