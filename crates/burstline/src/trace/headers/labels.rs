//! A few bytes beside each packet, and the flows and classes that they name.
//!
//! A pipe cannot be read again once the worst bursts are known, so the labels are kept as the rows
//! are: the newest in memory, and the rest in a nameless temporary file.

use std::hash::{Hash, Hasher};
use std::net::IpAddr;

use crate::error::Result;
use crate::trace::rows::{Row, Rows};
use crate::trace::scratch::Blocks;

const BLOCK_BYTES: usize = if cfg!(test) { 1 << 8 } else { 1 << 20 };
/// Two IPv6 addresses, a protocol and two ports take 37 bytes.
pub(super) const LONGEST: usize = 39;

/// One label. Numbers are big-endian, so that labels sort as their numbers do.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Label {
    bytes: [u8; LONGEST],
    length: u8,
}

impl Hash for Label {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write(self.bytes());
    }
}

impl Label {
    /// The label of these bytes, cut short if they are too many.
    pub(crate) fn new(bytes: &[u8]) -> Self {
        let length = bytes.len().min(LONGEST);
        let mut label = Self { length: length as u8, bytes: [0; LONGEST] };
        label.bytes[..length].copy_from_slice(&bytes[..length]);
        label
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        &self.bytes[..usize::from(self.length)]
    }

    /// The label as an IP address or a MAC address, if it has the length of one.
    pub(crate) fn address(&self) -> Option<String> {
        let bytes = self.bytes();
        let v4 = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
        let ip = v4.or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from));
        let mac = <[u8; 6]>::try_from(bytes).map(|mac| mac.map(|it| format!("{it:02x}")).join(":"));
        ip.map(|ip| ip.to_string()).or(mac).ok()
    }
}

/// The parts of a flow's label: two addresses, then for IP its protocol, then two ports if it has
/// them. The label's length tells which there are.
pub(crate) struct Flow<'a> {
    pub src: &'a [u8],
    pub dst: &'a [u8],
    pub protocol: Option<u8>,
    pub ports: Option<[u16; 2]>,
}

impl<'a> Flow<'a> {
    pub(crate) fn of(label: &'a [u8]) -> Self {
        let address = match label.len() {
            8 | 9 | 13 => 4,
            12 => 6,
            32.. => 16,
            _ => 0,
        };
        let (addresses, rest) = label.split_at(2 * address);
        let (src, dst) = addresses.split_at(address);
        let ports = match *rest {
            [_, a, b, c, d] => Some([[a, b], [c, d]].map(u16::from_be_bytes)),
            _ => None,
        };
        Self { src, dst, protocol: rest.first().copied(), ports }
    }
}

/// The label of each row, after a byte that gives its length.
#[derive(Default)]
pub(crate) struct Labels {
    newest: Vec<u8>,
    older: Blocks,
}

impl Labels {
    /// Adds the label that `write` puts at the end of the bytes that it is given.
    #[inline(always)]
    pub fn push(&mut self, write: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
        let start = self.newest.len();
        self.newest.push(0);
        write(&mut self.newest);
        self.newest[start] = (self.newest.len() - start - 1) as u8;
        if self.newest.len() >= BLOCK_BYTES { self.older.take(&mut self.newest) } else { Ok(()) }
    }

    /// Reads a block into `room`. The newest labels follow the last block.
    #[cold]
    fn read_block(&self, index: usize, room: &mut Vec<u8>) -> Result<()> {
        if index < self.older.len() {
            return self.older.read(index, usize::MAX, room);
        }
        room.clone_from(&self.newest);
        Ok(())
    }
}

/// Shows each row with its label, for as long as `visit` returns true.
#[inline]
pub(crate) fn each(rows: &Rows, mut visit: impl FnMut(Row, &[u8]) -> Result<bool>) -> Result<()> {
    let mut block = Vec::new();
    let mut blocks_read = 0;
    let mut at = 0;
    let mut step = |row| {
        if at == block.len() {
            rows.labels.read_block(blocks_read, &mut block)?;
            blocks_read += 1;
            at = 0;
        }
        // Rows that have no labels each have an empty one.
        let Some(&length) = block.get(at) else { return visit(row, &[]) };
        let start = at + 1;
        at = start + usize::from(length);
        visit(row, &block[start..at])
    };
    let mut outcome = Ok(());
    rows.each_while(|row| {
        step(row).unwrap_or_else(|error| {
            outcome = Err(error);
            false
        })
    })?;
    outcome
}
