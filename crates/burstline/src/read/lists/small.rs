//! Small files that are read whole and hold no traffic, such as a list of links.

use std::fs::File;
use std::io::Read;

use crate::error::{Result, refuse};
use crate::read::bytes::encoding::{decode, to_utf8};
use crate::read::bytes::stream::Stream;
use crate::read::formats::xlsx::{self, list::ListBook};
use crate::read::{Data, Input, unpacked};

/// The largest public topologies take a few megabytes, with all their attributes.
const MOST_BYTES: u64 = 64 << 20;

/// What such a file holds, however it was packed.
pub(crate) struct SmallFile(pub(super) Content);

pub(super) enum Content {
    Text(String),
    Workbook(Box<ListBook>),
}

impl SmallFile {
    pub fn read(input: &Input) -> Result<Self> {
        let stream = match &input.data {
            Data::File(path) if path == "-" => Stream::new(std::io::stdin()),
            Data::File(path) => Stream::new(File::open(path)?),
            Data::Bytes(bytes) => Stream::new(&bytes[..]),
            _ => refuse!(WrongSource, "this is a source of traffic; give a file here"),
        };
        let mut stream = unpacked(stream)?;
        if xlsx::recognise(stream.head(16)?) {
            return Ok(Self(Content::Workbook(Box::new(ListBook::open(&mut stream)?))));
        }
        Ok(Self(Content::Text(read_text(stream)?)))
    }

    /// Its text, unless it is a workbook. Each line ends with a line feed alone.
    pub fn text(&self) -> Option<&str> {
        match &self.0 {
            Content::Text(text) => Some(text),
            Content::Workbook(_) => None,
        }
    }
}

fn read_text(mut stream: Stream) -> Result<String> {
    let mut bytes = Vec::new();
    stream.by_ref().take(MOST_BYTES).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == MOST_BYTES {
        refuse!(TooLarge { limit: MOST_BYTES }, "it has 64 MiB or more; check that it is the list");
    } else if stream.is_cut {
        refuse!(Unreadable, "the packed file is cut short; copy it again");
    }
    let mut text = Vec::new();
    to_utf8(Stream::new(&bytes[..])).read_to_end(&mut text)?;
    if text.contains(&0) {
        refuse!(
            Unreadable,
            "this is not text, or is UTF-16 with no byte-order mark; save it as .xlsx, or as CSV in \
             UTF-8"
        );
    }
    Ok(decode(&text).replace("\r\n", "\n").replace('\r', "\n"))
}
