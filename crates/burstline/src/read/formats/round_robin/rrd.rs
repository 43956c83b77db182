//! RRDtool's files, as Cacti, LibreNMS and MRTG keep them (`rrd_format.h`).
//!
//! A file is the C structures of the machine that wrote it, and does not say what machine that
//! was. Only one layout gives sensible counts that add up to the file's length.

use std::iter::repeat;

use super::{Archive, Series, read_store};
use crate::error::{Result, refuse};
use crate::read::bytes::stream::Stream;
use crate::read::quantity::Scale;
use crate::read::{Facts, Sink};
use crate::trace::clock::{Nanos, SECOND};
use crate::units::Unit;

pub const FORMAT: &str = "rrd";

/// The largest file, which is held in memory. A port's file is rarely above 10 MB.
const MAX_FILE: usize = 256 << 20;
/// A file has a few tens of series and of archives at most. This bounds the work on a corrupt one.
const MOST_PARTS: u64 = 10_000;
/// No time or step in seconds is above this, which as a date is in the year 2242.
const LATEST: u64 = 1 << 33;

/// The number that shows the byte order, and by its place the alignment.
const FLOAT_COOKIE: f64 = 8.642_135e130;
/// The letters `RRD` and the version, each with its NUL.
const SIGNATURE: usize = 9;
const NAME: usize = 20;
/// Most structures end in ten parameters of eight bytes.
const PARAMETERS: usize = 80;
/// Among the parameters of a series, the maximum follows the heartbeat and the minimum.
const MAXIMUM_AT: usize = 2 * VALUE;
/// The last reading of a series, as text, and its parameters.
const SOURCE_STATE: usize = 32 + PARAMETERS;
const VALUE: usize = 8;

/// The sizes of `long` and of `time_t`, and the alignment of `double`: on 64-bit Unix, on i386, on
/// other 32-bit machines, and on those with 64-bit times, which include 64-bit Windows.
const MACHINES: [(usize, usize, usize); 5] =
    [(8, 8, 8), (4, 4, 4), (4, 4, 8), (4, 8, 8), (4, 8, 4)];

/// What Cacti calls the bytes per second of a port.
const TRAFFIC_NAMES: [&str; 2] = ["traffic_in", "traffic_out"];
/// MRTG has these names for all that it polls, and keeps a load or the like as a gauge.
const MRTG_NAMES: [&str; 2] = ["ds0", "ds1"];

pub fn recognise(head: &[u8]) -> bool {
    head.starts_with(b"RRD\0")
}

pub fn read(stream: &mut Stream, sink: &mut Sink) -> Result<Facts> {
    let bytes = stream.head(MAX_FILE + 1)?;
    if bytes.len() > MAX_FILE {
        refuse!(
            TooLarge { limit: MAX_FILE },
            "the round-robin database is larger than {MAX_FILE} bytes; pipe in `rrdtool fetch FILE \
             AVERAGE`"
        );
    }
    let mut headers: Vec<Header> = headers(bytes).collect();
    let length = bytes.len();
    let Some(fitting) = headers.iter().position(|header| header.file_length == length) else {
        match headers.first().map(|header| header.file_length) {
            Some(due) => refuse!(
                Unreadable,
                "the round-robin database has {length} bytes, and its header describes {due}; copy \
                 it again, as a binary file"
            ),
            None => refuse!(
                Unreadable,
                "the header of this round-robin database is cut short, corrupt or of an unknown \
                 version; copy it again, or pipe in `rrdtool fetch FILE AVERAGE`"
            ),
        }
    };
    let header = headers.swap_remove(fitting);
    let bytes = bytes.to_vec();
    read_store(FORMAT, header.series.clone(), sink, move |index, _| {
        let averages = header.rings.iter().filter(|ring| ring.holds_averages);
        let archives: Vec<_> = averages.map(|ring| header.archive(&bytes, ring, index)).collect();
        if archives.is_empty() {
            refuse!(
                Empty,
                "the round-robin database keeps no averages, and its other figures are not \
                 traffic; add an AVERAGE archive with `rrdtool tune`"
            );
        }
        Ok(archives)
    })
}

/// Whether a file that starts like this may have a series of traffic. One that is no database may.
pub fn may_hold_traffic(head: &[u8]) -> bool {
    headers(head).next().is_none_or(|header| header.series.iter().any(Series::is_traffic))
}

/// The header in each layout in which it makes sense.
fn headers(bytes: &[u8]) -> impl Iterator<Item = Header> {
    let layouts = MACHINES.iter().flat_map(move |&(long, time, alignment)| {
        [false, true].map(|is_big| Fields { bytes, at: 0, long, time, alignment, is_big })
    });
    layouts.filter_map(Header::parse)
}

/// Reads the fields of C structures one after another.
struct Fields<'a> {
    bytes: &'a [u8],
    at: usize,
    long: usize,
    time: usize,
    alignment: usize,
    is_big: bool,
}

impl<'a> Fields<'a> {
    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        let field = self.bytes.get(self.at..)?.get(..length)?;
        self.at += length;
        Some(field)
    }

    fn number(&mut self, size: usize) -> Option<u64> {
        Some(whole_number(self.take(size)?, self.is_big))
    }

    /// A `long` that must be from 1 up to `most`.
    fn count(&mut self, most: u64) -> Option<u64> {
        self.number(self.long).filter(|count| (1..=most).contains(count))
    }

    fn name(&mut self) -> Option<String> {
        let letters = self.take(NAME)?.split(|&byte| byte == 0).next()?;
        letters.iter().all(u8::is_ascii_graphic).then(|| String::from_utf8_lossy(letters).into())
    }

    /// Steps over the padding that puts the next field a multiple of `size` bytes after `start`.
    fn pad(&mut self, start: usize, size: usize) {
        self.at = start + (self.at - start).next_multiple_of(size.min(self.alignment));
    }

    /// Steps over the parameters at the end of the structure that began at `start`.
    fn end_structure(&mut self, start: usize) {
        self.pad(start, VALUE);
        self.at += PARAMETERS;
    }

    fn series(&mut self, number: usize) -> Option<Series> {
        let name = self.name()?;
        let kind = self.name()?;
        let parameters = self.take(PARAMETERS)?;
        let maximum = f64::from_bits(whole_number(&parameters[MAXIMUM_AT..][..VALUE], self.is_big));
        // A computed series keeps its formula in the parameters.
        let has_maximum = kind != "COMPUTE" && maximum.is_normal() && maximum > 0.0;
        let maximum = has_maximum.then_some(maximum);
        let is_gauge = kind == "GAUGE";
        let is_bytes = TRAFFIC_NAMES.contains(&&*name)
            || (MRTG_NAMES.contains(&&*name) && !is_gauge)
            || name.to_lowercase().ends_with("octets");
        let scale = if is_bytes { Scale::of(Unit::bytes()) } else { Scale::in_name(&name) };
        Some(Series { name, number, scale, is_gauge, maximum })
    }

    /// `base_step` is the seconds between polls.
    fn ring(&mut self, base_step: u64) -> Option<Ring> {
        let start = self.at;
        let function = self.name()?;
        self.pad(start, self.long);
        let rows = self.count(u32::MAX.into())?;
        let polls = self.count(LATEST / base_step)?;
        self.end_structure(start);
        // The least, the most and the last of one poll are that poll's mean.
        let holds_averages =
            function == "AVERAGE" || (polls == 1 && ["MIN", "MAX", "LAST"].contains(&&*function));
        let rows = usize::try_from(rows).ok()?;
        let holds_peaks = function == "MAX";
        Some(Ring {
            holds_averages,
            holds_peaks,
            step: polls * base_step,
            polls,
            rows,
            newest: 0,
            offset: 0,
        })
    }
}

fn whole_number(bytes: &[u8], is_big: bool) -> u64 {
    let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if is_big { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
}

/// An archive as it lies in the file: a ring of rows, each with a value for every series.
struct Ring {
    holds_averages: bool,
    holds_peaks: bool,
    /// In seconds.
    step: u64,
    polls: u64,
    rows: usize,
    /// The index of the row that was written last.
    newest: usize,
    /// The place of its first row in the file.
    offset: usize,
}

struct Header {
    series: Vec<Series>,
    rings: Vec<Ring>,
    last_update: u64,
    is_big: bool,
    file_length: usize,
}

impl Header {
    /// `None` if the file makes no sense in this layout.
    fn parse(mut fields: Fields) -> Option<Self> {
        let &[.., b'0', b'0', b'0', version @ b'1'..=b'5', 0] = fields.take(SIGNATURE)? else {
            return None;
        };
        fields.pad(0, VALUE);
        fields.number(VALUE).filter(|&cookie| cookie == FLOAT_COOKIE.to_bits())?;
        let sources = fields.count(MOST_PARTS)?;
        let archives = fields.count(MOST_PARTS)?;
        let sources = sources as usize;
        let base_step = fields.count(LATEST)?;
        fields.end_structure(0);
        let series = (1..=sources).map(|number| fields.series(number)).collect::<Option<_>>()?;
        let mut rings =
            (0..archives).map(|_| fields.ring(base_step)).collect::<Option<Vec<_>>>()?;
        let start = fields.at;
        let last_update = fields.number(fields.time).filter(|&time| time <= LATEST)?;
        if version >= b'3' {
            // The microseconds of the last update.
            fields.at += fields.long;
            fields.pad(start, fields.time);
        }
        fields.at += sources * (SOURCE_STATE + rings.len() * PARAMETERS);
        for ring in &mut rings {
            ring.newest =
                fields.number(fields.long).filter(|&row| row < ring.rows as u64)? as usize;
        }
        let mut file_length = fields.at;
        for ring in &mut rings {
            ring.offset = file_length;
            file_length = file_length.checked_add(ring.rows.checked_mul(sources * VALUE)?)?;
        }
        Some(Self { series, rings, last_update, is_big: fields.is_big, file_length })
    }

    /// The series of this index in a ring of averages, from a file of the right length.
    fn archive(&self, file: &[u8], ring: &Ring, series: usize) -> Archive {
        let rates = self.values(file, ring, series);
        let is_twin = |other: &&Ring| other.holds_peaks && other.step == ring.step;
        let twin = self.rings.iter().filter(is_twin).max_by_key(|twin| twin.rows);
        let peaks = twin.map(|twin| {
            // Both rings end at the same time, but one may be longer.
            let newest_first = self.values(file, twin, series).into_iter().rev();
            let mut peaks: Vec<f64> =
                newest_first.chain(repeat(f64::NAN)).take(ring.rows).collect();
            peaks.reverse();
            peaks
        });
        Archive {
            step: Nanos::from(ring.step) * SECOND,
            polls: Some(ring.polls),
            end: Nanos::from(self.last_update - self.last_update % ring.step) * SECOND,
            rates,
            peaks,
        }
    }

    /// Oldest first.
    fn values(&self, file: &[u8], ring: &Ring, series: usize) -> Vec<f64> {
        let value = |row: usize| {
            let at = ring.offset + (row * self.series.len() + series) * VALUE;
            let value = f64::from_bits(whole_number(&file[at..at + VALUE], self.is_big));
            if value.is_finite() { value } else { f64::NAN }
        };
        (ring.newest + 1..ring.rows).chain(0..=ring.newest).map(value).collect()
    }
}
