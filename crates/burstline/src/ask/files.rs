//! The files that a job reads and writes: which may be written, and what a report calls them.

use std::path::{Path, PathBuf};

use crate::error::{Cause, Error, Result};
use crate::present::ReportOptions;
use crate::read::Input;

/// Refuses to write where there is no folder, over an input under any of its names, or twice to one
/// file. Call it before the work, so that a wrong path costs no time.
///
/// ```
/// use burstline::{Input, check_outputs};
///
/// # let folder = tempfile::tempdir()?;
/// # let capture = folder.path().join("uplink.pcap");
/// # std::fs::write(&capture, "")?;
/// let (inputs, page) = ([Input::file(&capture)], capture.with_extension("html"));
/// check_outputs(&inputs, [&page])?;
/// assert!(check_outputs(&inputs, [&capture]).is_err());
/// assert!(check_outputs(&inputs, [&page, &page]).is_err());
/// # Ok::<(), burstline::Error>(())
/// ```
pub fn check_outputs(
    inputs: &[Input],
    outputs: impl IntoIterator<Item = impl AsRef<Path>>,
) -> Result<()> {
    let mut taken = Vec::new();
    outputs.into_iter().try_for_each(|output| check_output(inputs, output.as_ref(), &mut taken))
}

/// `taken` holds the places of the earlier outputs, and gets this one's.
fn check_output(inputs: &[Input], output: &Path, taken: &mut Vec<PathBuf>) -> Result<()> {
    let place = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let read =
        |path: &Path| place(if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
    let is_input = |own: PathBuf| {
        let within: Vec<Input> =
            inputs.iter().filter_map(|input| input.files_within().ok()?).flatten().collect();
        inputs
            .iter()
            .chain(&within)
            .filter_map(Input::path)
            .any(|it| read(it).as_ref() == Some(&own))
    };
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty());
    // A file that is yet to be written is known by its folder. A device may be named twice.
    let new =
        || Some(folder.unwrap_or(Path::new(".")).canonicalize().ok()?.join(output.file_name()?));
    let own = if output.exists() { place(output) } else { new() };
    let fault = if output == Path::new("-") {
        "this goes to a file and not to standard output; give the name of one"
    } else if folder.is_some_and(|folder| !folder.is_dir()) {
        "there is no such folder; make it, or write elsewhere"
    } else if output.is_dir() {
        "this is a folder; give the name of a file"
    } else if place(output).is_some_and(is_input) {
        "this is an input; write to another file"
    } else if own.as_ref().is_some_and(|own| taken.contains(own)) {
        "two outputs are to go to this file; give each its own"
    } else {
        taken.extend(own);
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
