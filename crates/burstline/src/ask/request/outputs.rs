//! Which files a job may write.

use std::path::{Path, PathBuf};

use crate::error::{Cause, Error, Result};
use crate::read::Input;

/// Refuses to write where there is no folder, over an input under any of its names, or twice to one
/// file.
pub(super) fn check_outputs<'a>(
    inputs: &[&Input],
    outputs: impl Iterator<Item = &'a PathBuf>,
) -> Result<()> {
    let mut taken = Vec::new();
    for output in outputs {
        let place = place_of(output);
        let folder = folder_of(output);
        let fault = if output == Path::new("-") {
            "this goes to a file and not to standard output; give the name of one"
        } else if folder.is_some_and(|folder| !folder.is_dir()) {
            "there is no such folder; make it, or write elsewhere"
        } else if output.is_dir() {
            "this is a folder; give the name of a file"
        } else if existing_file(output).is_some_and(|file| is_among(inputs, &file)) {
            "this is an input; write to another file"
        } else if place.as_ref().is_some_and(|place| taken.contains(place)) {
            "two outputs are to go to this file; give each its own"
        } else {
            taken.extend(place);
            continue;
        };
        return Err(Error::new(Cause::Unwritable, fault).in_file(output.display()));
    }
    Ok(())
}

/// The one true path of a plain file. A device has none, since it may be named twice.
fn existing_file(path: &Path) -> Option<PathBuf> {
    path.canonicalize().ok().filter(|path| path.is_file())
}

/// The same for an output. One that is yet to be written is known by its folder.
fn place_of(output: &Path) -> Option<PathBuf> {
    if output.exists() {
        return existing_file(output);
    }
    let folder = folder_of(output).unwrap_or(Path::new(".")).canonicalize().ok()?;
    Some(folder.join(output.file_name()?))
}

/// The folder that a path names, which a bare name does not.
fn folder_of(path: &Path) -> Option<&Path> {
    path.parent().filter(|folder| !folder.as_os_str().is_empty())
}

/// Whether a file is one of the inputs, or lies in a folder that is.
fn is_among(inputs: &[&Input], file: &Path) -> bool {
    let is_file = |input: &Input| {
        // Standard input may have been redirected from the file.
        let path = input
            .path()
            .map(|path| if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
        path.and_then(existing_file).is_some_and(|own| own == file)
    };
    let holds_file = |input: &Input| {
        input.files_within().ok().flatten().is_some_and(|all| all.iter().any(is_file))
    };
    inputs.iter().any(|input| is_file(input) || holds_file(input))
}
