//! The files of a folder that are taken for links.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::answers::is_answer;
use super::formats::round_robin::rrd;
use crate::error::{Result, refuse};

/// A folder with more entries than this is surely the wrong one.
const MOST_ENTRIES: usize = 1_000_000;
/// So many bytes hold the header of an RRD file with up to fifty series.
const RRD_HEAD: u64 = 1 << 16;

/// The files in a folder and in those below it, by name, but for hidden ones and our own answers.
/// Where there are RRD files it is those alone, since MRTG and others keep their pages and pictures beside them. Of
/// those it is the ones with traffic, if any has.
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
                // A joined path has room to spare, which a copy does not.
                files.push(entry.path().as_path().to_owned());
            }
        }
    }
    let is_rrd = |file: &PathBuf| file.extension().is_some_and(|it| it.eq_ignore_ascii_case("rrd"));
    if files.iter().any(is_rrd) {
        files.retain(is_rrd);
        let (ports, others): (Vec<_>, Vec<_>) = files.into_iter().partition(|it| may_be_port(it));
        files = if ports.is_empty() { others } else { ports };
    } else {
        files.retain(|file| !is_answer(file));
    }
    if files.is_empty() {
        refuse!(Empty, "the folder holds no files of traffic; check the path");
    }
    files.sort();
    Ok(files)
}

/// A file that cannot be read is kept, so that its fault is reported.
fn may_be_port(rrd: &Path) -> bool {
    crate::interrupt::check();
    let mut head = Vec::new();
    let outcome = File::open(rrd).and_then(|file| file.take(RRD_HEAD).read_to_end(&mut head));
    outcome.is_err() || rrd::may_hold_traffic(&head)
}
