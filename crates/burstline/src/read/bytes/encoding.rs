//! Brings text to UTF-8 from UTF-16, UTF-32 or a code page.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::stream::Stream;
use crate::error::Result;

/// The encoding is judged from so many bytes.
const SAMPLE: usize = 1 << 16;

/// The same text in UTF-8, with no byte-order mark. What is not text is left as it is.
pub fn to_utf8(mut stream: Stream) -> Result<Stream> {
    let head = stream.head(SAMPLE)?;
    let code = match head {
        [0xff, 0xfe, 0, 0, ..] => Some(Code::Utf32(u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => Some(Code::Utf32(u32::from_be_bytes)),
        _ => guess(head).map(|encoding| Code::Other(encoding.new_decoder_without_bom_handling())),
    };
    if let Some(code) = code {
        stream = Stream::new(Recoded { stream, code });
    }
    // A file that was saved twice may have the mark twice.
    let marks = stream.head(SAMPLE)?.chunks(3).take_while(|&mark| mark == "\u{feff}".as_bytes());
    let length = 3 * marks.count();
    stream.advance(length);
    Ok(stream)
}

/// `None` for UTF-8.
fn guess(head: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Some(encoding).filter(|&encoding| encoding != encoding_rs::UTF_8);
    }
    if head.contains(&0) {
        let pairs: &[[u8; 2]] = head.as_chunks().0;
        let mostly_ascii = |low: usize| {
            let is_ascii = |pair: &&[u8; 2]| pair[1 - low] == 0 && (9..127).contains(&pair[low]);
            pairs.iter().filter(is_ascii).count() * 3 > pairs.len() * 2
        };
        return mostly_ascii(0).then_some(UTF_16LE).or(mostly_ascii(1).then_some(UTF_16BE));
    }
    // The sample may end within a letter.
    str::from_utf8(head).err()?.error_len()?;
    // A few lone marks, such as in µs or März, are too little to go by, and Western text has no more.
    if !head.windows(3).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return Some(WINDOWS_1252);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(head, false);
    Some(detector.guess(None, Utf8Detection::Deny))
}

/// A cell as text. Bytes that are not UTF-8, far down a file that began so, are taken for Western.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes)
        .map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::from)
}

enum Code {
    Utf32(fn([u8; 4]) -> u32),
    Other(Decoder),
}

struct Recoded<'a> {
    stream: Stream<'a>,
    code: Code,
}

impl Read for Recoded<'_> {
    /// `out` is the buffer of a [`Stream`], so it has room for a letter.
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            self.stream.look(4)?;
            let bytes = self.stream.fill_buf()?;
            let (taken, made) = match &mut self.code {
                _ if bytes.is_empty() => return Ok(0),
                Code::Other(decoder) => {
                    let (_, taken, made, _) = decoder.decode_to_utf8(bytes, out, false);
                    (taken, made)
                }
                Code::Utf32(_) if bytes.len() < 4 => (bytes.len(), 0),
                Code::Utf32(order) => {
                    let units = bytes.as_chunks().0.iter().take(out.len() / 4);
                    units.fold((0, 0), |(taken, made), unit| {
                        let letter = char::from_u32(order(*unit)).unwrap_or('\u{fffd}');
                        (taken + 4, made + letter.encode_utf8(&mut out[made..]).len())
                    })
                }
            };
            self.stream.advance(taken);
            if made > 0 {
                return Ok(made);
            }
        }
    }
}
