//! The search for transfers and their replay, on connections of TCP and QUIC in any state.
#![no_main]

use burstline::{Argument, Input, Setting};

const PAYLOADS: [u32; 8] = [0, 1, 100, 536, 1200, 1448, 2896, 60_000];
const TCP_FLAGS: [u8; 8] = [0x10, 0x10, 0x10, 0x18, 0x02, 0x12, 0x11, 0x04];

/// A capture, and each end's next sequence number and last stamp in four connections.
#[derive(Default)]
struct Capture {
    bytes: Vec<u8>,
    micros: u64,
    next: [[u32; 2]; 4],
    stamps: [[u32; 2]; 4],
}

/// No change for most bytes, and else one of any size and sign.
fn jump(code: u8) -> u32 {
    match code {
        0..128 => 0,
        128..192 => 1448 << (code % 22),
        _ => (1448u32 << (code % 22)).wrapping_neg(),
    }
}

impl Capture {
    fn add(&mut self, [pause, ends, kind, moved, acknowledged, window]: [u8; 6]) {
        self.micros += u64::from(pause % 8) << (pause / 10);
        let connection = usize::from(ends % 4);
        let from = usize::from(ends >> 2 & 1);
        let is_quic = connection == 3;
        let payload = PAYLOADS[usize::from(kind % 8)];
        let flags = TCP_FLAGS[usize::from(kind >> 3 & 7)];
        let ports = [40_000 + connection as u16, 443];

        let mut segment = [ports[from], ports[1 - from]].map(u16::to_be_bytes).concat();
        if is_quic {
            segment.extend([0, 0, 0, 0, if flags == 0x02 { 0xc0 } else { 0x40 }, 0, 0, 0, 1]);
        } else {
            let next = &mut self.next[connection];
            let stamps = &mut self.stamps[connection];
            let sequence = next[from].wrapping_add(jump(moved));
            next[from] = sequence.wrapping_add(payload + u32::from(flags & 0x03 != 0));
            stamps[from] = (self.micros / 1000) as u32;
            segment.extend(sequence.to_be_bytes());
            segment.extend(next[1 - from].wrapping_add(jump(acknowledged)).to_be_bytes());
            segment.extend([0x90, flags, !window, 0, 0, 0, 0, 0, 3, 3, kind >> 4, 1, 1, 1]);
            segment.extend(if ends & 0x80 == 0 { [8, 10] } else { [0, 0] });
            segment.extend([stamps[from], stamps[1 - from]].map(u32::to_be_bytes).concat());
        }
        let length = 20 + if is_quic { 8 } else { 36 } + payload;
        let [high, low] = (length as u16).to_be_bytes();
        let mut packet =
            vec![0x45, 0, high, low, 0, 0, 0, 0, 64, if is_quic { 17 } else { 6 }, 0, 0];
        packet.extend([192, 0, 2, 1 + from as u8, 192, 0, 2, 2 - from as u8]);
        packet.extend(segment);

        for _ in 0..1 << (ends >> 3 & 1) {
            let time = [self.micros / 1_000_000, self.micros % 1_000_000].map(|part| part as u32);
            let record = [time[0], time[1], packet.len() as u32, length];
            self.bytes.extend(record.map(u32::to_le_bytes).concat());
            self.bytes.extend(&packet);
        }
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    const RAW_IP: u32 = 101;
    let header = [0xa1b2_c3d4, 0x4_0002, 0, 0, 128, RAW_IP];
    let mut capture =
        Capture { bytes: header.map(u32::to_le_bytes).concat(), ..Default::default() };
    let (packets, rest) = data.as_chunks();
    packets.iter().for_each(|&packet| capture.add(packet));
    let inputs = vec![Input::bytes("capture", capture.bytes)];
    let method = Argument::text(Setting::Method, "transfers");
    let slot = Argument::text(Setting::Slot, format!("{}us", 1 + capture.micros / 50));
    match rest {
        [] => burstline_fuzz::ask("size", inputs, &[method, slot]),
        _ => {
            let capacity = Argument::text(Setting::Capacity, "10Mbps");
            burstline_fuzz::ask("overflow", inputs, &[method, slot, capacity]);
        }
    }
});
