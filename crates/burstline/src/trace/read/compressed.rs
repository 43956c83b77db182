//! gzip, zstd and xz, unpacked as they are read.

use std::io::{self, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::stream::Stream;

/// The most memory that xz may ask for, in KiB. Its strongest preset needs a quarter of this.
const XZ_MEMORY: u32 = 256 << 10;

/// The most packed bytes that may unpack to nothing, as empty members do. The largest block of any
/// of the three formats is an eighth of this.
const MAX_FRUITLESS: usize = 16 << 20;

#[derive(Clone, Copy)]
pub(super) enum Packing {
    Gzip,
    Zstd,
    Xz,
}

pub(super) fn recognise(head: &[u8]) -> Option<Packing> {
    match head {
        [0x1f, 0x8b, ..] => Some(Packing::Gzip),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Packing::Zstd),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Packing::Xz),
        _ => None,
    }
}

/// The content of a packed stream. Packed files that were joined end to end are read as one.
pub(super) fn unpack(stream: Stream, packing: Packing) -> Stream {
    let fruitless = Arc::new(AtomicUsize::new(0));
    let stream = Stream::new(Metered(stream, fruitless.clone()));
    match packing {
        Packing::Gzip => {
            Stream::new(Named("gzip", flate2::bufread::MultiGzDecoder::new(stream), fruitless))
        }
        Packing::Xz => {
            let decoder = lzma_rust2::XzReader::new_mem_limit(stream, true, XZ_MEMORY);
            Stream::new(Named("xz", decoder, fruitless))
        }
        Packing::Zstd => {
            let decoder = Zstd { stream, frame: FrameDecoder::new(), is_cut: false };
            Stream::new(Named("zstd", decoder, fruitless))
        }
    }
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

/// Any number of frames, with their checksums verified, which the decoder leaves to its caller.
struct Zstd<'a> {
    stream: Stream<'a>,
    frame: FrameDecoder,
    is_cut: bool,
}

impl Zstd<'_> {
    /// Returns false at the end of the file.
    fn next_frame(&mut self) -> io::Result<bool> {
        let stated = self.frame.get_checksum_from_data();
        if stated.is_some() && stated != self.frame.get_calculated_checksum() {
            return Err(io::Error::other("its checksum is wrong"));
        }
        loop {
            match *self.stream.look(8)? {
                [] => return Ok(false),
                [0x50..=0x5f, 0x2a, 0x4d, 0x18, a, b, c, d, ..] => {
                    let skippable = 8 + u64::from(u32::from_le_bytes([a, b, c, d]));
                    io::copy(&mut self.stream.by_ref().take(skippable), &mut io::sink())?;
                }
                _ => break,
            }
        }
        match self.frame.reset(&mut self.stream) {
            Ok(()) => Ok(true),
            Err(_) if self.stream.is_exhausted => Err(ErrorKind::UnexpectedEof.into()),
            Err(error) => Err(io::Error::other(error.to_string())),
        }
    }

    fn next_block(&mut self) -> io::Result<()> {
        const ONE: BlockDecodingStrategy = BlockDecodingStrategy::UptoBlocks(1);
        let mut outcome = self.frame.decode_blocks(&mut self.stream, ONE);
        if outcome.is_err() && self.stream.is_exhausted {
            // The decoder holds back its window until the frame ends, so end it with an empty block.
            self.is_cut = true;
            outcome = self.frame.decode_blocks(&[1, 0, 0, 0, 0, 0, 0][..], ONE);
        }
        outcome.map(drop).map_err(|error| io::Error::other(error.to_string()))
    }
}

impl Read for Zstd<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if self.is_cut {
                return Err(ErrorKind::UnexpectedEof.into());
            } else if !self.frame.is_finished() {
                self.next_block()?;
            } else if !self.next_frame()? {
                return Ok(0);
            }
        }
        self.frame.read(out)
    }
}
