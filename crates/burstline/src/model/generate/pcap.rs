//! Generated traffic as a capture of UDP packets, with times in nanoseconds.
//!
//! Each slot sends the whole packets that its amount completes, evenly spaced, and carries the rest
//! over. So the work sent is never a whole packet behind the model's.

use std::io::Write;

use serde::Serialize;

use super::GenerateOptions;
use crate::error::{Result, Setting, refuse};
use crate::model::Model;
use crate::units::{Unit, show_number, show_time};
use crate::warning::{GenerateWarning, Warning};

/// A full Ethernet packet, roughly.
const DEFAULT_SIZE: u32 = 1500;
const ETHERNET: usize = 14;
const IP: usize = 20;
/// Ethernet, IPv4 and UDP headers: the least packet.
const HEADERS: u32 = 42;
const LARGEST_SIZE: u32 = 65_535;
const RECORD_HEADER: u32 = 16;
/// A terabyte: a larger file is more likely a slip than a wish.
const LARGEST_FILE: f64 = 1e12;
const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const LINK_ETHERNET: u32 = 1;

/// How traffic was cut into the packets of a capture.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Packets {
    /// The number of packets.
    pub packets: u64,
    /// The length of each in bytes, with its Ethernet header. The last may be shorter.
    pub packet_size: u32,
    /// The sum of their lengths.
    pub bytes: u64,
    /// The work that was added by raising negative amounts to zero, in the model's unit.
    pub clipped: f64,
    /// The number of slots that were raised.
    pub clipped_slots: u64,
}

pub(super) struct Capture {
    sent: Packets,
    snap_length: u32,
    /// The bytes that one of the model's units stands for.
    bytes_each: f64,
    /// Whether the model counts things, each of which is one packet.
    counts_packets: bool,
    slot_nanos: f64,
    /// Bytes that are not yet a whole packet.
    carried: f64,
    slots: u64,
    frame: Vec<u8>,
}

impl Capture {
    pub(super) fn new(model: &Model, slots: u64, options: &GenerateOptions) -> Result<Self> {
        let size = options.packet_size.unwrap_or(DEFAULT_SIZE);
        let snap_length = options.snap_length.unwrap_or(LARGEST_SIZE);
        for (name, bytes) in [(Setting::PacketSize, size), (Setting::SnapLength, snap_length)] {
            if !(HEADERS..=LARGEST_SIZE).contains(&bytes) {
                refuse!(
                    OutOfRange { value: bytes, low: HEADERS, high: LARGEST_SIZE },
                    "{} is {bytes}; it must be from {HEADERS} bytes, which the headers take, \
                     to {LARGEST_SIZE}",
                    name
                );
            }
        }
        let duration = slots as f64 * model.slot;
        if model.slot < 1e-9 || duration > f64::from(i32::MAX) {
            refuse!(
                Unwritable,
                "a capture's clock runs from 1 ns to 68 years, and this is {} in slots of {}; \
                 write a .csv or .npy file",
                show_time(duration),
                show_time(model.slot)
            );
        }
        let counts_packets = ![Unit::bytes(), Unit::bits(), Unit::default()].contains(&model.unit);
        let bytes_each = if counts_packets {
            f64::from(size)
        } else if model.unit == Unit::bits() {
            0.125
        } else {
            1.0
        };
        // Clipping adds at most half a deviation to the mean.
        let amount = model.traffic.mean().max(0.0) + model.traffic.variance(1.0).sqrt() / 2.0;
        let packets = slots as f64 * amount * bytes_each / f64::from(size);
        let file = packets * f64::from(RECORD_HEADER + size.min(snap_length));
        if file > LARGEST_FILE {
            refuse!(
                TooLarge { limit: LARGEST_FILE },
                "the capture would take about {} TB; ask for fewer slots, or keep only the \
                 headers with {}",
                show_number(file / 1e12),
                Setting::SnapLength.set_to(HEADERS)
            );
        }
        let nanos = model.slot * 1e9;
        // A slot that is a whole number of nanoseconds but for rounding gets exact edges.
        let slot_nanos =
            if (nanos / nanos.round() - 1.0).abs() < 1e-14 { nanos.round() } else { nanos };
        let sent =
            Packets { packets: 0, packet_size: size, bytes: 0, clipped: 0.0, clipped_slots: 0 };
        let frame = frame(size);
        Ok(Self {
            sent,
            snap_length,
            bytes_each,
            counts_packets,
            slot_nanos,
            carried: 0.0,
            slots,
            frame,
        })
    }

    pub(super) fn header(&self) -> Vec<u8> {
        let version = u32::from_le_bytes([2, 0, 4, 0]);
        [NANOSECOND_MAGIC, version, 0, 0, self.snap_length, LINK_ETHERNET]
            .map(u32::to_le_bytes)
            .concat()
    }

    /// Writes the packets of the slots from `first` on.
    pub(super) fn write(&mut self, out: &mut dyn Write, first: u64, amounts: &[f64]) -> Result<()> {
        let size = f64::from(self.sent.packet_size);
        for (slot, &amount) in (first..).zip(amounts) {
            if amount < 0.0 {
                self.sent.clipped -= amount;
                self.sent.clipped_slots += 1;
            }
            self.carried += amount.max(0.0) * self.bytes_each;
            // The small addition keeps rounding from holding a whole packet back.
            let whole = (self.carried / size + 1e-9).floor();
            self.carried -= whole * size;
            // What the last slot leaves over is one short packet, if it can hold the headers.
            let is_last = slot + 1 == self.slots && !self.counts_packets;
            let rest = self.carried.round() as u32;
            let has_short = is_last && rest >= HEADERS;
            let count = whole as u64 + u64::from(has_short);
            let start = (slot as f64 * self.slot_nanos).ceil();
            let end = ((slot + 1) as f64 * self.slot_nanos).ceil();
            for index in 0..count {
                if has_short && index + 1 == count {
                    self.frame = frame(rest);
                }
                let offset = (end - start) * index as f64 / count as f64;
                self.send(out, start as u64 + offset as u64)?;
            }
        }
        Ok(())
    }

    fn send(&mut self, out: &mut dyn Write, nanos: u64) -> Result<()> {
        let length = self.frame.len() as u32;
        let kept = length.min(self.snap_length);
        let record = [(nanos / 1_000_000_000) as u32, (nanos % 1_000_000_000) as u32, kept, length];
        out.write_all(record.map(u32::to_le_bytes).as_flattened())?;
        out.write_all(&self.frame[..kept as usize])?;
        self.sent.packets += 1;
        self.sent.bytes += u64::from(length);
        Ok(())
    }

    /// What was sent, its total in the model's unit, and the reasons for doubt.
    pub(super) fn finish(self, unit: &Unit) -> (Packets, f64, Vec<Warning>) {
        let total = self.sent.bytes as f64 / self.bytes_each;
        let mut warnings = Vec::new();
        let Packets { packets, packet_size, clipped: added, clipped_slots, .. } = self.sent;
        let slots = self.slots;
        let unit = unit.clone();
        if clipped_slots > 0 {
            warnings
                .push(GenerateWarning::Clipped { clipped_slots, slots, added, total, unit }.into());
        }
        if packets < slots && !self.counts_packets {
            warnings.push(GenerateWarning::FewPackets { packets, packet_size, slots }.into());
        }
        (self.sent, total, warnings)
    }
}

/// A packet of zeros between private hardware addresses, in the range that RFC 2544 keeps for
/// benchmarks, to the discard port.
fn frame(length: u32) -> Vec<u8> {
    let ethernet: [u16; 7] = [0x0200, 0, 2, 0x0200, 0, 1, 0x0800];
    let addresses = [0xc612, 1, 0xc613, 1];
    let ip_length = (length as usize - ETHERNET) as u16;
    let protocol = 17;
    // Version 4, the length, no identifier, "do not fragment", 64 hops to live, and the checksum.
    let mut ip = [&[0x4500, ip_length, 0, 0x4000, 64 << 8 | protocol, 0], &addresses[..]].concat();
    ip[5] = checksum(&ip);
    let mut udp = [49_152, 9, ip_length - IP as u16, 0];
    // UDP's checksum also covers the addresses, the protocol and the length.
    udp[3] = checksum(&[&addresses[..], &[protocol, udp[2]], &udp].concat());
    // A checksum of zero would mean that there is none.
    if udp[3] == 0 {
        udp[3] = u16::MAX;
    }
    let words = ethernet.into_iter().chain(ip).chain(udp);
    let mut frame: Vec<u8> = words.flat_map(u16::to_be_bytes).collect();
    frame.resize(length as usize, 0);
    frame
}

/// The Internet checksum of RFC 1071.
fn checksum(words: &[u16]) -> u16 {
    !words.iter().fold(0u16, |sum, &word| {
        let (sum, carry) = sum.overflowing_add(word);
        sum + u16::from(carry)
    })
}
