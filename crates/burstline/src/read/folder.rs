//! The files of a folder that are taken for links.

use std::path::{Path, PathBuf};

use crate::error::{Result, refuse};

/// A folder with more entries than this is surely the wrong one.
const MOST_ENTRIES: usize = 1_000_000;

/// The files in a folder and in those below it, by name, but for hidden ones. Where there are RRD
/// files it is those alone, since MRTG and others keep their pages and pictures beside them.
pub(super) fn files_in(top: &Path) -> Result<Vec<PathBuf>> {
    let mut folders = vec![top.to_owned()];
    let mut files = Vec::new();
    let mut entries = 0;
    while let Some(folder) = folders.pop() {
        for entry in folder.read_dir()? {
            crate::interrupt::check();
            let entry = entry?;
            entries += 1;
            if entries > MOST_ENTRIES {
                refuse!(
                    TooLarge { limit: MOST_ENTRIES },
                    "the folder holds over {MOST_ENTRIES} files; name one within it"
                );
            } else if entry.file_name().as_encoded_bytes().starts_with(b".") {
                continue;
            }
            // A symbolic link to a folder is not followed, as it may lead in a circle.
            if entry.file_type()?.is_dir() {
                folders.push(entry.path());
            } else if entry.path().is_file() {
                files.push(entry.path());
            }
        }
    }
    let is_rrd = |file: &PathBuf| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("rrd"));
    if files.iter().any(is_rrd) {
        files.retain(is_rrd);
    } else if files.is_empty() {
        refuse!(Empty, "the folder holds no files; check the path");
    }
    files.sort();
    Ok(files)
}
