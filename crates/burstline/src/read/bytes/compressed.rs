//! gzip, zstd and xz, unpacked as they are read.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::stream::Stream;

/// The most memory that xz may ask for, in KiB. Its strongest preset needs a quarter of this.
const XZ_MEMORY: u32 = 256 << 10;

/// The most packed bytes that may unpack to nothing, as empty members do. The largest block of any
/// of the three formats is an eighth of this.
const MAX_FRUITLESS: usize = 16 << 20;

#[derive(Clone, Copy)]
pub enum Packing {
    Gzip,
    Zstd,
    Xz,
}

pub fn recognise(head: &[u8]) -> Option<Packing> {
    match head {
        [0x1f, 0x8b, ..] => Some(Packing::Gzip),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Packing::Zstd),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Packing::Xz),
        _ => None,
    }
}

/// The content of a packed stream. Packed files that were joined end to end are read as one.
pub fn unpack(stream: Stream, packing: Packing) -> io::Result<Stream> {
    let fruitless = Arc::new(AtomicUsize::new(0));
    let stream = Stream::new(Metered(stream, fruitless.clone()));
    Ok(match packing {
        Packing::Gzip => {
            Stream::new(Named("gzip", flate2::bufread::MultiGzDecoder::new(stream), fruitless))
        }
        Packing::Xz => {
            let decoder = lzma_rust2::XzReader::new_mem_limit(stream, true, XZ_MEMORY);
            Stream::new(Named("xz", decoder, fruitless))
        }
        Packing::Zstd => {
            // By default it refuses a window of over 128 MiB, which bounds its memory.
            let decoder = zstd::Decoder::with_buffer(stream)?;
            Stream::new(Named("zstd", decoder, fruitless))
        }
    })
}

/// Packed bytes, with the number that were taken since the decoder last gave anything.
struct Metered<'a>(Stream<'a>, Arc<AtomicUsize>);

impl Read for Metered<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let length = self.0.read(out)?;
        if self.1.fetch_add(length, Ordering::Relaxed) > MAX_FRUITLESS {
            return Err(io::Error::other(format!("over {MAX_FRUITLESS} bytes of it hold nothing")));
        }
        Ok(length)
    }
}

/// Puts a decoder's complaints into words that name the remedy, and restarts its [`Metered`].
struct Named<R>(&'static str, R, Arc<AtomicUsize>);

impl<R: Read> Read for Named<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.2.store(0, Ordering::Relaxed);
        self.1.read(out).map_err(|error| {
            if error.kind() == ErrorKind::UnexpectedEof || error.raw_os_error().is_some() {
                return error;
            }
            let tool = self.0;
            let message = format!(
                "the {tool} data cannot be unpacked ({error}); copy the file again, or pipe it \
                 through `{tool} -dc`"
            );
            io::Error::new(ErrorKind::InvalidData, message)
        })
    }
}
