//! Writes the binary formats, from their specifications.

use std::io::{Cursor, Write};

fn word<const N: usize>(mut little: [u8; N], is_big: bool) -> [u8; N] {
    if is_big {
        little.reverse();
    }
    little
}

/// Each packet is its time in microseconds, its length and the bytes that were captured.
pub fn pcap(link: u32, is_big: bool, packets: &[(u64, u32, Vec<u8>)]) -> Vec<u8> {
    let words = |words: &[u32]| -> Vec<u8> {
        words.iter().flat_map(|number| word(number.to_le_bytes(), is_big)).collect()
    };
    let mut file = words(&[0xa1b2_c3d4, if is_big { 0x2_0004 } else { 0x4_0002 }, 0, 0, 96, link]);
    for (time, length, data) in packets {
        let seconds = (time / 1_000_000) as u32;
        let micros = (time % 1_000_000) as u32;
        file.extend(words(&[seconds, micros, data.len() as u32, *length]));
        file.extend(data);
    }
    file
}

/// One section. An interface is its name, `if_tsresol` and `if_tsoffset`; a packet is its
/// interface, its time in ticks and its length.
pub fn pcapng(
    is_big: bool,
    interfaces: &[(&str, u8, i64)],
    packets: &[(u32, u64, u32)],
) -> Vec<u8> {
    let short = |number: u16| word(number.to_le_bytes(), is_big);
    let long = |number: u32| word(number.to_le_bytes(), is_big);
    let block = |kind: u32, body: &[u8]| {
        let length = long(body.len() as u32 + 12);
        [&long(kind), &length, body, &length].concat()
    };
    let option = |code: u16, value: &[u8]| {
        let padding = &[0; 3][..value.len().next_multiple_of(4) - value.len()];
        [&short(code), &short(value.len() as u16), value, padding].concat()
    };
    let mut file =
        block(0x0a0d_0d0a, &[&long(0x1a2b_3c4d)[..], &short(1), &short(0), &[0xff; 8]].concat());
    for &(name, resolution, offset) in interfaces {
        let offset = option(14, &word(offset.to_le_bytes(), is_big));
        let options = [option(2, name.as_bytes()), option(9, &[resolution]), offset].concat();
        file.extend(block(1, &[&short(1)[..], &[0; 6], &options].concat()));
    }
    file.extend(block(0xbad, &[7; 8]));
    for &(interface, ticks, length) in packets {
        let fields = [interface, (ticks >> 32) as u32, ticks as u32, 0, length];
        file.extend(block(6, &fields.map(long).concat()));
    }
    file
}

pub fn npy(descr: &str, is_by_column: bool, shape: &str, data: Vec<u8>) -> Vec<u8> {
    let order = if is_by_column { "True" } else { "False" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': {order}, 'shape': ({shape}), }}");
    [b"\x93NUMPY\x01\x00\x76\x00", format!("{header:117}\n").as_bytes(), &data].concat()
}

/// A workbook of named sheets. A cell that starts with `@` is a serial date.
pub fn xlsx(sheets: &[(&str, Vec<Vec<String>>)]) -> Vec<u8> {
    const TYPES: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, xml: String| {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    };
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{TYPES}/{kind}" Target="{target}"/>"#)
    };
    let mut list = String::new();
    let mut links = String::new();
    for (id, (name, rows)) in (1..).zip(sheets) {
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        let mut xml = String::new();
        for (row, cells) in (1..).zip(rows) {
            xml += &format!(r#"<row r="{row}">"#);
            for (column, cell) in ('A'..).zip(cells).filter(|pair| !pair.1.is_empty()) {
                let content = match (cell.strip_prefix('@'), cell.parse::<f64>()) {
                    (Some(days), _) => format!(r#" s="1"><v>{days}</v>"#),
                    (_, Ok(_)) => format!("><v>{cell}</v>"),
                    _ => format!(r#" t="inlineStr"><is><t>{cell}</t></is>"#),
                };
                xml += &format!(r#"<c r="{column}{row}"{content}</c>"#);
            }
            xml += "</row>";
        }
        let part = format!("xl/worksheets/sheet{id}.xml");
        add(&part, format!("<worksheet><sheetData>{xml}</sheetData></worksheet>"));
    }
    let root = link(0, "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", format!("<Relationships>{root}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", format!("<Relationships>{links}</Relationships>"));
    add(
        "xl/workbook.xml",
        format!(r#"<workbook xmlns:r="{TYPES}"><sheets>{list}</sheets></workbook>"#),
    );
    let styles = r#"<cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs>"#;
    add("xl/styles.xml", format!("<styleSheet>{styles}</styleSheet>"));
    zip.finish().unwrap().into_inner()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zstd(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ::zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// An xz stream of one chunk that is stored as it is, which is all that a short file gets.
pub fn xz(bytes: &[u8]) -> Vec<u8> {
    let sum = |part: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(part);
        crc.sum().to_le_bytes()
    };
    let padded = |mut part: Vec<u8>| {
        part.resize(part.len().next_multiple_of(4), 0);
        part
    };
    let number =
        |n: usize| if n < 128 { vec![n as u8] } else { vec![n as u8 | 128, (n >> 7) as u8] };
    let flags = [0, 1];
    let filter = [2, 0, 0x21, 1, 0, 0, 0, 0];
    let size = (bytes.len() as u16 - 1).to_be_bytes();
    let block = [&filter[..], &sum(&filter), &[1], &size, bytes, &[0]].concat();
    let index = padded([vec![0, 1], number(block.len() + 4), number(bytes.len())].concat());
    let footer = [&(index.len() as u32 / 4).to_le_bytes()[..], &flags].concat();
    let head = [&b"\xfd7zXZ\0"[..], &flags, &sum(&flags), &padded(block), &sum(bytes)].concat();
    [&head[..], &index, &sum(&index), &sum(&footer), &footer, b"YZ"].concat()
}

/// Text as Excel saves it on Windows. Its letters must be among the first 256.
pub fn windows_1252(text: &str) -> Vec<u8> {
    text.chars().map(|letter| u8::try_from(letter).unwrap()).collect()
}
