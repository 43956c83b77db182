//! The parts of a workbook's zip file, measured before a parser holds any of them in memory.

use std::fs::File;
use std::io::{BufReader, Read, Seek};

use super::corrupt;
use crate::error::{Result, refuse};
use crate::read::bytes::stream::Stream;

/// The largest workbook as it is saved. A full sheet of ten columns takes a fifth of this.
const MAX_FILE: u64 = 512 << 20;
/// The most bytes in a part that is held in memory, such as the workbook's shared text.
const MAX_PART: u64 = 128 << 20;
/// The most bytes between two tags. A spreadsheet's own cells hold 32,767 letters.
const MAX_TEXT: usize = 4 << 20;
/// Sheets unpack to about ten times their size. Past the first bytes, ten times that is refused.
const MAX_GROWTH: u64 = 100;
const FREE_GROWTH: u64 = 32 << 20;

/// A workbook that is safe to parse.
pub struct Checked {
    pub file: File,
    /// The workbook asks to be calculated when it is opened, so its results may be placeholders.
    pub awaits_calculation: bool,
}

pub fn check(stream: &mut Stream) -> Result<Checked> {
    // The index of a zip file is at its end.
    let mut file = Stream::new(stream.take(MAX_FILE + 1)).spool()?;
    let size = file.metadata()?.len();
    if size > MAX_FILE {
        refuse!(
            TooLarge { limit: MAX_FILE },
            "the workbook is larger than {MAX_FILE} bytes; save the sheet as CSV"
        );
    }
    let mut archive = zip::ZipArchive::new(BufReader::new(&file)).map_err(corrupt)?;
    let Some(main) = archive.index_for_name("xl/workbook.xml") else {
        refuse!(
            Unreadable,
            "this zip file is not an .xlsx workbook; save a spreadsheet as .xlsx or CSV, and pipe \
             a file out of an archive with `unzip -p`"
        );
    };
    let mut room = FREE_GROWTH + MAX_GROWTH * size;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(corrupt)?;
        let name = String::from_utf8_lossy(part.name_raw()).to_lowercase();
        let is_held = ["sharedstrings", "styles", "workbook"].iter().any(|n| name.contains(n));
        let limit = if is_held { room.min(MAX_PART) } else { room };
        room -= measure(part, limit, name.ends_with(".xml"))?;
    }
    let mut settings = Vec::new();
    archive.by_index(main).map_err(corrupt)?.read_to_end(&mut settings).map_err(corrupt)?;
    let says = |words: &str| memchr::memmem::find(&settings, words.as_bytes()).is_some();
    let awaits_calculation = says("fullCalcOnLoad=\"1\"") || says("fullCalcOnLoad=\"true\"");
    file.rewind()?;
    Ok(Checked { file, awaits_calculation })
}

/// The true size of a part, since the size that it claims need not be.
fn measure(mut part: impl Read, limit: u64, is_xml: bool) -> Result<u64> {
    let mut buffer = vec![0; 1 << 16];
    let mut size = 0;
    let mut since_tag = 0;
    loop {
        crate::interrupt::check();
        let length = part.read(&mut buffer).map_err(corrupt)?;
        size += length as u64;
        let last_tag = memchr::memrchr(b'<', &buffer[..length]);
        since_tag = last_tag.map_or(since_tag + length, |at| length - at);
        if is_xml && since_tag > MAX_TEXT {
            refuse!(
                TooLarge { limit: MAX_TEXT },
                "a cell of the workbook has more than {MAX_TEXT} bytes; take it out, or save the \
                 sheet as CSV"
            );
        } else if size > limit {
            refuse!(
                TooLarge { limit: limit },
                "the workbook has more than {limit} bytes of text; save the sheet as CSV"
            );
        } else if length == 0 {
            return Ok(size);
        }
    }
}
